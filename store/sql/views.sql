-- The public views. They are laid anew whenever this file or comments.yaml changes.
-- Released views and columns stay: add to them, never rename. Keep to SQL that DuckDB 1.1 can read.

CREATE OR REPLACE VIEW event_versions AS
SELECT event_id, time, latitude, longitude, depth_km, magnitude, nullif(magnitude_type, '') AS magnitude_type,
       ms, nullif(place, '') AS place, v.source, source_id, known_at, deleted, batch_id
FROM internal.event_versions v JOIN internal.batches USING (batch_id);

CREATE OR REPLACE MACRO events_as_of(moment) AS TABLE
SELECT * EXCLUDE (known_at, deleted, batch_id)
FROM event_versions
WHERE known_at <= CAST(moment AS TIMESTAMP)
QUALIFY batch_id = max(batch_id) OVER (PARTITION BY event_id) AND NOT deleted;

CREATE OR REPLACE VIEW events AS FROM events_as_of(TIMESTAMP 'infinity');

CREATE OR REPLACE VIEW internal.reports AS
SELECT v.*, kind AS batch_kind
FROM internal.report_versions v JOIN internal.batches USING (batch_id)
WHERE withdrawn_at IS NULL
QUALIFY batch_id = max(batch_id) OVER (PARTITION BY v.source, report_id);

CREATE OR REPLACE VIEW reports AS
SELECT event_id, source, source_id, time, latitude, longitude, depth_km, magnitude,
       nullif(magnitude_type, '') AS magnitude_type, nullif(place, '') AS place,
       nullif(event_type, '') AS event_type, batch_id
FROM internal.reports WHERE NOT deleted;

CREATE OR REPLACE VIEW batches AS
SELECT batch_id, kind, source, label, known_at, withdrawn_at FROM internal.batches;

CREATE OR REPLACE VIEW coverage AS
SELECT c.source, selection, max(covered_to) AS covered_to, max(recorded_at) AS recorded_at
FROM internal.coverage c LEFT JOIN internal.batches USING (batch_id)
WHERE withdrawn_at IS NULL GROUP BY ALL;

CREATE OR REPLACE VIEW internal.issued AS
SELECT * EXCLUDE (sequence, previous_hash, hash) FROM internal.ledger
UNION ALL SELECT * REPLACE ('hindcast' AS mode) FROM internal.hindcasts;

CREATE OR REPLACE VIEW forecasts AS
SELECT forecast_id, method, region, mode, issued_at, window_start, window_end, verdict, probability, value,
       detail::JSON AS detail
FROM internal.issued WHERE NOT provisional;

CREATE OR REPLACE VIEW outlooks AS
SELECT forecast_id, method, region, mode, issued_at, as_of, window_start, window_end, verdict, value,
       detail::JSON AS detail
FROM internal.issued WHERE provisional;

CREATE OR REPLACE VIEW ledger AS
SELECT sequence, forecast_id, mode, issued_at, program, setup_id, catalog_state, previous_hash, hash
FROM internal.ledger;

CREATE OR REPLACE VIEW setups AS SELECT setup_id, settings::JSON AS settings FROM internal.setups;

CREATE OR REPLACE VIEW internal.centres AS
SELECT grid_id, cell, (grid_row + 0.5) * degrees AS latitude,
       (grid_column + 0.5) * degrees - CASE WHEN (grid_column + 0.5) * degrees > 180 THEN 360 ELSE 0 END AS longitude
FROM internal.cells;

CREATE OR REPLACE VIEW grid_forecasts AS
SELECT forecast_id, mode, window_start, window_end, longitude, latitude, rate::DOUBLE AS rate
FROM internal.issued JOIN internal.rates USING (rates_id) JOIN internal.centres USING (grid_id, cell);

CREATE OR REPLACE VIEW alarm_cells AS
SELECT forecast_id, method, region, mode, window_start, window_end, longitude, latitude
FROM (SELECT *, alarm_cells::BIT AS bits FROM internal.issued) JOIN internal.centres USING (grid_id)
WHERE get_bit(bits, cell) = 1;

CREATE OR REPLACE VIEW zone_forecasts AS
SELECT forecast_id, mode, window_start, chance.zone AS zone, chance.ms AS min_ms,
       unnest(chance.days) AS horizon_days, unnest(chance.probability) AS probability,
       unnest(chance.usual) AS usual_probability
FROM (
    SELECT forecast_id, mode, window_start, unnest(from_json(detail -> 'chances', '[{"zone": "VARCHAR",
        "ms": "DOUBLE", "days": ["INTEGER"], "probability": ["DOUBLE"], "usual": ["DOUBLE"]}]')) AS chance
    FROM forecasts WHERE method = 'gain'
);

CREATE OR REPLACE VIEW targets AS FROM internal.targets;

CREATE OR REPLACE VIEW outcomes AS
SELECT forecast_id, coalesce(outcome, 'unscored') AS outcome
FROM forecasts LEFT JOIN internal.outcomes USING (forecast_id);

CREATE OR REPLACE VIEW outcome_changes AS
SELECT forecast_id, changed_at, was, outcome FROM internal.outcome_changes;

CREATE OR REPLACE VIEW target_outcomes AS
SELECT method, region, mode, event_id, time, ms, outcome
FROM internal.target_outcomes JOIN internal.targets USING (method, region, event_id);

CREATE OR REPLACE VIEW episodes AS FROM internal.episodes;
CREATE OR REPLACE VIEW scorecard AS FROM internal.scorecard;

CREATE OR REPLACE VIEW training_fits AS
SELECT f.*, s.r_score AS r_score_after
FROM internal.training_fits f
LEFT JOIN internal.scorecard s ON (s.method, s.region, s.mode) = (f.method, f.region, 'hindcast');

CREATE OR REPLACE VIEW picks AS FROM internal.picks;
CREATE OR REPLACE VIEW molchan AS FROM internal.molchan;
CREATE OR REPLACE VIEW brier_scores AS FROM internal.brier_scores;
CREATE OR REPLACE VIEW reliability AS FROM internal.reliability;
CREATE OR REPLACE VIEW information_gain AS FROM internal.information_gain;
CREATE OR REPLACE VIEW layer_gains AS FROM internal.layer_gains;
CREATE OR REPLACE VIEW number_tests AS FROM internal.number_tests;

CREATE OR REPLACE VIEW runs AS FROM internal.runs;
CREATE OR REPLACE VIEW faults AS FROM internal.faults;

CREATE OR REPLACE VIEW bulletins AS
SELECT bulletin_id, dekad, edition, rendered_at, language, stale_in IS NOT NULL AS stale, ledger_hash,
       'bulletins/' || bulletin_id || '.html' AS path
FROM internal.bulletins;

CREATE OR REPLACE VIEW deliveries AS
SELECT delivery_id, kind, dekad, bulletin_id, message_id, recipient, status, attempts, queued_at, attempted_at,
       sent_at, error
FROM internal.deliveries;
