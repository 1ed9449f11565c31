//! `fill`: what it keeps of the design, what it says, and what it refuses.

use rectsweep::design::{Design, FillOptions};
use rectsweep::format::ReadOptions;
use serde_json::{Value, json};

use crate::gds::{Gds, Layer};
use crate::support::{Folder, assert_mentions, boxes, column, run};

const IHP: &str = "--tech ihp-sg13g2";
const PROCESS: &str = "version = 1\n[layers]\nm = { drawing = '1/0', fill = '1/22' }\n\
    [[material]]\nname = 'm'\nlayers = 'm + m.fill'\nregion = [0, 0, 300, 300]\nmin = 30\n\
    [[fill]]\nmaterial = 'm'\nlayer = 'm.fill'\nsize = [1, 4]\nspace = 1\n";

/// A folder whose `chip.gds` has these rectangles, in µm, and a cell called `FILL` with a text.
fn chip(rects: &[(Layer, [i32; 4])]) -> Folder {
    let mut gds = Gds::library("LIB");
    gds.cell("FILL", |cell| cell.label([63, 0], "logo", [0, 0]));
    gds.cell("CHIP", |cell| {
        cell.place("FILL", 0, [0, 0]);
        rects.iter().for_each(|&(layer, rect)| cell.rect(layer, rect.map(|um| 1000 * um)));
    });
    let folder = Folder::with(&[("process.toml", PROCESS)]);
    folder.write("chip.gds", [gds.finish(), vec![0; 100]].concat());
    folder
}

/// An IHP chip of 900 µm, with a seal ring 20 µm within its boundary.
fn ihp_chip(more: &[(Layer, [i32; 4])]) -> Folder {
    let ring = [[20, 20, 880, 24], [20, 876, 880, 880], [20, 20, 24, 880], [876, 20, 880, 880]];
    let own = [
        ([39, 4], [0, 0, 900, 900]),
        ([8, 0], [100, 100, 300, 140]),
        ([31, 0], [400, 400, 600, 500]),
    ];
    chip(&[&ring.map(|side| ([39, 0], side))[..], &own, more].concat())
}

fn bytes(folder: &Folder, file: &str) -> Vec<u8> {
    std::fs::read(folder.path(file)).unwrap()
}

fn row<'j>(found: &'j Value, material: &str) -> &'j Value {
    found["layers"].as_array().unwrap().iter().find(|row| row["layer"] == material).unwrap()
}

/// The expression must be empty in `out.gds`.
#[track_caller]
fn assert_empty(folder: &Folder, expression: &str) {
    let words = format!("area out.gds --json --layer {}", expression.replace(' ', "␣"));
    assert_eq!(folder.run(&words).json()["layers"][0]["area"], 0, "{expression}");
}

#[test]
fn a_chip_passes_with_a_little_margin_and_keeps_every_byte() {
    let folder = ihp_chip(&[([1, 23], [30, 600, 200, 800]), ([160, 0], [600, 30, 800, 200])]);
    let done = folder.run(&format!("fill chip.gds {IHP} -o out.gds --json"));
    let found = done.json();
    assert_eq!((done.code, &found["passes"], &found["cell"]), (0, &json!(true), &json!("FILL2")));
    let measured = folder.run(&format!("density out.gds {IHP} --json")).json();
    assert_eq!(column(&measured["layers"], "density"), column(&found["layers"], "after"));
    for row in &found["layers"].as_array().unwrap()[..9] {
        let margin = row["after"].as_f64().unwrap() - row["min"].as_f64().unwrap();
        assert!((0.004..0.006).contains(&margin), "{row}");
    }
    assert_eq!(folder.run(&format!("check out.gds {IHP} --rule *Fil.* --rule density.*")).code, 0);
    assert_empty(&folder, "*/22 - holes(39/0)");
    assert_empty(&folder, "1/22 & 1/23 + 8-134/22 & 160/0");
    // Activ fill that meets GatPoly fill lies well within it.
    assert_empty(&folder, "sized(interacting(1/22, 5/22), 0.18) - 5/22");

    // The new cells stand before the top cell, and its 4 + 10 + 12 + 4 new bytes before its end.
    let [old, new] = ["chip.gds", "out.gds"].map(|file| bytes(&folder, file));
    let top = old.windows(4).position(|it| it == b"CHIP").unwrap() - 32;
    let (end, start) = (old.len() - 108, new.len() - 30 - (old.len() - top));
    assert_eq!(
        [&new[..top], &new[start..start + end - top], &new[new.len() - 108..]].concat(),
        old
    );

    let again = folder.run(&format!("fill out.gds {IHP} -o again.gds --json"));
    assert_eq!((again.code, &again.json()["cell"]), (0, &Value::Null));
    assert!(bytes(&folder, "again.gds") == new);
    folder.run(&format!("fill chip.gds {IHP} -o again.gds --threads 1"));
    assert!(bytes(&folder, "again.gds") == new);
}

