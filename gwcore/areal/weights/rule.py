"""The setting that says who is a neighbour, as users write it."""

import os
from dataclasses import dataclass
from pathlib import Path

from gwcore.data.files import FilePath
from gwcore.errors import InputError
from gwcore.models.settings import as_number
from gwcore.models.variables import LARGEST_NUMBER
from gwcore.translation import _

DEFAULT_NEAREST = 4


@dataclass(frozen=True)
class Rule:
    """`kind` is queen, rook, knn or band with a `size`, or file with a `path`."""

    kind: str
    size: float = 0
    path: str = ""

    def __str__(self) -> str:
        return f"{self.kind}:{self.size:.15g}" if self.size else self.path or self.kind

    def describe(self, unit: str) -> str:
        phrases = {
            "queen": _("areas that share a border or a corner (queen)"),
            "rook": _("areas that share a border (rook)"),
            "knn": _("the nearest {size:,.0f}"),
            "band": _("all within {size:,.10g} {unit}"),
            "file": _("those listed in {file}"),
        }
        return phrases[self.kind].format(size=self.size, unit=unit, file=Path(self.path).name).strip()


def parse_rule(given: FilePath | None, *, polygons: bool) -> Rule:
    text = "auto" if given is None else str(given).strip()
    kind, _colon, size = (part.strip() for part in text.lower().partition(":"))
    value = as_number(size)
    if text.lower() == "auto":
        return Rule("queen") if polygons else Rule("knn", DEFAULT_NEAREST)
    if text.lower() in ("queen", "rook"):
        if not polygons:
            message = _("{rule} neighbours need outlines, and these data have none. Use the nearest few, as in knn:4.")
            raise InputError(message.format(rule=kind.capitalize()))
        return Rule(kind)
    if kind == "knn":
        if not (value >= 1 and value.is_integer()):
            message = _("The number of nearest neighbours must be whole and at least 1, as in knn:4, not {given}.")
            raise InputError(message.format(given=text))
        return Rule(kind, int(value))
    if kind == "band":
        if not 0 < value <= LARGEST_NUMBER:
            message = _("The band of neighbours must be a distance above 0, as in band:5000, not {given}.")
            raise InputError(message.format(given=text))
        return Rule(kind, value)
    if isinstance(given, os.PathLike) or text.lower().endswith((".gal", ".gwt")) or os.path.isfile(text):  # noqa: PTH113
        return Rule("file", path=text)
    message = _("The neighbours must be queen, rook, knn:NUMBER, band:DISTANCE, or a GAL or GWT file, not {given}.")
    raise InputError(message.format(given=text))
