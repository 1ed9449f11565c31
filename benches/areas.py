#!/usr/bin/env python3
"""Time the areas of expressions and of slanted shapes beside KLayout, or beside another build."""

import argparse
import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import generated
import klayout_peer as peer
from layouts import run

ROUNDS = 7
ROUNDS_OF_BUILDS = 21
# IHP's gates, and the Metal1 that Metal2 leaves bare.
EXPRESSIONS = [("1/0", "&", "5/0"), ("8/0", "-", "10/0")]
# KLayout rounds crossings to the grid. That matters where features are a few steps wide.
MOST_DIFFERENCE = 0.01
Job = Callable[[], float]


def contest(jobs: list[Job], rounds: int) -> tuple[list[float], list[float]]:
    """The median seconds and the answer of jobs that take turns."""
    seconds: list[list[float]] = [[] for _ in jobs]
    answers = []
    for _ in range(rounds):
        for job, times in zip(jobs, seconds, strict=True):
            start = time.perf_counter()
            answers.append(job())
            times.append(time.perf_counter() - start)
    return [median(times) for times in seconds], answers[: len(jobs)]


def area(binary: Path, file: Path, flags: str = "") -> float:
    return sum(float(layer["area"]) for layer in run(binary, f"area {flags}", file).layers())


def print_row(name: str, ours: float, other: str, its: float) -> None:
    print(f"| {name} | {ours:.3f} | {other} | {its:.3f} | {its / ours:.2f}× |", flush=True)


def expressions(binary: Path, block: Path) -> bool:
    agrees = True
    for left, sign, right in EXPRESSIONS:
        jobs: list[Job] = [
            partial(area, binary, block, f"--layer {left}{sign}{right}"),
            partial(area, binary, block, f"--layer {left}+{right}"),
            partial(peer.tiled_boolean, block, left, sign, right),
        ]
        (ours, union, theirs), (answer, _, their_answer) = contest(jobs, ROUNDS)
        print_row(f"`{left} {sign} {right}`", ours, "our union", union)
        print_row(f"`{left} {sign} {right}`", ours, "KLayout, tiled", theirs)
        agrees &= answer == their_answer
    return agrees


def slanted(binary: Path, file: Path) -> bool:
    jobs: list[Job] = [partial(area, binary, file), partial(peer.flat_area, file)]
    (ours, theirs), (answer, their_answer) = contest(jobs, ROUNDS)
    print_row(file.name, ours, "KLayout, flat", theirs)
    return abs(their_answer / answer - 1) < MOST_DIFFERENCE


def builds(binary: Path, other: Path, file: Path) -> bool:
    jobs: list[Job] = [partial(area, binary, file), partial(area, other, file)]
    (ours, its), (answer, its_answer) = contest(jobs, ROUNDS_OF_BUILDS)
    print_row(file.name, ours, other.name, its)
    return answer == its_answer


def write_scatter(file: Path) -> None:
    """As the workload of that name in the Rust benchmarks."""
    pick = random.Random(1).randrange
    corners = ((pick(1_500_000), pick(1_500_000)) for _ in range(1_000_000))
    rows = (f"{x} {y} {x + pick(100, 2001)} {y + pick(100, 2001)}\n" for x, y in corners)
    file.write_text("".join(rows))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("block", type=Path, help="a routed block of IHP's SG13G2")
    parser.add_argument("curves", type=Path, nargs="*", help="layouts with slanted shapes")
    parser.add_argument("--beside", type=Path, help="another build, to time in place of KLayout")
    args = parser.parse_args()

    print("| Job | rectsweep (s) | Beside | Its seconds | Its ÷ ours |\n|---|--:|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        if args.beside:
            scatter = Path(folder, "scatter.txt")
            write_scatter(scatter)
            agreed = [builds(args.binary, args.beside, file) for file in [args.block, scatter]]
        else:
            pile = Path(folder, "pile.gds")
            generated.pile(pile)
            agreed = [expressions(args.binary, args.block)]
            agreed += [slanted(args.binary, file) for file in [*args.curves, pile]]
    if not all(agreed):
        sys.exit("the answers differ")
    return 0


if __name__ == "__main__":
    sys.exit(main())
