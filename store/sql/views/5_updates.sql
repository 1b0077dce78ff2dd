-- The public views of what is issued between the dekads.

CREATE OR REPLACE VIEW updates AS
SELECT forecast_id, mode, as_of, issued_at, window_start, window_end, value AS expected, subject AS event_id,
       detail ->> 'reason' AS reason, probability, detail ->> 'dekad_forecast_id' AS dekad_forecast_id,
       detail::JSON AS detail
FROM internal.unscheduled WHERE kind = 'update';

CREATE OR REPLACE VIEW update_gains AS FROM internal.update_gains;
CREATE OR REPLACE VIEW fine_gains AS FROM internal.fine_gains;

CREATE OR REPLACE VIEW update_targets AS
SELECT * EXCLUDE (area_share, fine_area_share, dekad) FROM internal.update_targets
WHERE latency_hours IS NULL OR latency_hours IN (SELECT latency_hours FROM internal.update_gains);

CREATE OR REPLACE VIEW circle_scores AS FROM internal.circle_scores;

CREATE OR REPLACE VIEW aftershock_forecasts AS
FROM internal.aftershock_live UNION ALL FROM internal.aftershock_hindcasts;

CREATE OR REPLACE VIEW aftershock_scores AS FROM internal.aftershock_scores;

CREATE OR REPLACE VIEW update_fits AS
SELECT unnest(['aftershock', 'update']) AS model, year, detail::JSON -> 'rate' AS parameters
FROM (
    SELECT year(window_start)::INTEGER AS year, arg_max(detail, window_start) AS detail FROM internal.issued
    WHERE method = 'gain' AND contains(detail, '"rate":') GROUP BY ALL
);
