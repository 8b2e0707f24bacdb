"""Checks of what the caller asks for."""

from collections.abc import Iterable, Mapping
from numbers import Real

import pandas as pd

from gwcore.errors import InputError
from gwcore.translation import _
from topics.terms.texts import FIELDS


def check_choices(records: pd.DataFrame, ngrams: int, sparsity: float | None, fields: tuple[str, ...]) -> None:
    if ngrams not in (1, 2, 3):
        raise InputError(_("The longest phrase must be 1, 2 or 3 words, not {ngrams}.").format(ngrams=ngrams))
    if sparsity is not None and not (isinstance(sparsity, Real) and 0 < sparsity <= 1):
        raise InputError(
            _("The sparsity must be above 0 and at most 1, such as 0.995, not {sparsity}.").format(sparsity=sparsity)
        )
    if not fields or not FIELDS.keys() >= set(fields):
        raise InputError(
            _("The fields must be one or more of {allowed}, not “{fields}”.").format(
                allowed=", ".join(FIELDS), fields=", ".join(fields)
            )
        )
    if not records.index.is_unique:
        raise InputError(_("Several records share an index label. Give each its own, as reset_index does."))


def entries_of(entries: Iterable[str]) -> tuple[str, ...]:
    """Without blanks and repeats. A lone string is one entry, not a list of letters."""
    listed = [entries] if isinstance(entries, str) else entries
    return tuple(dict.fromkeys(filter(None, map(_tidy, listed))))


def synonyms_of(synonyms: Mapping[str, str] | None) -> dict[str, str]:
    pairs = {_tidy(source): _tidy(target) for source, target in (synonyms or {}).items()}
    for source, target in pairs.items():
        if not all(any(map(str.isalnum, term)) for term in (source, target)):
            raise InputError(
                _("A synonym needs a term on both sides, which “{source}” → “{target}” lacks.").format(
                    source=source, target=target
                )
            )
    return pairs


def _tidy(entry: object) -> str:
    return "" if pd.isna(entry) else " ".join(str(entry).split())
