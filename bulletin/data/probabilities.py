"""The dekad's probabilities by zone and by place, each beside the usual one."""

from ...domain.details.scored import ZoneProbabilities
from ...domain.history_rows import Comparison, PeriodChance
from ...domain.issued import NOTABLE_RATIO, DekadForecasts
from .bulletin_json import PlaceChance, SizeChance, ZoneChance, ZoneName
from .facts import Facts
from .labels import Labels

_NOTABLE_PLACE_RATIO = 2  # a place's probability varies much more than a zone's


def by_zone(facts: Facts, labels: Labels) -> list[ZoneChance]:
    """The stored probabilities of the whole area and of each zone, for each size and period."""
    forecast = facts.dekad.combined
    if forecast is None:
        return []
    rows = forecast.detail["chances"]
    earlier = DekadForecasts([each for each in facts.earlier if each.key == forecast.key]).combined
    earlier_rows = {(row["zone"], row["ms"]): row for row in earlier.detail["chances"]} if earlier else {}
    found = []
    for row in rows:
        last = earlier_rows.get((row["zone"], row["ms"]))
        name = labels.zones.get(row["zone"], ZoneName(numeral="", label=row["zone"]))
        is_whole_area = row["zone"] == rows[0]["zone"]
        found.append(
            ZoneChance(
                zone=None if is_whole_area else row["zone"],
                numeral=name["numeral"],
                label=name["label"],
                ms=row["ms"],
                periods=_periods(row),
                last=last["probability"][0] if last else None,
                change=_change(row, last) if last else None,
            )
        )
    return found


def by_place(facts: Facts, language: str) -> list[PlaceChance]:
    """The probabilities round each place, the most probable first."""
    found = []
    for near in sorted(facts.near_places, key=lambda each: -each.probability[0]):
        sizes = []
        for ms, now, usual in zip(near.ms, near.probability, near.usual, strict=True):
            comparison = _compare(now, usual, notable_ratio=_NOTABLE_PLACE_RATIO)
            sizes.append(SizeChance(ms=ms, probability=_rounded(now), usual=_rounded(usual), against_usual=comparison))
        found.append(PlaceChance(name=near.place.name, label=near.place.title(language), sizes=sizes))
    return found


def _periods(row: ZoneProbabilities) -> list[PeriodChance]:
    return [
        PeriodChance(days=days, probability=probability, usual=usual, against_usual=_compare(probability, usual))
        for days, probability, usual in zip(row["days"], row["probability"], row["usual"], strict=True)
    ]


def _change(now: ZoneProbabilities, last: ZoneProbabilities) -> Comparison:
    """Dekads differ in length, so each is measured against its own usual probability."""
    return _compare(now["probability"][0] * last["usual"][0], last["probability"][0] * now["usual"][0])


def _compare(probability: float, other: float, notable_ratio: float = NOTABLE_RATIO) -> Comparison:
    if probability > other * notable_ratio:
        return "higher"
    if probability * notable_ratio < other:
        return "lower"
    return "same"


def _rounded(probability: float) -> float:
    return float(f"{probability:.4g}")
