"""Takes out of an abstract what its authors did not mean as prose: markup, addresses, formulas and headings."""

import html
import re
import unicodedata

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
_TEX_MATHS = re.compile(r"\$+(?:[^$\s\d][^$\s]{0,30}|(?=[^$]{0,200}[\\^_])[^$]{1,200})\$+|\\\(.{1,200}?\\\)")
_TEX_ACCENT = re.compile(r"""\{?\\(['`^"~])\{?([A-Za-z])\}?\}?""")
_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_TEX_COMMAND = re.compile(r"\\(?:cite\w*|ref|label|url)\{[^{}]*\}|\\[A-Za-z]+|\\(?=[&%_#$])|[{}]")

_ADDRESS = re.compile(r"(?<!\S)\S*?(?:https?:|www\.|\b10\.\d{4,9}/|\w@\w+[\w-]*\.[a-z])\S*", re.I)
_ADDRESS_SIGNS = ("http", "www.", "@", "10.")

_HEADING_WORDS = """
    abstract aim aims analysis approach area article background case cases clinical conclusion conclusions context data
    description design discussion eligibility criteria evidence extraction findings finding funding goal goals highlights
    hypothesis impact implication implications importance interpretation intervention interventions introduction key
    keywords level limitation limitations location main major material materials measure measures measurement
    measurements method methodology methods novelty objective objectives observations originality outcome outcomes
    participants patients population practical practice presentation principal problem procedure procedures purpose
    purposes question rationale recent recommendations registration relevance report research result results review sample
    scope search selection setting settings significance social source sources statement study subjects summary synthesis
    trial type value words managerial theoretical primary secondary exposure exposures collection areas covered expert
    opinion systematic acquisition
    resumen introducción antecedentes objetivo objetivos método métodos metodología materiales resultados conclusión
    conclusiones discusión resumo introdução conclusão conclusões metodologia résumé objectif objectifs méthode méthodes
    résultats contexte zusammenfassung hintergrund ziel methode methoden ergebnisse schlussfolgerung schlussfolgerungen
    obiettivo obiettivi metodi risultati conclusioni цель материалы методы результаты выводы заключение
"""
_HEADINGS = frozenset(_HEADING_WORDS.split())
_HEADING_LINKS = frozenset({"and", "of", "the", "for", "s", "y", "e", "et", "und", "и"})
_BEFORE_COLON = re.compile(r"(?:^|(?<=[.!?;:)]))\s*([^\W\d_][^.!?;:\d]{1,60}?)\s*(?::|\s[-–—]\s|—)")
_LEADING_LABEL = re.compile(
    r"^\s*(?:(?:Abstract|ABSTRACT|Summary|SUMMARY|Resumen|Resumo)\b[\s.:–—-]*(?=[A-Z])|(?:Abstract|espa[nñ]ol|English|portugu[eê]s|fran[cç]ais)(?=[A-Z][a-z ]))"
)
_WORDS = re.compile(r"[^\W\d_]+")
_PLACEHOLDER = re.compile(
    r"\W*(?:no abstract(?: is)?(?: available)?|abstract (?:not |un)available|n/?a|none|null)\W*", re.I
)
_SHORTEST_SHOUT = 20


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
        text = html.unescape(html.unescape(text))
    if "<" in text:
        text = _HEADING_ELEMENT.sub(" . ", _FORMULA_ELEMENT.sub(" . ", text))
        text = _TAG.sub(" . ", _INLINE_TAG.sub("", text))
    if "\\" in text or "$" in text or "{" in text:
        text = _TEX_MATHS.sub(" . ", _TEX_SUBSCRIPT.sub(r"\1", _TEX_PREAMBLE.sub(" . ", text)))
        text = _TEX_COMMAND.sub("", _TEX_ACCENT.sub(lambda match: match[2] + _ACCENTS[match[1]], text))
    if any(sign in text for sign in _ADDRESS_SIGNS):
        text = _ADDRESS.sub(".", text)
    text = normalise(text)
    return text.lower() if len(text) > _SHORTEST_SHOUT and text.isupper() else text


def clean_abstract(text: str) -> str:
    """The prose of an abstract, without markup, publishers' notices and section headings."""
    if _PLACEHOLDER.fullmatch(text):
        return ""
    text = _LEADING_LABEL.sub("", strip_notices(plain_text(text)))
    if ":" in text or " - " in text or not text.isascii():
        text = _BEFORE_COLON.sub(_drop_heading, text)
    return text.strip()


def _drop_heading(match: re.Match[str]) -> str:
    words = [word for word in _WORDS.findall(match[1].lower()) if word not in _HEADING_LINKS]
    return " " if words and match[1][0].isupper() and _HEADINGS.issuperset(words) else match.group()
