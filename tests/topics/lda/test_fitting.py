import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

import gwcore
import topics
from gwcore.errors import Cancelled, InputError
from gwcore.progress import Progress
from tests.topics.lda.planted import codes, example_matrix, example_model, matrix_of, planted
from topics.lda.corpus import split_corpus
from topics.lda.settings import model_settings
from topics.lda.variational import Posterior

methods = pytest.mark.parametrize("method", ["gibbs", "variational"])


@methods
def test_planted_topics_mixtures_and_priors_are_recovered(method):
    truth = planted()
    model = topics.fit_topics(truth.matrix, 5, method=method)
    order = truth.order_in(model)
    assert np.abs(model.phi.to_numpy()[order] - truth.phi).sum(axis=1).max() / 2 < 0.07
    assert np.abs(model.theta.to_numpy()[:, order] - truth.theta).mean() < 0.03
    np.testing.assert_allclose(model.alpha.to_numpy()[order], truth.alpha, rtol=0.25)
    assert model.topics["recurs"].all()
    assert not model.cautions
    # No model can be expected to beat the one that wrote the documents.
    ideal = np.exp(-(truth.matrix.counts * np.log(truth.theta @ truth.phi)).sum() / truth.matrix.counts.sum())
    assert 0.95 * ideal < model.perplexity < 1.2 * ideal


def test_the_example_gives_its_planted_topics_with_fitting_labels():
    corpus, model = example_matrix()[0], example_model()
    correlations = np.corrcoef(model.theta.T, corpus.shares.T)[: model.k, model.k :]
    assert correlations.max(axis=0).min() > 0.98
    for label, words in zip(
        model.topics["label"], corpus.topics["words"].iloc[correlations.argmax(axis=1)], strict=True
    ):
        assert set(label.split()) & set(words.split(", "))


@methods
def test_the_seed_decides_the_model_on_any_number_of_threads(method):
    def fit(threads, seed):
        gwcore.limit_threads(threads)
        return topics.fit_topics(planted().matrix, 6, method=method, iterations=12, replicates=5, seed=seed)

    one, three = fit(1, 7), fit(3, 7)
    for name in ("phi", "theta", "topics", "trace"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(three, name), check_exact=True)
    assert not one.phi.equals(fit(1, 8).phi)


def test_the_tables_fit_together():
    matrix, model = example_matrix()[1], example_model()
    table = model.topics
    assert list(table) == ["topic", "label", "prevalence", "coherence", "documents", "stability", "recurs", "top_terms"]
    assert table["prevalence"].is_monotonic_decreasing
    np.testing.assert_allclose(table["prevalence"], model.theta.sum() / len(model.theta))
    assert model.theta.index.equals(matrix.documents)
    assert model.allocations["topic"].value_counts().sort_index().tolist() == table["documents"].tolist()
    assert table["top_terms"][2].split(", ") == model.phi.loc[3].nlargest(10).index.tolist()
    assert json.loads(json.dumps(model.scalars()))["topics"] == model.k
    assert table["label"][0] in model.summary()


def test_the_likeliest_chain_is_kept():
    model = topics.fit_topics(planted().matrix, 9, iterations=60, burn_in=30)
    kept = model.trace[model.trace["iteration"] > 30].groupby("chain")["log_likelihood"].mean()
    assert model.chain == kept.idxmax()
    assert model.log_likelihood == pytest.approx(kept.max() * planted().matrix.counts.sum())


def test_estimates_are_the_smoothed_counts_under_the_given_priors():
    counts = planted().matrix.counts
    model = topics.fit_topics(planted().matrix, 4, iterations=30, burn_in=29, alpha="50/k", beta="corpus")
    assert model.alpha.tolist() == [12.5] * 4
    by_document = model.theta.to_numpy() * (60 + 50) - 12.5
    beta = 100 * counts.sum(axis=0) / counts.sum()
    by_term = model.phi.to_numpy() * (by_document.sum(axis=0)[:, None] + 100) - beta
    for found in (by_document, by_term):
        np.testing.assert_allclose(found, found.round(), atol=1e-8)
    np.testing.assert_allclose(by_term.sum(axis=0), counts.sum(axis=0))


@methods
def test_perplexity_never_learns_from_the_documents_it_is_tested_on(method):
    # Only the test documents use the last term, so to a model that has not seen them it has nothing but its prior.
    counts = planted().matrix.counts.toarray()
    corpus = split_corpus(sparse.csr_array(counts), model_settings(method, None, None, 0.2, 0.05, 1, 1))
    tested = corpus.rows[corpus.training :]
    assert (corpus.shown + corpus.hidden).toarray().tolist() == counts[tested].tolist()
    counts = np.column_stack([counts, np.zeros(300, int)])
    counts[tested] = 0
    counts[tested, -1] = 60
    model = topics.fit_topics(matrix_of(counts), 5, method=method, iterations=60, replicates=1)
    assert model.perplexity > 10_000
    assert model.phi.iloc[:, -1].max() > 0.2


