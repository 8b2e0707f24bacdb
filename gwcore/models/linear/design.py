"""The columns of a regression, and the global model that every local one is compared with."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gwcore.data.wording import listed
from gwcore.engine.factorisation import dependent_columns, solve
from gwcore.engine.moments import local_moments, with_constant
from gwcore.engine.weighting import Block
from gwcore.errors import InputError
from gwcore.models.linear.criteria import information_criteria
from gwcore.models.linear.inference import two_sided_p
from gwcore.models.sample import Sample
from gwcore.translation import _

INTERCEPT = "Intercept"
MOST_TERMS = 200

# Residuals below this share of the response's variation, in squares, are rounding errors.
_ROUNDING = 1e-20


@dataclass(frozen=True, eq=False)
class Design:
    """`columns` has one column for each of the `terms`, the constant first, and then the response."""

    terms: tuple[str, ...]
    columns: np.ndarray

    @property
    def response(self) -> np.ndarray:
        return self.columns[:, -1]

    @property
    def total_squares(self) -> float:
        return float(self.response.var() * len(self.columns))

    @property
    def least_rss(self) -> float:
        return _ROUNDING * self.total_squares

    def named(self, values: np.ndarray) -> dict[str, float]:
        return dict(zip(self.terms, values.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class GlobalFit:
    coefficients: np.ndarray
    errors: np.ndarray
    residuals: np.ndarray
    rss: float
    scalars: dict[str, Any]


def build_design(sample: Sample) -> Design:
    """From a sample whose last column is the response."""
    terms = (INTERCEPT, *map(str, sample.columns[:-1]))
    if repeated := [term for position, term in enumerate(terms[:MOST_TERMS]) if term in terms[:position]]:
        raise InputError(
            _("Two terms of the model would be called {name}. Rename the column.").format(name=repeated[0])
        )
    if len(terms) > MOST_TERMS:
        message = _("The model has {count} terms, and the limit is {limit}. Use fewer predictors.")
        raise InputError(message.format(count=len(terms), limit=MOST_TERMS))
    # AICc divides by n - p - 2.
    if len(sample.rows) < len(terms) + 3:
        message = _("A model with {terms} terms needs at least {least} complete rows, and there are {rows}.")
        raise InputError(message.format(terms=len(terms), least=len(terms) + 3, rows=len(sample.rows)))
    return Design(terms, with_constant(sample.values))


def loadings_at_zero(inverse: np.ndarray, origins: np.ndarray) -> np.ndarray:
    """The rows of the inverse moments, changed so that the first gives the intercept at zero and not at the origin."""
    loadings = inverse.copy()
    loadings[:, 0] -= np.einsum("ia,iab->ib", origins[:, : inverse.shape[1]], inverse)
    return loadings


def coefficients_at_zero(swept: np.ndarray, origins: np.ndarray) -> np.ndarray:
    coefficients = swept[:, -1, :-1].copy()
    coefficients[:, 0] += origins[:, -1] - np.einsum("ia,ia->i", origins[:, :-1], coefficients)
    return coefficients


def fit_global(design: Design) -> GlobalFit:
    """Ordinary least squares, which also names the predictors that no model could tell apart."""
    n, p = len(design.columns), len(design.terms)
    origins = np.append(0, design.columns[:, 1:].mean(axis=0))[None]
    everything = Block(np.zeros(1, np.int64), np.array([0, n]), np.arange(n, dtype=np.uint32), np.ones(n))
    moments = local_moments(everything, design.columns, origins)
    swept = solve(moments, origins, p)
    if np.isnan(swept).any():
        raise _inseparable(design, moments, origins)
    residuals = np.einsum("ia,a->i", design.columns - origins, np.append(-swept[0, -1, :p], 1))
    rss = max(float((residuals**2).sum()), design.least_rss)
    coefficients = coefficients_at_zero(swept, origins)[0]
    loadings = loadings_at_zero(swept[:, :p, :p], origins)[0]
    variances = loadings.diagonal().copy()
    variances[0] -= (loadings[0] * origins[0, :p]).sum()
    sigma = np.sqrt(rss / (n - p))
    errors = sigma * np.sqrt(variances)
    r2 = 1 - rss / design.total_squares
    scalars = {
        "coef": design.named(coefficients),
        "se": design.named(errors),
        "t": design.named(coefficients / errors),
        "p": design.named(two_sided_p(coefficients / errors, n - p)),
        "rss": rss,
        "sigma": float(sigma),
        "r2": r2,
        "adj_r2": 1 - (1 - r2) * (n - 1) / (n - p),
        **{name: float(value) for name, value in information_criteria(n, rss, p).items()},
    }
    return GlobalFit(coefficients, errors, residuals, rss, scalars)


def _inseparable(design: Design, moments: np.ndarray, origins: np.ndarray) -> InputError:
    constant, collinear = dependent_columns(moments, origins, len(design.terms))
    if constant.any():
        message = _(
            "{columns} varies too little beside its size to be told from the intercept. "
            "Subtract a constant from it, standardise the columns, or leave it out."
        )
    else:
        message = _("{columns} are collinear: one of them follows from the others. Leave one out.")
    guilty = np.flatnonzero(constant[0] | collinear[0]) + 1
    return InputError(message.format(columns=listed([design.terms[each] for each in guilty], 12)))
