"""Saves any table, for the command line and the window alike."""

import codecs
import warnings
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from desktop.output.files import replacing
from gwcore.errors import InputError
from gwcore.translation import N_, _

TABLE_FORMATS = {".csv": N_("CSV table"), ".xlsx": N_("Excel workbook")}
LAYER_FORMATS = {".gpkg": N_("GeoPackage")}

_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_CELL = 1_048_575, 16_384, 32_767


def has_geometry(frame: pd.DataFrame) -> bool:
    return getattr(frame, "active_geometry_name", None) is not None


def without_geometry(frame: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(frame.drop(columns=frame.active_geometry_name)) if has_geometry(frame) else frame


def save_table(frame: pd.DataFrame, path: Path, *, for_spreadsheets: bool = False, header: bool = True) -> None:
    """The format follows the suffix. Excel needs the byte-order mark of `for_spreadsheets` to see that CSV is UTF-8."""
    suffix = path.suffix.lower()
    with replacing(path) as draft:
        if suffix == ".gpkg":
            _save_layer(frame, draft, path.stem)
        elif suffix == ".xlsx":
            _save_workbook(without_geometry(frame), draft, header)
        else:
            with draft.open("wb") as file:
                file.write(codecs.BOM_UTF8 if for_spreadsheets else b"")
                options = pyarrow.csv.WriteOptions(include_header=header)
                pyarrow.csv.write_csv(_as_arrow(without_geometry(frame)), file, options)


def _as_arrow(frame: pd.DataFrame) -> pa.Table:
    columns = [column.astype("str") if column.dtype == object else column for _name, column in frame.items()]
    return pa.table([pa.array(column, from_pandas=True) for column in columns], names=list(map(str, frame.columns)))


def _save_workbook(frame: pd.DataFrame, path: Path, header: bool) -> None:
    texts = frame.select_dtypes(["str", "object"])
    longest = max((column.astype("str").str.len().max() for _name, column in texts.items()), default=0)
    if len(frame) > _EXCEL_ROWS or frame.shape[1] > _EXCEL_COLUMNS or longest > _EXCEL_CELL:
        raise InputError(
            _(
                "Excel holds at most {rows:,} rows, {columns:,} columns and {cell:,} characters in a cell, "
                "and this table is larger. Save it as CSV."
            ).format(rows=_EXCEL_ROWS, columns=_EXCEL_COLUMNS, cell=_EXCEL_CELL)
        )
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        sheet = writer.book.add_worksheet("Table")
        # Left to itself the writer takes text such as "=1+1" and "{=A1}" for formulas.
        sheet.add_write_handler(
            str, lambda sheet, row, column, text, *style: sheet.write_string(row, column, text, *style) if text else 0
        )
        frame.to_excel(writer, sheet_name="Table", index=False, header=header, freeze_panes=(int(header), 0))


def _save_layer(frame: pd.DataFrame, path: Path, layer: str) -> None:
    # A GeoPackage ignores the case of names, and keeps "fid" and "geom" for itself.
    taken, names = {"fid", "geom"}, []
    for name in map(str, frame.columns):
        while name.casefold() in taken and name != frame.active_geometry_name:
            name += "_"
        taken.add(name.casefold())
        names.append(name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        frame.set_axis(names, axis="columns").to_file(path, layer=layer, driver="GPKG", index=False)
