"""The part of the plane that a plot shows at first, and ticks for its axes."""

import numpy as np
import shapely

from desktop import wording
from desktop.charts.plot import Areas, Axis, Band, Line, Mark, Plot, Points, Segments

Range = tuple[float, float]


def extent(plot: Plot) -> tuple[Range, Range]:
    corners = np.concatenate([np.empty((0, 2)), *map(_corners, plot.marks)])
    corners = corners[np.isfinite(corners).all(axis=1)]
    return _range(corners[:, 0], plot.x, plot.margin), _range(corners[:, 1], plot.y, plot.margin)


def _corners(mark: Mark) -> np.ndarray:
    match mark:
        case Line() | Points():
            return np.column_stack([mark.x, mark.y])
        case Band():
            return np.column_stack([np.tile(mark.x, 2), np.concatenate([mark.low, mark.high])])
        case Segments():
            return mark.ends.reshape(-1, 2)
        case Areas():
            return shapely.bounds(mark.shapes).reshape(-1, 2)
    return np.empty((0, 2))


def _range(values: np.ndarray, axis: Axis | None, margin: float) -> Range:
    if axis and axis.limits:
        return axis.limits
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    room = margin * (high - low) if high > low else 0.1 * abs(low) or 1.0
    return low - room, high + room


def whole_ticks(low: float, high: float, most: int = 12) -> list[tuple[float, str]]:
    """For years and numbers of topics, where 2010.5 would be nonsense."""
    steps = (base * 10**power for power in range(12) for base in (1, 2, 5))
    step = next(step for step in steps if (high - low) / step < most)
    return [(tick, str(tick)) for tick in range(int(np.ceil(low / step)) * step, int(high) + 1, step)]


def log_ticks(low: float, high: float) -> list[tuple[float, str]]:
    """For an axis that holds the decimal logarithms of values from `low` to `high`."""
    decades = np.log10(high / low)
    if decades < 0.7:
        from matplotlib.ticker import MaxNLocator

        values = list(MaxNLocator(6).tick_values(low, high))
    else:
        powers = range(int(np.floor(np.log10(low))), int(np.log10(high)) + 2)
        values = [base * 10.0**power for power in powers for base in ((1, 2, 5) if decades < 2.8 else (1,))]
    shown = [value for value in values if low <= value <= high]
    return [(float(np.log10(value)), wording.count(value) if value >= 1000 else f"{value:g}") for value in shown]
