"""Where each row is, and whether distances between the rows are planar or great circles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj

from gwcore.data import degrees
from gwcore.data.columns import find_column, numbers
from gwcore.data.geometry import centroids, has_shapes
from gwcore.data.wording import listed, plain
from gwcore.errors import Caution, InputError
from gwcore.translation import _

PLANAR = "planar"
_WGS84 = "EPSG:4326"
_UNITS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_QUALIFIER = re.compile(r"utm|coord\w*|cent[re]\w*|cent|point|pos|position|loc|proj|map|grid|geo|gps|inside|k?m")
_PLANE_AXES = (
    ("x", "y"),
    ("easting", "northing"),
    ("eastings", "northings"),
    ("east", "north"),
    ("este", "norte"),
    ("xcoord", "ycoord"),
    ("coordx", "coordy"),
    ("xcoo", "ycoo"),
)


class NoPlaces(InputError):
    """The table was read, but nothing in it says where its rows are. `frame` is the table."""

    def __init__(self, message: str, frame: pd.DataFrame | None = None) -> None:
        super().__init__(message)
        self.frame = frame


@dataclass(frozen=True, eq=False)
class Places:
    """One place a row, with NaN where it is unknown.

    If `geographic`, `xy` is longitude and latitude in degrees. `coords` names the columns it came from, in that
    order. `unit` is that of distances: km for great circles, and empty when it is unknown. `coincident` counts the
    rows that share their place with another.
    """

    xy: np.ndarray
    geographic: bool
    crs: str | None
    coords: tuple[str, str] | None
    unit: str
    cautions: tuple[Caution, ...] = ()
    coincident: int = 0


def locate(frame: pd.DataFrame, coords: Sequence[str] | str | None = None, crs: str | int | None = None) -> Places:
    """The places of the rows: the columns `coords`, or else the geometry, or else obviously named columns.

    `crs` is the coordinate system of the columns, or of a layer that has none. "planar" takes any coordinates as
    they stand, on a plane.
    """
    cautions: list[Caution] = []
    planar = crs is not None and plain(crs) == PLANAR
    system = None if planar or crs in (None, "") else _parse(crs)
    declared = system is not None
    names = _coordinate_columns(frame, coords, system, cautions)
    xy = np.column_stack([numbers(frame, name) for name in names]) if names else centroids(frame.geometry.to_numpy())
    known = np.isfinite(xy).all(axis=1)
    xy[~known] = np.nan
    if not known.any():
        raise NoPlaces(_("No row has a place. Choose other coordinate columns, or join the table to a layer."), frame)

    own = None if planar else _layer_system(frame, xy[known], names, system, cautions)
    system = system if own is None else own
    if system is not None:
        geographic = system.is_geographic
        if not geographic and _named_as_degrees(names) and degrees.in_range(xy[known]).all():
            message = _("{columns} hold degrees, but {crs} is a projected system. Give EPSG:4326, or no system.")
            raise InputError(message.format(columns=listed(names or ()), crs=system.name))
    else:
        geographic = not planar and _are_degrees(xy[known], names, cautions)
        system = _parse(_WGS84) if geographic else None
    if geographic:
        if _are_swapped(xy[known], names, declared, own is not None, cautions):
            xy, names = np.ascontiguousarray(xy[:, ::-1]), names and (names[1], names[0])
        _check_degrees(xy, known, cautions)

    coincident = int(pd.Series(xy[known, 0] + 1j * xy[known, 1]).duplicated(keep=False).sum())
    if coincident:
        message = _("{count} rows share their place with another row.")
        cautions.append(Caution("coincident_places", message.format(count=coincident)))
    if not known.all():
        message = _("Some rows ({count}) have no place, and will be left out of analyses: {rows}.")
        rows = np.flatnonzero(~known) + 1
        cautions.append(Caution("missing_places", message.format(count=len(rows), rows=listed(rows[:9]))))
    code = None if system is None else system.to_string()
    return Places(xy, geographic, code, names, _unit(system), tuple(cautions), coincident)


def suggest_coords(columns: Sequence[str], geographic: bool | None = None) -> tuple[str, str] | None:
    """The pair of names that plainly are coordinates: plane ones first, unless `geographic`."""
    plane, sphere = [], []
    parts = {name: degrees.name_parts(name) for name in columns}
    by_parts = {tuple(words): name for name, words in parts.items()}
    for name, words in parts.items():
        for x, y in _PLANE_AXES:
            if (
                x in words
                and _only_qualified(words, x)
                and (other := by_parts.get(tuple(y if word == x else word for word in words)))
            ):
                plane.append((name, other))
        if degrees.is_longitude(name):
            rest = [word for word in words if not degrees.is_longitude(word)]
            sphere += [
                (name, other)
                for other in filter(degrees.is_latitude, columns)
                if other != name and rest == [word for word in parts[other] if not degrees.is_latitude(word)]
            ]
    plane.sort(key=lambda pair: len(parts[pair[0]]))
    return next(iter(sphere + plane if geographic else plane + sphere), None)


def _only_qualified(words: list[str], axis: str) -> bool:
    """`utm_x` is a coordinate, but `pop_x` and `x1` are not."""
    return words == [axis] or any(_QUALIFIER.fullmatch(word) for word in words)


def lie_on(frame: gpd.GeoDataFrame, xy: np.ndarray) -> bool:
    """Whether most of the places are within the extent of the shapes, and so in the same system."""
    low, high = frame.total_bounds.reshape(2, 2)
    margin = 0.1 * (high - low).max()
    return bool(((xy >= low - margin) & (xy <= high + margin)).all(axis=1).mean() > 0.5)


def _coordinate_columns(
    frame: pd.DataFrame, coords: Sequence[str] | str | None, system: pyproj.CRS | None, cautions: list[Caution]
) -> tuple[str, str] | None:
    if coords is not None and len(coords):
        given = coords.split(",") if isinstance(coords, str) else list(coords)
        names = [find_column(frame, name) for name in given] if len(given) == 2 else []
        if len(set(names)) != 2:
            raise InputError(_("The coordinates must be two different columns: x or longitude, then y or latitude."))
        return names[0], names[1]
    if has_shapes(frame) and not (frame.geometry.isna() | frame.geometry.is_empty).all():
        return None
    columns = list(frame.columns)
    pair = suggest_coords(columns, system is not None and system.is_geographic)
    if pair is None:
        message = _("Name the two coordinate columns, or join the table to a layer. The columns are: {columns}.")
        raise NoPlaces(message.format(columns=listed(columns, 30)), frame)
    # Beside longitude and latitude, small x and y are likelier to be variables than coordinates.
    other = suggest_coords(columns, geographic=True)
    if other and other != pair and system is None and not _large_numbers(frame, pair):
        pair = other
    message = _("The columns {x} and {y} were taken as the coordinates.")
    cautions.append(Caution("guessed_coords", message.format(x=pair[0], y=pair[1])))
    return pair


def _large_numbers(frame: pd.DataFrame, pair: tuple[str, str]) -> bool:
    return all(pd.api.types.is_numeric_dtype(frame[name]) and (frame[name].abs() > 1000).any() for name in pair)


def _parse(crs: object) -> pyproj.CRS:
    try:
        system = pyproj.CRS.from_user_input(crs.strip() if isinstance(crs, str) else crs)
    except pyproj.exceptions.CRSError as error:
        message = _("The coordinate system {crs} is not known. Give a code such as EPSG:4326, or the word planar.")
        raise InputError(message.format(crs=crs)) from error
    if system.is_geographic and not np.isclose(system.axis_info[0].unit_conversion_factor, np.pi / 180):
        raise InputError(
            _("The angles of {crs} are not degrees. Convert the data to EPSG:4326.").format(crs=system.name)
        )
    return system


def _layer_system(
    frame: pd.DataFrame,
    xy: np.ndarray,
    names: tuple[str, str] | None,
    given: pyproj.CRS | None,
    cautions: list[Caution],
) -> pyproj.CRS | None:
    """The layer's own system, if the places are in it."""
    if not has_shapes(frame) or frame.crs is None or frame.crs.name.lower().startswith("undefined"):
        return None
    if names and (given is not None or not lie_on(frame, xy)):
        return None
    own = _parse(frame.crs)
    # GeoJSON counts as degrees whatever it holds.
    if own.is_geographic and max(degrees.in_range(xy).mean(), degrees.in_range(xy[:, ::-1]).mean()) < 0.5:
        message = _("The layer claims to be in degrees, but its coordinates are too large, so the claim was ignored.")
        cautions.append(Caution("wrong_crs", message))
        return None
    if given is not None and not own.equals(given, ignore_axis_order=True):
        message = _("The layer has its own coordinate system, {own}, which was used instead of {given}.")
        cautions.append(Caution("ignored_crs", message.format(own=own.name, given=given.name)))
    return own


