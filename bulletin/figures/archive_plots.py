"""The charts of the archive's front page: the probability over time, and each method's running score."""

import math
from dataclasses import dataclass, replace

from ...domain.history_rows import HeadlineRow, TargetRow
from ...domain.score_rows import record_key_of
from ..data.facts import History, RunningR
from ..data.record_json import Card
from ..wording import Wording
from . import colours
from .picture import Point
from .plot import Axis, Line, Plot, PlotMark, decimal_year, number_axis, percent_axis, steps, time_axis

_LEAST_SCORE_RANGE = (-0.4, 0.8)  # so that the methods' charts can be compared by eye


@dataclass(frozen=True)
class Timeline:
    """Two charts on one axis of time: the earthquakes by size, above the probability of each dekad."""

    earthquakes: Plot
    probability: Plot


@dataclass(frozen=True)
class RunningScore:
    """One row of the scorecard, with the chart of how it came about. There is no chart before the first target."""

    card: Card
    plot: Plot | None


def timeline(history: History, words: Wording, width: int) -> Timeline | None:
    """The charts of the headline's history, `width` pixels wide. None without a combined forecast."""
    rows = history.probabilities
    if not rows or history.target_ms is None:
        return None
    first, last = decimal_year(rows[0]["window_start"]), decimal_year(rows[-1]["window_end"])
    time = time_axis(words.say("axes.year"), first, last, most_ticks=width // 80)
    return Timeline(
        earthquakes=_earthquake_plot(history.earthquakes, history.target_ms, replace(time, label=""), words, width),
        probability=_probability_plot(rows, time, words, width),
    )


def running_scores(history: History, cards: list[Card], words: Wording) -> list[RunningScore]:
    """Each card with its R after each of its targets."""
    found = []
    for card in cards:
        running = history.running_r.get(record_key_of(card))
        found.append(RunningScore(card, _score_plot(card, running, words) if running else None))
    return found


def _earthquake_plot(targets: list[TargetRow], target_ms: float, time: Axis, words: Wording, width: int) -> Plot:
    low = target_ms - 0.4
    high = max([target_ms + 1, *(target["ms"] for target in targets)]) + 0.3
    stems: list[Point] = []
    marks = []
    for target in targets:
        year = decimal_year(target["time"])
        stems += [(year, low), (year, target["ms"]), (year, math.nan)]
        title = f"Ms {target['ms']:.1f} · {words.local_date(target['time'])}"
        marks.append(PlotMark(year, target["ms"], colours.ORANGE, filled=target["outcome"] == "hit", title=title))
    return Plot(
        description=words.say("archive.earthquakes_alt"),
        x=time,
        y=number_axis("Ms", low, high, most_ticks=5, least_step=1),
        lines=[Line(stems, colours.COAST, width=1)],
        marks=marks,
        width=width,
        height=140,
    )


def _probability_plot(rows: list[HeadlineRow], time: Axis, words: Wording, width: int) -> Plot:
    starts = [decimal_year(row["window_start"]) for row in rows]
    highest = max(max(row["probability"], row["usual"]) for row in rows)
    live = [row for row in rows if row["mode"] != "hindcast"]
    return Plot(
        description=words.say("archive.probability_alt"),
        x=time,
        y=percent_axis(words.say("axes.probability"), high=min(max(highest, 0.001) * 1.1, 1)),
        bands=[(decimal_year(live[0]["window_start"]), time.high)] if live else [],
        lines=[
            Line(steps(starts, [row["usual"] for row in rows], time.high), colours.COAST, width=1),
            Line(steps(starts, [row["probability"] for row in rows], time.high), colours.BLUE),
        ],
        width=width,
        height=220,
    )


def _score_plot(card: Card, running: RunningR, words: Wording) -> Plot:
    first, last = decimal_year(card["scored_from"]), decimal_year(card["scored_to"])
    years, scores = [decimal_year(time) for time in running.times], running.r_scores
    lines = [Line([(first, 0), (last, 0)], colours.INK, width=1)]
    baseline = card["r_baseline"]
    if baseline is not None:
        lines.append(Line([(first, baseline), (last, baseline)], colours.ORANGE, width=1.2, dashed=True))
    lines.append(Line(steps(years, scores, last), colours.BLUE, width=2))
    extremes = [*_LEAST_SCORE_RANGE, *scores, baseline or 0]
    return Plot(
        description=words.say("archive.score_alt"),
        x=time_axis(words.say("axes.year"), first, last, most_ticks=5),
        y=number_axis("R", min(extremes), max(extremes), most_ticks=5),
        lines=lines,
        marks=[PlotMark(last, scores[-1], colours.BLUE, radius=3.5)],
        width=330,
        height=210,
    )
