//! A verdict says what it checked, and one that checked nothing is an error.

use serde_json::json;

use crate::gds::Gds;
use crate::support::*;

#[test]
fn strict_accepts_the_kinds_that_are_allowed() {
    let flat = "layer x y w h\nm 0 0 4 4\nm 0 0 0 4\n";
    run("area - --strict", flat).assert_fails(&["without area", "--allow no-area accepts"]);
    let allowed = run("area - --strict --allow no-area --json", flat);
    assert_eq!((allowed.code, &allowed.json()["layers"][0]["area"]), (0, &json!(16)));
    assert_mentions(allowed.err, &["warning: shapes without area"]);
    let words = "area - --strict --layer m+n --allow no-area";
    run(words, flat).assert_fails(&["--allow missing-layer accepts"]);
    assert_eq!(run(&format!("{words},missing-layer"), flat).code, 0);
    run("area - --allow typo", flat).assert_fails(&["no-area"]);
}

#[test]
fn a_flag_that_serves_one_side_of_a_diff_is_no_warning() {
    let folder = Folder::with(&[("a.txt", "0 0 1000 1000\n"), ("empty.lef", "VERSION 5.8 ;")]);
    assert_eq!(folder.run("merge a.txt -o a.geojson").code, 0);
    assert_eq!(folder.run("diff a.txt a.geojson --columns x,y,w,h --strict").code, 0);
    folder.run("diff a.txt a.geojson --lef empty.lef --strict").assert_fails(&["--lef is ignored"]);
}

const WIRES: &str = "layer x y w h\nm1 0 0 10 1\nm1 0 9 10 1\nm2 4 0 1 10\n";

#[test]
fn a_verdict_on_nothing_is_an_error() {
    let folder = Folder::with(&[("a.txt", WIRES), ("empty.txt", "")]);
    let checks =
        ["diff a.txt", "clique --max 1", "pairs --max 0", "components --max 2", "density --max 60"];
    for check in checks {
        let run = |flags: &str| folder.run(&format!("{check} a.txt {flags}"));
        assert_eq!(run("--layer m1").code, 0, "{check}");
        assert_eq!(run("--layer m1 --layer m9 --region 0,0,9,9").code, 0, "{check}");
        run("--layer m9").assert_fails(&["m9"]);
        run("--layer m1&m9").assert_fails(&["m9"]);
        run("--layer m9-m1").assert_fails(&["m9"]);
        run("--region 10,0,30,10").assert_fails(&["region misses", "within 0,0,10,10"]);
        run("--region 0,2,3,8").assert_fails(&["region misses"]);
        run("--layer m1 --region 0,2,9,8").assert_fails(&["nothing was checked", "region"]);
        folder
            .run(&format!("{check} a.txt").replace("a.txt", "empty.txt"))
            .assert_fails(&["no shapes"]);
    }
    folder.run("report a.txt --max 60 --region 20,0,30,9 -o -").assert_fails(&["region misses"]);
    folder.run("components a.txt --connect m8,m9 --max 1").assert_fails(&["m8"]);
    assert_eq!(folder.run("density a.txt --layer m1 --region 0,2,9,8 --min 30").code, 1);
    let triangle = "magic\n<< poly >>\ntri 0 0 3 3 sw\n<< end >>";
    run("pairs - --max 0", triangle).assert_fails(&["nothing was checked", "slanted"]);
}

#[test]
fn a_region_that_does_not_fit_gets_a_warning() {
    for command in ["area", "clique", "pairs", "components", "density", "report -o -"] {
        let done = run(&format!("{command} - --region 20,0,30,9"), WIRES);
        assert_eq!(done.code, 0);
        assert_mentions(done.err, &["warning: the region misses all shapes"]);
    }
    let in_nanometres = run(&format!("area {SAMPLE} --layer 68/20 --region 0,0,100000,60000"), "");
    assert_mentions(in_nanometres.err, &["100 times as wide", "µm"]);
}

#[test]
fn a_region_finds_the_one_copy_of_a_vast_array_that_it_holds() {
    let mut gds = Gds::library("vast");
    gds.cell("dot", |cell| cell.rect([1, 0], [0, 0, 1000, 1000]));
    gds.cell("top", |cell| cell.array("dot", [0, 0], [30_000; 2], [3000; 2]));
    let bytes = gds.finish();
    let run = |region: &str| run(&format!("clique - --max 1 --region {region}"), &bytes);
    assert_eq!(run("60000.5,30000.5,60002,30002").code, 0);
    run("60001,0,60003,90000").assert_fails(&["region misses"]);
}

#[test]
fn components_take_a_limit() {
    for (flags, code) in [
        ("--layer m1 --max 2", 0),
        ("--max 1", 1),
        ("--layer m1|m2 --max 1", 0),
        ("--layer m1-m1 --max 0", 0),
        ("--connect m1,m2 --max 0", 1),
    ] {
        let done = run(&format!("components - {flags} --json"), WIRES);
        assert_eq!((done.code, &done.json()["passes"]), (code, &json!(code == 0)), "{flags}");
    }
}

