"""Whatever happens to a file, reading it gives records or a message, and no record goes without a word."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gwcore.errors import InputError
from tests.topics.records.exports import PAPERS, TABLES, TEXTS, as_ods, as_xlsx
from tests.topics.records.test_files import zipped
from topics import read_records
from topics.records import preview
from topics.records.countries import country_name
from topics.records.fields import COLUMNS

FILES = {kind: text.encode() for kind, text in TEXTS.items()} | {
    "xlsx": as_xlsx(TABLES["Dimensions CSV"]),
    "ods": as_ods(TABLES["Scopus CSV"]),
    "zip": zipped({"a": TEXTS["RIS"], "b": TEXTS["table"]}),
    "utf-16": TEXTS["Web of Science tab-delimited"].encode("utf-16"),
}
MARKS = st.sampled_from([bytes([mark]) for mark in b'"{}[]();,|\t\n\r\\@&=-\0'] + [b"\nER\n", b"", b"9" * 30])
EDITS = st.lists(
    st.tuples(st.integers(0, 999), st.integers(0, 40), MARKS | st.binary(max_size=8)), min_size=1, max_size=6
)


@pytest.fixture(scope="module")
def attempt(tmp_path_factory):
    path = tmp_path_factory.mktemp("damage") / "export"

    def attempt(raw):
        path.write_bytes(raw)
        preview(path)
        try:
            reading = read_records(path)
        except InputError as error:
            assert "export" in str(error)  # noqa: PT017
            return None
        records = reading.records
        assert tuple(records) == COLUMNS
        assert len(records) == reading.files["records"].sum() > 0
        assert records["id"].is_unique
        assert all(country_name(code) != code for code in records["country"] if code)
        return reading

    return attempt


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=20)
@given(edits=EDITS)
def test_mutations(attempt, kind, edits):
    raw = FILES[kind]
    for thousandths, length, new in edits:
        start = len(raw) * thousandths // 1000
        raw = raw[:start] + new + raw[start + length :]
    attempt(raw)


@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=6)
@given(kept=st.integers(0, 400), noise=st.binary(max_size=300))
def test_random_bytes_after_a_sound_opening(attempt, kind, kept, noise):
    attempt(FILES[kind][:kept] + noise)


@pytest.mark.parametrize("kind", FILES)
def test_truncation_anywhere(attempt, kind):
    for end in range(0, len(FILES[kind]), len(FILES[kind]) // 12):
        attempt(FILES[kind][:end])


@pytest.mark.parametrize("kind", TEXTS)
def test_a_file_cut_within_its_last_abstract_keeps_the_rest_and_says_so(attempt, kind):
    reading = attempt(FILES[kind][: FILES[kind].index(b"stone walls")])
    assert list(reading.records["abstract"][:2]) == [paper.abstract for paper in PAPERS[:2]]
    assert len(reading.problems) == 1
    assert "damaged_records" in [caution.code for caution in reading.cautions]


@pytest.mark.parametrize("kind", [kind for kind in TEXTS if kind not in TABLES and "tab" not in kind])
def test_any_one_lost_line_loses_no_record(attempt, kind):
    lines = FILES[kind].splitlines(keepends=True)
    middle = next(number for number, line in enumerate(lines) if b"Fog nets" in line)
    for lost in range(middle - 8, middle + 22):
        reading = attempt(b"".join(lines[:lost] + lines[lost + 1 :]))
        assert len(reading.records) == 3, lines[lost]
        if re.match(rb"TY|ER|PT J|PMID|@|\}", lines[lost]):
            assert len(reading.problems), lines[lost]


def test_text_between_bibtex_fields_is_reported_and_joins_neither(attempt):
    reading = attempt(FILES["BibTeX"].replace(b"dunes},", b"dunes}, see also"))
    assert reading.records.loc[1, ["title", "source"]].tolist() == [PAPERS[1].title, PAPERS[1].source]
    assert len(reading.problems) == 1


@pytest.mark.parametrize("kind", TABLES)
def test_a_stray_quotation_mark_spares_the_other_rows(attempt, kind):
    reading = attempt(FILES[kind].replace(b"Fog nets", b'"Fog nets'))
    assert {PAPERS[0].abstract, PAPERS[2].abstract} <= set(reading.records["abstract"])
    assert reading.cautions
