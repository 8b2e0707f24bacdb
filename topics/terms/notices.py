"""Cuts publishers' notices out of abstracts.

A notice begins at a mark, such as a copyright sign with a year, and runs on until a sentence reads as prose again.
So one at the start of an abstract goes as cleanly as one at the end, and no list of publishers is needed.
"""

import re

_YEAR = r"(?:19|20)\d\d\b"
_SIGN = r"(?:©|\([cC]\))"
# These begin a notice wherever they stand, since abstracts often lack their last full stop.
_ANYWHERE = rf"""
    (?:Crown\ )?(?:Copyright|COPYRIGHT)[:,]?\s*{_SIGN}
    | ©[,\s]*(?:\(?{_YEAR}|Copyright|COPYRIGHT|The\ Author)
    | \([cC]\)\s*{_YEAR}(?=[,.]?\s*(?:[A-Z]|by\ |$))
    | \(?Psyc(?:INFO|Info)\ Database\ Record
    | All[ ,][Rr]ights?\ (?:are\ )?[Rr]eserved(?=\W*$|\.)
"""
# These are also found in prose, though not at the start of a sentence.
_AT_SENTENCE_START = rf"""
    {_SIGN}\s*(?=[A-Z]|$)
    | (?:\S{{1,2}}\ )?{_YEAR},?\ (?=The\ Author|[^.]{{0,60}}(?:\.\ ?[A-Z]?){{1,3}}\s*(?:All\ rights|Published\ by))
    | (?:Crown\ )?(?:Copyright|COPYRIGHT)[:,]?\s*\(?{_YEAR}
    | Copyright\ (?:is\ )?held\ by | Copyright\ (?=[A-Z][^.]{{0,200}}{_YEAR}\W*$)
    | Published\ (?:by|under|{_YEAR})(?=[^,]{{0,200}}$|.{{0,80}}(?:Ltd|Inc|LLC|B\.V)\b)
    | Licensee\ (?=[A-Z]) | This\ is\ an\ [Oo]pen[ -][Aa]ccess\ (?:article|paper|chapter)
    | This\ (?:article|work|paper)\ is\ (?:protected\ by\ copyright|a\ U\.?S\.?\ Government\ work
        |(?:licen[cs]ed|distributed|published)\ under)
    | (?:Selection\ and(?:/or)?\ p|P)eer[ -]review\ under\ (?:the\ )?responsibility
"""
_MARK = re.compile(rf"(?P<anywhere>{_ANYWHERE}) | (?<![^\s.)\]])(?:{_AT_SENTENCE_START})", re.VERBOSE)
# Every mark holds one of these, and looking for them is far quicker.
_HINTS = (
    "©", "(c)", "(C)", "opyright", "COPYRIGHT", "eserved", "ublished", "icen", "ccess ", "Author",
    "responsib", "Database Record", "Government work", "distributed under",
)  # fmt: skip

_SENTENCE = re.compile(r".*?(?:[.!?](?=\s|[A-Z][a-z]|[A-Z]+ )|$)\s*", re.DOTALL)
_LEGAL = re.compile(
    r"©|rights? (?:are )?reserved|published by|on behalf of|creative ?commons|open.access article|cc.by\b"
    r"|under (?:the |an? )?(?:terms|exclusive|responsibility|licen[cs]e)|(?:written|without|for) permission"
    r"|permi(?:ts|tted) .{0,30}\buse\b|is the source for|public domain|copyright (?:is held|holder)|rights licensed",
    re.IGNORECASE,
)
_SMALL_WORD = re.compile(r"(?<!\S)[a-zа-я]\w{3,}")
_LEAST_SMALL_WORDS = 4
_LEADING = 200
_COMPANY = re.compile(r".{0,80}?(?:,? (?:Ltd|Inc|LLC|GmbH|AG|IEEE|Authors?|Society|Press)\b)+")


def strip_notices(text: str) -> str:
    if not any(hint in text for hint in _HINTS):
        return text
    kept, position, search_from = [], 0, 0
    while mark := _MARK.search(text, search_from):
        search_from = mark.end()
        if _begins_notice(text, mark):
            kept.append(text[position : mark.start()].strip())
            position = search_from = _end_of_notice(text, mark)
    return " . ".join(filter(None, [*kept, text[position:].strip()]))


def _begins_notice(text: str, mark: re.Match[str]) -> bool:
    start = mark.start()
    at_sentence_start = text[max(start - 4, 0) : start].rstrip()[-1:] in ("", *'.!?)]"”')
    if mark.group().lower().startswith("(c)"):
        # The third item of a list, unless a year and a new sentence say otherwise.
        in_list = "(b)" in text[max(start - 1000, 0) : start].lower()
        if mark["anywhere"]:
            return at_sentence_start or not in_list or "eserved" in text[start : start + 200]
        return at_sentence_start and not in_list and not _is_prose(_sentence(text, start))
    return at_sentence_start or bool(mark["anywhere"])


def _end_of_notice(text: str, mark: re.Match[str]) -> int:
    position = mark.end()
    first = _sentence(text, position)
    # After a leading notice prose is expected, so less evidence of it will do.
    leading = mark.start() < min(_LEADING, len(text) - position)
    least = 2 if leading else _LEAST_SMALL_WORDS
    if leading and _is_prose(first, least):
        # No full stop came between them: "© 2018 Some Press Ltd Soil erosion is…".
        company = _COMPANY.match(first)
        return position + (company.end() if company else 0)
    position += len(first)
    while position < len(text) and not _is_prose(sentence := _sentence(text, position), least):
        position += len(sentence)
    return position


def _sentence(text: str, position: int) -> str:
    match = _SENTENCE.match(text, position)
    return match.group() if match else ""


def _is_prose(sentence: str, least: int = _LEAST_SMALL_WORDS) -> bool:
    """Notices are names and set phrases; prose has ordinary words in lower case."""
    return len(_SMALL_WORD.findall(sentence)) >= least and not _LEGAL.search(sentence)
