"""Corpora drawn from LDA itself, and term matrices of any counts."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import topics
from topics.synthetic import example


@cache
def example_matrix():
    corpus = example()
    return corpus, topics.build_terms(corpus.records)


@cache
def example_model():
    corpus, matrix = example_matrix()
    return topics.fit_topics(matrix, len(corpus.topics), iterations=250)


@cache
def _template():
    return topics.build_terms(pd.DataFrame({"abstract": ["The soil of the forest is wet."] * 3}), language="english")


def matrix_of(counts, phrases=None):
    """Terms are called w0, w1…; `phrases` maps a name to its count in each document."""
    counts = sparse.csr_array(counts, dtype=np.int32)
    documents, terms = counts.shape
    words, lengths = np.repeat(counts.indices, counts.data), counts.sum(axis=1)
    shuffle = np.lexsort((np.random.default_rng(0).random(len(words)), np.repeat(np.arange(documents), lengths)))
    phrases = phrases or {}
    return replace(
        _template(),
        counts=counts,
        terms=pd.DataFrame({"term": [f"w{column}" for column in range(terms)], "frequency": counts.sum(axis=0)}),
        documents=pd.Index([f"d{row}" for row in range(documents)]),
        sequence=words[shuffle].astype(np.int32),
        offsets=np.concatenate([[0], np.cumsum(lengths)]),
        phrases=sparse.csr_array(np.array(list(phrases.values()), np.int32).reshape(-1, documents).T),
        phrase_names=tuple(phrases),
    )


@dataclass
class Planted:
    matrix: topics.TermMatrix
    phi: np.ndarray
    theta: np.ndarray
    alpha: np.ndarray

    def order_in(self, model):
        """The position in the model of each planted topic."""
        return linear_sum_assignment(self.phi @ model.phi.to_numpy().T, maximize=True)[1]


@cache
def planted(k=5, documents=300, terms=200, length=60, seed=0):
    random = np.random.default_rng(seed)
    alpha = np.linspace(0.3, 0.1, k)
    phi, theta = random.dirichlet(np.full(terms, 0.05), k), random.dirichlet(alpha, documents)
    counts = np.array([random.multinomial(length, mixture @ phi) for mixture in theta])
    used = counts.any(axis=0)
    return Planted(matrix_of(counts[:, used]), phi[:, used], theta, alpha)


def codes(result):
    return {caution.code for caution in result.cautions}