#[test]
fn only_a_boundary_around_the_chip_is_its_region() {
    // The top cell has metal from 0 to 100 µm, and places a cell with a boundary of the given side.
    let region = |flags: &str, side: i32, own: &[([u16; 2], [i32; 4])]| {
        let mut gds = Gds::library("chip");
        gds.cell("macro", |cell| cell.rect([189, 0], [0, 0, side, side]));
        gds.cell("top", |cell| {
            cell.place("macro", 0, [0, 0]);
            cell.rect([8, 0], [0, 0, 100_000, 100_000]);
            own.iter().for_each(|&(layer, rect)| cell.rect(layer, rect));
        });
        let rules = "version = 1\nregion = ['189/0', '39/4']\n[[material]]\nname = 'Metal1'\nlayers = '8/0'";
        let folder = Folder::with(&[("rules.toml", rules)]);
        folder.write("chip.gds", gds.finish());
        let done = folder.run(&format!("density chip.gds --layer Metal1 --json {flags}"));
        let row = &done.json()["layers"][0];
        json!([row["region_from"], row["region"][2], done.err.contains("only placed cells")])
    };
    for flags in ["--tech ihp-sg13g2", "--rules rules.toml"] {
        assert_eq!(region(flags, 20_000, &[]), json!(["extent", 100_000, true]));
        assert_eq!(region(flags, 99_000, &[]), json!(["189/0", 99_000, false]));
        let seal_ring = ([39, 4], [0, 0, 110_000, 110_000]);
        assert_eq!(region(flags, 20_000, &[seal_ring]), json!(["39/4", 110_000, true]));
        let own = ([189, 0], [0, 0, 10_000, 10_000]);
        assert_eq!(region(flags, 20_000, &[own]), json!(["189/0", 10_000, false]));
    }
    let stray_text = ([63, 0], [900_000, 0, 900_100, 100]);
    assert_eq!(region("--tech ihp-sg13g2", 99_000, &[stray_text])[0], "189/0");
    assert_eq!(region("--tech ihp-sg13g2 --region 189/0", 20_000, &[])[1], 20_000);
}

#[test]
fn a_diff_names_the_layers_that_it_leaves_out() {
    let old = "layer x y w h\n1/0 0 0 4 4\n2/0 0 0 4 4\n2/5 0 0 1 1\n";
    let new = "layer x y w h\n1/0 0 0 4 4\n2/0 0 0 5 4\n3/0 0 0 1 1\n";
    let folder = Folder::with(&[("old.txt", old), ("new.txt", new)]);
    let diff = |flags: &str| folder.run(&format!("diff old.txt new.txt {flags}"));
    for (flags, code, left_out) in [
        ("--exclude 2/* --exclude 3/0", 0, json!(["2/0", "2/5", "3/0"])),
        ("--exclude 2/0", 1, json!(["2/0"])),
        ("--common-layers", 1, json!(["2/5", "3/0"])),
        ("--common-layers --exclude 2/0", 0, json!(["2/0", "2/5", "3/0"])),
    ] {
        let done = diff(&format!("{flags} --strict --json"));
        assert_eq!((done.code, &done.json()["not_compared"]), (code, &left_out), "{flags}");
    }
    assert_mentions(diff("--exclude 2/*+3/0").out, &["Not compared: 2/0, 2/5, 3/0", "EQUAL"]);
    assert_mentions(diff("--exclude 9/0").err, &["no shapes on layer 9/0"]);
    diff("--exclude */*").assert_fails(&["nothing was checked"]);
    diff("--exclude 1/0-2/0").assert_fails(&["unions"]);
}

#[test]
fn a_def_is_compared_with_its_gdsii_on_their_common_layers_and_its_die() {
    let def = "DIEAREA ( 0 0 ) ( 1000 1000 ) ;\nPINS 1 ;\n\
               - a + LAYER met1 ( 0 0 ) ( 100 100 ) + PLACED ( 0 0 ) N ;\nEND PINS";
    let folder = Folder::with(&[("top.def", &crate::def::design(def))]);
    for (side, code) in [(1000, 0), (1200, 1)] {
        let mut gds = Gds::library("top");
        gds.cell("top", |cell| {
            cell.rect([68, 20], [0, 0, 100, 100]);
            cell.rect([66, 20], [0, 0, 50, 50]);
            cell.rect([235, 4], [0, 0, side, 1000]);
        });
        folder.write("top.gds", gds.finish());
        for files in ["top.def top.gds", "top.gds top.def"] {
            let diff = |flags: &str| folder.run(&format!("diff {files} {flags}"));
            let common = diff("--tech sky130 --common-layers --json");
            assert_eq!((common.code, &common.json()["not_compared"]), (code, &json!(["66/20"])));
            assert_mentions(diff("--tech sky130").err, &["--common-layers"]);
            diff("--common-layers").assert_fails(&["nothing was checked", "--tech"]);
        }
    }
    let die = folder.run("area top.def --tech sky130 --layer prBoundary.boundary --json").json();
    assert_eq!(die["layers"][0]["area_um2"], 1);
}

