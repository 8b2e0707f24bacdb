"""The report: one HTML file that needs no other."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import jinja2

from desktop import wording
from desktop.charts.theme import LIGHT
from desktop.declaration.analysis import Result
from desktop.declaration.views import FigureView, NoteView, TableView
from desktop.output.tables import without_geometry
from gwcore.translation import _
from gwcore.version import __version__

Pictures = Mapping[FigureView, Sequence[tuple[str, bytes]]]

_MOST_COLUMNS = 14

templates = jinja2.Environment(
    loader=jinja2.PackageLoader("desktop.output"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.globals["_"] = _
templates.filters["cell"] = wording.cell
templates.filters["base64"] = lambda content: base64.b64encode(content).decode("ascii")
templates.tests["figure"] = lambda view: isinstance(view, FigureView)
templates.tests["note"] = lambda view: isinstance(view, NoteView)


@dataclass(frozen=True)
class _Excerpt:
    columns: list[str]
    numeric: list[bool]
    rows: list[tuple[object, ...]]
    remark: str


def _excerpt(view: TableView) -> _Excerpt:
    whole = without_geometry(view.frame)
    chosen = whole[list(view.report_columns)] if view.report_columns else whole
    frame = chosen.iloc[: view.report_rows, :_MOST_COLUMNS]
    remark = ""
    if len(frame) < len(whole):
        remark = _("The first {shown} of {rows:,} rows.").format(shown=len(frame), rows=len(whole))
    if view.saved and frame.shape != whole.shape:
        remark += " " + _("The whole table is in {name}.csv.").format(name=view.name)
    numeric = [wording.is_number(dtype) for dtype in frame.dtypes]
    return _Excerpt(
        [view.headings.get(name, name) for name in frame.columns],
        numeric,
        list(frame.itertuples(index=False, name=None)),
        remark.strip(),
    )


def report_html(results: Sequence[Result], pictures: Pictures) -> str:
    return templates.get_template("report.html").render(
        results=results, pictures=pictures, excerpt=_excerpt, theme=LIGHT, version=__version__
    )
