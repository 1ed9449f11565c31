#!/usr/bin/env python3
"""Time `rectsweep area` beside KLayout on layout files, and check that the areas are equal."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import klayout.db as db

THREADS = 2
TILE_UM = 50
Areas = dict[str, float]


@dataclass
class Run:
    layers: list[dict[str, Any]]
    seconds: float
    megabytes: float


def run(binary: Path, words: str, file: Path) -> Run:
    start = time.perf_counter()
    command = [str(binary), *words.split(), str(file), "--json", "--threads", str(THREADS)]
    # Only GNU time sees the peak memory of the command alone, without that of its parent.
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    kilobytes = int(done.stderr.splitlines()[-1])
    return Run(json.loads(done.stdout)["layers"], time.perf_counter() - start, kilobytes / 1000)


def load(file: Path) -> db.Layout:
    options = db.LoadLayoutOptions()
    # With them, KLayout merges only shapes whose properties are equal.
    options.properties_enabled = False
    options.text_enabled = False
    layout = db.Layout()
    layout.read(str(file), options)
    return layout


def layer_names(layout: db.Layout) -> dict[int, str]:
    infos = {index: layout.get_info(index) for index in layout.layer_indexes()}
    return {index: f"{info.layer}/{info.datatype}" for index, info in infos.items()}


class Total(db.TileOutputReceiver):
    area = 0

    def put(self, ix: int, iy: int, tile: db.Box, area: int, dbu: float, clip: bool) -> None:
        self.area += area


def tiled(file: Path) -> Areas:
    layout, tiles, totals = load(file), db.TilingProcessor(), {}
    tiles.dbu, tiles.threads = layout.dbu, THREADS
    tiles.tile_size(TILE_UM, TILE_UM)
    for index, name in layer_names(layout).items():
        totals[name] = Total()
        tiles.input(f"in{index}", layout, layout.top_cell().cell_index(), index)
        tiles.output(f"out{index}", totals[name])
        tiles.queue(f"_output(out{index}, _tile ? in{index}.area(_tile.bbox) : in{index}.area)")
    tiles.execute("area")
    return {name: total.area for name, total in totals.items()}


def deep(file: Path) -> Areas:
    layout, store = load(file), db.DeepShapeStore()
    store.threads = THREADS
    return {
        name: db.Region(layout.top_cell().begin_shapes_rec(index), store).area()
        for index, name in layer_names(layout).items()
    }


def compare(binary: Path, file: Path) -> bool:
    """A row for each of KLayout's modes. True unless its tiles differ on a Manhattan layer."""
    agrees = True
    for mode in [tiled, deep]:
        # Runs on both sides of KLayout's, since the machine's speed drifts.
        before = [run(binary, "area", file) for _ in range(4)]
        start = time.perf_counter()
        theirs = mode(file)
        seconds = time.perf_counter() - start
        runs = before + [run(binary, "area", file) for _ in range(5)]
        ours = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        differing = [layer for layer in ours.layers if layer["area"] != theirs[layer["layer"]]]
        verdict = ", ".join(
            f"{layer['layer']} {theirs[layer['layer']] / layer['area'] - 1:+.1e}"
            for layer in differing
        )
        print(
            f"| {file.name} | {ours.seconds:.2f} | KLayout, {mode.__name__} | {seconds:.1f} "
            f"| {seconds / ours.seconds:.1f}× | {verdict or 'equal'} |",
            flush=True,
        )
        # KLayout rounds where slanted edges cross, and its deep mode is known to differ.
        agrees &= mode is deep or all(layer["slanted"] for layer in differing)
    return agrees


def array(binary: Path, file: Path, side: int) -> bool:
    """Abutting copies of the layout. True if its areas are those of one copy times their number."""
    layout = load(file)
    block = layout.top_cell()
    across, upwards = db.Vector(block.bbox().width(), 0), db.Vector(0, block.bbox().height())
    copies = db.CellInstArray(block.cell_index(), db.Trans(), across, upwards, side, side)
    layout.create_cell("ARRAY").insert(copies)
    print(f"\n| {side} × {side} of {file.name} | Shapes | Seconds | Peak MB |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        large, runs = Path(folder, "array.oas"), {}
        layout.write(str(large))
        for words in ["area", "density --window 800 --step 400", "clique", "components"]:
            done = runs[words] = run(binary, words, large)
            shapes = sum(layer["shapes"] for layer in done.layers)
            print(
                f"| `{words}` | {shapes:,} | {done.seconds:.1f} | {done.megabytes:.0f} |",
                flush=True,
            )
    expected = [side * side * layer["area"] for layer in run(binary, "area", file).layers]
    return [layer["area"] for layer in runs["area"].layers] == expected


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("files", type=Path, nargs="+", help="GDSII or OASIS, with one top cell")
    parser.add_argument("--array", type=int, metavar="N", help="also run N × N of the first file")
    args = parser.parse_args()

    print("| Layout | rectsweep (s) | Peer | Peer (s) | Peer ÷ rectsweep | The peer's areas |")
    print("|---|--:|---|--:|--:|---|")
    checks = [compare(args.binary, file) for file in args.files]
    if args.array:
        checks.append(array(args.binary, args.files[0], args.array))
    return int(not all(checks))


if __name__ == "__main__":
    sys.exit(main())
