"""Three invented papers, written out in the manner of each database."""

import csv
import io
from dataclasses import dataclass

import openpyxl
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


@dataclass(frozen=True)
class Author:
    surname: str
    given: str
    place: str
    country: str
    in_wos: str
    code: str

    @property
    def full(self):
        return f"{self.surname}, {self.given}"

    @property
    def initial(self):
        return f"{self.given[0]}."

    @property
    def address(self):
        return f"{self.place}, {self.country}"

    @property
    def wos_address(self):
        return f"{self.place}, {self.in_wos}"


@dataclass(frozen=True)
class Paper:
    title: str
    abstract: str
    year: int
    source: str
    doi: str
    authors: tuple[Author, ...]
    keywords: tuple[str, ...]
    citations: int
    volume: str
    issue: str
    first_page: str
    last_page: str

    @property
    def pages(self):
        return f"{self.first_page}-{self.last_page}"

    def each(self, form, joint="; "):
        return joint.join(form.format(a=author) for author in self.authors)


QUIROGA = Author("Quiroga Peña", "Inés", "Lichen Institute, Carrer Palau, Girona", "Spain", "Spain", "ES")
OAKES = Author("Oakes", "Tam", "Peach College, Atlanta, Georgia", "United States", "GA 30301 USA", "US")
WEI = Author("Wei", "Lan", "Tea University, Kunming", "China", "Peoples R China", "CN")
AMUTENYA = Author("Amutenya", "Selma", "Dune School, Windhoek", "Namibia", "Namibia", "NA")

PAPERS = (
    Paper(
        title='"Slow" lichens on tiled roofs: a survey of the northern slopes, gutters and chimneys of one town',
        abstract="We counted lichens on 40 roofs; most (61%) faced north. Moss & soot, by contrast, were rare.",
        year=2019,
        source="Journal of Roof Life",
        doi="10.5555/Roof_2019.1",
        authors=(QUIROGA, OAKES),
        keywords=("lichen", "roof tiles"),
        citations=1204,
        volume="7",
        issue="2",
        first_page="112",
        last_page="119",
    ),
    Paper(
        title="Fog nets in the dunes",
        abstract="Nets of three meshes caught fog for a year. The finest gave most water, and tore first.",
        year=2021,
        source="Dry Letters",
        doi="10.5555/dry.21",
        authors=(AMUTENYA,),
        keywords=("fog", "water"),
        citations=0,
        volume="12",
        issue="1",
        first_page="5",
        last_page="9",
    ),
    Paper(
        title="Tea terraces after frost",
        abstract="Terraces with stone walls lost fewer buds than open slopes did in two late frosts.",
        year=2023,
        source="Hill Farming",
        doi="10.5555/hill.23",
        authors=(WEI, OAKES, QUIROGA),
        keywords=("tea", "frost"),
        citations=3,
        volume="30",
        issue="4",
        first_page="401",
        last_page="420",
    ),
)


def rows_of(describe):
    records = [describe(paper) for paper in PAPERS]
    return [list(records[0]), *([str(value) for value in record.values()] for record in records)]


def as_csv(rows, separator=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(rows)
    return stream.getvalue()


def as_xlsx(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(cell) if cell.isdigit() else cell for cell in row])
    book.save(stream)
    return stream.getvalue()


def as_ods(rows):
    book, table, stream = OpenDocumentSpreadsheet(), Table(name="Sheet1"), io.BytesIO()
    for row in rows:
        table.addElement(line := TableRow())
        for text in row:
            line.addElement(cell := TableCell(valuetype="string"))
            cell.addElement(P(text=text))
    book.spreadsheet.addElement(table)
    book.write(stream)
    return stream.getvalue()


def wrapped(text, indent):
    words = text.split()
    return f"\n{indent}".join(" ".join(words[start : start + 7]) for start in range(0, len(words), 7))


def scopus_row(p):
    return {
        "Authors": p.each("{a.surname} {a.initial}"),
        "Author full names": p.each("{a.full} (5700000)"),
        "Title": p.title,
        "Year": p.year,
        "Source title": p.source,
        "Volume": p.volume,
        "Issue": p.issue,
        "Page start": p.first_page,
        "Page end": p.last_page,
        "Cited by": p.citations or "",
        "DOI": p.doi,
        "Affiliations": p.each("{a.address}"),
        "Authors with affiliations": p.each("{a.surname} {a.initial}, {a.address}"),
        "Abstract": p.abstract,
        "Author Keywords": "; ".join(p.keywords),
        "References": "",
        "Language of Original Document": "English",
        "Document Type": "Article",
        "EID": "2-s2.0-1",
    }


