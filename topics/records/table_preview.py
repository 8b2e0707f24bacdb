"""A first look at a plain table, for choosing its columns."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pandas as pd

from gwcore.data.files import FilePath, read_bytes
from gwcore.errors import InputError
from topics.records.databases.plain_table import ROLES, guess_columns, wordiest_column
from topics.records.files import is_archive
from topics.records.recognition import PlainTable, recognise

_ROWS = 20


@dataclass(frozen=True, eq=False)
class TablePreview:
    """`frame` has the first rows as text. `guessed` maps keywords of `read_records` to the likeliest columns."""

    file: str
    frame: pd.DataFrame
    guessed: dict[str, str]


def preview(path: FilePath) -> TablePreview | None:
    """None unless the file is a plain table. For one that cannot be read at all, `read_records` gives the reason.

    If no name suggests the text column, the wordiest is proposed. `read_records` takes it only when told to.
    """
    file = Path(path).name
    try:
        raw = read_bytes(path)
        found = None if is_archive(raw) else recognise(raw, file, {})
    except InputError:
        return None
    if not isinstance(found, PlainTable):
        return None
    header = found.table.header
    rows = [(row + [""] * len(header))[: len(header)] for _number, row in islice(found.table.body(), _ROWS)]
    guessed = guess_columns(found.table)
    if "text" not in guessed and (wordiest := wordiest_column(found.table, guessed)):
        guessed["text"] = wordiest
    frame = pd.DataFrame(rows, columns=header, dtype="str")
    return TablePreview(file, frame, {role: guessed[role] for role in ROLES if role in guessed})
