import json

import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse, stats
from scipy.spatial.distance import pdist

import topics
from tests.topics.lda.planted import matrix_of, planted
from topics.lda import coherence
from topics.selection.scoring import arun, cao_juan, deveaud


def test_metrics_equal_textminer_and_ldatuning(shared):
    folder = shared / "data" / "topic_metrics"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    counts = sparse.csr_array(io.mmread(folder / "counts.mtx"))
    phi, theta = (pd.read_csv(folder / name).to_numpy() for name in ("phi.csv", "theta.csv"))
    for count in (5, 10):
        found = coherence.probabilistic_coherence(phi, coherence.in_documents(counts), count)
        np.testing.assert_allclose(found, expected[f"coherence_top{count}"], rtol=1e-9)
    assert cao_juan(phi) == pytest.approx(expected["cao_juan"], rel=1e-8)
    assert arun(phi, theta, counts.sum(axis=1)) == pytest.approx(expected["arun"], rel=1e-8)
    assert deveaud(phi) == pytest.approx(expected["deveaud"], rel=1e-8)


@pytest.fixture(scope="module")
def fitted():
    """Documents both shorter and longer than the windows, with many repeated terms."""
    counts = np.vstack([planted(documents=12, length=length).matrix.counts.toarray()[:, :40] for length in (150, 400)])
    counts = np.vstack([counts, np.eye(40, dtype=int)])
    matrix = matrix_of(counts)
    settings = {"iterations": 30, "replicates": 1}
    return (
        matrix,
        topics.fit_topics(matrix, 4, **settings),
        topics.choose_topics(matrix, [4], **settings).scores.iloc[0],
    )


@pytest.mark.parametrize(("ours", "theirs"), [("u_mass", "u_mass"), ("npmi", "c_npmi"), ("c_v", "c_v")])
def test_coherences_equal_gensim(fitted, ours, theirs):
    from gensim.corpora import Dictionary
    from gensim.models import CoherenceModel

    matrix, model, scores = fitted
    texts = [[f"w{word}" for word in text] for text in np.split(matrix.sequence, matrix.offsets[1:-1])]
    assert min(map(len, texts)) < 10 < 110 < max(map(len, texts))
    tops = [terms.split(", ") for terms in model.topics["top_terms"]]
    peer = CoherenceModel(topics=tops, texts=texts, dictionary=Dictionary(texts), coherence=theirs, processes=1)
    assert scores[ours] == pytest.approx(peer.get_coherence(), rel=1e-9)


def test_the_other_metrics_follow_their_definitions(fitted):
    matrix, model, scores = fitted
    phi, held = model.phi.to_numpy(), matrix.counts.toarray() > 0
    gains = [
        held[held[:, top[i]], top[j]].mean() - held[:, top[j]].mean()
        for top in np.argsort(-phi, kind="stable")
        for j in range(5)
        for i in range(j)
    ]
    assert scores["coherence"] == pytest.approx(np.mean(gains))
    assert scores["cao_juan"] == pytest.approx(1 - pdist(phi, "cosine").mean())
    assert scores["deveaud"] == pytest.approx(sum(stats.entropy(a, b) for a in phi for b in phi) / 2 / 12)
    lengths = matrix.counts.sum(axis=1)
    a, b = np.sqrt(np.linalg.eigvalsh(phi @ phi.T))[::-1], lengths @ model.theta.to_numpy() / lengths.max()
    assert scores["arun"] == pytest.approx((a * np.log(a / b) + b * np.log(b / a)).sum())


def test_griffiths_of_one_kept_sweep_is_the_likelihood_of_its_terms():
    from scipy.special import gammaln

    matrix = planted().matrix
    settings = {"iterations": 20, "burn_in": 19, "replicates": 1, "alpha": 1, "beta": 0.1}
    model, terms = topics.fit_topics(matrix, 3, **settings), matrix.counts.shape[1]
    sizes = (model.theta.to_numpy() * 63 - 1).sum(axis=0) + 0.1 * terms
    # Griffiths and Steyvers (2004), equation 2.
    expected = 3 * (gammaln(0.1 * terms) - terms * gammaln(0.1))
    expected += gammaln(model.phi.to_numpy() * sizes[:, None]).sum() - gammaln(sizes).sum()
    assert topics.choose_topics(matrix, [3], **settings).scores["griffiths"][0] == pytest.approx(expected, rel=1e-10)
