# What each view (`_`) and column means. Columns that several views share are in ../columns.yaml.

updates:
  _: Each live update of the combined forecast. It stands until the next update of its dekad.
  forecast_id: The word update, the region, the time and the earthquake that prompted it.
  mode: prospective, or late if it was issued more than a day after the earthquake that prompted it.
  as_of: Nothing from this time on was used (UTC).
  window_end: The end of the dekad (UTC), not included.
  expected: Expected targets in the study area and the window.
  event_id: The earthquake that prompted it; the largest, if several did.
  reason: That earthquake was new, revised or withdrawn, or its sequence was carried into the dekad or had a scheduled forecast.
  probability: Of at least one target in the study area and the window.
  dekad_forecast_id: The combined forecast that it adds to.
  detail: Its parameters, its earthquakes and each zone's probabilities, as JSON; see docs/science/updates.md.
update_gains: &gains
  _: The gain of the updates over a uniform rate on the dekad's cells, beside that of the dekads' maps. Only ended dekads count.
  mode: hindcast, or the mode of the live forecast that stood when each target struck.
  latency_hours: >-
    In a hindcast, how long after its origin an earthquake became known. NULL for live updates.
    ComCat alone is too slow for one hour.
  min_ms: The smallest Ms that counts as a target.
  gain: The typical ratio of the updated rate to a uniform one where and when targets struck, with equal totals.
  gain_low: The lower end of its 95% interval, which treats the targets as independent.
  gain_high: The upper end of its 95% interval.
  dekad_gain: The same gain for the dekads' maps alone, on the same targets.
  expected: Targets that the updates expected in the scored time; compare it with `targets` where shocks is all.
  dekad_expected: Targets that the dekads' maps expected in the scored time.
fine_gains:
  <<: *gains
  _: >-
    As update_gains, on cells of about 0.1°, and also for a latency of twenty minutes. Finer cells and a shorter delay
    make a forecast sharper and earlier, not more far-sighted.
circle_scores:
  _: The record of `chance` round each of the setting `places`, in hindcasts.
  mode: hindcast.
  occasion: >-
    dekad: every place, at the start of each dekad. main shock: the places within 200 km of one, an hour after it.
  min_ms: The smallest Ms that counts.
  radius_km: The radius of each circle.
  days: The length of the window.
  forecasts: The questions asked. Neighbouring circles overlap, so they are not independent.
  expected_with_one: The sum of their probabilities.
  observed_with_one: How many of them had such an earthquake.
  brier_score: The mean squared error of the probabilities.
  brier_skill: The share of a constant probability's squared error that the forecasts save; 0 is none.
  brier_skill_usual: The same against each place's usual probability.
update_targets:
  _: The targets behind update_gains, with the rates that stood when each struck.
  mode: hindcast, or the mode of the live forecast that stood when it struck.
  latency_hours: In a hindcast, how long after its origin an earthquake became known. NULL for live updates.
  min_ms: The smallest Ms that counts as a target.
  first_shock: False if it closely followed another target of min_ms or more.
  daily_rate: Targets a day in its cell, by the update.
  dekad_daily_rate: Targets a day in its cell, by the dekad's map.
  fine_daily_rate: Targets a day in its cell of about 0.1°, by the update.
aftershock_forecasts:
  _: Every aftershock forecast, live or hindcast, with a row for each window and size.
  forecast_id: The word aftershock, the region, the time and the main shock.
  event_id: The main shock.
  mode: prospective, late (issued more than a day after it was due) or hindcast.
  as_of: Nothing from this time on was used (UTC).
  latitude: The main shock's, as it was known then; degrees north.
  longitude: The main shock's, as it was known then; degrees east.
  radius_km: Crustal earthquakes count within this distance of the main shock.
  min_ms: The smallest Ms that counts. Where `larger` is true it is the main shock's, and must be exceeded.
  larger: True for the row of an earthquake larger than the main shock.
  probability: Of at least one such earthquake in the window.
  expected: Their expected number.
  count_low: The lower end of the number's 95% range.
  count_high: The upper end of the number's 95% range.
  observed: How many struck in the window after the forecast was issued. NULL until the catalogue covers the window.
  days: The length of the window.
  age_hours: The time from the main shock to as_of.
  main_shock_ms: The main shock's Ms, as it was known then.
  generic_probability: The probability by the generic model alone (the setting aftershocks.generic), with Ms converted to Mw.
  usgs_probability: The same model, updated from the fourth hour on as USGS does. NULL in forecasts of version 1.
  several_probability: Of two or more such earthquakes. NULL in forecasts of version 1.
  above_range_probability: Of more than count_high. NULL in forecasts of version 1.
aftershock_scores:
  _: The record of the aftershock forecasts. A main shock counts once in each row, even if it was overtaken.
  mode: prospective, late (issued more than a day after it was due) or hindcast.
  age_hours: The row holds each main shock's first forecast from this age on, and before the next row's age.
  days: The length of the window.
  min_ms: The smallest Ms that counts; NULL where `larger` is true.
  larger: True for an earthquake larger than the main shock.
  mean_age_hours: The mean time from the main shock to those forecasts.
  frequency: Share of them after which at least one such earthquake struck.
  brier_score: The mean squared error of the probabilities.
  brier_skill: The share of a constant probability's squared error that the forecasts save; 0 is none.
  generic_mean_probability: The mean probability by the generic model alone.
  generic_brier_skill: The Brier skill of the generic model alone.
  mean_expected: The mean of the expected numbers.
  mean_observed: The mean of the observed numbers.
  share_in_range: Share of the observed numbers that lay in their 95% range. Most ranges start at 0; see above_range.
  usgs_mean_probability: The mean probability by USGS's model, updated from the fourth hour on.
  usgs_brier_skill: The Brier skill of that model, which is the fair rival.
  lead: The Brier skill less the rival's, on the same forecasts.
  lead_error: Its standard error. A lead of less than twice this may be chance.
  above_range: How many of the observed numbers lay above their range.
  above_range_expected: How many should have, by the forecasts.
  above_range_holds: False if the two differ by more than chance allows (95%).
  several: How many of the windows had two or more such earthquakes.
  several_expected: How many should have, by the forecasts.
  several_holds: False if the two differ by more than chance allows (95%).
update_fits:
  _: The parameters that were fitted on each 1 January, from the earlier years; see docs/science/rate.md.
  model: update or aftershock. One rate serves both, so their rows are alike.
  year: The year whose forecasts use them.
  parameters: Their names and values, as JSON.
