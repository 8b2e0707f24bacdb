"""What is selected in a result. All its views show and change this one selection."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from desktop.declaration.views import Action, Details, Subject
from desktop.window.widgets import literal


class Selection(QObject):
    changed = Signal()
    #: The user chose an `Action` for the selected things.
    acted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._subjects: Mapping[str, Subject] = {}
        self.subject: str | None = None
        self.keys: Sequence[Any] = ()

    def reset(self, subjects: Mapping[str, Subject]) -> None:
        self._subjects = subjects
        self.select(None, ())

    def select(self, subject: str | None, keys: Sequence[Any]) -> None:
        self.subject, self.keys = (subject, keys) if subject in self._subjects and len(keys) else (None, ())
        self.changed.emit()

    def keys_of(self, subject: str | None) -> Sequence[Any]:
        return self.keys if subject == self.subject else ()

    def details(self) -> Details | None:
        """Of the first selected thing."""
        return self._subjects[self.subject].details(self.keys[0]) if self.subject else None

    def actions(self, subject: str | None) -> tuple[Action, ...]:
        return self._subjects[subject].actions if subject and subject in self._subjects else ()

    def add_actions(self, menu: QMenu) -> None:
        for action in self.actions(self.subject):
            menu.addAction(literal(action.label), partial(self.acted.emit, action))
        menu.addSeparator()
