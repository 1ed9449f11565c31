"""The types of arguments and results. Only type checkers import this module, and with it numpy."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray


class HasArray(Protocol):
    def __array__(self) -> object: ...


class HasGeometry(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


BoxLike: TypeAlias = Iterable[SupportsFloat]
Shapes: TypeAlias = Iterable[BoxLike | HasGeometry] | HasArray | HasGeometry
# stubtest takes a lone Literal for a function.
Format: TypeAlias = Literal["xyxy"] | Literal["xywh", "cxcywh"]
Coordinates: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int64]
# None is the default of the question.
Touch: TypeAlias = Literal["overlap", "edge", "corner"] | None
Engine: TypeAlias = (
    Literal["auto", "heap", "measure", "stabbing", "redblack", "zip", "interval"] | None
)

Path: TypeAlias = str | PathLike[str]
# An expression, or a layer and a datatype as gdstk and gdsfactory write them.
Layer: TypeAlias = str | tuple[int, int]
Layers: TypeAlias = Layer | Iterable[Layer]
Connection: TypeAlias = tuple[Layer, Layer] | str
Region: TypeAlias = BoxLike | Layer
Edge: TypeAlias = Literal["shift", "clip", "pad"] | None