#[test]
fn a_limit_out_of_reach_names_its_windows_and_what_is_in_the_way() {
    let folder = ihp_chip(&[([10, 23], [0, 0, 700, 700]), ([30, 0], [30, 30, 870, 870])]);
    let words = format!("fill chip.gds {IHP} --layer Metal2 --layer Metal3 -o out.gds");
    let found = folder.run(&format!("{words} --json")).json();
    let sparse = &row(&found, "Metal2")["violations"];
    assert_eq!(column(sparse, "scope"), json!(["region", "window"]));
    assert_eq!(sparse[1]["box_um"], json!([0, 0, 800, 800]));
    assert_eq!(column(sparse, "reachable"), column(sparse, "density"));
    assert_mentions(&sparse[1]["cause"], &["Metal2.nofill", "(77%)"]);
    assert_eq!(row(&found, "Metal3")["shapes"], 0);

    let done = folder.run(&words);
    assert_eq!(done.code, 1);
    assert_mentions(&done.out, &["too dense", "FAIL", "Metal2, Metal3", "the density of Activ"]);
}

#[test]
fn only_the_windows_that_need_fill_get_any() {
    let folder = chip(&[([1, 0], [0, 0, 300, 60]), ([1, 0], [0, 100, 300, 160])]);
    let window = "min = 30\nwindow = { size = 100, min = 20, max = 70 }";
    folder.write("process.toml", PROCESS.replace("min = 30", window));
    let found = folder.run("fill chip.gds --tech process.toml -o out.gds --json").json();
    let figure = |key: &str| found["layers"][0][key].as_f64().unwrap();
    assert!((0.203..0.207).contains(&figure("lowest_window")), "{found}");
    assert!((figure("added_um2") / 30_000.0 - 0.205).abs() < 0.002, "{found}");
    let layout = folder.read("out.gds", &ReadOptions::new()).unwrap();
    assert!(boxes(&layout, "1/22").iter().all(|shape| shape[1] > 200_000));
}

#[test]
fn poly_fill_spares_the_room_that_diffusion_needs() {
    let folder = ihp_chip(&[([1, 23], [0, 0, 480, 900])]);
    let words = format!("fill chip.gds {IHP} --layer Activ --layer GatPoly -o out.gds");
    assert_mentions(folder.run(&words).out, &["PASS"]);
}

#[test]
fn diffusion_that_is_filled_alone_leaves_room_for_poly() {
    let folder = chip(&[([0, 0], [0, 0, 600, 600]), ([22, 0], [100, 100, 110, 110])]);
    assert_eq!(folder.run("fill chip.gds --tech gf180mcu --layer COMP -o first.gds").code, 0);
    assert_eq!(folder.run("fill first.gds --tech gf180mcu --layer Poly2 -o out.gds").code, 0);
}

#[test]
fn fill_comes_as_close_to_a_no_fill_layer_as_its_rule_allows() {
    let stripes = Vec::from_iter((0..65).map(|at| ([134, 23], [14 * at, 0, 14 * at + 8, 900])));
    let folder = ihp_chip(&stripes);
    assert_eq!(folder.run(&format!("fill chip.gds {IHP} --layer TopMetal2 -o out.gds")).code, 0);
    assert_empty(&folder, "134/22 & 134/23");
}

