"""The cells and libraries of gdstk and KLayout, as the files that those write of them.

Neither is imported: whoever has such an object has done that.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from types import ModuleType
from typing import Any

# GDSII keeps paths and polygons as they are. OASIS is taken for what is beyond these.
MOST_GDSII_NUMBER = 2**15 - 1
MOST_GDSII_COORDINATE = 2**31 - 1
MOST_GDSII_VERTICES = 8190


def named_content(source: Any) -> tuple[str, bytes]:
    """A name for messages, and a file that has the whole hierarchy."""
    gdstk = sys.modules.get("gdstk")
    if gdstk and isinstance(source, gdstk.Cell | gdstk.Library):
        return source.name, _of_gdstk(gdstk, source)
    for klayout in filter(None, map(sys.modules.get, ["klayout.dbcore", "pya"])):
        if isinstance(source, klayout.Cell):
            return source.name, _of_klayout(klayout, source, source.layout())
        if isinstance(source, klayout.Layout):
            return "layout", _of_klayout(klayout, source, source)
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
        library, cells = gdstk.Library(), [source]
    else:
        library, cells = gdstk.Library(source.name, source.unit, source.precision), source.cells
    # A library need not hold the cells that its own place.
    drawn = [cell for cell in cells if isinstance(cell, gdstk.Cell)]
    placed = [inner for cell in drawn for inner in cell.dependencies(True)]
    library.add(*{id(cell): cell for cell in cells + placed}.values())

    if _is_beyond_gdsii(gdstk, library):
        return _written(lambda path: library.write_oas(path, 0, detect_trapezoids=False))
    return _written(lambda path: library.write_gds(path, max_points=0))


def _is_beyond_gdsii(gdstk: ModuleType, library: Any) -> bool:
    numbers = (number for layer in library.layers_and_datatypes() for number in layer)
    cells = [cell for cell in library.cells if isinstance(cell, gdstk.Cell)]
    vertices = (polygon.size for cell in cells for polygon in cell.polygons)
    boxes = (cell.bounding_box() for cell in library.top_level() if isinstance(cell, gdstk.Cell))
    reach = max((abs(at) for box in boxes if box for corner in box for at in corner), default=0)
    return (
        max(numbers, default=0) > MOST_GDSII_NUMBER
        or max(vertices, default=0) >= MOST_GDSII_VERTICES
        or reach * library.unit / library.precision > MOST_GDSII_COORDINATE
    )


def _of_klayout(klayout: ModuleType, source: Any, layout: Any) -> bytes:
    def needs_oasis(layer: Any) -> bool:
        return bool(layer.name) or max(layer.layer, layer.datatype) > MOST_GDSII_NUMBER

    options = klayout.SaveLayoutOptions()
    options.format = "OASIS" if any(map(needs_oasis, layout.layer_infos())) else "GDS2"
    options.write_context_info = False
    options.gds2_multi_xy_records = True
    options.oasis_compression_level = 0
    options.oasis_write_cblocks = False
    options.oasis_permissive = True
    return _written(lambda path: source.write(path, options))
