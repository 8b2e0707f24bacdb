"""Local t tests, and their corrections for being so many."""

import numpy as np
from scipy import special

LEVEL = 0.05


def two_sided_p(t: np.ndarray, freedom: float) -> np.ndarray:
    return 2 * special.stdtr(freedom, -np.abs(t))


def corrected_p(p: np.ndarray, enp: float) -> dict[str, np.ndarray]:
    """All of `p` as one family, by Bonferroni; Benjamini and Hochberg (1995); Benjamini and Yekutieli (2001); and
    Byrne, Charlton and Fotheringham (2009)."""
    m = p.size
    order = np.argsort(p, axis=None)
    stepped = np.empty(m)
    stepped[order] = np.minimum.accumulate((p.ravel()[order] * m / np.arange(1, m + 1))[::-1])[::-1]
    bh = stepped.reshape(p.shape)
    harmonic = special.digamma(m + 1) + np.euler_gamma
    corrected = {"bonferroni": p * m, "bh": bh, "by": bh * harmonic, "fb": p * (1 + enp - enp / m)}
    return {name: np.minimum(values, 1, out=values) for name, values in corrected.items()}


def critical_values(terms: int, enp: float, freedom: float) -> dict[str, float]:
    """The level and |t| of da Silva and Fotheringham (2016). They aim at 5 % for one map, and give 10 to 15 %."""
    level = LEVEL * terms / enp
    return {"adjusted_level": level, "critical_t": float(-special.stdtrit(freedom, level / 2))}
