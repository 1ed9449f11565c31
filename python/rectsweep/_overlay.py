"""Booleans of sets of shapes, and their outlines."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, SupportsFloat, overload

from . import _native

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

    from ._types import BoxLike, Coordinates, Format, Indices, Shapes
    from .rows import Box

# The value of shapely.GeometryType.POLYGON.
_POLYGON = 3


@dataclass(frozen=True, slots=True, eq=False)
class Polygon:
    """An exterior ring, counter-clockwise, and one for each hole, clockwise.

    A ring is an array of the shape (v, 2) that ends with its first vertex.
    """

    exterior: Coordinates
    holes: tuple[Coordinates, ...]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        rings = [ring.tolist() for ring in (self.exterior, *self.holes)]
        return {"type": "Polygon", "coordinates": rings}


class Polygons(Sequence[Polygon]):
    """The outline of an `Overlay`. `to_ragged_array` hands it to shapely."""

    def __init__(self, vertices: Coordinates, rings: Indices, polygons: Indices) -> None:
        # The offsets of the rings among the vertices, and of the polygons among the rings.
        self._vertices = vertices
        self._rings = rings
        self._polygons = polygons

    def __len__(self) -> int:
        return len(self._polygons) - 1

    @overload
    def __getitem__(self, index: int) -> Polygon: ...
    @overload
    def __getitem__(self, index: slice) -> list[Polygon]: ...
    def __getitem__(self, index: int | slice) -> Polygon | list[Polygon]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        offsets = self._rings[self._polygons[index] : self._polygons[index + 1] + 1]
        exterior, *holes = (self._vertices[start:end] for start, end in pairwise(offsets))
        return Polygon(exterior, tuple(holes))

    def to_ragged_array(self) -> tuple[int, Coordinates, tuple[Indices, Indices]]:
        """The arguments of ``shapely.from_ragged_array``, in O(1) and without a copy.

        They are shapely's number for polygons, all vertices, and the offsets of the rings among the
        vertices and of the polygons among the rings. This is GeoArrow's layout.

        >>> import shapely
        >>> polygons = union([[0, 0, 4, 1], [0, 2, 1, 3]]).polygons()
        >>> shapely.area(shapely.from_ragged_array(*polygons.to_ragged_array())).tolist()
        [4.0, 1.0]
        """
        return _POLYGON, self._vertices, (self._rings, self._polygons)

    def __repr__(self) -> str:
        holes = len(self._rings) - len(self._polygons)
        return f"<Polygons: {len(self)}, with {holes} holes>"

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        coordinates = [polygon.__geo_interface__["coordinates"] for polygon in self]
        return {"type": "MultiPolygon", "coordinates": coordinates}


class Overlay:
    """A region of the plane, as `union` and the other booleans give it.

    It is swept when it is asked for something. Its size needs no geometry. Passed as a set of
    shapes, it is its `rects`. It is false if it is empty, and equal to any overlay of the same
    region. To compare, hash or pickle it takes its `rects`.

    >>> pierced = difference([[0, 0, 10, 10]], [[2, 2, 4, 4], [6, 6, 8, 8]])
    >>> pierced
    <Overlay: area 92, perimeter 56>
    >>> pierced.polygons()
    <Polygons: 1, with 2 holes>

    Overlays combine with ``|``, ``&``, ``-`` and ``^``. An operator copies the boxes of its
    operands, and sweeps one only where a chain would have more than four sets.

    >>> ((pierced - union([[0, 0, 5, 10]])) & union([[0, 0, 20, 7]])).area
    33

    A float among the operands, or as an argument, makes all coordinates floats for that call.
    """

    def __init__(self, native: _native.Overlay) -> None:
        self._native = native

    @cached_property
    def _size(self) -> tuple[float, float]:
        return self._native.size()

    @property
    def area(self) -> float:
        """An exact integer, if the coordinates are integers."""
        return self._size[0]

    @property
    def perimeter(self) -> float:
        """The length of the boundary, that of the holes included."""
        return self._size[1]

    @cached_property
    def _bounds(self) -> Box | None:
        return self._native.bounds()

    @property
    def bounds(self) -> Box | None:
        """The smallest box around the region, or None if that is empty.

        >>> difference([[0, 0, 9, 4]], [[5, 0, 9, 9]]).bounds
        (0, 0, 5, 4)
        """
        return self._bounds

    @property
    def is_empty(self) -> bool:
        """Whether the region has no area at all.

        >>> intersection([[0, 0, 2, 2]], [[2, 0, 4, 2]]).is_empty
        True
        """
        return self._native.is_empty()

    def contains(self, point: Iterable[SupportsFloat]) -> bool:
        """Whether the point (x, y) lies in the region or on its boundary.

        The first call builds an index, and each takes O(log p) for p vertices. NaN or infinity is
        a ValueError.

        >>> ring = difference([[0, 0, 6, 6]], [[2, 2, 4, 4]])
        >>> ring.contains((2, 3)), ring.contains((2.5, 3))
        (True, False)
        """
        return self._native.contains(point)

    def area_within(self, window: BoxLike, *, format: Format = "xyxy") -> float:
        """The area of the region within a box.

        The first call builds an index, and each takes O(log p) for p vertices.

        >>> difference([[0, 0, 6, 6]], [[2, 2, 4, 4]]).area_within([3, 3, 9, 9])
        8
        """
        return self._native.area_within(window, format)

    def sized(self, distance: SupportsFloat) -> Overlay:
        """The region grown on every side, or shrunk by a negative distance, with square corners.

        No gap opens where shapes abut. O((n + p) log n) for p vertices. Integers that would fit
        neither int64 nor uint64 are an OverflowError, and floats out of range a ValueError.

        >>> abutting = union([[2, 2, 5, 8], [5, 2, 9, 8]])
        >>> abutting.sized(3).bounds, abutting.sized(-2).rects().tolist()
        ((-1, -1, 12, 11), [[4, 4, 7, 6]])
        """
        return Overlay(self._native.sized(distance))

    def _combined(self, name: str, other: object) -> Overlay:
        if not isinstance(other, Overlay):
            return NotImplemented
        return Overlay(self._native.combined(name, other._native))

    def __or__(self, other: Overlay) -> Overlay:
        return self._combined("union", other)

    def __and__(self, other: Overlay) -> Overlay:
        return self._combined("intersection", other)

    def __sub__(self, other: Overlay) -> Overlay:
        return self._combined("difference", other)

    def __xor__(self, other: Overlay) -> Overlay:
        return self._combined("xor", other)

    def polygons(self) -> Polygons:
        """The polygons with their holes, in O((n + p) log n) for p vertices.

        >>> union([[0, 0, 4, 1], [0, 0, 1, 3]]).polygons()[0].exterior.tolist()
        [[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3], [0, 0]]
        """
        return Polygons(*self._native.polygons())

    def rects(self) -> Coordinates:
        """Boxes that do not overlap and together make the region, in an (n, 4) array.

        >>> union([[0, 0, 4, 1], [0, 0, 1, 3]]).rects().tolist()
        [[1, 0, 4, 1], [0, 0, 1, 3]]
        """
        return self._native.rects()

    def maximal_rects(self) -> Coordinates:
        """Each box that lies in the region and in no larger box that does, in a (k, 4) array.

        O((n + p + k) log n) for p vertices. k can be of the order of p².

        >>> union([[0, 0, 4, 1], [0, 1, 1, 3]]).maximal_rects().tolist()
        [[0, 0, 4, 1], [0, 0, 1, 3]]
        """
        return self._native.maximal_rects()

    def largest_empty_rect(self, frame: BoxLike, *, format: Format = "xyxy") -> Box | None:
        """The box of the greatest area within a frame that shares no area with the region.

        It is None if there is no room. Of equal ones it is the least as a tuple. It takes the time
        of the `maximal_rects` of the frame less the region.

        >>> union([[2, 2, 3, 3], [8, 4, 9, 5]]).largest_empty_rect([0, 0, 10, 6])
        (3, 0, 8, 6)
        """
        return self._native.largest_empty_rect(frame, format)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Coordinates:
        return self.rects() if dtype is None else self.rects().astype(dtype)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.polygons().__geo_interface__

    def __bool__(self) -> bool:
        return not self.is_empty

    def _sorted_rects(self) -> Coordinates:
        """The same rows for the same region, however it was made."""
        import numpy as np

        rects = self.rects()
        return rects[np.lexsort(rects.T)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Overlay):
            return NotImplemented
        own, others = self._sorted_rects(), other._sorted_rects()
        if own.dtype != others.dtype:
            # numpy would compare them as floats.
            own, others = own.astype(object), others.astype(object)
        return own.shape == others.shape and bool((own == others).all())

    def __hash__(self) -> int:
        # The sum makes floats of integers, and 0.0 of -0.0.
        return hash((self._sorted_rects() + 0.0).tobytes())

    def __reduce__(self) -> tuple[Callable[[Shapes], Overlay], tuple[Coordinates]]:
        return union, (self.rects(),)

    def __copy__(self) -> Overlay:
        return Overlay(self._native)

    def __deepcopy__(self, memo: object) -> Overlay:
        return Overlay(self._native)

    def __repr__(self) -> str:
        return f"<Overlay: area {self.area}, perimeter {self.perimeter}>"


def union(
    first: Shapes,
    second: Shapes | None = None,
    *,
    format: Format = "xyxy",
    threads: int | None = None,
) -> Overlay:
    """What any shape covers, of one set or of two.

    >>> union([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    6
    """
    if second is None:
        return Overlay(_native.Overlay.covered((first, format), 1, (None, None, threads)))
    return Overlay(_native.Overlay.boolean("union", (first, second, format), (None, None, threads)))


def intersection(
    first: Shapes, second: Shapes, *, format: Format = "xyxy", threads: int | None = None
) -> Overlay:
    """What both sets cover. Shapes that merely touch have nothing in common.

    >>> intersection([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    1
    """
    return Overlay(
        _native.Overlay.boolean("intersection", (first, second, format), (None, None, threads))
    )


def difference(
    first: Shapes, second: Shapes, *, format: Format = "xyxy", threads: int | None = None
) -> Overlay:
    """What the first set covers, and the second does not.

    >>> difference([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    3
    """
    return Overlay(
        _native.Overlay.boolean("difference", (first, second, format), (None, None, threads))
    )


def xor(
    first: Shapes, second: Shapes, *, format: Format = "xyxy", threads: int | None = None
) -> Overlay:
    """What just one of the sets covers.

    >>> xor([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    5
    """
    return Overlay(_native.Overlay.boolean("xor", (first, second, format), (None, None, threads)))


def covered(
    boxes: Shapes, times: int, *, format: Format = "xyxy", threads: int | None = None
) -> Overlay:
    """What at least so many of the shapes cover.

    >>> covered([[0, 0, 4, 4], [2, 2, 6, 6], [3, 3, 9, 9]], 2).area
    12
    """
    return Overlay(_native.Overlay.covered((boxes, format), times, (None, None, threads)))


def intersection_over_union(
    first: Shapes, second: Shapes, *, format: Format = "xyxy", threads: int | None = None
) -> float:
    """The area that both sets cover, as a share of what either covers; 0 if neither has any.

    >>> intersection_over_union([[0, 0, 4, 1]], [[3, 0, 4, 1]])
    0.25
    """
    return _native.intersection_over_union((first, second, format), (None, None, threads))
