# What readers are told between the dekads.
correction:
  title: This is a corrected edition.
  withdrawn: "The Ms {was} earthquake of {date} ({place}) has been withdrawn from the catalogue."
  restored: "The earthquake of {date} ({place}) is back in the catalogue, as Ms {ms}."
  resized: "The earthquake of {date} ({place}) has been revised from Ms {was} to Ms {ms}."
  moved: "The Ms {was} earthquake of {date} ({place}) has been relocated by {km} km, and is now Ms {ms}."
  more: {one: One more earthquake was revised too., other: "{n} more earthquakes were revised too."}
  recomputed: >-
    The figures below are recomputed from the revised catalogue. The forecasts that were issued stay in the record,
    and are scored as they were issued.
  was: "The headline probability was issued as {issued}."
source_names: {usgs: USGS, cenc: CENC, isc: ISC, emsc: EMSC}
news:
  when: "{date}, {time} UTC"
  when_in_beijing: "{date}, {time} Beijing time"
  beijing_time: " ({date}, {time} in Beijing)"
  hours: {one: 1 hour, other: "{n} hours"}
  days: {one: 1 day, other: "{n} days"}
  near: near {place}
  from_place: "{km} km {direction} of {place}"
  compass: {"N": north, NE: north-east, E: east, SE: south-east, S: south, SW: south-west, W: west, NW: north-west}
  kicker: Aftershock forecast of {time}
  kicker_update: Update of {time}
  title: Ms {ms} earthquake, {place}
  update_title: The probabilities have changed since the bulletin
  prompted: "This update was prompted by the Ms {ms} earthquake of {time}, {place}."
  also: "Also active: {title}, {date}. Ms≥{ms} within {period}: {percent}."
  depth: "{km} km deep"
  reported: "{scale} {magnitude} from {source}"
  converted: Ms converted from {scale} {magnitude} ({source})
  automatic: This is an automatic report, which nobody has reviewed yet. Its magnitude may change.
  unconfirmed: This is CENC's rapid report. USGS has not confirmed its magnitude.
  may_repeat: The service was restored from a backup, so you may have had this news already.
  main_shock: "The main shock is the Ms {ms} of {time}, {place}."
  struck: "An Ms {ms} earthquake struck on {time}, {place}."
  also_struck: "In the same sequence: Ms {ms} on {time}, {place}."
  cause: "The main cause is the Ms {ms} earthquake of {time}, {place}."
  unforecast: >-
    An earthquake of this size may be felt far away. quakecast has no aftershock forecast for it: those are for shallow
    earthquakes in and next to the study area. Aftershocks may still follow.
  chance_of: "for Ms≥{ms} in {period}"
  in_brief: "The probability of another Ms≥{ms} within {km} km is {percent}, in the {period} from {start}."
  other_size: "The probability of Ms≥{ms} in that time is {percent}."
  runs_low: >-
    So soon after a large earthquake these figures may be too low. In hindcasts for China, such forecasts expected too
    few aftershocks.
  saturated: >-
    Only a body-wave magnitude (mb) is known so far. It understates a large earthquake, so these figures may be too
    low.
  headline: >-
    That is the probability of at least one more earthquake of Ms≥{ms} within {km} km, in the {period} from {start}.
  number: "The number of Ms≥{ms} in that time is likely to be between {low} and {high} (95% range)."
  number_none: "Most likely there will be no Ms≥{ms} in that time, although smaller aftershocks are normal."
  larger: "The probability that an earthquake larger than this Ms {ms} follows in that time is {percent} ({odds})."
  zone_change: >-
    {zone}: the probability of Ms≥{ms} in the {period} from {start} is {now}. The ten-day bulletin's map gives {dekad}
    for the same days.
  unskilled: >-
    Treat this figure with caution. In hindcasts, such probabilities averaged {mean} while the earthquake followed in
    {frequency} of cases, and they did no better than a constant one.
  foreshocks:
    one: "It followed a foreshock of Ms {ms} on {time}."
    other: "It followed {n} strong foreshocks, the largest Ms {ms} on {time}."
  strong:
    one: "One strong aftershock has followed: Ms {ms} on {time}."
    other: "{n} strong aftershocks have followed, the largest Ms {ms} on {time}."
  listed:
    one: "One aftershock of Ms≥{ms} is listed so far."
    other: "{n} aftershocks of Ms≥{ms} are listed so far."
  listed_none: No aftershock of Ms≥{ms} is listed yet.
  late_reports: Reports often come late at this stage. If some are missing, the probabilities may be too low.
  progress:
    within: "That is within the expected range of {low} to {high}."
    more: "That is more than the expected {low} to {high}. The sequence is unusually active."
    fewer: "That is fewer than the expected {low} to {high}. The sequence may be quiet, or its reports may be late."
  next: "The next forecast is due on {time}, or sooner after a large aftershock."
  last: This is the last scheduled forecast for this sequence.
  no_time: Aftershocks become rarer with time. Nobody can say when the next one will strike.
  usgs_layout: This forecast as JSON, in the layout of USGS
  table:
    caption: >-
      Probability of at least one earthquake within {km} km, from {start}, with the expected number and its 95% range.
    size: Size
    within: Within {period}
    larger: Larger than Ms {ms}
    number: "{expected} ({range})"
  zones:
    caption: "Probability of at least one Ms≥{ms}, from {start} to {end}"   # for a copy of an earlier tables.html.j2
    week_caption: "Probability of at least one Ms≥{ms}, in the {period} from {start}"
    zone: Zone
    now: Now
    dekad: By the bulletin
    usual: Usual
    title: The zones now
    differ: >-
      Zones are the areas on the bulletin's map, not provinces. Their figures and the aftershock forecast come from one
      model, but the aftershocks' circle may reach into several zones.
  places:
    title: The places now
    caption: "Probability of at least one earthquake within {km} km of a place, in the {period} from {start}"
    usual: usually {percent}
  map:
    alt: Map of the area round the earthquake
    scale: >-
      Probability of Ms≥{ms} in each small cell, within 7 days. White is outside the study area, whose edge is
      not a border.
    key: >-
      Star: the main shock. White circles: other earthquakes of Ms≥{ms} in the sequence. Orange ring: {km} km. Brown
      lines: active faults.
    key_felt: "Star: the earthquake. Brown lines: active faults."
    key_update: "Circle: that earthquake. Brown lines: active faults."
  chart:
    title: Observed and expected aftershocks
    time: Time since the main shock (logarithmic)
    count: Ms≥{ms} so far (logarithmic)
    key: >-
      Orange: the aftershocks listed. Dashed line and band: the number expected from earlier sequences, with its 95%
      range. Catalogues miss some small aftershocks in the first hours.
  record:
    title: How well such forecasts have done
    after: "{age} after a main shock"
    at_once: right after a main shock
    too_few: ". That is too few to judge by."
    aftershocks_hindcast:
      one: "One hindcast, made {when}, for the next {period}"
      other: "{n} hindcasts, each made {when}, for the next {period}"
    aftershocks_prospective:
      one: "One live forecast, made {when}, for the next {period}"
      other: "{n} live forecasts, each made {when}, for the next {period}"
    larger: A larger one
    mean: Mean probability
    frequency: Observed
    brier: Brier skill
    line: "{size}: mean probability {mean}, observed in {frequency} of cases, Brier skill {skill}"
    brier_meaning: A Brier skill of 0 or less is no better than always giving the same probability.
    aftershocks_none: Aftershock forecasts of this kind have no record yet.
    updates: >-
      Where {n} past earthquakes of Ms≥{ms} struck, the updated map's rate was {fast_gain} times that of the ten-day
      map if
      earthquakes were known within {fast}, and {slow_gain} times if within {slow}. These are hindcasts.
    first_shocks: "For first shocks alone, the figure for {fast} is {gain}, and it rests on a few foreshocks."
    updates_live: "Where {n} earthquakes struck under live updates, the rate was {gain} times that of the ten-day map."
    updates_live_few: "Live updates have met too few earthquakes to judge by: {n} so far."
    updates_none: The updated map has too few hindcasts to judge by.
    feed: >-
      A one-hour figure needs a faster feed than ComCat, which lists many small earthquakes in China only days later.
  correction: Correction.
  revised_otherwise: "The Ms {was} earthquake of {date} ({place}) no longer counts as a main shock."
  no_longer: Any aftershock forecast for it no longer applies, and stays in the record as it was issued.
  replaced: The forecast below replaces the earlier one.
  above_bulletin: Latest news
  below:
    title: The ten-day bulletin
    text: >-
      Every figure below is the bulletin's, and takes no account of earthquakes since the dekad began. Where the news
      above gives a zone or a place, go by the news.
  preview:
    title: This is a hindcast, not a live page.
    text: >-
      It shows how the page would have stood on {time}. Its forecasts use only earthquakes from before then, as
      today's revised catalogue lists them; many were not known so soon. The record that it quotes is today's.
  subject:
    first: "Ms {ms} earthquake, {place}: research aftershock forecast"
    overtaken: "A larger earthquake, Ms {ms}, {place}: research aftershock forecast"
    aftershock: "Ms {ms} aftershock, {place}: research aftershock forecast"
    raised: "Aftershocks are more probable after the Ms {ms} earthquake, {place}"
    felt: "Ms {ms} earthquake, {place}"
    resized: "Ms {ms} earthquake, {place} (revised from Ms {was})"
    withdrawn: "The Ms {ms} earthquake, {place}, is withdrawn"
    revised: "The Ms {ms} earthquake, {place}, is revised"
  reason:
    felt: "An Ms {ms} earthquake struck on {time}, {place}."
    overtaken: >-
      A larger earthquake, Ms {ms}, struck on {time}, {place}. It is now the main shock, and this forecast replaces
      the earlier one.
    aftershock: "An aftershock of Ms {ms} struck on {time}, {place}. This forecast takes it into account."
    raised: >-
      The sequence of the Ms {ms} earthquake of {time}, {place}, has been more active than expected. The probabilities
      have risen since the last mail.
  mail_policy: You will get another mail only if the picture changes materially.
  latest: The latest forecast
