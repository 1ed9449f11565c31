"""From keywords to the flags of the command line, which checks them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._types import Path

# To the command, a dash among these would be standard output.
OUTPUTS = ("output", "markers")


def flags(**options: Any) -> list[str]:  # noqa: ANN401
    """None and False give no flag, and True one without a value."""
    words = []
    for key, value in options.items():
        flag = "--" + key.rstrip("_").replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words.append(f"{flag}={absolute(value) if key in OUTPUTS else _text(value)}")
    return words


def repeated(key: str, values: Iterable[object]) -> list[str]:
    return [flag for value in values for flag in flags(**{key: value})]


def each(values: object) -> list[Any]:
    """One string or path stands for a list of one."""
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def absolute(path: Path) -> str:
    return os.fsdecode(path) if os.path.isabs(path) else os.path.join(os.getcwd(), path)


def is_number(layer: object) -> bool:
    """Whether it is a layer and a datatype."""
    return (
        isinstance(layer, tuple)
        and len(layer) == 2
        and all(isinstance(it, Integral) for it in layer)
    )


def expression(layer: object) -> str:
    if not isinstance(layer, str) and not is_number(layer):
        raise TypeError(f'a layer is an expression such as "68/20", or two numbers, not {layer!r}')
    return _text(layer)


def connections(connect: object) -> list[str]:
    """Of some pairs of layers, or of one."""
    pairs = each(connect)
    if pairs and all(is_number(it) or (isinstance(it, str) and "," not in it) for it in pairs):
        pairs = [pairs]
    return repeated("connect", (map(expression, each(pair)) for pair in pairs))


def _text(value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if not isinstance(value, Iterable):
        return str(value)
    return ("/" if is_number(value) else ",").join(map(_text, value))
