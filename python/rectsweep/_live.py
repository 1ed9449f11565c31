"""A union that is measured while it is edited."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsFloat

from . import _native
from .rows import Box

if TYPE_CHECKING:
    from typing_extensions import TypeIs

    from ._types import BoxLike, Coordinates, Format, HasGeometry, Shapes, Touch


def _is_box(shape: BoxLike | HasGeometry) -> TypeIs[BoxLike]:
    # Asking the class first avoids computing the geometry, which is usually a property.
    return not (hasattr(type(shape), "__geo_interface__") or hasattr(shape, "__geo_interface__"))


@dataclass(frozen=True)
class _Parts:
    """Boxes that count as one shape."""

    boxes: list[list[float]]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        rings = ([(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, y0, x1, y1 in self.boxes)
        return {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}


class LiveUnion(Mapping[int, Box]):
    """A changing set of boxes and polygons, whose area and perimeter are always current.

    It maps handles to boxes. The first boxes have the handles 0, 1, 2 and so on, and no handle is
    given twice. An edit sweeps only the boxes that the edited one meets. Figures are integers until
    the set is given a shape with a float. A polygon maps to its bounding box, and `pieces` has its
    shape.

    ``format`` is that of the first boxes, and of every later one that is given without a format.
    The boxes that the set gives back are always corners.

    >>> mask = LiveUnion([[0, 0, 10, 10]])
    >>> lid = mask.insert([5, 5, 15, 15])
    >>> mask.area
    175
    >>> mask.move_to(lid, [10, 0, 20, 10])
    (5, 5, 15, 15)
    >>> mask, mask.area_within([8, 8, 12, 12])
    (<LiveUnion: 2 boxes, area 200>, 8)
    """

    def __init__(self, boxes: Shapes = (), *, format: Format = "xyxy") -> None:
        self._native = _native.LiveUnion((boxes, format), None)
        self._format = format

    def __getstate__(self) -> tuple[dict[int, Box], int, Format, dict[int, list[list[float]]]]:
        return dict(self), self._native.next_key(), self._format, self._native.polygons()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # A pickle of an earlier version has no polygons, and perhaps no format.
        boxes, next_handle, self._format, polygons = state + ("xyxy", {})[len(state) - 2 :]
        shapes = boxes | {handle: _Parts(parts) for handle, parts in polygons.items()}
        keys = list(shapes), next_handle
        self._native = _native.LiveUnion((list(shapes.values()), "xyxy"), keys)

    def __eq__(self, other: object) -> bool:
        theirs = other._native.polygons() if isinstance(other, LiveUnion) else None
        return theirs in (None, self._native.polygons()) and super().__eq__(other)

    @property
    def area(self) -> float:
        """What at least one box covers, in O(1)."""
        return self._native.size()[0]

    @property
    def perimeter(self) -> float:
        """The length of the boundary, that of the holes included, in O(1)."""
        return self._native.size()[1]

    def area_within(self, window: BoxLike, *, format: Format | None = None) -> float:
        """The area that is covered within a box. One of floats takes O(n) in a set of integers."""
        return self._native.area_within(window, format or self._format)

    def meeting(
        self, window: BoxLike, *, format: Format | None = None, touch: Touch = "overlap"
    ) -> list[int]:
        """The handles of the shapes that meet a box, ascending. Shapes without area meet nothing.

        >>> mask = LiveUnion([[0, 0, 4, 4], [5, 0, 9, 4]])
        >>> mask.meeting([4, 0, 6, 1]), mask.meeting([4, 0, 6, 1], touch="edge")
        ([1], [0, 1])
        """
        return self._native.meeting(window, format or self._format, touch)

    def containing(self, point: Iterable[SupportsFloat]) -> list[int]:
        """The handles of the shapes that have a point inside or on their boundary, ascending.

        >>> LiveUnion([[0, 0, 4, 4], [5, 0, 9, 4]]).containing((4, 1.5))
        [0]
        """
        return self._native.containing(point)

    def pieces(self, handle: int) -> Coordinates:
        """Disjoint boxes that together make a shape, as an array of the shape (n, 4).

        >>> LiveUnion([[0, 0, 4, 4]]).pieces(0)
        array([[0, 0, 4, 4]])
        """
        return self._native.pieces(handle)

    def insert(self, box: BoxLike | HasGeometry, *, format: Format | None = None) -> int:
        """Add a box or a polygon, and give its handle."""
        if _is_box(box):
            return self._native.insert(box, format or self._format)
        return self.insert_shapes([box], format=format)[0]

    def insert_shapes(self, shapes: Shapes, *, format: Format | None = None) -> list[int]:
        """Add many shapes in one step, and give their handles. If one is refused, none is added.

        >>> LiveUnion([[0, 0, 4, 4]]).insert_shapes([[1, 1, 5, 5], [7, 7, 8, 8]])
        [1, 2]
        """
        return self._native.insert_shapes((shapes, format or self._format))

    def remove(self, handle: int) -> Box:
        """Take a shape out, and give its box. An unknown handle is a KeyError."""
        return self._native.remove(handle)

    def move_to(
        self, handle: int, box: BoxLike | HasGeometry, *, format: Format | None = None
    ) -> Box:
        """Replace a shape by a box or a polygon, and return its old box. Its handle stays good."""
        if _is_box(box):
            return self._native.move_to(handle, box, format or self._format)
        return self._native.move_to_shape(handle, ([box], format or self._format))

    def __getitem__(self, handle: int) -> Box:
        return self._native.get(handle)

    def __iter__(self) -> Iterator[int]:
        return iter(self._native.keys())

    def __len__(self) -> int:
        return self._native.count()

    def __repr__(self) -> str:
        return f"<LiveUnion: {len(self)} boxes, area {self.area}>"
