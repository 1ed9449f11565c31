"""From what a command prints with ``--json`` to rows."""

import json
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TypeVar, cast, get_args, get_origin

from ._table import Table

Row = TypeVar("Row")


def parse(printed: bytes) -> dict[str, Any]:
    return json.loads(printed, object_hook=_with_tuples)


def _with_tuples(found: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if type(value) is list else value for key, value in found.items()}


def table(kind: type[Row], found: Iterable[dict[str, Any]]) -> Table[Row]:
    """A field of the type ``Table[Inner]`` becomes a table of such rows."""
    columns = fields(cast(Any, kind))
    nested = {it.name: get_args(it.type)[0] for it in columns if get_origin(it.type) is Table}

    def row(keys: dict[str, Any]) -> Row:
        tables = {key: table(inner, keys.get(key, ())) for key, inner in nested.items()}
        return kind(**keys | tables)

    return Table._of(map(row, found), (column.name for column in columns))
