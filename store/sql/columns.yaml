# What a column means, in every view that does not say otherwise.

alarm_fraction: Share of the scored time under alarm; of space-time, where alarms have a place.
batch_id: The batch that brought this version; see `batches`.
bulletin_id: The bulletin's dekad, followed by its edition from the second on.
depth_km: Depth in km; NULL when unknown.
detail: The method's own account, as JSON; see docs/science/methods.md.
event_id: The earthquake's lasting id. It is the first id under which it was reported.
forecast_id: Method, region and date, with `hindcast` or `outlook` where that applies.
first_shock: False when it closely follows another earthquake; see the same column of `events`.
forecasts: How many probabilities were scored.
frequency: Share of them after which a target was observed.
gain: exp(information_gain), the typical ratio of the rates where targets struck; 1 is no gain.
hits: Targets that an alarm covered.
horizon: The period of the probabilities.
in_study_area: Whether the epicentre lies inside the study area.
information_gain: Nats gained for each target, with both totals made equal.
issued_at: When it was made, by the real clock (UTC).
known_at: When this store learned of it (UTC). The bundled catalogue is known from its loading.
latitude: Degrees north.
longitude: Degrees east, -180 to 180.
magnitude: The magnitude as reported.
magnitude_type: Its type as reported, such as mww, mb or Ms.
mean_probability: Their mean.
method: The method's name in the settings, such as continuous, logical, cycle, cluster, gain or risk_areas.
method_version: The method's version, which changes only with its results. In brackets, those of the methods that it builds on.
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
target_rule: A digest of the settings that say what counts as a target.
targets: Targets in the scored time.
time: Origin time (UTC, Gregorian calendar).
value: H_t for continuous, terms fired for logical, votes for cycle, open clusters for cluster, expected targets for gain, the number of areas for risk_areas.
verdict: alarm, quiet or undecided. A forecast with a place alarms only its `alarm_cells`.
window_end: End of the window (UTC), not included.
window_start: Start of the window (UTC). Nothing from this time on was used.
zone: The name of the first zone that holds the epicentre; NULL outside every zone.
