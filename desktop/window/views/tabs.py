"""The tabs of one result. A view is built when it is first looked at."""

from collections import defaultdict
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QTabWidget, QWidget

from desktop.declaration.analysis import Result
from desktop.declaration.settings import Values
from desktop.declaration.views import FigureView, NoteView, Tab, TableView, View
from desktop.window.appearance import PAD, TIGHT, WIDE
from desktop.window.selection import Selection
from desktop.window.views.contents import ContentsList
from desktop.window.views.figure import FigurePane
from desktop.window.views.table import TablePane
from desktop.window.views.text import SummaryPane
from desktop.window.widgets import Flow, button, column, label, literal, panel, row
from gwcore.translation import _

#: What the user did to each view and tab of an analysis, by name.
Memory = defaultdict[str, dict[str, Any]]


def note(text: str) -> QWidget:
    widget = label(text, "quiet", wrap=True)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    widget.setMargin(2 * WIDE)
    return widget


class TabPage(QWidget):
    def __init__(self, tab: Tab, selection: Selection, memory: Memory) -> None:
        super().__init__()
        self.views = [view for view in tab.views if not isinstance(view, TableView) or view.shown]
        self._title, self._selection, self._memory = tab.title, selection, memory
        self.contents = ContentsList(tab.contents, selection, memory[f"contents {tab.title}"]) if tab.contents else None
        self._panes: dict[int, QWidget] = {}
        self.stack = QStackedWidget()
        self.pills = QButtonGroup(self)
        flow = Flow()
        flow.setSpacing(TIGHT)
        for position, view in enumerate(self.views):
            pill = button(view.title, partial(self.open, position), "pill")
            pill.setCheckable(True)
            self.pills.addButton(pill, position)
            flow.addWidget(pill)
        switch = panel(flow)
        body = column(switch, self.stack)
        body.setStretch(1, 1)
        self.setLayout(row(*([self.contents] if self.contents else []), body, spacing=PAD, margin=PAD))
        switch.setVisible(len(self.views) > 1)
        if self.contents:
            self.contents.moved.connect(self._refocus)

    def _focus(self) -> Values:
        return self.contents.chosen if self.contents else {}

    def _refocus(self) -> None:
        if isinstance(pane := self.stack.currentWidget(), FigurePane | TablePane):
            pane.focus_on(self._focus())

    def open(self, position: int | None = None) -> None:
        """Without a position, the view that was open last."""
        names = [view.name for view in self.views]
        if position is None:
            last = self._memory["tabs"].get(self._title)
            position = names.index(last) if last in names else 0
        if position not in self._panes:
            self._panes[position] = self._pane(self.views[position])
            self.stack.addWidget(self._panes[position])
        self._memory["tabs"][self._title] = names[position]
        self.pills.button(position).setChecked(True)
        self.stack.setCurrentWidget(self._panes[position])
        self._refocus()

    def _pane(self, view: View) -> QWidget:
        if isinstance(view, NoteView):
            return note(view.text)
        if isinstance(view, FigureView):
            return FigurePane(view, self._selection, self._memory[f"figure {view.name}"], self._focus())
        if view.frame.empty and view.when_empty:
            return note(view.when_empty)
        return TablePane(view, self._selection, self._memory[f"table {view.name}"], self._focus())


class ResultTabs(QTabWidget):
    def __init__(self, result: Result, selection: Selection, memory: Memory) -> None:
        super().__init__()
        self._memory = memory
        for tab in result.presentation.tabs:
            self.addTab(TabPage(tab, selection, memory), literal(tab.title))
        self.addTab(panel(column(SummaryPane(result), margin=PAD)), _("Summary"))
        titles = [self.tabText(index) for index in range(self.count())]
        last = memory["tabs"].get("")
        self.setCurrentIndex(titles.index(last) if last in titles else 0)
        self.currentChanged.connect(self._open)
        self._open()

    def show_summary(self) -> None:
        self.setCurrentIndex(self.count() - 1)

    def _open(self) -> None:
        self._memory["tabs"][""] = self.tabText(self.currentIndex())
        if isinstance(page := self.currentWidget(), TabPage):
            page.open()
