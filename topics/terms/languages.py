"""The fourteen languages and their word lists."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from gwcore.errors import InputError
from gwcore.translation import N_, _


@dataclass(frozen=True)
class Language:
    """`links` may stand inside a phrase ("quality of life"). `head_first`: a phrase opens with its main noun."""

    english_name: str
    codes: tuple[str, ...]
    links: tuple[str, ...] = ()
    head_first: bool = False

    @property
    def name(self) -> str:
        return self.english_name.lower()

    @property
    def function_words(self) -> frozenset[str]:
        return _function_words(self.name)


KNOWN = (
    # English comes first, so that it wins ties.
    Language(N_("English"), ("en", "eng"), ("of",)),
    Language(N_("Danish"), ("da", "dan"), ("af",)),
    Language(N_("Dutch"), ("nl", "nld", "dut"), ("van",)),
    Language(N_("Finnish"), ("fi", "fin")),
    Language(N_("French"), ("fr", "fra", "fre"), ("de", "du", "des", "d'", "de la", "de l'"), head_first=True),
    Language(N_("German"), ("de", "deu", "ger"), ("der", "des", "von")),
    Language(N_("Hungarian"), ("hu", "hun")),
    Language(
        N_("Italian"),
        ("it", "ita"),
        ("di", "del", "dello", "della", "dei", "degli", "delle", "d'", "dell'"),
        head_first=True,
    ),
    Language(N_("Norwegian"), ("no", "nb", "nn", "nor", "nob", "nno"), ("av",)),
    Language(N_("Portuguese"), ("pt", "por"), ("de", "do", "da", "dos", "das"), head_first=True),
    Language(N_("Romanian"), ("ro", "ron", "rum"), ("de",), head_first=True),
    Language(N_("Russian"), ("ru", "rus")),
    Language(N_("Spanish"), ("es", "spa"), ("de", "del", "de la", "de las", "de los"), head_first=True),
    Language(N_("Swedish"), ("sv", "swe"), ("av",)),
)
LANGUAGES = tuple(sorted(language.name for language in KNOWN))


def find_language(name: str) -> Language:
    """By English name or ISO 639 code, with or without a region ("pt-BR")."""
    wanted = str(name).strip().lower().replace("_", "-").partition("-")[0]
    for language in KNOWN:
        if wanted == language.name or wanted in language.codes:
            return language
    raise InputError(
        _("There is no language called “{name}”. Choose auto or one of: {names}.").format(
            name=name, names=", ".join(LANGUAGES)
        )
    )


def boilerplate_words(language: str = "english") -> tuple[str, ...]:
    """The built-in list of words and phrases that abstracts on any subject use, for editing.

    Entries match as spelt, not by stem, so "provided" does not remove "provider". A word in brackets is
    dropped only when alone: "(use)" stays as the main noun of a phrase ("land use"), and "[high]" anywhere in one.
    """
    entries = _read("boilerplate", find_language(language).name).replace("\n", ",").split(",")
    return tuple(sorted({entry.strip() for entry in entries} - {""}, key=lambda entry: (entry.strip("()[]"), entry)))


@cache
def _function_words(name: str) -> frozenset[str]:
    return frozenset(_read("function_words", name).split())


def _read(folder: str, name: str) -> str:
    text = (files("topics.terms") / folder / f"{name}.txt").read_text(encoding="utf-8")
    return "\n".join(line for line in text.splitlines() if not line.startswith("#"))