def _named_as_degrees(names: tuple[str, str] | None) -> bool:
    return names is not None and any(map(degrees.is_longitude, names)) and any(map(degrees.is_latitude, names))


def _are_degrees(xy: np.ndarray, names: tuple[str, str] | None, cautions: list[Caution]) -> bool:
    possible = max(degrees.in_range(xy).mean(), degrees.in_range(xy[:, ::-1]).mean())
    if possible <= 0.5:
        return False
    if _named_as_degrees(names) or degrees.look_like_degrees(xy) or degrees.look_like_degrees(xy[:, ::-1]):
        message = _(
            "The coordinates were taken as longitude and latitude, so distances are great circles in km. "
            "If they lie on a plane, give planar as the coordinate system."
        )
        cautions.append(Caution("assumed_degrees", message))
        return True
    if possible > 0.95:
        message = _(
            "The coordinates were taken to lie on a plane. "
            "If they are longitude and latitude, give EPSG:4326 as the coordinate system."
        )
        cautions.append(Caution("assumed_planar", message))
    return False


def _are_swapped(
    xy: np.ndarray, names: tuple[str, str] | None, declared: bool, of_layer: bool, cautions: list[Caution]
) -> bool:
    """Go by the range of the values, then by where the land is, then by the names."""
    straight, crossed = degrees.in_range(xy).mean(), degrees.in_range(xy[:, ::-1]).mean()
    named = _named_as_degrees(names)
    swapped = named and names is not None and degrees.is_latitude(names[0])
    if straight != crossed and (crossed == 1 or straight == 1) and abs(straight - crossed) > 0.02:
        swapped = bool(crossed > straight)
    elif not of_layer and degrees.look_swapped(stated := xy[:, ::-1] if swapped else xy):
        # Surveys at sea are common and polar ones are not, so it takes more to be believed about the poles.
        believed = (named and declared) if degrees.are_polar(stated) else (named or declared)
        if swapped:
            message = _("The first coordinate was taken as longitude despite its name, which puts the places on land.")
            cautions.append(Caution("misnamed_coords", message))
            return False
        if believed:
            message = _("The places are at sea or in Antarctica. Check that longitude and latitude are not swapped.")
            cautions.append(Caution("perhaps_swapped", message))
        else:
            message = _(
                "Longitude and latitude were exchanged, because the places would otherwise be at sea or "
                "near a pole. If they are there, call the columns lon and lat and give the coordinate system."
            )
            cautions.append(Caution("swapped_coords", message))
            return not swapped
    if swapped:
        cautions.append(Caution("swapped_coords", _("Latitude came before longitude, so the two were exchanged.")))
    return swapped


def _check_degrees(xy: np.ndarray, known: np.ndarray, cautions: list[Caution]) -> None:
    if (outside := known & ~degrees.in_range(xy)).any():
        row = int(outside.argmax())
        message = _(
            "Row {row} is at {x:g}, {y:g}, which cannot be longitude and latitude. Correct or empty such "
            "coordinates ({count} rows), or give their true coordinate system."
        )
        raise InputError(message.format(row=row + 1, x=xy[row, 0], y=xy[row, 1], count=outside.sum()))
    if (zero := (xy == 0).all(axis=1)).any():
        message = _("These rows are at longitude 0 and latitude 0, which often stands for an unknown place: {rows}.")
        cautions.append(Caution("zero_coords", message.format(rows=listed(np.flatnonzero(zero)[:9] + 1))))


def _unit(system: pyproj.CRS | None) -> str:
    if system is None or not system.axis_info:
        return ""
    name = system.axis_info[0].unit_name
    return "km" if system.is_geographic else _UNITS.get(name, name)
