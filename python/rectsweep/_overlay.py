"""Booleans of sets of shapes, and their outlines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, overload

from . import _native

if TYPE_CHECKING:
    from numpy.typing import DTypeLike

    from ._types import Coordinates, Indices, Shapes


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
    shapes, it is its `rects`.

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

    def __repr__(self) -> str:
        return f"<Overlay: area {self.area}, perimeter {self.perimeter}>"


def _boolean(name: str, first: Shapes, second: Shapes, threads: int | None) -> Overlay:
    return Overlay(_native.Overlay.boolean(name, first, second, (None, None, threads)))


def union(first: Shapes, second: Shapes | None = None, *, threads: int | None = None) -> Overlay:
    """What any shape covers, of one set or of two.

    >>> union([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    6
    """
    if second is None:
        return covered(first, 1, threads=threads)
    return _boolean("union", first, second, threads)


def intersection(first: Shapes, second: Shapes, *, threads: int | None = None) -> Overlay:
    """What both sets cover. Shapes that merely touch have nothing in common.

    >>> intersection([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    1
    """
    return _boolean("intersection", first, second, threads)


def difference(first: Shapes, second: Shapes, *, threads: int | None = None) -> Overlay:
    """What the first set covers, and the second does not.

    >>> difference([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    3
    """
    return _boolean("difference", first, second, threads)


def xor(first: Shapes, second: Shapes, *, threads: int | None = None) -> Overlay:
    """What just one of the sets covers.

    >>> xor([[0, 0, 4, 1]], [[3, 0, 6, 1]]).area
    5
    """
    return _boolean("xor", first, second, threads)


def covered(boxes: Shapes, times: int, *, threads: int | None = None) -> Overlay:
    """What at least so many of the shapes cover.

    >>> covered([[0, 0, 4, 4], [2, 2, 6, 6], [3, 3, 9, 9]], 2).area
    12
    """
    return Overlay(_native.Overlay.covered(boxes, times, (None, None, threads)))


def intersection_over_union(first: Shapes, second: Shapes, *, threads: int | None = None) -> float:
    """The area that both sets cover, as a share of what either covers; 0 if neither has any.

    >>> intersection_over_union([[0, 0, 4, 1]], [[3, 0, 4, 1]])
    0.25
    """
    return _native.intersection_over_union(first, second, (None, None, threads))
