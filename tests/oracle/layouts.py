#!/usr/bin/env python3
"""Seeded random hierarchical layouts, on a coarse grid so that edges tie and shapes abut.

As a script, it writes one small layout to each file that is named.
"""

import random
import sys

import klayout.db as db

LAYERS = [(1, 0), (1, 5), (2, 0)]


class Generator:
    def __init__(self, seed: int, slanted: bool) -> None:
        self.random = random.Random(seed)
        self.slanted = slanted
        self.step = self.random.choice([40, 100] if slanted else [1, 2, 10])

    def length(self, low: int, high: int) -> int:
        return self.step * self.random.randint(low, high)

    def point(self, reach: int) -> db.Point:
        return db.Point(self.length(-reach, reach), self.length(-reach, reach))

    def manhattan_polygon(self) -> db.Polygon:
        """It may cross itself."""
        turns = [self.point(6) for _ in range(self.random.randint(3, 5))]
        steps = zip(turns, turns[1:] + turns[:1], strict=True)
        return db.Polygon([p for a, b in steps for p in (a, db.Point(b.x, a.y))], True)

    def chamfered_box(self) -> db.Polygon:
        w, h, cut = self.length(4, 9), self.length(4, 9), self.length(1, 2)
        points = [(cut, 0), (w, 0), (w, h - cut), (w - cut, h), (0, h), (0, cut)]
        return db.Polygon([db.Point(x, y) for x, y in points])

    def path(self) -> db.Path:
        headings = [(1, 0), (0, 1), (-1, 0), (0, -1)]
        if self.slanted:
            headings += [(1, 1), (-1, 1), (2, -1)]
        points = [self.point(3)]
        for _ in range(self.random.randint(1, 5)):
            (dx, dy), length = self.random.choice(headings), self.length(1, 9)
            points.append(points[-1] + db.Vector(dx * length, dy * length))
        width = 2 * self.length(1, 3)
        ends = [(0, 0), (width // 2, width // 2), (self.length(-1, 3), self.length(0, 3))]
        return db.Path(points, width, *self.random.choice(ends))

    def shape(self) -> db.Box | db.Polygon | db.Path:
        kind = self.random.randrange(7 if self.slanted else 5)
        if kind == 3:
            return self.manhattan_polygon()
        if kind == 4:
            return self.path()
        if kind == 5:
            return self.chamfered_box()
        if kind == 6:
            return db.Polygon([self.point(6) for _ in range(self.random.randint(3, 5))])
        return db.Box(0, 0, self.length(1, 8), self.length(1, 8))

    def instance(self, child: db.Cell, reach: int) -> db.CellInstArray:
        magnification = self.random.choice([1] * 8 + [2, 1.5])
        degrees = 90 * self.random.randrange(4)
        if self.slanted and self.random.random() < 0.1:
            degrees += self.random.choice([45, 30, 12.5])
        shift = db.Vector(self.point(reach))
        placing = db.ICplxTrans(magnification, degrees, self.random.random() < 0.5, shift)
        if self.random.random() < 0.6:
            return db.CellInstArray(child.cell_index(), placing)
        across = db.Vector(self.length(1, 25), self.length(0, 1))
        upwards = db.Vector(0, self.random.choice([-1, 1]) * self.length(1, 25))
        counts = self.random.randint(1, 4), self.random.randint(1, 4)
        return db.CellInstArray(child.cell_index(), placing, across, upwards, *counts)

    def layout(self) -> db.Layout:
        """Its last cell is named TOP."""
        layout = db.Layout()
        layers = [layout.layer(*layer) for layer in LAYERS]
        cells: list[db.Cell] = []
        for name in ["A", "B", "C", "TOP"]:
            cell, reach = layout.create_cell(name), 8 * (1 + len(cells))
            for _ in range(self.random.randint(1, 8)):
                shape = self.shape().moved(db.Vector(self.point(reach)))
                cell.shapes(self.random.choice(layers)).insert(shape)
            for _ in range(self.random.randint(1, 3) if cells else 0):
                cell.insert(self.instance(self.random.choice(cells), reach))
            cells.append(cell)
        return layout


def write(layout: db.Layout, file: str, variant: int) -> None:
    """The variants are the ways in which OASIS can be packed."""
    options = db.SaveLayoutOptions()
    options.set_format_from_filename(file)
    options.oasis_compression_level = [0, 2, 10][variant % 3]
    options.oasis_write_cblocks = variant % 5 > 1
    options.oasis_strict_mode = variant % 7 > 3
    layout.write(file, options)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        write(Generator(1, slanted=True).layout(), name, variant=1)
