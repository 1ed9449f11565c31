"""From a data frame, a record array or a tensor to a plain array. The extension calls this."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._types import Coordinates


def plain(boxes: Any, format: str) -> tuple[Coordinates, str]:  # noqa: ANN401
    """An array with the very numbers of the boxes, and the format that they are in."""
    names = getattr(getattr(boxes, "dtype", None), "names", None)
    for attribute in ("column_names", "columns"):
        if names is None and hasattr(type(boxes), attribute):
            names = list(getattr(boxes, attribute))
    if not names:
        # An overlay gives corners, whatever the format of the boxes beside it.
        return _unmasked(boxes), "xyxy" if hasattr(type(boxes), "__geo_interface__") else format
    positions, named = _native.box_columns([str(name) for name in names]) or (range(4), format)
    if format not in ("xyxy", named):
        raise ValueError(f"the names of the columns say that the format is {named}, not {format}")
    columns = (
        boxes.iloc[:, at] if hasattr(boxes, "iloc") else boxes[names[at]] for at in positions
    )
    return _stacked([_unmasked(column) for column in columns]), named


def _unmasked(numbers: ArrayLike) -> Coordinates:
    if np.ma.isMaskedArray(numbers) and np.ma.is_masked(numbers):
        raise ValueError("some coordinates are masked; leave out their boxes")
    return np.asarray(numbers)


def _stacked(columns: list[Coordinates]) -> Coordinates:
    """numpy's common type of int64 and uint64 or floats is float64, which may round."""
    for column in columns:
        if column.dtype.kind not in "iufO":
            raise TypeError(f"boxes are integers or floats, not {column.dtype}")
    dtype = np.result_type(*columns)
    whole = [column for column in columns if column.dtype.kind in "iu"]
    if dtype.kind == "f" and whole:
        reach = max(max(int(it.max(initial=0)), -int(it.min(initial=0))) for it in whole)
        if len(whole) == len(columns):
            dtype = np.dtype("int64" if reach < 2**63 else object)
        elif reach > 2**53:
            dtype = np.dtype(object)
    return np.stack([column.astype(dtype, copy=False) for column in columns], axis=-1)
