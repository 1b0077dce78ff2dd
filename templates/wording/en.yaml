# The bulletin's English. zh.yaml has the same keys and the same {values}.
html_language: en
title: Strong-earthquake forecast
edition: edition {n}
notice: A research forecast, not a warning. In China only the government may release earthquake predictions.
credits: >-
  Made by quakecast after papers by Wu Rong, Liu Dingwen, Song Liangyu, Feng Deyi, Wang Xiaoqing and their co-authors.
  Bundled data: USGS ComCat; ISC-GEM (CC BY-SA 3.0); GEM active faults (CC BY-SA 4.0); Natural Earth. Times are UTC.
space: " "
colon: ": "
comma: ", "
semicolon: "; "
stop: "."
then: ", then "
none: none
more: {one: One more, other: "{n} more"}
region_suffix: " ({region})"
months: [Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec]
dates:
  full: "{day} {month} {year}"
  year: "{year}"
  from_same_month: "{day}"
  to_same_month: "{day} {month} {year}"
  span_same_month: "{first}–{last}"
  from_same_year: "{day} {month}"
  to_same_year: "{day} {month} {year}"
  span_same_year: "{first} – {last}"
  from_same_none: "{day} {month} {year}"
  to_same_none: "{day} {month} {year}"
  span_same_none: "{first} – {last}"
odds:
  one_in: 1 in {odds}
  one_in_few: 1 in {odds}
  tenths: "{tenths} in 10"
  tiny: under 1 in 10,000
  nearly_sure: over 19 in 20
  both: "{percent} ({odds})"
period: {dekad: "{days} days", days: "{days} days", quarter: 3 months, year: 1 year, any_dekad: one dekad, window: its window}
methods:
  gain: Combined forecast
  continuous: Continuous index
  logical: Logical forecast
  cycle: Cycles
  cluster: Clusters
  risk_areas: The year's risk areas
mode: {prospective: live, late: late, hindcast: hindcast}
verdict:
  alarm: Alarm
  quiet: Quiet
  undecided: Undecided
  too_little_data: "There is too little data for a verdict: {reason}."
  alarm_until: Alarm until {date}
  marks: Marks {share} of the area
outcome: {hit: hit, miss: miss, false_alarm: false alarm, correct_quiet: correctly quiet, unscored: unscored, open: open}
skill:
  better than chance: better than chance
  no better than chance: no better than chance
  too few earthquakes to tell: too few earthquakes to tell
  like plain smoothing: better than chance, but no better than a map of past earthquakes
  untested: not yet tested
  earlier model: the record is that of an earlier model
states:
  {quiet: quiet, alarm: alarm, undecided: undecided, active: active, gentle: gentle, steep: steep,
   no fault: no fault, undated: fault, Q: Quaternary, Q3: late Pleistocene, Q4: Holocene}
layers:
  long_term: Long-term rate
  smoothed: Smoothed seismicity
  calibration: Correction by earlier errors
  exact: Exact form of the gains
  onset: Gradual onset of new gains
  recent: Recent earthquakes
  faults: Active faults
  deformation: Vertical deformation
  episodes: Active and quiet episodes
glance:
  chance: Probability of a strong earthquake
  headline: "That is the probability of at least one crustal earthquake of Ms≥{ms} anywhere in {area}, {span}."
  usual_same: "It is close to the usual {usual}."
  usual_higher: "It is higher than the usual {usual}."
  usual_lower: "It is lower than the usual {usual}."
  likeliest: "The most probable zone is {zone}: {odds}, usually {usual}."
  raised: "{zone} is above usual: {odds}, usually {usual}."
  large: "For Ms≥{ms}, in the whole area and the same days: {odds}."
  calibration: "In {dekads} {mode} dekads the probability of Ms≥{ms} averaged {mean}, and one struck in {frequency} of them."
  no_chance: There is no combined forecast for this dekad.
  changes: Since {date}
  alarms: Standing alarms of the other methods
  alarm_area: "{share} of its area"
  alarm_until: until {date}
  no_alarm: No method has an alarm standing.
  alarm_meaning: >-
    An alarm is a method's claim, kept so that it can be scored. It is no call to act.
    The combined forecast always marks its most probable area, so its record is about where, not when.
  data: Data
  size: "{odds} for Ms≥{ms}"
  and: " and "
  other_sizes: "The whole area has {sizes}."
  trust: This forecast's record
  where_not_when: The verdict is about where earthquakes strike, not when.
  alarm_is_claim: An alarm is a method's claim, kept so that it can be scored. It is no call to act.
