"""The rows of the tables that a `rectsweep.Layout` gives. Their fields are the keys of ``--json``.

Lengths, areas and boxes are in the file's units, and are integers wherever they are whole. A field
that ends in ``_um`` or ``_um2`` repeats one in µm, and is None if the file has no unit. ``layer``
is as the file or the question has it, and ``name`` is what the technology calls it.
"""

from dataclasses import dataclass, field

from ._table import Table

Box = tuple[float, float, float, float]


@dataclass(frozen=True, kw_only=True)
class _Layer:
    """A layer or an expression."""

    layer: str
    name: str | None


@dataclass(frozen=True, kw_only=True)
class _Counted(_Layer):
    """Its shapes are those of the whole layout, and the slanted are among them."""

    shapes: int
    slanted: int = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class LayerArea(_Counted):
    """The union of a layer."""

    area: float
    area_um2: float | None
    perimeter: float
    perimeter_um: float | None


@dataclass(frozen=True, kw_only=True)
class Member:
    """A shape of a clique, with its line in a table."""

    name: str | None
    cell: str | None
    line: int | None
    box: Box
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class LayerClique(_Counted):
    """The most shapes over one spot of a layer, and that spot."""

    depth: int
    box: Box | None
    box_um: Box | None = field(repr=False, default=None)
    members: Table[Member] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Component:
    """The largest has rank 1."""

    rank: int
    shapes: int
    area: float
    area_um2: float | None
    perimeter: float
    perimeter_um: float | None
    box: Box
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class LayerComponents(_Counted):
    """The number of components, and those that were asked for with ``list``."""

    components: int
    largest: Table[Component] = field(repr=False, default_factory=Table)


@dataclass(frozen=True, kw_only=True)
class NetLayer(_Layer):
    """The part of a net that is on one layer."""

    area: float
    area_um2: float | None
    perimeter: float
    perimeter_um: float | None


@dataclass(frozen=True, kw_only=True)
class Net(Component):
    """Its size is summed over its layers."""

    layers: Table[NetLayer] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Nets:
    """The number of nets, those that ``list`` asked for, and whether they are within ``max``."""

    count: int
    shapes: int
    largest: Table[Net] = field(repr=False, default_factory=Table)
    passes: bool = field(repr=False, default=True)


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Two shapes that meet, and what their boxes share."""

    a_name: str | None
    a_cell: str | None
    a_line: int | None
    a_box: Box = field(repr=False)
    a_box_um: Box | None = field(repr=False, default=None)
    b_name: str | None
    b_cell: str | None
    b_line: int | None
    b_box: Box = field(repr=False)
    b_box_um: Box | None = field(repr=False, default=None)
    box: Box
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class LayerPairs(_Counted):
    """The number of pairs, and unless they were only counted, their list."""

    pairs: int
    list: Table[Pair] = field(repr=False, default_factory=Table)


@dataclass(frozen=True, kw_only=True)
class Window:
    """A window, or the whole region. A violation has a limit, and an area to add or remove."""

    scope: str
    box: Box
    box_um: Box | None = field(repr=False, default=None)
    area: float = field(repr=False)
    area_um2: float | None = field(repr=False)
    region_area: float = field(repr=False)
    region_area_um2: float | None = field(repr=False)
    density: float
    limit: float | None
    add: float | None
    add_um2: float | None
    remove: float | None
    remove_um2: float | None


@dataclass(frozen=True, kw_only=True)
class LayerDensity(_Counted):
    """Densities and limits are shares from 0 to 1. Without limits, ``passes`` is None."""

    region_from: str | None = field(repr=False)
    region: Box = field(repr=False)
    region_um: Box | None = field(repr=False, default=None)
    region_area: float = field(repr=False)
    region_area_um2: float | None = field(repr=False)
    window: float | None = field(repr=False)
    window_um: float | None = field(repr=False)
    step: float | None = field(repr=False)
    step_um: float | None = field(repr=False)
    edge: str | None = field(repr=False)
    area: float = field(repr=False)
    area_um2: float | None = field(repr=False)
    density: float
    min: float | None
    max: float | None
    lowest_window: float | None
    highest_window: float | None
    window_min: float | None = field(repr=False)
    window_max: float | None = field(repr=False)
    passes: bool | None
    window_count: int = field(repr=False)
    violation_count: int
    windows: Table[Window] = field(repr=False)
    violations: Table[Window] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class RuleViolation:
    """The measured value is in its rule's unit. The cell is the lowest that holds the violation."""

    box: Box
    box_um: Box | None = field(repr=False, default=None)
    value: float
    cell: str | None
    level: str | None = None
    net: str | None = None


