"""The covariance of maximum-likelihood estimates, from the expected information (Anselin 1988, chapter 6)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU

from gwcore.areal.regression.least_squares import triangular
from gwcore.areal.regression.likelihood import Estimate
from gwcore.progress import Progress
from gwcore.randomness import DEFAULT_SEED, generator
from gwcore.threads import in_blocks
from gwcore.translation import _

EXACT_ROWS = 5000
PROBES = 256

_PROBES_A_BLOCK = 8


@dataclass(frozen=True, eq=False)
class Traces:
    """With G = W(I − θW)⁻¹ for each free parameter θ: tr(G) in `single`, tr(GH) in `plain`, tr(G′H) in `crossed`,
    and tr((W + W′)G) in `with_weights`."""

    single: np.ndarray
    plain: np.ndarray
    crossed: np.ndarray
    with_weights: np.ndarray


def traces(weights: sparse.csr_array, factors: list[SuperLU], progress: Progress, probes: int | None = None) -> Traces:
    """tr(M) as the sum of u′Mu over probes u, among which the rows are dealt in turn, each with a random sign.

    With a probe for each row this is exact. With fewer, the error comes from the entries of M between rows of one
    probe, and in curve order those rows lie far apart (Bekas, Kokiopoulou and Saad 2007).
    """
    n = weights.shape[0]
    count = probes or (n if n <= EXACT_ROWS else PROBES)
    signs = generator(DEFAULT_SEED).choice([-1.0, 1.0], n)
    dealt = sparse.csc_array((signs, (np.arange(n), np.arange(n) % count)))
    transposed = weights.T.tocsr()

    def block(columns: slice) -> list[np.ndarray]:
        u = dealt[:, columns].toarray()
        lagged, led = weights @ u, transposed @ u
        forward = np.array([factor.solve(lagged) for factor in factors])
        backward = np.array([factor.solve(led, "T") for factor in factors])
        return [
            np.einsum("ip,aip->a", u, forward),
            np.einsum("aip,bip->ab", backward, forward),
            np.einsum("aip,bip->ab", forward, forward),
            np.einsum("ip,aip->a", lagged + led, forward),
        ]

    progress.stage(_("Working out the standard errors"), count)
    parts = zip(*in_blocks(block, count, _PROBES_A_BLOCK, progress), strict=True)
    single, plain, crossed, with_weights = (np.sum(part, axis=0) for part in parts)
    return Traces(single, (plain + plain.T) / 2, crossed, with_weights)


def covariance(
    weights: sparse.csr_array, design: np.ndarray, estimate: Estimate, found: Traces, lag_factor: SuperLU | None
) -> np.ndarray:
    """Of δ and then the free spatial parameters, or NaN if the information is singular.

    δ and σ² are eliminated by least squares first, so the units and offsets of the columns cost no digits.
    """
    n, terms = design.shape
    signal = np.zeros(n) if lag_factor is None else weights @ lag_factor.solve(design @ estimate.coefficients)
    columns = np.column_stack([design, signal])
    triangle = triangular(columns - estimate.lambda_ * (weights @ columns))
    root = np.linalg.inv(triangle[:-1, :-1])

    information = found.plain + found.crossed - 2 * np.outer(found.single, found.single) / n
    information[0, 0] += triangle[-1, -1] ** 2 / estimate.sigma2
    free = len(information)
    diagonal = information.diagonal()
    if (diagonal <= 0).any() or np.linalg.det(information) < 1e-12 * diagonal.prod():
        return np.full((terms + free, terms + free), np.nan)
    loadings = np.vstack([np.zeros((terms, free)), np.eye(free)])
    loadings[:terms, 0] = -root @ triangle[:-1, -1]
    result = loadings @ np.linalg.inv(information) @ loadings.T
    result[:terms, :terms] += estimate.sigma2 * root @ root.T
    return result
