"""The non-metric scaling of any matrix of dissimilarities."""

from dataclasses import replace

import biplot
from desktop.analyses.common import SEED, TABLE_PATTERNS, picked, rows_of, sheet_setting
from desktop.analyses.literature.biplot_views import Side
from desktop.analyses.literature.nmds_views import nmds_views
from desktop.analyses.literature.table_biplot import ANY_TABLE
from desktop.declaration.analysis import Analysis, Inputs
from desktop.declaration.settings import File, Number, Values, default_of
from desktop.declaration.views import Presentation, Tab
from gwcore.data.tables import read_table
from gwcore.progress import Progress
from gwcore.translation import N_, _

_SETTINGS = (
    File(
        "table",
        N_("Dissimilarities"),
        N_("A square table, with the names along its top and down its first column."),
        required=True,
        positional=True,
        patterns=TABLE_PATTERNS,
        metavar="TABLE",
    ),
    sheet_setting("table"),
    Number(
        "dimensions", N_("Axes"), N_("More axes fit better; the map shows the first two."), 2, minimum=1, whole=True
    ),
    Number(
        "starts",
        N_("Starts"),
        N_("How many arrangements to start from. The one with the least stress is kept."),
        default_of(biplot.nmds, "starts"),
        minimum=1,
        whole=True,
        advanced=True,
    ),
    SEED,
)


def _run(values: Values, inputs: Inputs, progress: Progress) -> biplot.Nmds:
    table = read_table(values["table"], sheet=values["sheet"])
    result = biplot.nmds(table.frame, **picked(values, "dimensions", "starts", "seed"), progress=progress)
    return replace(result, cautions=(*table.cautions, *result.cautions))


def _present(result: biplot.Nmds, values: Values, inputs: Inputs) -> Presentation:
    names = result.points["name"].tolist()
    side = Side(_("Objects"), "object", list(range(len(names))), names, ["accent"] * len(names))
    headline = _("The map of {n} objects has a stress of {stress:.3f}, which {repeats} of {starts} starts reached.")
    return Presentation(
        _("NMDS of {count} objects").format(count=len(names)),
        (headline.format(**result.scalars()),),
        tuple(Tab(view.title, (view,)) for view in nmds_views(result, side, title=_("Non-metric scaling"))),
        cautions=result.cautions,
        scalars=result.scalars(),
        subjects={"object": rows_of(result.points.drop(columns="name"), names.__getitem__)},
    )


ANALYSIS = Analysis(
    "nmds",
    N_("NMDS"),
    N_("Maps objects so that their distances follow the order of their dissimilarities."),
    ANY_TABLE,
    _SETTINGS,
    _run,
    _present,
    command=("nmds",),
    kept=True,
    invitation=N_("Choose a matrix of dissimilarities on the right, and press Run."),
)
