"""Real exports against the counts and first records that two other parsers found in them."""

import json

import pytest

from topics import read_records


@pytest.fixture(scope="module")
def literature(shared):
    return shared / "data" / "literature"


def test_every_export(literature):
    for name, expected in json.loads((literature / "exports" / "expected.json").read_text(encoding="utf-8")).items():
        reading = read_records(literature / "exports" / name)
        figures = reading.scalars() | {"records": len(reading.records)}
        for key in ("records", "with_abstract", "year_min", "year_max"):
            assert figures[key] == expected[key], (name, key)
        first = reading.records.iloc[0].to_dict()
        first |= {
            "first_author_country": first["country"],
            "n_authors": len(first["authors"].split("; ")) * bool(first["authors"]),
        }
        for key, value in expected["first_record"].items():
            if value is not None and key != "country_also_accepted":
                assert first[key] == (value.lower() if key == "doi" else value), (name, key)
        assert reading.problems.empty or "ragged" in name


def test_every_bluetooth_record_with_an_address_has_a_country(literature):
    records = read_records(literature / "corpora" / "bluetooth_wos").records
    assert (len(records), (records["country"] != "").sum()) == (4071, 4041)


def test_two_formats_of_one_search_agree(literature):
    plain, tabbed = (
        read_records(literature / "exports" / name).records for name in ("wos_plain_thomson.txt", "wos_tab_utf16.txt")
    )
    same = plain.columns.difference(["id", "file", "address", "citations"])
    assert plain[same].equals(tabbed[same])


def test_a_table_of_titles(literature):
    reading = read_records(literature / "corpora" / "duplicates_gold" / "stroke_records.csv")
    assert [caution.code for caution in reading.cautions] == ["no_abstracts"]
    assert len(reading.records) == 1292
    assert ((reading.records[["authors", "source", "volume", "issue", "pages"]] != "").mean() > 0.8).all()
