"""The Dirichlet priors of LDA: the evidence that counts give, and the α that fits them best (Minka 2000)."""

import numpy as np
from scipy.special import digamma, gammaln, polygamma

# A topic that has emptied keeps a chance of returning.
_LEAST_ALPHA = 1e-3
_STEPS = 10


def log_evidence(counts: np.ndarray, prior: np.ndarray) -> float:
    """The log probability of sequences with these rows of counts, each row's distribution drawn from the prior."""
    if counts.max() < len(counts):
        # Many short rows repeat the same few counts, so it is quicker to tally them.
        tallies = _exceeding(counts)
        cells = (tallies * np.log(prior[:, None] + np.arange(tallies.shape[1]))).sum()
    else:
        used = np.flatnonzero(counts > 0)
        columns = used % len(prior)
        cells = gammaln(counts.ravel()[used] + prior[columns]).sum() - gammaln(prior)[columns].sum()
    return float(cells - (gammaln(counts.sum(axis=1) + prior.sum()) - gammaln(prior.sum())).sum())


def alpha_from_counts(counts: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    """Steps of Minka's fixed point towards the α of greatest evidence.

    Differences of digammas are written as sums of reciprocals (Wallach 2008), which round alike on every system.
    """
    cells, lengths = _exceeding(counts), _exceeding(counts.sum(axis=1, keepdims=True))
    for _step in range(_STEPS):
        gain = (cells / (alpha[:, None] + np.arange(cells.shape[1]))).sum(axis=1)
        loss = (lengths / (alpha.sum() + np.arange(lengths.shape[1]))).sum()
        alpha = np.maximum(alpha * gain / loss, _LEAST_ALPHA)
    return alpha


def _exceeding(counts: np.ndarray) -> np.ndarray:
    """For each column and each n from 0, how many of its counts exceed n."""
    rows, columns = counts.shape
    width = int(counts.max()) + 1
    histogram = np.bincount((counts + width * np.arange(columns)).ravel(), minlength=columns * width)
    return rows - histogram.reshape(columns, width).cumsum(axis=1)


def alpha_from_logs(mean_logs: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    """Newton's steps towards the Dirichlet distribution with these means of log θ."""
    for _step in range(_STEPS):
        gradient = digamma(alpha.sum()) - digamma(alpha) + mean_logs
        curvature = -polygamma(1, alpha)
        shared = (gradient / curvature).sum() / (1 / polygamma(1, alpha.sum()) + (1 / curvature).sum())
        alpha = np.maximum(alpha - (gradient - shared) / curvature, np.maximum(alpha / 2, _LEAST_ALPHA))
    return alpha
