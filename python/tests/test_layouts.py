"""The methods of a layout against the commands of the same wheel."""

import json
import pickle
import subprocess
import sys
import sysconfig
import warnings
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from pathlib import Path

import pandas as pd
import pytest
import shapely

import rectsweep

SAMPLE = "testdata/sample.gds"
WIRES = "testdata/wires.csv"
Question = Callable[[rectsweep.Layout], object]


def command(words: str, *more: object) -> subprocess.CompletedProcess[str]:
    program = Path(sysconfig.get_path("scripts")) / "rectsweep"
    args = [program, *words.split(), *map(str, more)]
    return subprocess.run(args, capture_output=True, encoding="utf-8", check=False)


def assert_has(found: object, printed: object) -> None:
    """Every key that the command prints is a field, with the same value."""
    if isinstance(printed, dict):
        assert is_dataclass(found)
        for key, value in printed.items():
            assert_has(getattr(found, key), value)
    elif isinstance(printed, list):
        for ours, theirs in zip(found, printed, strict=True):
            assert_has(ours, theirs)
    else:
        assert found == printed


@pytest.mark.parametrize(
    ("words", "ask"),
    [
        ("area", lambda chip: chip.area()),
        (
            "area --layer met1&met2 --layer 67/20 --region=-5,0,50.5,30 --engine heap",
            lambda chip: chip.area("met1&met2", (67, 20), region=[-5, 0, 50.5, 30], engine="heap"),
        ),
        ("area --top dff --region nwell", lambda chip: chip.area(top="dff", region=(64, 20))),
        ("density", lambda chip: chip.density()),
        ("density --rules sky130_precheck", lambda chip: chip.density(rules="sky130_precheck")),
        (
            "density --layer met2 --window 20 --step 7.5 --edge clip --min 5 --max 12",
            lambda chip: chip.density("met2", window=20, step=7.5, edge="clip", min=5, max=12),
        ),
        (
            "clique --layer li1 --touch corner --max 1",
            lambda chip: chip.clique("li1", touch="corner", max=1),
        ),
        ("components --list 2 --touch edge", lambda chip: chip.components(list=2, touch="edge")),
        ("components --layer met3 --list", lambda chip: chip.components("met3", list=True)),
        ("pairs --layer met3 --touch edge", lambda chip: chip.pairs("met3", touch="edge")),
        ("pairs --layer li1 --count --max 0", lambda chip: chip.pairs("li1", count=True, max=0)),
        (
            "check --rule m1.* --rule density.met? --skip m1.6 --list 2",
            lambda chip: chip.check(rule=["m1.*", "density.met?"], skip="m1.6", list=2),
        ),
        (
            "check --layer sized(met1,0.01) --width 0.2 --space 0.2 --area 0.1 --list 1",
            lambda chip: chip.check("sized(met1,0.01)", width=0.2, space=0.2, area=0.1, list=1),
        ),
        ("cells", lambda chip: chip.cells()),
    ],
)
def test_a_question_is_its_command(words: str, ask: Question) -> None:
    ran = command(f"{words} --tech sky130 --json {SAMPLE}")
    printed = json.loads(ran.stdout)
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        found = ask(rectsweep.read(SAMPLE, tech="sky130"))
    assert_has(found, printed.get("layers", printed.get("cells", printed.get("rules"))))
    assert (found.top, found.dbu_um, found.passes) == (printed["top"], 0.001, ran.returncode == 0)
    assert [str(warning.message) for warning in told] == list(found.warnings) == printed["warnings"]
    frame = pd.DataFrame(found)
    assert list(frame.columns) == [field.name for field in fields(found[0])]
    assert len(frame) == len(found) > 0


