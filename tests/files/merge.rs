//! What `merge` writes, as the readers and `diff` see it.

use rectsweep::format::ReadOptions;
use serde_json::{Value, json};

use crate::gds::Gds;
use crate::support::{Folder, SAMPLE, assert_mentions, boxes, measures};

const PLATE: &str =
    "layer,x0,y0,x1,y1\nplate,0,0,6,9.5\nplate,5,0,10,9.5\nhole,2,2,3,3\n7/1,0,0,1,1\n";

#[test]
fn each_format_reads_back_as_the_same_geometry() {
    let folder = Folder::with(&[]);
    folder.write("in.gds", std::fs::read(SAMPLE).unwrap());
    for (file, layers) in [
        ("out.gds", ""),
        ("out.gds.gz", ""),
        ("out.oas", ""),
        ("out.GeoJSON", ""),
        ("out.csv", " --layer 68/20 --layer 69/20"),
    ] {
        let merged = folder.run(&format!("merge in.gds -o {file}{layers}"));
        assert_eq!(merged.code, 0, "{}", merged.err);
        let compared = folder.run(&format!("diff in.gds {file}{layers}"));
        assert_eq!(compared.code, 0, "{file}: {}", compared.out);
        assert_eq!(folder.run(&format!("pairs {file} --max 0 --count")).code, 0, "{file}");
    }
}

#[test]
fn layers_keep_their_numbers_and_others_get_one() {
    let folder = Folder::with(&[("in.csv", PLATE)]);
    let done = folder
        .run("merge in.csv --layer plate-hole --layer 7/1 --layer hole --as 9/2 -o out.gds --json");
    let written = Vec::from_iter(
        done.json()["layers"]
            .as_array()
            .unwrap()
            .iter()
            .map(|layer| json!([layer["written_as"], layer["polygons"]])),
    );
    assert_eq!(json!(written), json!([["9/2", 1], ["7/1", 1], ["1000/0", 1]]));
    assert_mentions(&done.err, &["no unit"]);
    let layout = folder.read("out.gds", &ReadOptions::new()).unwrap();
    assert_eq!(
        (layout.unit().microns_per_file_unit(), measures(&layout, "9/2")),
        (Some(0.1), [9400, 430])
    );
    folder.run("merge in.csv --layer 7/1 --as 9/2 --as 9/3 -o out.gds").assert_fails(&["--as"]);

    folder.run("merge in.csv --layer plate-hole -o out.geojson");
    let collection: Value =
        serde_json::from_slice(&std::fs::read(folder.path("out.geojson")).unwrap()).unwrap();
    let rings = json!([
        [[0, 0], [10, 0], [10, 9.5], [0, 9.5], [0, 0]],
        [[2, 2], [2, 3], [3, 3], [3, 2], [2, 2]]
    ]);
    assert_eq!(collection["features"][0]["geometry"]["coordinates"], rings);
    assert_eq!(collection["features"][0]["properties"]["layer"], "plate-hole");
}

#[test]
fn a_mesh_is_split_at_the_limit_of_gdsii() {
    let bars = (0..70).map(|bar| format!("0 {0} 139 {1}\n{0} 0 {1} 139\n", 2 * bar, 2 * bar + 1));
    let folder = Folder::with(&[("mesh.txt", &bars.collect::<String>())]);
    let polygons = &folder.run("merge mesh.txt -o out.gds --json").json()["layers"][0]["polygons"];
    assert!((4..=16).contains(&polygons.as_u64().unwrap()), "{polygons}");
    let [before, after] = [("mesh.txt", "default"), ("out.gds", "1000/0")]
        .map(|(file, layer)| measures(&folder.read(file, &ReadOptions::new()).unwrap(), layer));
    assert_eq!(before, after);
}

#[test]
fn a_failed_run_leaves_the_file_as_it_was() {
    let triangle = r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,3],[0,0]]]}"#;
    let folder = Folder::with(&[
        ("in.json", triangle),
        ("far.txt", "0 0 3000000000 1\n"),
        ("out.csv", "kept"),
        ("out.gds", "kept"),
    ]);
    folder.run("merge in.json -o out.csv").assert_fails(&["slanted", "rectangles"]);
    folder.run("merge far.txt -o out.gds").assert_fails(&["32 bits"]);
    folder.run("merge far.txt -o out.csv --layer absent --strict").assert_fails(&["--strict"]);
    folder.run("merge far.txt -o out.dxf").assert_fails(&["extension", "gds"]);
    folder.run("merge in.json -o in.json").assert_fails(&["overwrite"]);
    assert_eq!(
        ["out.csv", "out.gds"].map(|file| std::fs::read_to_string(folder.path(file)).unwrap()),
        ["kept"; 2]
    );
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn no_two_layers_share_a_number() {
    let folder = Folder::with(&[("in.csv", "layer,x0,y0,x1,y1\n1,0,0,2,2\n1/0,1,1,3,3\n")]);
    let written =
        folder.run("merge in.csv --layer 1 --layer 1/0 --layer 1 -o out.gds --json").json();
    let numbers = written["layers"].as_array().unwrap().iter().map(|layer| &layer["written_as"]);
    assert_eq!(Vec::from_iter(numbers), ["1/0", "1000/0"]);
    let clashing = folder.run("merge in.csv --layer 1 --layer 1&1/0 --as 1/0 -o out.gds");
    clashing.assert_fails(&["two layers on one number"]);
}

