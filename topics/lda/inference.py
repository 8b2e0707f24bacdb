"""The topics of documents under a model that is held fixed."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from gwcore.compilation import compiled

# A fixed number, so that a document's result does not depend on the documents that come with it.
_PASSES = 50


def mixtures(counts: sparse.csr_array, phi: np.ndarray, alpha: np.ndarray, check: Callable[[], None]) -> np.ndarray:
    """θ of each row of `counts`: the fixed point of θ ∝ α + the counts that θ and φ expect of each topic."""
    by_term = np.ascontiguousarray(phi.T)
    theta = np.full((counts.shape[0], len(alpha)), 1 / len(alpha))
    for _pass in range(_PASSES):
        check()
        theta = alpha + theta * (surprises(counts, theta, by_term) @ by_term)
        theta /= theta.sum(axis=1, keepdims=True)
    return theta


def surprises(counts: sparse.csr_array, by_document: np.ndarray, by_term: np.ndarray) -> sparse.csr_array:
    """Each count divided by its probability."""
    ratios = counts.data / term_probabilities(counts, by_document, by_term)
    return sparse.csr_array((ratios, counts.indices, counts.indptr), shape=counts.shape)


def term_probabilities(counts: sparse.csr_array, by_document: np.ndarray, by_term: np.ndarray) -> np.ndarray:
    """Σₖ by_document[d, k] × by_term[w, k] for each stored entry (d, w) of `counts`."""
    return _products(
        counts.indptr.astype(np.int64, copy=False),
        counts.indices.astype(np.int32, copy=False),
        np.ascontiguousarray(by_document),
        np.ascontiguousarray(by_term),
        np.empty(counts.nnz),
    )


@compiled
def _products(
    starts: np.ndarray, terms: np.ndarray, by_document: np.ndarray, by_term: np.ndarray, products: np.ndarray
) -> np.ndarray:
    for document in range(len(starts) - 1):
        for entry in range(starts[document], starts[document + 1]):
            term = terms[entry]
            total = 0.0
            for topic in range(by_term.shape[1]):
                total += by_document[document, topic] * by_term[term, topic]
            products[entry] = total
    return products
