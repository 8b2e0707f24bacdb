"""How long a regression will take, so that quadratic work can be announced before it starts."""

import numpy as np

from gwcore.data.dataset import Dataset
from gwcore.engine.space import PointSpace
from gwcore.engine.weighting import Weighting
from gwcore.models.sample import curve_order
from gwcore.models.settings import given_bandwidth, kernel_named
from gwcore.threads import thread_count

# Seconds on one core of the machine that docs/regression.md describes, for a model with this many terms.
_MEASURED_TERMS = 5
_FIT_PER_PLACE = 1e-5
_FIT_PER_PAIR = 5e-8
_SEARCH_PER_PLACE = 1.4e-4
_UNCUT_SEARCH_PER_PAIR = 1e-7
_SHUFFLE_PER_PAIR = 1.5e-8
_F_TESTS_PER_PAIR = 2e-6
_F_TESTS_PER_TRIPLE = 3e-10
# What a search is taken to choose, since that cannot be known beforehand.
_TYPICAL_NEIGHBOURS = 200


def regression_seconds(
    data: Dataset,
    terms: int,
    *,
    kernel: str = "bisquare",
    bandwidth: float | str = "auto",
    fixed: bool = False,
    f_tests: bool = False,
    permutations: int = 0,
) -> float:
    """A rough forecast on the threads in use. A search that ends at a very wide bandwidth takes longer."""
    xy = data.places.xy[np.isfinite(data.places.xy).all(axis=1)]
    space = PointSpace(xy[curve_order(xy, np.empty((len(xy), 0)))], geographic=data.places.geographic)
    shape, given = kernel_named(kernel), given_bandwidth(bandwidth, fixed)
    weighting = Weighting(shape, _TYPICAL_NEIGHBOURS, False) if given is None else Weighting(shape, given, fixed)
    width = weighting.width(space)
    per_place = _FIT_PER_PLACE + width * (_FIT_PER_PAIR + permutations * _SHUFFLE_PER_PAIR)
    if given is None:
        per_place += _SEARCH_PER_PLACE if shape.compact else width * _UNCUT_SEARCH_PER_PAIR
    if f_tests:
        per_place += width * (_F_TESTS_PER_PAIR + width * _F_TESTS_PER_TRIPLE)
    # About half of the work is finding neighbours, and the rest grows with the square of the terms.
    return space.size * per_place * (1 + (terms / _MEASURED_TERMS) ** 2) / 2 / thread_count()