#[test]
fn small_and_finely_stepped_windows_are_met() {
    let folder = chip(&[([1, 0], [50, 50, 60, 170])]);
    for (size, step) in [(50, 25), (100, 10), (20, 10), (30, 7)] {
        let window = format!("window = {{ size = {size}, step = {step}, min = 20 }}");
        folder.write("process.toml", PROCESS.replace("min = 30", &window));
        let done = folder.run("fill chip.gds --tech process.toml --strict -o out.gds --json");
        let after = done.json()["layers"][0]["after"].as_f64().unwrap();
        // As a window slides it can lose a row of shapes, which are 4 wide and 5 apart.
        let row = 4.0 * 0.8 / f64::from(size);
        assert!(done.code == 0 && after < 0.205 + row, "{window}: {after}");
    }
}

#[test]
fn a_misspelt_layer_is_refused_wherever_it_stands() {
    let folder = ihp_chip(&[]);
    let rules = "version = 1\n[[material]]\nname = 'm'\nlayers = '8/0 + 8/22'\nmin = 30\n\
        [[fill]]\nmaterial = 'm'\nlayer = '8/22'\nsize = 5\nspace = 1\n";
    for key in
        ["inside = 'holes(EdgeSael)'", "keep_out.EdgeSael = 1", "keep_from_edges.EdgeSael = 1"]
    {
        folder.write("rules.toml", format!("{rules}{key}"));
        let done = folder.run(&format!("fill chip.gds {IHP} --rules rules.toml -o out.gds"));
        done.assert_fails(&["EdgeSael", "EdgeSeal"]);
    }
}

#[test]
fn a_target_asks_for_more_and_old_fill_counts() {
    let folder = ihp_chip(&[([10, 22], [500, 100, 505, 105])]);
    let fill =
        |file: &str, words: &str| folder.run(&format!("fill {file} {IHP} --layer Metal2 {words}"));
    fill("chip.gds", "-o out.gds.gz");
    let more = fill("out.gds.gz", "--target 50 -o more.gds --json").json();
    let [before, after] = ["before", "after"].map(|key| more["layers"][0][key].as_f64().unwrap());
    assert!(more["passes"] == true && before < 0.36 && (0.5..0.51).contains(&after), "{more}");
    fill("chip.gds", "--target 60 -o more.gds").assert_fails(&["--target", "Metal2"]);
}

#[test]
fn a_fault_in_old_fill_fails_the_run() {
    let folder = ihp_chip(&[([10, 22], [500, 100, 520, 105])]);
    let done = folder.run(&format!("fill chip.gds {IHP} --layer Metal2 -o out.gds"));
    assert_eq!(done.code, 1);
    assert_mentions(&done.out, &["FAIL", "M2Fil.a2"]);
}

#[test]
fn the_other_built_in_processes_pass_their_own_checks() {
    for (tech, boundary, metal) in [("sky130", [235, 4], [68, 20]), ("gf180mcu", [0, 0], [34, 0])] {
        let folder = chip(&[(boundary, [0, 0, 300, 260]), (metal, [100, 100, 130, 140])]);
        let found = folder.run(&format!("fill chip.gds --tech {tech} -o out.gds --json")).json();
        assert_eq!(found["passes"], true, "{found}");
        assert!(found["layers"].as_array().unwrap().iter().all(|row| row["shapes"] != 0));
        assert_eq!(folder.run(&format!("check out.gds --tech {tech}")).code, 0);
    }
}

#[test]
fn poly_fill_brings_the_diffusion_that_must_lie_under_it() {
    let folder = chip(&[([0, 0], [0, 0, 300, 300]), ([22, 0], [0, 0, 300, 90])]);
    let found = folder.run("fill chip.gds --tech gf180mcu --layer Poly2 -o out.gds --json").json();
    assert_eq!(row(&found, "COMP")["shapes"], row(&found, "Poly2")["shapes"]);
    assert_eq!(found["passes"], true);
    assert_empty(&folder, "sized(22/4, 0.3) ^ 30/4");
}

