"""Every format gives the same papers, however it was saved."""

import pytest
from pandas.testing import assert_frame_equal

from tests.topics.records.exports import PAPERS, TABLES, TEXTS, as_csv, as_ods, as_xlsx, rows_of, wos_row
from topics.records.fields import COLUMNS

WITHOUT = {
    "OpenAlex CSV": {"author_keywords"},
    "Dimensions CSV": {"author_keywords", "language"},
    "Lens CSV": {"country", "countries", "language"},
    "IEEE Xplore CSV": {"language"},
    "table": {"citations", "language"},
    "PubMed MEDLINE": {"citations"},
    "RIS": {"country", "countries", "citations"},
    "BibTeX": {"country", "countries", "citations", "language"},
}
NAMES = {"OpenAlex CSV": "{a.given} {a.surname}", "Lens CSV": "{a.given} {a.surname}"}
NAMES["IEEE Xplore CSV"] = "{a.surname}, {a.initial}"


@pytest.mark.parametrize("kind", TEXTS)
def test_every_field_of_every_format(read, kind):
    reading = read(TEXTS[kind])
    assert reading.files.to_numpy().tolist() == [["export.dat", kind, 3, 3, 0]]
    assert reading.cautions == ()
    assert tuple(reading.records) == COLUMNS
    for record, paper in zip(reading.records.to_dict("records"), PAPERS, strict=True):
        expected = {name: getattr(paper, name) for name in COLUMNS if hasattr(paper, name)} | {
            "doi": paper.doi.lower(),
            "authors": paper.each(NAMES.get(kind, "{a.full}")),
            "country": paper.authors[0].code,
            "countries": sorted(author.code for author in paper.authors),
            "author_keywords": "; ".join(paper.keywords),
            "type": "Article",
            "language": "English",
        }
        expected |= {name: {"citations": None, "countries": [""]}.get(name, "") for name in WITHOUT.get(kind, ())}
        record["countries"] = sorted(record["countries"].split("; "))
        assert {name: record[name] for name in expected} == expected


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r"), ("utf-16-le", "\n")]
)
def test_encodings_and_line_ends_change_nothing(read, kind, encoding, line_end):
    saved = TEXTS[kind].replace("\r\n", "\n").replace("\n", line_end).encode(encoding)
    assert_frame_equal(read(saved).records, read(TEXTS[kind]).records)


@pytest.mark.parametrize("kind", TEXTS)
def test_files_pasted_together_give_all_their_records(read, kind):
    reading = read(f"\ufeff{TEXTS[kind]}\n\ufeff{TEXTS[kind]}")
    assert list(reading.records["title"]) == [paper.title for paper in PAPERS] * 2
    assert reading.problems.empty


@pytest.mark.parametrize("kind", TEXTS)
def test_no_break_spaces_change_nothing(read, kind):
    assert_frame_equal(read(TEXTS[kind].replace(" ", "\xa0")).records, read(TEXTS[kind]).records)


RESAVED = {
    "semicolons": lambda rows: as_csv(rows, ";"),
    "tabs": lambda rows: as_csv(rows, "\t"),
    "xlsx": as_xlsx,
    "ods": as_ods,
    "title rows": lambda rows: as_csv([["About the data: Exported on May 1, 2024"], [], *rows]),
    "title rows in xlsx": lambda rows: as_xlsx([["Title", "My review"], [], *rows]),
    "upper case": lambda rows: as_csv([[name.upper() for name in rows[0]], *rows[1:]]),
    "no spaces in names": lambda rows: as_csv([[name.replace(" ", "") for name in rows[0]], *rows[1:]]),
    "line breaks in cells": lambda rows: as_csv(
        [[cell.replace(" for ", "\nfor\t") for cell in row] for row in rows], "\t"
    ),
    "stray spaces": lambda rows: as_csv([[f" {cell} " for cell in row] for row in rows]),
    "blank rows": lambda rows: as_csv([row for filled in rows for row in (filled, [""] * len(filled))]),
    "columns reversed": lambda rows: as_csv([row[::-1] for row in rows]),
    "row numbers": lambda rows: as_csv([[str(number or ""), *row] for number, row in enumerate(rows)]),
    "decimals": lambda rows: as_csv([[f"{cell}.0" if cell.isdigit() else cell for cell in row] for row in rows]),
}


@pytest.mark.parametrize("rows", [*TABLES.values(), rows_of(wos_row)], ids=[*TABLES, "two-letter tags"])
@pytest.mark.parametrize("change", RESAVED)
def test_a_spreadsheet_changes_nothing(read, rows, change):
    reading = read(RESAVED[change](rows))
    assert_frame_equal(reading.records, read(as_csv(rows)).records)
    assert reading.problems.empty


@pytest.mark.parametrize(
    ("kind", "remedy"),
    [("Scopus CSV", "Abstract & keywords"), ("Web of Science CSV", "Full Record"), ("table", "text column")],
)
def test_without_abstracts_the_caution_says_what_to_tick(read, kind, remedy):
    rows = [
        [cell for cell, name in zip(row, TABLES[kind][0], strict=True) if name not in ("Abstract", "Resumen")]
        for row in TABLES[kind]
    ]
    (caution,) = read(as_csv(rows)).cautions
    assert caution.code == "no_abstracts"
    assert remedy in caution.text