changes:
  targets:
    one: "A strong earthquake struck: Ms {ms} on {date}, {place}."
    other: "{n} strong earthquakes struck, the largest Ms {ms} on {date}, {place}."
  chance_higher: "{zone}: the probability of Ms≥{ms} in a dekad rose from {before} to {now}."
  chance_lower: "{zone}: the probability of Ms≥{ms} in a dekad fell from {before} to {now}."
  began: "{method}: an alarm began."
  ended: "{method}: the alarm ended."
  revised: {one: A catalogue revision changed one past outcome., other: "Catalogue revisions changed {n} past outcomes."}
  failed: "{method}: no forecast could be made."
  none: No strong earthquake struck, and little has changed.
  converted: That Ms is converted from {reported}.
  inside: It fell inside the area that the map had marked.
  outside: It fell outside the area that the map had marked.
fresh:
  covered: "The catalogue is complete up to {time} UTC, {age} before this bulletin."
  days: {one: 1 day, other: "{n} days"}
  hours: {one: under an hour, other: "under {n} hours"}
  late: This forecast was issued late, from earthquakes before its dekad only.
  hindcast: "This is a hindcast: it was made afterwards, from earthquakes before its dekad only."
  stale_title: This bulletin is stale.
  stale: "Its data ends on {date}, {n} days before it was made. It forecasts {span} and says nothing of the present."
  go_live: "To go live, run without --offline:"
  check_sources: "The sources are not up to date. To see why, run"
  ended_title: This forecast's window has ended.
  ended: Its last day was {date}. It says nothing about the present.
chances:
  caption: Probability of at least one crustal Ms≥{ms}, from {date}
  usual: usually {usual}
  note: >-
    "Usually" is the probability at the long-term rate. ▲ is more than a quarter above it, and ▽ more than a fifth
    below. A place varies more, so its marks are for twice and half the usual. Only the study area counts, and the
    zones do not fill it.
  of_size: The zones for Ms≥{ms}
gain:
  about: >-
    Wang's probability gain model. It multiplies the long-term rate by layers, such as past seismicity and recent
    earthquakes. Each layer has only the weight that its earlier forecasts earned.
  map_alt: Map of the forecast rate of strong earthquakes
  map_scale: Rate of Ms≥{ms} in each {degrees}° cell this dekad, as a multiple of the area's long-term mean
  key_alarm: the most probable {share} of the area
  key_clusters: open clusters
  key_zones: zones
  key_events: Ms≥{ms} in the last 90 days
  no_borders: The outline is a study area, not a border.
  layers: What each layer does this dekad
  layers_caption: Each layer's effect on the expected total, and the gains of its present states
  hindsight: " (drawn with hindsight, so its gain may be too high)"
continuous:
  about: >-
    Wu's index measures how soon strong earthquakes have followed great ones elsewhere in the world. It gives the odds
    of one in the next three months.
  thresholds:
    one: "It rests on one related earthquake. An alarm needs {alarm}"
    other: "It rests on {n} related earthquakes. An alarm needs {alarm}"
  quiet_below: ", and quiet is below {quiet}"
  no_source: The last dekad had no new related earthquake, so the paper would give no verdict.
  earlier_alarm: An earlier alarm still stands, until {date}.
  narrowed: Without the days of the last quiet forecast, the alarm covers {span}.
  months: Most probable months
  month: days {first}–{last} ({share})
  zones: Most probable zones
  zone: "{zone} ({share})"
  picks_note: These are the method's own figures, and are scored only under an alarm.
  picks_month: >-
    Of {alarms} alarms that hit, {right} had the right month among their two. Always giving the two commonest months
    would have been right for {rival}.
  picks_zone: "Of {alarms}, {right} had the right zone, against {rival} for the two commonest zones."
  chart_alt: The continuous index over the last years, with its thresholds, alarms and targets
  key_alarm: alarm threshold
  key_quiet: quiet threshold
  key_window: under alarm
  quiet_note: ", leaving out aftershocks"
  quiet_scope: >-
    Quiet means that no new main shock is expected in the zones. It leaves out aftershocks, and any earthquake within
    {days} days of the last target.
