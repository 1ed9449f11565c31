"""Booleans of sets of shapes, and their outlines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, overload

from . import _native

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

    from ._types import Coordinates, Format, Indices, Shapes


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
    """The outline of an `Overlay`. ``shapely.geometry.shape`` makes a MultiPolygon of it."""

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

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Coordinates:
        return self.rects() if dtype is None else self.rects().astype(dtype)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.polygons().__geo_interface__

    def __bool__(self) -> bool:
        # The area of tiny floats may round to zero.
        return self.perimeter > 0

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