@dataclass(frozen=True, kw_only=True)
class RuleCheck:
    """What one rule has found. It was not ``checked`` if the layout lacks its layers."""

    rule: str
    layers: str = field(repr=False)
    asks: str
    description: str | None = field(repr=False)
    unit: str | None = field(repr=False)
    checked: bool
    violations: int
    passes: bool = field(repr=False)
    list: Table[RuleViolation] = field(repr=False, default_factory=Table)


@dataclass(frozen=True, kw_only=True)
class UnmetLimit:
    """A window or the region after fill. ``reachable`` is its density with all its room filled."""

    scope: str
    box: Box
    box_um: Box | None = field(repr=False, default=None)
    density: float
    limit: float
    reachable: float | None
    cause: str


@dataclass(frozen=True, kw_only=True)
class LayerFill(_Layer):
    """The fill of a material, and its density ``before`` and ``after``, from 0 to 1."""

    written_as: str | None
    shapes: int
    added: float = field(repr=False)
    added_um2: float | None
    before: float
    after: float
    min: float | None = field(repr=False)
    max: float | None = field(repr=False)
    lowest_window: float | None = field(repr=False)
    highest_window: float | None = field(repr=False)
    window_min: float | None = field(repr=False)
    window_max: float | None = field(repr=False)
    passes: bool
    violations: Table[UnmetLimit] = field(repr=False, default_factory=Table)


@dataclass(frozen=True, kw_only=True)
class Difference:
    """A connected piece of what differs. The largest has rank 1.

    ``change`` is ``"added"``, ``"removed"``, or ``"both"`` where the two touch.
    """

    rank: int
    area: float
    area_um2: float | None
    box: Box
    box_um: Box | None = field(repr=False, default=None)
    change: str | None = None


@dataclass(frozen=True, kw_only=True)
class LabelChange(_Layer):
    """A label that the new layout has ``"added"`` or ``"removed"``. The box is its point."""

    label: str
    change: str
    box: Box
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class NetArea(_Layer):
    """The area of a net on one layer."""

    area: float
    area_um2: float | None


@dataclass(frozen=True, kw_only=True)
class NamedNet:
    """A net that has a name or was picked. Its area is summed over its layers."""

    net: str
    names: tuple[str, ...] = field(repr=False)
    area: float
    area_um2: float | None
    box: Box
    box_um: Box | None = field(repr=False, default=None)
    layers: Table[NetArea] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class NetShape(_Layer):
    """A rectangle of a net."""

    box: Box
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class Short:
    """A net with several names. The path is a shortest chain of shapes between two of them."""

    short: str
    names: tuple[str, ...] = field(repr=False)
    allowed: bool
    path: Table[NetShape] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class OpenPart(NetArea):
    """One of the nets of an open. The layer is that of a label on it, which is at ``label_box``."""

    box: Box
    box_um: Box | None = field(repr=False, default=None)
    label_box: Box = field(repr=False)
    label_box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class Open:
    """A name on several nets."""

    open: str
    parts: int
    allowed: bool
    places: Table[OpenPart] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class LayerDiff(_Layer):
    """The area that differs is what the new layout adds and what it removes."""

    area: float
    area_um2: float | None
    added: float
    added_um2: float | None = field(repr=False)
    removed: float
    removed_um2: float | None = field(repr=False)
    differences: int
    largest: Table[Difference] = field(repr=False, default_factory=Table)


@dataclass(frozen=True, kw_only=True)
class LayerMerge(_Counted):
    """How many polygons were written, and in GDSII to which number."""

    polygons: int
    written_as: str | None


@dataclass(frozen=True, kw_only=True)
class CellUsage:
    """The copies of a cell, and the area of their boxes as a share of the top cell."""

    cell: str
    copies: int
    box_area: float | None = field(repr=False)
    box_area_um2: float | None
    total_area: float | None = field(repr=False)
    total_area_um2: float | None
    share: float | None
    box: Box | None = field(repr=False)
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class LayerInfo(_Layer):
    """Of a layout with several top cells, only the names are known until one is chosen."""

    shapes: int | None = None
    slanted: int | None = None
    box: Box | None = None
    box_um: Box | None = field(repr=False, default=None)


@dataclass(frozen=True, kw_only=True)
class Info:
    """What a file holds."""

    format: str
    dbu_um: float | None
    top: str | None
    top_cells: tuple[str, ...] = field(repr=False)
    cells: int
    shapes: int | None
    extent: Box | None
    extent_um: Box | None = field(repr=False, default=None)
    fits_technology: str | None
    layers_on_request: tuple[str, ...] = field(repr=False)
    layers: Table[LayerInfo] = field(repr=False)