logical:
  about: >-
    Liu's method asks whether the year will have a great earthquake. Its rules look at which regions of the world had
    one in the last few years. Each such region is a factor.
  this_year: Forecast for {year}
  next_year: Outlook for {year}
  outlook_alarm: Alarm
  outlook_quiet: Quiet so far
  outlook_undecided: Undecided
  provisional: This is provisional and is not scored. More earthquakes may count, and the rules are fitted again on 1 January.
  fired: {one: "One rule for an alarm is met:", other: "{n} rules for an alarm are met:"}
  none_fired:
    one: "No rule for an alarm is met. One region had a great earthquake in the year that counts for it."
    other: "No rule for an alarm is met. {n} regions had a great earthquake, but not in a combination that a rule needs."
  factor: {one: "{name}, a year earlier", other: "{name}, {n} years earlier"}
  details: The equation and its factors
  fit: "It fits {gamma} of the years that it was learned from. A fit is not skill. Years that no such equation can fit: {years}."
  echoes: >-
    Each factor's echo in the past years; ● is on. A χ² of 3.84 or more passes at 5%. A dash means that there are too
    few years for the test: it needs 50, and 5 expected in each cell.
cycle:
  about: >-
    Song's method finds hidden periods in the release of energy. It cuts the record short in several ways and
    extrapolates each. Every version votes for the years of its peaks and turning points.
  chart_alt: The energy curve and its extrapolation
  key_curve: lg E, with its nodes
  key_ahead: extrapolation
  key_alarm: enough votes
  votes: Votes of {truncations} for each {years}-year step; {needed} make an alarm
  periods: "Periods in years: {periods}. For the strongest, Fisher's test gives p {fisher}; shuffled records, the fairer test, give p = {surrogate}."
  too_short: "* The record is too short for this period, and it is not used."
  no_period: No period passes Fisher's test.
cluster:
  about: >-
    Feng's clusters are moderate earthquakes that are linked in space and time. The danger area is where a main shock
    would be linked to an open cluster.
  open: {one: One open cluster, other: "{n} open clusters, the largest first"}
  more: {one: One more, other: "{n} more"}
  last_closed: "The last cluster closed on {date} with Ms {ms}; its estimates were {estimates}."
  note: "* Outside the range to which the paper fitted its lines. An estimate is of size only: a cluster can stay open for decades."
  last_main_shock: The last main shock in a cluster was the Ms {ms} of {date}.
  record:
    one: "For the one past main shock, the estimate from {what} was wrong by {error}."
    other: >-
      For {n} past main shocks, the estimates from {what} were wrong by {error} (root mean square). The best constant
      magnitude, chosen afterwards, was wrong by {constant}.
  from_duration: the duration T
  from_length: the length L
  from_area: the area S
  cut_off: ≥ marks a cluster that is older than the years that are kept. Its duration gives no magnitude.
  map_alt: Map of the clusters' danger areas
  map_key: The danger areas, with the number of each open cluster.
closed:
  title: Outcomes
  target: Ms {ms}, {time}, {place}
  episodes: {one: "Alarm of {span}", other: "{n} alarms, {span}"}
  nothing: No target struck, and no alarm ended.
  revised: {one: One outcome changed by a catalogue revision, other: "{n} outcomes changed by catalogue revisions, the latest first"}
  none_revised: No catalogue revision has changed an earlier outcome.
  caption: "The earthquakes that a method had set out to forecast, {span}."
  no_target: "No method had a target earthquake, {span}."
  area_inside: inside
  area_outside: outside
  time_inside: during an alarm
  time_outside: no alarm stood
  false_alarms:
    one: "its alarm of {span} ended with no target, and was a false alarm."
    other: "{n} alarms of {span} ended with no target, and were false alarms."
