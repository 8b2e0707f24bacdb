"""The text of each record, from the fields that the user chose."""

from collections.abc import Iterator, Sequence

import pandas as pd

from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.translation import _
from topics.terms.cleaning import clean_abstract, plain_text

FIELDS = {"title": ("title",), "abstract": ("abstract",), "keywords": ("author_keywords", "index_keywords", "keywords")}
_BLOCK = 200


def raw_texts(records: pd.DataFrame, fields: Sequence[str]) -> dict[str, list[str]]:
    """Each field's text for every record, "" where there is none."""
    texts = {}
    for field in fields:
        columns = [_strings(records[name]) for name in FIELDS[field] if name in records.columns]
        if not columns:
            raise InputError(
                _("The records have no “{field}” column. Add it, or choose other fields.").format(field=field)
            )
        texts[field] = [";".join(filter(None, cells)) for cells in zip(*columns, strict=True)]
    return texts


def cleaned_texts(texts: dict[str, list[str]], progress: Progress) -> Iterator[str]:
    """One text a record, with a full stop between fields so that no phrase joins them."""
    cleaners = [{"title": plain_text, "abstract": clean_abstract, "keywords": _keywords}[field] for field in texts]
    for done, cells in enumerate(zip(*texts.values(), strict=True), start=1):
        yield " . ".join(clean(cell) for clean, cell in zip(cleaners, cells, strict=True))
        if done % _BLOCK == 0:
            progress.advance(_BLOCK)


def _strings(column: pd.Series) -> list[str]:
    return ["" if missing else str(cell).strip() for cell, missing in zip(column.tolist(), column.isna(), strict=True)]


def _keywords(text: str) -> str:
    """A keyword of both the authors and the index counts once."""
    keywords: dict[str, str] = {}
    for keyword in map(str.strip, plain_text(text).split(";")):
        # Web of Science writes its own keywords in capitals; one short word in capitals is an acronym.
        shouted = keyword.isupper() and len(keyword) > len("UNESCO")
        keywords.setdefault(keyword.lower(), keyword.lower() if shouted else keyword)
    return " ; ".join(keywords.values())