#[test]
fn units_that_differ_by_rounding_alone_are_equal() {
    let folder = Folder::with(&[]);
    let single = |metres: f64| f64::from(metres as f32);
    let units = [(1e-9, 50), (single(1e-9), 50), (single(5e-9), 10), (1.00001e-9, 50)];
    for (index, (metres, side)) in units.into_iter().enumerate() {
        let mut gds = Gds::with_unit("unit", metres);
        gds.cell("top", |cell| cell.rect([1, 0], [0, 0, side, side]));
        folder.write(&format!("{index}.gds"), gds.finish());
    }
    for files in ["0.gds 1.gds", "1.gds 0.gds", "0.gds 2.gds", "2.gds 1.gds"] {
        assert_eq!(folder.run(&format!("diff {files} --strict")).code, 0, "{files}");
    }
    folder.run("diff 0.gds 3.gds").assert_fails(&["0.001 µm", "0.00100001 µm"]);
}

#[test]
fn a_piece_says_whether_it_was_added_or_removed() {
    let [old, new] = ["0 0 4 4\n10 0 13 1\n20 0 21 1\n", "4 0 8 4\n10 5 12 6\n20 0 21 1\n"];
    let folder =
        Folder::with(&[("old.txt", old), ("new.txt", new), ("more.txt", &[old, new].concat())]);
    let changes = |files: &str| {
        let done = folder.run(&format!("diff {files} --list --markers out.lyrdb --json"));
        column(&done.json()["layers"][0]["largest"], "change")
    };
    assert_eq!(changes("old.txt more.txt"), json!(["added", "added"]));
    assert_eq!(changes("old.txt new.txt"), json!(["both", "removed", "added"]));
    let markers = std::fs::read_to_string(folder.path("out.lyrdb")).unwrap();
    assert_mentions(markers, &["area 3; change removed", "area 2; change added"]);
    let csv = folder.run("diff old.txt new.txt --list 1 --csv --tech sky130").out;
    assert_mentions(csv, &["y1,name,change\n", "8,4,,both\n"]);
}

#[test]
fn every_box_is_given_in_microns_too() {
    let found =
        run(&format!("clique {SAMPLE} --layer 68/20 --region 0,0,50.5,30 --json"), "").json();
    assert_eq!(found["region_um"], json!([0, 0, 50.5, 30]));
    let member = &found["layers"][0]["members"][0];
    let corner = |key: &str| member[key][2].as_f64().unwrap();
    assert_eq!((1000.0 * corner("box_um")).round(), corner("box"));
    assert_eq!(run("clique - --json", WIRES).json()["layers"][0]["box_um"], json!(null));
}

#[test]
fn a_verdict_needs_shapes_in_the_region_itself_and_not_just_in_its_box() {
    let feature = |layer: &str, ring: &str| {
        format!(
            r#"{{"type":"Feature","properties":{{"layer":"{layer}"}},"geometry":{{"type":"Polygon","coordinates":[{ring}]}}}}"#
        )
    };
    let shapes = [
        ("corners", "[[0,0],[2,0],[2,2],[0,2],[0,0]]"),
        ("corners", "[[18,18],[20,18],[20,20],[18,20],[18,18]]"),
        ("wedge", "[[0,0],[20,0],[0,9],[0,0]]"),
        ("wedge", "[[30,0],[31,0],[31,1],[30,1],[30,0]]"),
        ("middle", "[[9,9],[12,9],[12,12],[9,12],[9,9]]"),
        ("high", "[[16,7],[18,7],[18,8],[16,8],[16,7]]"),
    ];
    let text = shapes.map(|(layer, ring)| feature(layer, ring)).join("\n");
    let folder = Folder::with(&[("a.geojson", &text)]);
    for words in [
        "pairs --layer middle --region corners --max 0",
        "components --layer middle --region corners --max 0",
        "diff a.geojson --layer middle --region corners",
        "diff a.geojson --layer high --region wedge",
        "density --layer high --region wedge --max 50",
        "diff a.geojson --layer wedge --region high",
        "clique --layer wedge --region 0,0,9,9 --max 1",
        "pairs --layer wedge --region 0,0,9,9 --max 0",
    ] {
        folder.run(&format!("{words} a.geojson")).assert_fails(&["nothing was checked"]);
    }
    for words in ["--layer wedge --region corners", "--layer corners --region wedge"] {
        assert_eq!(folder.run(&format!("diff a.geojson a.geojson {words}")).code, 0, "{words}");
    }
}

#[test]
fn a_layer_that_is_named_by_its_number_warns_of_its_unchecked_rule() {
    let ran = crate::support::run("density testdata/sample.gds --tech sky130 --layer 68/20", "");
    assert!(ran.err.contains("no limit; its rule is called met1") && !ran.out.contains("PASS"));
}
