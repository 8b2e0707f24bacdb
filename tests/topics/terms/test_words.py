import pytest

from tests.topics.terms.helpers import frequencies, phrases_of, terms_of


@pytest.mark.parametrize(
    "word",
    [
        *("Wi-Fi", "5G", "CO2", "COVID-19", "SARS-CoV-2", "IoT", "PM2.5", "R&D", "C++", "Ki67", "802.11n", "E. coli"),
        *("e-health", "follow-up", "peer-to-peer", "non-invasive", "three-dimensional", "WHO", "naïve", "3-D"),
    ],
)
def test_a_word_is_shown_as_written(word):
    assert terms_of(f"The ({word}), and so on.") == {word}


@pytest.mark.parametrize(
    "spellings",
    [
        ("Wi-Fi", "WiFi", "wifi", "Wi‑Fi", "Wi–Fi"),
        ("UAV", "UAVs", "UAV's"),
        ("houses", "housing", "House", "HOUSING"),
        ("behaviour", "behavior", "behavioural"),
        ("optimisation", "optimization", "optimised"),
        ("centre", "centers"),
        ("paediatric", "pediatric"),
        ("precise", "precision"),
        ("naïve", "naive"),
        ("US", "U.S."),
        ("alzheimer's", "Alzheimer’s", "Alzheimer"),
        ("trade-off", "trade-offs", "tradeoff"),
        ("web", "web-based"),
    ],
)
def test_spellings_of_one_word_count_together_under_the_commonest(spellings):
    assert frequencies(", ".join([spellings[0], *spellings])) == {spellings[0]: len(spellings) + 1}


def test_acronyms_are_not_the_words_they_resemble():
    assert terms_of("AIDS, aid, GPS, GPs, SARS, SAR, who, us, it") == {"AIDS", "aid", "GPS", "GPs", "SARS", "SAR"}


def test_without_stemming_inflections_stay_apart():
    assert frequencies("House, houses, housing, house", stem=False) == {"house": 2, "houses": 1, "housing": 1}


def test_numbers_and_units_go_unless_kept():
    text = "In 2019, 1,200 voles; 3.5%; 10th; 2.4GHz; 20 ms; 10-year; MS"
    assert terms_of(text) == {"voles", "year", "MS"}
    assert terms_of(text, keep_numbers=True) >= {"2019", "1,200 voles", "3.5", "10th", "2.4GHz", "20 ms", "10-year"}


@pytest.mark.parametrize("between", [". ", ".", ", ", "; ", ": ", "? ", " (", ") ", "/", " - ", "—", ' "', " 12 "])
def test_no_phrase_crosses_punctuation_or_a_number(between):
    assert phrases_of(f"river dams{between}Pond frogs", ngrams=3) == {"river dams", "pond frogs"}


@pytest.mark.parametrize("between", ["and", "in", "of the", "proposed", "e.g.", "otter"])
def test_a_removed_word_glues_nothing(between):
    assert phrases_of(f"river dams {between} pond frogs", stopwords=["otter"]) == {"river dams", "pond frogs"}


def test_no_phrase_crosses_documents():
    assert phrases_of("river dams", "pond frogs of", "voles") == {"river dams", "pond frogs"}


def test_a_link_stays_in_its_phrase_and_is_not_counted():
    text = "Quality of life scores. Internet-of-Things. Internet of Things. The internet of things."
    assert phrases_of(text) == {"quality of life", "life scores", "internet of things"}
    assert frequencies(text)["internet of things"] == 3
    assert "quality of life scores" in phrases_of(text, ngrams=3)


def test_a_phrase_is_shown_in_its_own_commonest_spelling():
    found = frequencies("Housing price. Housing price. House prices. Houses. Houses. Houses. Prices. Prices.")
    assert found == {"houses": 6, "prices": 5, "housing price": 3}


def test_a_pair_that_is_usually_hyphenated_is_one_word():
    found = frequencies("Real-time tracking. Real-time tracking. In real-time. In real time.")
    assert found == {"real-time": 4, "tracking": 2, "real-time tracking": 2}


def test_a_pair_that_is_usually_apart_is_a_phrase():
    assert frequencies("Deep learning. " * 4 + "Deep-learning. " * 3) == {"deep": 7, "learning": 7, "deep learning": 7}


def test_single_letters_count_only_within_phrases():
    assert terms_of("Vitamin D. T cells. A vole. B C.") == {"vitamin", "vitamin D", "cells", "T cells", "vole"}


def test_boilerplate_spares_subject_words_and_phrases():
    text = (
        "We provided results on land use and use maps. Providers, imports and high schools are important. It is high."
    )
    assert terms_of(text) == {"land", "land use", "maps", "providers", "imports", "schools", "high schools"}


def test_boilerplate_phrases_go_whole():
    assert terms_of("In order to see the state of the art, order art from the state.") == {
        *("see", "order", "art", "state", "order art")
    }
    assert frequencies("In order to keep order.")["order"] == 1


def test_function_words_hold_no_subjects():
    text = "fire, area, cases, system, interest, bill, computer, world, state, problem"
    assert terms_of(text, boilerplate=False) == set(text.split(", "))
