"""What a word is: splitting the text between two spaces, and the key by which spellings count as one."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import Stemmer

from topics.terms.cleaning import normalise
from topics.terms.languages import Language


class Role(IntEnum):
    """What a token may be in a term."""

    BREAK = 0  # nothing, and no phrase crosses it: punctuation, function words, removed words
    LINK = 1  # between two words of a phrase: "quality of life"
    HEAD = 2  # the main noun of a phrase: "land use"
    PART = 3  # any part of a phrase: "vitamin D", "high school"
    WORD = 4  # a term, or any part of one


class Token(NamedTuple):
    """`spelling` is what is shown, with a leading hyphen if one tied it to the token before. `key` is what counts."""

    spelling: str
    key: str
    role: Role

    @property
    def form(self) -> str:
        """The word as the lists have it."""
        return self.spelling.lstrip("-").lower()


PUNCTUATION = Token("", "", Role.BREAK)
LINK_KEY = "_"
# How the boilerplate list marks words that are dropped only when alone.
BRACKETS = {"()": Role.HEAD, "[]": Role.PART}
# Marks the keys of unwanted words, so that "provided" is not "provider" although both stem to "provid".
_UNWANTED = "~"
# Stands for the space of "E. coli" while the text is split at spaces. Normalisation leaves it alone.
_TIE = "\u2060"

_SHORT_GENUS = re.compile(r"\. (?<=\b[A-Z]\. )(?=([a-z]{4,})\b)")
_PIECES = re.compile(
    rf"""(?P<initials>(?:[^\W\d_]\.){{2,}}(?![^\W_]))
    |(?P<species>[A-Z]\.{_TIE}[a-z]+)
    |(?P<compound>[^\W_]+(?:(?:[-']|(?<=\d)[.,](?=\d)|(?<=[A-Za-z])&(?=[A-Za-z]\b))[^\W_]+)*(?:\+\+|(?<=\b[CF])\#)?)
    |.""",
    re.VERBOSE,
)
_ELISION = re.compile(r"(?:^|-|(?<='))(\w+')")
# Case matters: "ms" is a unit and "MS" a disease. Web of Science writes "mu" for the micro sign.
_UNIT = r"[kMGT]?(?:Hz|bps)|hz|kB|dB[a-zA-Z]?|[kcmnμ]m[23]?|m[23]|[kmnμp]g|[mnμ][sWVJAlL]|mAh|kWh?|mu"
_NUMBER = re.compile(rf"[\d.,]+(?:'?s|st|nd|rd|th|[oaexhkmgV]|er|ère|ème|min|[MGT]B|{_UNIT})?|\d+x\d+|{_UNIT}")
_PREFIXES = frozenset(
    {"anti", "auto", "bi", "bio", "co", "counter", "cyber", "de", "eco", "electro", "ex", "extra", "geo", "hyper"}
    | {"inter", "intra", "macro", "meta", "micro", "mid", "mini", "mono", "multi", "nano", "neo", "neuro", "non"}
    | {"post", "pre", "pro", "pseudo", "quasi", "re", "self", "semi", "socio", "spatio", "sub", "super", "tele"}
    | {"trans", "tri", "ultra", "un", "well"}
)
_NOT_FUNCTION_WORDS = frozenset({"US", "WHO", "IT", "CAN"})
_LONGEST_ACRONYM = 6
_ROMANIAN_COMMAS = str.maketrans("şţŞŢ", "șțȘȚ")

# British spellings count with American ones. Only keys change; what is shown is always a real spelling.
_BRITISH = re.compile(
    r"(?<=\w{3}[iy])s(?=(?:ations?|ational|e|es|ed|ers?|ing|able)$)(?<!preci.)(?<!revi.)(?<!supervi.)"
    r"|(?:(?<=behavio)|(?<=colo)|(?<=neighbo)|(?<=labo)|(?<=tumo)|(?<=harbo)|(?<=avo)|(?<=vapo)|(?<=odo))u(?=r)"
    r"|(?:(?<=cent)|(?<=met)|(?<=fib)|(?<=lit))re(?=s?$)"
    r"|(?<=[hnpckm])a(?=e[mds][a-z]{2})|(?<=program)me(?=s?$)"
)
_AMERICAN = {"s": "z", "u": "", "re": "er", "a": "", "me": ""}


class Speller:
    """Turns text into tokens. A token depends on its spelling alone, so a term as shown always finds itself."""

    def __init__(self, language: Language, *, stem: bool, keep_numbers: bool, boilerplate: Collection[str]) -> None:
        self.language = language
        self._function_words = language.function_words
        self._stemmer = Stemmer.Stemmer(language.name, 0) if stem else None
        self._keep_numbers = keep_numbers
        self._boilerplate = {normalise(entry).lower() for entry in boilerplate}
        self._in_phrases = {
            entry[1:-1]: role for entry in self._boilerplate if (role := BRACKETS.get(entry[:1] + entry[-1:]))
        }
        self._known: dict[str, Token] = {}

    def tokens(self, chunk: str) -> list[Token]:
        """The tokens of a stretch of text without spaces."""
        if chunk.isalpha():
            return [self._token(chunk)]
        tokens: list[Token] = []
        for match in _PIECES.finditer(chunk):
            piece = match.group()
            if match.lastgroup == "compound":
                tokens.extend(map(self._token, self._split(piece)))
            elif match.lastgroup == "species":
                tokens.append(Token(piece.replace(_TIE, " "), piece.replace(_TIE, "").lower(), Role.WORD))
            elif match.lastgroup == "initials" and piece.isupper():
                # The last full stop of "U.S." may also end the sentence.
                tokens += [self._token(piece.replace(".", "")), PUNCTUATION]
            else:
                tokens.append(PUNCTUATION)
        return tokens

    def _split(self, compound: str) -> Iterator[str]:
        """Part elisions ("l'eau") and free words ("low-cost"), but not one word with a hyphen ("Wi-Fi")."""
        position = 0
        for elision in _ELISION.finditer(compound) if "'" in compound else ():
            if elision[1].lower() in self._function_words:
                if elision.start() > position:
                    yield from self._split_at_hyphens(compound[position : elision.start()])
                yield elision[1]
                position = elision.end()
        yield from self._split_at_hyphens(compound[position:])

    def _split_at_hyphens(self, compound: str) -> Iterator[str]:
        parts = compound.split("-")
        word = parts[0]
        if compound.lower() in self._function_words or compound.lower() in self._boilerplate:
            parts, word = [], compound
        for left, right in pairwise(parts):
            if self._bound(left, right):
                word += "-" + right
            else:
                yield word
                word = "-" + right
        yield word

    def _bound(self, left: str, right: str) -> bool:
        first, second = left.lower(), right.lower()
        if _NUMBER.fullmatch(left):
            return right.isupper() and len(left) == 1  # 3-D and 5-HT, but not 10-year
        if second in self._boilerplate or first in self.language.links or second in self.language.links:
            return first in _PREFIXES  # "non-significant", but "web-based" counts as "web"
        return (
            first in _PREFIXES
            or right[0].isdigit()
            or min(len(left), len(right)) == 1
            or (len(left) == len(right) == 2 and right[0].isupper())
            or (_has_inner_capital(left) and _has_inner_capital(right))
            or first in self._function_words
            or first in self._boilerplate
            or not self._function_words.isdisjoint([second, second.removesuffix("s")])  # trade-offs
        )

    def _token(self, written: str) -> Token:
        if written not in self._known:
            word = written.lstrip("-")
            if self.language.name == "romanian":
                word = word.translate(_ROMANIAN_COMMAS)
            if not _keeps_capitals(word) or (len(word) == 1 and word.lower() in self._function_words):
                word = word.lower()
            self._known[written] = Token("-" * written.startswith("-") + word, *self._classify(word))
        return self._known[written]

    def _classify(self, word: str) -> tuple[str, Role]:
        form = word.lower().removesuffix("'s")
        if word in _NOT_FUNCTION_WORDS and form in self._function_words:
            return word, Role.WORD
        if form in self.language.links:
            return LINK_KEY, Role.LINK
        if _NUMBER.fullmatch(word):
            return (form, Role.WORD) if self._keep_numbers else (_UNWANTED + form, Role.BREAK)
        if form in self._in_phrases:
            return _UNWANTED + self._key(form), self._in_phrases[form]
        if form in self._boilerplate or self._is_function_word(form):
            return _UNWANTED + form, Role.BREAK
        if len(word) == 1:
            return _UNWANTED + form, Role.PART if word.isupper() else Role.BREAK
        return self._key(word), Role.WORD

    def _is_function_word(self, form: str) -> bool:
        """Or a run of them, as the French "celui-ci" and the Romanian "s-a"."""
        return form in self._function_words or self._function_words.issuperset(form.split("-"))

    def _key(self, word: str) -> str:
        word = word.removesuffix("'s").replace("-", "")
        form = word.lower()
        english = self.language.name == "english"
        if english and not form.isascii():
            form = "".join(letter for letter in unicodedata.normalize("NFD", form) if not unicodedata.combining(letter))
        if self._stemmer is None or (word.endswith("S") and len(word) <= _LONGEST_ACRONYM):  # AIDS is not "aid"
            return form
        if word.endswith("s") and word[-2:-1].isupper():  # UAVs
            form = form[:-1]
        if english:
            form = _BRITISH.sub(lambda match: _AMERICAN[match.group()], form)
        return self._stemmer.stemWord(form) or form


def chunks_of(text: str) -> list[str]:
    """The text split at spaces, except that of a species name such as "E. coli"."""
    return _SHORT_GENUS.sub("." + _TIE, text).split()


def join(spellings: list[str]) -> str:
    """A phrase as it was written."""
    phrase = spellings[0].lstrip("-")
    for spelling in spellings[1:]:
        phrase += spelling if spelling.startswith("-") or phrase.endswith("'") else " " + spelling
    return phrase


def _keeps_capitals(word: str) -> bool:
    """Whether its capitals are part of the spelling ("IoT", "Ki67", "R"), and not just those of a name or sentence."""
    return _has_inner_capital(word) or len(word) == 1 or word[-1] in "0123456789+#"


def _has_inner_capital(word: str) -> bool:
    return word[1:] != word[1:].lower()
