"""Maximum likelihood at each place of a block, under one set of weights or under many bandwidths in turn."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from gwcore.compilation import compiled_in_place
from gwcore.engine.factorisation import solve
from gwcore.engine.kernels import Kernel, edge, raised, reciprocal
from gwcore.engine.moments import origins_at
from gwcore.engine.space import Space
from gwcore.engine.weighting import Block, Weighting, in_tasks, windows
from gwcore.models.generalised.dispersion import SUMMED, maximise_profile, moment_estimate
from gwcore.models.generalised.elementary import exp
from gwcore.models.generalised.newton import INFORMATION, OFFSET, RESPONSE, WEIGHT, WORK_ROWS, maximise
from gwcore.progress import Progress

Value = TypeVar("Value")

#: A fit takes about as long as this many least-squares fits.
EFFORT = 4

_TOLERANCE = 1e-9
# After a step this small, fitted values are right to ten digits and leverages to five or more.
_SEARCH_TOLERANCE = 1e-5
_FARTHEST_AHEAD = 20.0
_LANES = 16
# One call of the compiled loop visits about this many pairs, and returns at most this many numbers.
_CALL_PAIRS = 1 << 22
_CALL_NUMBERS = 1 << 19
# In place of a kernel's power and degree.
_GIVEN, _UNCUT = 0, -1


@dataclass(frozen=True, eq=False)
class Likelihood:
    """`columns` holds the terms, the response and the logarithm of the exposure. Fits begin at the coefficients
    `start`. `alpha` is the dispersion of counts: 0 for Poisson, and NaN if each fit is to estimate its own."""

    columns: np.ndarray
    binary: bool
    alpha: float
    start: np.ndarray


@dataclass(frozen=True, eq=False)
class Maxima:
    """Arrays of places × bandwidths × …, NaN where a fit failed. `beta` and the `inverse` of XᵀWAX refer to each
    place's row of `origins`. `curvature` is the second derivative in `alpha`, where that is estimated above 0."""

    origins: np.ndarray
    beta: np.ndarray
    inverse: np.ndarray
    alpha: np.ndarray
    curvature: np.ndarray

    @property
    def coefficients(self) -> np.ndarray:
        coefficients = self.beta.copy()
        coefficients[:, :, 0] -= np.einsum("ia,iba->ib", self.origins, self.beta)
        return coefficients


def maximise_block(
    model: Likelihood, block: Block, origins: np.ndarray, skipped: np.ndarray | None = None
) -> tuple[Maxima, np.ndarray]:
    """The fits without each place's `skipped` row, and the weight times the information of each pair."""
    information = np.zeros(len(block.index))
    radii, shape = np.ones((len(origins), 1)), (_GIVEN, _UNCUT, np.inf)
    pairs = block.start, block.index, block.weight
    return _maxima(model, pairs, radii, shape, origins, skipped, _TOLERANCE, information), information


def scan_maxima(
    model: Likelihood,
    space: Space,
    kernel: Kernel,
    bandwidths: np.ndarray,
    fixed: bool,
    work: Callable[[np.ndarray, Maxima], Value],
    progress: Progress,
    places: np.ndarray,
    *,
    leave_out: bool = False,
) -> Iterator[Value]:
    """Yield `work(places, maxima)` for consecutive places, from all threads. The `bandwidths` ascend.

    Once a bandwidth has failed, it may be given up at later places too.
    """
    shape = kernel.power, _UNCUT if kernel.degree is None else kernel.degree, kernel.reach
    cost = EFFORT * len(bandwidths) * Weighting(kernel, bandwidths[-1], fixed).width(space)
    height = max(int(min(_CALL_PAIRS / cost, _CALL_NUMBERS / len(bandwidths) / len(model.start) ** 2)), 1)

    def scan(some: np.ndarray) -> Iterator[Value]:
        ordered = kernel.compact and len(bandwidths) > 1
        for neighbours, radii in windows(space, kernel, bandwidths, fixed, some, ordered=ordered):
            for first in range(0, len(radii), height):
                part = neighbours.part(first, first + height)
                pairs, reaches = (part.start, part.index, part.distance), radii[first : first + height].copy()
                origins = origins_at(model.columns, space.anchors[part.places])
                skipped = space.own[part.places] if leave_out else None
                maxima = _maxima(model, pairs, reaches, shape, origins, skipped, _SEARCH_TOLERANCE, np.empty(0))
                yield work(part.places, maxima)

    return in_tasks(scan, places, cost / EFFORT, progress)


