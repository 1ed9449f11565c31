"""KLayout's answers to our questions, by layer."""

from itertools import pairwise
from pathlib import Path

import klayout.db as db
from generated import load

THREADS = 2
TILE_UM = 50
# IHP's Metal1 to Metal5, and the vias between them.
STACK = ["8/0", "19/0", "10/0", "29/0", "30/0", "49/0", "50/0", "66/0", "67/0"]
Figures = dict[str, float]


def layer_names(layout: db.Layout) -> dict[int, str]:
    infos = {index: layout.get_info(index) for index in layout.layer_indexes()}
    return {index: f"{info.layer}/{info.datatype}" for index, info in infos.items()}


class Total(db.TileOutputReceiver):
    area = 0

    def put(self, ix: int, iy: int, tile: db.Box, area: int, dbu: float, clip: bool) -> None:
        self.area += area


def tiled_area(file: Path) -> Figures:
    layout = load(file)
    tiles = db.TilingProcessor()
    tiles.dbu = layout.dbu
    tiles.threads = THREADS
    tiles.tile_size(TILE_UM, TILE_UM)
    totals = {}
    for index, name in layer_names(layout).items():
        totals[name] = Total()
        tiles.input(f"in{index}", layout, layout.top_cell().cell_index(), index)
        tiles.output(f"out{index}", totals[name])
        tiles.queue(f"_output(out{index}, _tile ? in{index}.area(_tile.bbox) : in{index}.area)")
    tiles.execute("area")
    return {name: total.area for name, total in totals.items()}


def deep(file: Path, counts: bool) -> Figures:
    layout = load(file)
    store = db.DeepShapeStore()
    store.threads = THREADS
    figures: Figures = {}
    for index, name in layer_names(layout).items():
        region = db.Region(layout.top_cell().begin_shapes_rec(index), store)
        figures[name] = region.merged().count() if counts else region.area()
    return figures


def deep_area(file: Path) -> Figures:
    return deep(file, counts=False)


def deep_components(file: Path) -> Figures:
    return deep(file, counts=True)


def nets(file: Path) -> Figures:
    """Extracts the nets. It keeps them by cell, and so gives no count to compare."""
    layout = load(file)
    extractor = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, layout.top_cell(), []))
    extractor.threads = THREADS
    layers = [
        extractor.make_polygon_layer(layout.layer(db.LayerInfo.from_string(n))) for n in STACK
    ]
    for layer in layers:
        extractor.connect(layer)
    for lower, upper in pairwise(layers):
        extractor.connect(lower, upper)
    extractor.extract_netlist()
    return {}
