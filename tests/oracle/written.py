"""Compare what `diff`, `merge` and `--markers` give with KLayout's booleans."""

import json
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import klayout.db as db
import klayout.rdb as rdb
from layouts import LAYERS, Generator, write

NAMES = [f"{layer}/{datatype}" for layer, datatype in LAYERS]
LIST_ALL = "--list=1000000"
OUTPUTS = [".gds", ".gds.gz", ".oas"]


def layers(binary: Path, *words: str | Path) -> dict[str, dict[str, Any]]:
    done = subprocess.run([binary, *words, "--json"], capture_output=True, text=True)
    if done.returncode > 1:
        raise RuntimeError(done.stderr)
    return {layer["layer"]: layer for layer in json.loads(done.stdout)["layers"]}


def shapes_of(file: Path, names: list[str]) -> list[list[db.Region]]:
    """Each shape is merged on its own, so that it covers a spot once however it winds."""
    layout = db.Layout()
    layout.read(str(file))
    found = []
    for name in names:
        flat = db.Region(
            layout.cell("TOP").begin_shapes_rec(layout.layer(db.LayerInfo.from_string(name)))
        )
        flat.merged_semantics = False
        found.append([db.Region(polygon).merged(True, 1) for polygon in flat.each()])
    return found


def joined(shapes: list[db.Region]) -> db.Region:
    region = db.Region()
    for shape in shapes:
        region.insert(shape)
    return region


def regions(file: Path, names: list[str]) -> list[db.Region]:
    return [joined(shapes) for shapes in shapes_of(file, names)]


def edited(seed: int, slanted: bool) -> db.Layout:
    """The layout of that seed with a few edits and other names, and now and then flattened."""
    generator = Generator(seed, slanted)
    layout = generator.layout()
    pick = random.Random(seed)
    for _ in range(pick.randint(0, 3)):
        cell = layout.cell(pick.choice(["A", "B", "C", "TOP"]))
        shapes = cell.shapes(layout.layer(*pick.choice(LAYERS)))
        if cell.child_instances() and pick.random() < 0.3:
            next(cell.each_inst()).transform(db.Trans(db.Vector(generator.point(2))))
        elif pick.random() < 0.5:
            shapes.insert(generator.shape())
        else:
            shapes.clear()
    for name in "ABC":
        layout.cell(name).name = f"renamed {name}"
    if seed % 5 == 0:
        top = layout.cell("TOP")
        top.flatten(-1, True)
        # A magnified path can have an odd width, which OASIS cannot hold.
        for layer in layout.layer_indexes():
            for shape in list(top.each_shape(layer, db.Shapes.SPaths)):
                if shape.path_width % 2:
                    shape.polygon = shape.polygon
    return layout


def changes(pieces: db.Region, added: db.Region) -> Iterator[tuple[db.Box, int, str]]:
    """The box and area of each piece of a difference, and what it is to the new layout."""
    for piece in pieces.each():
        gained = (added & db.Region(piece)).area()
        change = {0: "removed", piece.area(): "added"}.get(gained, "both")
        yield piece.bbox(), piece.area(), change


def diff_faults(binary: Path, old: Path, seed: int, slanted: bool) -> Iterator[str]:
    new, markers = old.with_name("new.oas"), old.with_name("diff.lyrdb")
    write(edited(seed, slanted), str(new), variant=seed)
    xor = old.with_name("xor" + OUTPUTS[seed % len(OUTPUTS)])
    outputs: list[str | Path] = ["--markers", markers, "-o", xor]
    ours = layers(binary, "diff", old, new, "--top", "TOP", *outputs, LIST_ALL)
    database = rdb.ReportDatabase()
    database.load(str(markers))
    categories = {category.name(): category for category in database.each_category()}
    for name, before, after in zip(NAMES, regions(old, NAMES), regions(new, NAMES), strict=True):
        if name not in ours:
            continue
        pieces = (before ^ after).merged(False, 1)
        if not (pieces ^ regions(xor, [name])[0]).sized(-2 if slanted else 0).is_empty():
            yield f"diff: {name}: {xor.name} is not KLayout's exclusive or"
        # Each tool rounds slanted edges its own way, by less than a step.
        slack = (before.perimeter() + after.perimeter()) / 2 if slanted else 0
        for key, region in [("added", after - before), ("removed", before - after)]:
            if abs(ours[name][key] - region.area()) > slack:
                yield f"diff: {name}: {key} is {ours[name][key]}, KLayout has {region.area()}"
        items = database.each_item_per_category(categories[name].rdb_id())
        boxes = sorted(next(item.each_value()).box().to_itype(0.001) for item in items)
        if not slanted and boxes != sorted(piece.bbox() for piece in pieces.each()):
            yield f"diff: {name}: the markers are not KLayout's {pieces.count()} pieces"
        listed = sorted(
            (db.Box(*it["box"]), it["area"], it["change"]) for it in ours[name]["largest"]
        )
        if not slanted and listed != sorted(changes(pieces, after - before)):
            yield f"diff: {name}: the pieces' areas or changes are not KLayout's"


def merge_faults(binary: Path, file: Path, seed: int, slanted: bool) -> Iterator[str]:
    output = file.with_name("merged" + OUTPUTS[seed % len(OUTPUTS)])
    flags = [word for name in [*NAMES, "1/0-2/0"] for word in ["--layer", name]]
    layers(binary, "merge", file, "--top", "TOP", *flags, "--as", "9/9", "-o", output)
    a, b, c = regions(file, NAMES)
    names = [*NAMES, "9/9"]
    for name, theirs, ours in zip(names, [a, b, c, a - c], regions(output, names), strict=True):
        # What is left of slanted shapes must be slivers from rounding.
        if not (theirs ^ ours).sized(-2 if slanted else 0).is_empty():
            yield f"merge: {name} is not KLayout's"
        if not slanted and ours.count() != theirs.merged(True, 1).count():
            yield f"merge: {name} has {ours.count()} polygons, KLayout has another number"
