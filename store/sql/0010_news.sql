-- Which mails may have reached their readers, and new rules for the choice among reports.

-- The attempts that the server did not turn down: it took the mail, or gave no answer.
ALTER TABLE internal.deliveries ADD COLUMN unrefused_attempts INTEGER;
UPDATE internal.deliveries
SET unrefused_attempts = CASE WHEN attempts > 0 AND status != 'refused' AND coalesce(error, '') NOT LIKE '%refused%'
                              THEN 1 ELSE 0 END;

-- With no digest of the rule for `events`, the next command works them out anew. Their earlier versions stay.
UPDATE internal.batches SET digest = NULL
WHERE kind = 'settings'
  AND (SELECT count(DISTINCT source) FROM internal.batches WHERE source != 'song') > 1;
