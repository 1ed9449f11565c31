"""A union that is measured while it is edited."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from .rows import Box

if TYPE_CHECKING:
    from ._types import BoxLike, Format, Shapes


class LiveUnion(Mapping[int, Box]):
    """A changing set of boxes, whose area and perimeter are always current.

    It maps handles to boxes. The first boxes have the handles 0, 1, 2 and so on, and no handle is
    given twice. An edit sweeps only the boxes that the edited one meets. Figures are integers until
    the set is given a box with a float.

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

    def __getstate__(self) -> tuple[dict[int, Box], int, Format]:
        return dict(self), self._native.next_key(), self._format

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # A pickle of an earlier version has no format.
        boxes, next_handle, self._format = (*state, "xyxy")[:3]
        self._native = _native.LiveUnion((list(boxes.values()), "xyxy"), (list(boxes), next_handle))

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

    def insert(self, box: BoxLike, *, format: Format | None = None) -> int:
        """Add a box, and give its handle."""
        return self._native.insert(box, format or self._format)

    def remove(self, handle: int) -> Box:
        """Take a box out, and give it. An unknown handle is a KeyError."""
        return self._native.remove(handle)

    def move_to(self, handle: int, box: BoxLike, *, format: Format | None = None) -> Box:
        """Give a box another place and size, and return the old ones. Its handle stays good."""
        return self._native.move_to(handle, box, format or self._format)

    def __getitem__(self, handle: int) -> Box:
        return self._native.get(handle)

    def __iter__(self) -> Iterator[int]:
        return iter(self._native.keys())

    def __len__(self) -> int:
        return self._native.count()

    def __repr__(self) -> str:
        return f"<LiveUnion: {len(self)} boxes, area {self.area}>"
