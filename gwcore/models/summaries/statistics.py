"""The weighted moments, quantiles and correlations of each neighbourhood (Brunsdon et al. 2002)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numba.cpython.unsafe import numbers

from gwcore.compilation import compiled_in_place
from gwcore.engine.weighting import Block
from gwcore.errors import InputError
from gwcore.translation import _

# A cumulative weight this close to a quantile's level has reached it, and not passed it.
SLACK = 1e-10
# A mean that is this small beside the deviation is zero but for rounding.
_ZERO_MEAN = 1e-13

_trailing_zeros: Any = numbers.trailing_zeros


def list_statistics(variables: Sequence[str], quantiles: bool) -> pd.DataFrame:
    """The `kind`, `variable` and any `other` of each column of `Measurer.measure`, by its name."""
    kinds = ("mean", "sd", "var", "skew", "cv", *(("median", "iqr", "qi") if quantiles else ()))
    rows = [(f"{kind}_{name}", kind, name, "") for name in variables for kind in kinds]
    for a, b in combinations(variables, 2):
        rows += [(f"{kind}_{a}__{b}", kind, a, b) for kind in ("cov", "pearson", "spearman")]
    table = pd.DataFrame(rows, columns=["statistic", "kind", "variable", "other"]).set_index("statistic")
    if len(repeated := table.index[table.index.duplicated()]):
        raise InputError(_("Two results would be called {name}. Rename the column.").format(name=repeated[0]))
    return table


@dataclass(frozen=True, eq=False)
class Measurer:
    """`ordered` has each variable's values in ascending order, and `positions` says where each row's value is there."""

    ordered: np.ndarray
    positions: np.ndarray
    quantiles: bool

    @classmethod
    def of(cls, values: np.ndarray, quantiles: bool) -> "Measurer":
        order = np.argsort(values.T, axis=1, kind="stable")
        ordered = np.ascontiguousarray(np.take_along_axis(values.T, order, axis=1))
        return cls(ordered, np.ascontiguousarray(np.argsort(order, axis=1), np.uint32), quantiles)

    def measure(self, block: Block, sources: np.ndarray | None = None) -> np.ndarray:
        """Places × statistics, NaN where undefined. With `sources`, the row `sources[j]` stands in for the row j."""
        (count, rows), places = self.ordered.shape, len(block.places)
        index = block.index if sources is None else sources[block.index]
        width = int(np.diff(block.start).max())
        lists = np.empty(width, np.uint32), np.empty(width), np.empty(width, np.uint32), np.empty((2, count, width))
        marks = np.zeros(rows // 64 + 1, np.uint64), np.zeros(rows // 4096 + 1, np.uint64), np.empty(rows, np.uint32)
        singles, products = np.full((places, count, 5), np.nan), np.full((places, 2, count, count), np.nan)
        data = self.ordered, self.positions, self.quantiles
        _summarise(block.start, index, block.weight, *data, lists, marks, singles, products)
        with np.errstate(invalid="ignore", divide="ignore"):
            return self._derive(singles, products)

    def _derive(self, singles: np.ndarray, products: np.ndarray) -> np.ndarray:
        mean, third, lower, median, upper = singles.transpose(2, 0, 1)
        variances = products.diagonal(axis1=2, axis2=3)
        spreads = np.sqrt(variances)
        variance, sd = variances[:, 0], spreads[:, 0]
        each = [mean, sd, variance, third / variance / sd, np.where(abs(mean) > _ZERO_MEAN * sd, sd / mean, np.nan)]
        if self.quantiles:
            each += [median, upper - lower, ((median - lower) - (upper - median)) / (upper - lower)]
        a, b = np.triu_indices(len(self.ordered), 1)
        crossed = products[:, :, b, a]
        correlations = np.clip(crossed / spreads[:, :, a] / spreads[:, :, b], -1, 1)
        pairs = [crossed[:, 0], correlations[:, 0], correlations[:, 1]]
        return np.hstack([np.stack(group, axis=2).reshape(len(mean), -1) for group in (each, pairs)])


@compiled_in_place
def _summarise(
    start: np.ndarray,
    index: np.ndarray,
    weight: np.ndarray,
    ordered: np.ndarray,
    positions: np.ndarray,
    quantiles: bool,
    lists: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    marks: tuple[np.ndarray, np.ndarray, np.ndarray],
    singles: np.ndarray,
    products: np.ndarray,
) -> None:
    """`singles` gets the mean, the third moment and the quartiles; `products` the covariances of values and ranks."""
    rows, shares, order, columns = lists
    for i in range(len(singles)):
        count, total, heaviest, most = 0, 0.0, 0, 0.0
        for j in range(np.uint64(start[i]), np.uint64(start[i + 1])):
            if weight[j] > 0:
                if weight[j] > most:
                    heaviest, most = count, weight[j]
                rows[count], shares[count] = index[j], weight[j]
                total += weight[j]
                count += 1
        if count == 0:
            continue
        p = shares[:count]
        for j in range(count):
            p[j] /= total
        for a in range(len(ordered)):
            values, ranks = columns[0, a], columns[1, a]
            for j in range(count):
                values[j] = ordered[a, positions[a, rows[j]]]
            if quantiles or len(ordered) > 1:
                _sort(rows[:count], positions[a], marks, order)
                _rank(order[:count], values, p, ranks)
                _centre(ranks, p, heaviest)
            if quantiles:
                _quartiles(order[:count], values, p, singles[i, a, 2:])
            singles[i, a, 0], singles[i, a, 1] = _centre(values, p, heaviest)
            for kind in range(min(len(ordered), 2)):
                for b in range(a + 1):
                    products[i, kind, a, b] = _product(columns[kind, a], columns[kind, b], p)


@compiled_in_place
def _sort(
    rows: np.ndarray, positions: np.ndarray, marks: tuple[np.ndarray, np.ndarray, np.ndarray], order: np.ndarray
) -> None:
    """Order the neighbours by value without comparing any: set a bit at each one's position, and read the bits back.

    A second level of bits says which words are in use. Both levels end up clear again.
    """
    words, used, owners = marks
    one, six, last = np.uint64(1), np.uint64(6), np.uint64(63)
    for j in range(len(rows)):
        position = np.uint64(positions[rows[j]])
        word = position >> six
        owners[position] = j
        words[word] |= one << (position & last)
        used[word >> six] |= one << (word & last)
    done = np.uint64(0)
    for group in range(len(used)):
        while used[group]:
            word = np.uint64(group) << six | _trailing_zeros(used[group])
            used[group] &= used[group] - one
            bits, words[word] = words[word], 0
            while bits:
                order[done] = owners[word << six | _trailing_zeros(bits)]
                bits &= bits - one
                done += one


@compiled_in_place
def _rank(order: np.ndarray, values: np.ndarray, p: np.ndarray, ranks: np.ndarray) -> None:
    """Twice the weight below each value plus the weight tied with it, in two sweeps with nothing to mispredict."""
    total, reached, previous = 0.0, 0.0, np.nan
    for j in order:
        reached = reached if values[j] == previous else total
        ranks[j], previous = reached, values[j]
        total += p[j]
    previous = np.nan
    for j in order[::-1]:
        reached = reached if values[j] == previous else total
        previous = values[j]
        ranks[j] += reached
        total -= p[j]


@compiled_in_place
def _quartiles(order: np.ndarray, values: np.ndarray, p: np.ndarray, quartiles: np.ndarray) -> None:
    at, total = 0, p[order[0]]
    for quarter in range(3):
        quartiles[quarter] = 0.0
        for level in ((quarter + 1) / 4 - SLACK, (quarter + 1) / 4 + SLACK):
            while total < level:
                at += 1
                total += p[order[at]]
            quartiles[quarter] += values[order[at]] / 2


@compiled_in_place(fastmath={"reassoc", "contract"})
def _product(first: np.ndarray, second: np.ndarray, p: np.ndarray) -> float:
    total = 0.0
    for j in range(len(p)):
        total += p[j] * first[j] * second[j]
    return total


@compiled_in_place(fastmath={"reassoc", "contract"})
def _centre(values: np.ndarray, p: np.ndarray, heaviest: int) -> tuple[float, float]:
    """Take the mean from the values, and return it with the third moment.

    Measuring from one of the values first makes a constant exactly zero.
    """
    origin, shift, third = values[heaviest], 0.0, 0.0
    for j in range(len(p)):
        values[j] -= origin
    for j in range(len(p)):
        shift += p[j] * values[j]
    for j in range(len(p)):
        values[j] -= shift
        third += p[j] * values[j] * values[j] * values[j]
    return origin + shift, third
