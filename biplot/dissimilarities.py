"""From a dissimilarity matrix as people keep it to a checked, symmetric array."""

from collections import Counter

import numpy as np
import pandas as pd

from biplot.labels import as_name
from gwcore.errors import Caution, InputError
from gwcore.translation import _

# The two halves of a matrix may differ by this share of its largest value, as rounding leaves them.
_ROUNDING = 1e-6


def square_matrix(table: pd.DataFrame) -> tuple[list[str], np.ndarray, list[Caution]]:
    """The objects' names in the order of the rows, and their full matrix."""
    names, cells = _labelled(table)
    matrix = cells.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float, na_value=np.nan, copy=True)
    blank = cells.map(lambda cell: pd.isna(cell) or str(cell).strip() in ("", "-")).to_numpy(dtype=bool)

    def refuse(faulty: np.ndarray, message: str) -> None:
        if faulty.any():
            row, column = np.argwhere(faulty)[0]
            value, mirrored = cells.iat[row, column], cells.iat[column, row]
            raise InputError(message.format(first=names[row], second=names[column], value=value, mirrored=mirrored))

    refuse(
        ~np.isfinite(matrix) & ~blank,
        _("The dissimilarity of “{first}” and “{second}” is “{value}”. Replace it with a finite number."),
    )
    refuse(
        matrix < -_ROUNDING * np.nanmax(matrix, initial=0),
        _("The dissimilarity of “{first}” and “{second}” is negative ({value}). Dissimilarities must be 0 or more."),
    )
    tolerance = _ROUNDING * np.nanmax(matrix, initial=0)
    refuse(
        np.diag(np.diag(matrix) > tolerance),
        _(
            "The dissimilarity of “{first}” with itself is {value}, not 0. If the matrix holds similarities or "
            "correlations, turn them into dissimilarities first, for example as 1 − similarity."
        ),
    )
    cautions = []
    above = np.triu(np.ones(matrix.shape, dtype=bool), 1)
    for half, other in ((above, above.T), (above.T, above)):
        if (matrix[half] == 0).all() and (matrix[other] > 0).any():
            matrix[half] = np.nan
            text = _("One triangle of the matrix holds only zeros, so the other was taken for both.")
            cautions.append(Caution("zero_triangle", text))
    refuse(
        np.abs(matrix - matrix.T) > tolerance,
        _(
            "The matrix is not symmetric: “{first}” to “{second}” is {value}, but the reverse is {mirrored}. "
            "Correct it, average the two directions, or leave one triangle empty."
        ),
    )
    matrix = np.fmax(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    refuse(
        np.isnan(matrix),
        _("The dissimilarity of “{first}” and “{second}” is missing. Fill it in, or remove one of the two."),
    )
    return names, matrix.clip(min=0), cautions


def _labelled(table: pd.DataFrame) -> tuple[list[str], pd.DataFrame]:
    """The names, and the cells with the columns in the order of the rows."""
    height, width = table.shape
    if width == height + 1:
        labels, cells = list(table.iloc[:, 0]), table.iloc[:, 1:]
    elif width == height:
        numbered = table.index.equals(pd.RangeIndex(height)) and set(table.columns) != set(table.index)
        labels, cells = list(table.columns if numbered else table.index), table
    else:
        raise InputError(
            _(
                "A dissimilarity matrix needs a row and a column for each object, with the names in the first column "
                "and the header. This table has {rows} rows and {columns} columns."
            ).format(rows=height, columns=width)
        )
    names, headers = [as_name(label) for label in labels], [as_name(label) for label in cells.columns]
    for side in (names, headers):
        if repeated := [name for name, count in Counter(side).items() if count > 1]:
            raise InputError(
                _("“{name}” occurs twice in the matrix. Give each object its own name.").format(name=repeated[0])
            )
    spelling = {name.casefold(): name for name in names}
    headers = [header if header in names else spelling.get(header.casefold(), header) for header in headers]
    cells = cells.set_axis(names).set_axis(headers, axis="columns")
    if set(names) != set(headers):
        names = _names_of_triangle(names, headers)
    return names, cells.reindex(index=names, columns=names)


def _names_of_triangle(rows: list[str], columns: list[str]) -> list[str]:
    """A triangle printed without its diagonal lacks the first object on one side and the last on the other."""
    if rows[:-1] == columns[1:]:
        return [columns[0], *rows]
    if rows[1:] == columns[:-1]:
        return [*rows, columns[-1]]
    raise InputError(
        _(
            "The rows and columns of the matrix must have the same names, but no column is called “{name}”. "
            "Correct the first column or the header."
        ).format(name=next(name for name in rows if name not in columns))
    )
