"""F tests of the local model against the global one (Leung, Mei and Zhang 2000), with exact degrees of freedom.

These need the squared norm of MMᵀ for several n × n matrices M. Tiles of consecutive rows are compact on the map, so
each is held densely over just the columns that it reaches, and only tiles that share columns are multiplied.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from gwcore.engine.space import Space
from gwcore.engine.weighting import Weighting
from gwcore.models.linear.criteria import positive
from gwcore.models.linear.design import Design, GlobalFit, loadings_at_zero
from gwcore.models.linear.fitting import LocalFits, solve_block
from gwcore.progress import Progress
from gwcore.threads import in_parallel
from gwcore.translation import _

_TILE_NUMBERS = 1 << 22
_TILE_ROWS = 192
_CACHED_ROWS = 8
# A local model this close to the global one, in parameters or in relative variance, leaves nothing to test.
_INDISTINCT = 1e-7


@dataclass(frozen=True)
class _Tile:
    """`maps` holds these rows of the map to each coefficient and, last, of I - S; over the data rows `reached`."""

    reached: np.ndarray
    maps: np.ndarray


def f_tests(
    design: Design,
    ordinary: GlobalFit,
    fits: LocalFits,
    figures: dict[str, Any],
    space: Space,
    weighting: Weighting,
    progress: Progress,
) -> dict[str, Any]:
    n, p = space.size, len(design.terms)
    rss, delta1, nu = figures["rss"], positive(figures["edf"]).item(), n - p
    traces, squares = np.full((2, p + 1), np.nan)
    if np.isfinite(figures["sigma"]) and abs(nu - delta1) > _INDISTINCT:
        with threadpool_limits(1):
            traces, squares = _gram_norms(design, space, weighting, progress)
    gamma1, gamma2, delta2 = traces[:p] / n, squares[:p] / n**2, squares[p]
    gamma1[~(gamma1 > _INDISTINCT**2 * fits.variances.mean(axis=0))] = np.nan
    freedom, baseline = delta1**2 / delta2, ordinary.rss / nu
    gained = nu - delta1 if np.isfinite(delta2) else np.nan
    spread = fits.coefficients.var(axis=0) / gamma1 / figures["sigma"] ** 2
    return {
        "f1": _test(rss / delta1 / baseline, freedom, nu, lower=True),
        "f2": _test((ordinary.rss - rss) / gained / baseline, gained**2 / (nu - 2 * delta1 + delta2), nu),
        "f3": {term: _test(spread[k], gamma1[k] ** 2 / gamma2[k], freedom) for k, term in enumerate(design.terms)},
        "f4": _test(rss / ordinary.rss, delta1, nu, lower=True),
    }


def _test(statistic: float, df1: float, df2: float, *, lower: bool = False) -> dict[str, float]:
    p = (special.fdtr if lower else special.fdtrc)(df1, df2, np.maximum(statistic, 0))
    return {"statistic": float(statistic), "df1": float(df1), "df2": float(df2), "p": float(p)}


def _gram_norms(
    design: Design, space: Space, weighting: Weighting, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """The trace of MMᵀ and the sum of its squares, for each coefficient's map less its column means, and for I - S."""
    n, p = space.size, len(design.terms)
    height = int(np.clip(_TILE_NUMBERS / (p + 1) / min(n, 4 * weighting.width(space)), 8, _TILE_ROWS))
    parts = np.array_split(space.places, -(-n // height))

    def tile(number: int) -> _Tile:
        progress.check()
        return _build_tile(design, space, weighting, parts[number])

    def column_sums(number: int) -> tuple[np.ndarray, np.ndarray]:
        built = tile(number)
        progress.advance()
        return built.reached, built.maps[:p].sum(axis=1)

    progress.stage(_("Preparing the F tests"), len(parts))
    means, touched, full = np.zeros((p + 1, n)), np.zeros((len(parts), len(parts)), bool), True
    owner = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    for number, (reached, sums) in enumerate(in_parallel(column_sums, range(len(parts)), progress)):
        means[:p, reached] += sums / n
        touched[number, owner[reached]] = True
        full &= len(reached) == n
    # Full tiles may have nearly equal rows, so the means come off first. That would fill sparse tiles: there, last.
    early, late = (means, 0 * means) if full else (0 * means, means)

    def centred(number: int) -> _Tile:
        built = tile(number)
        return _Tile(built.reached, built.maps - early[:, None] if full else built.maps)

    def products(number: int) -> np.ndarray:
        this = centred(number)
        squares = np.zeros(p + 1)
        for other in np.flatnonzero(touched[: number + 1, touched[number]].any(axis=1)).tolist():
            gram = _product(this, this if other == number else centred(other))
            squares += (1 if other == number else 2) * np.einsum("kij,kij->k", gram, gram)
        along = np.einsum("kij,kj->ki", this.maps, late[:, this.reached])
        progress.advance(number + 1)
        return np.stack([np.einsum("kij,kij->k", this.maps, this.maps), squares, (along**2).sum(axis=1)])

    progress.stage(_("Computing the F tests"), len(parts) * (len(parts) + 1) / 2)
    traces, squares, along = np.sum(list(in_parallel(products, range(len(parts)), progress)), axis=0)
    level = n * (late**2).sum(axis=1)
    return traces - level, squares - 2 * n * along + level**2


def _product(first: _Tile, second: _Tile) -> np.ndarray:
    if np.array_equal(first.reached, second.reached):
        return first.maps @ second.maps.transpose(0, 2, 1)
    _shared, ours, theirs = np.intersect1d(first.reached, second.reached, assume_unique=True, return_indices=True)
    return first.maps.take(ours, axis=2) @ second.maps.take(theirs, axis=2).transpose(0, 2, 1)


def _build_tile(design: Design, space: Space, weighting: Weighting, places: np.ndarray) -> _Tile:
    p = len(design.terms)
    blocks = list(weighting.blocks(space, places))
    is_reached = np.zeros(space.size, bool)
    for block in blocks:
        is_reached[block.index] = True
    reached, position = np.flatnonzero(is_reached), np.cumsum(is_reached) - 1
    weights, maps = np.zeros((len(places), len(reached))), np.empty((p + 1, len(places), len(reached)))
    columns = np.ascontiguousarray(design.columns[reached, :p].T)
    for block in blocks:
        rows = block.places - places[0]
        weights[np.repeat(rows, np.diff(block.start)), position[block.index]] = block.weight
        swept, origins = solve_block(block, design.columns, space)
        loadings = np.hstack([loadings_at_zero(swept[:, :p, :p], origins), -swept[:, :1, :p]])
        # Each place keeps its own origin: the loading of a column seen only through tiny weights is huge.
        for first in range(0, len(rows), _CACHED_ROWS):
            some = slice(first, first + _CACHED_ROWS)
            lines = slice(rows[first], rows[some][-1] + 1)
            weighted = columns - origins[some, :p, None]
            weighted *= weights[lines, None]
            np.matmul(loadings[some], weighted, out=maps[:, lines].transpose(1, 0, 2))
    maps[p, np.arange(len(places)), position[places]] += 1
    return _Tile(reached, maps)
