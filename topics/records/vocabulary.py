"""One spelling of document types and languages, whichever database they come from."""

import re
import unicodedata
from functools import lru_cache

import pycountry

from topics.records.values import fold, items

# A record with several types ("Journal Article; Review") takes the one that stands first here.
_TYPES = {
    "Retracted": "retracted publication, retracted article",
    "Erratum": "correction, correction addition, published erratum, correction erratum, retraction, "
    "retraction of publication, retraction notice",
    "Conference review": "",
    "Conference abstract": "meeting abstract, abstract, abst",
    "Book review": "",
    "Review": "review article, systematic review, scoping review, meta analysis, short survey",
    "Editorial": "editorial material",
    "Letter": "letter to the editor, letter to editor",
    "Note": "comment, discussion, news, news item",
    "Data paper": "",
    "Preprint": "posted content",
    "Book chapter": "chapter, research chapter, chap, echap, inbook, incollection, book section, booksection",
    "Article": "journal article, journalarticle, research article, article in press, early access, jour, ejour, "
    "jfull, inpr, mgzn, journals, magazines, early access articles",
    "Conference paper": "proceedings paper, proceeding, proceedings, proceedings article, conference proceedings, "
    "conference proceedings article, conference, conferences, conferencepaper, inproceedings, conf, cpaper, "
    "congress, meeting",
    "Book": "books, monograph, edited book, ebook, edbook",
    "Thesis": "dissertation, dissertation thesis, phdthesis, mastersthesis, thes",
    "Report": "techreport, rprt",
    "Data set": "dataset, data",
    "Patent": "pat",
    "Other": "misc, gen, generic, unknown",
}
_TYPE_OF = {fold(spelling): name for name, others in _TYPES.items() for spelling in [name, *items(others, ",")]}
_PRECEDENCE = list(_TYPES)


@lru_cache(maxsize=1024)
def document_type(text: str) -> str:
    """The most telling of the types in `text`. One that is not in the vocabulary stays as it is written."""
    written = items(text, ";\n")
    known = [_TYPE_OF[key] for key in map(fold, written) if key in _TYPE_OF]
    if known:
        return min(known, key=_PRECEDENCE.index)
    return written[0].capitalize() if written else ""


def is_document_type(text: str) -> bool:
    return document_type(text) in _TYPES


@lru_cache(maxsize=1024)
def language_name(text: str) -> str:
    """The English name of the first language in `text`, which may hold names or ISO 639 codes."""
    written = next(iter(items(unicodedata.normalize("NFKC", text), ";,.|\n")), "")
    code = re.fullmatch(r"([a-z]{2,3})(?:[-_][a-z]{2,4})?", written.lower())
    if not code:
        return "" if written.lower() in ("unspecified", "undefined", "unknown") else written.title()
    if code[1] == "und":
        return ""
    found = (pycountry.languages.get(**{kind: code[1]}) for kind in ("alpha_2", "bibliographic", "alpha_3"))
    name = next((language.name for language in found if language), written)
    # ISO qualifies some names, as in "Modern Greek (1453-)" and "Malay (macrolanguage)".
    return name.partition(" (")[0].removeprefix("Modern ")
