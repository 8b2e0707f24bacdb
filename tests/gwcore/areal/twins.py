"""Small maps, and the textbook formulas on dense matrices."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy import optimize

import gwcore

PLANE = {"coords": ("east", "north"), "crs": "planar"}


def codes(result):
    return {caution.code for caution in result.cautions}


def squares(across, down, **columns):
    x, y = np.arange(across * down) % across, np.arange(across * down) // across
    return gpd.GeoDataFrame(columns, geometry=shapely.box(x, y, x + 1, y + 1), crs=5070)


def scattered(count, rho=0.5, lambda_=0.0, seed=0):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.uniform(0, 1000, (count, 2)), columns=["east", "north"])
    frame[["a", "b"]] = random.normal(size=(count, 2))
    w, identity = dense(frame, "knn:4"), np.eye(count)
    errors = np.linalg.solve(identity - lambda_ * w, random.normal(size=count))
    return frame.assign(y=np.linalg.solve(identity - rho * w, 3 + frame["a"] - 2 * frame["b"] + errors))


def dense(frame, rule, style="W"):
    return gwcore.neighbours(frame, rule, style=style, **PLANE).matrix.toarray()


class DenseModel:
    def __init__(self, w, z, y):
        self.w, self.z, self.y, self.identity = w, z, y, np.eye(len(y))
        self.eigenvalues = np.linalg.eigvals(w)
        self.bounds = 1 / self.eigenvalues.real.min(), 1 / self.eigenvalues.real.max()

    def regress(self, rho, lambda_):
        y = self.y - rho * self.w @ self.y
        z, y = self.z - lambda_ * self.w @ self.z, y - lambda_ * self.w @ y
        coefficients = np.linalg.lstsq(z, y)[0]
        return coefficients, y - z @ coefficients

    def log_likelihood(self, rho, lambda_):
        jacobian = np.log(np.abs(1 - np.outer([rho, lambda_], self.eigenvalues))).sum()
        return jacobian - len(self.y) / 2 * (np.log(2 * np.pi * (self.regress(rho, lambda_)[1] ** 2).mean()) + 1)

    def best(self, lag, error):
        """By brute force: ρ, λ and the log-likelihood."""
        inside = np.linspace(*self.bounds, 27)[1:-1]
        grid = [(rho, lambda_) for rho in (inside if lag else [0]) for lambda_ in (inside if error else [0])]
        free = np.array([lag, error])
        starts = sorted(grid, key=lambda pair: -self.log_likelihood(*pair))[:3]
        ends = [
            optimize.minimize(
                lambda pair: -self.log_likelihood(*(pair * free)),
                start,
                method="Nelder-Mead",
                bounds=[np.multiply(self.bounds, 1 - 1e-9)] * 2,
                options={"xatol": 1e-8, "fatol": 1e-11},
            )
            for start in starts
        ]
        end = min(ends, key=lambda end: end.fun)
        return *(end.x * free), -end.fun

    def covariance(self, rho, lambda_, lag, error):
        """Of δ and the free parameters, from the information of any normal model with a mean and a covariance."""
        coefficients, residuals = self.regress(rho, lambda_)
        point = np.r_[coefficients, rho, lambda_, (residuals**2).mean()]
        free = np.r_[np.ones(len(coefficients), bool), lag, error, True]

        def moments(point):
            a, b = (self.identity - parameter * self.w for parameter in point[-3:-1])
            root = np.linalg.inv(b @ a)
            return np.linalg.solve(a, self.z @ point[:-3]), point[-1] * root @ root.T

        precision = np.linalg.inv(moments(point)[1])
        slopes = [[part.imag / 1e-20 for part in moments(point + step)] for step in 1e-20j * np.eye(len(point))[free]]
        slopes = [(mean, precision @ spread) for mean, spread in slopes]
        information = [[m @ precision @ n + (s * t.T).sum() / 2 for n, t in slopes] for m, s in slopes]
        return np.linalg.inv(information)[:-1, :-1]

    def impacts(self, beta, theta, rho):
        effects = np.linalg.solve(self.identity - rho * self.w, beta * self.identity + theta * self.w)
        direct, total = np.trace(effects) / len(effects), effects.sum() / len(effects)
        return np.array([direct, total - direct, total])
