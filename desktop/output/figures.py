"""Saves any chart, for the command line and the window alike."""

import io
import threading
from pathlib import Path

from matplotlib.figure import Figure

from desktop.charts.painting import paint
from desktop.charts.plot import Chart
from desktop.charts.theme import LIGHT
from desktop.output.files import replacing
from gwcore.translation import N_

FIGURE_FORMATS = {".png": N_("PNG image"), ".jpg": N_("JPEG image"), ".svg": N_("SVG drawing"), ".pdf": N_("PDF")}
DEFAULT_DPI = 300

_one_at_a_time = threading.Lock()


def render(
    chart: Chart, suffix: str, *, size: tuple[float, float] | None = None, dpi: int = DEFAULT_DPI, titled: bool = True
) -> bytes:
    """Always on white, whatever the window's theme. `size` is in inches."""
    with _one_at_a_time:
        figure = Figure(figsize=size or chart.size)
        paint(chart, figure, LIGHT, titled=titled)
        content = io.BytesIO()
        figure.savefig(content, format=suffix.lower().lstrip("."), dpi=dpi)
    return content.getvalue()


def save_figure(content: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
