"""Asks for a figure's size and resolution, with a preview, and saves it."""

from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from desktop.charts.plot import Chart
from desktop.declaration.settings import Context, Flag, Number, Setting
from desktop.output.figures import DEFAULT_DPI, FIGURE_FORMATS, render, save_figure
from desktop.window import dialogs
from desktop.window.appearance import PAD, WIDE
from desktop.window.forms.form import Form
from desktop.window.widgets import STRETCH, button, column, row
from gwcore.errors import InputError
from gwcore.translation import N_, _

_CM_PER_INCH = 2.54
_PREVIEW = QSize(600, 440)
_TYPING_PAUSE_MS = 300


def _settings(chart: Chart) -> tuple[Setting, ...]:
    width, height = (round(inches * _CM_PER_INCH, 1) for inches in chart.size)
    column_help = N_("One column of a journal is about 9 cm wide, and two are about 18.")
    dpi_help = N_("For PNG and JPEG. Journals ask for 300 to 600.")
    return (
        Number("width", N_("Width (cm)"), column_help, width, minimum=6, maximum=60),
        Number("height", N_("Height (cm)"), N_("Text keeps its size in points."), height, minimum=5, maximum=60),
        Number("dpi", N_("Dots per inch"), dpi_help, DEFAULT_DPI, minimum=50, maximum=1200, whole=True),
        Flag("titled", N_("Include the title"), N_("In a paper the caption usually takes its place."), True),
    )


class ExportDialog(QDialog):
    def __init__(self, chart: Chart, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Export the figure"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._chart, self._name = chart, name
        settings = _settings(chart)
        self._values = {setting.name: setting.default for setting in settings}
        self.form = Form(settings)
        self.form.setFixedWidth(190)
        self.form.edited.connect(self._change)
        self.form.validity_changed.connect(self._check)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(_PREVIEW)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._show_preview)
        self.save = button(_("Save as…"), self._save, "primary", hint=_("PNG, JPEG, SVG or PDF"))
        self.save.setDefault(True)
        buttons = row(STRETCH, button(_("Cancel"), self.reject), self.save)
        self.setLayout(column(row(self.preview, self.form, spacing=WIDE), buttons, spacing=PAD, margin=PAD))
        self.form.display(Context(self._values))
        self._show_preview()

    def _change(self, setting: Setting, value: Any) -> None:
        self._values[setting.name] = value
        self._pause.start()

    def _check(self) -> None:
        self.save.setEnabled(not self.form.fault)

    def _size(self) -> tuple[float, float]:
        return self._values["width"] / _CM_PER_INCH, self._values["height"] / _CM_PER_INCH

    def _render(self, suffix: str, dpi: int) -> bytes:
        return render(self._chart, suffix, size=self._size(), dpi=dpi, titled=self._values["titled"])

    def _show_preview(self) -> None:
        width, height = self._size()
        dpi = min(_PREVIEW.width() / width, _PREVIEW.height() / height) * self.devicePixelRatio()
        image = QImage.fromData(self._render(".png", int(dpi)))
        image.setDevicePixelRatio(self.devicePixelRatio())
        self.preview.setPixmap(QPixmap.fromImage(image))

    def _save(self) -> None:
        if path := dialogs.file_to_save(self, self.windowTitle(), self._name, FIGURE_FORMATS):
            try:
                save_figure(self._render(path.suffix, self._values["dpi"]), path)
            except InputError as error:
                dialogs.warn(self, str(error))
            else:
                self.accept()
