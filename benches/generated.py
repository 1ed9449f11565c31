"""Layouts for the benchmarks, most of them made of real blocks."""

import random
from pathlib import Path

import klayout.db as db

MICRON = 1000
# IHP's Metal4 and Metal5, which the blocks use too, and its two top metals.
STRAPS = [(50, True), (67, False), (126, True), (134, False)]
STRAP_WIDTH = 4 * MICRON
STRAP_PITCH = 75_600
# Activ, GatPoly and five metals. Fill is datatype 22.
FILLED = [1, 5, 8, 10, 30, 50, 67]
FILL_SIDE = 1400
FILL_PITCH = 2000
CHANNEL = 150 * MICRON
SHAPES_OF_PILE = 500


def load(file: Path) -> db.Layout:
    options = db.LoadLayoutOptions()
    # With them, KLayout merges only shapes whose properties are equal.
    options.properties_enabled = False
    options.text_enabled = False
    layout = db.Layout()
    layout.read(str(file), options)
    return layout


def array(block_file: Path, side: int, output: Path) -> None:
    """Copies of a block in columns and rows, 1 µm apart."""
    layout = load(block_file)
    block = layout.top_cell()
    across = db.Vector(block.bbox().width() + MICRON, 0)
    upwards = db.Vector(0, block.bbox().height() + MICRON)
    copies = db.CellInstArray(block.cell_index(), db.Trans(), across, upwards, side, side)
    layout.create_cell("ARRAY").insert(copies)
    layout.write(str(output))


def edited(block_file: Path, output: Path) -> None:
    """A block with a cell moved, and on three metals one wire moved, one removed and one added."""
    layout = load(block_file)
    top = layout.top_cell()
    pick = random.Random(1)
    pick.choice(list(top.each_inst())).transform(db.Trans(480, 0))
    for metal in [10, 30, 50]:
        shapes = top.shapes(layout.layer(metal, 0))
        moved, removed = pick.sample(list(shapes.each()), 2)
        moved.transform(db.Trans(0, 1))
        shapes.insert(removed.bbox().moved(1000, 1000))
        removed.delete()
    layout.write(str(output))


def chip(block_file: Path, sram_file: Path, output: Path) -> None:
    """Four blocks and four SRAMs, turned, under power straps and amid arrays of fill."""
    layout = load(block_file)
    block = layout.top_cell()
    source = load(sram_file)
    sram = layout.create_cell("SRAM")
    sram.copy_tree(source.top_cell())
    top = layout.create_cell("CHIP")

    taken = db.Region()
    for cell in [block, sram]:
        corner = db.Point(CHANNEL, taken.bbox().top + CHANNEL if taken.count() else CHANNEL)
        for turn in [db.Trans.R0, db.Trans.R90, db.Trans.M0, db.Trans.R180]:
            placing = db.Trans(corner - cell.bbox().transformed(turn).p1) * turn
            box = top.insert(db.CellInstArray(cell.cell_index(), placing)).bbox()
            taken.insert(box)
            corner = db.Point(box.right + CHANNEL, corner.y)
    die = taken.bbox().enlarged(CHANNEL)
    add_fill(top, db.Region(die) - taken.sized(5 * MICRON))
    add_straps(top, die)
    layout.write(str(output))


def add_fill(top: db.Cell, free: db.Region) -> None:
    layout = top.layout()
    square = layout.create_cell("FILL")
    for number in FILLED:
        square.shapes(layout.layer(number, 22)).insert(db.Box(0, 0, FILL_SIDE, FILL_SIDE))
    pitches = db.Vector(FILL_PITCH, 0), db.Vector(0, FILL_PITCH)
    for part in free.decompose_trapezoids_to_region().each():
        box = part.bbox()
        counts = box.width() // FILL_PITCH, box.height() // FILL_PITCH
        if min(counts) > 0:
            corner = db.Trans(box.left, box.bottom)
            top.insert(db.CellInstArray(square.cell_index(), corner, *pitches, *counts))


