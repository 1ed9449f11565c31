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
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

import klayout.db as db
from fill import fill_faults
from layouts import LAYERS, Generator, write
from nets import net_faults
from rules import rule_faults
from written import diff_faults, joined, merge_faults

SUFFIXES = [".gds", ".oas"]
# KLayout rounds crossings to its grid, so slanted shapes are compared on one this much finer.
FINER = 1000
# Known differences, by seed, layer and figure: the share by which ours may be off. It is a failure
# too if one goes away. In 923, KLayout rounds vertices differently below an instance that is turned
# by 135°.
KNOWN = {(923, "1/0", "perimeter"): 0.03}
# The command, the key, KLayout's figure, and how far ours may be from it.
Expected = tuple[str, str, float, float]


def figures(binary: Path, words: str, file: Path) -> dict[str, dict[str, Any]]:
    command = [str(binary), *words.split(), str(file), "--top", "TOP", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {layer["layer"]: layer for layer in json.loads(done.stdout)["layers"]}


def flat_shapes(layout: db.Layout, layer: int, scale: int = 1) -> list[db.Region]:
    """Each shape merged on its own, so that it covers a spot once however it winds."""
    flat = db.Region(layout.cell("TOP").begin_shapes_rec(layer))
    flat.merged_semantics = False
    merged = (db.Region(polygon * scale).merged(True, 1) for polygon in flat.each())
    return [shape for shape in merged if not shape.is_empty()]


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


def pairs(shapes: list[db.Region]) -> int:
    """By a scan along x, of the boxes first."""
    ordered = sorted(((shape.bbox(), shape) for shape in shapes), key=lambda pair: pair[0].left)
    count = 0
    for index, (box, shape) in enumerate(ordered):
        for other_box, other in takewhile(
            lambda pair, box=box: pair[0].left < box.right, ordered[index + 1 :]
        ):
            count += box.overlaps(other_box) and not (shape & other).is_empty()
    return count


def manhattan_figures(shapes: list[db.Region]) -> Iterator[Expected]:
    union = joined(shapes).merged()
    yield "area", "area", union.area(), 0
    yield "area", "perimeter", union.perimeter(), 0
    yield "clique", "depth", depth(joined(shapes)), 0
    yield "components", "components", components(shapes, by_corners=True), 0
    yield "components --touch edge", "components", components(shapes, by_corners=False), 0
    if len(shapes) < 1000:
        yield "pairs --count", "pairs", pairs(shapes), 0


def slanted_figures(shapes: list[db.Region], finer: list[db.Region]) -> Iterator[Expected]:
    """Where an outline crosses itself, both tools round, and not always to the same point.

    That opens or closes slivers, so the perimeter may lie anywhere between KLayout's with the
    crossings rounded and without.
    """
    rounded = joined(shapes).transformed(db.ICplxTrans(float(FINER))).merged()
    exact = joined(finer).merged()
    low, high = sorted(union.perimeter() / FINER for union in [rounded, exact])
    yield "area", "area", exact.area() / FINER**2, high / 2
    yield "area", "perimeter", (low + high) / 2, (high - low) / 2 + high / 100


def expression_differences(binary: Path, file: Path, layout: db.Layout) -> Iterator[str]:
    a, b, c = (joined(flat_shapes(layout, layout.layer(*layer))) for layer in LAYERS)
    for text, region in [("(1/0+2/0)-1/5", (a + c) - b), ("1/0^1/5&2/0", a ^ (b & c))]:
        merged = region.merged()
        ours = figures(binary, f"area --layer {text}", file)[text]
        if (ours["area"], ours["perimeter"]) != (merged.area(), merged.perimeter()):
            yield f"{text}: {ours}, KLayout has {merged.area()} and {merged.perimeter()}"
        count = figures(binary, f"components --layer {text}", file)[text]["components"]
        if count != (theirs := region.merged(False, 1).count()):
            yield f"{text}: {count} components, KLayout has {theirs}"
        # `density` refuses an expression that is empty for want of a layer.
        if merged.is_empty() and any(layer.is_empty() for layer in (a, b, c)):
            continue
        extent = layout.cell("TOP").bbox()
        window = max(extent.width(), extent.height()) // 4 + 1
        flags = f"--window {window * layout.dbu:.3f} --step {(window // 2 + 1) * layout.dbu:.3f}"
        for found in figures(binary, f"density --layer {text} {flags}", file)[text]["windows"]:
            if found["area"] != (theirs := (merged & db.Box(*found["box"])).area()):
                yield f"{text}: {found}, KLayout has {theirs}"


def differences(binary: Path, file: Path, seed: int, slanted: bool) -> Iterator[str]:
    layout = db.Layout()
    layout.read(str(file))
    ours = cache(lambda words: figures(binary, words, file))
    for index in layout.layer_indexes():
        info = layout.get_info(index)
        name = f"{info.layer}/{info.datatype}"
        if not (shapes := flat_shapes(layout, index)):
            continue
        if slanted:
            expected = slanted_figures(shapes, flat_shapes(layout, index, FINER))
        else:
            expected = manhattan_figures(shapes)
        for words, key, theirs, slack in expected:
            off = abs((got := ours(words)[name][key]) - theirs)
            if share := KNOWN.get((seed, name, key)):
                if not slack < off <= share * theirs:
                    yield f"{name}: the known difference in {key} has changed to {off}"
            elif off > slack:
                yield f"{name}: {words}: {key} is {got}, KLayout has {theirs}"
    if not slanted:
        yield from expression_differences(binary, file, layout)
        yield from net_faults(binary, file)
        a, b = (joined(flat_shapes(layout, layout.layer(*it))).merged() for it in LAYERS[::2])
        yield from rule_faults(binary, file, a, b, seed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--count", type=int, default=40, help="the number of layouts")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args = parser.parse_args()

    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first, args.first + args.count):
            slanted = seed % 4 == 3
            layout, found = Generator(seed, slanted).layout(), []
            for suffix in SUFFIXES:
                file = Path(folder, f"{seed}{suffix}")
                write(layout, str(file), variant=seed)
                found += [
                    f"{file.name}: {text}" for text in differences(args.binary, file, seed, slanted)
                ]
            faults = [
                *merge_faults(args.binary, file, seed, slanted),
                *diff_faults(args.binary, file.with_suffix(".gds"), seed, slanted),
                *fill_faults(args.binary, file.with_suffix(".gds"), seed, slanted),
            ]
            found += [f"{file.name}: {text}" for text in faults]
            for difference in found:
                print(difference, flush=True)
            failed += bool(found)
    print(f"{args.count - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
