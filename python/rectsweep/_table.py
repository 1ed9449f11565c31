"""Rows that print as a table, and that ``pandas.DataFrame`` takes as they are."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar, cast, get_args, get_origin, overload

from ._keywords import expression

if TYPE_CHECKING:
    from .rows import LabelChange, Open, RuleCheck, Short

Row = TypeVar("Row", covariant=True)

MOST_ROWS_SHOWN = 60
# The fields by which a string finds a row, the first with precedence.
KEYS = ("layer", "name", "cell", "rule", "net", "short", "open")
# The modules in which pandas looks at what a data frame is made from.
FRAME_MAKERS = ("pandas.core.frame", "pandas.core.internals.construction")


class Table(Sequence[Row]):
    """A sequence of the dataclasses in `rectsweep.rows`.

    A string as the index finds a row by its layer, its name, its cell, its rule or its net.
    """

    _columns: tuple[str, ...] = ()

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._rows = tuple(rows)
        if isinstance(rows, Table):
            self._columns = rows._columns

    @staticmethod
    def _of(rows: Iterable[Row], columns: Iterable[str]) -> "Table[Row]":
        table = Table(rows)
        table._columns = tuple(columns)
        return table

    def _poses_as_dict(self) -> bool:
        """Whether the table is empty, and the caller of its method is making a data frame.

        pandas takes the columns of a sequence from its first row, and has no protocol to ask for
        them. So to pandas alone, an empty table is a dict of empty columns.
        """
        caller = sys._getframe(1).f_back
        is_framed = caller is not None and caller.f_globals.get("__name__") in FRAME_MAKERS
        return is_framed and not self._rows

    if not TYPE_CHECKING:

        @property
        def __class__(self) -> type:
            return dict if self._poses_as_dict() else type(self)

        def __getattr__(self, name: str) -> object:
            if name == "keys" and self._poses_as_dict():
                return lambda: self._columns
            return object.__getattribute__(self, name)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int | str | tuple[int, int]) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> "Table[Row]": ...
    def __getitem__(self, index: int | str | tuple[int, int] | slice) -> "Row | Table[Row]":
        if isinstance(index, slice):
            return Table._of(self._rows[index], self._columns)
        if isinstance(index, tuple):
            index = expression(index)
        if not isinstance(index, str):
            return self._rows[index]
        if (row := self._find(index)) is not None:
            return row
        if index in self._columns and self._poses_as_dict():
            return cast("Row", [])
        raise KeyError(index)

    def __contains__(self, item: object) -> bool:
        return self._find(item) is not None if isinstance(item, str) else item in self._rows

    def _find(self, name: str) -> Row | None:
        found = (row for key in KEYS for row in self._rows if getattr(row, key, None) == name)
        return next(found, None)

    def __eq__(self, other: object) -> bool:
        return self._rows == other._rows if isinstance(other, Table) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rows)

    def __deepcopy__(self, memo: object) -> "Table[Row]":
        # Nothing in it can change, and pandas would copy every nested row.
        return self

    def __repr__(self) -> str:
        shown: Sequence[Any] = self._rows[:MOST_ROWS_SHOWN]
        if not shown:
            return "<no rows>"
        columns = [
            [field.name, *(_text(getattr(row, field.name)) for row in shown)]
            for field in fields(shown[0])
            if field.repr and any(getattr(row, field.name) is not None for row in shown)
        ]
        widths = [max(map(len, column)) for column in columns]
        lines = ["  ".join(map(str.rjust, line, widths)) for line in zip(*columns, strict=True)]
        if len(self) > len(shown):
            lines.append(f"and {len(self) - len(shown)} more")
        return "\n".join(lines)


def table(kind: type[Row], found: Iterable[dict[str, Any]]) -> Table[Row]:
    """Rows from their fields. A field of the type ``Table[Inner]`` becomes a table of such rows."""
    columns = fields(cast(Any, kind))
    nested = {it.name: get_args(it.type)[0] for it in columns if get_origin(it.type) is Table}

    def row(keys: dict[str, Any]) -> Row:
        tables = {key: table(inner, keys.get(key, ())) for key, inner in nested.items()}
        return kind(**keys | tables)

    return Table._of(map(row, found), (column.name for column in columns))


def _text(value: object) -> str:
    # Names come from files, and must not move the cursor.
    if isinstance(value, str) and value.isprintable():
        return value
    return "-" if value is None else repr(value)


class Findings(Table[Row]):
    """The answer to a question about a layout, with a row for each layer, cell or rule.

    ``passes`` is false if a limit is violated. ``dbu_um`` is the length of the file's unit in µm.
    ``warnings`` has those of the question and those of reading.
    """

    def __init__(self, rows: Iterable[Row], facts: dict[str, Any], passes: bool) -> None:
        super().__init__(rows)
        self.top: str | None = facts["top"]
        self.dbu_um: float | None = facts["dbu_um"]
        self.warnings: tuple[str, ...] = facts["warnings"]
        self.passes = passes
        self._has_verdict = "passes" in facts or "equal" in facts

    def __bool__(self) -> bool:
        # As a sequence, a check that fails would be true.
        if self._has_verdict:
            raise TypeError("a check or a diff is neither true nor false; ask whether it `passes`")
        return len(self) > 0


class NamedNets(Findings[Row]):
    """Some of the ``net_count`` nets of a layout, with the ``shorts`` and ``opens`` among all."""

    net_count: int = 0
    shorts: "Table[Short]" = Table()
    opens: "Table[Open]" = Table()


class Filled(Findings[Row]):
    """The materials before and after fill, and the design ``rules`` that the fill was checked by.

    ``cell`` is the output's cell that holds the fill, and None if the design needed none.
    """

    cell: str | None = None
    rules: "Table[RuleCheck]" = Table()


class Diff(Findings[Row]):
    """How two layouts differ. If labels were compared, ``label_changes`` has the first that do."""

    label_changes: "Table[LabelChange]" = Table()

    @property
    def equal(self) -> bool:
        """Whether no layer differs, and no label that was compared."""
        return self.passes
