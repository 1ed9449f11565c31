#!/usr/bin/env python3
"""Time IHP's rules for metals and vias beside KLayout, and antennas and nets."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import generated
import klayout.db as db
import klayout_peer as peer
from layouts import ARRAY_SIDE, Run, median, run

RULES = ["M?.*", "V?.*", "TM?.*", "TV?.*"]
CHECK = "check --tech ihp-sg13g2 " + " ".join(f"--rule {glob}" for glob in RULES)
# With `--list` the last of these also succeeds on a layout without labels.
NET_JOBS = [
    f"{job} --tech ihp-sg13g2"
    for job in ["check --rule Ant.*", "components --nets", "nets --list 0"]
]
ROUNDS = 3


def deep_check(file: Path) -> int:
    """The violations of the rules of the five thin metals and their vias, in KLayout's deep mode.

    These are fewer rules than ours.
    """
    layout, store = generated.load(file), db.DeepShapeStore()
    store.threads = peer.THREADS
    numbers = [int(name.split("/")[0]) for name in peer.STACK]
    stack = [
        db.Region(layout.top_cell().begin_shapes_rec(layout.layer(n, 0)), store) for n in numbers
    ]
    count = 0
    for level, metal in enumerate(stack[::2]):
        width, space, area, wide, wide_space = (
            (200, 210, 144_000, 390, 240) if level else (160, 180, 90_000, 300, 220)
        )
        count += metal.width_check(width).count() + metal.space_check(space).count()
        count += metal.with_area(0, area, False).count()
        for over, least, length in [(wide, wide_space, 1000), (10_000, 600, 10_000)]:
            wider = metal.sized(-over // 2).sized(over // 2)
            count += metal.separation_check(wider, least, min_projection=length + 1).count()
    for level, (metal, via) in enumerate(zip(stack[::2], stack[1::2], strict=False)):
        count += (
            via.space_check(220).count() + via.enclosed_check(metal, 5 if level else 10).count()
        )
    return count


def checked(binary: Path, file: Path) -> Run:
    return median([run(binary, CHECK, file) for _ in range(ROUNDS)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("block", type=Path, help="a routed block of IHP's SG13G2")
    parser.add_argument("others", type=Path, nargs="*", help="more layouts of that process")
    args = parser.parse_args()

    print("| Layout | rectsweep (s) | Peak MB | KLayout, deep (s) | Ratio |\n|---|--:|--:|--:|--:|")
    for file in [args.block, *args.others]:
        ours = checked(args.binary, file)
        start = time.perf_counter()
        deep_check(file)
        seconds = time.perf_counter() - start
        figures = f"{ours.seconds:.2f} | {ours.megabytes:.0f} | {seconds:.1f}"
        print(f"| {file.name} | {figures} | {seconds / ours.seconds:.0f}× |", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        array = Path(folder, "array.oas")
        generated.array(args.block, ARRAY_SIDE, array)
        block, ours = checked(args.binary, args.block), checked(args.binary, array)
    ratio = ours.seconds / block.seconds
    print(f"| array | {ours.seconds:.2f}, {ratio:.1f}× the block's | {ours.megabytes:.0f} | | |")

    print("\n| Layout | Antennas (s) | Peak MB | Nets (s) | With names |\n|---|--:|--:|--:|--:|")
    for file in [args.block, *args.others]:
        rounds = [[run(args.binary, job, file) for job in NET_JOBS] for _ in range(ROUNDS)]
        antennas, nets, named = (median([*runs]) for runs in zip(*rounds, strict=True))
        figures = f"{antennas.seconds:.2f} | {antennas.megabytes:.0f} | {nets.seconds:.2f}"
        print(f"| {file.name} | {figures} | {named.seconds / nets.seconds:.2f}× |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
