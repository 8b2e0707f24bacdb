"""ln|I − ρW| as a smooth function of ρ, from a few sparse factorisations.

The function plunges at both ends of the range of ρ. Against the *position* t, with ρ = middle + half · tanh t, it is
analytic in a wide strip, so a Chebyshev polynomial on each unit of t matches it to about ten digits. These pieces are
built only where a search arrives, and kept. A rough spline over the whole range tells the search where to go.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Chebyshev, chebyshev
from scipy import sparse
from scipy.interpolate import make_interp_spline
from scipy.sparse import linalg

from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.randomness import DEFAULT_SEED, generator
from gwcore.threads import in_parallel
from gwcore.translation import _

# The farthest position: within a millionth of the range from its end.
REACH = 7
MOST_LINKS = 2_500_000

_ROUGH_POSITIONS = np.array([-7, -6, -5, -4, *np.arange(-3, 3.5, 0.5), 4, 5, 6, 7])
_PIECE_POSITIONS = (chebyshev.chebpts2(13) + 1).round(15) / 2
_DENSE_ROWS = 300
# Each factorisation under way takes memory, so large ones do not run on every core at once.
_LINKS_AT_ONCE = 2_000_000


class LogDeterminant:
    """Prepare one for the `weights`, then fit any number of models with it, from any thread.

    The weights must be equal within each row, as those of every style are. ρ lies between the `bounds`.
    """

    def __init__(self, weights: sparse.csr_array, progress: Progress) -> None:
        if weights.nnz > MOST_LINKS:
            message = _("This model takes at most {limit:,} links, and there are {links:,}. Use fewer neighbours.")
            raise InputError(message.format(limit=MOST_LINKS, links=weights.nnz))
        self.weights = weights
        self.bounds = _bounds(weights, progress)
        self._columns = weights.tocsc()
        self._progress = progress.quiet()
        self._exact: dict[float, float] = {}
        self._pieces: dict[int, tuple[Chebyshev, Chebyshev]] = {}
        progress.stage(_("Preparing the likelihood"), len(_ROUGH_POSITIONS))
        self._rough = make_interp_spline(_ROUGH_POSITIONS, self._values(_ROUGH_POSITIONS.tolist(), progress), k=5)

    def __call__(self, parameter: float) -> float:
        return self.precise(self.position(parameter))[0]

    def derivative(self, parameter: float) -> float:
        """Which is −tr(W (I − ρW)⁻¹)."""
        position = self.position(parameter)
        return self.precise(position)[1] / float(self.stretch(position))

    def factorise(self, parameter: float) -> linalg.SuperLU:
        """I − ρW, ready to `solve` with."""
        matrix = sparse.eye_array(self.weights.shape[0], format="csc") - parameter * self._columns
        return linalg.splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True})

    def parameter(self, position: np.ndarray | float) -> np.ndarray:
        low, high = self.bounds
        return (low + high) / 2 + (high - low) / 2 * np.tanh(position)

    def position(self, parameter: float) -> float:
        low, high = self.bounds
        return math.log((parameter - low) / (high - parameter)) / 2

    def stretch(self, position: np.ndarray | float) -> np.ndarray:
        """The derivative of the parameter by the position."""
        low, high = self.bounds
        return (high - low) / 2 / np.cosh(position) ** 2

    def rough(self, position: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
        """The value and its slope by the position, at no further cost."""
        return self._rough(position), self._rough(position, 1)

    def precise(self, position: float) -> tuple[float, float]:
        """The value and its slope by the position."""
        start = min(max(math.floor(position), -REACH), REACH - 1)
        if start not in self._pieces:
            positions = start + _PIECE_POSITIONS
            piece = Chebyshev.fit(positions, self._values(positions.tolist(), self._progress), len(positions) - 1)
            self._pieces[start] = piece, piece.deriv()
        value, slope = self._pieces[start]
        return float(value(position)), float(slope(position))

    def _values(self, positions: Sequence[float], progress: Progress) -> list[float]:
        def exact(position: float) -> float:
            if position not in self._exact:
                pivots = self.factorise(float(self.parameter(position))).U.diagonal()
                self._exact[position] = float(np.log(np.abs(pivots)).sum())
            progress.advance()
            return self._exact[position]

        size = max(_LINKS_AT_ONCE // self.weights.nnz, 1)
        batches = (positions[start : start + size] for start in range(0, len(positions), size))
        return [value for batch in batches for value in in_parallel(exact, batch, progress)]


def _bounds(weights: sparse.csr_array, progress: Progress) -> tuple[float, float]:
    """The reciprocals of the least and the greatest real part of an eigenvalue."""
    links, row_sums = weights.astype(bool), weights.sum(axis=1)
    radius = float(row_sums.max())
    # Weights on two-way links are similar to a symmetric matrix, whose eigenvalues are easier to find.
    symmetric = (links != links.T).nnz == 0
    matrix = ((weights * weights.T).sqrt() if symmetric else weights) / radius
    if len(row_sums) <= _DENSE_ROWS:
        values = (np.linalg.eigvalsh if symmetric else np.linalg.eigvals)(matrix.toarray()).real
        least, greatest = values.min(), values.max()
    else:
        even = np.allclose(row_sums[weights.indices], radius, rtol=1e-12, atol=0)
        least = -_rightmost(-matrix, symmetric, progress)
        greatest = 1.0 if even else _rightmost(matrix, symmetric, progress)
    # Links that never lead back have no eigenvalue but 0, and so set no bound of their own.
    if min(-least, greatest) < 1e-9:
        least, greatest = -1.0, 1.0
    return float(1 / (least * radius)), float(1 / (greatest * radius))


def _rightmost(matrix: sparse.csr_array, symmetric: bool, progress: Progress) -> float:
    """The greatest real part of an eigenvalue, or 1, which is never less, if it cannot be found."""

    def product(vector: np.ndarray) -> np.ndarray:
        progress.check()
        return matrix @ vector

    operator = linalg.LinearOperator(matrix.shape, product, dtype=float)
    start = generator(DEFAULT_SEED).standard_normal(matrix.shape[0])
    solver, which = (linalg.eigsh, "LA") if symmetric else (linalg.eigs, "LR")
    try:
        values = solver(operator, 1, which=which, v0=start, ncv=32, tol=1e-8, maxiter=300, return_eigenvectors=False)
    except linalg.ArpackError:
        return 1.0
    return min(float(values.real.max()), 1.0)
