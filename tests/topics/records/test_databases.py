"""The habits of each database."""

import pytest

from tests.topics.records.exports import TABLES, as_csv


@pytest.fixture
def record(read):
    def record(content):
        if isinstance(content, dict):
            content = as_csv([list(content), list(content.values())])
        (only,) = read(content).records.to_dict("records")
        return only

    return record


def scopus(**columns):
    return {"Title": "Moss", **{name.replace("_", " "): value for name, value in columns.items()}, "EID": "2-s2.0-1"}


def wos(*lines):
    return "\n".join(["FN Thomson Reuters", "VR 1.0", "PT J", "TI Moss", *lines, "ER", "EF"])


def ris(*lines):
    return "\n".join(["TY  - JOUR", "TI  - Moss", *lines, "ER  - "])


@pytest.mark.parametrize(
    ("written", "authors"),
    [
        ("Ruiz A.B., De Wit N., Jr., Li C.-H.", "Ruiz, A.B.; De Wit, N., Jr.; Li, C.-H."),
        ("Ruiz, A.B., De Wit, N., Jr., Li, C.-H.", "Ruiz, A.B.; De Wit, N., Jr.; Li, C.-H."),
        ("Ruiz A.B.; Li C.", "Ruiz, A.B.; Li, C."),
        ("Ruiz, A.; Li, C.", "Ruiz, A.; Li, C."),
        ("A., Ruiz, Ana; N., De Wit, Noor", "Ruiz, Ana; De Wit, Noor"),
        ("N., De Wit, Noor", "De Wit, Noor"),
        ("De Wit, N. J.", "De Wit, N. J."),
        ("Li C., Sukarno", "Li, C.; Sukarno"),
        ("[No author name available]", ""),
    ],
)
def test_scopus_author_styles(record, written, authors):
    assert record(scopus(Authors=written))["authors"] == authors


@pytest.mark.parametrize("name", ["Ruiz A.", "Ruiz, A.", "Ruiz, Ana", "Ruiz, A., Jr."])
@pytest.mark.parametrize("with_list", [True, False])
def test_the_first_of_a_scopus_authors_two_countries_counts(record, name, with_list):
    first, second = "Moss Lab, G&#x00F6;ttingen, Germany", "Fern Institute, Graz, Austria"
    columns = scopus(Authors="Ruiz A.", Authors_with_affiliations=f"{name}, {first}, {second}")
    read = record(columns | ({"Affiliations": f"{second}; {first}"} if with_list else {}))
    assert (read["address"], read["country"], read["countries"]) == ("Moss Lab, Göttingen, Germany", "DE", "DE; AT")


def test_a_scopus_author_without_an_address_has_no_country(record):
    read = record(scopus(Authors="Ruiz A.; Li C.", Authors_with_affiliations="Ruiz A.; Li C., Tea Lab, Kunming, China"))
    assert (read["country"], read["countries"]) == ("", "CN")


def test_scopus_with_four_columns(record):
    link = "https://www.scopus.com/inward/record.uri?eid=1&doi=10.5555%2fMoss.1&partnerID=40"
    read = record({"Title": "Moss", "Year": "2020", "Link": link, "Abstract": "[No abstract available]"})
    assert (read["database"], read["doi"], read["abstract"], read["citations"]) == (
        "Scopus",
        "10.5555/moss.1",
        "",
        None,
    )


@pytest.mark.parametrize(
    "header",
    [
        ["文献标题", "年份", "摘要", "归属机构", "EID"],
        ["Название документа", "Год", "Краткое описание", "Организации", "EID"],
    ],
)
def test_scopus_with_translated_headings(record, header):
    read = record(dict(zip(header, ["Moss", "2020", "It grows.", "Moss Lab, Oslo, Norway", "1"], strict=True)))
    assert (read["title"], read["year"], read["abstract"], read["country"]) == ("Moss", 2020, "It grows.", "NO")


def test_a_scopus_row_with_an_extra_funding_cell_is_realigned_and_reported(read):
    header, row, *others = TABLES["Scopus CSV"]
    cut = header.index("References")
    reading = read(as_csv([header, [*row[:cut], "Thanks to all.", *row[cut:]], *others]))
    assert reading.records.equals(read(as_csv(TABLES["Scopus CSV"])).records)
    assert reading.problems["place"].str.startswith("row 2").tolist() == [True]


@pytest.mark.parametrize(
    ("lines", "country"),
    [
        (
            ["C1 [Li, Chun; Oakes, Tam] Tea Univ, Kunming, Peoples R China.", "   [Li, Chen] Fig Univ, Volos, Greece."],
            "GR",
        ),
        (["C1 [Oakes, T.] Elm Univ, Ely, England.", "   [Li, C.] Fig Univ, Volos, Greece."], "GR"),
        (
            [
                "C1 Fig Univ, Volos, Greece.",
                "   Elm Univ, Ely, England.",
                "RP Oakes, T (reprint author), Ely, England.",
            ],
            "GR",
        ),
        (["C1 Elm Univ, Ely, England.", "RP Oakes, T; Li, C (corresponding author), Fig Univ, Volos, Greece."], "GR"),
        (["C1 [Li, Chen] Vine Inst, Mestia, Georgia."], "GE"),
        (["RP LI, C, FIG UNIV,DEPT MOSS,EUREKA,CA."], "US"),
        (["C1 [Oakes, Tam] Fig Univ, Volos, Greece."], "GR"),
        (["C1 [Oakes, Tam] Fig Univ, Volos, Greece.", "   [Oakes, Tam] Elm Univ, Ely, England."], ""),
    ],
)
def test_web_of_science_finds_the_first_authors_address(record, lines, country):
    assert record(wos("AF Li, Chen", "   Oakes, Tam", *lines))["country"] == country


