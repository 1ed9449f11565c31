"""Sizing, selection and rule checks beside KLayout's, on hierarchies of overlapping cells."""

import json
import random
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import klayout.db as db
from written import joined

Find = Callable[..., db.EdgePairs]


def ask(binary: Path, command: str, file: Path, *words: str) -> Any:  # noqa: ANN401
    run = [str(binary), command, str(file), "--top", "TOP", "--json", *words]
    done = subprocess.run(run, capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def operator_faults(binary: Path, file: Path, a: db.Region, b: db.Region, by: int) -> Iterator[str]:
    um = by / 1000
    expected = {
        f"sized(1/0, {um})": a.sized(by),
        f"sized(1/0 + 2/0, -{um})": (a + b).sized(-by),
        "interacting(1/0, 2/0)": a.interacting(b),
        f"inside(1/0, sized(2/0, {um}))": a.inside(b.sized(by).merged()),
        "outside(1/0, 2/0)": a.outside(b),
        f"with_area(1/0, 0, {20 * by * by / 1e6:.6f})": a.with_area(0, 20 * by * by, False),
        "holes(1/0 + 2/0)": (a + b).holes(),
    }
    words = [word for text in expected for word in ("--layer", text)]
    for row in ask(binary, "area", file, *words)["layers"]:
        if row["area"] != (theirs := expected[row["layer"]].area()):
            yield f"{row['layer']}: the area is {row['area']}, KLayout has {theirs}"


def boxes(shapes: db.EdgePairs | db.Region | list[db.Box], margin: int) -> db.Region:
    found = shapes if isinstance(shapes, list) else [it.bbox() for it in shapes.each()]
    region = joined([db.Region(box.enlarged(margin, margin)) for box in found])
    region.merged_semantics = False
    return region


def without_back_to_back(pairs: db.EdgePairs, layer: db.Region) -> list[db.Box]:
    """KLayout takes two outer corners of one polygon for a neck, even across a gap."""

    def spans_gap(pair: db.EdgePair) -> bool:
        is_points = pair.first.is_degenerate() and pair.second.is_degenerate()
        return is_points and pair.bbox().area() > 0 and (layer & pair.bbox()).is_empty()

    return [pair.bbox() for pair in pairs.each() if not spans_gap(pair)]


def check_faults(binary: Path, file: Path, a: db.Region, b: db.Region, least: int) -> Iterator[str]:
    """Each of KLayout's markers must meet one of ours. Ours must be among those that it finds
    without shielding, since the tools shield differently where edges coincide."""
    um, projection = f"min = {least / 1000}", db.Metrics.Projection
    distances: dict[str, Find] = {
        f"width = '1/0', {um}": lambda **how: a.width_check(least, **how),
        f"space = '1/0', {um}": lambda **how: a.space_check(least, **how),
        f"space = '2/0', {um}, metric = 'projection'": lambda **how: b.space_check(
            least, metrics=projection, **how
        ),
        f"separation = ['1/0 - 2/0', '2/0'], {um}": lambda **how: (a - b).separation_check(
            b, least, **how
        ),
        f"enclosure = ['1/0 & 2/0', '2/0'], {um}": lambda **how: (a & b).enclosed_check(
            b, least, **how
        ),
    }
    small = a.with_area(0, 4 * least * least, False)
    expected = {keys: (find(), find(shielded=False)) for keys, find in distances.items()}
    expected[f"area = '1/0', min = {4 * least * least / 1e6:.6f}"] = (small, small)
    tables = (f'{{ name = "{keys}", {keys} }}' for keys in expected)
    rules = file.with_suffix(".toml")
    rules.write_text(f"version = 1\nrule = [{', '.join(tables)}]")
    for row in ask(binary, "check", file, "--rules", str(rules), "--list")["rules"]:
        required, allowed = expected[row["rule"]]
        ours = boxes([db.Box(*found["box"]) for found in row["list"]], 1)
        if row["rule"].startswith("width"):
            # Thin polygons that lie corner to corner give one more pair, beside the true ones.
            allowed = allowed.polygons(1) + ours.interacting(boxes(required, 0))
            required = without_back_to_back(required, a)
        missed, false = boxes(required, 1).not_interacting(ours), ours - boxes(allowed, 2)
        for kind, places in [("missed", missed), ("false", false)]:
            if not places.is_empty():
                yield f"{row['rule']}: {places.count()} {kind}, as at {next(places.each()).bbox()}"


def rule_faults(binary: Path, file: Path, a: db.Region, b: db.Region, seed: int) -> Iterator[str]:
    """`a` and `b` are the merged Manhattan layers 1/0 and 2/0 of the file."""
    if a.is_empty() or b.is_empty():
        return
    scale = max(a.bbox().width() // 150, 1)
    length = random.Random(seed).randint(1, 4 * scale)
    yield from operator_faults(binary, file, a, b, length)
    yield from check_faults(binary, file, a, b, length + 1)
