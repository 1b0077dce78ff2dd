"""Wu Rong's fit to 1900-1976, and his trial forecasts of 1977 and 1978, beside ours."""

from collections.abc import Iterator
from datetime import datetime

from ...domain.dekads import DAY, new_year, to_day
from ...domain.details.continuous import WaitClass
from ...domain.events import Catalog
from ...domain.forecast import Forecast
from ...domain.record import Record
from ...domain.score_rows import AlarmCounts
from ...domain.settings import ModelSettings
from ...scoring.alarms import Trial
from ..continuous import Continuous
from .comparison import Comparison, Predictions, compare_outcome

FIT_YEAR = 1970  # his tables are of 1900-1969
TRIAL_YEAR = 1977  # he finished the work at the end of 1976
REGION_5 = "fiji_tonga"
# Table 1: the waits of each class, and how many of them ended within six months.
REGION_5_CLASSES: list[tuple[WaitClass, int, int]] = [("A", 141, 106), ("B", 58, 11)]

# The first day of each window in examples 1 and 2, with H_t and its verdict.
EXAMPLES = [
    (datetime(1944, 6, 1), 0.36, "quiet"),
    (datetime(1944, 8, 1), 0.8, "alarm"),
    (datetime(1944, 10, 11), 0.28, "alarm"),
    (datetime(1967, 1, 1), 0.75, "undecided"),
]
# The earthquakes of the trial (section 4.3), and whether his alarm stood.
TRIAL_EARTHQUAKES = [
    ("Lutai", datetime(1977, 5, 12), "no alarm"),
    ("Tibet", datetime(1977, 11, 18), "alarm"),
    ("Alma-Ata", datetime(1978, 3, 25), "alarm"),
]


def predictions(catalog: Catalog, model_settings: ModelSettings) -> Predictions:
    """The classes, the fit, the examples and the trial, from a catalogue of 1900-1978."""
    method = Continuous(catalog.before(new_year(1979)), model_settings)
    rows = [*_classes(method), *_fit(method), *_examples(method), *_trial(method)]
    reasons = [
        "Wu drew his classes by eye and printed none of their borders. Ours are learned on a grid, so the same "
        "earthquake can have another class, and one class moves H_t a long way. A cell with no class of its own "
        "takes its neighbour's, which is why nearly all have one.",
        "His catalogue is not this one. The counts above show how far the targets and the related earthquakes differ.",
        "Rows before 1977 are fits: the classes were made from those same years, his and ours alike. Only the trial "
        "is a forecast. He judged only dekads with a related earthquake; we judge every dekad.",
        "He picked zones with a second set of classes, printed for one region only. We use the first set.",
    ]
    return Predictions(rows, reasons)


def _classes(method: Continuous) -> Iterator[Comparison]:
    model = method.model(FIT_YEAR)
    yield compare_outcome("1900-69: targets", 93, model.target_count)
    related = method.related
    past_cells = related.cell[: related.events.count_before(new_year(FIT_YEAR))].tolist()
    classed_share = sum(model.class_of(cell) != "none" for cell in past_cells) / max(len(past_cells), 1)
    what = "1900-69: related earthquakes in class A or B"
    yield compare_outcome(what, "nearly all", f"{classed_share:.0%}", agrees=classed_share > 0.9)
    for wait_class, count, short_count in REGION_5_CLASSES:
        past = model.past_waits(REGION_5, wait_class, "F")
        is_short = past.ended & (past.days <= method.settings.class_days)
        ours = f"{len(is_short)}, {is_short.mean():.0%}" if len(is_short) else "0"
        what = f"Table 1: waits of {wait_class}5, and those within six months"
        yield compare_outcome(what, f"{count}, {short_count / count:.0%}", ours)


def _fit(method: Continuous) -> Iterator[Comparison]:
    early = _counts(method, first_year=1900, until_year=FIT_YEAR)
    yield compare_outcome("1900-69, fit: targets hit", "90 of 93", f"{early['hits']} of {early['targets']}")
    false_alarms = early["false_alarms"]
    yield compare_outcome("1900-69, fit: false alarms", "11 to 19", false_alarms, agrees=11 <= false_alarms <= 19)
    late = _counts(method, first_year=FIT_YEAR, until_year=TRIAL_YEAR)
    yield compare_outcome("1970-76, fit: misses, false alarms", "0, 1", f"{late['misses']}, {late['false_alarms']}")


def _counts(method: Continuous, first_year: int, until_year: int) -> AlarmCounts:
    """How the model of `until_year` does on the years from `first_year` that it was fitted to."""
    starts = method.starts(new_year(first_year), new_year(until_year) - DAY)
    record = Record.of([method.forecast_with_model(start, fit_year=until_year) for start in starts])
    return Trial(record, method.targets, covered_day=to_day(new_year(until_year))).counts()


def _examples(method: Continuous) -> Iterator[Comparison]:
    for start, index, verdict in EXAMPLES:
        ours = method.forecast_with_model(start, fit_year=FIT_YEAR)
        what = f"{start:%Y-%m-%d}, fit: verdict (H_t)"
        yield compare_outcome(what, f"{verdict} ({index:.2f})", _verdict(ours), agrees=ours.verdict == verdict)


def _trial(method: Continuous) -> Iterator[Comparison]:
    starts = method.starts(new_year(TRIAL_YEAR), datetime(1978, 12, 31))
    forecasts = {start: method.forecast_with_model(start, fit_year=TRIAL_YEAR) for start in starts}
    # The last is his false alarm of 1978-09-12, which by his rule starts with the next dekad.
    for start, verdict in (
        (datetime(1977, 8, 1), "quiet"),
        (datetime(1977, 10, 11), "alarm"),
        (datetime(1978, 9, 21), "alarm"),
    ):
        ours = forecasts[start]
        what = f"{start:%Y-%m-%d}, trial: verdict (H_t)"
        yield compare_outcome(what, verdict, _verdict(ours), agrees=ours.verdict == verdict)
    zone_picks = forecasts[datetime(1977, 10, 11)].detail.get("zone_picks")
    yield compare_outcome("1977-10-11, trial: likeliest zones", "V II", " ".join(zone_picks or ["none"]))

    alarms = [forecast for forecast in forecasts.values() if forecast.verdict == "alarm"]
    for name, day, printed in TRIAL_EARTHQUAKES:
        under_alarm = any(alarm.window_start <= day < alarm.window_end for alarm in alarms)
        yield compare_outcome(f"{day:%Y-%m-%d}, trial: {name} had", printed, "alarm" if under_alarm else "no alarm")


def _verdict(forecast: Forecast) -> str:
    return forecast.verdict if forecast.value is None else f"{forecast.verdict} ({forecast.value:.2f})"
