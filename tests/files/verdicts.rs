//! A verdict says what it checked, and one that checked nothing is an error.

use serde_json::json;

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
