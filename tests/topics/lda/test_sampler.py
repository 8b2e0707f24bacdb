import itertools
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.optimize import minimize
from scipy.special import digamma, gammaln

from gwcore.randomness import generator
from tests.topics.lda.planted import planted
from topics.lda.corpus import split_corpus
from topics.lda.dirichlet import alpha_from_counts, alpha_from_logs, log_evidence
from topics.lda.gibbs import sample
from topics.lda.sampler import Chains
from topics.lda.settings import model_settings


def corpus_of(counts, beta=0.1):
    return split_corpus(sparse.csr_array(counts), model_settings("gibbs", None, None, 1, beta, 1, 1))


def owners(corpus):
    return np.repeat(np.arange(corpus.documents), np.diff(corpus.offsets))


def tally(rows, topics, shape):
    counts = np.zeros(shape, int)
    np.add.at(counts, (rows, topics), 1)
    return counts


def urn_probability(corpus, state, alpha, beta):
    """p(w, z), token by token."""
    by_document, by_term = np.zeros((corpus.documents, len(alpha))), np.zeros((len(beta), len(alpha)))
    probability = 1.0
    for document, word, topic in zip(owners(corpus), corpus.words, state, strict=True):
        probability *= (by_document[document, topic] + alpha[topic]) / (by_document[document].sum() + alpha.sum())
        probability *= (by_term[word, topic] + beta[word]) / (by_term[:, topic].sum() + beta.sum())
        by_document[document, topic] += 1
        by_term[word, topic] += 1
    return probability


def run(corpus, names, sweeps):
    chains = Chains(corpus, names, 1)
    for chain, (k, _) in enumerate(names):
        chains.set_alpha(chain, np.linspace(0.1, 0.6, k))
    for _ in range(sweeps):
        chains.sweep(0, corpus.documents)
    return chains


@pytest.mark.parametrize(
    ("counts", "k"),
    [([[2, 1, 0], [0, 1, 2], [1, 0, 0]], 2), ([[2, 0, 1], [1, 1, 0]], 3), ([[2, 0, 0], [0, 1, 0]], 9)],
)
def test_the_posterior_is_that_of_exact_enumeration(counts, k):
    corpus = corpus_of(counts)
    alpha, beta = np.linspace(0.5, 1.5, k), np.array([0.3, 0.8, 0.5])
    states = list(itertools.product(range(k), repeat=len(corpus.words)))
    exact = np.array([urn_probability(corpus, state, alpha, beta) for state in states])
    chains = Chains(corpus, [(k, replicate) for replicate in range(4)], 1)
    chains.set_beta(beta)
    for chain in range(4):
        chains.set_alpha(chain, alpha)
    draws = []
    for _ in range(12_000):
        for _ in range(6):
            chains.sweep(0, corpus.documents)
        draws += [chains.assignments(chain) for chain in range(4)]
    seen = np.bincount(np.ravel_multi_index(np.array(draws).T, [k] * len(corpus.words)), minlength=len(states))
    assert stats.chisquare(seen, exact / exact.sum() * len(draws)).pvalue > 0.001


def uniforms(state):
    """xoshiro128+, from its published definition."""
    s, mask = [int(word) for word in state], 2**32 - 1
    while True:
        yield (((s[0] + s[3]) & mask) >> 8) / 2**24
        shifted = (s[1] << 9) & mask
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= shifted
        s[3] = ((s[3] << 11) | (s[3] >> 21)) & mask


@pytest.mark.parametrize("k", [2, 4, 7, 18])
def test_every_draw_is_that_of_a_plain_sampler(k):
    corpus = corpus_of(planted().matrix.counts[:6])
    alpha, beta = np.linspace(0.1, 0.6, k), corpus.beta
    order = np.argsort(np.arange(k) % 4, kind="stable")
    by_document, by_term = np.zeros((corpus.documents, k)), np.zeros((len(beta), k))
    state = np.full(len(corpus.words), -1)
    random = uniforms(generator(1, k, 0).integers(1, 2**31, 4))
    for _ in range(4):
        for token, (document, word) in enumerate(zip(owners(corpus), corpus.words, strict=True)):
            if state[token] >= 0:
                by_document[document, state[token]] -= 1
                by_term[word, state[token]] -= 1
            weights = (by_document[document] + alpha) * (by_term[word] + beta[word])
            running = np.cumsum((weights / (by_term.sum(axis=0) + beta.sum()))[order])
            state[token] = order[np.searchsorted(running, next(random) * running[-1])]
            by_document[document, state[token]] += 1
            by_term[word, state[token]] += 1
    np.testing.assert_array_equal(run(corpus, [(k, 0)], 4).assignments(0), state)


