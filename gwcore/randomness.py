"""Seeds: every random result can be had again."""

import numpy as np

from gwcore.errors import InputError
from gwcore.translation import _

DEFAULT_SEED = 1


def generator(seed: int, *stream: int) -> np.random.Generator:
    """An independent generator for each `stream` (a replicate, a shuffle), so that the order of work cannot matter."""
    if seed < 0:
        raise InputError(_("The seed must be a whole number, 0 or more, not {seed}.").format(seed=seed))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))
