#!/usr/bin/env python3
"""Time rectsweep on layouts: beside KLayout, and each question beside `area`."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import generated
import klayout_peer as peer

ARRAY_SIDE = 16
ROUNDS = 3
CONNECTIONS = " ".join(f"--connect {lower},{upper}" for lower, upper in pairwise(peer.STACK))
# A question, and the layouts that it is asked of.
QUESTIONS = {
    "clique": ["SRAM", "block", "array", "chip"],
    "components": ["SRAM", "block", "array", "chip"],
    "components --list 5": ["SRAM", "block"],
    "pairs --count": ["SRAM", "block"],
    "density --window 50 --step 25": ["SRAM", "block", "chip"],
    "density --window 800 --step 400": ["array"],
    "report --output -": ["SRAM", "block"],
}


@dataclass
class Run:
    output: str
    seconds: float
    megabytes: float

    def layers(self) -> list[dict[str, Any]]:
        return list(json.loads(self.output)["layers"])


def run(binary: Path, words: str, file: Path) -> Run:
    command = [str(binary), *words.split(), str(file), "--threads", str(peer.THREADS)]
    # A report is SVG, and a density's JSON would time the printing of every window.
    command += [] if words.startswith(("report", "density")) else ["--json"]
    return timed(command)


def timed(command: list[str]) -> Run:
    start = time.perf_counter()
    # Only GNU time sees the peak memory of the command alone, without that of its parent.
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    if done.returncode > 1:
        sys.exit(done.stderr)
    kilobytes = int(done.stderr.splitlines()[-1])
    return Run(done.stdout, time.perf_counter() - start, kilobytes / 1000)


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def beside_klayout(
    binary: Path, words: str, name: str, file: Path, answer: Callable[[Path], peer.Figures]
) -> list[dict[str, Any]]:
    """Prints a row, and gives our layers whose figure differs from KLayout's."""
    # Runs on both sides of KLayout's, since the machine's speed drifts.
    before = [run(binary, words, file) for _ in range(4)]
    start = time.perf_counter()
    theirs = answer(file)
    seconds = time.perf_counter() - start
    ours = median(before + [run(binary, words, file) for _ in range(5)])
    key = words.split()[0]
    compared = ours.layers() if theirs else []
    differing = [layer for layer in compared if layer[key] != theirs[layer["layer"]]]
    verdict = ", ".join(
        f"{layer['layer']} {theirs[layer['layer']] / layer[key] - 1:+.1e}" for layer in differing
    )
    print(
        f"| {name} | {ours.seconds:.2f} | {answer.__name__} | {seconds:.1f} "
        f"| {seconds / ours.seconds:.1f}× | {verdict or ('equal' if theirs else 'not compared')} |",
        flush=True,
    )
    return differing


def beside_area(binary: Path, name: str, file: Path) -> Run:
    """Prints a row for each question, and gives a run of `area`."""
    jobs = ["area", *(words for words, layouts in QUESTIONS.items() if name in layouts)]
    rounds = [[run(binary, words, file) for words in jobs] for _ in range(ROUNDS)]
    area = median([runs[0] for runs in rounds])
    for words, runs in zip(jobs, zip(*rounds, strict=True), strict=True):
        seconds = median(list(runs)).seconds
        peak = max(run.megabytes for run in runs)
        row = f"| {name} | `{words}` | {seconds:.2f} | {seconds / area.seconds:.1f}× | {peak:.0f} |"
        print(row, flush=True)
    return area


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("block", type=Path, help="a routed block of IHP's SG13G2")
    parser.add_argument("sram", type=Path, help="an SRAM of the same process")
    args = parser.parse_args()
    files = {"block": args.block, "SRAM": args.sram}

    print("| Layout | rectsweep (s) | KLayout's job | KLayout (s) | Ratio | KLayout's figures |")
    print("|---|--:|---|--:|--:|---|")
    agrees = True
    for name, file in files.items():
        # KLayout rounds where slanted edges cross, and its deep mode is known to differ.
        differing = beside_klayout(args.binary, "area", name, file, peer.tiled_area)
        agrees &= all(layer["slanted"] for layer in differing)
        beside_klayout(args.binary, "area", name, file, peer.deep_area)
    beside_klayout(args.binary, "components", "SRAM", args.sram, peer.deep_components)
    beside_klayout(args.binary, f"components {CONNECTIONS}", "SRAM", args.sram, peer.nets)

    print("\n| Layout | Job | Seconds | Times area | Peak MB |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        files |= {name: Path(folder, f"{name}.oas") for name in ["array", "chip"]}
        generated.array(args.block, ARRAY_SIDE, files["array"])
        generated.chip(args.block, args.sram, files["chip"])
        areas = {name: beside_area(args.binary, name, file) for name, file in files.items()}
    expected = [ARRAY_SIDE**2 * layer["area"] for layer in areas["block"].layers()]
    agrees &= [layer["area"] for layer in areas["array"].layers()] == expected
    return int(not agrees)


if __name__ == "__main__":
    sys.exit(main())
