//! Bookshelf and GeoJSON.

use rectsweep::format::{Position, ReadOptions};

use crate::support::*;

const NODES: &str =
    "UCLA nodes 1.0\n# sizes\nNumNodes : 3\nNumTerminals : 1\na 4 2\nb 4 2\npad 1 1 terminal_NI\n";
const PLACES: &str = "UCLA pl 1.0\na 0 0 : N\nb 3 1 : E\npad 0.5 0 : N /FIXED_NI\n";

#[test]
fn a_placement_opens_by_any_of_its_files_and_has_names() {
    let folder = Folder::with(&[
        ("d.aux", "RowBasedPlacement : d.nodes d.nets d.pl d.scl\n"),
        ("d.nodes", NODES),
        ("d.pl", PLACES),
    ]);
    for file in ["d.aux", "d.nodes", "d.pl"] {
        let layout = folder.read(file, &ReadOptions::new()).unwrap();
        assert_boxes(&layout, "default", &[[0, 0, 4, 2], [3, 1, 5, 5]]);
        assert_eq!(file_boxes(&layout, "terminal_NI"), [[0.5, 0.0, 1.5, 1.0]]);
    }
    assert_mentions(folder.run("pairs d.aux --csv").out, &["default,a,,,0,0,4,2,b,"]);
}

#[test]
fn a_broken_placement_names_the_file_at_fault() {
    Folder::with(&[("d.nodes", NODES)]).run("area d.nodes").assert_fails(&["d.pl", "missing"]);
    let folder = Folder::with(&[("d.nodes", NODES), ("d.pl", &PLACES.replace("b 3", "c 3"))]);
    folder.run("area d.nodes").assert_fails(&["d.pl, line 3", "not among the nodes"]);
}

#[test]
fn polygons_have_holes_whichever_way_their_rings_run() {
    let layout = read(
        r#"{"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"Layer": "lake"}, "geometry": {"type": "MultiPolygon", "coordinates": [
            [[[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]], [[0.1, 0.1], [0.1, 0.3], [0.3, 0.3], [0.3, 0.1], [0.1, 0.1]]],
            [[[1, 0], [2, 0], [2, 1], [1, 1], [1, 0]]]]}},
        {"type": "Feature", "properties": null, "geometry": {"type": "Point", "coordinates": [5, 5]}}]}"#,
    );
    assert_eq!(
        (size(&layout, "lake"), material(&layout, "lake").slanted_count()),
        ([1.96, 6.8], 0)
    );
    assert_warns(&layout, &["points and lines"]);
}

#[test]
fn slanted_polygons_of_few_digits_are_not_rounded_to_them() {
    let bow_tie =
        read(r#"{"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}"#);
    let [area, perimeter] = size(&bow_tie, "default");
    assert!(area == 0.5 && (perimeter - 2.0 - 8_f64.sqrt()).abs() < 1e-9, "{area}, {perimeter}");
}

#[test]
fn broken_json_has_its_line() {
    assert_eq!(
        refusal("{\"type\": \"Polygon\",\n\"coordinates\": [[[0, 0]\n[1, 1]]]}").position(),
        Some(Position::Line(3))
    );
}
