"""Other places at which a model is estimated."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyproj

from gwcore.data.dataset import Dataset, as_dataset
from gwcore.data.geometry import has_shapes
from gwcore.data.places import PLANAR, NoPlaces
from gwcore.data.wording import listed, matching
from gwcore.engine.space import PointSpace, Space
from gwcore.errors import Caution, InputError
from gwcore.models.sample import Located, Sample, curve_order, name_rows
from gwcore.translation import _


@dataclass(frozen=True, eq=False)
class Targets(Located):
    """`space` sees the data from these places. `values` are the model's variables there, if the table holds them."""

    space: PointSpace
    values: np.ndarray | None
    cautions: tuple[Caution, ...]


def prepare_targets(at: pd.DataFrame | Dataset, sample: Sample, space: Space, variables: int) -> Targets:
    """Locate `at` like the sample, and read the sample's first so many `variables` from it."""
    if not isinstance(space, PointSpace):
        raise InputError(
            _("A matrix of distances says nothing about other places, so it cannot be combined with them.")
        )
    dataset = _in_same_system(at, sample.dataset)
    xy = dataset.places.xy
    rows = np.flatnonzero(np.isfinite(xy).all(axis=1))
    if not len(rows):
        raise InputError(_("None of the other places can be put in the coordinate system of the data. Check theirs."))
    rows = rows[curve_order(xy[rows], np.empty((len(rows), 0)))]
    cautions = []
    names = [variable.name for variable in sample.variables[:variables]]
    absent = [name for name in names if not matching(name, list(dataset.frame.columns))]
    values = None if absent else sample.encode(dataset.frame, variables)[rows]
    if absent and len(absent) < len(names):
        message = _("Nothing is predicted at the other places, because their table lacks {columns}.")
        cautions.append(Caution("targets_lack_columns", message.format(columns=listed(absent))))
    complete = rows if values is None else rows[np.isfinite(values).all(axis=1)]
    if len(gaps := np.setdiff1d(np.arange(len(xy)), complete)):
        message = _(
            "Some of the other places ({count}) lack coordinates or values, or have a class that the data do not, "
            "so their results are incomplete: rows {rows}."
        )
        cautions.append(Caution("incomplete_targets", message.format(count=len(gaps), rows=name_rows(gaps))))
    low, high = sample.xy.min(axis=0), sample.xy.max(axis=0)
    margin = (high - low).max() / 2
    if len(far := rows[((xy[rows] < low - margin) | (xy[rows] > high + margin)).any(axis=1)]):
        message = _("Some of the other places ({count}) lie far from the data. Check their coordinates: rows {rows}.")
        cautions.append(Caution("distant_targets", message.format(count=len(far), rows=name_rows(far))))
    return Targets(dataset, rows, space.seen_from(xy[rows]), values, tuple(cautions))


def _in_same_system(at: pd.DataFrame | Dataset, data: Dataset) -> Dataset:
    """The data's own coordinate columns come first. A layer in another system is transformed, never misread."""
    ours = data.places
    frame = at.frame if isinstance(at, Dataset) else at
    if not isinstance(frame, pd.DataFrame):
        raise InputError(_("The other places must be a DataFrame, a GeoDataFrame or a dataset."))
    guessed = any(caution.code == "assumed_degrees" for caution in at.cautions) if isinstance(at, Dataset) else False
    if has_shapes(frame) and frame.crs is not None and ours.crs is not None and not guessed:
        named = ours.coords and all(matching(name, list(frame.columns)) for name in ours.coords)
        if not named or not frame.crs.equals(ours.crs, ignore_axis_order=True):
            return _transformed(as_dataset(at), data)
    coords = ours.coords if ours.coords and all(matching(name, list(frame.columns)) for name in ours.coords) else None
    try:
        dataset = as_dataset(at, coords, ours.crs or PLANAR)
    except NoPlaces as error:
        message = _("The other places have no coordinates. Give them a geometry, or columns named as in the data.")
        raise InputError(message) from error
    return _transformed(dataset, data)


def _transformed(dataset: Dataset, data: Dataset) -> Dataset:
    theirs, ours = dataset.places, data.places
    if theirs.crs is None or ours.crs is None or theirs.crs == ours.crs:
        if theirs.geographic != ours.geographic:
            raise InputError(
                _("The other places are in degrees and the data are not. Give the coordinate system of the data.")
            )
        return dataset
    xy = np.column_stack(pyproj.Transformer.from_crs(theirs.crs, ours.crs, always_xy=True).transform(*theirs.xy.T))
    return replace(dataset, places=replace(theirs, xy=xy))
