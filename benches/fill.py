#!/usr/bin/env python3
"""Time the fill of an IHP chip beside gdsfill, and that of a die of ten such chips.

The peer comes from `cargo install --locked gdsfill`, which needs cmake.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import generated
import klayout.db as db
import klayout_peer as peer
from layouts import Run, median, run, timed

ROUNDS = 3
COPIES = (5, 2)
SEAL_BOUNDARY = (39, 4)


def write_die(chip: Path, output: Path) -> None:
    """Copies of the chip side by side, within one boundary."""
    layout = generated.load(chip)
    block, die = layout.top_cell(), layout.create_cell("DIE")
    across, upwards = db.Vector(block.bbox().width(), 0), db.Vector(0, block.bbox().height())
    die.insert(db.CellInstArray(block.cell_index(), db.Trans(), across, upwards, *COPIES))
    die.shapes(layout.layer(*SEAL_BOUNDARY)).insert(die.bbox())
    layout.write(str(output))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("gdsfill", type=Path)
    parser.add_argument("chip", type=Path, help="an unfilled chip of IHP's SG13G2, as plain GDSII")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        die, output = Path(folder, "die.gds"), Path(folder, "filled.gds")
        write_die(args.chip, die)

        def ours(file: Path) -> Run:
            return run(args.binary, f"fill --tech ihp-sg13g2 -o {output}", file)

        def theirs(file: Path) -> Run:
            shutil.copyfile(file, output)
            flags = ["--process", "ihp-sg13g2", "--jobs", str(peer.THREADS)]
            return timed([str(args.gdsfill), "fill", *flags, str(output)])

        jobs = [("chip", ours, args.chip), ("chip, gdsfill", theirs, args.chip), ("die", ours, die)]
        rounds = [
            [(job(file), output.stat().st_size - file.stat().st_size) for _, job, file in jobs]
            for _ in range(ROUNDS)
        ]
    print("| Job | Time (s) | ÷ that of the chip | Peak MB | MB added |\n|---|--:|--:|--:|--:|")
    medians = [median([done[at][0] for done in rounds]) for at in range(len(jobs))]
    for (name, *_), done, (_, added) in zip(jobs, medians, rounds[0], strict=True):
        times = f"{done.seconds:.2f} | {done.seconds / medians[0].seconds:.1f}×"
        print(f"| {name} | {times} | {done.megabytes:.0f} | {added / 1e6:.2f} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