def add_straps(top: db.Cell, die: db.Box) -> None:
    for number, is_vertical in STRAPS:
        shapes = top.shapes(top.layout().layer(number, 0))
        if is_vertical:
            for x in range(die.left, die.right - STRAP_WIDTH, STRAP_PITCH):
                shapes.insert(db.Box(x, die.bottom, x + STRAP_WIDTH, die.top))
        else:
            for y in range(die.bottom, die.top - STRAP_WIDTH, STRAP_PITCH):
                shapes.insert(db.Box(die.left, y, die.right, y + STRAP_WIDTH))


def pile(output: Path) -> None:
    """Long thin triangles, each of which crosses most others."""
    pick = random.Random(1).randrange
    layout = db.Layout()
    shapes = layout.create_cell("PILE").shapes(layout.layer(1, 0))
    for _ in range(SHAPES_OF_PILE):
        tip = db.Point(pick(10 * MICRON), pick(1000 * MICRON))
        foot = db.Point(1000 * MICRON + pick(10 * MICRON), pick(1000 * MICRON))
        shapes.insert(db.Polygon([tip, foot, foot + db.Vector(pick(MICRON), 2 * MICRON)]))
    layout.write(str(output))


def octagon(box: db.Box) -> db.Region:
    columns = [(box.left, 1000), (box.left + 1000, 0), (box.right - 1000, 0), (box.right, 1000)]
    bottom = [db.Point(x, box.bottom + cut) for x, cut in columns]
    top = [db.Point(x, box.top - cut) for x, cut in reversed(columns)]
    return db.Region(db.Polygon(bottom + top))


def cell_array(slant: str, output: Path) -> None:
    """1.6 million cells, in a chamfered "ring", under a diagonal "wire", or with "none"."""
    layout = db.Layout()
    lower, upper = layout.layer(1, 0), layout.layer(2, 0)
    cell, top = layout.create_cell("CELL"), layout.create_cell("TOP")
    cell.shapes(lower).insert(db.Box(0, 0, 100, 20))
    cell.shapes(lower).insert(db.Box(30, 10, 50, 70))
    cell.shapes(upper).insert(db.Box(35, 50, 45, 100))
    pitches = db.Vector(100, 0), db.Vector(0, 100)
    die = top.insert(db.CellInstArray(cell.cell_index(), db.Trans(), *pitches, 1264, 1264)).bbox()
    if slant == "ring":
        top.shapes(lower).insert(octagon(die.enlarged(2000)) - octagon(die.enlarged(1700)))
    elif slant == "wire":
        corners = [(0, 0), (30, 0), (die.right + 30, die.top), (die.right, die.top)]
        top.shapes(lower).insert(db.Polygon([db.Point(*corner) for corner in corners]))
    layout.write(str(output))


def meshes(bars: int, output: Path) -> None:
    """Horizontal bars on one layer, and as many vertical ones on another."""
    layout = db.Layout()
    top = layout.create_cell("MESHES")
    for at in range(0, 100 * bars, 100):
        top.shapes(layout.layer(1, 0)).insert(db.Box(0, at, 100 * bars, at + 40))
        top.shapes(layout.layer(2, 0)).insert(db.Box(at, 0, at + 40, 100 * bars))
    layout.write(str(output))


def plate(side: int, output: Path) -> None:
    """A square on one layer, and rows of circles within it on another."""
    layout = db.Layout()
    top = layout.create_cell("PLATE")
    top.shapes(layout.layer(1, 0)).insert(db.Box(0, 0, side * MICRON, side * MICRON))
    circle = db.Polygon.ellipse(db.Box(200, 200, 800, 800), 64)
    for at in range(side * side):
        top.shapes(layout.layer(2, 0)).insert(circle.moved(at % side * MICRON, at // side * MICRON))
    layout.write(str(output))