def test_nets_and_info() -> None:
    chip = rectsweep.read(Path(SAMPLE), tech="sky130")
    [printed] = json.loads(
        command(f"components {SAMPLE} --tech sky130 --nets --list 3 --json").stdout
    )["layers"]
    nets = chip.nets(list=3)
    assert nets.count == printed["components"]
    assert_has(nets.largest, printed["largest"])
    assert chip.nets(connect=[("met1", (68, 44))]) == chip.nets(connect="met1,68/44") != nets
    assert chip.nets(connect=("met1", "via")) == chip.nets(connect=((68, 20), (68, 44))) != nets

    printed = json.loads(command(f"info {SAMPLE} --tech sky130 --json").stdout)
    del printed["unit"], printed["warnings"]
    assert_has(chip.info(), printed)


def test_polygons_are_in_memory_and_layers_may_be_a_keyword() -> None:
    chip = rectsweep.read(SAMPLE, tech="sky130")
    merged = shapely.geometry.shape(chip.polygons("met1 - met2"))
    assert merged.is_valid and merged.area == chip.area(layer="met1 - met2")[0].area
    assert chip.polygons((68, 20))[0].exterior.dtype == "int64"
    assert 0 < len(chip.polygons(layer="met1", region=(0, 0, 20, 20))) < len(chip.polygons("met1"))
    assert chip.area("li1", layer=["met1", (69, 20)]) == chip.area("li1", "met1", "69/20")
    assert chip.components(layer=(68, 20))[0].components == 1285
    assert chip.nets(max=9300).passes and not chip.nets(max=9299).passes

    wires = rectsweep.read(WIRES)
    assert shapely.geometry.shape(wires.polygons("met1")).area == wires.area("met1")[0].area


def test_false_is_no_value_and_bytes_are_text(tmp_path: Path) -> None:
    chip = rectsweep.read(SAMPLE, tech=b"sky130", columns=False, allow="region,unit")
    unset = dict.fromkeys(["max", "markers", "region", "engine", "touch", "top"], False)
    assert chip.clique("met1", **unset) == chip.clique("met1")
    assert chip.area("met1", region=b"met2") == chip.area("met1", region="met2")
    assert chip.diff(chip, "met1", old_top="").equal

    rules = tmp_path / "rules.svg"
    rules.write_text('version = 1\n[[material]]\nname = "m"\nlayers = "68/20"\nmin = 1')
    with pytest.raises(ValueError, match="overwrite its own input"):
        chip.report(rules=bytes(rules)).save(rules)


def test_a_table_gets_the_grid_that_a_question_needs() -> None:
    wires = rectsweep.read(WIRES)
    for words, found in [
        ("area --region 0.001,0,7.12345,9", wires.area(region=(0.001, 0, 7.12345, 9))),
        ("density --window 3.125 --min 9", wires.density(window=3.125, min=9)),
        ("area", wires.area()),
    ]:
        assert_has(found, json.loads(command(f"{words} --json {WIRES}").stdout)["layers"])


