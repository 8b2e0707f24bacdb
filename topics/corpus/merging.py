"""Makes one record of several, field by field. No choice depends on the order of the records."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from topics.corpus.profiles import source_words
from topics.corpus.rules import abbreviates
from topics.corpus.spelling import items, keyword_key, source_key, spellings
from topics.records.fields import SEPARATOR

Record = dict[str, Any]


def merge(copies: Sequence[Record]) -> Record:
    if len(copies) == 1:
        return dict(copies[0])
    merged = {name: choose([copy[name] for copy in copies]) for name, choose in _CHOICES.items()}
    # The year of the issue, rather than that of early access.
    dated = [(bool(copy["volume"]), copy["year"]) for copy in copies if copy["year"] is not None]
    merged["year"] = max(dated)[1] if dated else None
    return merged | _location(copies)


def unify_spellings(records: list[Record], field: str, key: Callable[[str], str]) -> None:
    """Give the values of `field` that have the same key one spelling throughout the records."""
    best = spellings((record[field] for record in records), key)
    for record in records:
        record[field] = best[record[field]]


def source_identity(groups: Iterable[Sequence[Record]]) -> Callable[[str], str]:
    """A key for sources. Similar names under which one paper was found share it: "SENSORS" and "Sensors (Basel)"."""
    aliases: dict[str, str] = {}
    for copies in groups:
        for first, other in pairwise(sorted({copy["source"] for copy in copies} - {""})):
            if abbreviates(source_words(first), source_words(other)):
                low, high = sorted(_resolve(aliases, source_key(name)) for name in (first, other))
                if low != high:
                    aliases[high] = low
    return cache(lambda name: _resolve(aliases, source_key(name)))


def _resolve(aliases: dict[str, str], key: str) -> str:
    while key in aliases:
        key = aliases[key]
    return key


def _location(copies: Sequence[Record]) -> Record:
    """All from one record: pooling would turn one database's Hong Kong and another's China into a collaboration."""
    votes = Counter(copy["country"] for copy in copies if copy["country"])
    fields = ("country", "countries", "address")

    def merit(copy: Record) -> tuple[Any, ...]:
        return votes[copy["country"]], len(copy["countries"]), len(copy["address"]), [copy[name] for name in fields]

    best = max(copies, key=merit)
    return {name: best[name] for name in fields}


def _longest(values: list[str]) -> str:
    return max(values, key=lambda text: (len(text), text))


def _most_readable(values: list[str]) -> str:
    return max(values, key=lambda text: (bool(text), not text.isupper(), "[" not in text, len(text), text))


def _commonest(values: list[str]) -> str:
    counts = Counter(values)
    return max(counts, key=lambda text: (bool(text), counts[text], len(text), text))


def _fullest_list(values: list[str]) -> str:
    return max(values, key=lambda text: (len(items(text)), not text.isupper(), len(text), text))


def _highest(values: list[int | None]) -> int | None:
    return max((value for value in values if value is not None), default=None)


def _all_keywords(values: list[str]) -> str:
    keywords = [keyword for text in sorted(values, key=lambda text: (-len(text), text)) for keyword in items(text)]
    best = spellings(keywords, keyword_key)
    return SEPARATOR.join(dict.fromkeys(best[keyword] for keyword in keywords))


def _all_origins(values: list[str]) -> str:
    return SEPARATOR.join(sorted({origin for text in values for origin in items(text)}))


_CHOICES: dict[str, Callable[[list[Any]], Any]] = {
    "id": min,
    "title": _most_readable,
    "abstract": _longest,
    "source": _most_readable,
    "doi": _longest,
    "authors": _fullest_list,
    "author_keywords": _all_keywords,
    "index_keywords": _all_keywords,
    "citations": _highest,
    "type": _commonest,
    "language": _commonest,
    "volume": _commonest,
    "issue": _commonest,
    "pages": _commonest,
    "database": _all_origins,
    "file": _all_origins,
}
