-- The scores of the one rate. All that is here is derived, and the next cycle works it out again.

-- The fitted values are now part of each combined forecast.
DROP TABLE internal.update_fits;

ALTER TABLE internal.update_targets ADD COLUMN fine_daily_rate DOUBLE;
ALTER TABLE internal.update_targets ADD COLUMN area_share DOUBLE;
ALTER TABLE internal.update_targets ADD COLUMN fine_area_share DOUBLE;
ALTER TABLE internal.update_targets ADD COLUMN dekad TIMESTAMP;

-- What the updates expected in all, in each time that is scored by itself.
CREATE TABLE internal.update_totals (
    mode VARCHAR, latency_hours DOUBLE, min_ms DOUBLE, dekad TIMESTAMP, days DOUBLE, expected DOUBLE,
    dekad_expected DOUBLE
);

CREATE TABLE internal.fine_gains AS FROM internal.update_gains LIMIT 0;

CREATE TABLE internal.circle_scores (
    mode VARCHAR, occasion VARCHAR, min_ms DOUBLE, radius_km DOUBLE, days DOUBLE, forecasts INTEGER,
    expected_with_one DOUBLE, observed_with_one INTEGER, brier_score DOUBLE, brier_skill DOUBLE,
    brier_skill_usual DOUBLE
);

ALTER TABLE internal.aftershock_hindcasts ADD COLUMN usgs_probability DOUBLE;
ALTER TABLE internal.aftershock_hindcasts ADD COLUMN several_probability DOUBLE;
ALTER TABLE internal.aftershock_hindcasts ADD COLUMN above_range_probability DOUBLE;
ALTER TABLE internal.aftershock_live ADD COLUMN usgs_probability DOUBLE;
ALTER TABLE internal.aftershock_live ADD COLUMN several_probability DOUBLE;
ALTER TABLE internal.aftershock_live ADD COLUMN above_range_probability DOUBLE;

ALTER TABLE internal.aftershock_scores ADD COLUMN usgs_mean_probability DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN usgs_brier_skill DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN lead DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN lead_error DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN above_range INTEGER;
ALTER TABLE internal.aftershock_scores ADD COLUMN above_range_expected DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN above_range_holds BOOLEAN;
ALTER TABLE internal.aftershock_scores ADD COLUMN several INTEGER;
ALTER TABLE internal.aftershock_scores ADD COLUMN several_expected DOUBLE;
ALTER TABLE internal.aftershock_scores ADD COLUMN several_holds BOOLEAN;
