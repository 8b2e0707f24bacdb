"""Choropleths of areas and of points, and the map of the world."""

import functools
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import resources
from desktop import wording
from desktop.charts.classes import Classes, classify
from desktop.charts.plot import Areas, Items, Mark, Plot, Points

_POLYGON_TYPES = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
_EQUAL_EARTH = "+proj=eqearth +datum=WGS84"
# Countries smaller than this, in square metres, would vanish, so they also get a dot.
_SMALL_COUNTRY = 6e9


@dataclass(frozen=True, eq=False)
class Basemap:
    """Geometry as it is drawn: the rows that are areas with their shapes, and the other rows as points."""

    area_rows: np.ndarray
    shapes: np.ndarray
    point_rows: np.ndarray
    xy: np.ndarray
    #: Height over width.
    aspect: float

    @classmethod
    def of(cls, geometry: gpd.GeoSeries) -> "Basemap":
        shapes = np.asarray(_projected(geometry))
        present = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
        is_area = np.isin(shapely.get_type_id(shapes), _POLYGON_TYPES)
        areas, points = np.flatnonzero(present & is_area), np.flatnonzero(present & ~is_area)
        west, south, east, north = shapely.total_bounds(shapes[present]) if present.any() else (0, 0, 1, 1)
        aspect = (north - south) / (east - west) if east > west else 1.0
        return cls(areas, shapes[areas], points, shapely.get_coordinates(shapely.centroid(shapes[points])), aspect)


def _projected(geometry: gpd.GeoSeries) -> gpd.GeoSeries:
    """Degrees go on an equal-area projection centred on the data."""
    if geometry.crs is None or not geometry.crs.is_geographic:
        return geometry
    west, south, east, north = geometry.total_bounds
    if not np.isfinite(west):
        return geometry
    wrapped = geometry.bounds[["minx", "maxx"]].to_numpy() % 360
    if np.nanmax(wrapped) - np.nanmin(wrapped) < east - west - 1e-6:
        west, east = np.nanmin(wrapped), np.nanmax(wrapped)  # the data straddle the date line
    if east - west > 150:
        return geometry.to_crs(_EQUAL_EARTH)
    return geometry.to_crs(f"+proj=laea +lon_0={(west + east) / 2} +lat_0={(south + north) / 2} +datum=WGS84")


def choropleth(basemap: Basemap, classes: Classes, items: Items, *, title: str, legend_title: str) -> Plot:
    marks: list[Mark] = []
    if len(basemap.area_rows):
        rows = basemap.area_rows
        width = 0.3 if len(rows) < 2000 else 0.1
        marks.append(Areas(basemap.shapes, classes.colours[rows], outline_width=width, items=_of_rows(items, rows)))
    if len(basemap.point_rows):
        # Places with a value lie on top of those without.
        order = np.argsort(classes.colours[basemap.point_rows] != "blank", kind="stable")
        rows, xy = basemap.point_rows[order], basemap.xy[order]
        size = dot_size(len(rows))
        marks.append(Points(xy[:, 0], xy[:, 1], classes.colours[rows], size, items=_of_rows(items, rows)))
    return Plot(
        title,
        tuple(marks),
        legend=classes.legend,
        legend_title=legend_title,
        legend_below=basemap.aspect < 0.45,
        equal=True,
        margin=0.02,
        size=(
            float(np.clip(5.1 / max(basemap.aspect, 0.1) + 1.9, 4.6, 7.0)),
            float(np.clip(5.2 * basemap.aspect + 0.5, 3.0, 5.6)),
        ),
    )


def dot_size(count: float) -> float:
    return float(np.clip(220 / np.sqrt(count), 1.2, 9))


def _of_rows(items: Items, rows: np.ndarray) -> Items:
    return Items(lambda element: items.tip(int(rows[element])), items.subject, np.asarray(items.keys)[rows])


@functools.cache
def _world() -> tuple[pd.DataFrame, Basemap]:
    countries = gpd.read_file(resources.WORLD_MAP)
    countries = countries[countries["iso2"] != "AQ"]
    shapes = countries.geometry.to_crs(_EQUAL_EARTH).simplify(8000).to_numpy()
    small = np.flatnonzero(shapely.area(shapes) < _SMALL_COUNTRY)
    dots = shapely.get_coordinates(shapely.point_on_surface(shapes[small]))
    return countries.set_index("iso2")[["name"]], Basemap(np.arange(len(shapes)), shapes, small, dots, 0.44)


def world_map(values: pd.Series, *, title: str, legend_title: str, missing: str, scheme: str = "natural") -> Plot:
    """`values` by ISO alpha-2 code."""
    countries, world = _world()
    column = values.reindex(countries.index)
    classes = classify(column, scheme, missing=missing)

    def tip(row: int) -> str:
        return f"{countries['name'].iloc[row]}\n{legend_title}: {wording.cell(column.iloc[row]) or missing}"

    items = Items(tip, "country", countries.index.to_numpy())
    dotted = column.iloc[world.point_rows].notna().to_numpy()
    rows, xy = world.point_rows[dotted], world.xy[dotted]
    marks = (
        Areas(world.shapes, classes.colours, items=items),
        Points(xy[:, 0], xy[:, 1], classes.colours[rows], 5.0, items=_of_rows(items, rows)),
    )
    return Plot(
        title,
        marks,
        legend=classes.legend,
        legend_title=legend_title,
        equal=True,
        legend_below=True,
        margin=0.01,
        size=(8.5, 4.5),
    )
