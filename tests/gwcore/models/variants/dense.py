"""Regression under any matrix of weights, by its textbook formulas."""

import numpy as np
from numpy.testing import assert_allclose

TERMS = ["Intercept", "a", "b"]


def places(frame):
    return frame[["east", "north"]].to_numpy()


def design_of(frame):
    return np.column_stack([np.ones(len(frame)), frame[["a", "b"]]])


def maps_under(weights, frame):
    weighted = design_of(frame).T[None] * weights[:, None]
    return np.linalg.solve(weighted @ design_of(frame), weighted)


def fitted_under(weights, frame):
    n, y, maps = len(frame), frame["y"].to_numpy(), maps_under(weights, frame)
    hat = np.einsum("ia,iaj->ij", design_of(frame), maps)
    residuals, trace = y - hat @ y, np.trace(hat)
    rss, enp = residuals @ residuals, 2 * trace - (hat**2).sum()
    sigma, means = np.sqrt(rss / (n - enp)), weights @ y / weights.sum(axis=1)
    return {
        "coef": maps @ y,
        "se": sigma * np.linalg.norm(maps, axis=2),
        "leverage": np.diag(hat),
        "std_residual": residuals / sigma / np.linalg.norm(np.eye(n) - hat, axis=1),
        "local_r2": 1 - weights @ residuals**2 / (weights * (y - means[:, None]) ** 2).sum(axis=1),
        "enp": enp,
        "sigma": sigma,
        "aicc": n * np.log(2 * np.pi * rss / n) + n * (n + trace) / (n - trace - 2),
        "cv": ((residuals / (1 - np.diag(hat))) ** 2).sum(),
    }


def by_term(table, prefix):
    return table[[f"{prefix}_{term}" for term in TERMS]].to_numpy()


def assert_fitted_under(weights, frame, fit):
    for name, expected in fitted_under(weights, frame).items():
        found = (
            by_term(fit.local, name) if expected.ndim == 2 else (fit.local if expected.ndim else fit.statistics)[name]
        )
        assert_allclose(found, expected, rtol=1e-6, atol=1e-8, err_msg=name)


def assert_predicted_under(weights, frame, others, fit):
    maps, sigma = maps_under(weights, frame), fit.statistics["sigma"]
    hat = np.einsum("ia,iaj->ij", design_of(others), maps)
    assert_allclose(by_term(fit.at, "coef"), maps @ frame["y"].to_numpy(), rtol=1e-6)
    assert_allclose(by_term(fit.at, "se"), sigma * np.linalg.norm(maps, axis=2), rtol=1e-6)
    assert_allclose(fit.at["prediction"], hat @ frame["y"], rtol=1e-6)
    assert_allclose(fit.at["prediction_var"], sigma**2 * (1 + (hat**2).sum(axis=1)), rtol=1e-6)
