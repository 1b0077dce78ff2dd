-- The public views of what is issued between the dekads.

CREATE OR REPLACE VIEW updates AS
SELECT forecast_id, mode, as_of, issued_at, window_start, window_end, value AS expected, subject AS event_id,
       detail ->> 'reason' AS reason, probability, detail ->> 'dekad_forecast_id' AS dekad_forecast_id,
       detail::JSON AS detail
FROM internal.unscheduled WHERE kind = 'update';

CREATE OR REPLACE VIEW update_gains AS FROM internal.update_gains;
CREATE OR REPLACE VIEW update_targets AS FROM internal.update_targets;

CREATE OR REPLACE VIEW aftershock_forecasts AS
FROM internal.aftershock_live UNION ALL FROM internal.aftershock_hindcasts;

CREATE OR REPLACE VIEW aftershock_scores AS FROM internal.aftershock_scores;

CREATE OR REPLACE VIEW update_fits AS
SELECT CASE model WHEN 'Kernel' THEN 'update' ELSE 'aftershock' END AS model, year, parameters::JSON AS parameters
FROM internal.update_fits;
