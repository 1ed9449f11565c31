"""Layouts, and the questions of the command line as their methods."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Literal, TypeVar

from . import _editors, _json, _native, rows
from ._flags import absolute, connections, each, expression, flags, is_number, repeated
from ._table import Diff, Findings

if TYPE_CHECKING:
    from ._types import Connection, Edge, Engine, Layer, Path, Region, Touch

Row = TypeVar("Row")


@dataclass(frozen=True)
class Report:
    """An SVG picture, which shows itself in Jupyter. ``passes`` is the verdict on density."""

    svg: str = field(repr=False)
    passes: bool

    def save(self, path: Path) -> None:
        """Write the file, whole or not at all.

        >>> read("testdata/wires.csv").report().save(folder / "wires.svg")
        """
        _native.save(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class _Source:
    """What a layout is read from, which is also how it is pickled."""

    of_reading: list[str]
    of_questions: list[str]
    top: str | None
    threads: int | None
    name: str = ""
    # Absolute, since the working directory may change. Beside a content it is only a name.
    file: str = ""
    content: bytes | None = None

    def open(self, source: Path | object) -> Layout:
        """Another layout, with the same options."""
        told: list[str] = []
        if isinstance(source, str | os.PathLike):
            name, file, content = os.fsdecode(source), absolute(source), None
        else:
            name, content = _editors.named_content(source, told)
            file = name
        layout = Layout(replace(self, name=name, file=file, content=content))
        for warning in told + layout.warnings:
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
) -> Layout:
    """Read a file, or take a gdstk cell or library or a KLayout cell or layout as it is now.

    The keywords are the flags of the command line. ``tech`` is a built-in technology or a file.

    >>> read("testdata/sample.gds", tech="sky130")
    <Layout 'testdata/sample.gds'>
    """
    of_reading = flags(format=format, lambda_=lambda_, columns=columns, skip_lines=skip_lines)
    of_reading += flags(top=top, decimal=decimal, max_inflated=max_inflated)
    of_reading += repeated("lef", map(absolute, each(lef)))
    of_reading += repeated("search_path", map(absolute, each(search_path)))
    tech = absolute(tech) if tech is not None and os.path.isfile(tech) else tech
    return _Source(of_reading, flags(tech=tech, max_shapes=max_shapes), top, threads).open(source)


class Layout:
    """A layout with its hierarchy, as `read` gives it. Questions do not change it.

    Each method is the command of its name, and its keywords are that command's flags. ``layers``
    are expressions such as ``"68/20"`` or ``"met1 & met2"``; without any, every layer is measured.
    ``region`` is a box or an expression, and ``top`` the cell to flatten. Lengths in arguments are
    in µm if the file has a unit. ``markers`` is a file to write for KLayout's marker browser.

    >>> chip = read("testdata/sample.gds", tech="sky130")
    >>> chip.area("met1", "met1 & met2")
          layer  name  shapes       area  area_um2  perimeter  perimeter_um
           met1  met1    2113  849281200  849.2812    5387960       5387.96
    met1 & met2     -    4785  159479400  159.4794    2554900        2554.9
    """

    def __init__(self, source: _Source) -> None:
        args = ["info", *source.of_reading, *source.of_questions, "--", source.file]
        self._native = _native.Layout(args, source.content, source.threads)
        self._source = source

    def __reduce__(self) -> tuple[type[Layout], tuple[_Source]]:
        return Layout, (self._source,)

    def __repr__(self) -> str:
        return f"<Layout {self._source.name!r}>"

    @property
    def warnings(self) -> list[str]:
        """What reading had to assume, round or ignore."""
        return self._native.warnings()

    def _ask(
        self,
        command: str,
        layers: Iterable[Layer],
        top: str | None,
        *more: str,
        new: Layout | None = None,
        **options: object,
    ) -> tuple[bytes, bool]:
        """What a command prints, and whether it passes. ``more`` are flags as they stand."""
        source = self._source
        args = [command, *source.of_questions, *repeated("layer", map(expression, layers))]
        args += [*more, *flags(**options, json=command != "report")]
        if new is not None:
            return self._native.ask([*args, "--", source.file, new._source.file], new._native)
        args += flags(top=source.top if top is None else top)
        return self._native.ask([*args, "--", source.file], None)

    def area(
        self,
        *layers: Layer,
        region: Region | None = None,
        top: str | None = None,
        engine: Engine = None,
    ) -> Findings[rows.LayerArea]:
        """The area and the perimeter of the union of each layer.

        >>> read("testdata/wires.csv").area(region=(0, 0, 10, 10))["met1"].area
        24
        """
        answer = self._ask("area", layers, top, region=region, engine=engine)
        return _findings(rows.LayerArea, *answer)

    def density(
        self,
        *layers: Layer,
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
        more = flags(window=window, step=step, edge=edge, min=min, max=max, rules=rules)
        more += flags(markers=markers, max_markers=max_markers)
        answer = self._ask("density", layers, top, *more, region=region, engine=engine)
        return _findings(rows.LayerDensity, *answer)

    def clique(
        self,
        *layers: Layer,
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
        more = flags(touch=touch, max=max, markers=markers, max_markers=max_markers)
        answer = self._ask("clique", layers, top, *more, region=region, engine=engine)
        return _findings(rows.LayerClique, *answer)

    def components(
        self,
        *layers: Layer,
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
        more = flags(touch=touch, list=list, max=max, markers=markers, max_markers=max_markers)
        answer = self._ask("components", layers, top, *more, region=region, engine=engine)
        return _findings(rows.LayerComponents, *answer)

    def nets(
        self,
        *,
        connect: Connection | Iterable[Connection] = (),
        touch: Touch = None,
        list: int | bool = False,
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
        more = connections(connect) or flags(nets=True)
        more += flags(touch=touch, list=list, markers=markers, max_markers=max_markers)
        printed, _ = self._ask("components", (), top, *more, region=region, engine=engine)
        [found] = _json.parse(printed)["layers"]
        largest = _json.table(rows.Net, found.get("largest", ()))
        return rows.Nets(count=found["components"], shapes=found["shapes"], largest=largest)

    def pairs(
        self,
        *layers: Layer,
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
        more = flags(touch=touch, count=count, max=max, markers=markers, max_markers=max_markers)
        answer = self._ask("pairs", layers, top, *more, region=region, engine=engine)
        return _findings(rows.LayerPairs, *answer)

    def diff(
        self,
        new: Layout | Path | object,
        *layers: Layer,
        list: int | bool = False,
        exclude: Layer | Iterable[Layer] = (),
        common_layers: bool = False,
        region: Region | None = None,
        top: str | None = None,
        old_top: str | None = None,
        new_top: str | None = None,
        unit: float | None = None,
        output: Path | None = None,
        markers: Path | None = None,
        max_markers: int | None = None,
    ) -> Diff[rows.LayerDiff]:
        """What a new layout adds to this one and removes from it. ``output`` is an SVG to draw.

        ``new`` may also be anything that `read` takes, and a file is then read with the options of
        this layout. Its technology serves both.

        >>> read("testdata/sample.gds").diff("testdata/sample.gds").equal
        True
        """
        if isinstance(new, str | os.PathLike):
            new = self._source.open(new)
        elif not isinstance(new, Layout):
            new = replace(self._source, of_reading=[], top=None).open(new)
        more = flags(
            old_top=old_top or top or self._source.top, new_top=new_top or top or new._source.top
        )
        more += flags(list=list, region=region, unit=unit, output=output)
        more += flags(common_layers=common_layers, markers=markers, max_markers=max_markers)
        more += repeated("exclude", map(expression, [exclude] if is_number(exclude) else each(exclude)))
        printed, equal = self._ask("diff", layers, None, *more, new=new)
        found = _json.parse(printed)
        return Diff(_json.table(rows.LayerDiff, found["layers"]), found, equal)

    def merge(
        self,
        *layers: Layer,
        output: Path,
        as_: Layer | Iterable[Layer] = (),
        region: Region | None = None,
        top: str | None = None,
    ) -> Findings[rows.LayerMerge]:
        """Write the merged polygons to a ``.gds``, ``.geojson`` or ``.csv`` file.

        ``as_`` has the numbers in GDSII of the layers that have none of their own, in their order.

        >>> chip = read("testdata/sample.gds")
        >>> chip.merge("68/20 & 69/20", output=folder / "both.gds", as_=["100/0"])[0].written_as
        '100/0'
        """
        more = repeated("as", map(expression, [as_] if is_number(as_) else each(as_)))
        answer = self._ask("merge", layers, top, *more, region=region, output=output)
        return _findings(rows.LayerMerge, *answer)

    def report(
        self,
        *layers: Layer,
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
        more = flags(view=view, touch=touch, nets=nets) + connections(connect)
        more += flags(window=window, step=step, edge=edge, min=min, max=max, rules=rules)
        more += ["--output=-"] if output is None else flags(output=output)
        printed, passes = self._ask("report", layers, top, *more, region=region)
        if output is not None and os.path.isfile(output):
            with open(output, "rb") as file:
                printed = file.read()
        return Report(printed.decode(), passes)

    def cells(self, *layers: Layer, top: str | None = None) -> Findings[rows.CellUsage]:
        """The copies of each cell and the area of their boxes, the largest first.

        The boxes are taken on the ``layers``.

        >>> read("testdata/sample.gds").cells()["bit"].copies
        384
        """
        return _findings(rows.CellUsage, *self._ask("cells", layers, top), key="cells")

    def info(self, *layers: Layer, top: str | None = None) -> rows.Info:
        """The format, the top cells, the extent, and the layers with their shape counts.

        >>> read("testdata/sample.gds").info().fits_technology
        'sky130'
        """
        found = _json.parse(self._ask("info", layers, top)[0])
        return _json.table(rows.Info, [{key.name: found[key.name] for key in fields(rows.Info)}])[0]


def _findings(kind: type[Row], printed: bytes, passes: bool, key: str = "layers") -> Findings[Row]:
    found = _json.parse(printed)
    return Findings(_json.table(kind, found[key]), found, passes)