def _maxima(
    model: Likelihood,
    pairs: tuple[np.ndarray, np.ndarray, np.ndarray],
    radii: np.ndarray,
    shape: tuple[int, int, float],
    origins: np.ndarray,
    skipped: np.ndarray | None,
    tolerance: float,
    information: np.ndarray,
) -> Maxima:
    p = len(model.start)
    origins = np.ascontiguousarray(origins[:, :p])
    skipped = np.full(len(origins), -1) if skipped is None else skipped
    beta, moments = np.full((*radii.shape, p), np.nan), np.full((*radii.shape, p, p), np.nan)
    dispersion = np.full((2, *radii.shape), np.nan)
    # The odd half vector keeps the rows from competing for the same lines of the cache.
    length = (int(np.diff(pairs[0]).max()) // _LANES + 1) * _LANES + _LANES // 2
    buffers = np.zeros((p, length)), np.zeros((WORK_ROWS, length)), np.empty((p + 1, p)), np.zeros((4, p))
    room = np.zeros((2, SUMMED + 1)), np.empty((2, p))
    family = model.columns, model.binary, float(model.alpha), model.start
    results = beta, moments, dispersion, information, np.zeros(radii.shape[1], bool)
    _fit(family, pairs, radii, shape, origins, skipped, tolerance, buffers, room, results)
    inverse = solve(moments, origins, p)
    failed = np.isnan(inverse[:, :, 0, 0]) | np.isnan(beta[:, :, 0])
    beta[failed] = inverse[failed] = dispersion[:, failed] = np.nan
    return Maxima(origins, beta, inverse, *dispersion)


@compiled_in_place
def _fit(
    family: tuple[np.ndarray, bool, float, np.ndarray],
    pairs: tuple[np.ndarray, np.ndarray, np.ndarray],
    radii: np.ndarray,
    shape: tuple[int, int, float],
    origins: np.ndarray,
    skipped: np.ndarray,
    tolerance: float,
    buffers: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    room: tuple[np.ndarray, np.ndarray],
    results: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """From the widest bandwidth to the narrowest, each fit starting where the last two point to."""
    columns, binary, given_alpha, initial = family
    start, index, distance = pairs
    x, work, factor, latest = buffers
    betas, moments, dispersion, information, given_up = results
    plain, dispersed, last, trend = latest[0], latest[1], latest[2], latest[3]
    estimated, terms = np.isnan(given_alpha), len(plain)
    for i in range(len(origins)):
        distances = distance[start[i] : start[i + 1]]
        left_out = _gather(columns, index[start[i] : start[i + 1]], origins[i], skipped[i], x, work)
        count, found, alpha, last_radius, last_gap = len(distances), False, 0.0, 0.0, 0.0
        for b in range(radii.shape[1] - 1, -1, -1):
            if given_up[b]:
                continue
            radius = radii[i, b]
            count = _weigh(distances, count, radius, shape, work[WEIGHT])
            if left_out >= 0:
                work[WEIGHT, left_out] = 0.0
            padded = (count + _LANES - 1) // _LANES * _LANES
            warm, gap, curvature = found, 1 / radius - 1 / last_radius, np.nan
            # Under any kernel but the boxcar, the coefficients change smoothly with the radius.
            ahead = gap / last_gap if shape[1] != 0 and gap < _FARTHEST_AHEAD * last_gap else 0.0
            while True:
                previous = alpha if warm else 0.0
                alpha = 0.0 if estimated else given_alpha
                for a in range(terms):
                    plain[a] = last[a] + ahead * trend[a] if warm else initial[a]
                    plain[0] += 0.0 if warm else initial[a] * origins[i, a]
                found = maximise(x, work, padded, binary, alpha, plain, moments[i, b], factor, tolerance)
                guess = moment_estimate(work, padded) if found and estimated else 0.0
                if guess > 0:
                    for a in range(terms):
                        dispersed[a] = dispersed[a] + plain[a] - last[a] if previous > 0 else plain[a]
                    guess = previous if previous > 0 else guess
                    alpha, curvature = maximise_profile(
                        x, work, padded, guess, dispersed, moments[i, b], factor, room, tolerance
                    )
                    found = alpha > 0
                if found or not warm:
                    break
                warm = False
            if not found:
                given_up[b] = radii.shape[1] > 1
                continue
            last_radius, last_gap = radius, gap if warm else 0.0
            for a in range(terms):
                betas[i, b, a] = dispersed[a] if estimated and alpha > 0 else plain[a]
                trend[a], last[a] = plain[a] - last[a], plain[a]
            dispersion[0, i, b], dispersion[1, i, b] = alpha, curvature
            if len(information):
                for j in range(count):
                    information[start[i] + j] = work[INFORMATION, j]


@compiled_in_place
def _gather(
    columns: np.ndarray, rows: np.ndarray, origin: np.ndarray, skipped: int, x: np.ndarray, work: np.ndarray
) -> int:
    """Lay the neighbours side by side, and return the position of the skipped one, or -1."""
    terms, position = len(x), -1
    for j in range(len(rows)):
        row = rows[j]
        for a in range(terms):
            x[a, j] = columns[row, a] - origin[a]
        work[RESPONSE, j], work[OFFSET, j] = columns[row, terms], columns[row, terms + 1]
        if row == skipped:
            position = j
    return position


@compiled_in_place(fastmath={"contract"})
def _weigh(distances: np.ndarray, count: int, radius: float, shape: tuple[int, int, float], weights: np.ndarray) -> int:
    """Weigh the first `count` neighbours, pad with zeros, and return how many are left without those out of reach."""
    power, degree, reach = shape
    scale, last = reciprocal(radius), radius * reach if degree == _UNCUT else edge(radius, degree)
    while count and distances[count - 1] > last:
        count -= 1
    if power == _GIVEN:
        for j in range(count):
            weights[j] = distances[j]
    elif degree == _UNCUT:
        factor = -1 / power
        for j in range(count):
            weight = exp(factor * raised(distances[j] * scale, power))
            weights[j] = weight if distances[j] <= last else 0.0
    else:
        for j in range(count):
            weight = raised(1 - raised(distances[j] * scale, power), degree)
            weights[j] = weight if distances[j] <= last else 0.0
    for j in range(count, (count + _LANES - 1) // _LANES * _LANES):
        weights[j] = 0.0
    return count
