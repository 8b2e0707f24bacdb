"""One name for a journal, an author or a keyword, however the databases spell it."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

# Letters that Unicode does not split into a base and an accent, and signs that databases write as words.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "&": " and ", "'": "", "’": ""}
    | {"α": " alpha ", "β": " beta ", "γ": " gamma ", "δ": " delta ", "κ": " kappa ", "μ": " mu "}
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")
_KEYWORD_GAPS = re.compile(r"[\s\-‐–—]+")
_MOST_INITIALS = 3


def fold(text: str) -> str:
    """Without case and accents."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return text.casefold().translate(_PLAIN)


def words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def items(cell: str) -> list[str]:
    """The entries of a field that holds several."""
    return [entry for part in cell.split(";") if (entry := part.strip())]


def source_key(source: str) -> str:
    return " ".join(words(source)).removeprefix("the ") or source


def keyword_key(keyword: str) -> str:
    """Punctuation other than hyphens counts, because "C", "C#" and "C++" differ."""
    return _KEYWORD_GAPS.sub(" ", fold(keyword)).strip()


def best_spelling(counts: Counter[str]) -> str:
    """The commonest spelling that is not all in capitals, if there is one."""
    return max(counts, key=lambda text: (not text.isupper(), counts[text], len(text), text))


def spellings(names: Iterable[str], key: Callable[[str], object]) -> dict[str, str]:
    """For each name, the best spelling among those with the same key."""
    groups: defaultdict[object, Counter[str]] = defaultdict(Counter)
    for name, count in Counter(names).items():
        groups[key(name)][name] = count
    return {name: best for group in groups.values() for best in [best_spelling(group)] for name in group}


def author_spellings(authors: Iterable[str]) -> dict[str, str]:
    """For each "Surname, Given", the person's name. Initials join a full name only if they fit no other."""
    counts = Counter(authors)
    keys = {}
    initialled = set()
    fitting: defaultdict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    for author in counts:
        surname, _comma, given = author.partition(",")
        parts = words(given)
        keys[author] = key = ("".join(words(surname)), "".join(parts))
        if all(len(part) == 1 for part in parts) or (
            len(parts) == 1 and given.isupper() and len(key[1]) <= _MOST_INITIALS
        ):
            initialled.add(author)
        else:
            fitting[key[0], "".join(part[0] for part in parts)].add(key)
    best = spellings(counts.elements(), keys.__getitem__)
    by_key = {keys[author]: name for author, name in best.items()}
    for author in initialled:
        if len(full := fitting.get(keys[author], set())) == 1:
            best[author] = by_key[min(full)]
    return best
