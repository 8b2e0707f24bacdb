import re

import pytest

from topics import build_terms
from topics.records import read_records
from topics.terms.cleaning import clean_abstract


@pytest.fixture(scope="module")
def bluetooth(shared):
    return read_records([shared / "data/literature/corpora/bluetooth_wos/wos_1000.txt"]).records


def test_real_terms_read_well_and_can_all_be_removed_as_shown(bluetooth):
    matrix = build_terms(bluetooth)
    terms = matrix.terms["term"]
    assert set(terms) >= {"BLE", "low energy", "internet of things", "Wi-Fi", "real-time", "signal strength"}
    assert set(terms.str.lower()).isdisjoint({"elsevier", "rights reserved", "paper", "proposed", "time monitoring"})
    phrases = terms[matrix.terms["words"] > 1]
    assert set(build_terms(bluetooth, stopwords=phrases).terms["term"]) == set(terms) - set(phrases)
    assert list(build_terms(bluetooth, stopwords=terms[1:][matrix.terms["words"] == 1]).terms["term"][:1]) == [terms[0]]


@pytest.mark.parametrize(
    "name", ["scopus_ldashiny_joss.csv", "scopus_2022.csv", "wos_2022.bib", "dimensions_2024.xlsx"]
)
def test_real_notices_go_and_take_little_with_them(shared, name):
    abstracts = read_records([shared / "data/literature/exports" / name]).records["abstract"].tolist()
    notice = re.compile(r"© ?\d|\([cC]\) ?\d{4}|[Rr]ights reserved|Published by Elsevier")
    cleaned = list(map(clean_abstract, abstracts))
    assert any(map(notice.search, abstracts))
    assert not any(map(notice.search, cleaned))
    for abstract, kept in zip(abstracts, cleaned, strict=True):
        if found := notice.search(abstract):
            assert len(kept) > 0.85 * found.start()
