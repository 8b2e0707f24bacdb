"""BibTeX as databases write it: field names with spaces, bare percent signs, and braces that do not balance."""

import re
import unicodedata
from collections.abc import Iterator

from gwcore.translation import _
from topics.records.formats.entry import Entry

_OPENING = re.compile(r"(?:^[ \t\ufeff]*|(?<=\}))@([A-Za-z][A-Za-z ]{1,30})\{", re.MULTILINE)
ENTRY_TYPE = "entry type"

_NAME = r"([A-Za-z][-\w .]{0,40}?)[ \t]*=\s*"
_FIELD = re.compile(r"[\s,]*" + _NAME)
_FIELD_ON_NEW_LINE = re.compile(r"\n[ \t]*" + _NAME + r'[{"]')
_FIELD_AFTER_VALUE = re.compile(r"\},[ \t]*\n[ \t]*" + _NAME + r"\{")
_DELIMITER = re.compile(r'\\[{}"]|[{}"]')
_BARE_VALUE = re.compile(r"[^,}\n]*")
_END = re.compile(r"[\s,]*\}")
_JOIN = re.compile(r"\s*#\s*")

_ACCENTS = dict(
    zip("`'^~=u.\"rHvck", "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", strict=True)
)
_SYMBOLS = dict(
    zip(["aa", "AA", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "ss", "i"], "åÅæÆœŒøØłŁßı", strict=True)
) | {
    "textendash": "–",
    "textemdash": "—",
    "textquoteright": "’",
    "textquotesingle": "'",
    "textless": "<",
    "textgreater": ">",
    "textbackslash": "\\",
    "copyright": "©",
    "textcopyright": "©",
}
_ACCENTED = re.compile(r"\\([`'^~=.\"]|[urHvck](?=[ {])) ?\{?(?:\\(?=[ij]))?([A-Za-z])")
_COMMAND = re.compile(r"\\([A-Za-z]+) ?|\\([&%$#_{} ])|[{}]")
_TYPE_STYLES = (
    "emph",
    "textit",
    "textbf",
    "textsc",
    "textrm",
    "texttt",
    "textsubscript",
    "textsuperscript",
    "it",
    "em",
    "url",
)


def bibtex_entries(text: str) -> Iterator[Entry]:
    """The entries of `text`. Each is cut out before it is parsed, so a fault in one cannot reach the next."""
    openings = list(_OPENING.finditer(text))
    abbreviations: dict[str, str] = {}
    line, counted = 1, 0
    for opening, end in zip(openings, [*(match.start() for match in openings[1:]), len(text)], strict=False):
        line, counted = line + text.count("\n", counted, opening.start()), opening.start()
        kind, body = opening[1].strip().lower(), text[opening.end() : end]
        if kind == "string":
            abbreviations |= {name.lower(): value for name, value in _runs(body, abbreviations)[0][0]}
        elif kind not in ("comment", "preamble"):
            place = _("line {number}").format(number=line)
            yield from _entries(place, kind, body[_after_key(body) :], abbreviations)


def _entries(place: str, kind: str, body: str, abbreviations: dict[str, str]) -> Iterator[Entry]:
    """One entry, followed by any whose opening line was lost, which shows in a second title after a break."""
    runs, closed = _runs(body, abbreviations)
    problems = [] if closed and len(runs) == 1 else [_("The entry is cut short or malformed, so it may be incomplete.")]
    entry = Entry(place, [(ENTRY_TYPE, kind)], problems)
    for run in runs:
        following = Entry(place, ((name, _without_latex(value)) for name, value in run), problems)
        if entry.get("title") and following.get("title"):
            yield entry
            entry = following
        else:
            entry = Entry(place, entry.fields + following.fields, problems)
    yield entry


def _after_key(body: str) -> int:
    if _FIELD.match(body):
        return 0
    # Scopus builds its keys from names, commas and all.
    first_line = body.partition("\n")[0]
    return body.find(",") + 1 if "=" in first_line else len(first_line)


def _runs(body: str, abbreviations: dict[str, str]) -> tuple[list[list[tuple[str, str]]], bool]:
    """The runs of fields between stretches that make no sense, and whether a brace closes the last."""
    runs: list[list[tuple[str, str]]] = [[]]
    position = 0
    while True:
        name = _FIELD.match(body, position)
        if not name:
            if not (resumption := _FIELD_ON_NEW_LINE.search(body, position)):
                return runs, bool(_END.match(body, position))
            position = resumption.start()
            runs.append([])
            continue
        value, position = _value(body, name.end(), abbreviations)
        while join := _JOIN.match(body, position):
            more, position = _value(body, join.end(), abbreviations)
            value += more
        runs[-1].append((name[1], value))


def _value(body: str, start: int, abbreviations: dict[str, str]) -> tuple[str, int]:
    """The value that begins at `start`, and the position after it."""
    if body[start : start + 1] not in ("{", '"'):
        word = match[0] if (match := _BARE_VALUE.match(body, start)) else ""
        return abbreviations.get(word.strip().lower(), word), start + len(word)
    braced = body[start] == "{"
    # A brace at the end of a line, with a field on the next, closes the value even if the braces do not balance.
    boundary = _FIELD_AFTER_VALUE.search(body, start) if braced else None
    limit = boundary.start() if boundary else len(body)
    depth = 0
    for mark in _DELIMITER.finditer(body, start + 1, limit):
        if depth <= 0 and mark[0] == ("}" if braced else '"') and _ends_value(body, mark.end(), limit):
            return body[start + 1 : mark.start()], mark.end()
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
    return body[start + 1 : limit], limit + 1


def _ends_value(body: str, position: int, limit: int) -> bool:
    """A stray closing mark within the text has no field after it."""
    follows = any(pattern.match(body, position) for pattern in (_FIELD, _END, _JOIN))
    return follows or bool(_FIELD_ON_NEW_LINE.search(body, position, limit))


def _without_latex(value: str) -> str:
    if "\\" in value:
        value = _ACCENTED.sub(lambda match: unicodedata.normalize("NFC", match[2] + _ACCENTS[match[1]]), value)
    return _COMMAND.sub(_plain_text, value).replace("``", '"').replace("''", '"')


def _plain_text(command: re.Match[str]) -> str:
    if not command[1]:
        return command[2] or ""
    return "" if command[1] in _TYPE_STYLES else _SYMBOLS.get(command[1], command[0])
