"""Components and discriminant rules, one place at a time, by their definitions."""

import numpy as np
from scipy.special import softmax
from scipy.stats import chi2

from tests.gwcore.engine import twins


def kernel_weights(frame, kernel, bandwidth, fixed=False, at=None):
    xy = frame[["east", "north"]].to_numpy()
    places = xy if at is None else at[["east", "north"]].to_numpy()
    return twins.weights(twins.minkowski(places, xy), kernel, bandwidth, fixed)


def moments(rows, weights):
    return np.average(rows, axis=0, weights=weights), np.cov(rows.T, aweights=weights, ddof=0)


def spectrum(covariance):
    values, vectors = np.linalg.eigh(covariance)
    return values[::-1], vectors.T[::-1]


def contributions(rows, weights, components):
    others, centred = weights * (1 - np.eye(len(rows))), rows - rows.mean(axis=0)
    trailing = [spectrum(moments(rows, each)[1])[1][components:] for each in others]
    return (np.einsum("ikv,iv->ik", trailing, centred) ** 2).sum(axis=1)


def robust_covariance(rows, weights, lots):
    """Each line of `lots` draws one start."""
    rows, lots, p = rows[weights > 0], lots[:, weights > 0], weights[weights > 0] / weights.sum()
    size = rows.shape[1]

    def squares(mean, covariance):
        return np.einsum("ia,ab,ib->i", rows - mean, np.linalg.inv(covariance), rows - mean)

    def concentrated(fit):
        least = np.inf
        while True:
            order, kept = np.argsort(squares(*fit)), np.empty(len(p))
            kept[order] = np.diff(np.minimum(np.cumsum(p[order]), 0.75), prepend=0)
            fit = moments(rows, kept)
            if np.linalg.det(fit[1]) >= least * (1 - 1e-10):
                return fit
            least = np.linalg.det(fit[1])

    def consistency(share):
        return share / chi2.cdf(chi2.ppf(share, size), size + 2)

    starts = [moments(rows, p), *(moments(rows[np.argsort(each / p)[: size + 1]], None) for each in lots)]
    mean, covariance = min(map(concentrated, starts), key=lambda fit: np.linalg.det(fit[1]))
    inside = squares(mean, covariance * consistency(0.75)) <= chi2.ppf(0.975, size)
    return moments(rows, p * inside)[1] * consistency(0.975)


def probabilities(rows, classes, weights, *, quadratic=False, shared=(), at=None, leave_out=True):
    centre, scale, size = rows.mean(axis=0), rows.std(axis=0), rows.shape[1]
    rows, targets = (rows - centre) / scale, ((rows if at is None else at) - centre) / scale
    members = classes == np.arange(classes.max() + 1)[:, None]

    def singular(matrix):
        values = np.linalg.eigvalsh(matrix)
        return values[0] <= 1e-10 * values[-1] or values[-1] < 1e-25

    found = np.full((len(targets), len(members)), np.nan)
    for i, x in enumerate(targets):
        present = members * (np.arange(len(rows)) != (i if leave_out else -1))
        means, spreads, priors = (
            present * (1 if k in shared else weights[i]) for k in ("means", "covariances", "priors")
        )
        scatters = [
            w.sum() * moments(rows, w)[1].reshape(size, size) if w.any() else np.zeros((size, size)) for w in spreads
        ]
        freedoms = [w.sum() - (w**2).sum() / w.sum() if w.any() else 0 for w in spreads]
        if singular(sum(scatters)):
            continue
        scores = np.full(len(members), -np.inf)
        for g in np.flatnonzero(means.any(axis=1) & priors.any(axis=1)):
            own = quadratic and np.count_nonzero(spreads[g]) >= size + 2 and not singular(scatters[g])
            covariance = scatters[g] / freedoms[g] if own else sum(scatters) / sum(freedoms)
            gap = x - np.average(rows, axis=0, weights=means[g])
            length = gap @ np.linalg.solve(covariance, gap)
            scores[g] = np.log(priors[g].sum()) - (np.linalg.slogdet(covariance)[1] + length) / 2
        found[i] = softmax(scores)
    return found
