"""The global models from which the bootstrap draws, each fitted to many responses at once.

A spatial model is least squares after a filter that depends on one parameter. Filtering at a few values of it serves
every response, and polynomials through those values give each response its own peak of the likelihood.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from gwcore.areal.regression.determinant import LogDeterminant
from gwcore.areal.regression.likelihood import normal_log_likelihood
from gwcore.progress import Progress
from gwcore.translation import N_

NULLS = {
    "ols": N_("Independent errors"),
    "error": N_("Spatial error"),
    "moving_average": N_("Moving average"),
    "lag": N_("Spatial lag"),
}

# In the positions of `LogDeterminant`, on which its range of ρ is the whole line.
_STEP = 0.5
_SCAN = np.arange(-5.5, 5.6, _STEP)
_NODES = chebyshev.chebpts2(13)
_FINE = np.linspace(-1, 1, 201)
_RESOLUTION = 1e-11


@dataclass(frozen=True, eq=False)
class NullFits:
    """One entry, or one column of `coefficients`, for each response."""

    coefficients: np.ndarray
    sigma2: np.ndarray
    parameter: np.ndarray
    at_bound: np.ndarray


@dataclass(frozen=True, eq=False)
class Null:
    """The `design` holds the constant too. Only "ols" needs no `determinant`."""

    name: str
    design: np.ndarray
    determinant: LogDeterminant | None
    progress: Progress

    @property
    def _sign(self) -> int:
        """A moving average undoes the filter I − ρW with ρ = −θ, where the other models apply it."""
        return -1 if self.name == "moving_average" else 1

    def draw(self, fit: NullFits, noise: np.ndarray) -> np.ndarray:
        """A response for each column of standard normal `noise`, from the fit to a single response."""
        mean, errors, parameter = self.design @ fit.coefficients, np.sqrt(fit.sigma2) * noise, fit.parameter.item()
        if self.determinant is None:
            return np.asarray(mean + errors)
        if self.name == "moving_average":
            return np.asarray(mean + errors + parameter * (self.determinant.weights @ errors))
        spread = self.determinant.factorise(parameter).solve
        return np.asarray(spread(mean + errors) if self.name == "lag" else mean + spread(errors))

    def fit(self, responses: np.ndarray) -> NullFits:
        (n, terms), count, determinant = self.design.shape, responses.shape[1], self.determinant
        if determinant is None:
            *coefficients, rss = _regress(self.design, responses)
            return NullFits(np.array(coefficients), rss / (n - terms), np.full(count, np.nan), np.zeros(count, bool))
        heights = normal_log_likelihood(self._profile(determinant, responses, _SCAN)[:, -1], n)
        peaks = self._peaks(heights + self._sign * determinant.rough(_SCAN)[0][:, None])
        positions, estimates = np.empty(count), np.empty((terms + 1, count))
        for peak in np.unique(peaks):
            some, nodes = peaks == peak, _SCAN[peak] + _STEP * _NODES
            series = _through(self._profile(determinant, responses[:, some], nodes))
            logarithms = np.array([determinant.precise(node)[0] for node in nodes])
            top = _summit(series[:, -1], _through(self._sign * logarithms), n)
            positions[some] = _SCAN[peak] + _STEP * top
            estimates[:, some] = chebyshev.chebval(top, series, tensor=False)
        parameter = self._sign * determinant.parameter(positions)
        return NullFits(estimates[:-1], estimates[-1] / n, parameter, np.abs(positions) > _SCAN[-1])

    def _profile(self, determinant: LogDeterminant, responses: np.ndarray, positions: np.ndarray) -> np.ndarray:
        """Positions × (the coefficients, then the residual sum of squares) × responses."""
        terms, columns = self.design.shape[1], np.hstack([self.design, responses])
        lagged, profile = determinant.weights @ columns, []
        for rho in determinant.parameter(positions):
            self.progress.check()
            filtered = columns - rho * lagged if self._sign > 0 else determinant.factorise(rho).solve(columns)
            profile.append(_regress(self.design if self.name == "lag" else filtered[:, :terms], filtered[:, terms:]))
        return np.array(profile)

    def _peaks(self, heights: np.ndarray) -> np.ndarray:
        if self._sign > 0:
            return np.asarray(heights.argmax(axis=0))
        # The intercept lets a moving average's likelihood grow without end towards θ = −1, which is no estimate.
        inner = heights[1:-1]
        tops = np.where((inner >= heights[:-2]) & (inner >= heights[2:]), inner, -np.inf)
        return np.where(np.isfinite(tops).any(axis=0), tops.argmax(axis=0) + 1, heights.argmax(axis=0))


def _regress(design: np.ndarray, responses: np.ndarray) -> np.ndarray:
    basis, triangle = np.linalg.qr(design)
    projected = basis.T @ responses
    residuals = responses - basis @ projected
    return np.vstack([np.linalg.solve(triangle, projected), np.einsum("ir,ir->r", residuals, residuals)])


def _through(values: np.ndarray) -> np.ndarray:
    """The Chebyshev series through values at the nodes, along the first axis."""
    return np.einsum("kn,n...->k...", np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)), values)


def _summit(rss: np.ndarray, jacobian: np.ndarray, n: int) -> np.ndarray:
    """Where between -1 and 1 the likelihood peaks, given a series for each response and one for them all.

    The sum of squares is smooth even where a strong signal gives its logarithm a sharp point.
    """
    squares = np.maximum(chebyshev.chebval(_FINE, rss), np.finfo(float).tiny)
    top = _FINE[(chebyshev.chebval(_FINE, jacobian) - n / 2 * np.log(squares)).argmax(axis=1)]
    rss_slope, jacobian_slope, step = chebyshev.chebder(rss), chebyshev.chebder(jacobian), _FINE[1] - _FINE[0]
    while (step := step / 2) > _RESOLUTION:
        value, slope = (chebyshev.chebval(top, series, tensor=False) for series in (rss, rss_slope))
        top = top + step * np.sign(chebyshev.chebval(top, jacobian_slope) * value - n / 2 * slope)
    return np.asarray(np.clip(top, -1, 1))
