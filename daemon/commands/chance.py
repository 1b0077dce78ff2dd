"""The command that gives the probability of an earthquake near a place."""

import json
import math
import re
import textwrap
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import click

from ...domain.errors import QuakecastError
from ...domain.settings import Settings
from ..invocation import Invocation
from .options import DATE

if TYPE_CHECKING:
    from ...domain.situation import UpdateGain
    from ...jobs.report.chance import Answer, Question

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*"
_COORDINATES = re.compile(f"{_NUMBER}[,，]{_NUMBER}")
_STALE_AFTER = timedelta(hours=1)
_MOSTLY_INSIDE = 0.95  # a circle is sampled, so one that is wholly inside may seem a little less
_TEXT_WIDTH = 100


def _finite(_: click.Context, __: click.Parameter, value: float) -> float:
    if math.isnan(value):
        raise click.BadParameter("it must be a number.")
    return value


@click.command()
@click.option("--near", required=True, metavar="LAT,LON|PLACE", help="Degrees north and east, or a name in `places`.")
@click.option("--radius-km", type=click.FloatRange(10, 5000), default=100, show_default=True, callback=_finite)
@click.option("--days", type=click.FloatRange(0, 366, min_open=True), default=7, show_default=True, callback=_finite)
@click.option("--min-ms", type=click.FloatRange(4, 8.5), default=6, show_default=True, callback=_finite)
@click.option("--at", type=DATE, metavar="TIME", help="Use the earthquakes before this time (UTC). By default now.")
@click.option("--format", "form", type=click.Choice(["table", "json"]), default="table", show_default=True)
@click.pass_obj
def chance(
    invocation: Invocation, near: str, radius_km: float, days: float, min_ms: float, at: datetime | None, form: str
) -> None:
    """Give the probability of an earthquake near a place, beside the usual."""
    from ...jobs.report.chance import Question, chance_near

    now = invocation.clock()
    if at and at > now:
        raise QuakecastError(f"--at {at:%Y-%m-%d %H:%M} is in the future: it is now {now:%Y-%m-%d %H:%M} UTC.")
    place, latitude, longitude = _locate(near, invocation.settings)
    question = Question(latitude, longitude, radius_km=radius_km, days=days, min_ms=min_ms, at=at or now)
    answer = chance_near(invocation.context(), question)
    notes = _notes(question, answer, invocation.settings)
    if form == "json":
        values = asdict(answer) | {"place": place} | asdict(question) | {"notes": notes}
        click.echo(json.dumps(values, ensure_ascii=False, default=lambda time: time.isoformat(timespec="seconds")))
    else:
        _show(place, question, answer, notes)


def _locate(near: str, settings: Settings) -> tuple[str | None, float, float]:
    """The place's name, if it has one, and its latitude and longitude."""
    from ...domain.places import find_place

    if found := _COORDINATES.fullmatch(near):
        latitude, longitude = float(found[1]), float(found[2])
        if abs(latitude) > 90 or not -180 <= longitude <= 360:
            raise click.UsageError("--near takes the latitude (-90 to 90) and then the longitude, as in 31.0,103.4.")
        return None, latitude, longitude
    place = find_place(near, settings.places)
    return place.title(settings.language), place.latitude, place.longitude


def _notes(question: "Question", answer: "Answer", settings: Settings) -> list[str]:
    notes = []
    if not settings.updates.enabled:
        notes.append("Updates are switched off, so the earthquakes since the dekad began are left out.")
    if answer.share_in_study_area < _MOSTLY_INSIDE:
        notes.append(f"Only the {answer.share_in_study_area:.0%} of the circle that lies in the study area counts.")
    if question.at - answer.heard_until > _STALE_AFTER:
        notes.append(f"The earthquakes since {answer.heard_until:%Y-%m-%d %H:%M} UTC are not known, and are left out.")
    least_ms, greatest_ms = answer.scored_ms[0], answer.scored_ms[-1]
    if not least_ms <= question.min_ms <= greatest_ms:
        notes.append(
            f"Ms {question.min_ms:g} is extrapolated from Ms {least_ms:g} to {greatest_ms:g}, and has no record."
        )
    for main in answer.main_shocks:
        notes.append(
            f"The Ms {main.ms:.1f} earthquake of {main.time:%Y-%m-%d} has an aftershock forecast that reaches into "
            "this circle. It is a sum of the same rate; see latest.html, or `quakecast preview`."
        )
    return notes


def _record_lines(record: list["UpdateGain"]) -> list[str]:
    """The record of the rates behind the answer, in sentences."""
    lines = []
    hindcasts = [row for row in record if row.mode == "hindcast"]
    if hindcasts:
        slow, fast = hindcasts[-1], hindcasts[0]
        lines.append(
            f"Hindcasts: where {slow.targets} earthquakes of Ms {slow.min_ms:g} or more struck, the dekad's map had "
            f"{slow.dekad_gain:.1f} times a uniform rate. Updated after {slow.latency_hours:g} h it had "
            f"{slow.gain:.1f} times, and after {fast.latency_hours:g} h {fast.gain:.1f} times. "
            "ComCat alone is too slow for one hour."
        )
    for row in record:
        if row.mode != "hindcast":
            lines.append(
                f"Live ({row.mode}): {row.gain:.1f} times a uniform rate, and {row.dekad_gain:.1f} times by the map "
                f"alone. Earthquakes of Ms {row.min_ms:g} or more counted so far: {row.targets}."
            )
    return lines or ["The updates have no record yet."]


def _show(place: str | None, question: "Question", answer: "Answer", notes: list[str]) -> None:
    from ..tables import printable, write_table

    position = f"{question.latitude:g}, {question.longitude:g}"
    where = f"{printable(place)} ({position})" if place else position
    click.echo(f"At least one crustal earthquake of Ms {question.min_ms:g} or more within {question.radius_km:g} km")
    period = "day" if question.days == 1 else f"{question.days:g} days"
    click.echo(f"of {where}, in the {period} from {question.at:%Y-%m-%d %H:%M} UTC:\n")
    probabilities = {
        "with the latest earthquakes": answer.probability,
        "the dekad's map alone": answer.dekad_probability,
        "usual": answer.usual_probability,
    }
    rows = [(name, _percent(value), _times(value / answer.usual_probability)) for name, value in probabilities.items()]
    write_table([("forecast", ""), ("probability", ""), ("times the usual", "")], rows)
    click.echo()
    for line in [*notes, *_record_lines(answer.record)]:
        click.echo(textwrap.fill(line, _TEXT_WIDTH))
    click.echo(f"It builds on {answer.dekad_forecast_id}. This is a research forecast, not a warning.")


def _percent(probability: float) -> str:
    if probability > 0.99:
        return ">99%"
    return f"{100 * probability:.2g}%" if probability >= 1e-6 else "<0.0001%"


def _times(ratio: float) -> str:
    return f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.1f}"


COMMANDS = [chance]
