-- Tables live in the schema `internal`. Only the views in views.sql are public.

-- ---- The catalogue: append-only, but for batches.withdrawn_at and a renamed source ----

CREATE TABLE internal.batches (
    batch_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,          -- bundled, feed, import, withdrawal or settings
    source VARCHAR,
    label VARCHAR NOT NULL,
    digest VARCHAR,                 -- of an imported file; for kind settings, of the rule for `events`
    known_at TIMESTAMP NOT NULL,
    withdrawn_at TIMESTAMP
);

CREATE TABLE internal.report_versions (
    batch_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    report_id VARCHAR NOT NULL,     -- the source's first id for it
    event_id VARCHAR NOT NULL,
    source_id VARCHAR NOT NULL,
    time TIMESTAMP NOT NULL,
    latitude DOUBLE NOT NULL,
    longitude DOUBLE NOT NULL,
    depth_km DOUBLE,
    magnitude DOUBLE NOT NULL,
    magnitude_type VARCHAR NOT NULL,
    place VARCHAR NOT NULL,
    event_type VARCHAR NOT NULL,
    updated TIMESTAMP NOT NULL,
    deleted BOOLEAN NOT NULL
);

CREATE TABLE internal.aliases (
    batch_id INTEGER NOT NULL,
    source VARCHAR NOT NULL,
    alias VARCHAR NOT NULL,
    report_id VARCHAR NOT NULL
);

CREATE TABLE internal.event_versions (
    batch_id INTEGER NOT NULL,
    event_id VARCHAR NOT NULL,
    time TIMESTAMP NOT NULL,
    latitude DOUBLE NOT NULL,
    longitude DOUBLE NOT NULL,
    depth_km DOUBLE,
    magnitude DOUBLE NOT NULL,
    magnitude_type VARCHAR NOT NULL,
    ms DOUBLE NOT NULL,
    place VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    source_id VARCHAR NOT NULL,
    deleted BOOLEAN NOT NULL
);

CREATE TABLE internal.coverage (
    source VARCHAR NOT NULL,
    selection VARCHAR,              -- what a feed was asked for; NULL when declared for the whole catalogue
    covered_to TIMESTAMP NOT NULL,
    recorded_at TIMESTAMP NOT NULL,
    batch_id INTEGER                -- a declaration falls with its import
);

-- ---- Forecasts ----

CREATE TABLE internal.hindcasts (
    forecast_id VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    region VARCHAR NOT NULL,
    provisional BOOLEAN NOT NULL,
    mode VARCHAR NOT NULL,
    as_of TIMESTAMP NOT NULL,
    issued_at TIMESTAMP NOT NULL,
    window_start TIMESTAMP NOT NULL,
    window_end TIMESTAMP NOT NULL,
    verdict VARCHAR NOT NULL,
    probability DOUBLE,
    value DOUBLE,
    detail VARCHAR NOT NULL,
    target_rule VARCHAR NOT NULL,
    grid_id VARCHAR,
    alarm_cells BLOB,               -- one bit a cell
    rates_id BIGINT,                -- a digest of the rates
    layers VARCHAR,                 -- JSON: layer name -> map_id
    setup_id VARCHAR NOT NULL,
    program VARCHAR NOT NULL,
    catalog_state INTEGER NOT NULL, -- the last batch known
    catalog_digest VARCHAR NOT NULL
);

CREATE TABLE internal.ledger AS
SELECT NULL::INTEGER AS sequence, *, NULL::VARCHAR AS previous_hash, NULL::VARCHAR AS hash
FROM internal.hindcasts;

CREATE TABLE internal.setups (setup_id VARCHAR NOT NULL, settings VARCHAR NOT NULL, maps VARCHAR NOT NULL);
CREATE TABLE internal.cells (
    grid_id VARCHAR NOT NULL, cell INTEGER NOT NULL, degrees DOUBLE NOT NULL,
    grid_row INTEGER NOT NULL, grid_column INTEGER NOT NULL
);
CREATE TABLE internal.rates (rates_id BIGINT NOT NULL, cell INTEGER NOT NULL, rate FLOAT NOT NULL);
CREATE TABLE internal.maps (map_id VARCHAR NOT NULL, gains BLOB NOT NULL);  -- little-endian float32, zlib

-- For each method and region: nothing is due up to this time.
CREATE TABLE internal.marks (forecaster VARCHAR NOT NULL, issued_through TIMESTAMP NOT NULL);

-- A cache of the combined forecast's yearly work.
CREATE TABLE internal.lessons (
    year INTEGER NOT NULL, program VARCHAR NOT NULL, fingerprint VARCHAR NOT NULL, lesson VARCHAR NOT NULL
);

-- ---- Scores: derived, and replaced whenever the catalogue or the forecasts change ----

