"""Learns the OR of ANDs (eqs. 15-19). A set of years is an integer, with one bit a year."""

from collections.abc import Sequence
from itertools import combinations, groupby

import numpy as np

from ...domain.events import Mask

Term = tuple[int, ...]  # the factors of one AND, in rising order


def year_set(flags: Mask) -> int:
    return sum(1 << year for year, flag in enumerate(flags.tolist()) if flag)


def minimal_terms(
    factors: Sequence[int], active: int, min_support: int = 1, max_factors: int | None = None
) -> dict[Term, int]:
    """Every AND that holds in enough active years and in no other, and would not with a factor less.

    Each comes with the years in which it holds. The search is level-wise: a term can only be minimal
    if every shorter part of it still holds in some quiet year.
    """
    found: dict[Term, int] = {}
    level: dict[Term, int] = {(factor,): years for factor, years in enumerate(factors)}
    while level:
        growing: dict[Term, int] = {}
        for term, years in level.items():
            if (years & active).bit_count() >= min_support:
                (growing if years & ~active else found)[term] = years
        level = {}
        for stem, siblings in groupby(growing, key=lambda term: term[:-1]):
            if len(stem) + 1 == max_factors:
                break
            for left, right in combinations(siblings, 2):
                term, years = left + right[-1:], growing[left] & growing[right]
                # A part that holds in just the same years makes the term redundant, and all its extensions.
                if (years & active).bit_count() >= min_support and all(
                    growing.get(part, years) != years for part in combinations(term, len(term) - 1)
                ):
                    level[term] = years
    return found


def prune(terms: dict[Term, int], min_support: int, max_terms: int) -> dict[Term, int]:
    """A small cover: again and again, the term that explains most years not yet explained."""
    chosen: dict[Term, int] = {}
    explained = 0
    while terms and len(chosen) < max_terms:
        best = max(terms, key=lambda term: ((terms[term] & ~explained).bit_count(), -len(term)))
        if (terms[best] & ~explained).bit_count() < min_support:
            break
        chosen[best] = terms[best]
        explained |= terms[best]
    return chosen


def unfittable(factors: Mask, active: Mask) -> Mask:
    """The active years that no such equation can fit: some quiet year has all their factors on too."""
    contained = (factors[:, None, :] <= factors[None, ~active, :]).all(axis=2)
    return active & (np.any(contained, axis=1) | ~factors.any(axis=1))


def written(terms: Sequence[Term]) -> str:
    return "Y = " + (" ∪ ".join("(" + " ∩ ".join(f"X{i + 1}" for i in term) + ")" for term in terms) or "0")


def written_dual(terms: Sequence[Term]) -> str:
    """De Morgan's form (eqs. 18, 19): a year is quiet when every term has a factor off."""
    return "Y′ = " + (" ∩ ".join("(" + " ∪ ".join(f"X{i + 1}′" for i in term) + ")" for term in terms) or "1")