def wos_row(p):
    return {
        "PT": "J",
        "AU": p.each("{a.surname}, {a.given[0]}"),
        "AF": p.each("{a.full}"),
        "TI": p.title,
        "SO": p.source,
        "LA": "English",
        "DT": "Article; Early Access",
        "DE": "; ".join(p.keywords),
        "AB": p.abstract,
        "C1": "; ".join(f"[{author.full}] {author.wos_address}" for author in reversed(p.authors)),
        "TC": p.citations,
        "PY": p.year,
        "VL": p.volume,
        "IS": p.issue,
        "BP": p.first_page,
        "EP": p.last_page,
        "DI": p.doi,
        "UT": "WOS:1",
    }


def wos_excel_row(p):
    names = (
        "Publication Type|Authors|Author Full Names|Article Title|Source Title|Language|Document Type|Author Keywords|"
        "Abstract|Addresses|Times Cited, WoS Core|Publication Year|Volume|Issue|Start Page|End Page|DOI|"
        "UT (Unique WOS ID)"
    )
    return dict(zip(names.split("|"), wos_row(p).values(), strict=True))


def openalex_row(p):
    return {
        "id": "https://openalex.org/W1",
        "abstract": p.abstract,
        "authorships.author.display_name": p.each("{a.given} {a.surname}", "|"),
        "authorships.countries": p.each("{a.code}", "|"),
        "cited_by_count": p.citations,
        "display_name": p.title,
        "doi": f"https://doi.org/{p.doi}",
        "language": "en",
        "primary_location.source.display_name": p.source,
        "publication_year": p.year,
        "biblio.volume": p.volume,
        "biblio.issue": p.issue,
        "biblio.first_page": p.first_page,
        "biblio.last_page": p.last_page,
        "type": "article",
    }


def dimensions_row(p):
    return {
        "Publication ID": "pub.1",
        "DOI": p.doi,
        "Title": p.title,
        "Abstract": p.abstract,
        "Source title": p.source,
        "PubYear": p.year,
        "Volume": p.volume,
        "Issue": p.issue,
        "Pagination": p.pages,
        "Publication Type": "Article",
        "Authors": p.each("{a.full}"),
        "Authors (Raw Affiliation)": p.each("{a.full} (Field Unit (FU); {a.address})"),
        "Times cited": p.citations,
    }


def lens_row(p):
    return {
        "Lens ID": "000-1",
        "Title": p.title,
        "Publication Year": p.year,
        "Publication Type": "journal article",
        "Source Title": p.source,
        "Source Country": "Switzerland",
        "Author/s": p.each("{a.given} {a.surname}"),
        "Abstract": p.abstract,
        "Volume": p.volume,
        "Issue Number": p.issue,
        "Start Page": p.first_page,
        "End Page": p.last_page,
        "Keywords": "; ".join(p.keywords),
        "DOI": p.doi,
        "Citing Works Count": p.citations,
    }


def ieee_row(p):
    return {
        "Document Title": p.title,
        "Authors": p.each("{a.initial} {a.surname}"),
        "Author Affiliations": p.each("{a.place},{a.country},12345"),
        "Publication Title": p.source,
        "Publication Year": p.year,
        "Volume": p.volume,
        "Issue": p.issue,
        "Start Page": p.first_page,
        "End Page": p.last_page,
        "Abstract": p.abstract,
        "DOI": p.doi,
        "Author Keywords": ";".join(p.keywords),
        "Article Citation Count": p.citations or "",
        "Document Identifier": "IEEE Journals",
    }


def plain_row(p):
    return {
        "Título": p.title,
        "Resumen": p.abstract,
        "Año": p.year,
        "journal": p.source,
        "DOI": f"doi:{p.doi}",
        "author": p.each("{a.full}", " and "),
        "País": p.each("{a.country}"),
        "keywords": ", ".join(p.keywords),
        "volume": p.volume,
        "number": p.issue,
        "pages": p.pages.replace("-", "--"),
        "type": "article",
    }


def wos_plain(p):
    lines = []
    for tag, value in wos_row(p).items():
        if tag in ("AU", "AF", "C1"):
            lines.append(f"{tag} " + value.replace("; ", "\n   "))
        else:
            lines.append(f"{tag} " + wrapped(str(value), "   "))
    return "\n".join([*lines, "ER\n\n"])