@pytest.mark.parametrize(
    ("content", "year"),
    [
        (wos("EA NOV 2021"), 2021),
        (wos("EA NOV 2021", "PY 2022"), 2022),
        (ris("AN  - WOS:1", "C6  - NOV 2021"), 2021),
        ("@article{a,\nTitle = {{Moss}},\nEarly Access Date = {{NOV 2021}},\nUnique-ID = {{WOS:1}},\n}", 2021),
        ({"Article Title": "Moss", "Publication Year": "", "Early Access Date": "NOV 2021", "Keywords Plus": ""}, 2021),
    ],
)
def test_early_access_gives_the_year_until_there_is_one_of_publication(record, content, year):
    assert record(content)["year"] == year


def test_web_of_science_short_names_show_the_surname(record):
    read = record(
        wos("AU Li, CH", "   Tran, TV", "AF Li Chenhao", "   Thu Van Tran", "AR UNSP 4471", "ID MOSS; PEAT", "   BOGS")
    )
    assert (read["authors"], read["pages"]) == ("Li, Chenhao; Tran, Thu Van", "4471")
    assert read["index_keywords"] == "MOSS; PEAT BOGS"


def test_an_old_medline_record(record):
    read = record(
        "PMID- 1\nDP  - 1998 Winter\nTI  - Moss.\nPG  - 1461-70; discussion 1471\nAD  - Moss Lab, Oslo, Norway.\n"
        "AU  - Ruiz AB\nAU  - De Wit N Jr\nIR  - Li C\nAD  - Kunming, China.\nLA  - ger\nPT  - Journal Article\n"
        "PT  - Review\nMH  - *Bryophyta/growth\n"
    )
    assert (read["authors"], read["country"], read["countries"]) == ("Ruiz, AB; De Wit, N, Jr", "NO", "NO")
    assert (read["year"], read["pages"], read["language"], read["type"]) == (1998, "1461-1470", "German", "Review")
    assert read["index_keywords"] == "Bryophyta"


@pytest.mark.parametrize(
    ("address", "country"),
    [
        ("C. Li, Moss Lab, Oslo, Norway", ""),
        ("A.B. Ruiz, Moss Lab, Oslo, Norway", "NO"),
        ("Moss Lab, Oslo, Norway\nTea Lab, Kunming, China", "NO"),
        ("(Li) Tea Lab, Kunming, China\n(Ruiz, Li) Moss Lab, Oslo, Norway", "NO"),
        ("[Li, C.] Tea Lab, Kunming, Peoples R China. [Ruiz, A. B.] Moss Lab, Oslo, Norway.", "NO"),
    ],
)
def test_a_ris_address_counts_only_if_it_may_be_the_first_authors(record, address, country):
    assert record(ris("AU  - Ruiz, A. B.", "AU  - Li, C.", f"AD  - {address}"))["country"] == country


def test_ris_with_older_tags_and_a_preamble(record):
    read = record(
        "Provider: Someone\n\n1.\nTY  - CONF\nT1  - <i>Moss</i>\nA1  - Ruiz,Ana\nY1  - 2004/05/06/\nN2  - It grows.\n"
        "JO  - Bog Days\nUR  - http://dx.doi.org/10.5555/A1\nER  - \n"
    )
    assert [read[name] for name in ("title", "authors", "year", "abstract", "source", "doi", "type")] == [
        *("Moss", "Ruiz, Ana", 2004, "It grows.", "Bog Days", "10.5555/a1", "Conference paper")
    ]


def test_a_translated_title_in_ris_is_not_another_record(record):
    assert record(ris("TI  - Musgo", "PY  - 2020"))["title"] == "Moss"


def test_bibtex_as_people_write_it(record):
    read = record(
        '% A comment\n@string{bd = "Bog Days"}\n@comment{nothing}\n@InProceedings{k, title = "The {\\"O}land '
        "\\emph{Moss}\" # { Walk}, booktitle = bd, year = 2004, author = {Pe{\\~n}a, In\\'{e}s and "
        "Gro{\\ss}, J. and Fran\\c{c}ois, {\\O}. and others}}"
    )
    assert (read["title"], read["source"], read["year"]) == ("The Öland Moss Walk", "Bog Days", 2004)
    assert (read["authors"], read["type"]) == ("Peña, Inés; Groß, J.; François, Ø.", "Conference paper")


@pytest.mark.parametrize(
    "columns",
    [
        {"Publication ID": "pub.1", "Title": "Moss", "PubYear": "2020", "Authors": "Li, C; Ruiz, A"}
        | {"Authors (Raw Affiliation)": "Li, C; Ruiz, A (Moss Lab (Oslo, Norway)"},
        {"Document Title": "Moss", "Authors": "C. Li; A. Ruiz", "Author Affiliations": "NA; Moss Lab, Oslo, Norway"},
        {"display_name": "Moss", "authorships.author.display_name": "Chen Li|Ana Ruiz", "authorships.countries": "|NO"},
    ],
)
def test_a_coauthors_country_is_not_given_to_the_first_author(record, columns):
    read = record(columns)
    assert (read["country"], read["countries"]) == ("", "NO")


def test_dimensions_export_for_mapping(record):
    columns = {
        "Publication ID": "pub.1",
        "Title": "Moss",
        "Source title/Anthology title": "Bog Days",
        "PubYear": "2020",
    }
    read = record(columns | {"Authors Affiliations - Country of Research organization": "Norway; China; Norway"})
    assert (read["source"], read["country"], read["countries"]) == ("Bog Days", "NO", "NO; CN")
