"""Authors' names, from the many ways of listing them to "Surname, Given"."""

import re

from topics.records.values import clean, fold, items

_SUFFIX = re.compile(r"(?:Jr|Sr|II|III|IV|2nd|3rd|4th)\.?")
_DOTTED = re.compile(r"(?:-?[^\W\d_]{1,2}\.[- ]*+)+[^\W\d_]?")
_IDENTIFIER = re.compile(r" ?\(\d+\)$")
_AND = re.compile(" and ", re.IGNORECASE)
_MOST_BARE_INITIALS = 3
_NOBODY = ("et al", "others", "anonymous")


def people(text: str, separators: str = ";") -> list[str]:
    """The names in a list whose separators are known."""
    return [person(name) for name in items(text, separators) if fold(name) not in _NOBODY]


def people_joined_by_and(text: str) -> list[str]:
    return people(_AND.sub(";", clean(text)))


def people_joined_by_commas(text: str) -> list[str]:
    """The names in "Ruiz A.B., Li C.", "Ruiz, A.B., Li, C." or "Ana Ruiz, Chen Li", or the one in "Ruiz, Ana"."""
    parts = items(text, ",")
    surname_and_given = len(parts) == 2 and not _has_initials(parts[0]) and not all(" " in part for part in parts)
    if surname_and_given or (len(parts) == 3 and _is_dotted(parts[0])):
        return people(", ".join(parts))
    names: list[str] = []
    for part in parts:
        if names and (_SUFFIX.fullmatch(part) or (_are_initials(part) and not _has_initials(names[-1]))):
            names[-1] += f", {part}"
        else:
            names.append(part)
    return people(";".join(names))


def person(name: str) -> str:
    """`name` as "Surname, Given" if a comma or initials show which is which, and otherwise as it is."""
    parts = [part for part in map(str.strip, _IDENTIFIER.sub("", name).split(",")) if part]
    if len(parts) > 2 and _is_dotted(parts[0]):
        del parts[0]  # Scopus has written "A., Ruiz, Ana".
    if len(parts) == 1 or (len(parts) == 2 and _SUFFIX.fullmatch(parts[1]) and _has_initials(parts[0])):
        parts[:1] = _surname_and_given(parts[0])
    return ", ".join(parts)


def same_person(one: str, other: str) -> bool:
    """Whether two names of the form that `person` gives share their surname and first initial."""
    return _short_form(one) == _short_form(other)


def _short_form(name: str) -> tuple[str, str]:
    surname, _comma, given = name.partition(",")
    return fold(surname).replace(" ", ""), fold(given)[:1]


def _surname_and_given(name: str) -> list[str]:
    words = name.split()
    suffix = [words.pop()] if len(words) > 2 and _SUFFIX.fullmatch(words[-1]) else []
    end = len(words)
    while end > 1 and (_is_dotted(words[end - 1]) or (end == len(words) and _are_initials(words[-1]))):
        end -= 1
    if end < len(words) and not _is_dotted(words[0]):
        return [" ".join(words[:end]), " ".join(words[end:]), *suffix]
    start = max((place + 1 for place, word in enumerate(words[:-1]) if _is_dotted(word)), default=0)
    return [" ".join(words[start:]), " ".join(words[:start]), *suffix] if start else [name]


def _is_dotted(word: str) -> bool:
    return bool(_DOTTED.fullmatch(word)) and not word.islower() and word not in ("St.", "Jr.", "Sr.")


def _are_initials(text: str) -> bool:
    letters = text.rstrip(".").replace("-", "")
    return _is_dotted(text) or (letters.isalpha() and letters.isupper() and len(letters) <= _MOST_BARE_INITIALS)


def _has_initials(name: str) -> bool:
    words = name.split()
    return len(words) > 1 and (_is_dotted(words[0]) or _are_initials(words[-1]))
