-- The public views of the catalogue, and the internal ones that they rest on.

-- ---- Earthquakes ----

CREATE OR REPLACE VIEW internal.known_versions AS
SELECT event_id, time, latitude, longitude, depth_km, magnitude, nullif(magnitude_type, '') AS magnitude_type,
       ms, nullif(place, '') AS place, v.source, source_id, known_at, deleted, batch_id
FROM internal.event_versions v JOIN internal.batches USING (batch_id);

CREATE OR REPLACE VIEW event_versions AS
SELECT *, lead(known_at) OVER (PARTITION BY event_id ORDER BY batch_id) AS known_until
FROM internal.known_versions;

CREATE OR REPLACE MACRO internal.events_known_at(moment) AS TABLE
SELECT * EXCLUDE (known_at, deleted, batch_id)
FROM (FROM internal.known_versions
      WHERE known_at <= CAST(moment AS TIMESTAMP)
      QUALIFY batch_id = max(batch_id) OVER (PARTITION BY event_id) AND NOT deleted)
LEFT JOIN internal.event_flags USING (event_id);

-- Before the history is published, store.events.bind_events_as_of adds a guard to this macro.
CREATE OR REPLACE MACRO events_as_of(moment) AS TABLE FROM internal.events_known_at(moment);

CREATE OR REPLACE VIEW events AS
SELECT * EXCLUDE (known_at, deleted, batch_id)
FROM (FROM internal.known_versions QUALIFY batch_id = max(batch_id) OVER (PARTITION BY event_id) AND NOT deleted)
LEFT JOIN internal.event_flags USING (event_id);

-- ---- Reports ----

CREATE OR REPLACE VIEW internal.standing_pins AS
SELECT p.source, report_id, arg_max(event_id, batch_id) AS event_id, max(batch_id) AS batch_id
FROM internal.pins p JOIN internal.batches USING (batch_id)
WHERE withdrawn_at IS NULL GROUP BY p.source, report_id;

CREATE OR REPLACE VIEW internal.standing_versions AS
SELECT v.* REPLACE (coalesce(p.event_id, v.event_id) AS event_id, coalesce(time_precision_s, 0) AS time_precision_s),
       p.event_id IS NOT NULL AS is_pinned,
       CASE WHEN p.event_id != v.event_id THEN v.event_id END AS moved_from,  -- the event that matching gave it
       kind AS batch_kind, kind = 'feed' AS is_from_feed
FROM internal.report_versions v
JOIN internal.batches b ON b.batch_id = v.batch_id
LEFT JOIN internal.standing_pins p ON p.source = v.source AND p.report_id = v.report_id
WHERE withdrawn_at IS NULL;

CREATE OR REPLACE VIEW internal.reports AS
FROM internal.standing_versions QUALIFY batch_id = max(batch_id) OVER (PARTITION BY source, report_id);

CREATE OR REPLACE VIEW reports AS
SELECT event_id, source, source_id, time, latitude, longitude, depth_km, magnitude,
       nullif(magnitude_type, '') AS magnitude_type, nullif(place, '') AS place,
       nullif(event_type, '') AS event_type, batch_id
FROM internal.reports WHERE NOT deleted;

CREATE OR REPLACE VIEW held_reports AS
SELECT h.event_id, h.source, source_id, time, latitude, longitude, magnitude,
       nullif(magnitude_type, '') AS magnitude_type, nullif(place, '') AS place,
       reason, complete_source, needs_review, batch_id
FROM internal.holds h JOIN internal.standing_versions v ON v.source = h.source AND v.report_id = h.report_id
QUALIFY batch_id = max(batch_id) OVER (PARTITION BY h.source, h.report_id);

