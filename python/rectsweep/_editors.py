"""The cells and libraries of gdstk and KLayout, as the files that those write of them.

Neither is imported: whoever has such an object has done that. GDSII is written where it serves,
since it keeps every path as it is. OASIS has names, repetitions of shapes, and no limits.
"""

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable
from types import ModuleType
from typing import Any

MOST_GDSII_NUMBER = 2**15 - 1
MOST_GDSII_COORDINATE = 2**31 - 1
MOST_GDSII_VERTICES = 8190
# In GDSII gdstk writes every copy of a shape.
MOST_COPIES_WRITTEN = 1000


def named_content(source: Any, warnings: list[str]) -> tuple[str, bytes]:
    """A name for messages, and a file that has the whole hierarchy."""
    gdstk = sys.modules.get("gdstk")
    if gdstk and isinstance(source, gdstk.Cell | gdstk.Library):
        return source.name, _of_gdstk(gdstk, source)
    for klayout in filter(None, map(sys.modules.get, ["klayout.dbcore", "pya"])):
        if isinstance(source, klayout.Cell):
            return source.name, _of_klayout(klayout, source, source.layout(), warnings)
        if isinstance(source, klayout.Layout):
            return "layout", _of_klayout(klayout, source, source, warnings)
    raise TypeError(
        "a layout is a path, a gdstk cell or library, or a KLayout cell or layout, "
        f"not {type(source).__name__}"
    )


def _written(write: Callable[[str], object]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "layout")
        write(path)
        with open(path, "rb") as file:
            return file.read()


def _of_gdstk(gdstk: ModuleType, source: Any) -> bytes:
    if isinstance(source, gdstk.Cell):
        library, tops = gdstk.Library(), [source]
    else:
        library, tops = gdstk.Library(source.name, source.unit, source.precision), source.cells
    cells = _with_placed(gdstk, tops)
    drawn = [cell for cell in cells if isinstance(cell, gdstk.Cell)]
    steps = library.unit / library.precision
    if any(_exceeds_gdsii(cell, steps) for cell in drawn):
        if len(drawn) < len(cells):
            raise ValueError("raw cells need GDSII, and the layout exceeds its limits")
    elif len(drawn) < len(cells) or not any(map(_is_better_in_oasis, drawn)):
        return _written(lambda path: library.add(*cells).write_gds(path, max_points=0))
    for cell in drawn:
        # OASIS has no round ends, and no odd widths.
        outlines = (outline for path in cell.paths for outline in path.to_polygons())
        elements = (
            _with_plain_offsets(gdstk, it) for it in (*cell.polygons, *outlines, *cell.references)
        )
        library.add(gdstk.Cell(cell.name).add(*elements))
    return _written(lambda path: library.write_oas(path, 0, detect_trapezoids=False))


def _with_plain_offsets(gdstk: ModuleType, element: Any) -> Any:
    """gdstk writes negative offsets along one axis wrongly in OASIS."""
    repetition = element.repetition
    if repetition.x_offsets is None and repetition.y_offsets is None:
        return element
    element = element.copy()
    element.repetition = gdstk.Repetition(offsets=repetition.get_offsets()[1:])
    return element


def _with_placed(gdstk: ModuleType, tops: list[Any]) -> list[Any]:
    """A library need not hold the cells that its own place."""
    found: dict[str, Any] = {}
    waiting = tops[::-1]
    while waiting:
        cell = waiting.pop()
        if cell.name in found:
            if found[cell.name] is not cell:
                raise ValueError(f"two cells are named {cell.name!r}")
            continue
        found[cell.name] = cell
        if isinstance(cell, gdstk.Cell):
            waiting += (it.cell for it in cell.references if not isinstance(it.cell, str))
        else:
            waiting += cell.dependencies(False)
    return list(found.values())


def _exceeds_gdsii(cell: Any, steps_per_unit: float) -> bool:
    numbers = [max(polygon.layer, polygon.datatype) for polygon in cell.polygons]
    numbers += (number for path in cell.paths for number in path.layers + path.datatypes)
    arrays = (reference.repetition for reference in cell.references)
    numbers += (max(array.columns or 0, array.rows or 0) for array in arrays)
    reach = max((abs(at) for corner in cell.bounding_box() or () for at in corner), default=0)
    return (
        max(numbers, default=0) > MOST_GDSII_NUMBER
        or reach * steps_per_unit > MOST_GDSII_COORDINATE
    )


def _is_better_in_oasis(cell: Any) -> bool:
    shapes = cell.polygons + cell.paths
    return any(shape.repetition.size > MOST_COPIES_WRITTEN for shape in shapes) or any(
        polygon.size >= MOST_GDSII_VERTICES for polygon in cell.polygons
    )


def _of_klayout(klayout: ModuleType, source: Any, layout: Any, warnings: list[str]) -> bytes:
    def written(format: str, rounds_paths: bool = False) -> bytes:
        options = klayout.SaveLayoutOptions()
        options.format = format
        options.write_context_info = False
        options.gds2_multi_xy_records = True
        options.oasis_compression_level = 0
        options.oasis_write_cblocks = False
        options.oasis_permissive = rounds_paths
        return _written(lambda path: source.write(path, options))

    layers = {index: layout.get_info(index) for index in layout.layer_indexes()}
    tops = layout.top_cells() if source is layout else [source]
    anonymous = [index for index, layer in layers.items() if layer.anonymous()]
    if any(not top.bbox(index).empty() for top in tops for index in anonymous):
        warnings.append("layers that have neither a number nor a name are left out")
    needs_oasis = any(
        it.name or max(it.layer, it.datatype) > MOST_GDSII_NUMBER for it in layers.values()
    )
    # KLayout refuses what a format cannot hold.
    for format in ["OASIS"] if needs_oasis else ["GDS2", "OASIS"]:
        with contextlib.suppress(RuntimeError):
            return written(format)
    warnings.append("KLayout has rounded the paths of odd width, to pass them on as OASIS")
    return written("OASIS", rounds_paths=True)