CREATE TABLE internal.targets (
    method VARCHAR, region VARCHAR, event_id VARCHAR, time TIMESTAMP, latitude DOUBLE, longitude DOUBLE, ms DOUBLE
);
CREATE TABLE internal.outcomes (forecast_id VARCHAR, outcome VARCHAR);
CREATE TABLE internal.target_outcomes (method VARCHAR, region VARCHAR, mode VARCHAR, event_id VARCHAR, outcome VARCHAR);
CREATE TABLE internal.episodes (
    method VARCHAR, region VARCHAR, mode VARCHAR, episode_start TIMESTAMP, episode_end TIMESTAMP,
    hits INTEGER, outcome VARCHAR
);
CREATE TABLE internal.scorecard (
    method VARCHAR, region VARCHAR, mode VARCHAR, scored_from TIMESTAMP, scored_to TIMESTAMP,
    targets INTEGER, hits INTEGER, misses INTEGER, false_alarms INTEGER,
    alarm_fraction DOUBLE, r_score DOUBLE, r_critical DOUBLE, r_baseline DOUBLE, area_skill DOUBLE,
    p_timing DOUBLE, p_value DOUBLE, p_adjusted DOUBLE, skill VARCHAR
);
CREATE TABLE internal.picks (
    method VARCHAR, region VARCHAR, mode VARCHAR, pick VARCHAR, alarms INTEGER, targets INTEGER,
    first_right INTEGER, either_right INTEGER, commonest_right INTEGER, two_commonest_right INTEGER
);
CREATE TABLE internal.molchan (method VARCHAR, region VARCHAR, mode VARCHAR, alarm_fraction DOUBLE, miss_rate DOUBLE);
CREATE TABLE internal.brier_scores (
    method VARCHAR, region VARCHAR, mode VARCHAR, scope VARCHAR, min_ms DOUBLE, horizon VARCHAR,
    forecasts INTEGER, mean_probability DOUBLE, frequency DOUBLE,
    brier_score DOUBLE, brier_skill DOUBLE, brier_skill_usual DOUBLE
);
CREATE TABLE internal.reliability (
    method VARCHAR, region VARCHAR, mode VARCHAR, scope VARCHAR, min_ms DOUBLE, horizon VARCHAR,
    bin_from DOUBLE, bin_to DOUBLE, forecasts INTEGER, mean_probability DOUBLE, frequency DOUBLE
);
CREATE TABLE internal.information_gain (
    method VARCHAR, region VARCHAR, mode VARCHAR, shocks VARCHAR, reference VARCHAR, targets INTEGER,
    information_gain DOUBLE, gain DOUBLE, gain_low DOUBLE, gain_high DOUBLE
);
CREATE TABLE internal.layer_gains (
    method VARCHAR, region VARCHAR, mode VARCHAR, shocks VARCHAR, position INTEGER, layer VARCHAR,
    information_gain DOUBLE, gain DOUBLE, share DOUBLE
);
CREATE TABLE internal.number_tests (
    method VARCHAR, region VARCHAR, mode VARCHAR, expected DOUBLE, observed INTEGER,
    count_low INTEGER, count_high INTEGER, p_at_least DOUBLE, p_at_most DOUBLE, consistent BOOLEAN
);

-- Replaced by a replay that starts the hindcasts.
CREATE TABLE internal.training_fits (
    method VARCHAR, region VARCHAR, trained_from TIMESTAMP, trained_to TIMESTAMP,
    targets INTEGER, hits INTEGER, alarm_fraction DOUBLE, r_score DOUBLE
);

-- Append-only.
CREATE TABLE internal.outcome_changes (
    change_id INTEGER NOT NULL, forecast_id VARCHAR NOT NULL, changed_at TIMESTAMP NOT NULL,
    was VARCHAR NOT NULL, outcome VARCHAR NOT NULL
);

-- ---- Operation ----

CREATE TABLE internal.runs (
    run_id INTEGER NOT NULL, command VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP,
    status VARCHAR NOT NULL, error VARCHAR
);

CREATE TABLE internal.bulletins (
    bulletin_id VARCHAR NOT NULL,
    dekad TIMESTAMP NOT NULL,
    edition INTEGER NOT NULL,
    rendered_at TIMESTAMP NOT NULL,
    language VARCHAR NOT NULL,
    stale_in TIMESTAMP,             -- the dekad that was due, when the data did not reach it
    ledger_hash VARCHAR,
    last_change_id INTEGER NOT NULL,
    summary VARCHAR NOT NULL,       -- JSON, for the archive's index
    page BLOB NOT NULL,             -- zlib
    data BLOB NOT NULL              -- zlib
);

CREATE TABLE internal.faults (
    fault VARCHAR NOT NULL, message VARCHAR NOT NULL, opened_at TIMESTAMP NOT NULL, cleared_at TIMESTAMP
);

CREATE TABLE internal.deliveries (
    delivery_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,          -- bulletin or notice
    dekad TIMESTAMP,
    bulletin_id VARCHAR,
    notice VARCHAR,                 -- JSON
    message_id VARCHAR NOT NULL,
    recipient VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    attempts INTEGER NOT NULL,
    queued_at TIMESTAMP NOT NULL,
    attempted_at TIMESTAMP,
    sent_at TIMESTAMP,
    error VARCHAR
);
