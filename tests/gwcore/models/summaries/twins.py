"""Local statistics by their definitions, one place at a time."""

from itertools import combinations

import numpy as np
import pandas as pd

from tests.gwcore.engine import twins


def weights(frame, kernel, bandwidth, fixed=False, at=None):
    xy = frame[["east", "north"]].to_numpy()
    places = xy if at is None else at[["east", "north"]].to_numpy()
    return twins.weights(twins.minkowski(places, xy), kernel, bandwidth, fixed)


def quantile(x, p, level):
    order = np.argsort(x)
    reached = np.cumsum(p[order])
    return (x[order][reached >= level - 1e-10][0] + x[order][reached > level + 1e-10][0]) / 2


def correlation(a, b, p):
    c = np.cov(a, b, aweights=p, ddof=0)
    return c[0, 1] / np.sqrt(c[0, 0] * c[1, 1])


def ranks(x, p):
    return ((x < x[:, None]) + (x == x[:, None]) / 2) @ p


def summary(frame, names, all_weights):
    columns, rows = {name: frame[name].to_numpy(float) for name in names}, []
    for w in all_weights:
        p, row = w / w.sum(), {}
        for name, x in columns.items():
            mean = p @ x
            sd = np.sqrt(p @ (x - mean) ** 2)
            low, median, high = (quantile(x, p, level) for level in (0.25, 0.5, 0.75))
            own = {"mean": mean, "sd": sd, "var": sd**2, "skew": p @ (x - mean) ** 3 / sd**3, "cv": sd / mean}
            own |= {"median": median, "iqr": high - low, "qi": (2 * median - low - high) / (high - low or np.nan)}
            row |= {f"{kind}_{name}": value for kind, value in own.items()}
        for (first, a), (second, b) in combinations(columns.items(), 2):
            row[f"cov_{first}__{second}"] = p @ ((a - p @ a) * (b - p @ b))
            row[f"pearson_{first}__{second}"] = correlation(a, b, p)
            row[f"spearman_{first}__{second}"] = correlation(ranks(a, p), ranks(b, p), p)
        rows.append(row)
    return pd.DataFrame(rows)


def scores(x, all_weights):
    """The leave-one-out scores of the mean and of the median."""
    others = all_weights * (1 - np.eye(len(x)))
    if not others.sum(axis=1).all():
        return np.nan, np.nan
    shares = others / others.sum(axis=1, keepdims=True)
    return ((x - shares @ x) ** 2).sum(), abs(x - [quantile(x, p, 0.5) for p in shares]).sum()
