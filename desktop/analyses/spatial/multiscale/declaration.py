"""Multiscale GWR: its form, its command and its run."""

from dataclasses import replace

import gwcore
from desktop.analyses.common import picked
from desktop.analyses.spatial import data, weighting
from desktop.analyses.spatial.multiscale.options import BANDWIDTHS, INFERENCE, KEY, POWERS, ROTATIONS, for_library
from desktop.analyses.spatial.multiscale.views import present
from desktop.analyses.spatial.regression import CATEGORICAL, PREDICTORS, RESPONSE
from desktop.analyses.spatial.steps import MODEL_STEP
from desktop.declaration.analysis import Analysis, Inputs
from desktop.declaration.settings import Choice, Values
from gwcore.data.tables import read_table
from gwcore.progress import Progress
from gwcore.translation import N_

_CRITERION = Choice(
    "criterion",
    N_("Choose the bandwidths by"),
    N_("What each searched bandwidth minimises."),
    "aicc",
    options=weighting.CRITERIA,
    advanced=True,
)
_RANGE = replace(
    weighting.BANDWIDTH_RANGE, help=N_("The narrowest and the widest to try, for every automatic term."), applies=None
)
_OWN_DISTANCES = next(setting for setting in weighting.DISTANCES if setting.name == "distances")


def _run(values: Values, inputs: Inputs, progress: Progress) -> "gwcore.MultiscaleRegression":
    return gwcore.multiscale(
        inputs["data"],
        **picked(values, "response", "predictors", "categorical", "standardise", "inference"),
        **picked(values, "kernel", "fixed", "criterion", "bandwidth_range"),
        bandwidth=for_library(values["bandwidth"]),
        minkowski=for_library(values["minkowski"]),
        rotate=for_library(values["rotate"]),
        distances=read_table(values["distances"], header=False).frame.to_numpy() if values["distances"] else None,
        moran=True,
        at=weighting.places_or_grid(values, inputs["data"]),
        progress=progress,
    )


def _forecast(values: Values, inputs: Inputs) -> float:
    from gwcore.models.multiscale.cost import multiscale_seconds

    terms = ["Intercept", *values["predictors"]]
    given = BANDWIDTHS.by_name(values["bandwidth"], terms)
    chosen = [given.get(term, "auto") for term in terms]
    bandwidths = [values["bandwidth_range"] or each if each == "auto" else each for each in chosen]
    return multiscale_seconds(len(inputs["data"].frame), bandwidths, **picked(values, "kernel", "fixed", "inference"))


ANALYSIS = Analysis(
    KEY,
    N_("Multiscale GWR"),
    N_("Gives each term a bandwidth of its own, to show which relationships are local and which hold more widely."),
    MODEL_STEP,
    (
        RESPONSE,
        PREDICTORS,
        BANDWIDTHS,
        weighting.KERNEL,
        weighting.FIXED,
        _CRITERION,
        _RANGE,
        CATEGORICAL,
        weighting.STANDARDISE,
        INFERENCE,
        weighting.AT,
        weighting.GRID,
        POWERS,
        ROTATIONS,
        _OWN_DISTANCES,
    ),
    _run,
    present,
    needs=lambda values: (data.ANALYSIS,),
    command=("gw", "multiscale"),
    forecast=_forecast,
    rank=20,
    kept=True,
    invitation=N_("Choose a response and its predictors on the right, and press Run."),
)
