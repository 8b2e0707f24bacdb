"""Multiscale GWR by dense matrices and plain loops."""

import numpy as np

from tests.gwcore.engine import twins


def centred(frame, predictors):
    return np.column_stack([np.ones(len(frame)), frame[predictors] - frame[predictors].mean()]).T


def smoother(distances, column, kernel, bandwidth, fixed=False):
    weights = np.ones(distances.shape) if bandwidth == "global" else twins.weights(distances, kernel, bandwidth, fixed)
    return weights * column / (weights @ column**2)[:, None]


def maps(columns, smoothers):
    """Terms × places × rows, from all the equations as one linear system."""
    terms, n = columns.shape
    blocks = [[np.eye(n) if k == m else smoothers[k] * columns[m] for m in range(terms)] for k in range(terms)]
    return np.linalg.solve(np.block(blocks), np.vstack(smoothers)).reshape(terms, n, n)


def at_zero(found, means):
    return np.concatenate([[found[0] - np.tensordot(means, found[1:], 1)], found[1:]])


def local_columns(frame, response, predictors, smoothers):
    columns, y = centred(frame, predictors), frame[response].to_numpy()
    found = maps(columns, smoothers)
    hat, found = np.einsum("ki,kij->ij", columns, found), at_zero(found, frame[predictors].mean())
    residuals = y - hat @ y
    sigma = np.sqrt(residuals @ residuals / (len(y) - np.trace(hat)))
    expected = {"fitted": hat @ y, "leverage": np.diag(hat)}
    expected["std_residual"] = residuals / sigma / np.linalg.norm(np.eye(len(y)) - hat, axis=1)
    for term, own in zip(["Intercept", *predictors], found, strict=True):
        expected |= {f"coef_{term}": own @ y, f"se_{term}": sigma * np.linalg.norm(own, axis=1)}
    return expected


def score(matrix, column, partial, criterion):
    n, leverage, residuals = len(column), column * np.diag(matrix), partial - column * (matrix @ partial)
    if criterion == "cv":
        return ((residuals / (1 - leverage)) ** 2).sum()
    trace = leverage.sum()
    aicc = n * np.log(2 * np.pi * (residuals**2).mean()) + n * (n + trace) / (n - 2 - trace)
    return aicc if trace <= n / 2 else np.nan