#[test]
fn the_design_is_kept_clear_although_no_rule_names_it() {
    let folder = chip(&[([1, 0], [50, 50, 100, 100])]);
    let done = folder.run("fill chip.gds --tech process.toml -o out.gds");
    assert_mentions(&done.out, &["PASS", "Not checked: any design rule"]);
    assert_empty(&folder, "sized(1/0, 1) & 1/22");
}

#[test]
fn fill_alone_is_the_same_in_every_format() {
    let folder = chip(&[([1, 0], [50, 50, 100, 100])]);
    folder.run("merge chip.gds -o chip.oas");
    folder.run("fill chip.gds --tech process.toml -o out.gds");
    let fill = |file| boxes(&folder.read(file, &ReadOptions::new()).unwrap(), "1/22");
    assert!(fill("out.gds").len() > 1000);
    for file in ["fill.gds", "fill.gds.gz", "fill.oas"] {
        let done = folder.run(&format!("fill chip.oas --tech process.toml --only-fill -o {file}"));
        assert_mentions(&done.out, &["cell FILL in the cell CHIP at (0, 0)"]);
        assert_eq!(fill(file), fill("out.gds"));
    }
    assert!(bytes(&folder, "fill.gds.gz").starts_with(&[0x1f, 0x8b]));
}

#[test]
fn what_cannot_be_carried_over_points_to_fill_alone() {
    let folder = chip(&[([1, 0], [50, 50, 100, 100])]);
    folder.run("merge chip.gds -o chip.oas");
    folder.write("out.gds", "old");
    for words in ["chip.oas -o out.gds", "chip.oas -o out.oas", "chip.gds -o out.oas"] {
        folder.run(&format!("fill {words} --tech process.toml")).assert_fails(&["--only-fill"]);
    }
    let [rules, out] = ["process.toml", "out.gds"].map(|it| folder.path(it));
    let words = format!("fill - --tech {} -o {}", rules.display(), out.display());
    run(&words, bytes(&folder, "chip.gds")).assert_fails(&["stream", "--only-fill"]);
    folder.run("fill chip.gds --tech process.toml -o chip.gds").assert_fails(&["its own input"]);
    folder.run("fill chip.gds -o out.gds").assert_fails(&["--tech"]);
    folder
        .run("fill chip.gds --tech process.toml --layer 1/0 -o out.gds")
        .assert_fails(&["fill m"]);

    let design = Design::open(folder.path("chip.gds")).tech(rules).read().unwrap();
    folder.write("chip.gds", [bytes(&folder, "chip.gds"), vec![0; 2]].concat());
    assert_mentions(design.query().fill(out, &FillOptions::new()).unwrap_err(), &["has changed"]);
    assert_eq!(bytes(&folder, "out.gds"), b"old");
}

#[test]
fn a_wrong_table_of_fill_is_refused_with_its_line() {
    let folder = chip(&[([1, 0], [50, 50, 100, 100])]);
    for (old, new, phrases) in [
        ("material = 'm'", "material = 'n'", ["line 10", "no [[material]]"]),
        ("layer = 'm.fill'", "layer = 'm.fil'", ["line 11", "did you mean m.fill"]),
        ("[1, 4]", "[4, 1]", ["line 12", "the least and the greatest"]),
        ("space = 1", "space = 0", ["line 13", "positive"]),
        ("space = 1", "space = 1\nkeep_out = { 'm + x' = 1 }", ["line 14", "x is not among"]),
        ("space = 1", "space = 1\nkeepout = {}", ["line 14", "keep_out"]),
        ("space = 1", "space = 1\nunder = { material = 'm', inset = 1 }", ["line 14", "before"]),
        ("[1, 4]", "1.5\ngrid = 1", ["no size", "grid"]),
    ] {
        folder.write("wrong.toml", PROCESS.replace(old, new));
        folder.run("fill chip.gds --tech wrong.toml -o out.gds").assert_fails(&phrases);
    }
}
