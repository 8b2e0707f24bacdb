"""What is planted in the example: its topics, journals and countries. None of it describes the real literature."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

DOCUMENTS = 600
YEARS = range(2005, 2025)
GROWTH = 1.08

# How many times more a country or a journal has of its first and its second favourite topic.
COUNTRY_PREFERENCE = (9.0, 4.0)
JOURNAL_PREFERENCE = (12.0, 5.0)


@dataclass(frozen=True)
class Theme:
    """A planted topic; themes.toml explains the fields."""

    name: str
    weight: tuple[float, float]
    partners: tuple[str, ...]
    words: tuple[str, ...]
    slots: dict[str, list[str]]

    @property
    def trend(self) -> str:
        first, last = self.weight
        return "rising" if last > first else "falling" if last < first else "fluctuating"


@dataclass(frozen=True)
class Country:
    """`size` is its rough share of the papers; `scopus` and `wos` are its names in those databases."""

    code: str
    scopus: str
    wos: str
    region: str
    size: float
    favourites: tuple[str, str]


@dataclass(frozen=True)
class Journal:
    name: str
    size: float
    favourites: tuple[str, ...]


_DISEASE, _HOUSES, _AIR, _CRIME = "Disease mapping", "House prices", "Air pollution", "Crime"
_SOIL, _SPECIES, _TRANSPORT, _LAND = "Soil mapping", "Species distributions", "Urban transport", "Land cover"

COUNTRIES = (
    Country("US", "United States", "USA", "Americas", 12, (_CRIME, _HOUSES)),
    Country("CA", "Canada", "Canada", "Americas", 5, (_SPECIES, _DISEASE)),
    Country("BR", "Brazil", "Brazil", "Americas", 6, (_LAND, _SPECIES)),
    Country("MX", "Mexico", "Mexico", "Americas", 4, (_CRIME, _AIR)),
    Country("CO", "Colombia", "Colombia", "Americas", 4, (_SPECIES, _LAND)),
    Country("GB", "United Kingdom", "England", "Europe", 7, (_HOUSES, _CRIME)),
    Country("ES", "Spain", "Spain", "Europe", 6, (_DISEASE, _HOUSES)),
    Country("DE", "Germany", "Germany", "Europe", 5, (_SOIL, _TRANSPORT)),
    Country("IT", "Italy", "Italy", "Europe", 4, (_DISEASE, _AIR)),
    Country("NL", "Netherlands", "Netherlands", "Europe", 4, (_TRANSPORT, _HOUSES)),
    Country("CN", "China", "Peoples R China", "Asia-Pacific", 11, (_AIR, _TRANSPORT)),
    Country("IN", "India", "India", "Asia-Pacific", 5, (_AIR, _SOIL)),
    Country("JP", "Japan", "Japan", "Asia-Pacific", 4, (_TRANSPORT, _AIR)),
    Country("KR", "South Korea", "South Korea", "Asia-Pacific", 4, (_HOUSES, _TRANSPORT)),
    Country("AU", "Australia", "Australia", "Asia-Pacific", 5, (_SOIL, _SPECIES)),
    Country("ZA", "South Africa", "South Africa", "Africa", 4, (_SPECIES, _CRIME)),
    Country("KE", "Kenya", "Kenya", "Africa", 4, (_LAND, _SOIL)),
    Country("NG", "Nigeria", "Nigeria", "Africa", 4, (_DISEASE, _SOIL)),
)

JOURNALS = (
    Journal("Imaginary Journal of Spatial Statistics", 16, ()),
    Journal("Fictional Geographical Analysis", 9, ()),
    Journal("Annals of Invented Epidemiology", 11, (_DISEASE, _AIR)),
    Journal("Make-Believe Housing Studies", 8, (_HOUSES,)),
    Journal("Hypothetical Atmospheres", 10, (_AIR,)),
    Journal("Journal of Fictitious Criminology", 7, (_CRIME,)),
    Journal("Imagined Soils", 8, (_SOIL, _LAND)),
    Journal("Mythical Ecology Letters", 9, (_SPECIES, _LAND)),
    Journal("Pretend Transport Review", 7, (_TRANSPORT,)),
    Journal("Remote Sensing of Nowhere", 7, (_LAND, _SOIL)),
    Journal("Invented Cities", 5, (_HOUSES, _TRANSPORT)),
    Journal("Notional Environments", 3, (_SPECIES, _AIR)),
)


@cache
def themes() -> tuple[Theme, ...]:
    return tuple(
        Theme(
            entry.pop("name"),
            tuple(entry.pop("weight")),
            tuple(entry.pop("partners")),
            tuple(entry.pop("words")),
            entry,
        )
        for entry in _read("themes.toml")["theme"]
    )


@cache
def sentences() -> dict[str, list[str]]:
    return _read("sentences.toml")


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((files("topics.synthetic") / name).read_text(encoding="utf-8"))