record:
  title: Track record
  line: "Record ({mode}): its alarms covered {fraction} of the time and {hits} of {targets} targets, R\u00a0=\u00a0{r}."
  about: >-
    R is the share of the targets that were hit, less the share of time or area under alarm. Chance gives 0. A method
    is better than chance only if earthquakes shifted at random rarely give so high an R (p ≤ {level}, allowing for
    the number of methods).
  prospective: Live forecasts, issued on time
  late: Live forecasts, issued late
  hindcast: Hindcasts, made afterwards from earlier earthquakes only
  scored: Scored from {first} to {last}
  no_target: No target has struck since they began on {first}.
  no_live: None yet. They are the real test of a method.
  note: >-
    Any map of past earthquakes is better than chance. So a method that marks an area also stands beside a baseline,
    which marks as large an area on the most active cells. To be better than that map, its R must lead the baseline's
    by more than the critical R.
  molchan: Molchan diagram
  molchan_note: "The hindcasts. The diagonal is chance, and lower is better. The figures are area skill: 0.5 is chance."
  fit: The fit to the past, and the skill afterwards
  fit_note: R on the years that each method was fitted to, and in the hindcasts after them
  information: The probability gain of the map
  information_note: How many times higher its rate was where earthquakes struck; 1 is no gain
  against_uniform: A uniform rate
  against_plain smoothing: A map of past earthquakes
  shocks_first: first shocks
  shocks_all: all shocks
  number_fits: "N-test ({mode}): it expected {expected} targets and {observed} were observed, within the 95% range of {low}–{high}."
  number_off: "N-test ({mode}): it expected {expected} targets and {observed} were observed, outside the 95% range of {low}–{high}."
  layers: Where the gain comes from
  layers_note: Each layer's gain over those before it
  probabilities: How good the probabilities were, by zone and size
  reliability_note: The hindcasts. Good probabilities lie on the diagonal. Larger dots hold more forecasts.
  brier_note: Brier skill is the share of squared error saved; 0 is none
  scope_whole: whole area
  scope_zones: zones
  area_line: "In the {mode} record, the marked {fraction} of the area held {hits} of {targets} targets, R\u00a0=\u00a0{r}."
  baseline: A map of past earthquakes scores {r}.
  of_earlier_rule: This record is under an earlier target rule.
  earlier_rule: "under an earlier target rule, {span}"
  later_years: This record includes years after this bulletin. None of them was used for its forecasts.
  zones_caption: "The mean probability for {horizon}, and how often one was observed ({mode})"
  observed: observed {share}
  sizes: The map on smaller and larger earthquakes
  sizes_note: The same marked area, scored on other sizes. Smaller earthquakes give a verdict sooner.
events:
  title: Earthquakes
  caption:
    one: "One earthquake of Ms≥{ms} in or near the study area, {span}."
    other: "{n} earthquakes of Ms≥{ms} in or near the study area, {span}."
  largest: The {n} largest are listed.
  outside: outside the study area
  none: "There was no earthquake of Ms≥{ms} in or near the study area, {span}."
  depth: "{km} km deep"
  converted: This Ms is converted from the reported magnitude below it.
  may_be_larger: Only a body-wave magnitude (mb) is known. It saturates, so the earthquake may have been larger.
provenance:
  title: Provenance
  rendered: Made
  source: Source {name}
  time: "{time} UTC"
  covered: complete up to {time} UTC
  uncovered: no coverage of its own
  program: Program
  setup: Settings
  catalog: Catalogue state
  ledger: Ledger hash
  entries: ({n} entries)
  empty: none yet, since no live forecast has been issued
  proof: "Keep this hash. If any live forecast up to this one is ever changed, this check will fail:"
