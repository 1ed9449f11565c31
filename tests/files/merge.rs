//! What `merge` writes, as the readers and `diff` see it.

use rectsweep::format::ReadOptions;
use serde_json::{Value, json};

use crate::support::{Folder, SAMPLE, assert_mentions, measures};

const PLATE: &str =
    "layer,x0,y0,x1,y1\nplate,0,0,6,9.5\nplate,5,0,10,9.5\nhole,2,2,3,3\n7/1,0,0,1,1\n";

#[test]
fn each_format_reads_back_as_the_same_geometry() {
    let folder = Folder::with(&[]);
    folder.write("in.gds", std::fs::read(SAMPLE).unwrap());
    for (file, layers) in
        [("out.gds", ""), ("out.GeoJSON", ""), ("out.csv", " --layer 68/20 --layer 69/20")]
    {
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
    folder.run("merge far.txt -o out.oas").assert_fails(&["extension", "gds"]);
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
