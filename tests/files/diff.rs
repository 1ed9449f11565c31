//! `diff`, the markers of all commands, and `--max`.

use serde_json::json;

use crate::gds::Gds;
use crate::support::{Folder, SAMPLE, assert_mentions, run};

const OLD: &str = "layer,x0,y0,x1,y1\nm1,0,0,10,1\nm1,0,3,10,4\nm2,0,0,1,4\ngone,0,0,2,2\n";
const NEW: &str =
    "layer,x0,y0,x1,y1\nm1,0,0,4.5,1\nm1,4,0,10,1\nm1,0,5,10,6.5\nm2,0,0,1,4\nfresh,0,0,1,1\n";

fn revisions() -> Folder {
    Folder::with(&[("old.csv", OLD), ("new.csv", NEW)])
}

/// The category and the values of each marker.
fn markers(folder: &Folder) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(folder.path("out.lyrdb")).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let items = document.descendants().filter(|node| node.has_tag_name("item"));
    let texts = |item: roxmltree::Node<'_, '_>| {
        let leaves = item
            .descendants()
            .filter(|node| node.has_tag_name("category") || node.has_tag_name("value"));
        leaves.map(|leaf| leaf.text().unwrap().to_string()).collect()
    };
    items.map(texts).collect()
}

#[test]
fn every_layer_of_either_file_is_compared() {
    let folder = revisions();
    let differing = folder.run("diff old.csv new.csv --list 1 --json");
    assert_eq!((differing.code, &differing.json()["equal"]), (1, &json!(false)));
    let figures = |layer: &serde_json::Value| {
        json!(["layer", "area", "added", "removed", "differences"].map(|key| &layer[key]))
    };
    let layers = Vec::from_iter(differing.json()["layers"].as_array().unwrap().iter().map(figures));
    assert_eq!(
        json!(layers),
        json!([
            ["gone", 4, 0, 4, 1],
            ["m1", 25, 15, 10, 2],
            ["m2", 0, 0, 0, 0],
            ["fresh", 1, 1, 0, 1]
        ])
    );
    assert_eq!(differing.json()["layers"][1]["largest"][0]["box"], json!([0, 5, 10, 6.5]));

    for (flags, code) in [
        ("--layer m2", 0),
        ("--layer m1 --region 0,0,10,2", 0),
        ("--layer m1&m2 --region m2-m1", 1),
        ("--layer m1 --region fresh", 0),
    ] {
        let done = folder.run(&format!("diff old.csv new.csv --strict {flags}"));
        assert_eq!(done.code, code, "{flags}: {}", done.err);
    }
    assert_mentions(folder.run("diff old.csv new.csv --layer m3").err, &["no shapes on layer m3"]);
    folder.run("diff old.csv absent.csv").assert_fails(&["absent.csv"]);
    folder.run("diff - -").assert_fails(&["only one"]);
}

#[test]
fn units_names_and_hierarchy_do_not_matter() {
    let library = |nanometres: f64, [leaf, top]: [&str; 2], is_flat: bool| {
        let steps = |length: i32| (f64::from(length) / nanometres).round() as i32;
        let mut gds = Gds::with_unit("lib", nanometres * 1e-9);
        let triangle = |gds: &mut Gds, x: i32| {
            gds.polygon([1, 0], &[[x, 0], [x + 90, 30], [x, 60]].map(|at| at.map(steps)))
        };
        gds.cell(leaf, |gds| triangle(gds, 0));
        gds.cell(top, |gds| match is_flat {
            true => (0..4).for_each(|copy| triangle(gds, 60 * copy)),
            false => gds.array(leaf, [0, 0], [4, 1], [steps(60), 0]),
        });
        gds.finish()
    };
    let folder = Folder::with(&[]);
    folder.write("a.gds", library(2.0, ["x", "y"], false));
    folder.write("b.gds", library(10.0 / 3.0, ["y", "x"], false));
    folder.write("c.gds", library(5.0, ["x", "flat"], true));
    for words in ["diff a.gds b.gds", "diff b.gds c.gds --new-top flat", "diff c.gds a.gds --top x"]
    {
        assert_eq!(folder.run(words).code, 0, "{words}");
    }
    folder.run("diff a.gds c.gds").assert_fails(&["c.gds", "--new-top"]);
    // The cells of one name are not the same.
    let by_name = folder.run("diff a.gds b.gds --top x --json").json();
    assert_eq!(by_name["layers"][0]["added_um2"], json!(0.0072));

    folder.write("table.csv", "layer,x0,y0,x1,y1\n1/0,0,0,0.09,0.06\n");
    let in_microns = folder.run("diff a.gds table.csv --old-top x --unit 1 --json").json();
    assert_eq!(
        (&in_microns["layers"][0]["added_um2"], &in_microns["warnings"]),
        (&json!(0.0027), &json!([]))
    );
    assert_mentions(folder.run("diff a.gds table.csv").err, &["table.csv", "no unit"]);
}

