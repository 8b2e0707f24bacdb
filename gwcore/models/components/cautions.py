"""What a reader of principal components must be told."""

from collections.abc import Iterator

import numpy as np

from gwcore.errors import Caution
from gwcore.models.components.spectra import Spectra
from gwcore.models.sample import Located, Sample
from gwcore.models.windowed import counted_places
from gwcore.translation import _

# A variable that varies this many times as much as another has 25 times its say.
_UNEQUAL_SCALES = 5.0


def of_global(sample: Sample, overall: Spectra, plain: bool, standardised: bool) -> Iterator[Caution]:
    deviations = sample.values.std(axis=0)
    if not standardised and (ratio := deviations.max() / deviations.min()) >= _UNEQUAL_SCALES:
        text = _(
            "The standard deviation of {wide} is {ratio:,.0f} times that of {narrow}, so the components mostly reflect "
            "the units. Standardise the columns, unless that difference is what you study."
        )
        wide, narrow = sample.columns[deviations.argmax()], sample.columns[deviations.argmin()]
        yield Caution("unequal_scales", text.format(wide=wide, narrow=narrow, ratio=ratio))
    elif (overall.variances == 0).any():
        text = _("Some of the variables follow exactly from the others, so the last component has no variance.")
        yield Caution("dependent_variables", text)
    if plain:
        text = _(
            "The global components are the basic ones, and not robust: in three quarters of the rows, some variable "
            "is constant or follows from the others. Leave out variables with many tied values."
        )
        yield Caution("global_not_robust", text)


def of_rank(sample: Sample, local: Spectra, overall: Spectra) -> Iterator[Caution]:
    thin = (local.variances[:, 0] > 0) & ((local.variances == 0).sum(axis=1) > (overall.variances == 0).sum())
    if thin.any():
        text = _(
            "At {places} the neighbours are no more than the variables, or some variable is constant among them or "
            "follows from the others. That inflates the shares of the first components. Use a wider bandwidth."
        )
        yield Caution("thin_windows", text.format(places=counted_places(sample, thin, other=False)))


def of_local(where: Located, columns: dict[str, np.ndarray], plain: np.ndarray, suffix: str) -> Iterator[Caution]:
    """`suffix` is empty for the places of the data."""
    # A score is also empty at another place that lacks a value, which has a caution of its own.
    gaps = np.logical_or.reduce([np.isnan(each) for name, each in columns.items() if not name.startswith("score_")])
    texts = {
        "empty_components": _(
            "At {places} some results are empty, because the neighbours are too few or vary in too few directions. "
            "Use a wider bandwidth, or fewer components."
        ),
        "not_robust": _(
            "At {places} the components are the basic ones, and not robust, because too few neighbours differ from "
            "each other. Use a wider bandwidth, or leave out variables with many tied values."
        ),
    }
    for (code, text), marked in zip(texts.items(), (gaps, plain), strict=True):
        if marked.any():
            yield Caution(code + suffix, text.format(places=counted_places(where, marked, other=bool(suffix))))
