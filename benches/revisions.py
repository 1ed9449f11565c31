#!/usr/bin/env python3
"""Time `diff` and `merge` beside KLayout."""

import argparse
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import generated
import klayout_peer as peer
from areas import Job, area, contest, print_row

ROUNDS = 3
ROUNDS_OF_SRAM = 21


def total(binary: Path, key: str, *words: str | Path) -> float:
    command = [binary, *words, "--threads", str(peer.THREADS), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return sum(float(layer[key]) for layer in json.loads(done.stdout)["layers"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("block", type=Path, help="a routed block of IHP's SG13G2")
    parser.add_argument("sram", type=Path)
    args = parser.parse_args()
    diff = partial(total, args.binary, "area", "diff")

    print("| Job | rectsweep (s) | Beside | Its seconds | Its ÷ ours |\n|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        edited, ours, theirs = (Path(folder, name) for name in ["new.oas", "our.gds", "their.gds"])
        generated.edited(args.block, edited)
        jobs: list[Job] = [
            partial(diff, args.block, edited),
            partial(peer.tiled_xor, args.block, edited),
        ]
        seconds, answers = contest(jobs, ROUNDS)
        print_row("diff of the block", seconds[0], "KLayout, tiled", seconds[1])
        agrees = answers[0] == answers[1] > 0

        jobs = [partial(diff, args.sram, args.sram), partial(area, args.binary, args.sram)]
        seconds, answers = contest(jobs, ROUNDS_OF_SRAM)
        print_row("diff of the SRAM", seconds[0], "our area", seconds[1])
        agrees &= answers[0] == 0

        jobs = [
            partial(total, args.binary, "polygons", "merge", args.block, "-o", ours),
            partial(peer.write_merged, args.block, theirs),
        ]
        seconds, _ = contest(jobs, 1)
        print_row("merge of the block", seconds[0], "KLayout, flat", seconds[1])
        agrees &= peer.tiled_xor(args.block, ours) == 0
    if not agrees:
        sys.exit("the answers differ")
    return 0


if __name__ == "__main__":
    sys.exit(main())
