"""A link that cannot finish within the limit of work is refused before it gets there."""

import numpy as np
import pytest
import shapely

from pg_generalize import stabbing_path
from pg_generalize._errors import LimitError

LIMIT = "pg_generalize.minlink.stabbing.path._MAX_WORK_PER_LINK"


def arc(count):
    around = np.linspace(0, 2, count)
    return shapely.linestrings(np.cos(around), np.sin(around))


def test_a_hopeless_link_is_refused_by_its_forecast(monkeypatch):
    monkeypatch.setattr(LIMIT, 2_000_000)
    with pytest.raises(LimitError, match="would take more than 2000000 steps"):
        stabbing_path(arc(2500), 0.05)


@pytest.mark.parametrize("turns", ["tubes", "anywhere"])
def test_the_forecast_spares_a_link_that_just_fits(monkeypatch, turns):
    objects = arc(400)
    too_low, enough = 1000, 2_000_000
    with monkeypatch.context() as unforecast:
        unforecast.setattr("pg_generalize.minlink.stabbing.path._FORECAST_AFTER", 1000)
        expected = stabbing_path(objects, 0.05, turns=turns)
        while enough > 1.02 * too_low:
            limit = int((too_low * enough) ** 0.5)
            unforecast.setattr(LIMIT, limit)
            try:
                stabbing_path(objects, 0.05, turns=turns)
                enough = limit
            except LimitError:
                too_low = limit
    monkeypatch.setattr(LIMIT, enough)
    assert stabbing_path(objects, 0.05, turns=turns).equals_exact(expected, 0)
    monkeypatch.setattr(LIMIT, enough // 3)
    with pytest.raises(LimitError, match="would take"):
        stabbing_path(objects, 0.05, turns=turns)