def test_variational_steps_never_lower_the_bound_and_end_where_scikit_learn_stays():
    from scipy.special import digamma
    from sklearn.decomposition import LatentDirichletAllocation

    truth = planted(documents=60)
    counts, beta = truth.matrix.counts, np.full(truth.phi.shape[1], 0.05)
    state = Posterior(60 * truth.theta + 0.2, 700 * truth.phi.T + 0.05, np.full(5, 0.2))
    bounds = []
    for _ in range(300):
        state.update(counts, beta, learn_alpha=False)
        bounds.append(state.bound(counts, beta))
    assert np.diff(bounds).min() > -1e-8
    peer = LatentDirichletAllocation(5, doc_topic_prior=0.2, topic_word_prior=0.05, max_iter=1, random_state=0)
    peer.fit(counts).set_params(mean_change_tol=1e-8, max_doc_update_iter=2000)
    peer.components_ = state.by_term.T
    peer.exp_dirichlet_component_ = np.exp(digamma(peer.components_) - digamma(state.by_term.sum(axis=0))[:, None])
    differences = np.abs(peer.transform(counts) - state.by_document / 61).max(axis=1)
    # A few documents have two optima, and the peer starts elsewhere.
    assert np.quantile(differences, 0.75) < 1e-6
    assert peer.score(counts) == pytest.approx(bounds[-1], rel=5e-4)


def test_variational_weights_do_not_underflow():
    counts, beta = sparse.csr_array(np.eye(2)), np.full(2, 1e-6)
    state = Posterior(np.array([[1, 1e-6], [1e-6, 1]]), np.array([[1e-6, 1], [1, 1e-6]]), np.full(2, 1e-6))
    state.update(counts, beta, learn_alpha=False)
    assert np.isfinite(state.bound(counts, beta))


def test_cautions():
    matrix = planted().matrix
    assert "not_converged" in codes(topics.fit_topics(matrix, 5, iterations=15))
    assert "not_converged" in codes(topics.fit_topics(matrix, 5, method="variational", iterations=2))
    assert "few_documents" in codes(topics.fit_topics(planted(documents=40).matrix, 3, iterations=20))
    noise = matrix_of(np.random.default_rng(0).poisson(0.3, (200, 200)))
    model = topics.fit_topics(noise, 6, iterations=50, alpha=0.1)
    assert "unstable_topics" in codes(model)
    assert not model.topics["recurs"].any()
    assert "minor_topics" in codes(topics.fit_topics(planted(k=2).matrix, 12, iterations=300))


def test_one_replicate_leaves_stability_unknown():
    model = topics.fit_topics(planted().matrix, 5, iterations=20, replicates=1)
    assert model.topics[["stability", "recurs"]].isna().all(axis=None)
    assert "unstable_topics" not in codes(model)


@methods
def test_progress_adds_up_and_cancels(method):
    progress = Progress()
    topics.fit_topics(planted().matrix, 5, method=method, iterations=21, replicates=2, progress=progress)
    assert progress.status.done == pytest.approx(progress.status.total)
    cancelling = Progress(lambda status: status.done and cancelling.cancel())
    with pytest.raises(Cancelled):
        topics.fit_topics(planted().matrix, 5, method=method, iterations=10**7, progress=cancelling)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"k": 1}, "2 or more"),
        ({"k": 2.5}, "whole number"),
        ({"k": 250}, "at most"),
        ({"method": "em"}, "gibbs or variational"),
        ({"iterations": 0}, "iterations"),
        ({"iterations": 100, "burn_in": 100}, "must be less"),
        ({"burn_in": -1}, "burn-in"),
        ({"alpha": 0}, "Alpha"),
        ({"alpha": "auto"}, "Alpha"),
        ({"beta": float("nan")}, "Beta"),
        ({"replicates": 0}, "replicates"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(InputError, match=message):
        topics.fit_topics(planted().matrix, **{"k": 3} | settings)


def test_a_single_document_is_refused():
    with pytest.raises(InputError, match="at least 2 documents"):
        topics.fit_topics(matrix_of([[1, 2, 3]]), 2)


@given(
    arrays(int, st.tuples(st.integers(2, 12), st.integers(2, 8)), elements=st.integers(0, 4)),
    st.sampled_from(["gibbs", "gibbs", "gibbs", "variational"]),
    st.sampled_from(["learned", "50/k", 1e-6, "0.5", 1e6]),
    st.sampled_from(["corpus", 1e-6, 0.05, 1e6]),
    st.integers(1, 12),
)
def test_any_small_corpus_gives_distributions_and_distinct_labels(counts, method, alpha, beta, iterations):
    counts[:, 0] += 1
    counts[0] += 1
    k = min(counts.shape)
    model = topics.fit_topics(
        matrix_of(counts), k, method=method, iterations=iterations, alpha=alpha, beta=beta, replicates=2
    )
    for table in (model.theta, model.phi):
        assert (table > 0).all(axis=None)
        np.testing.assert_allclose(table.sum(axis=1), 1)
    assert model.topics["label"].is_unique
    assert np.isfinite(model.trace["log_likelihood"]).all()
