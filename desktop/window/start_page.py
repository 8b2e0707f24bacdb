"""What the window opens on: the two examples, and the way to one's own files."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton, QWidget

import resources
from desktop.analyses.examples import EXAMPLES, Example
from desktop.window.appearance import GAP, PAD, WIDE, appearance
from desktop.window.widgets import STRETCH, button, column, label, panel, row
from gwcore.translation import N_, _

_WORKSPACES = {
    "literature": (
        "book-open-page-variant-outline",
        N_("Review a literature"),
        N_("Open exports…"),
        N_("From Scopus, Web of Science or other exports to topics, their trends and their maps."),
    ),
    "spatial": (
        "map-outline",
        N_("Analyse places"),
        N_("Open a table or a map…"),
        N_("From a table and a map to relationships that change from place to place."),
    ),
}


class StartPage(QWidget):
    example_chosen = Signal(object)
    #: The user wants to open files in the workspace of this name.
    files_wanted = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(QIcon(str(resources.ICONS / "topoi.svg")).pixmap(60, 60))
        name = column(label("Topoi", "display"), label(_("Topics, and places."), "quiet"), spacing=0)
        self.examples: dict[str, QPushButton] = {}
        self.openers: dict[str, QPushButton] = {}
        cards = row(*(self._card(example) for example in EXAMPLES), spacing=WIDE)
        hint = label(_("Or drop files anywhere on this window. Nothing leaves your computer."), "quiet")
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        content = panel(
            column(
                row(logo, name, STRETCH, spacing=PAD + 4), cards, panel(column(hint, margin=WIDE), "drop"), spacing=WIDE
            )
        )
        content.setFixedWidth(820)
        self.setLayout(column(STRETCH, row(STRETCH, content, STRETCH), STRETCH, STRETCH, margin=WIDE))

    def _card(self, example: Example) -> QWidget:
        icon, title, opening, about = _WORKSPACES[example.workspace]
        emblem = QToolButton()
        appearance.set_icon(emblem, icon, "accent")
        emblem.setIconSize(QSize(28, 28))
        emblem.setProperty("role", "emblem")
        emblem.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        opener = button(
            _(opening), partial(self.files_wanted.emit, example.workspace), "primary", icon="folder-open-outline"
        )
        runner = button(_(example.title), partial(self.example_chosen.emit, example), icon="play")
        self.openers[example.workspace], self.examples[example.workspace] = opener, runner
        own = column(row(emblem, label(_(title), "heading"), STRETCH), label(_(about), wrap=True), opener, spacing=PAD)
        trial = column(
            label(_("Or try the example").upper(), "section"),
            runner,
            label(_(example.about), "quiet", wrap=True),
            STRETCH,
            spacing=GAP,
        )
        return panel(column(own, trial, spacing=WIDE, margin=WIDE), "card")
