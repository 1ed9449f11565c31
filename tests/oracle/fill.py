"""Fill random hierarchies, and let KLayout judge the fill and gdstk read it."""

import gzip
import json
import random
import subprocess
import warnings
from collections.abc import Iterator
from pathlib import Path

import gdstk
import klayout.db as db
from written import OUTPUTS, regions

RULES = """version = 1
[[material]]
name = "m"
layers = "1/0 + 1/22"
min = {least}
[[fill]]
material = "m"
layer = "1/22"
size = [{small}, {large}]
space = {space}
keep_out = {{ "1/0" = {distance} }}
keep_from_edges = {{ "2/0" = {distance} }}
"""


def fill_of(file: Path) -> db.Region:
    layout = db.Layout()
    layout.read(str(file))
    flat = db.Region()
    flat.insert(layout.top_cell().begin_shapes_rec(layout.layer(1, 22)))
    return flat


def area_by_gdstk(file: Path) -> float:
    """In square database units. Any warning is an error."""
    if file.suffix == ".gz":
        file.with_suffix("").write_bytes(gzip.decompress(file.read_bytes()))
        file = file.with_suffix("")
    with warnings.catch_warnings(action="error"):
        library = (gdstk.read_oas if file.suffix == ".oas" else gdstk.read_gds)(file, unit=1e-9)
    return sum(it.area() for it in library.top_level()[0].get_polygons(layer=1, datatype=22))


def fill_faults(binary: Path, file: Path, seed: int, slanted: bool) -> Iterator[str]:
    design, marker, well = (it.merged() for it in regions(file, ["1/0", "1/5", "2/0"]))
    if design.is_empty():
        return
    pick, extent = random.Random(seed), (design + marker + well).bbox()
    step = max(extent.width(), extent.height()) // 200 + 1
    small, space, distance = (step * pick.randint(1, 3) for _ in range(3))
    # KLayout can lose a corner of a slanted polygon that it sizes by far more than its width.
    large, reach = small * pick.randint(1, 4), 0 if slanted else 40 * step
    is_confined = pick.random() < 0.5 and not marker.is_empty()
    lengths = {"small": small, "large": large, "space": space, "distance": distance}
    rules = file.with_name("fill.toml")
    microns = {key: length / 1000 for key, length in lengths.items()}
    inside = f'inside = "sized(1/5, {reach / 1000})"' if is_confined else ""
    rules.write_text(RULES.format(least=pick.choice([25, 40, 90]), **microns) + inside)
    whole, alone = file.with_name("filled.gds"), file.with_name("fill" + OUTPUTS[seed % 3])
    for output in [[whole], [alone, "--only-fill"]]:
        command = [binary, "fill", file, "--top", "TOP", "--rules", rules, "--json", "-o", *output]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode > 1:
            raise RuntimeError(done.stderr)
    row = json.loads(done.stdout)["layers"][0]
    fill, kept = regions(whole, ["1/22", "1/0"])
    # Each tool rounds the crossings of slanted edges its own way.
    slack = 2 if slanted else 0
    wrong = {
        "changes the design": kept.merged() ^ design,
        "differs when it is written alone": fill ^ fill_of(alone),
        "is too small": fill.width_check(small),
        "is too large": fill.with_bbox_max(large + 1, None, False),
        "is too close together": fill.space_check(space),
        "lies on the design": fill & design,
        "is too near the design": fill.separation_check(design, distance - slack),
        "is too near an edge": well.edges() & fill.sized((distance - slack) * 7 // 10),
        "lies outside": fill - (marker.sized(reach + slack) if is_confined else extent),
    }
    yield from (f"fill {fault}" for fault, found in wrong.items() if not found.is_empty())
    figures = fill.count(), fill.area(), round(area_by_gdstk(alone))
    if figures != (row["shapes"], row["added"], row["added"]):
        yield f"fill: {row}, but the shapes, KLayout's area and gdstk's are {figures}"
