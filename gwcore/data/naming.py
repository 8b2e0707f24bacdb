"""What the rows of a table are called."""

import pandas as pd

_SAMPLE_ROWS = 2000


def name_column(frame: pd.DataFrame) -> pd.Series | None:
    """The column that best names a place: text in words, and mostly different from row to row."""
    for position, (_name, column) in enumerate(frame.head(_SAMPLE_ROWS).items()):
        if pd.api.types.is_string_dtype(column.dropna()) and 2 * column.nunique() > len(column):
            worded = column.astype("str").str.contains(r"[^\W\d]{3}", na=False)
            if worded.mean() > 0.5:
                return frame.iloc[:, position]
    return None