def test_counts_agree_with_the_assignments():
    corpus = corpus_of(planted().matrix.counts)
    chains = run(corpus, [(2, 0), (5, 0), (16, 3), (37, 1)], 20)
    for chain, k in enumerate(chains.ks):
        topics = chains.assignments(chain)
        np.testing.assert_array_equal(chains.term_counts(chain), tally(corpus.words, topics, (len(corpus.beta), k)))
        np.testing.assert_array_equal(chains.document_counts(chain), tally(owners(corpus), topics, (300, k)))


def test_a_chain_is_the_same_in_any_company_and_any_blocks():
    corpus = corpus_of(planted().matrix.counts)
    alone = run(corpus, [(7, 1)], 29)
    alone.sweep(0, 111)
    alone.sweep(111, 300)
    together = run(corpus, [(30, 0), (7, 0), (7, 1), (2, 1)], 30)
    np.testing.assert_array_equal(together.assignments(2), alone.assignments(0))
    assert (together.assignments(1) != alone.assignments(0)).mean() > 0.3


def test_the_draws_are_the_same_without_wide_vector_registers(tmp_path):
    counts = planted().matrix.counts
    sparse.save_npz(tmp_path / "counts.npz", counts)
    script = """
import sys, numpy as np, scipy.sparse
from topics.lda import corpus, gibbs, settings
chosen = settings.model_settings("gibbs", 60, 40, "learned", 0.05, 1, 1)
text = corpus.split_corpus(scipy.sparse.load_npz(sys.argv[1] + "/counts.npz"), chosen)
np.save(sys.argv[1] + "/theta.npy", gibbs.sample(text, [(11, 0)], chosen, lambda share: None)[0].theta)
"""
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    root = Path(__file__).parents[3]
    subprocess.run([sys.executable, "-c", script, str(tmp_path)], env=os.environ | plain, cwd=root, check=True)
    settings = model_settings("gibbs", 60, 40, "learned", 0.05, 1, 1)
    (fit,) = sample(split_corpus(counts, settings), [(11, 0)], settings, lambda share: None)
    np.testing.assert_array_equal(np.load(tmp_path / "theta.npy"), fit.theta)


@pytest.mark.parametrize("shape", [(3, 40), (200, 4)])
def test_evidence_is_the_dirichlet_multinomial_of_one_sequence(shape):
    random = np.random.default_rng(0)
    counts, prior = random.poisson(1.5, shape), random.uniform(0.05, 2, shape[1])
    counts[:, 0] += 1
    sizes = counts.sum(axis=1)
    orderings = gammaln(sizes + 1).sum() - gammaln(counts + 1).sum()
    expected = stats.dirichlet_multinomial.logpmf(counts, prior, sizes).sum() - orderings
    assert log_evidence(counts, prior) == pytest.approx(expected, rel=1e-12)


def test_the_learned_alpha_has_the_greatest_evidence():
    random = np.random.default_rng(0)
    counts = np.array([random.multinomial(30, theta) for theta in random.dirichlet([0.2, 0.5, 1.5], 200)])
    alpha = np.full(3, 10.0)
    for _ in range(100):
        alpha = alpha_from_counts(counts, alpha)
    best = minimize(lambda logs: -stats.dirichlet_multinomial.logpmf(counts, np.exp(logs), 30).sum(), np.zeros(3))
    np.testing.assert_allclose(alpha, np.exp(best.x), rtol=1e-4)


@pytest.mark.parametrize("start", [0.01, 1.0, 12.0])
def test_alpha_is_found_from_the_means_of_log_theta(start):
    truth = np.array([0.05, 0.3, 2.0])
    alpha = np.full(3, start)
    for _ in range(3):
        alpha = alpha_from_logs(digamma(truth) - digamma(truth.sum()), alpha)
    np.testing.assert_allclose(alpha, truth, rtol=1e-8)
