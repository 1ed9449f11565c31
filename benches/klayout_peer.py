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


def tiles_of(layout: db.Layout) -> db.TilingProcessor:
    tiles = db.TilingProcessor()
    tiles.dbu = layout.dbu
    tiles.threads = THREADS
    tiles.tile_size(TILE_UM, TILE_UM)
    return tiles


def tiled(layout: db.Layout, regions: dict[str, str]) -> Figures:
    """The areas of expressions in which `(in3)` is the layer of index 3."""
    tiles = tiles_of(layout)
    for index in layout.layer_indexes():
        if any(f"(in{index})" in region for region in regions.values()):
            tiles.input(f"in{index}", layout, layout.top_cell().cell_index(), index)
    return run_tiles(tiles, regions)


def run_tiles(tiles: db.TilingProcessor, regions: dict[str, str]) -> Figures:
    totals = {name: Total() for name in regions}
    for number, (name, region) in enumerate(regions.items()):
        tiles.output(f"out{number}", totals[name])
        area = f"_tile ? ({region}).area(_tile.bbox) : ({region}).area"
        tiles.queue(f"_output(out{number}, {area})")
    tiles.execute("area")
    return {name: total.area for name, total in totals.items()}


def tiled_area(file: Path) -> Figures:
    layout = load(file)
    return tiled(layout, {name: f"(in{index})" for index, name in layer_names(layout).items()})


def tiled_boolean(file: Path, left: str, sign: str, right: str) -> float:
    layout = load(file)
    index = {name: index for index, name in layer_names(layout).items()}
    return tiled(layout, {sign: f"(in{index[left]}) {sign} (in{index[right]})"})[sign]


def tiled_xor(old_file: Path, new_file: Path) -> float:
    """The area that differs on all layers of the old layout."""
    old, new = load(old_file), load(new_file)
    tiles = tiles_of(old)
    for index in old.layer_indexes():
        tiles.input(f"old{index}", old, old.top_cell().cell_index(), index)
        same = new.layer(old.get_info(index).layer, old.get_info(index).datatype)
        tiles.input(f"new{index}", new, new.top_cell().cell_index(), same)
    regions = {str(index): f"old{index} ^ new{index}" for index in old.layer_indexes()}
    return sum(run_tiles(tiles, regions).values())


def write_merged(file: Path, output: Path) -> float:
    """Gives the number of polygons."""
    layout, merged = load(file), db.Layout()
    merged.dbu = layout.dbu
    top = merged.create_cell(layout.top_cell().name)
    for index in layout.layer_indexes():
        region = db.Region(layout.top_cell().begin_shapes_rec(index)).merged()
        top.shapes(merged.layer(layout.get_info(index))).insert(region)
    merged.write(str(output))
    return sum(top.shapes(index).size() for index in merged.layer_indexes())


def flat_area(file: Path) -> float:
    """Of all layers, added up."""
    layout = load(file)
    top = max(layout.top_cells(), key=lambda cell: cell.hierarchy_levels())
    return sum(db.Region(top.begin_shapes_rec(index)).area() for index in layout.layer_indexes())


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
