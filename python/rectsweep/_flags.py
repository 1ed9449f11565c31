"""From keywords to the flags of the command line, which checks them."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._types import Layer


def flags(**options: object) -> list[str]:
    """None and False give no flag, and True one without a value."""
    given = (
        (key, value) for key, value in options.items() if value is not None and value is not False
    )
    return [_flag(key) if value is True else f"{_flag(key)}={_text(value)}" for key, value in given]


def repeated(key: str, values: object) -> list[str]:
    """A flag for each of some paths or strings, or for the only one."""
    each = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return [flag for value in each for flag in flags(**{key: value})]


def expression(layer: Layer) -> str:
    match layer:
        case str():
            return layer
        case tuple([number, datatype]) if not isinstance(number, str):
            return f"{number}/{datatype}"
    raise TypeError(f'a layer is an expression such as "68/20", or two numbers, not {layer!r}')


def _flag(key: str) -> str:
    return "--" + key.rstrip("_").replace("_", "-")


def _text(value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    return ",".join(map(_text, value)) if isinstance(value, Iterable) else str(value)
