"""Invented people, who mostly write with their compatriots and next with their region."""

from dataclasses import dataclass

from topics.synthetic.design import COUNTRIES, Country
from topics.synthetic.dice import Dice

_OPENINGS = ("Zor", "Quil", "Vex", "Plim", "Drax", "Yub", "Snor", "Thrum", "Glim", "Wob", "Krel", "Frub", "Jux", "Blen")
_MIDDLES = ("a", "e", "i", "o", "u", "ara", "ili", "omo", "uve")
_ENDINGS = ("blix", "dorp", "fex", "gant", "mox", "plon", "quat", "thorp", "vurn", "wix", "zorn", "drel")
_INSTITUTIONS = ("Imaginary University of {town}", "{town} Institute of Fictional Studies", "Invented College {town}")

_PEOPLE_PER_SIZE = 12
_TEAM_SIZES = (1, 2, 2, 3, 3, 3, 4, 4, 5, 6)
_INTERNATIONAL = 0.45
_WITHIN_REGION = 0.85


@dataclass(frozen=True)
class Author:
    surname: str
    given: str
    institution: str
    country: Country

    @property
    def name(self) -> str:
        return f"{self.surname}, {self.given}"


class Community:
    """The authors of every country."""

    def __init__(self, dice: Dice) -> None:
        self._dice = dice
        surnames = iter(dice.shuffled([a + b + c for a in _OPENINGS for b in _MIDDLES for c in _ENDINGS]))
        self._people = {}
        for country in COUNTRIES:
            towns = [next(surnames) for _institution in _INSTITUTIONS]
            places = [f"{name.format(town=town)}, {town}" for name, town in zip(_INSTITUTIONS, towns, strict=True)]
            self._people[country] = [
                Author(next(surnames), dice.pick(_OPENINGS) + dice.pick(_MIDDLES), dice.pick(places), country)
                for _person in range(int(country.size * _PEOPLE_PER_SIZE))
            ]

    def team(self, home: Country) -> list[Author]:
        """The authors of one paper, the first from `home`. A few people write many papers."""
        dice = self._dice
        countries = [home] * dice.pick(_TEAM_SIZES)
        if dice.chance(_INTERNATIONAL):
            for place in range(max(len(countries) - 2, 1), len(countries)):
                near = dice.chance(_WITHIN_REGION)
                countries[place] = dice.pick([c for c in COUNTRIES if c != home and (c.region == home.region) == near])
        return list(dict.fromkeys(dice.pick(self._people[country], skew=1.8) for country in countries))