def medline(p):
    fields = [("PMID", "1"), ("VI", p.volume), ("IP", p.issue), ("DP", f"{p.year} Mar 3"), ("TI", p.title)]
    fields += [("PG", f"{p.first_page}-{p.last_page[-2:]}"), ("LID", "S0000-1 [pii]"), ("LID", f"{p.doi} [doi]")]
    fields += [("AB", p.abstract)]
    for a in p.authors:
        address = f"{a.address}. Electronic address: someone@example.org."
        fields += [("FAU", a.full), ("AU", f"{a.surname} {a.given[0]}"), ("AD", address)]
    fields += [("LA", "eng"), ("PT", "Journal Article"), ("PT", "Research Support, Non-U.S. Gov't"), ("JT", p.source)]
    fields += [*(("OT", keyword) for keyword in p.keywords), ("SO", "Somewhere.")]
    return "".join(f"{tag:4}- {wrapped(value, ' ' * 6)}\n" for tag, value in fields) + "\n"


def ris(p, *more):
    fields = [("TY", "JOUR"), *(("AU", author.full) for author in p.authors), ("TI", p.title), ("T2", p.source)]
    fields += [("AB", wrapped(p.abstract, "")), ("KW", "\n".join(p.keywords)), ("PY", f"{p.year}///"), ("DO", p.doi)]
    fields += [("VL", p.volume), ("IS", p.issue), ("SP", p.first_page), ("EP", p.last_page), ("LA", "English")]
    return "".join(f"{tag}  - {value}\n" for tag, value in [*fields, *more]) + "ER  -\n\n"


def scopus_ris(p):
    addresses = [("AD", author.address) for author in p.authors]
    return ris(p, *addresses, ("N1", f"Export Date: 1 May 2024; Cited By: {p.citations}"), ("DB", "Scopus"))


def wos_ris(p):
    note = f"Times Cited in Web of Science Core Collection:  {p.citations}\nTotal Times Cited:  9999"
    return ris(p, *(("AD", author.wos_address) for author in p.authors), ("AN", "WOS:1"), ("N1", note))


def bibtex(p, form="{} = {{{}}},", **more):
    fields = {"author": p.each("{a.full}", " and "), "title": p.title, "journal": p.source, "year": p.year}
    fields |= {"volume": p.volume, "number": p.issue, "pages": p.pages, "abstract": p.abstract, "doi": p.doi}
    lines = [form.format(name.replace("0", "-"), value) for name, value in (fields | more).items()]
    return "\n".join(["@article{Key, Jr.2020,", *lines, "}\n\n"])


def scopus_bibtex(p):
    first = p.authors[0]
    return bibtex(
        p,
        affiliation="; ".join(author.address for author in reversed(p.authors)),
        correspondence_address1=f"{first.surname}, {first.initial}; {first.address}; email: someone@example.org",
        author_keywords=";  ".join(p.keywords),
        note=f"cited By {p.citations}",
        language="English",
        source="Scopus",
    )


def wos_bibtex(p):
    last = p.authors[-1]
    reprint = f"{last.surname}, {last.given[0]} (Corresponding Author), {last.wos_address}.\n   "
    return bibtex(
        p,
        "{} = {{{{{}}}}},",
        author=wrapped(p.each("{a.full}", " and "), "   "),
        abstract=wrapped(p.abstract, "   ").replace("&", r"\&").replace("%", r"\%"),
        doi=p.doi.replace("_", r"\_"),
        Affiliation=reprint + p.each("{a.full}, {a.wos_address}.", "\n   "),
        Cited0References="Nobody A, 1999, AN {[}UNBALANCED{ BRACE.",
        Keywords="; ".join(p.keywords),
        Language="English",
        Times0Cited=p.citations,
        Unique0ID="WOS:1",
    )


def joined(describe):
    return "".join(map(describe, PAPERS))


TABLES = {
    "Scopus CSV": rows_of(scopus_row),
    "Web of Science CSV": rows_of(wos_excel_row),
    "OpenAlex CSV": rows_of(openalex_row),
    "Dimensions CSV": rows_of(dimensions_row),
    "Lens CSV": rows_of(lens_row),
    "IEEE Xplore CSV": rows_of(ieee_row),
    "table": rows_of(plain_row),
}
TEXTS = {name: as_csv(rows) for name, rows in TABLES.items()} | {
    "Web of Science tab-delimited": "".join("\t".join(row) + "\t\n" for row in rows_of(wos_row)),
    "Web of Science plain text": "FN Clarivate Analytics Web of Science\nVR 1.0\n" + joined(wos_plain) + "EF",
    "Web of Science RIS": joined(wos_ris),
    "Web of Science BibTeX": joined(wos_bibtex),
    "Scopus RIS": joined(scopus_ris),
    "Scopus BibTeX": "Scopus\nEXPORT DATE: 1 May 2024\n\n" + joined(scopus_bibtex),
    "PubMed MEDLINE": "\n" + joined(medline),
    "RIS": joined(ris),
    "BibTeX": joined(lambda p: bibtex(p, keywords=", ".join(p.keywords))),
}
