"""Takes out of an abstract what its authors did not mean as prose: markup, addresses, formulas and headings."""

import html
import re
import unicodedata
from html.entities import html5

from topics.terms.headings import strip_headings
from topics.terms.notices import strip_notices

_CHARACTERS = str.maketrans(
    dict.fromkeys("‐‑‒−", "-")
    | dict.fromkeys("‘’ʼ´", "'")
    | dict.fromkeys("™®℠\u00ad\u200b\u200c\u200d\u2060\ufeff", "")
    | {"Ⓒ": "©", "ⓒ": "©", "İ": "I"}
)
_SPECIAL = re.compile("[" + "".join(map(chr, _CHARACTERS)) + "]")
# Between letters an en dash is a hyphen ("Wi–Fi", "dose–response"); with spaces it is punctuation.
_EN_DASH = re.compile(r"–(?<=\w–)(?=\w)")

# Web of Science puts a space after the ampersand. The semicolon is required, or "R&D&notes" would hold a "¬".
_ENTITY = re.compile(r"& ?(#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z]{2,10}\d{0,2});")
_FORMULA_ELEMENT = re.compile(r"<((?:\w+:)?(?:math|tex-math|inline-formula))\b[^<>]*>.{0,5000}?</\1>", re.DOTALL)
_HEADING_ELEMENT = re.compile(r"<((?:\w+:)?title|h\d)>[^<>]{0,60}</\1>")
_INLINE_TAG = re.compile(
    r"</?(?:\w+:)?(?:sub|sup|inf|i|b|u|em|strong|italic|bold|sc|scp|span)(?: [^<>]*=[^<>]*)?>", re.I
)
# Attributes are required to look like attributes, so that "x <a and y> b" is left alone.
_TAG = re.compile(r"""</?[A-Za-z][\w:.-]*(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s<>]+))*\s*/?>""")

_TEX_PREAMBLE = re.compile(r"\\documentclass.{0,2000}?\\end\s*\{document\}", re.DOTALL)
_TEX_SUBSCRIPT = re.compile(r"\$_\{?(\d+)\}?\$")
# An opening dollar before a digit or a space is money, unless a backslash shows otherwise.
_TEX_MATHS = re.compile(r"\$\$?(?:[^$\s\d][^$\s]{0,30}|(?=[^$]{0,200}[\\^_])[^$]{1,200})\$\$?|\\\(.{1,200}?\\\)")
_TEX_ACCENT = re.compile(r"""\{?\\(['`^"~])\{?([A-Za-z])\}?\}?""")
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_TEX_COMMAND = re.compile(r"\\(?:cite\w*|ref|label|url)\{[^{}]*\}|\\[A-Za-z]+|\\(?=[&%_#$])|[{}]")

_ADDRESS = re.compile(r"(?<!\S)\S*?(?:https?:|www\.|\b10\.\d{4,9}/|\w@[\w-]+\.[a-z])(?:\S*[\w/])?", re.I)
_ADDRESS_SIGN = re.compile(r"10\.\d{4}")

_PLACEHOLDER = re.compile(
    r"\W*(?:no abstract(?: is)?(?: available)?|abstract (?:not |un)available|n/?a|none|null)\W*", re.I
)
_SHORTEST_SHOUT = 20
# Takes the place of a formula or an address: it ends a phrase but not the sentence.
_GAP = " | "


def normalise(text: str) -> str:
    """One way of writing each character: "CO₂" is "CO2", and there is one hyphen and one apostrophe."""
    if text.isascii():
        return text
    text = _SPECIAL.sub(lambda match: match.group().translate(_CHARACTERS), text)
    return _EN_DASH.sub("-", unicodedata.normalize("NFKC", text))


def plain_text(text: str) -> str:
    """Without entities, tags, TeX and web addresses. Text that is all in capitals is lowered."""
    if "&" in text:
        # Exports are often escaped twice.
        text = _ENTITY.sub(_unescape, _ENTITY.sub(_unescape, text))
    if "<" in text:
        text = _HEADING_ELEMENT.sub(" . ", _FORMULA_ELEMENT.sub(_GAP, text))
        text = _TAG.sub(" . ", _INLINE_TAG.sub("", text))
    if "\\" in text or "$" in text or "{" in text:
        text = _TEX_MATHS.sub(_GAP, _TEX_SUBSCRIPT.sub(r"\1", _TEX_PREAMBLE.sub(_GAP, text)))
        text = _TEX_COMMAND.sub("", _TEX_ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], text))
    if "http" in text or "www." in text or "@" in text or _ADDRESS_SIGN.search(text):
        text = _ADDRESS.sub(_GAP, text)
    text = " ".join(normalise(text).split())
    return text.lower() if len(text) > _SHORTEST_SHOUT and text.isupper() else text


def clean_abstract(text: str) -> str:
    """The prose of an abstract, without markup, publishers' notices and section headings."""
    if _PLACEHOLDER.fullmatch(text):
        return ""
    return strip_headings(strip_notices(plain_text(text)))


def _unescape(entity: re.Match[str]) -> str:
    written = f"&{entity[1]};"
    known = entity[1].startswith("#") or written[1:] in html5
    return html.unescape(written) if known else entity.group()
