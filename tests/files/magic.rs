use rectsweep::format::{Position, ReadOptions};

use crate::support::*;

const LEAF: &str = "magic\nmagscale 1 2\n<< checkpaint >>\nrect -9 -9 9 9\n<< metal1 >>\nrect 0 0 4 2\n<< labels >>\nrlabel metal1 0 0 0 0 1 a\n<< end >>\n";

fn parent(uses: &str) -> String {
    format!("magic\ntech scmos\n{uses}\nbox 0 0 2 1\n<< end >>\n")
}

#[test]
fn an_array_steps_along_the_subcells_axes_in_its_own_scale() {
    let folder = Folder::with(&[
        ("top.mag", &parent("use leaf a\narray 1 0 5 0 0 0\ntransform 0 -1 10 1 0 0")),
        ("leaf.mag", LEAF),
    ]);
    let layout = folder.read("top.mag", &ReadOptions::new()).unwrap();
    assert_boxes(&layout, "metal1", &[[9, 0, 10, 2], [9, 5, 10, 7]]);
    assert!(layout.layer_names().eq(["metal1"]));
    assert_eq!(folder.run("area top.mag --json").json()["layers"][0]["area"], 4);
    assert_eq!(folder.run("area top.mag --lambda 0.5 --json").json()["layers"][0]["area_um2"], 1);
}

#[test]
fn subcells_are_found_by_their_use_or_the_search_path() {
    let folder = Folder::with(&[
        ("named.mag", &parent("use leaf a lib")),
        ("bare.mag", &parent("use leaf a")),
        ("lib/leaf.mag", LEAF),
    ]);
    for words in ["named.mag", "bare.mag --search-path lib"] {
        assert_eq!(
            folder.run(&format!("area {words} --json --strict")).json()["layers"][0]["area"],
            2
        );
    }
    folder.run("area bare.mag --strict").assert_fails(&["missing", "leaf"]);
}

#[test]
fn a_tri_names_the_corner_of_its_right_angle() {
    for (corner, [x, y]) in [("sw", [0, 0]), ("se", [3, 0]), ("nw", [0, 3]), ("ne", [3, 3])] {
        let layout = read(format!(
            "magic\n<< m >>\ntri 0 0 4 4 {corner}\n<< probe >>\nrect {x} {y} {} {}\n<< end >>",
            x + 1,
            y + 1
        ));
        assert_eq!([size(&layout, "m")[0], size(&layout, "m & probe")[0]], [8.0, 1.0], "{corner}");
    }
}

#[test]
fn a_fault_names_the_subcells_file() {
    let folder = Folder::with(&[
        ("top.mag", &parent("use leaf a")),
        ("leaf.mag", &LEAF.replace("0 0 4 2", "0 0 4")),
    ]);
    let error = folder.read("top.mag", &ReadOptions::new()).unwrap_err();
    assert_eq!(
        (error.path(), error.position()),
        (&*folder.path("leaf.mag"), Some(Position::Line(6)))
    );
}

#[test]
fn a_scale_of_thirds_prints_short_figures() {
    let area = run("area - --json", "magic\nmagscale 1 3\n<< m >>\nrect 0 0 3 1\n<< end >>").out;
    assert_mentions(area, &[r#""area":0.333333333333,"#]);
}
