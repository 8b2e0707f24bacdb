"""The one table view: it sorts, filters, copies, exports, and shares its selection."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QTableView, QWidget

from desktop.declaration.settings import Values
from desktop.declaration.views import TableView
from desktop.output.tables import LAYER_FORMATS, TABLE_FORMATS, has_geometry, save_table, without_geometry
from desktop.window import dialogs
from desktop.window.appearance import TIGHT
from desktop.window.selection import Selection
from desktop.window.views.table_model import FrameModel
from desktop.window.widgets import OneLine, button, column, label, row, tip
from gwcore.errors import InputError
from gwcore.translation import _, ngettext

_WIDEST_COLUMN = 420
_MEASURED_ROWS, _MEASURED_COLUMNS = 40, 150
_TYPING_PAUSE_MS = 200


class TablePane(QWidget):
    """`memory` keeps the filter, the order and the place from one run of the analysis to the next."""

    def __init__(self, view: TableView, selection: Selection, memory: dict[str, Any], focus: Values) -> None:
        super().__init__()
        self._view, self._selection, self._memory = view, selection, memory
        self._following = False
        self.model = FrameModel(without_geometry(view.frame).rename(columns=view.headings), self)
        self._focus = focus
        self.table = self._make_table()
        self.search = QLineEdit(memory.get("filter", ""), placeholderText=_("Filter"), clearButtonEnabled=True)
        self.search.setToolTip(tip(_("Type any text, or a condition on a column, such as: year >= 2015")))
        self.search.setMaximumWidth(220)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._filter)
        self.search.textChanged.connect(self._pause.start)
        self.count = OneLine(role="quiet")
        self.actions_on_rows = [
            button(action.label, partial(selection.acted.emit, action)) for action in selection.actions(view.subject)
        ]
        self.copy = button("", self._copy, "flat", icon="content-copy", hint=_("Copy the selected rows, or all"))
        self.export = button(_("Export…"), self._export, "flat", icon="tray-arrow-down")
        tools = row(self.search, self.count, *self.actions_on_rows, self.copy, self.export, spacing=TIGHT + 2)
        tools.setStretch(1, 1)
        caption = [label(view.caption, "quiet", wrap=True)] if view.caption else []
        self.setLayout(column(tools, self.table, *caption))
        self.model.modelReset.connect(self._follow)
        selection.changed.connect(self._follow)
        for name in focus:
            self.table.hideColumn(view.frame.columns.get_loc(name))
        self._filter()
        self._restore()

    def _make_table(self) -> QTableView:
        table = QTableView(wordWrap=False)
        table.setModel(self.model)
        table.setAccessibleName(self._view.title)
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setTabKeyNavigation(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 9)
        header = table.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(*self._memory.get("order", (-1, Qt.SortOrder.AscendingOrder)))
        table.setSortingEnabled(True)
        width = table.fontMetrics().horizontalAdvance
        for position, (name, _values) in zip(range(_MEASURED_COLUMNS), self.model.frame.items(), strict=False):
            rows = range(min(self.model.rowCount(), _MEASURED_ROWS))
            widest = max((width(self.model.index(index, position).data()) for index in rows), default=0)
            header.resizeSection(position, min(max(widest + 22, width(str(name)) + 30), _WIDEST_COLUMN))
        header.setStretchLastSection(not self.model.is_numeric(-1))
        table.selectionModel().selectionChanged.connect(self._share)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        table.customContextMenuRequested.connect(self._show_menu)
        QShortcut(QKeySequence.StandardKey.Copy, table, self._copy, context=Qt.ShortcutContext.WidgetShortcut)
        return table

    def focus_on(self, focus: Values) -> None:
        if focus != self._focus:
            self._focus = focus
            self._filter()

    def _restore(self) -> None:
        memory, bar = self._memory, self.table.verticalScrollBar()
        scroll = self._follow if self._selected().size else partial(bar.setValue, memory.get("top", 0))
        QTimer.singleShot(0, self, scroll)  # once the table has its size
        bar.valueChanged.connect(lambda top: memory.update(top=top))
        self.table.horizontalHeader().sortIndicatorChanged.connect(lambda *order: memory.update(order=order))

    def _filter(self) -> None:
        self._memory["filter"] = self.search.text()
        in_focus = np.ones(len(self.model.frame), bool)
        for name, value in self._focus.items():
            in_focus &= (self._view.frame[name] == value).to_numpy()
        self.model.filter(self.search.text(), in_focus)
        shown, total = len(self.model.rows), int(in_focus.sum())
        whole = ngettext("{total:,} row", "{total:,} rows", total)
        self.count.say((whole if shown == total else _("{shown:,} of {total:,} rows")).format(shown=shown, total=total))

    def _selected(self) -> np.ndarray:
        """Positions in the frame, in the order on show."""
        ranges = self.table.selectionModel().selection()
        spans = [np.arange(span.top(), span.bottom() + 1) for span in map(ranges.at, range(ranges.size()))]
        return self.model.rows[np.unique(np.concatenate([np.empty(0, int), *spans]))]

    def _share(self) -> None:
        if not self._following and self._view.subject:
            self._following = True
            self._selection.select(self._view.subject, self.model.frame.index[self._selected()].unique().tolist())
            self._following = False

    def _follow(self) -> None:
        keys = self._selection.keys_of(self._view.subject)
        for action in self.actions_on_rows:
            action.setEnabled(bool(len(keys)))
        if self._following:
            return
        rows = np.flatnonzero(self.model.frame.index[self.model.rows].isin(keys))
        spans, last = QItemSelection(), self.model.columnCount() - 1
        for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if rows.size else ():
            spans.select(self.model.index(int(run[0]), 0), self.model.index(int(run[-1]), last))
        self._following = True
        self.table.selectionModel().select(spans, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if rows.size:
            self.table.scrollTo(self.model.index(int(rows[0]), max(self.table.columnAt(0), 0)))

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self._selection.subject == self._view.subject:
            self._selection.add_actions(menu)
        menu.addAction(_("Copy"), self._copy)
        menu.addAction(_("Export…"), self._export)
        menu.popup(self.table.viewport().mapToGlobal(point))

    def _copy(self) -> None:
        rows = self._selected() if self._selected().size else self.model.rows
        QApplication.clipboard().setText(self.model.frame.iloc[rows].to_csv(sep="\t", index=False, lineterminator="\n"))

    def _export(self) -> None:
        frame = self._view.frame.rename(columns=self._view.headings)
        filtered = len(self.model.rows) < len(frame)
        title = _("Export the rows that pass the filter") if filtered else _("Export the table")
        formats = TABLE_FORMATS | (LAYER_FORMATS if has_geometry(frame) else {})
        if path := dialogs.file_to_save(self, title, self._view.name, formats):
            try:
                save_table(frame.iloc[self.model.rows], path, for_spreadsheets=True, header=self._view.header)
            except InputError as error:
                dialogs.warn(self, str(error))