def test_files_are_those_of_the_commands(tmp_path: Path) -> None:
    chip = rectsweep.read(SAMPLE, tech="sky130")
    ours, theirs = tmp_path / "ours.gds", tmp_path / "theirs.gds"
    chip.merge("met1", "met1&met2", output=ours, as_=(69, 20))
    command(f"merge {SAMPLE} --tech sky130 --layer met1 --layer met1&met2 --as 69/20 -o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()

    found = chip.diff(ours, "met1", "met2", list=2, markers=tmp_path / "ours.lyrdb")
    words = f"diff --tech sky130 --layer met1 --layer met2 --list 2 --json {SAMPLE}"
    ran = command(words, ours, "--markers", tmp_path / "theirs.lyrdb")
    assert_has(found, json.loads(ran.stdout)["layers"])
    assert not found.equal and found["met1"].differences == 0 < found["met2"].removed
    assert (tmp_path / "ours.lyrdb").read_bytes() == (tmp_path / "theirs.lyrdb").read_bytes()

    assert chip.diff(ours, "met2", tolerance=50).equal

    chip.check("met1", space=0.2, output=tmp_path / "ours.svg")
    command(f"check {SAMPLE} --tech sky130 --layer met1 --space 0.2 -o", tmp_path / "theirs.svg")
    assert (tmp_path / "ours.svg").read_bytes() == (tmp_path / "theirs.svg").read_bytes()

    report = chip.report(nets=True, output=tmp_path / "nets.svg")
    assert report._repr_svg_() == command(f"report {SAMPLE} --tech sky130 --nets -o -").stdout
    assert (tmp_path / "nets.svg").read_text(encoding="utf-8") == report.svg


def test_layouts_on_different_grids_are_compared(tmp_path: Path) -> None:
    (tmp_path / "old.txt").write_text("0 0 2 2")
    (tmp_path / "new.txt").write_text("0 0 2 2.25")
    old = rectsweep.read(tmp_path / "old.txt")
    assert old.diff(rectsweep.read(tmp_path / "new.txt"))[0].added == 0.5
    assert old.area()[0].area == 4


def test_a_layout_remembers_its_file_and_options(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "in.csv").write_text("0 0 2 2\n5 5 3 3")
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path)
    layout = rectsweep.read("in.csv", columns="x,y,w,h")
    monkeypatch.chdir("out")
    for write in [layout.merge, layout.report]:
        with pytest.raises(ValueError, match="overwrite its own input"):
            write(output="../in.csv")
    with pytest.raises(ValueError, match="overwrite its own input"):
        layout.report().save("../in.csv")
    assert layout.diff("../in.csv", markers="-").equal and Path("-").exists()
    assert pickle.loads(pickle.dumps(layout)).area()[0].area == 13


def test_options_of_reading_and_odd_names(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("--json").write_text("title\n\x1b[2J 0 0 1,500 2\n")
    table = rectsweep.read(
        "--json", skip_lines=1, columns=["layer", "x", "y", "w", "h"], decimal="comma"
    )
    found = table.area()
    assert found["\x1b[2J"].area == 3 and "\x1b[2J" in found and "other" not in found
    assert "\x1b" not in repr(found)


def test_warnings_are_told_once_at_the_callers_line(tmp_path: Path) -> None:
    (tmp_path / "thin.txt").write_text("0 0 2 2\n0 0 0 5")
    with pytest.warns(rectsweep.LayoutWarning) as told:
        thin = rectsweep.read(tmp_path / "thin.txt")
        found = thin.area("defualt")
        thin.report("other")
        thin.diff(thin)
    assert [warning.filename for warning in told] == [__file__] * 3
    assert "without area" in found.warnings[0] and "did you mean default?" in found.warnings[1]
    quiet = rectsweep.read(tmp_path / "thin.txt", allow=["no-area", "missing-layer"])
    assert quiet.area("defualt").warnings == found.warnings


def test_a_warning_that_is_an_error_leaves_files_intact(tmp_path: Path) -> None:
    output = tmp_path / "kept.csv"
    output.write_text("before")
    with pytest.raises(rectsweep.LayoutWarning, match="no shapes on layer met9"):
        rectsweep.read(WIRES).merge("met1", "met9", output=output)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]


