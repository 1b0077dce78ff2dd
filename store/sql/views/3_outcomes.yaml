# What each view (`_`) and column means. Columns that several views share are in ../columns.yaml.

targets:
  _: The earthquakes that each method sets out to forecast, over the entire catalogue.
outcomes:
  _: How each forecast turned out, by the catalogue as now known and the target rule that it was issued with.
  outcome: hit or false_alarm (an alarm), miss or correct_quiet (a quiet verdict), open (not yet covered), or unscored (undecided, or a hindcast for other targets than the present ones).
outcome_changes:
  _: Outcomes that were settled, and then changed by a revision of the catalogue or of its conversion to Ms.
  changed_at: When the change was found (UTC).
  forecast_id: The forecast; for a target, the last live one of the method to open before it.
  was: The outcome before. A target's is hit, miss or no_target.
  outcome: The outcome after.
  event_id: NULL for a forecast's own outcome. Else the target of a live record that was gained, lost, or caught or missed anew.
target_outcomes:
  _: Each target in the scored time, and whether an alarm covered it.
  outcome: hit or miss.
  forecast_id: The alarm that caught it, the earliest if several overlap; NULL for a miss.
  lead_days: Days from the start of that alarm, or from its issue if it was prospective, to the earthquake.
episodes:
  _: Alarms that overlap, joined. The scorecard counts false alarms by these.
  episode_start: Start of the first alarm (UTC); for a prospective one, when it was issued.
  episode_end: End of the last alarm (UTC).
  outcome: hit, false_alarm or open.
scorecard_by_rule:
  _: The scorecard with a row for each target rule under which live forecasts were issued, and one for the hindcasts.
  is_present_rule: Whether the present settings give this rule. False also for a method or region that is switched off.
  in_scorecard: Whether this is the row of `scorecard`. That is the present rule's if it has forecasts in this mode, else the latest.
  setup_id: The settings of its latest forecast, which give the rule; see `setups`.
  forecasts: How many forecasts were issued under the rule.
  scored_from: As in `scorecard`.
  scored_to: As in `scorecard`.
  misses: As in `scorecard`.
  false_alarms: As in `scorecard`.
  r_critical: As in `scorecard`.
  r_baseline: As in `scorecard`.
  area_skill: As in `scorecard`.
  p_timing: As in `scorecard`.
  p_value: As in `scorecard`.
  p_adjusted: As in `scorecard`. The allowance counts the rows of every rule.
  skill: As in `scorecard`.
earlier_scores:
  _: The other scores of the rules that are not in `scorecard`.
  view_name: The view that has this score for the rule in `scorecard`, such as brier_scores.
  score: That view's row, as JSON.
