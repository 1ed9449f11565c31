//! The copies and the area of each cell.

use fastrand::Rng;
use serde_json::json;

use crate::def::design;
use crate::support::*;

#[test]
fn copies_are_those_of_the_flattened_top() {
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        // Each cell has one box on a layer of its own, so the flattened shapes count its copies.
        let mut cif = String::new();
        for cell in 1..=6 {
            cif += &format!("DS {cell}; 9 c{cell}; L L{cell}; B {} 2 0 0;", 2 * cell);
            for _ in 0..(cell - 1).min(3) {
                let (inner, x) = (random.u32(1..cell), random.i32(-9..9));
                cif += &format!("C {inner} R 0 1 T {x} {};", random.i32(-9..9));
            }
            cif += "DF;";
        }
        cif += "E";
        let cells = run("cells - --top c6 --json", &cif).json()["cells"].clone();
        let layers = run("info - --top c6 --json", &cif).json()["layers"].clone();
        assert_eq!(cells.as_array().unwrap().len(), layers.as_array().unwrap().len());
        let mut totals = Vec::new();
        for cell in cells.as_array().unwrap() {
            let name = cell["cell"].as_str().unwrap();
            let own =
                layers.as_array().unwrap().iter().find(|it| it["layer"] == name.replace('c', "L"));
            assert_eq!(cell["copies"], own.unwrap()["shapes"]);
            assert_eq!(
                cell["box"],
                run(&format!("info - --top {name} --json"), &cif).json()["extent"]
            );
            let [copies, each, total] =
                ["copies", "box_area", "total_area"].map(|key| cell[key].as_f64().unwrap());
            assert_eq!(copies * each, total);
            totals.push(total);
        }
        assert!(totals.iter().rev().is_sorted());
    }
}

#[test]
fn a_layer_gives_the_boxes_and_a_magnified_copy_is_larger() {
    use crate::oasis::{cell, file, place, record, rect, signed, string, words};

    let outline = record(20, 0x7b, &[2, 0, 8, 8, signed(1), signed(1)]);
    let doubled = [vec![18, 0xb4], string("unit"), words(&[0, 2, signed(20), 0])].concat();
    let records = [
        cell("unit"),
        rect([0, 0], [10, 10]),
        outline,
        cell("top"),
        place("unit", 0, [0, 0], &[]),
        doubled,
    ];
    let cells = |words: &str| run(words, file(&records)).json()["cells"].clone();
    let all = cells("cells - --json");
    assert_eq!(
        [column(&all, "copies"), column(&all, "total_area")],
        [json!([1, 2]), json!([800, 500])]
    );
    assert_eq!(column(&all, "share"), json!([1, 0.625]));
    assert_eq!(cells("cells - --layer 2/0 --json")[1]["box_area"], 64);
    run("cells - --layer 1/0-2/0", file(&records)).assert_fails(&["on layers"]);
    assert_eq!(run("cells -", "0 0 1 1").out, "No cells.\n");
}

#[test]
fn the_cells_of_a_def_are_its_macros() {
    let lef = "MACRO inv SIZE 1 BY 2 ; OBS LAYER m1 ; RECT -1 0 3 1 ; END END inv\n\
               VIA v12 LAYER m1 ; RECT 0 0 1 1 ; END v12";
    let components = "- a inv + PLACED ( 0 0 ) N ; - b inv + PLACED ( 5000 0 ) E ; - c lost + PLACED ( 0 0 ) N ;";
    let def = design(&format!(
        "DIEAREA ( 0 0 ) ( 10000 4000 ) ; COMPONENTS 3 ; {components} END COMPONENTS
         FILLS 1 ; - VIA v12 ( 0 0 ) ; END FILLS"
    ));
    let folder = Folder::with(&[("top.def", &def), ("cells.lef", lef)]);
    let cells = &folder.run("cells top.def --lef cells.lef --json").json()["cells"];
    assert_eq!(
        ["cell", "copies", "box_area_um2", "share"].map(|key| column(cells, key)),
        [json!(["inv", "lost"]), json!([2, 1]), json!([2, null]), json!([0.1, null])]
    );
    let outlined = folder.run("cells top.def --lef cells.lef --layer OUTLINE --json");
    assert_eq!(&outlined.json()["cells"], cells);
}
