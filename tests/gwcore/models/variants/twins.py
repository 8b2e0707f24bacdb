"""The robust, heteroskedastic, mixed and ridge regressions by their definitions, with n × n matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.gwcore.engine import twins

TERMS = ["Intercept", "a", "b"]


def parts(frame, kernel, bandwidth, fixed=False, at=None):
    """The weights at the data's places or at others, the design there, and the data's design and response."""
    places = frame if at is None else at
    distances = twins.minkowski(places[["east", "north"]].to_numpy(), frame[["east", "north"]].to_numpy())
    rows, design = (np.column_stack([np.ones(len(each)), each[["a", "b"]]]) for each in (places, frame))
    return twins.weights(distances, kernel, bandwidth, fixed), rows, design, frame["y"].to_numpy()


def basic_maps(weights, design, penalty=0):
    weighted = design.T[None] * weights[:, None]
    return np.linalg.solve(weighted @ design + penalty, weighted)


def hat(rows, maps):
    return np.einsum("ia,iaj->ij", rows, maps)


def robust_weights(weights, design, y, method):
    n, rest = len(y), np.eye(len(y)) - hat(design, basic_maps(weights, design))
    e = rest @ y
    if method == "filtered":
        q = (rest**2).sum(axis=1)
        return 1.0 * (np.abs(e) / np.sqrt(q * (e @ e - e**2 / q) / (q.sum() - 1)) < 3)
    while True:
        before, z = e @ e, np.abs(e) / np.sqrt(e @ e / n)
        r = np.where(z <= 2, 1, np.where(z >= 3, 0, (1 - (z - 2) ** 2) ** 2))
        e = y - hat(design, basic_maps(weights * r, design)) @ y
        if abs(before - e @ e) <= 1e-5 * (e @ e):
            return r


def variance_weights(weights, design, y):
    """The weights, the local variances and the residuals."""
    r = np.ones(len(y))
    while True:
        e = y - hat(design, basic_maps(weights * r, design)) @ y
        v = weights @ e**2 / weights.sum(axis=1)
        before, r = r, (1 / v) / (1 / v).mean()
        if np.abs(r - before).max() < 1e-9:
            return r, v, e


def mixed_maps(weights, design, global_terms, elsewhere=None):
    """At the data's places, or at those whose weights are `elsewhere`."""
    held, n = np.isin(TERMS, global_terms), len(design)
    rest = np.eye(n) - hat(design[:, ~held], basic_maps(weights, design[:, ~held]))
    overall = np.linalg.pinv(rest @ design[:, held]) @ rest
    local = basic_maps(weights if elsewhere is None else elsewhere, design[:, ~held])
    maps = np.empty((len(local), len(TERMS), n))
    maps[:, held], maps[:, ~held] = overall, local - local @ design[:, held] @ overall
    return maps


def ridge_maps(weights, design, ridge=0, max_condition=np.inf, compensation="published"):
    """The maps, the condition numbers and the ridges."""
    power = 2 if compensation == "exact" else 1
    judged = weights[:, :, None] ** (1 / power) * design
    values = np.linalg.svd(judged / np.linalg.norm(judged, axis=1, keepdims=True), compute_uv=False)
    condition, ridges = values[:, 0] / values[:, -1], np.full(len(weights), float(ridge))
    over = condition > max_condition
    ridges[over] = (values[over, 0] ** power - (max_condition * values[over, -1]) ** power) / (max_condition**power - 1)
    scales = weights @ design**2 if power == 2 else np.append(1, design[:, 1:].var(axis=0, ddof=1))
    return basic_maps(weights, design, (ridges[:, None] * scales)[:, None] * np.eye(len(TERMS))), condition, ridges


def criteria(maps, design, y):
    n, matrix = len(y), hat(design, maps)
    e, trace = y - matrix @ y, np.trace(matrix)
    deviance = n * (np.log(2 * np.pi * (e @ e) / n) + 1)
    return {
        "aicc": deviance + 2 * n * (trace + 1) / (n - trace - 2),
        "bic": deviance + (trace + 1) * np.log(n),
        "cv": ((e / (1 - matrix.diagonal())) ** 2).sum(),
        "trace_s": trace,
    }


def by_term(table, prefix):
    return table[[f"{prefix}_{term}" for term in TERMS]]


def assert_follows(found, maps, design, y, *, errors=True):
    """All that a model's maps imply."""
    rest = np.eye(len(y)) - hat(design, maps)
    e = rest @ y
    sigma = np.sqrt(e @ e / (rest**2).sum())
    assert_allclose(by_term(found.local, "coef"), maps @ y, rtol=1e-6, atol=1e-6)
    assert_allclose(found.local["leverage"], 1 - rest.diagonal(), atol=1e-7)
    assert_allclose(found.local["std_residual"], e / sigma / np.linalg.norm(rest, axis=1), atol=1e-6)
    assert found.statistics["sigma"] == pytest.approx(sigma)
    assert found.statistics["aicc"] == pytest.approx(criteria(maps, design, y)["aicc"])
    if errors:
        assert_allclose(by_term(found.local, "se"), sigma * np.linalg.norm(maps, axis=2), rtol=1e-6)


def assert_predicts(found, maps, rows, y):
    sigma = found.statistics["sigma"]
    assert_allclose(by_term(found.at, "coef"), maps @ y, rtol=1e-6, atol=1e-6)
    assert_allclose(by_term(found.at, "se"), sigma * np.linalg.norm(maps, axis=2), rtol=1e-6)
    assert_allclose(found.at["prediction"], hat(rows, maps) @ y)
    assert_allclose(found.at["prediction_var"], sigma**2 * (1 + (hat(rows, maps) ** 2).sum(axis=1)), rtol=1e-6)
