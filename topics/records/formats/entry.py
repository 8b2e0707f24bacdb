"""One record's fields, under the names that its file gives them."""

from collections.abc import Iterable
from functools import lru_cache

from topics.records.values import fold


@lru_cache(maxsize=4096)
def key_of_field(name: str) -> str:
    return fold(name).replace(" ", "")


class Entry:
    """Fields are looked up without regard to case, spaces or punctuation. A value keeps its line breaks.

    `place` tells the user where to find the record, and `problems` what is wrong with it.
    """

    def __init__(self, place: str, fields: Iterable[tuple[str, str]] = (), problems: Iterable[str] = ()) -> None:
        self.place = place
        self._given = list(fields)
        self.fields = [(key_of_field(name), value) for name, value in self._given if value and not value.isspace()]
        self.problems = list(problems)
        self._first = dict(reversed(self.fields))

    def get(self, *names: str) -> str:
        """The value of the first of these fields that is filled in, or ""."""
        for name in names:
            if value := self._first.get(key_of_field(name)):
                return value
        return ""

    def count(self, name: str) -> str:
        """The value of a column that its database leaves empty for zero, or "" if the column is not there."""
        there = any(key_of_field(given) == key_of_field(name) for given, _value in self._given)
        return self.get(name) or ("0" if there else "")

    def lines(self, *names: str) -> str:
        """Every value of these fields, in the file's order, each on a new line."""
        keys = set(map(key_of_field, names))
        return "\n".join(value for key, value in self.fields if key in keys)
