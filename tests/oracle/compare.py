#!/usr/bin/env python3
"""Compare rectsweep's figures with KLayout's on seeded random layouts.

tests/oracle/compare.py target/release/rectsweep --count 1000
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import klayout.db as db
from layouts import Generator

SUFFIXES = [".gds"]


def figures(binary: Path, words: str, file: Path) -> dict[str, dict[str, Any]]:
    command = [str(binary), *words.split(), str(file), "--top", "TOP", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {layer["layer"]: layer for layer in json.loads(done.stdout)["layers"]}


def flat_shapes(layout: db.Layout, layer: int) -> list[db.Region]:
    """Each shape merged on its own, so that it covers a spot once however it winds."""
    flat = db.Region(layout.cell("TOP").begin_shapes_rec(layer))
    flat.merged_semantics = False
    merged = (db.Region(polygon).merged(True, 1) for polygon in flat.each())
    return [shape for shape in merged if not shape.is_empty()]


def joined(shapes: list[db.Region]) -> db.Region:
    region = db.Region()
    for shape in shapes:
        region.insert(shape)
    return region


def depth(shapes: db.Region) -> int:
    reached = 0
    while not shapes.merged(True, reached + 1).is_empty():
        reached += 1
    return reached


def components(shapes: list[db.Region], by_corners: bool) -> int:
    """KLayout's merged polygons, joined further where one shape has parts in several."""
    islands = [db.Region(p) for p in joined(shapes).merged(not by_corners, 1).each()]
    groups = [{index} for index in range(len(islands))]
    for shape in (shape for shape in shapes if shape.count() > 1):
        near = (i for i, island in enumerate(islands) if island.bbox().overlaps(shape.bbox()))
        held = {i for i in near if not (islands[i] & shape).is_empty()}
        touched = [group for group in groups if group & held]
        groups = [group for group in groups if not group & held] + [set().union(*touched)]
    return len(groups)


def differences(binary: Path, file: Path) -> Iterator[str]:
    layout = db.Layout()
    layout.read(str(file))
    runs = ["area", "clique", "components", "components --touch edge"]
    ours = {words: figures(binary, words, file) for words in runs}
    for index in layout.layer_indexes():
        info = layout.get_info(index)
        name, shapes = f"{info.layer}/{info.datatype}", flat_shapes(layout, index)
        if not shapes:
            continue
        union = joined(shapes).merged()
        expected = [
            ("area", "area", union.area()),
            ("area", "perimeter", union.perimeter()),
            ("clique", "depth", depth(joined(shapes))),
            ("components", "components", components(shapes, by_corners=True)),
            ("components --touch edge", "components", components(shapes, by_corners=False)),
        ]
        for words, key, theirs in expected:
            if (got := ours[words][name][key]) != theirs:
                yield f"{name}: {words}: {key} is {got}, KLayout has {theirs}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--count", type=int, default=40, help="the number of layouts")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args = parser.parse_args()

    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first, args.first + args.count):
            layout, found = Generator(seed, slanted=False).layout(), []
            for suffix in SUFFIXES:
                file = Path(folder, f"{seed}{suffix}")
                layout.write(str(file))
                found += [f"{file.name}: {text}" for text in differences(args.binary, file)]
            for difference in found:
                print(difference, flush=True)
            failed += bool(found)
    print(f"{args.count - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
