# What each public view and column means. Under `views`, the key `_` describes the view itself;
# a column that is not listed there takes its comment from `columns`.

columns:
  alarm_fraction: Share of the scored time under alarm; of space-time, where alarms have a place.
  batch_id: The batch that brought this version; see `batches`.
  bulletin_id: The bulletin's dekad, followed by its edition from the second on.
  depth_km: Depth in km; NULL when unknown.
  detail: The method's own account, as JSON; see docs/methods.md.
  event_id: The earthquake's lasting id. It is the first id under which it was reported.
  forecast_id: Method, region and date, with `hindcast` or `outlook` where that applies.
  forecasts: How many probabilities were scored.
  frequency: Share of them after which a target came.
  gain: exp(information_gain), the typical ratio of the rates where targets struck; 1 is no gain.
  hits: Targets that an alarm covered.
  horizon: The period of the probabilities.
  information_gain: Nats gained for each target, with both totals made equal.
  issued_at: When it was made, by the real clock (UTC).
  known_at: When this store learned of it (UTC). The bundled catalogue is known from its loading.
  latitude: Degrees north.
  longitude: Degrees east, -180 to 180.
  magnitude: The magnitude as reported.
  magnitude_type: Its type as reported, such as mww, mb or Ms.
  mean_probability: Their mean.
  method: continuous, logical, cycle, cluster or gain.
  min_ms: The smallest Ms that counts; NULL for the method's own targets.
  mode: prospective (issued within a day of its window's start), late (after that) or hindcast (by a replay).
  ms: The magnitude on the Chinese Ms scale, by the setting `magnitudes`.
  place: The source's name for the place.
  r_score: hits / targets - alarm_fraction; 0 is chance. NULL with no target.
  region: The region's name in the settings.
  scope: "`whole` for the region, `zones` for all its zones pooled."
  setup_id: A digest of the settings and maps behind a forecast.
  shocks: "`first` leaves out targets that closely follow another; `all` keeps them."
  source: The source whose values these are.
  source_id: That source's present id for it.
  targets: Targets in the scored time.
  time: Origin time (UTC, Gregorian calendar).
  value: H_t for continuous, terms fired for logical, votes for cycle, open clusters for cluster, expected targets for gain.
  verdict: alarm, quiet or undecided. A forecast with a place alarms only its `alarm_cells`.
  window_end: End of the window (UTC), not included.
  window_start: Start of the window (UTC). Nothing from this time on was used.

views:
  events:
    _: One row an earthquake, as now known. events_as_of(timestamp) gives the same as then known.
  event_versions:
    _: Every version of every earthquake, with the time it became known.
    deleted: True when it was withdrawn, merged into another or found to be no earthquake.
  reports:
    _: Each source's present account of each event, explosions included.
    source: Who reported it.
    event_type: earthquake, or what else it was; NULL when the source does not say.
  batches:
    _: Each change to the catalogue.
    batch_id: Its number, which `quakecast withdraw` takes.
    kind: bundled, feed, import, withdrawal, or settings (a new source order or magnitude rule).
    source: The source that it added to.
    label: The file's name, or what was done.
    withdrawn_at: When this import was withdrawn (UTC).
  coverage:
    _: Up to when each source is known to be whole.
    source: The source, or `all feeds` for what all the needed ones have reached.
    selection: The magnitudes and box that a feed was asked for; NULL when declared for the whole catalogue.
    covered_to: The end of the coverage (UTC).
    recorded_at: When it was last extended (UTC).
  forecasts:
    _: Every forecast, live or hindcast.
    probability: Of a target within 90 days for continuous, and within the window for gain; otherwise NULL.
  outlooks:
    _: The provisional logical outlook for next year, as it stood each dekad. Never scored.
    as_of: Nothing from this time on was used (UTC).
    window_start: Start of the year that it looks to.
  ledger:
    _: The hash chain of the prospective and late forecasts and outlooks.
    sequence: Place in the chain, from 1.
    program: The version of quakecast, and a digest of its forecasting code.
    catalog_state: The last batch_id known when it was issued.
    previous_hash: The hash of the entry before.
    hash: SHA-256 of this entry and previous_hash.
  setups:
    _: The settings under which forecasts were issued.
    settings: Every setting that a forecast depends on, as JSON.
  grid_forecasts:
    _: The combined forecast, one row for each cell and dekad. Filter on window_start first; it is large.
    latitude: The cell's centre, degrees north.
    longitude: The cell's centre, degrees east.
    rate: Expected targets in the cell and window.
  alarm_cells:
    _: The cells under alarm, for the forecasts that have a place.
    latitude: The cell's centre, degrees north.
    longitude: The cell's centre, degrees east.
  zone_forecasts:
    _: The combined forecast's chance for each zone, size and period.
    zone: A zone's name, or the study area's. A zone counts only inside the study area.
    min_ms: The smallest Ms that counts.
    horizon_days: The period, from window_start.
    probability: Of at least one such crustal earthquake.
    usual_probability: The same at the long-term rate.
  targets:
    _: The earthquakes that each method sets out to forecast, over the whole catalogue.
  outcomes:
    _: How each forecast turned out, by the catalogue as now known.
    outcome: hit or false_alarm (an alarm), miss or correct_quiet (a quiet verdict), open (not yet covered), or unscored (undecided, or issued for other targets than the present ones).
  outcome_changes:
    _: Outcomes that were settled, and then changed by a revision of the catalogue.
    changed_at: When the change was found (UTC).
    was: The outcome before.
    outcome: The outcome after.
  target_outcomes:
    _: Each target in the scored time, and whether an alarm covered it.
    outcome: hit or miss.
  episodes:
    _: Alarms that overlap, joined. The scorecard counts false alarms by these.
    episode_start: Start of the first alarm (UTC); for a prospective one, when it was issued.
    episode_end: End of the last alarm (UTC).
    outcome: hit, false_alarm or open.
  scorecard:
    _: The record of each method, region and mode. Modes are never pooled.
    scored_from: Start of the first window (UTC).
    scored_to: End of the last window or of coverage, whichever is earlier. Time between windows is not scored.
    misses: Targets that no alarm covered.
    false_alarms: Ended episodes with no hit.
    r_critical: The R that so many hits would beat by luck 2.5% of the time, were targets independent.
    r_baseline: For alarms with a place, the R of alarms of the same size on the most active cells.
    area_skill: Area above the Molchan curve; 0.5 is chance.
    p_timing: Share of circular time shifts of the targets that give as high an R.
    p_value: The chance test. For alarms with a place the targets are shifted in place too; otherwise it is p_timing.
    p_adjusted: p_value after Holm's allowance for all the rows of this mode.
    skill: better than chance (p_adjusted within scoring.level), no better than chance, or too few earthquakes to tell.
  training_fits:
    _: How each method fits the years before its first hindcast, beside its record afterwards. A fit is not skill.
    trained_from: Start of those years (UTC).
    trained_to: Their end (UTC).
    r_score: R on the years that it was fitted on.
    r_score_after: R of its hindcasts.
  picks:
    _: The continuous method's picks, over the alarms that caught a target.
    pick: month or zone.
    alarms: Alarms judged, each on its first target.
    targets: Distinct targets behind them.
    first_right: Alarms whose first pick was right.
    either_right: Alarms whose first or second pick was right.
    commonest_right: How many always picking the commonest answer would get right.
    two_commonest_right: The same for the two commonest.
  molchan:
    _: The Molchan curve of each record, as the alarm threshold falls.
    miss_rate: Share of targets missed at this alarm fraction; chance is 1 - alarm_fraction.
  brier_scores:
    _: How good the probabilities were.
    brier_score: Mean squared error.
    brier_skill: Share of the error saved against always giving `frequency`; 0 is none.
    brier_skill_usual: The same against the long-term probabilities that were issued beside them.
  reliability:
    _: Probabilities in bins, beside how often a target came.
    bin_from: Lower edge of the bin.
    bin_to: Upper edge of the bin.
  information_gain:
    _: How much better the rate grids were than a reference.
    reference: uniform, or plain smoothing.
    gain_low: Lower end of the 95% interval. Too narrow for `all`, whose targets cluster.
    gain_high: Upper end of the 95% interval.
  layer_gains:
    _: What each layer of the combined forecast added to those before it, against a uniform rate.
    position: Order in which the layers apply.
    layer: The layer. long_term is the yearly change of the long-term rate.
    share: Its part of the whole information gain.
  number_tests:
    _: The total that the rate grids expected, beside the number of targets that came.
    expected: Sum of the rates over the closed windows.
    observed: Targets in those windows.
    count_low: Lower end of the 95% Poisson range round `expected`.
    count_high: Upper end of that range.
    p_at_least: Poisson chance of at least `observed`.
    p_at_most: Poisson chance of at most `observed`.
    consistent: Whether `observed` lies in the range.
  runs:
    _: Each command that changed the store.
    run_id: Its number.
    command: cycle, delivery, import, withdraw, replay or restore.
    started_at: When it started (UTC).
    finished_at: When it ended (UTC); NULL if it was cut short.
    status: ok, failed or interrupted.
    error: What failed.
  faults:
    _: Each fault that the operators were to hear of.
    fault: What was at fault, such as `stale` or `source usgs`.
    message: The error when it was first seen.
    opened_at: When it was first seen (UTC).
    cleared_at: When it ended (UTC); NULL while it lasts.
  bulletins:
    _: Each bulletin that was rendered. None ever changes.
    dekad: The start of the dekad that it forecasts (UTC).
    edition: From 1. A later one is rendered when the data goes stale, or the language or the ledger changes.
    rendered_at: When it was rendered (UTC).
    language: en or zh.
    stale: Whether a later dekad was due that the data did not reach.
    ledger_hash: The ledger's latest hash, as printed in it.
    path: Its page, inside the data folder.
  deliveries:
    _: The outbox, with a row for each mail and recipient.
    delivery_id: Its number.
    dekad: The start of the dekad that the bulletin forecasts (UTC).
    kind: bulletin, or notice (to an operator).
    message_id: The mail's Message-ID, the same at every attempt.
    recipient: The address.
    status: pending, sending (cut short, so in doubt), failed (to be retried), sent, superseded or cancelled.
    attempts: Attempts so far.
    queued_at: When it entered the outbox (UTC).
    attempted_at: The last attempt (UTC).
    sent_at: When the server took it (UTC).
    error: Why the last attempt failed.