@pytest.mark.parametrize(
    ("ask", "error", "words"),
    [
        (lambda _: rectsweep.read("absent.gds"), FileNotFoundError, "absent.gds"),
        (lambda _: rectsweep.read("Cargo.toml"), rectsweep.ReadError, r"Cargo.toml, line \d"),
        (lambda _: rectsweep.read(SAMPLE, tech="sky13"), OSError, "did you mean sky130"),
        (lambda _: rectsweep.read(SAMPLE, top="x"), ValueError, "no cell named x"),
        (lambda _: rectsweep.read([[0, 0, 1, 1]]), TypeError, "not list"),
        (lambda chip: chip.area("a &"), ValueError, "should stand at column"),
        (lambda chip: chip.area(["a", "b"]), TypeError, "a layer is an expression"),
        (lambda chip: chip.area(region=(0, 0, 1)), ValueError, "a box is four numbers"),
        (lambda chip: chip.density(window=-1), ValueError, "must be positive"),
        (lambda chip: chip.clique(touch="edge"), ValueError, "touch rule cannot be edge"),
        (lambda chip: chip.area(engine="fast"), ValueError, "engine: .* is not one of auto"),
        (lambda chip: chip.components(list=-1), ValueError, "list: .* is not a whole number"),
        (lambda chip: chip.density(step=1), ValueError, "need `window`"),
        (lambda _: rectsweep.read(SAMPLE, allow="all"), ValueError, "not one of no-area"),
        (lambda chip: bool(chip.density(min=99)), TypeError, "passes"),
        (lambda chip: chip.nets(), ValueError, "`tech`"),
        (lambda chip: chip.merge(output="absent/a.gds"), FileNotFoundError, "cannot write"),
        (lambda chip: chip.report().save("absent/a.svg"), FileNotFoundError, "cannot write"),
    ],
)
def test_errors(ask: Question, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        ask(rectsweep.read(SAMPLE))


def test_the_command_has_its_exit_statuses_and_needs_no_numpy() -> None:
    assert command("--version").stdout == f"rectsweep {rectsweep.__version__}\n"
    assert command(f"clique {WIRES} --max 1").returncode == 1
    refused = command("area absent.gds")
    assert (refused.returncode, refused.stderr[:17]) == (2, "error: absent.gds")
    script = "import sys, rectsweep.__main__; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_named_nets_take_picks_and_allowances() -> None:
    layout = rectsweep.read("testdata/labelled.cif")
    connect = [("M1", "V1"), ("V1", "M2")]
    found = layout.named_nets(connect=connect, at=[(1, 3.3, "M1")], allow_open="c*")
    assert (found.net_count, found.passes, found.opens[0].allowed) == (3, False, True)
    assert [(net.net, net.layers["M1"].area_um2) for net in found] == [("clk", 1.4)]
    assert layout.named_nets(connect=connect, allow_open="*", allow_short=[("VGND", "VPWR")]).passes


def test_a_diff_lists_the_labels_that_differ(tmp_path: Path) -> None:
    old, new = Path("testdata/labelled.cif"), tmp_path / "new.cif"
    new.write_text(old.read_text().replace("94 VGND", "94 VSS"))
    assert rectsweep.read(old).diff(new).equal
    changes = rectsweep.read(old).diff(new, labels=True).label_changes
    assert [(it.label, it.change) for it in changes] == [("VGND", "removed"), ("VSS", "added")]


def test_fill_and_merge_into_write_what_the_command_does(tmp_path: Path) -> None:
    chip = rectsweep.read(SAMPLE, tech="sky130")
    ours, theirs = tmp_path / "a.gds", tmp_path / "b.gds"
    filled = chip.fill("met3", "met1", target=45, output=ours)
    words = f"fill {SAMPLE} --tech sky130 --layer met3 --layer met1 --target 45 --json -o"
    printed = json.loads(command(words, theirs).stdout)
    assert ours.read_bytes() == theirs.read_bytes()
    assert [row.after for row in filled] == [row["after"] for row in printed["layers"]]
    assert (filled.cell, filled.rules["m3.2_fill"].checked) == ("FILL", True)

    logic, alone = (5, 5, 40, 40), tmp_path / "fill.oas"
    with pytest.warns(rectsweep.LayoutWarning, match="outside the region"):
        crowded = chip.fill("met1", target=59, region=logic, only_fill=True, output=alone)
    assert not crowded.passes
    assert crowded["met1"].violations[0].reachable == pytest.approx(crowded["met1"].after)

    chip.merge("met1 & met2", into=SAMPLE, output=ours)
    command(f"merge {SAMPLE} --tech sky130 --layer met1&met2 --into {SAMPLE} -o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()