#[test]
fn oasis_holds_repeated_shapes_once_and_any_coordinates() {
    let regular = (0..10_000).map(|at| [at % 100 * 7 - 300, at / 100 * 5 - 200]);
    let others = [[1000, 0], [1009, 0], [1030, 0], [-1000, 9], [1 << 50, -(1 << 50)]];
    let rows = regular.map(|at| (2, at)).chain(others.map(|at| (3, at)));
    let rows =
        rows.map(|(side, [x, y]): (i64, [i64; 2])| format!("1/0,{x},{y},{},{}\n", x + side, y + 2));
    let folder =
        Folder::with(&[("in.csv", &format!("layer,x0,y0,x1,y1\n{}", String::from_iter(rows)))]);
    assert_eq!(folder.run("merge in.csv -o out.oas").code, 0);
    let [old, new] = ["in.csv", "out.oas"].map(|it| folder.read(it, &ReadOptions::new()).unwrap());
    assert_eq!(boxes(&new, "1/0"), boxes(&old, "1/0"));
    assert!(std::fs::read(folder.path("out.oas")).unwrap().len() < 400);
}

#[test]
fn polygons_go_into_a_design_on_unused_layers_and_in_its_unit() {
    let mut host = Gds::library("LIB");
    host.cell("merged", |cell| cell.rect([1000, 7], [0, 0, 5, 5]));
    host.cell("CHIP", |cell| cell.place("merged", 0, [1, 1]));
    let folder =
        Folder::with(&[("in.csv", PLATE), ("fine.csv", "layer,x0,y0,x1,y1\na,0,0,1,0.0001\n")]);
    folder.write("host.gds", host.finish());
    let done = folder.run("merge in.csv --layer hole --into host.gds -o out.gds --json");
    assert_eq!(done.json()["layers"][0]["written_as"], "1001/0");
    let layout = folder.read("out.gds", &ReadOptions::new()).unwrap();
    assert_eq!(boxes(&layout, "1001/0"), [[2000, 2000, 3000, 3000]]);
    assert_eq!(boxes(&layout, "1000/7"), [[1, 1, 6, 6]]);
    assert!(layout.top_names().eq(["CHIP"]) && layout.top(Some("MERGED2")).is_ok());

    folder.run("merge in.csv --into host.gds -o host.gds").assert_fails(&["its own input"]);
    folder.run("merge in.csv --into host.gds -o out.oas").assert_fails(&["--into", ".gds"]);
    folder.run("merge in.csv --into fine.csv -o out.gds").assert_fails(&["fine.csv", "only GDSII"]);
    folder
        .run("merge fine.csv --into host.gds -o out.gds")
        .assert_fails(&["host.gds", "0.0001 µm"]);
    folder.write("cut.gds", &std::fs::read(folder.path("host.gds")).unwrap()[..150]);
    folder.run("merge in.csv --into cut.gds -o out.gds").assert_fails(&["cut.gds", "byte"]);
}

#[test]
fn a_diff_writes_what_differs_as_geometry() {
    let new = PLATE.replace("7/1,0,0,1,1", "7/1,0,0,3,1").replace("hole,2,2,3,3\n", "");
    let folder = Folder::with(&[("old.csv", PLATE), ("new.csv", &new)]);
    for file in ["xor.gds", "xor.gds.gz", "xor.oas"] {
        assert_eq!(folder.run(&format!("diff old.csv new.csv -o {file}")).code, 1);
        let layout = folder.read(file, &ReadOptions::new()).unwrap();
        assert!(layout.layer_names().eq(["7/1", "1000/0"]));
        assert_eq!(boxes(&layout, "7/1"), [[10, 0, 30, 10]]);
        assert_eq!(boxes(&layout, "1000/0"), [[20, 20, 30, 30]]);
    }
    assert_eq!(folder.run("diff old.csv new.csv --tolerance 1 -o xor.gds").code, 0);
    assert_eq!(folder.read("xor.gds", &ReadOptions::new()).unwrap().layer_names().count(), 0);
}
