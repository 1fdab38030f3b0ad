"""What the previous release could read is still read in the same way."""

from pathlib import Path

import pytest

import implicit_dd as idd

LINES = Path(__file__).with_name("readings.txt").read_text(encoding="utf-8").splitlines()
READINGS = dict(line.split(" ==> ") for line in LINES if line and not line.startswith("#"))


@pytest.mark.filterwarnings("ignore::implicit_dd.errors.ReadingWarning")
@pytest.mark.parametrize("text", READINGS, ids=lambda text: text[:70])
def test_a_text_is_read_as_the_previous_release_read_it(text):
    assert str(idd.parse(text)) == READINGS[text]
