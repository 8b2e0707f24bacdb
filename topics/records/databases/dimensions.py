"""Dimensions tables."""

import re

from topics.records.countries import countries_in, split_addresses
from topics.records.draft import Draft, Origin, origin_of
from topics.records.formats.entry import Entry
from topics.records.formats.table import Table
from topics.records.people import people
from topics.records.values import clean, distinct, items, pages_of

NAME = "Dimensions"


def is_table(table: Table) -> bool:
    return table.has("Title") and table.has("Publication ID", "Dimensions URL") and table.has("PubYear")


def from_row(entry: Entry) -> Draft:
    return Draft(
        title=entry.get("Title"),
        abstract=entry.get("Abstract"),
        year=entry.get("PubYear", "Publication date"),
        source=entry.get("Source title", "Source title/Anthology title", "Anthology title"),
        doi=entry.get("DOI"),
        authors=people(entry.get("Authors")),
        origin=_origin(entry),
        index_keywords=items(entry.get("MeSH terms")),
        citations=entry.get("Times cited"),
        type=entry.lines("Publication Type", "Document Type"),
        volume=entry.get("Volume"),
        issue=entry.get("Issue"),
        pages=pages_of(entry.get("Pagination")),
        database=NAME,
    )


def _origin(entry: Entry) -> Origin:
    text = clean(entry.get("Authors (Raw Affiliation)", "Authors Affiliations"))
    by_author = [split_addresses(addresses) for addresses in _bracketed(text, items(entry.get("Authors")))]
    origin = origin_of(by_author[0] if by_author else [], (address for own in by_author for address in own))
    # The export for bibliometric mapping has no addresses, but lists the countries in the authors' order.
    in_order = countries_in(entry.get("Authors Affiliations - Country of Research organization"))
    listed = in_order or countries_in(entry.get("Country of Research organization"))
    country = origin.country or (listed[0] if in_order or len(listed) == 1 else "")
    return Origin(origin.address, country, distinct([country, *origin.countries, *listed]))


def _bracketed(text: str, names: list[str]) -> list[str]:
    """Each author's part of "Name (address; address); Name; Name (address)", without its brackets.

    The names mark the parts, since the brackets within addresses do not always balance.
    """
    if not names or not text.startswith(names[0]):
        return [part.partition(" (")[2] for part in re.split(r"(?<=\)); ", text)]
    parts, start = [], len(names[0])
    for name in names[1:]:
        if (end := text.find(f"; {name}", start)) >= 0:
            parts.append(text[start:end])
            start = end + len(f"; {name}")
    return [part.strip().removeprefix("(").removesuffix(")") for part in [*parts, text[start:]]]
