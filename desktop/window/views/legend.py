"""The legend beside a plot on screen."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from desktop.charts.plot import Key, Plot
from desktop.window.appearance import PAD, TIGHT, WIDE, appearance
from desktop.window.widgets import STRETCH, Flow, column, label, panel, row, scrolled

_WIDEST_TEXT = 190


class _Swatch(QWidget):
    def __init__(self, key: Key) -> None:
        super().__init__()
        self._key = key
        self.setFixedSize(18, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, shape = appearance.colour(self._key.colour), self._key.shape
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(appearance.colour("faint"), 0.5))
            painter.setBrush(colour)
            if shape == "box":
                painter.drawRoundedRect(QRectF(0.5, 0.5, 17, 13), 2, 2)
            elif shape == "dot":
                painter.drawEllipse(QPointF(9, 7), 4.5, 4.5)
            else:
                painter.setPen(QPen(colour, 2, Qt.PenStyle.DashLine if shape == "dashes" else Qt.PenStyle.SolidLine))
                painter.drawLine(0, 7, 18, 7)


def legend_of(plot: Plot) -> QWidget:
    return _below(plot) if plot.legend_below else _beside(plot)


def _below(plot: Plot) -> QWidget:
    keys = Flow()
    keys.setSpacing(PAD)
    for key in plot.legend:
        keys.addWidget(panel(row(_Swatch(key), label(key.label), spacing=TIGHT)))
    return panel(column(label(plot.legend_title, "strong"), keys, spacing=TIGHT))


def _beside(plot: Plot) -> QWidget:
    title = label(plot.legend_title, "strong", wrap=True)
    texts = [label(key.label, wrap=True) for key in plot.legend]
    width = min(max(text.fontMetrics().horizontalAdvance(text.text()) + 4 for text in texts), _WIDEST_TEXT)
    rows = [row(_Swatch(key), text) for key, text in zip(plot.legend, texts, strict=True)]
    area = scrolled(panel(column(STRETCH, title, *rows, STRETCH, spacing=TIGHT)))
    area.setFixedWidth(max(width, 100) + 18 + WIDE)
    return area
