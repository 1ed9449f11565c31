#!/usr/bin/env python3
"""Time the installed Python package beside the same calls in Rust, and beside shapely."""

import argparse
import json
import math
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

import rectsweep

ROUNDS = 15
MANY = 1_000_000
FEW = 10
# Small calls take turns among so many inputs, so that the processor cannot learn one by heart.
INPUTS = 2000
JOBS: dict[str, Callable[[Any], float]] = {
    "area": lambda boxes: rectsweep.union_area(boxes).area,
    "clique": lambda boxes: rectsweep.max_clique(boxes).depth,
    "components": lambda boxes: rectsweep.connected_components(boxes).count,
    "pairs": lambda boxes: len(rectsweep.meeting_pairs(boxes)),
}


def random_boxes(count: int, side: int, sides: tuple[int, int]) -> NDArray[Any]:
    random = np.random.default_rng(1)
    corners = random.integers(0, side, (count, 2))
    return np.hstack([corners, corners + random.integers(*sides, (count, 2))])


def scatter(count: int, dtype: str) -> NDArray[Any]:
    """Small boxes, as densely as a million in a square of 1.5 million."""
    boxes = random_boxes(count, 1500 * math.isqrt(count), (100, 2001))
    return boxes * 0.001 if dtype == "float64" else boxes.astype(dtype)


def rust_program() -> str:
    build = "cargo bench --quiet --no-run --bench rust_calls --message-format json".split()
    lines = subprocess.check_output(build, cwd=Path(__file__).parent).splitlines()
    built = (line for line in map(json.loads, lines) if line.get("executable"))
    return next(line["executable"] for line in built if line["target"]["name"] == "rust_calls")


def timed(call: Callable[[Any], float], inputs: Sequence[object]) -> tuple[float, float]:
    """The seconds of one call, and the sum of the answers."""
    start = time.perf_counter()
    answer = sum(map(call, inputs))
    return (time.perf_counter() - start) / len(inputs), answer


def beside_rust(program: str, job: str, inputs: Sequence[Any], dtype: str) -> tuple[float, float]:
    """The median seconds of Python and of Rust, which take turns."""
    numbers = np.array(inputs, "<f8").tobytes()
    ours, theirs = [], []
    for _ in range(ROUNDS):
        printed = subprocess.check_output([program, job, dtype, str(len(inputs[0]))], input=numbers)
        seconds, expected = map(float, printed.split())
        theirs.append(seconds)
        seconds, answer = timed(JOBS[job], inputs)
        ours.append(seconds)
        assert math.isclose(answer, expected, rel_tol=1e-12), (job, answer, expected)
    return median(ours), median(theirs)


def pairs_beside_shapely(name: str, first: NDArray[Any], second: NDArray[Any], rounds: int) -> None:
    """shapely's polygons are made beforehand. It gets the faster of a tree on either set."""
    sets = [shapely.box(*boxes.T) for boxes in (first, second)]

    def ours(_: object) -> int:
        return len(rectsweep.pairs_between(first, second, touch="corner").pairs)

    def theirs(indexed: int) -> int:
        return len(shapely.STRtree(sets[indexed]).query(sets[1 - indexed])[0])

    runs = [[timed(ours, [None]), timed(theirs, [0]), timed(theirs, [1])] for _ in range(rounds)]
    assert len({answer for run in runs for _, answer in run}) == 1
    own, *trees = (median(run[job][0] for run in runs) for job in range(3))
    print(f"| {name} | {own:.4f} | {min(trees):.4f} | {min(trees) / own:.1f}× |", flush=True)


def polygons_to_shapely() -> None:
    found = rectsweep.union(scatter(100_000, "int64")).polygons()
    ragged, count = timed(lambda of: len(shapely.from_ragged_array(*of.to_ragged_array())), [found])
    nested, expected = timed(lambda of: len(shapely.geometry.shape(of).geoms), [found])
    assert count == expected
    print(
        f"\n{count} polygons to shapely: {ragged:.3f} s as ragged arrays, {nested:.2f} s as lists"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapely", type=int, default=100_000, help="how many boxes it unites")
    count = parser.parse_args().shapely
    program = rust_program()
    print("| Job | Input | Python (s) | Rust (s) | Python ÷ Rust |\n|---|---|--:|--:|--:|")
    for dtype in ["int32", "int64", "float64"]:
        boxes = scatter(MANY, dtype)
        for job in JOBS:
            ours, rust = beside_rust(program, job, [boxes], dtype)
            print(f"| {job} | {dtype} | {ours:.3f} | {rust:.3f} | {ours / rust:.2f}× |", flush=True)

    print("\n| Job | Input | Python (µs) | Rust (µs) | More (µs) |\n|---|---|--:|--:|--:|")
    arrays = np.split(random_boxes(FEW * INPUTS, 1000, (20, 200)), INPUTS)
    for name, inputs in [("array", arrays), ("list", [array.tolist() for array in arrays])]:
        for job in JOBS:
            ours, rust = (1e6 * each for each in beside_rust(program, job, inputs, "int64"))
            print(f"| {job} | {name} | {ours:.1f} | {rust:.1f} | {ours - rust:.1f} |", flush=True)

    print("\n| Sets | pairs_between (s) | STRtree (s) | STRtree ÷ ours |\n|---|--:|--:|--:|")
    dense = np.sort(np.random.default_rng(1).random((10_020, 2, 2)), axis=1).reshape(-1, 4)
    pairs_beside_shapely("10,000 dense boxes and 20", dense[20:], dense[:20], 101)
    both = random_boxes(2 * MANY, 1_500_000, (100, 2001)) * 0.001
    pairs_beside_shapely("two scatters of 10⁶", both[:MANY], both[MANY:], 5)

    polygons_to_shapely()

    boxes = scatter(count, "int64")
    polygons = shapely.box(*boxes.T)
    before = [timed(JOBS["area"], [boxes]) for _ in range(ROUNDS)]
    theirs, expected = timed(lambda polygons: shapely.union_all(polygons).area, [polygons])
    runs = before + [timed(JOBS["area"], [boxes]) for _ in range(ROUNDS)]
    assert math.isclose(runs[0][1], expected, rel_tol=1e-12)
    ours = median(seconds for seconds, _ in runs)
    print(f"\n{count} boxes: area {ours:.3f} s, shapely {theirs:.1f} s: {theirs / ours:.0f}×")


if __name__ == "__main__":
    main()
