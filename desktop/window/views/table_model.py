"""A data frame as Qt's table model, sorted and filtered without being copied."""

import operator
import re
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from desktop import wording
from desktop.window.widgets import tip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_CONDITION = re.compile(rf"(.+?)\s*({'|'.join(_COMPARISONS)})\s*(.+)")
_LONGEST_CELL = 300


class FrameModel(QAbstractTableModel):
    def __init__(self, frame: pd.DataFrame, parent: QObject) -> None:
        super().__init__(parent)
        self.frame = frame
        #: The positions in `frame` of the rows on show.
        self.rows = np.arange(len(frame))
        self._order = self.rows
        self._passing = np.ones(len(frame), bool)
        self._numeric = [wording.is_number(dtype) for dtype in frame.dtypes]

    def is_numeric(self, column: int) -> bool:
        return self._numeric[column]

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.frame.shape[1]

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        value = self.frame.iat[self.rows[index.row()], index.column()]
        if role == _Role.ToolTipRole:
            return tip(wording.shortened(str(value), 4 * _LONGEST_CELL)) if wording.cell(value) else None
        return " ".join(wording.cell(value)[:_LONGEST_CELL].split())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(section)
        return str(self.frame.columns[section]) if role == _Role.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self._numeric[column] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = np.arange(len(self.frame))
        if 0 <= column < self.columnCount():
            values = self.frame.iloc[:, column].reset_index(drop=True)
            values = values if self._numeric[column] else values.astype("str").str.casefold().replace("", None)
            ascending = order == Qt.SortOrder.AscendingOrder
            self._order = values.sort_values(ascending=ascending, kind="stable").index.to_numpy()
        self._arrange()

    def filter(self, text: str, among: np.ndarray) -> None:
        """Keep the rows that meet a condition such as "t_POV > 2", or else that hold the text anywhere."""
        text = text.strip()
        passing = self._meeting(text) if text else np.ones(len(self.frame), bool)
        self._passing = among & (self._holding(text) if passing is None else passing)
        self._arrange()

    def _meeting(self, text: str) -> np.ndarray | None:
        names = [str(name).casefold() for name in self.frame.columns]
        match = _CONDITION.fullmatch(text.casefold().replace(wording.MINUS, "-"))
        if not match or match[1] not in names:
            return None
        position, compare = names.index(match[1]), _COMPARISONS[match[2]]
        values = self.frame.iloc[:, position]
        if not self._numeric[position]:
            return compare(values.map(wording.cell).str.casefold(), match[3]).to_numpy(bool)
        limit = pd.to_numeric(match[3], errors="coerce")
        return (compare(values, limit) & values.notna()).to_numpy(bool, na_value=False)

    def _holding(self, text: str) -> np.ndarray:
        found = np.zeros(len(self.frame), bool)
        for _name, values in self.frame.items():
            if not pd.api.types.is_float_dtype(values):
                found |= values.astype("str").str.contains(text, case=False, regex=False, na=False).to_numpy(bool)
        return found

    def _arrange(self) -> None:
        self.beginResetModel()
        self.rows = self._order[self._passing[self._order]]
        self.endResetModel()
