"""The several forms in which keywords take layers, boxes and paths, reduced to one."""

from __future__ import annotations

import os
from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._types import Path

ALL = 2**64


def query(layers: Iterable[object] = (), **options: Any) -> dict[str, Any]:  # noqa: ANN401
    """The keywords of a question, as the extension module takes them."""
    options["layers"] = [*map(expression, layers), *expressions(options.pop("layer", None))]
    if is_given(region := options.get("region")):
        options["region"] = text(region)
    if isinstance(listed := options.get("list"), bool):
        options["list"] = ALL if listed else None
    if output := options.get("output"):
        options["output"] = absolute(output)
    return options


def is_given(value: object) -> bool:
    return value is not None and value is not False


def each(values: object) -> list[Any]:
    """One string or path stands for a list of one."""
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def absolute(path: Path) -> str:
    """A path that outlasts a change of folder, and that is never the dash of standard output."""
    name = os.fsdecode(path)
    return name if os.path.isabs(name) else os.path.join(os.getcwd(), name)


def is_number(layer: object) -> bool:
    """Whether a value is a layer and a datatype."""
    return (
        isinstance(layer, tuple)
        and len(layer) == 2
        and all(isinstance(it, Integral) for it in layer)
    )


def expression(layer: object) -> str:
    if not isinstance(layer, str) and not is_number(layer):
        raise TypeError(f'a layer is an expression such as "68/20", or two numbers, not {layer!r}')
    return text(layer)


def expressions(layers: object) -> list[str]:
    """The expressions of some layers, or of one."""
    if layers is None:
        return []
    return [expression(layer) for layer in ([layers] if is_number(layers) else each(layers))]


def connections(connect: object) -> list[str]:
    """The texts of some pairs of layers, or of one pair."""
    pairs = each(connect)
    if pairs and all(is_number(it) or (isinstance(it, str) and "," not in it) for it in pairs):
        pairs = [pairs]
    return [",".join(map(expression, each(pair))) for pair in pairs]


def text(value: object) -> str:
    """A layer's numbers with a slash between them, and any other items with commas."""
    if isinstance(value, str | bytes):
        return os.fsdecode(value)
    if not isinstance(value, Iterable):
        return str(value)
    return ("/" if is_number(value) else ",").join(map(text, value))
