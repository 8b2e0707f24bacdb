"""First names for topics, from the two-word phrases of their documents."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from gwcore.translation import _
from topics.lda.coherence import top_columns

_PRESENT = 0.05


def label_topics(
    theta: np.ndarray, phi: np.ndarray, phrases: sparse.csr_array, phrase_names: Sequence[str], terms: Sequence[str]
) -> list[str]:
    """The phrase whose share of the phrases in a topic's documents most exceeds its share in all documents.

    A phrase that suits several topics goes to the one that it suits best. A topic without a phrase takes a top term.
    """
    k = len(phi)
    labels: dict[int, str] = {}
    if phrases.nnz:
        within = (sparse.csr_array(theta.T > _PRESENT, dtype=np.int64) @ phrases).toarray()
        overall = phrases.sum(axis=0)
        excess = within / np.maximum(within.sum(axis=1, keepdims=True), 1) - overall / overall.sum()
        _claim(labels, excess, phrase_names)
    _claim(labels, phi, terms)
    return [labels.get(topic) or _("Topic {number}").format(number=topic + 1) for topic in range(k)]


def _claim(labels: dict[int, str], scores: np.ndarray, names: Sequence[str]) -> None:
    """Give the topics that have no label their best free name, strongest claim first."""
    candidates = top_columns(scores, len(scores))
    claims = [(scores[topic, column], topic, names[column]) for topic, row in enumerate(candidates) for column in row]
    for score, topic, name in sorted(claims, key=lambda claim: -claim[0]):
        if score > 0 and topic not in labels and name not in labels.values():
            labels[topic] = name
