"""Layouts, and the questions of the command line as their methods."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from . import _editors, _native, rows
from ._keywords import absolute, connections, each, expressions, is_given, query, text
from ._overlay import Polygons
from ._table import Diff, Filled, Findings, NamedNets, table

if TYPE_CHECKING:
    from ._types import Connection, Edge, Engine, Layer, Layers, Path, Region, Touch

Row = TypeVar("Row")


@dataclass(frozen=True)
class Report:
    """An SVG picture, which shows itself in Jupyter. ``passes`` is the verdict on density."""

    svg: str = field(repr=False)
    passes: bool
    _inputs: tuple[Path, ...] = field(default=(), repr=False, compare=False)

    def save(self, path: Path) -> None:
        """Write the file, whole or not at all, and never over a file that was read for the layout.

        >>> read("testdata/wires.csv").report().save(folder / "wires.svg")
        """
        _native.save(absolute(path), self.svg, self._inputs)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class _Source:
    """What a layout is read from, which is also how it is pickled."""

    of_format: dict[str, Any]
    others: dict[str, Any]
    name: str = ""
    # Absolute, since the working directory may change. Beside a content it is only a name.
    file: str = ""
    content: bytes | None = None

    def open(self, source: Path | object, *quiet: str) -> Layout:
        """Another layout with the same options. Warnings of the ``quiet`` kinds are not told."""
        told: list[str] = []
        if isinstance(source, str | os.PathLike):
            name, file, content = os.fsdecode(source), absolute(source), None
        else:
            name, content = _editors.named_content(source, told)
            file = name
        layout = Layout(replace(self, name=name, file=file, content=content))
        allowed = {*quiet, *map(str.lower, self.others["allow"])}
        told = [] if "input" in allowed else told
        told += [warning for kind, warning in layout._native.warnings() if kind not in allowed]
        for warning in told:
            warnings.warn(warning, _native.LayoutWarning, stacklevel=3)
        return layout


def read(
    source: Path | object,
    *,
    tech: Path | None = None,
    top: str | None = None,
    format: str | None = None,
    lef: Path | Iterable[Path] = (),
    lambda_: float | None = None,
    search_path: Path | Iterable[Path] = (),
    columns: str | Iterable[str] | None = None,
    skip_lines: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    max_shapes: float | None = None,
    max_inflated: float | None = None,
    threads: int | None = None,
    allow: str | Iterable[str] = (),
) -> Layout:
    """Read a file, or take a gdstk cell or library or a KLayout cell or layout as it is now.

    The keywords are the flags of the command line. ``tech`` is a built-in technology or a file.
    ``allow`` has the kinds of warnings that are not to be raised, such as ``"no-area"``.

    >>> read("testdata/sample.gds", tech="sky130")
    <Layout 'testdata/sample.gds'>
    """
    of_format = {
        "top": top,
        "format": format,
        "lef": [absolute(file) for file in each(lef)],
        "lambda_": lambda_,
        "search_path": [absolute(folder) for folder in each(search_path)],
        "columns": text(columns) if is_given(columns) else None,
        "skip_lines": skip_lines,
        "decimal": decimal,
        "max_inflated": max_inflated,
    }
    tech = absolute(tech) if tech and os.path.isfile(tech) else tech
    allowed = [kind for kinds in each(allow or ()) for kind in kinds.split(",")]
    others = {"tech": tech, "max_shapes": max_shapes, "threads": threads, "allow": allowed}
    return _Source(of_format, others).open(source)


class Layout:
    """A layout with its hierarchy, as `read` gives it. Questions do not change it.

    Each method is the command of its name, and its keywords are that command's flags. ``layers``
    are expressions such as ``"68/20"`` or ``"met1 & met2"``, and ``layer=`` takes one or several
    more. Without any, every layer is measured.
    ``region`` is a box or an expression, and ``top`` the cell to flatten. Lengths in arguments are
    in µm if the file has a unit. ``markers`` is a file to write for KLayout's marker browser.

    >>> chip = read("testdata/sample.gds", tech="sky130")
    >>> chip.area("met1", "met1 & met2")
          layer  name  shapes       area  area_um2  perimeter  perimeter_um
           met1  met1    2113  849281200  849.2812    5387960       5387.96
    met1 & met2     -    4785  159479400  159.4794    2554900        2554.9
    """

    def __init__(self, source: _Source) -> None:
        self._native = _native.Layout(source.file, source.content, source.of_format | source.others)
        self._source = source

    def __reduce__(self) -> tuple[type[Layout], tuple[_Source]]:
        return Layout, (self._source,)

    def __repr__(self) -> str:
        return f"<Layout {self._source.name!r}>"

    @property
    def warnings(self) -> list[str]:
        """What reading had to assume, round or ignore."""
        return [warning for _, warning in self._native.warnings()]

    def area(
        self,
        *layers: Layer,
        layer: Layers = (),
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
    ) -> Findings[rows.LayerArea]:
        """The area and the perimeter of the union of each layer.

        >>> read("testdata/wires.csv").area(region=(0, 0, 10, 10))["met1"].area
        24
        """
        keywords = query(layers, layer=layer, region=region, top=top, engine=engine)
        return _findings(rows.LayerArea, *self._native.area(keywords))

    def density(
        self,
        *layers: Layer,
        layer: Layers = (),
        window: float | None = None,
        step: float | None = None,
        edge: Edge = None,
        min: float | None = None,
        max: float | None = None,
        rules: Path | None = None,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Findings[rows.LayerDensity]:
        """The density of each layer, as a whole and in windows, checked against limits in percent.

        Without a window, a limit or ``rules``, the technology's rules are checked.

        >>> checked = read("testdata/sample.gds", tech="sky130").density()
        >>> checked.passes, checked["poly"].passes, checked["met4"].violations[0].add_um2
        (False, True, 1960.42)
        """
        keywords = _rule(window, step, edge, min, max, rules)
        keywords |= query(layers, layer=layer, region=region, top=top, engine=engine)
        keywords |= _marked(markers, max_markers)
        return _findings(rows.LayerDensity, *self._native.density(keywords))

    def check(
        self,
        *layers: Layer,
        layer: Layers = (),
        rules: Path | None = None,
        rule: str | Iterable[str] = (),
        skip: str | Iterable[str] = (),
        width: float | None = None,
        space: float | None = None,
        area: float | None = None,
        list: int | bool = False,
        region: Region | None = None,
        top: str | None = None,
        output: Path | None = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Findings[rows.RuleCheck]:
        """The violations of each design rule of the technology, or of ``rules``.

        ``rule`` and ``skip`` choose rules by patterns of their names. ``width``, ``space`` and
        ``area`` ask about the ``layers`` instead. ``output`` is an SVG to draw.

        >>> chip = read("testdata/sample.gds", tech="sky130")
        >>> chip.check(rule="m1.1").passes
        True
        >>> chip.check("met1", width=0.2, list=1)["width"].list[0].value
        0.14
        """
        keywords = query(layers, layer=layer, region=region, top=top, list=list, output=output)
        keywords |= {"rules": rules, "rule": each(rule), "skip": each(skip)}
        keywords |= {"width": width, "space": space, "area": area}
        keywords |= _marked(markers, max_markers)
        return _findings(rows.RuleCheck, *self._native.check(keywords), key="rules")

    def clique(
        self,
        *layers: Layer,
        layer: Layers = (),
        touch: Touch = None,
        max: int | None = None,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Findings[rows.LayerClique]:
        """The most shapes over one spot of each layer. It passes if that is at most ``max``.

        >>> read("testdata/wires.csv").clique("met1")[0].members
        name  line               box
         clk     4   (2, 4, 12, 4.5)
         clk     5  (11.5, 4, 12, 8)
        """
        keywords = query(
            layers, layer=layer, region=region, top=top, touch=touch, engine=engine, max=max
        )
        keywords |= _marked(markers, max_markers)
        return _findings(rows.LayerClique, *self._native.clique(keywords))

    def components(
        self,
        *layers: Layer,
        layer: Layers = (),
        touch: Touch = None,
        list: int | bool = False,
        max: int | None = None,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Findings[rows.LayerComponents]:
        """The connected components of each layer. ``list`` asks for the largest few, or for all.

        >>> met1 = read("testdata/sample.gds").components("68/20", list=1)[0]
        >>> met1.components, met1.largest[0].area_um2
        (1285, 30.048)
        """
        keywords = query(
            layers,
            layer=layer,
            region=region,
            top=top,
            touch=touch,
            engine=engine,
            max=max,
            list=list,
        )
        keywords |= _marked(markers, max_markers)
        return _findings(rows.LayerComponents, *self._native.components(keywords))

    def nets(
        self,
        *,
        connect: Connection | Iterable[Connection] = (),
        touch: Touch = None,
        list: int | bool = False,
        max: int | None = None,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> rows.Nets:
        """The nets that pairs of layers make where they overlap, or else those of the technology.

        >>> read("testdata/sample.gds", tech="sky130").nets()
        Nets(count=9300, shapes=19383)
        >>> nets = read("testdata/sample.gds").nets(connect=[("68/20", "68/44")], list=1)
        >>> [part.layer for part in nets.largest[0].layers]
        ['68/20', '68/44']
        """
        keywords = query(region=region, top=top, touch=touch, engine=engine, max=max, list=list)
        keywords |= _marked(markers, max_markers)
        found, passes = self._native.nets(connections(connect), keywords)
        [row] = found["layers"]
        largest = table(rows.Net, row.get("largest", ()))
        return rows.Nets(
            count=row["components"], shapes=row["shapes"], largest=largest, passes=passes
        )

    def named_nets(
        self,
        *,
        connect: Connection | Iterable[Connection] = (),
        net: str | Iterable[str] = (),
        at: Iterable[tuple[float, float, Layer]] = (),
        list: int | bool = False,
        cell_labels: bool = False,
        allow_short: str | Iterable[str | Iterable[str]] = (),
        allow_open: str | Iterable[str] = (),
        region: Region | None = None,
        top: str | None = None,
        output: Path | None = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> NamedNets[rows.NamedNet]:
        """The nets that labels name. They pass unless there is a short or an open.

        ``net`` picks nets by patterns of their names, ``at`` by a list of ``(x, y, layer)``, and
        ``list`` adds the largest. Each item of ``allow_short`` is some patterns that may share a
        net. ``output`` is an SVG to draw, which ``region`` crops.

        >>> found = read("testdata/labelled.cif").named_nets(connect=["M1,V1", "V1,M2"])
        >>> found.passes, found.opens["clk"].parts
        (False, 2)
        >>> [step.layer for step in found.shorts["VGND, VPWR"].path]
        ['M1', 'V1', 'M2', 'V1', 'M1']
        """
        keywords = query(region=region, top=top, list=list, output=output)
        keywords |= {"connect": connections(connect), "net": each(net), "cell_labels": cell_labels}
        keywords |= {"at": [*map(text, each(at))], "allow_short": [*map(text, each(allow_short))]}
        keywords |= {"allow_open": each(allow_open)} | _marked(markers, max_markers)
        found, passes = self._native.named_nets(keywords)
        nets = NamedNets(table(rows.NamedNet, found["nets"]), found, passes)
        nets.net_count = found["count"]
        nets.shorts = table(rows.Short, found["shorts"])
        nets.opens = table(rows.Open, found["opens"])
        return nets

    def pairs(
        self,
        *layers: Layer,
        layer: Layers = (),
        touch: Touch = None,
        count: bool = False,
        max: int | None = None,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Findings[rows.LayerPairs]:
        """Every two shapes of a layer that meet, or with ``count`` only their number.

        >>> read("testdata/wires.csv").pairs("met1")[0].list[0].box
        (11.5, 4, 12, 4.5)
        """
        keywords = query(
            layers, layer=layer, region=region, top=top, touch=touch, engine=engine, max=max
        )
        keywords |= _marked(markers, max_markers)
        ask = self._native.pair_counts if count else self._native.pairs
        return _findings(rows.LayerPairs, *ask(keywords))

    def fill(
        self,
        *layers: Layer,
        layer: Layers = (),
        output: Path,
        only_fill: bool = False,
        target: float | None = None,
        rules: Path | None = None,
        region: Region | None = None,
        top: str | None = None,
    ) -> Filled[rows.LayerFill]:
        """Add fill until the density is within its limits, check it, and write it to ``output``.

        The ``layers`` pick materials by name, and ``target`` is a least density in percent. The
        output is a copy of the GDSII file with the fill. Any other layout needs ``only_fill``.

        >>> chip = read("testdata/sample.gds", tech="sky130")
        >>> filled = chip.fill("met3", output=folder / "filled.gds")
        >>> filled.passes, round(filled["met3"].before, 2), filled["met3"].after > 0.35
        (True, 0.06, True)
        """
        keywords = query(layers, layer=layer, region=region, top=top)
        keywords |= {"only_fill": only_fill, "target": target, "rules": rules}
        found, passes = self._native.fill(absolute(output), keywords)
        filled = Filled(table(rows.LayerFill, found["layers"]), found, passes)
        filled.cell, filled.rules = found["cell"], table(rows.RuleCheck, found["rules"])
        return filled

    def diff(
        self,
        new: Layout | Path | object,
        *layers: Layer,
        layer: Layers = (),
        list: int | bool = False,
        exclude: Layers = (),
        common_layers: bool = False,
        region: Region | None = None,
        top: str | None = None,
        old_top: str | None = None,
        new_top: str | None = None,
        unit: float | None = None,
        tolerance: float | None = None,
        labels: bool = False,
        output: Path | None = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Diff[rows.LayerDiff]:
        """What a new layout adds to this one and removes from it.

        ``output`` is an SVG to draw, or a file for the differences' polygons as in `merge`.
        ``new`` may also be anything that `read` takes, and a file is then read with the options of
        this layout. Its technology serves both. Differences no thicker than ``tolerance`` are
        forgiven. ``labels`` compares the labels too.

        >>> read("testdata/sample.gds").diff("testdata/sample.gds").equal
        True
        """
        if isinstance(new, str | os.PathLike):
            # An option may be meant for this layout alone, as a LEF is for a DEF.
            new = self._source.open(new, "unused-option")
        elif not isinstance(new, Layout):
            new = replace(self._source, of_format={}).open(new)
        keywords = query(layers, layer=layer, region=region, top=top, list=list, output=output)
        keywords |= {"top": top or None, "old_top": old_top or None, "new_top": new_top or None}
        keywords |= {"exclude": expressions(exclude), "common_layers": common_layers, "unit": unit}
        keywords |= {"tolerance": tolerance, "labels": labels} | _marked(markers, max_markers)
        found, equal = self._native.diff(new._native, keywords)
        diff = Diff(table(rows.LayerDiff, found["layers"]), found, equal)
        diff.label_changes = table(rows.LabelChange, found.get("labels", ()))
        return diff

    def polygons(
        self, layer: Layer, *, region: Region | None = None, top: str | None = None
    ) -> Polygons:
        """The merged polygons of a layer or an expression, with their holes, in the file's units.

        The coordinates are integers if the file's are, as in GDSII, and otherwise floats.

        >>> read("testdata/sample.gds", tech="sky130").polygons("met1 & met2")
        <Polygons: 2460, with 0 holes>
        """
        return Polygons(*self._native.polygons(query([layer], region=region, top=top)))

    def merge(
        self,
        *layers: Layer,
        layer: Layers = (),
        output: Path,
        as_: Layers = (),
        into: Path | None = None,
        region: Region | None = None,
        top: str | None = None,
    ) -> Findings[rows.LayerMerge]:
        """Write the merged polygons to a ``.gds``, ``.oas``, ``.geojson`` or ``.csv`` file.

        ``as_`` has the numbers in GDSII of the layers that have none of their own, in their order.
        With ``into``, the output is a copy of that GDSII file, with the polygons in a new cell.

        >>> chip = read("testdata/sample.gds")
        >>> chip.merge("68/20 & 69/20", output=folder / "both.gds", as_=["100/0"])[0].written_as
        '100/0'
        """
        keywords = query(layers, layer=layer, region=region, top=top)
        keywords["into"] = absolute(into) if into else None
        answer = self._native.merge(absolute(output), expressions(as_), keywords)
        return _findings(rows.LayerMerge, *answer)

    def report(
        self,
        *layers: Layer,
        layer: Layers = (),
        view: Literal["layers", "components", "clique", "density"] | None = None,
        touch: Touch = None,
        nets: bool = False,
        connect: Connection | Iterable[Connection] = (),
        window: float | None = None,
        step: float | None = None,
        edge: Edge = None,
        min: float | None = None,
        max: float | None = None,
        rules: Path | None = None,
        region: Region | None = None,
        top: str | None = None,
        output: Path | None = None,
    ) -> Report:
        """A picture of the layout with its figures, which is also saved if there is an ``output``.

        >>> read("testdata/sample.gds", tech="sky130").report(view="density")
        Report(passes=False)
        """
        keywords = query(layers, layer=layer, region=region, top=top, touch=touch, output=output)
        keywords |= {"view": view, "nets": nets, "connect": connections(connect)}
        keywords |= _rule(window, step, edge, min, max, rules)
        (svg, inputs), passes = self._native.report(keywords)
        return Report(svg, passes, tuple(map(absolute, inputs)))

    def cells(
        self, *layers: Layer, layer: Layers = (), top: str | None = None
    ) -> Findings[rows.CellUsage]:
        """The copies of each cell and the area of their boxes, the largest first.

        The boxes are taken on the ``layers``.

        >>> read("testdata/sample.gds").cells()["bit"].copies
        384
        """
        answer = self._native.cells(query(layers, layer=layer, top=top))
        return _findings(rows.CellUsage, *answer, key="cells")

    def info(self, *layers: Layer, layer: Layers = (), top: str | None = None) -> rows.Info:
        """The format, the top cells, the extent, and the layers with their shape counts.

        >>> read("testdata/sample.gds").info().fits_technology
        'sky130'
        """
        found, _ = self._native.info(query(layers, layer=layer, top=top))
        return table(rows.Info, [{key.name: found[key.name] for key in fields(rows.Info)}])[0]


def _rule(*values: object) -> dict[str, Any]:
    keys = ("window", "step", "edge", "min_density", "max_density", "rules")
    return dict(zip(keys, values, strict=True))


def _marked(markers: Path | None, most: int | None) -> dict[str, Any]:
    return {"markers": absolute(markers) if markers else None, "max_markers": most}


def _findings(
    kind: type[Row], found: dict[str, Any], passes: bool, key: str = "layers"
) -> Findings[Row]:
    return Findings(table(kind, found[key]), found, passes)