-- Two earthquakes that are alike, unless one source has listed both together or the operator has parted them.
CREATE OR REPLACE VIEW possible_duplicates AS
WITH live AS MATERIALIZED (
    SELECT event_id, source, source_id, report_id, time, latitude, longitude, magnitude,
           min(batch_id) OVER report AS first_batch_id,
           arg_min(batch_kind, batch_id) OVER report = 'import' AS is_imported
    FROM internal.standing_versions
    WHERE report_id IN (SELECT report_id FROM internal.report_versions WHERE magnitude >= 4.5)
    WINDOW report AS (PARTITION BY source, report_id)
    QUALIFY batch_id = max(batch_id) OVER report AND NOT deleted AND event_type IN ('', 'earthquake')
), large AS (
    SELECT *, floor(epoch(time) / (26 * 3600))::BIGINT AS period
    FROM live ANTI JOIN (FROM internal.holds WHERE reason = 'rejected') USING (source, report_id)
    WHERE magnitude >= 5
), reaching AS (
    -- A join on equal periods of 26 hours is far faster than one on a range of times.
    SELECT *, unnest([period - 1, period, period + 1]) AS near_period FROM large
), near AS (
    SELECT a.event_id, b.event_id AS other_event_id, a.source, b.source AS other_source,
           a.source_id, b.source_id AS other_source_id, a.time, b.time AS other_time,
           a.magnitude, b.magnitude AS other_magnitude,
           abs(epoch(b.time) - epoch(a.time)) AS seconds_apart,
           2 * 6371 * asin(least(1, sqrt(
               pow(sin(radians(b.latitude - a.latitude) / 2), 2)
               + cos(radians(a.latitude)) * cos(radians(b.latitude))
                 * pow(sin(radians(b.longitude - a.longitude) / 2), 2)))) AS km_apart
    FROM reaching a JOIN large b ON b.period = a.near_period
    WHERE b.first_batch_id > a.first_batch_id AND b.event_id != a.event_id
      AND abs(epoch(b.time) - epoch(a.time)) <= 26 * 3600
), alike AS MATERIALIZED (
    FROM near
    WHERE (seconds_apart <= 300 AND km_apart <= 500 AND abs(magnitude - other_magnitude) <= 2)
       OR (greatest(magnitude, other_magnitude) >= 6 AND km_apart <= 100 AND abs(magnitude - other_magnitude) < 0.81)
), listed AS (
    SELECT source, report_id, batch_id FROM internal.standing_versions
    UNION ALL SELECT source, report_id, batch_id FROM internal.listings
), vouched AS (
    SELECT event_id, source, listed.batch_id, is_imported FROM live JOIN listed USING (source, report_id)
), first_vouched AS MATERIALIZED (
    -- Made first, or the planner may pair every report of a source with every other.
    SELECT event_id, other_event_id, time, seconds_apart, magnitude, other_magnitude,
           vouched.source, batch_id, is_imported
    FROM alike JOIN vouched USING (event_id)
), listed_together AS (
    SELECT a.event_id, other_event_id
    FROM first_vouched a JOIN vouched b ON b.event_id = other_event_id AND b.source = a.source
    WHERE (a.batch_id = b.batch_id OR NOT (a.is_imported OR b.is_imported))
      -- ComCat itself lists some old large earthquakes twice, from two of its catalogues.
      AND NOT (year(time) < 1976 AND seconds_apart <= 300 AND least(magnitude, other_magnitude) >= 6.5)
), parted AS (
    SELECT a.event_id, b.event_id AS other_event_id
    FROM internal.pins a JOIN internal.pins b USING (batch_id) JOIN internal.batches USING (batch_id)
    WHERE kind = 'part' AND withdrawn_at IS NULL
)
FROM alike
ANTI JOIN listed_together USING (event_id, other_event_id)
ANTI JOIN parted USING (event_id, other_event_id)
QUALIFY row_number() OVER (
    PARTITION BY least(event_id, other_event_id), greatest(event_id, other_event_id)
    ORDER BY seconds_apart, km_apart, source, other_source
) = 1;

-- ---- Batches and coverage ----

CREATE OR REPLACE VIEW batches AS
SELECT batch_id, kind, source, label, known_at, withdrawn_at FROM internal.batches;

CREATE OR REPLACE VIEW coverage AS
SELECT c.source, selection, max(covered_to) AS covered_to, max(recorded_at) AS recorded_at
FROM internal.coverage c LEFT JOIN internal.batches USING (batch_id)
WHERE withdrawn_at IS NULL GROUP BY ALL;
