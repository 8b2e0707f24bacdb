"""CSV, TSV, Excel, OpenDocument and Parquet files as typed tables."""

import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gwcore.data.delimited import find_separator
from gwcore.data.files import FilePath, check_shape, existing_file, read_bytes
from gwcore.data.grid import Grid, grid_of_sheet, grid_of_text
from gwcore.data.layout import distinct_names, find_layout
from gwcore.data.text import decode
from gwcore.data.values import Survey, is_number, survey, words
from gwcore.data.wording import listed, shortened
from gwcore.data.workbooks import as_text, is_workbook, read_sheet
from gwcore.errors import Caution, InputError
from gwcore.translation import _

PARQUET = b"PAR1"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|kml)", re.IGNORECASE)
_PEEK = 1_000_000
_DECIMALS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


class AmbiguousNumbers(InputError):
    """Nothing in the file shows whether 1,234 is about one or about a thousand. Give the decimal mark."""


@dataclass(frozen=True, eq=False)
class Table:
    """A table, and what was detected on the way. `header_row` counts from 1."""

    frame: pd.DataFrame
    cautions: tuple[Caution, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None


def read_table(
    path: FilePath,
    *,
    sheet: str | None = None,
    header: bool = True,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a table, detecting whatever is not given. Columns come as int64, float64 or text.

    Without a header, the columns are called 1, 2, 3 and so on.
    """
    name = existing_file(path).name
    if decimal and decimal.lower() not in _DECIMALS:
        raise InputError(_("The decimal mark must be a point or a comma."))
    raw = read_bytes(path)
    if raw.startswith(PARQUET) and raw.endswith(PARQUET):
        return _read_parquet(raw, name)
    sheets: tuple[str, ...] = ()
    if is_workbook(raw):
        found = read_sheet(raw, name, sheet)
        grid, cautions = grid_of_sheet(found.values), found.cautions
        sheets, sheet, encoding, separator = found.names, found.name, None, None
    else:
        decoded = decode(raw, name, encoding)
        if _MARKUP.match(decoded.text):
            message = _("{name} is a web page or XML, not a table. Open it in a spreadsheet or GIS and save it again.")
            raise InputError(message.format(name=name))
        separator, text = find_separator(decoded.text, separator)
        grid, cautions = grid_of_text(text, separator, name)
        sheet, encoding, cautions = None, decoded.encoding, decoded.cautions + cautions
    layout = find_layout(grid, name, header)
    surveys = _surveys(layout.names, layout.body)
    decimal, doubts = (_DECIMALS[decimal.lower()], []) if decimal else _decimal_mark(surveys, separator, name)
    frame = pd.DataFrame({column: _typed(found, decimal) for column, found in surveys.items()})
    cautions = (*cautions, *layout.cautions, *doubts, *_notations(surveys), *_stray_text(surveys, layout.body, name))
    return Table(frame, cautions, sheets, sheet, encoding, separator, decimal, layout.header_row)


def table_columns(path: FilePath, sheet: str | None = None) -> list[str]:
    """The names that `read_table` would give, from the start of the file where the format allows."""
    name = existing_file(path).name
    start = read_bytes(path, _PEEK)
    if len(start) < _PEEK or start.startswith((PARQUET, b"PK", b"\xd0\xcf")):
        return list(read_table(path, sheet=sheet, decimal=".").frame.columns)
    separator, text = find_separator(decode(read_bytes(path), name).text)
    grid = grid_of_text(text[: text.rfind("\n", 0, _PEEK)], separator, name)[0]
    return find_layout(grid, name, header=True).names


def _surveys(names: list[str], body: Grid) -> dict[str, Survey]:
    return {
        name: survey(body.columns[index], None if body.stored is None else body.stored[:, index])
        for index, name in enumerate(names)
    }


def _decimal_mark(surveys: dict[str, Survey], separator: str | None, name: str) -> tuple[str, list[Caution]]:
    """The mark for the columns that do not show their own, going by those that do."""
    numeric = {column: found for column, found in surveys.items() if found.numeric}
    proven = {found.decimal for found in numeric.values() if found.decimal}
    mark = next(iter(proven)) if len(proven) == 1 else "."
    assumed = {}
    for column, found in numeric.items():
        if found.doubt is None:
            continue
        usual = "," not in found.doubt and separator != ";"
        if len(proven) != 1 and not usual:
            raise AmbiguousNumbers(
                _(
                    "Column {column} of {name} holds numbers such as {value}, which may have decimals or thousands. "
                    "Say whether the decimal mark is a point or a comma."
                ).format(column=column, name=name, value=found.doubt)
            )
        if mark not in found.doubt or (len(proven) != 1 and separator != ","):
            assumed[column] = found.doubt
    if not assumed:
        return mark, []
    value = next(iter(assumed.values()))
    message = _(
        "In {name}, numbers such as {value} were read as {number} ({columns}). If that is wrong, give the decimal mark."
    )
    number = as_text(float(survey(pa.array([value])).numbers(mark)[0]))
    text = message.format(name=name, value=value, number=number, columns=listed(assumed))
    return mark, [Caution("assumed_decimal", text)]


def _typed(found: Survey, decimal: str) -> pd.Series:
    if not found.numeric or found.holds_codes():
        return words(found.cells)
    values = found.numbers(decimal)
    if found.strays.any():
        # The column stays text, so that using it as numbers names the stray cell. Its numbers are spelt plainly,
        # because the other columns, which may have settled their decimal mark, will not be at hand then.
        mixed = any(map(is_number, found.cells.filter(pa.array(found.strays)).unique().to_pylist()))
        if mixed or (found.decimal != "," and found.doubt is None):
            return words(found.cells)
        plain = pa.array([None if np.isnan(value) else as_text(value) for value in values.tolist()], pa.string())
        return pd.Series(pc.if_else(pa.array(found.strays), found.cells, plain), dtype="str")
    whole = (np.abs(values) < 2**53).all() and (values == np.trunc(values)).all()
    return pd.Series(values.astype(np.int64) if whole else values)


def _notations(surveys: dict[str, Survey]) -> list[Caution]:
    readings = {
        "%": ("percentages", _("Percentages were read as they stand, 12% as 12: {columns}.")),
        "(": ("bracketed_numbers", _("Numbers in brackets were read as negative: {columns}.")),
    }
    return [
        Caution(code, message.format(columns=listed(columns)))
        for sign, (code, message) in readings.items()
        if (columns := [column for column, found in surveys.items() if found.numeric and found.has(sign)])
    ]


def _stray_text(surveys: dict[str, Survey], body: Grid, name: str) -> list[Caution]:
    message = _(
        "Column {column} of {name} holds mostly numbers, but row {row} of the file has “{value}”. "
        "Correct or empty such cells ({count} in all) to use it as numbers."
    )
    cautions = []
    for column, found in surveys.items():
        if found.numeric and found.strays.any() and not found.holds_codes():
            row = int(found.strays.argmax())
            value = shortened(found.cells[row].as_py())
            text = message.format(column=column, name=name, row=body.lines[row], value=value, count=found.strays.sum())
            cautions.append(Caution("stray_text", text))
    return cautions[:10]


def _read_parquet(raw: bytes, name: str) -> Table:
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(raw))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, name)
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise InputError(_("{name} is damaged. Export or download it again.").format(name=name)) from error
    labelled = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
    frame = frame.reset_index(drop=not labelled, allow_duplicates=True)
    frame.columns, cautions = distinct_names([str(column) for column in frame.columns], name)
    return Table(frame, cautions)
