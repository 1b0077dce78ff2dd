"""Two short random nights. benchmarks/nights.py plays many longer ones."""

import pytest

from support.nights import READERS, Night


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_night_keeps_the_laws(bureau, seed):
    night = Night(bureau, seed, polls=4)
    night.play()
    assert list(night.broken_laws()) == [], night.story
    assert all(bureau.news(reader) for reader in READERS)
