"""The questions about one set of shapes, and the pairs between two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from .rows import Box

if TYPE_CHECKING:
    from ._types import Coordinates, Engine, Format, HasArray, Indices, Shapes, Touch


@dataclass(frozen=True, slots=True)
class UnionArea:
    """The size of a union. It is in exact integers if the coordinates are integers."""

    area: float
    perimeter: float


@dataclass(frozen=True, slots=True, eq=False)
class Clique:
    """The shapes over one spot: how many, their positions in the input, and a box that they share.

    ``weight`` is the sum of their weights, which without any is the depth.
    """

    depth: int
    members: Indices
    spot: Box | None
    weight: float


@dataclass(frozen=True, eq=False)
class Components:
    """A label for each shape, from 0 in the order of the input, or -1 if it has no area."""

    count: int
    labels: Indices


@dataclass(frozen=True, eq=False)
class MeasuredComponents(Components):
    """The same, with a row for each label.

    Integers too large for int64 are in arrays of Python objects.
    """

    boxes: Coordinates
    areas: Coordinates
    perimeters: Coordinates


@dataclass(frozen=True, slots=True, eq=False)
class PairsBetween:
    """The pairs of one shape from each of two sets.

    ``pairs`` has a row for each, ascending: a position in the first set and one in the second.
    ``intersection_over_union`` has the area that both shapes cover, as a share of their union.
    """

    pairs: Indices
    intersection_over_union: Coordinates


def union_area(
    boxes: Shapes, *, format: Format = "xyxy", engine: Engine = None, threads: int | None = None
) -> UnionArea:
    """The area and the perimeter of the union, in O(n log n).

    >>> union_area([[0, 0, 10, 10], [5, 5, 15, 15]])
    UnionArea(area=175, perimeter=60)
    """
    return UnionArea(*_native.union_area((boxes, format), (None, engine, threads)))


def max_clique(
    boxes: Shapes,
    *,
    format: Format = "xyxy",
    weights: Sequence[float] | HasArray | None = None,
    touch: Touch = "overlap",
    engine: Engine = None,
    threads: int | None = None,
) -> Clique:
    """The most shapes over one spot, or the most weight, in O(n log n).

    With ``touch="corner"`` the spot may be a point or a line. No weight may be negative.

    >>> boxes = [[0, 0, 10, 10], [20, 0, 30, 5], [5, 5, 15, 15]]
    >>> max_clique(boxes)
    Clique(depth=2, members=array([0, 2]), spot=(5, 5, 10, 10), weight=2)
    >>> max_clique(boxes, weights=[1.5, 3.0, 1.0]).members
    array([1])
    """
    options = (touch, engine, threads)
    if weights is None:
        members, spot = _native.max_clique((boxes, format), options)
        return Clique(len(members), members, spot, len(members))
    (members, spot), weight = _native.max_weight_clique((boxes, format), _weights(weights), options)
    return Clique(len(members), members, spot, weight)


def _weights(weights: Sequence[float] | HasArray) -> Coordinates:
    import numpy as np

    if np.ma.is_masked(weights):
        raise ValueError("some weights are masked; leave out their shapes")
    array = np.asarray(weights)
    if array.ndim != 1:
        raise ValueError(f"weights have the shape (n,), not {array.shape}")
    is_whole = array.dtype.kind in "biu" and int(array.max(initial=0)) < 2**63
    return array.astype("int64" if is_whole else "float64", casting="same_kind")


def connected_components(
    boxes: Shapes,
    *,
    format: Format = "xyxy",
    touch: Touch = "corner",
    engine: Engine = None,
    threads: int | None = None,
) -> Components:
    """The groups of shapes that hang together, in O(n log n).

    Two shapes are joined if they share a point (``"corner"``), a length of boundary (``"edge"``) or
    area (``"overlap"``).

    >>> connected_components([[0, 0, 1, 1], [5, 5, 6, 6], [1, 1, 2, 2]])
    Components(count=2, labels=array([0, 1, 0]))
    """
    return Components(*_native.connected_components((boxes, format), (touch, engine, threads)))


def measure_components(
    boxes: Shapes,
    *,
    format: Format = "xyxy",
    touch: Touch = "corner",
    engine: Engine = None,
    threads: int | None = None,
) -> MeasuredComponents:
    """The `connected_components`, each with its box, area and perimeter.

    >>> found = measure_components([[0, 0, 2, 2], [5, 5, 6, 6], [1, 1, 3, 3]])
    >>> found.areas, found.boxes[0]
    (array([7, 1]), array([0, 0, 3, 3]))
    """
    labels, bounds, areas, perimeters = _native.measure_components(
        (boxes, format), (touch, engine, threads)
    )
    dtype = "float64" if bounds.dtype.kind == "f" else "int64"
    sizes = _exact_array(areas, dtype), _exact_array(perimeters, dtype)
    return MeasuredComponents(len(bounds), labels, bounds, *sizes)


def _exact_array(numbers: list[float], dtype: str) -> Coordinates:
    import numpy as np

    try:
        return np.array(numbers, dtype)
    except OverflowError:
        return np.array(numbers, object)


def meeting_pairs(
    boxes: Shapes, *, format: Format = "xyxy", touch: Touch = "overlap", engine: Engine = None
) -> Indices:
    """A row for every two shapes that meet: their positions in the input, the smaller first.

    It takes O((n + k) log n) for k pairs.

    >>> meeting_pairs([[0, 0, 4, 4], [4, 0, 8, 4], [6, 2, 9, 9]])
    array([[1, 2]])
    """
    return _native.meeting_pairs((boxes, format), (touch, engine, None))


def pair_count(
    boxes: Shapes,
    *,
    format: Format = "xyxy",
    touch: Touch = "overlap",
    engine: Engine = None,
    threads: int | None = None,
) -> int:
    """The number of `meeting_pairs`, which for boxes takes O(n log n) however many there are.

    >>> pair_count([[0, 0, 1, 1]] * 100_000)
    4999950000
    """
    return _native.pair_count((boxes, format), (touch, engine, threads))


def pairs_between(
    first: Shapes,
    second: Shapes,
    *,
    format: Format = "xyxy",
    touch: Touch = "overlap",
    engine: Engine = None,
    threads: int | None = None,
) -> PairsBetween:
    """Each pair of one shape from each set that meet, with its intersection over union.

    It takes O((n + k) log n) for k such pairs. The pairs within a set cost nothing.

    >>> truth = [[0, 0, 4, 2], [10, 0, 12, 2]]
    >>> found = pairs_between(truth, [[10, 0, 12, 1], [20, 0, 22, 2], [1, 0, 4, 2]])
    >>> found.pairs.tolist(), found.intersection_over_union.tolist()
    ([[0, 2], [1, 0]], [0.75, 0.5])
    """
    return PairsBetween(*_native.pairs_between((first, second, format), (touch, engine, threads)))
