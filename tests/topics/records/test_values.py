import random

import pytest

from topics.records.fields import COLUMNS, frame_of
from topics.records.values import clean, count_of, doi_of, label_of, pages_of, year_of
from topics.records.vocabulary import document_type, language_name


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (clean, " R&amp;D\n in\xa0G&#x00F6;ttingen &amp;lt; x&notes; ", "R&D in Göttingen < x&notes;"),
        (clean, "Pen\u0303a", "Peña"),
        (clean, "[No abstract available]", ""),
        (clean, "Na", "Na"),
        (count_of, "1,204", 1204),
        (count_of, "1.204", 1204),
        (count_of, "12.0", 12),
        (count_of, "1.204E+03", 1204),
        (year_of, "２０１９", 2019),
        (label_of, "1.2E+01", "12"),
        (label_of, "1E5", "1E5"),
        (language_name, "English.", "English"),
        (count_of, "12.5", None),
        (count_of, "-3", None),
        (count_of, "9" * 30, None),
        (year_of, "2,019", 2019),
        (year_of, "03/04/2019", 2019),
        (year_of, "20190403", 2019),
        (year_of, "12019", None),
        (year_of, "19", None),
        (doi_of, "https://dx.doi.org/10.5555%2FA(1)<2>;3-X.", "10.5555/a(1)<2>;3-x"),
        (doi_of, "doi: 10.5555/a", "10.5555/a"),
        (doi_of, "none yet", ""),
        (document_type, "Article; Book Chapter", "Book chapter"),
        (document_type, "Article; Proceedings Paper", "Article"),
        (document_type, "Proceedings Paper", "Conference paper"),
        (document_type, "conference proceedings article", "Conference paper"),
        (document_type, "Conference Review", "Conference review"),
        (document_type, "Editorial Material", "Editorial"),
        (document_type, "POEM", "Poem"),
        (language_name, "spa", "Spanish"),
        (language_name, "chi", "Chinese"),
        (language_name, "el", "Greek"),
        (language_name, "pt-BR", "Portuguese"),
        (language_name, "ENGLISH; French", "English"),
        (language_name, "und", ""),
    ],
)
def test_single_values(read, text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    ("given", "pages"),
    [
        (("79 – 88",), "79-88"),
        (("199-203",), "199-203"),
        (("1461-9",), "1461-1469"),
        (("S1", "S9"), "S1-S9"),
        (("12", "+"), "12"),
        (("12", "12"), "12"),
        (("", "", "e4471"), "e4471"),
    ],
)
def test_pages(given, pages):
    assert pages_of(*given) == pages


def test_unknown_values_and_types_of_the_table():
    for frame in (frame_of([]), frame_of([{"year": float("nan"), "title": None, "country": "NA"}])):
        assert tuple(frame) == COLUMNS
        assert {name for name in frame if frame[name].dtype != "str"} == {"year", "citations"}
        assert frame["year"].dtype == "Int64"
    assert frame.loc[0, ["title", "country"]].tolist() == ["", "NA"]
    assert frame["year"].isna().all()


def test_ids_depend_on_content_alone():
    rows = [{"title": "Moss", "authors": f"Ruiz, {letter}.", "file": "a"} for letter in "ABCDEF"]
    moved = [row | {"file": "b"} for row in random.Random(1).sample(rows, len(rows))]
    one, other = (frame_of(each).set_index("authors")["id"].to_dict() for each in (rows, moved))
    assert one == other


def test_copies_get_a_suffix_that_is_free():
    ids = frame_of([{"id": "a"}, {"id": "a"}, {"id": "a-2"}, {"id": "a"}])["id"]
    assert list(ids) == ["a", "a-3", "a-2", "a-4"]