#[test]
fn the_picture_shows_a_change_of_one_step_on_a_whole_chip() {
    let folder = Folder::with(&[
        ("a.txt", "0 0 9000000 9000000\n"),
        ("b.txt", "0 0 9000000 9000000\n9000000 5 9000001 6\n"),
    ]);
    assert_eq!(folder.run("diff a.txt b.txt -o out.svg").code, 1);
    let svg = std::fs::read_to_string(folder.path("out.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let count = |name: &str| document.descendants().filter(|node| node.has_tag_name(name)).count();
    assert_eq!([count("circle"), count("image")], [1, 2]);
    assert_mentions(
        &svg,
        &["a.txt → b.txt", "1 difference on 1 of 1 layer", "1 × 1 at (9000000, 5)"],
    );
    assert_mentions(folder.run("diff a.txt a.txt -o -").out, &["<svg", "No difference"]);
    folder.run("diff a.txt b.txt -o b.txt").assert_fails(&["overwrite"]);
}

#[test]
fn each_finding_gets_a_marker() {
    let folder = revisions();
    let marked = |words: &str| {
        let done = folder.run(&format!("{words} --markers out.lyrdb"));
        assert!(done.code < 2, "{}", done.err);
        markers(&folder)
    };
    assert_eq!(
        marked("diff old.csv new.csv --layer m1")[1],
        ["'m1'", "box: (0,3;10,4)", "text: 'rank 2; area 10; change removed'"]
    );
    assert_eq!(
        marked("clique new.csv --layer m1"),
        [["'m1'", "box: (4,0;4.5,1)", "text: 'depth 2'"]]
    );
    assert_eq!(
        marked("pairs new.csv"),
        [["'m1'", "box: (4,0;4.5,1)", "text: 'a line 2; b line 3'"]]
    );
    assert_eq!(marked("components old.csv --layer m1-m2").len(), 2);
    let violations = marked("density old.csv --layer m2 --window 5 --min 10");
    assert_eq!((violations.len(), &*violations[0][1]), (1, "box: (5,0;10,4)"));
    assert_mentions(&violations[0][2], &["density 0%", "limit 10%", "add 2"]);

    folder.write("odd.csv", "layer,x0,y0,x1,y1\n<a.b>'&\\,0,0,1,1\n");
    assert_eq!(marked("components odd.csv")[0][0], r"'<a.b>\'&\\'");
    let capped = folder.run("components old.csv --markers out.lyrdb --max-markers 1 --json");
    assert_mentions(&capped.err, &["cap", "1 of 2 on m1"]);
    assert_eq!((markers(&folder).len(), &capped.json()["layers"][1]["largest"]), (3, &json!(null)));
    // Neither file of a failed run is put in place.
    folder
        .run("diff old.csv new.csv --markers out.lyrdb -o nowhere/out.svg")
        .assert_fails(&["cannot write"]);
    assert_eq!(markers(&folder).len(), 3);
}

#[test]
fn more_than_the_most_is_a_verdict() {
    let codes =
        ["pairs - --max 0", "pairs - --max 1 --count", "clique - --max 1", "clique - --max 2"]
            .map(|words| run(words, NEW).code);
    assert_eq!(codes, [1, 0, 1, 0]);
    let listed = run("pairs - --max 0 --layer m1 --json", NEW).json();
    assert_eq!((&listed["passes"], &listed["layers"][0]["pairs"]), (&json!(false), &json!(1)));
}

#[test]
fn the_report_shows_the_components_of_an_expression() {
    let words = format!("{SAMPLE} --layer 68/20-69/20");
    let count = &run(&format!("components {words} --json"), "").json()["layers"][0]["components"];
    let svg = run(&format!("report {words} --view components -o -"), "").out;
    assert_mentions(svg.replace(',', ""), &[&format!("{count} connected components")]);
}

#[test]
fn a_dropped_layer_is_drawn_whatever_its_name() {
    let old = "layer,x0,y0,x1,y1\nM1(pin),0,0,2,2\nm,0,0,1,1\n";
    let folder = Folder::with(&[("old.csv", old), ("new.csv", "layer,x0,y0,x1,y1\nm,0,0,1,1\n")]);
    let drawn = folder.run("diff old.csv new.csv -o -");
    assert_eq!(drawn.code, 1);
    assert_mentions(drawn.out, &["1. M1(pin)"]);
}

#[test]
fn an_expression_in_two_spellings_is_refused_in_nets() {
    let folder = revisions();
    for other in ["(m1&m2)", "m2&m1"] {
        let words = format!("components old.csv --connect m1&m2,m1 --connect {other},gone");
        folder.run(&words).assert_fails(&["the same way"]);
    }
    assert_eq!(folder.run("components old.csv --connect m1-m2,m1 --connect m2-m1,m2").code, 0);
}
