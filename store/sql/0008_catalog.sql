-- What dropped files warned of, changes to the targets of live forecasts, and CENC's marks for blasts and collapses.

-- Append-only. A warning falls with its import; batch_id is NULL if the file changed nothing.
CREATE TABLE internal.import_warnings (
    batch_id INTEGER,
    source VARCHAR NOT NULL,
    subject VARCHAR NOT NULL,
    message VARCHAR NOT NULL,
    warned_at TIMESTAMP NOT NULL
);

-- Append-only. `was` and `outcome` are hit, miss or no_target.
CREATE TABLE internal.target_changes (
    forecast_id VARCHAR NOT NULL,
    event_id VARCHAR NOT NULL,
    changed_at TIMESTAMP NOT NULL,
    was VARCHAR NOT NULL,
    outcome VARCHAR NOT NULL
);

-- Reports that only their place names show to be no earthquakes get the type that the readers give them.
CREATE TEMP TABLE marked_places AS
SELECT place, regexp_extract(place, '[(（][^()（）]*?(核爆|核试验|爆破|爆炸|疑爆|塌陷|矿震|滑坡|非天然)', 1) AS mark
FROM (SELECT DISTINCT place FROM internal.report_versions WHERE event_type IN ('', 'earthquake'))
WHERE mark != '';

UPDATE internal.report_versions
SET event_type = CASE WHEN mark IN ('核爆', '核试验') THEN 'nuclear explosion'
                      WHEN mark = '塌陷' THEN 'collapse'
                      WHEN mark = '矿震' THEN 'rock burst'
                      WHEN mark = '滑坡' THEN 'landslide'
                      WHEN mark = '非天然' THEN 'anthropogenic event'
                      ELSE 'explosion' END
FROM marked_places
WHERE report_versions.place = marked_places.place AND event_type IN ('', 'earthquake');

-- With no digest of the rule for `events`, the next command works them out anew. Their earlier versions stay.
UPDATE internal.batches SET digest = NULL WHERE kind = 'settings' AND EXISTS (FROM marked_places);
DROP TABLE marked_places;
