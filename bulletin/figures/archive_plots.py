"""The charts of the archive's front page: the probability over time, and each method's running score."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..data.facts import History, Row, key_of
from ..data.record_json import Card
from ..wording import Wording
from . import colours
from .plot import Axis, Line, Mark, Plot, Point, decimal_year, number_axis, percent_axis, steps, time_axis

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
        outcomes = [row for row in history.outcomes if (key_of(row), row["mode"]) == (key_of(card), card["mode"])]
        has_score = outcomes and card["alarm_fraction"] is not None
        found.append(RunningScore(card, _score_plot(card, outcomes, words) if has_score else None))
    return found


def running_r(is_hit: list[bool], alarm_fraction: float) -> list[float]:
    """The share of the targets hit so far, less the share under alarm of the whole record. It ends at R."""
    hit_shares = np.cumsum(is_hit) / np.arange(1, len(is_hit) + 1)
    return (hit_shares - alarm_fraction).tolist()


def _earthquake_plot(targets: list[Row], target_ms: float, time: Axis, words: Wording, width: int) -> Plot:
    low = target_ms - 0.4
    high = max([target_ms + 1, *(target["ms"] for target in targets)]) + 0.3
    stems: list[Point] = []
    marks = []
    for target in targets:
        year = decimal_year(target["time"])
        stems += [(year, low), (year, target["ms"]), (year, math.nan)]
        title = f"Ms {target['ms']:.1f} · {words.date(target['time'])}"
        marks.append(Mark(year, target["ms"], colours.ORANGE, filled=target["outcome"] == "hit", title=title))
    return Plot(
        description=words.say("archive.earthquakes_alt"),
        x=time,
        y=number_axis("Ms", low, high, most_ticks=5, least_step=1),
        lines=[Line(stems, colours.COAST, width=1)],
        marks=marks,
        width=width,
        height=140,
    )


def _probability_plot(rows: list[Row], time: Axis, words: Wording, width: int) -> Plot:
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


def _score_plot(card: Card, outcomes: list[Row], words: Wording) -> Plot:
    first, last = decimal_year(card["scored_from"]), decimal_year(card["scored_to"])
    years = [decimal_year(row["time"]) for row in outcomes]
    scores = running_r([row["outcome"] == "hit" for row in outcomes], card["alarm_fraction"] or 0)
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
        marks=[Mark(last, scores[-1], colours.BLUE, radius=3.5)],
        width=330,
        height=210,
    )
