#!/usr/bin/env python3
"""Time jobs that are slow or large unless their cost stays where its cause is."""

import argparse
import tempfile
from pathlib import Path

import generated
from layouts import ROUNDS, median, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    binary = parser.parse_args().binary

    print("| Layout | Job | Seconds | Peak MB |\n|---|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "in.gds")

        def print_rows(name: str, *jobs: str) -> None:
            for words in jobs:
                command = words.replace("-o ", f"-o {folder}/")
                middle = median([run(binary, command, file) for _ in range(ROUNDS)])
                print(f"| {name} | `{words}` | {middle.seconds:.2f} | {middle.megabytes:.0f} |")

        both = ["components --layer 1/0&2/0", "merge --layer 1/0&2/0 -o out.gds"]
        for slant in ["none", "ring", "wire"]:
            generated.cell_array(slant, file)
            # The wire joins all of 1/0 into one slanted polygon, which takes minutes to time.
            alone = [] if slant == "wire" else ["merge --layer 1/0 -o out.gds"]
            print_rows(f"array, {slant}", *both, *alone)
        generated.meshes(4400, file)
        print_rows("4,400 bars each way", *both)
        generated.meshes(950, file)
        to_each = [f"merge --layer 1/0+2/0 -o out.{ending}" for ending in ["gds", "geojson"]]
        print_rows("950 bars each way", *to_each)
        generated.plate(52, file)
        print_rows("2,704 round holes", "merge --layer 1/0-2/0 -o out.gds")


if __name__ == "__main__":
    main()
