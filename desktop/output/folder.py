"""Writes results to a folder: summary.json, the tables, the figures and the report."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from desktop import wording
from desktop.declaration.analysis import Result
from desktop.declaration.settings import File, Values
from desktop.declaration.views import FigureView, TableView
from desktop.output.files import save_text
from desktop.output.tables import has_geometry, save_table
from gwcore.errors import InputError
from gwcore.progress import Progress
from gwcore.translation import _
from gwcore.version import __version__

_DPI = 200
# A long series, such as a map for each topic, is shown small, and would make the report too heavy to send.
_MANY_VARIANTS, _SMALL_DPI = 12, 120


def write_folder(
    results: Sequence[Result], folder: Path, progress: Progress, *, report: bool = True, remarks: Sequence[str] = ()
) -> list[str]:
    """Returns all the warnings. `results` are in the order in which they were made; the last titles the report."""
    tables = _table_files(results, folder)
    figures = _figure_files(results, folder) if report else {}
    outputs = [*tables, *figures, folder / "summary.json", *[folder / "report.html"] * report]
    _protect_inputs(results, outputs)
    written = [path.relative_to(folder).as_posix() for path in outputs]
    remarks = [*remarks, *_left_over(folder, written)]
    progress.stage(_("Writing the tables"), len(tables))
    for path, view in tables.items():
        save_table(view.frame, path, header=view.header)
        progress.advance()
    summary = _plain(_summary(results, remarks) | {"written": written})
    save_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", folder / "summary.json")
    if report:
        _write_report(results, figures, folder, progress)
    return summary["warnings"]


def _left_over(folder: Path, written: list[str]) -> list[str]:
    """Files of the last run would pass for this one's. They may have been worked on since, so they stay."""
    try:
        earlier = json.loads((folder / "summary.json").read_bytes())["written"]
        stale = [name for name in earlier if name not in written and (folder / name).exists()]
    except (OSError, ValueError, KeyError, TypeError):
        return []
    text = _("The folder still holds files of an earlier run, which do not belong to these results: {names}.")
    return [text.format(names=wording.shortened(", ".join(stale), 200))] if stale else []


def _summary(results: Sequence[Result], remarks: Sequence[str]) -> dict[str, Any]:
    summary: dict[str, Any] = {"version": __version__, "settings": {}}
    for result in results:
        summary |= result.presentation.scalars
    summary["settings"] = {name: value for result in results for name, value in result.values.items()}
    summary["warnings"] = [*remarks, *_cautions(results)]
    return summary


def _cautions(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(caution.text for result in results for caution in result.presentation.cautions))


def _table_files(results: Sequence[Result], folder: Path) -> dict[Path, TableView]:
    views = [view for result in results for view in result.presentation.views if isinstance(view, TableView)]
    return {
        folder / (view.name + suffix): view
        for view in views
        if view.saved
        for suffix in ((".csv", ".gpkg") if has_geometry(view.frame) else (".csv",))
    }


def _protect_inputs(results: Sequence[Result], outputs: Iterable[Path]) -> None:
    files = [(setting, result.values) for result in results for setting in result.analysis.settings]
    inputs = [
        path for setting, values in files if isinstance(setting, File) for path in setting.paths(values[setting.name])
    ]
    for output in filter(Path.exists, outputs):
        if any(path.exists() and (output.samefile(path) or output.parent.samefile(path)) for path in inputs):
            message = _("The results would overwrite {path}, which was read as input. Choose another folder for them.")
            raise InputError(message.format(path=output))


def _figure_files(results: Sequence[Result], folder: Path) -> dict[Path, tuple[FigureView, Values]]:
    views = [view for result in results for view in result.presentation.views if isinstance(view, FigureView)]
    return {
        folder / "figures" / f"{_file_name(view.name, suffix)}.png": (view, values)
        for view in views
        for suffix, values in view.in_report.items()
    }


def _write_report(
    results: Sequence[Result], figures: Mapping[Path, tuple[FigureView, Values]], folder: Path, progress: Progress
) -> None:
    # Only now, since a run without a report should not wait for matplotlib.
    from desktop.output.figures import render, save_figure
    from desktop.output.report import report_html

    progress.stage(_("Drawing the figures"), len(figures))
    pictures: defaultdict[FigureView, list[tuple[str, bytes]]] = defaultdict(list)
    for path, (view, values) in figures.items():
        chart = view.chart(values)
        content = render(chart, ".png", dpi=_DPI if len(view.in_report) <= _MANY_VARIANTS else _SMALL_DPI)
        save_figure(content, path)
        pictures[view].append((chart.title, content))
        progress.advance()
    save_text(report_html(results, pictures), folder / "report.html")


def _file_name(name: str, suffix: str) -> str:
    """Suffixes come from the user's column names, which may hold anything."""
    safe = "".join(letter if letter.isalnum() or letter in "_-" else f"%{ord(letter):02X}" for letter in suffix[:80])
    return f"{name}_{safe}" if safe else name


def _plain(value: Any) -> Any:
    """Strict JSON: what is unknown is null, and infinity is the text "inf"."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return None if value is pd.NA else value
