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
fn a_floorplan_has_hard_and_soft_blocks() {
    let blocks = "UCSC blocks 1.0\nNumSoftRectangularBlocks : 2\nNumHardRectilinearBlocks : 2\n\
        NumTerminals : 1\nell hardrectilinear 6 (1, 1) (1, 4) (2, 4) (2, 2) (3, 2) (3, 1)\n\
        lost hardrectilinear 4 (0,0) (0,1) (1,1) (1,0)\n\
        soft softrectangular 6 0.5 2\nvague softrectangular 6 0.5 2\np terminal\n";
    let places = "ell 10 10 : E\nsoft 0 0 DIMS = (3, 2)\nvague 5 5\np 9 9\n";
    for first_line in ["", "UCLA pl 1.0\n", "UCSC blocks 1.0\n"] {
        let folder = Folder::with(&[
            ("d.aux", "BlockPlacement : d.blocks d.nets d.pl\n"),
            ("d.blocks", blocks),
            ("d.pl", &format!("{first_line}{places}")),
        ]);
        for file in ["d.aux", "d.blocks", "d.pl"] {
            let layout = folder.read(file, &ReadOptions::new()).unwrap();
            assert_boxes(&layout, "default", &[[0, 0, 3, 2], [10, 10, 13, 12]]);
            assert_eq!(layout.warnings().len(), 2);
            assert_warns(&layout, &["not place are left out: lost", "no DIMS are left out: vague"]);
        }
        // Turned clockwise, the long arm of the ell lies along the top.
        let corner = folder.run("area d.pl --region 11,10,13,12 --json").json();
        assert_eq!(corner["layers"][0]["area"], 2);
    }
}

#[test]
fn the_count_of_nodes_may_leave_out_the_terminals() {
    let with_count = |count| {
        let nodes = NODES.replace("NumNodes : 3", count);
        Folder::with(&[("d.nodes", &nodes), ("d.pl", PLACES)]).run("area d.pl")
    };
    assert_eq!(with_count("NumNodes : 2").code, 0);
    with_count("NumNodes : 4").assert_fails(&["d.nodes, line 3", "4 nodes are announced"]);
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
