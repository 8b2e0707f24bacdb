"""The whole review, with default settings, finds what was planted."""

import numpy as np
import pytest

import topics


@pytest.fixture(scope="module")
def corpus():
    return topics.synthetic.example()


@pytest.fixture(scope="module")
def matrix(corpus):
    return topics.build_terms(corpus.records)


@pytest.fixture(scope="module")
def model(matrix):
    return topics.fit_topics(matrix, 8)


@pytest.fixture(scope="module")
def names(corpus, model):
    """The planted topic that each fitted one follows most closely."""
    return [corpus.shares.corrwith(model.theta[column]).idxmax() for column in model.theta]


def means_by(group, corpus, model, names):
    table = topics.group_means(model, corpus.records, group).table.set_index(group)
    return table[model.theta.columns].set_axis(names, axis=1)


def test_each_planted_topic_is_found_once(corpus, model, names):
    assert sorted(names) == sorted(corpus.topics.index)
    for number, name in enumerate(names, start=1):
        planted = corpus.topics.loc[name, "words"].split(", ")
        assert len(set(model.top_terms(number)["term"]).intersection(planted)) >= 4, name


def test_the_shares_of_each_document_are_found(corpus, model, names):
    found, planted = model.theta.to_numpy(), corpus.shares[names].to_numpy()
    assert (found.argmax(axis=1) == planted.argmax(axis=1)).mean() > 0.97
    assert np.abs(found - planted).sum(axis=1).mean() / 2 < 0.06
    np.testing.assert_allclose(model.topics["prevalence"], corpus.topics.loc[names, "prevalence"], atol=0.01)


def test_coherence_points_to_the_planted_number(matrix):
    assert topics.choose_topics(matrix, [6, 7, 8, 10], metrics=["coherence"]).recommended == 8


def test_the_trends_are_found(corpus, model, names):
    assert topics.trends(model, corpus.records).table["trend"].tolist() == corpus.topics.loc[names, "trend"].tolist()


def test_each_country_has_most_of_its_favourite_topic(corpus, model, names):
    found = means_by("country", corpus, model, names).idxmax(axis=1)
    assert found.to_dict() == corpus.country_preferences.idxmax(axis=1).to_dict()


def test_each_specialist_journal_has_most_of_its_favourite_topic(corpus, model, names):
    specialists = corpus.source_preferences[corpus.source_preferences.max(axis=1) > 1]
    found = means_by("source", corpus, model, names).idxmax(axis=1)[specialists.index]
    assert found.to_dict() == specialists.idxmax(axis=1).to_dict()