archive:
  title: All bulletins
  latest: The latest bulletin
  intro: An issued bulletin never changes. When what it says no longer holds, a new edition follows it.
  stale: stale data
  corrected: corrected
  editions: The bulletins
  timeline: Earthquakes of Ms≥{ms}, and the probability in each dekad
  timeline_note: The probability mostly rises after an earthquake, not before it. The small steps come from dekads of unequal length.
  all_hindcasts: These are all hindcasts, made afterwards from earlier earthquakes only.
  some_live: Before the shaded time these are hindcasts, made afterwards from earlier earthquakes only.
  earthquakes_alt: The target earthquakes, by time and magnitude
  probability_alt: The probability in each dekad, and the usual one
  key_inside: inside the marked area
  key_outside: outside it
  key_probability: probability in the whole area
  key_usual: usual
  key_live: issued forecasts
  scores: Each method's running score
  scores_note: >-
    The blue line is the share of the targets hit so far, less the share under alarm in the whole record. It ends at
    the method's R. The black line is chance. The dashed line is the R of a map of past earthquakes.
  score: "R\u00a0=\u00a0{r}, {hits} of {targets} hit."
  score_alt: The method's R after each of its targets
  no_target: "No target yet: {methods}."
unusual:
  title: Above the usual
  none: No zone starts this dekad well above its usual probability.
  zone: "{zone}: {probability} for Ms≥{ms}, {times} times the usual {usual}."
  places: "Ms≥{ms} within {km} km of {places}."
  place: "{place}: {probability} (usually {usual})"
places:
  caption: Probability of at least one within {km} km of a place, {span}, as known when the dekad began
  more: {one: One more place, other: "{n} more places"}
map:
  cell: "Probability in this cell: {probability}"
  pointing: Point at a cell to see its probability.
  key_faults: active faults
  key_schematic: rough course of a fault
  mail_key: >-
    Orange: the most probable {share} of the area. Thin dark lines: active faults.
    Circles: Ms≥{ms} in the last 90 days.
areas: {dash: " – ", round: "Around {place}"}
risk_areas:
  about: >-
    These areas are drawn from the combined forecast each 1 January, and stay for the year. Only first shocks count for
    their record, not aftershocks.
  caption: {one: "One area for Ms≥{ms}", other: "{n} areas for Ms≥{ms}, the most probable first"}
  map_alt: Map of the year's risk areas
  map_key: The risk areas, by their numbers.
others:
  title: Other methods
  about: A method is folded unless it has an alarm for a period, or its alarm has changed. Open one for its reasons.
  probability: Its probability of a target is {odds}.
axes:
  year: Year
  longitude: Longitude
  latitude: Latitude
  index: Index Ht (odds)
  energy: lg E (E in erg)
  under_alarm: Share of time or area under alarm
  missed: Share of targets missed
  forecast: Forecast probability
  observed: Observed frequency
  probability: Probability
# Translations of the reasons that methods give for having no verdict. English needs none.
reasons: {}
columns:
  {zone: Zone, method: Method, layer: Layer, effect: Effect, states: States, factor: Factor, lag: Lag, alpha: α, beta: β, gamma: γ, chi: χ²,
   from_year: From, votes: Votes, centre: Cluster, members: Events, duration: "T, years", length: "L, km", area: "S, km²", estimates: Ms from T / L / S,
   what: What, outcome: Outcome, forecast: Forecast of, hits: Hits, misses: Misses, false_alarms: False alarms, alarm_fraction: Under alarm,
   r: R, r_critical: Critical R, r_baseline: Baseline R, p: p, skill: Verdict, trained: Fitted on, r_fit: R then, r_after: R after,
   against: Against, targets: Targets, gain: Gain, interval: 95% interval, first_shocks: First shocks, all_shocks: All shocks,
   forecast_mean: Forecast, frequency: Observed, brier: Skill over a constant, brier_usual: Skill over the usual,
   time: Time (UTC), local_time: Time (UTC), place: Place, ms: Ms, dekad: Dekad, whole_chance: Probability in the whole area, rendered: Made, data: Data,
   marked: Forecasts, expected: Expected, risk_area: Risk area, area_km2: "Area, km²", expected_share: Share of earthquakes}
