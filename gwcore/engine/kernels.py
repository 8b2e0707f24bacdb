"""The five kernels, as functions of u = distance / radius, with weight 1 at the centre."""

from dataclasses import dataclass

import numpy as np

from gwcore.compilation import compiled, compiled_in_place
from gwcore.engine.neighbours import TIE, Neighbours

# Uncut weights are carried down to e^-345, about 1e-150, below which their squares would underflow.
_LEAST_LOG_WEIGHT = -345.0


@dataclass(frozen=True)
class Kernel:
    """(1 - u^power)^degree inside the radius or, without a degree, exp(-u^power / power) everywhere."""

    name: str
    power: int
    degree: int | None = None

    @property
    def compact(self) -> bool:
        return self.degree is not None

    @property
    def reach(self) -> float:
        """The number of radii beyond which there is no weight."""
        return 1.0 if self.compact else (-_LEAST_LOG_WEIGHT * self.power) ** (1 / self.power)

    def weights(self, neighbours: Neighbours, radii: np.ndarray) -> np.ndarray:
        """One row of weights for each column of `radii`, which has a row for each place."""
        weights = np.empty((radii.shape[1], len(neighbours.distance)))
        radii = np.ascontiguousarray(radii)
        if self.compact:
            _polynomials(neighbours.start, neighbours.distance, radii, self.power, self.degree, weights)
            return weights
        _exponents(neighbours.start, neighbours.distance, radii, self.power, weights)
        # NumPy's exponential works on whole vectors, and the compiler's does not.
        return np.exp(weights, out=weights)


KERNELS = {
    kernel.name: kernel
    for kernel in (
        Kernel("bisquare", 2, 2),
        Kernel("gaussian", 2),
        Kernel("exponential", 1),
        Kernel("tricube", 3, 3),
        Kernel("boxcar", 1, 0),
    )
}


@compiled(inline="always")
def raised(value: float, power: int) -> float:
    """For powers from 0 to 3, in a form that vectorises."""
    return (value if power > 0 else 1.0) * (value if power > 1 else 1.0) * (value if power > 2 else 1.0)


@compiled(inline="always")
def edge(radius: float, degree: int) -> float:
    """The largest distance with weight: a boxcar takes all that tie with its radius, the other compact kernels none."""
    return radius * (1 + TIE if degree == 0 else 1 - TIE)


@compiled(inline="always")
def reciprocal(radius: float) -> float:
    """Huge but finite for a radius of zero, so that coincident points have u = 0 and all others no weight."""
    return 1 / radius if radius > 1e-300 else 1e300


@compiled_in_place
def _polynomials(
    start: np.ndarray, distance: np.ndarray, radii: np.ndarray, power: int, degree: int, weights: np.ndarray
) -> None:
    for i in range(radii.shape[0]):
        for b in range(radii.shape[1]):
            scale, last = reciprocal(radii[i, b]), edge(radii[i, b], degree)
            for j in range(np.uint64(start[i]), np.uint64(start[i + 1])):
                weight = raised(1 - raised(distance[j] * scale, power), degree)
                weights[b, j] = weight if distance[j] <= last else 0.0


@compiled_in_place
def _exponents(start: np.ndarray, distance: np.ndarray, radii: np.ndarray, power: int, exponents: np.ndarray) -> None:
    factor = -1 / power
    for i in range(radii.shape[0]):
        for b in range(radii.shape[1]):
            scale = reciprocal(radii[i, b])
            for j in range(np.uint64(start[i]), np.uint64(start[i + 1])):
                exponent = factor * raised(distance[j] * scale, power)
                exponents[b, j] = exponent if exponent >= _LEAST_LOG_WEIGHT else -np.inf
