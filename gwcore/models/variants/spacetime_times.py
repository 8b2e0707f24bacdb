"""Reads a column of times: numbers as they are, and ISO dates as days."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from gwcore.data.columns import find_column
from gwcore.data.dataset import Dataset
from gwcore.data.wording import shortened
from gwcore.errors import InputError
from gwcore.translation import _

Table = TypeVar("Table", bound=pd.DataFrame | Dataset)

_ISO = r"\d{4}[-/]\d"
# Such as 31/12/2020, whose order of day and month cannot be known.
_OTHER_DATE = r"\d{1,2}([-/.])\d{1,2}\1\d{2}"


def with_numeric_time(table: Table, time: str) -> tuple[Table, bool]:
    """The table with its dates as days since 1970, and whether it had dates."""
    frame = table.frame if isinstance(table, Dataset) else table
    if not isinstance(frame, pd.DataFrame):
        return table, False
    name = find_column(frame, time)
    if pd.api.types.is_numeric_dtype(frame[name]):
        return table, False
    text = frame[name].astype("str").fillna("").str.strip().reset_index(drop=True)
    if not (text.str.match(_ISO).any() or any(text.drop_duplicates().astype(object).str.match(_OTHER_DATE))):
        return table, False
    moments = pd.to_datetime(text.where(text.str.match(_ISO)), format="ISO8601", utc=True, errors="coerce")
    if (unread := (moments.isna() & (text != "")).to_numpy()).any():
        message = _(
            "The times in {name} must be numbers, or dates written as 2024-12-31, but row {row} has “{value}”. "
            "Rewrite or empty such cells ({count} in all)."
        )
        row = int(unread.argmax())
        raise InputError(message.format(name=name, row=row + 1, value=shortened(text[row]), count=unread.sum()))
    frame = frame.copy()
    frame[name] = ((moments - pd.Timestamp(0, unit="s", tz="UTC")) / pd.Timedelta(days=1)).to_numpy()
    return (replace(table, frame=frame) if isinstance(table, Dataset) else frame), True


def are_packed_dates(times: np.ndarray) -> bool:
    """Whether these look like 20241231 or 202412, in which a step from one month or year to the next is a leap."""
    if (times != np.round(times)).any():
        return False
    months, days = np.divmod(times, 100) if times.min() > 1e7 else (times, np.ones(1))
    years, months = np.divmod(months, 100)
    parts = (years, 1800, 2200), (months, 1, 12), (days, 1, 31)
    return all(low <= part.min() and part.max() <= high for part, low, high in parts) and np.ptp(times) > 31
