-- The public views of what happened.

CREATE OR REPLACE VIEW targets AS FROM internal.targets LEFT JOIN internal.event_flags USING (event_id);

CREATE OR REPLACE VIEW outcomes AS
SELECT forecast_id, coalesce(outcome, 'unscored') AS outcome
FROM forecasts LEFT JOIN internal.outcomes USING (forecast_id);

CREATE OR REPLACE VIEW outcome_changes AS
SELECT forecast_id, changed_at, was, outcome, NULL::VARCHAR AS event_id FROM internal.outcome_changes
UNION ALL BY NAME FROM internal.target_changes;

CREATE OR REPLACE VIEW target_outcomes AS FROM internal.target_outcomes;

CREATE OR REPLACE VIEW episodes AS FROM internal.episodes;

-- The verdict of the rule that is in the scorecard is given there.
CREATE OR REPLACE VIEW scorecard_by_rule AS
SELECT rule.* REPLACE (
    CASE WHEN in_scorecard THEN card.p_adjusted ELSE rule.p_adjusted END AS p_adjusted,
    CASE WHEN in_scorecard THEN card.skill ELSE rule.skill END AS skill
)
FROM internal.rule_scores rule LEFT JOIN internal.scorecard card USING (method, region, mode);

CREATE OR REPLACE VIEW earlier_scores AS SELECT * REPLACE (score::JSON AS score) FROM internal.earlier_scores;
