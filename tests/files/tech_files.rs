//! Technologies from files, and the layer names of OASIS.

use rectsweep::Rect;
use rectsweep::format::{Position, from_rects};
use rectsweep::layout::{Layout, LayoutError};
use rectsweep::tech::Technology;
use serde_json::json;

use crate::oasis::{cell, file, record, string, words};
use crate::support::*;

const LYP: &str = include_str!("../../fuzz/seeds/technology/layers.lyp");
const MAP: &str = include_str!("../../fuzz/seeds/technology/layers.map");
const TOML: &str = include_str!("../../fuzz/seeds/technology/process.toml");

/// A unit square on each of the layers, side by side.
fn named(technology: impl AsRef<[u8]>, layers: &[&str]) -> Layout {
    let technology = Technology::read_bytes("test", technology.as_ref()).unwrap();
    let squares = layers.iter().zip(0..).map(|(&layer, x)| (layer, Rect::new(x, 0, x + 1, 1)));
    from_rects(squares).unwrap().with_technology(&technology)
}

#[track_caller]
fn assert_names(technology: &str, expected: &[(&str, Option<&str>)]) {
    let utf16: Vec<u8> = format!("\u{feff}{}", technology.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let layers: Vec<_> = expected.iter().map(|&(layer, _)| layer).collect();
    for layout in [named(technology, &layers), named(utf16, &layers)] {
        let found: Vec<_> = layers.iter().map(|&layer| (layer, layout.name_of(layer))).collect();
        assert_eq!(found, expected);
    }
}

#[test]
fn layer_properties_have_groups_wildcards_and_two_spellings() {
    assert_names(
        LYP,
        &[
            ("1/0", Some("wire")),
            ("1/2", Some("wire.pin")),
            ("2/0", Some("Cut & fill")),
            ("3/7", Some("any three")),
            ("4/1", Some("inner")),
            ("4/2", None),
            ("5/0", Some("top-metal")),
            ("9/9", None),
        ],
    );
    let layout = named(LYP, &["1/0", "2/0", "3/7", "3/8", "5/0"]);
    let areas = ["wire.drawing", "Cut & fill", "any three", "'top-metal' + wire"]
        .map(|layer| measures(&layout, layer)[0]);
    assert_eq!(areas, [1, 1, 2, 2]);
    let several = layout.top(None).unwrap().layer("any three");
    assert!(matches!(several, Err(LayoutError::SeveralLayers { .. })));
}

#[test]
fn a_layer_map_is_that_of_an_editor_or_of_a_router() {
    assert_names(
        MAP,
        &[
            ("1/0", Some("wire")),
            ("1/2", Some("wire.pin")),
            ("1/25", Some("wire.label")),
            ("2/0", Some("cut")),
            ("7/20", Some("plate")),
            ("7/16", Some("plate.pin")),
            ("9/4", Some("DIEAREA")),
        ],
    );
    let folder = Folder::with(&[
        ("map", MAP),
        ("t.txt", "layer x y w h\n1/0 0 0 1 1\n9/4 0 0 2 2\n8/8 9 9 1 1"),
    ]);
    assert_eq!(
        folder.run("density t.txt --tech map --layer wire --json").json()["layers"][0]["density"],
        0.25
    );
}

#[test]
fn our_own_file_has_purposes_connections_and_rules() {
    assert_names(
        TOML,
        &[
            ("1/20", Some("wire")),
            ("1/16", Some("wire.pin")),
            ("7/28", Some("wire.fill")),
            ("2/44", Some("cut")),
            ("2/16", None),
            ("3/16", Some("plate.pin")),
        ],
    );
    let table = "layer x y w h\n1/20 0 0 4 1\n2/44 0 0 1 1\n3/20 0 0 1 4\n9/0 0 0 4 4\n";
    let folder = Folder::with(&[("mine.toml", TOML), ("t.txt", table)]);
    let json =
        |words: &str| folder.run(&format!("{words} t.txt --tech mine.toml --strict --json")).json();
    assert_eq!(json("components --nets")["layers"][0]["components"], 1);
    assert_eq!(json("density")["layers"][0]["density"], 0.25);
}

#[test]
fn a_fault_in_a_technology_has_its_line() {
    let line_of =
        |text: &str, part: &str| 1 + text[..text.find(part).unwrap()].matches('\n').count() as u64;
    let faults = [
        (TOML, "\"wire\", \"cut\"", "\"wier\", \"cut\"", "did you mean wire?"),
        (TOML, "cut, plate", "cut, plaet", "did you mean plate?"),
        (TOML, "cut, plate", "cut plate", "a comma"),
        (TOML, "vias = [\"cut\"]", "vias = [\"edge\"]", "not in the stack"),
        (TOML, "boundary = \"edge\"", "boundary = \"rim\"", "not among the [layers]"),
        (TOML, "2/44", "2:44", "no layer and datatype"),
        (TOML, "#0072b2", "blue", "no colour"),
        (TOML, "pin = 16", "pin = -1", "whole number"),
        (MAP, "7 20", "7 x", "no line of a layer map"),
        (LYP, "1/2@1</source>", "1/2@1</sauce>", "source"),
        (LYP, "<layer-properties>", "<technology>", "not KLayout's layer properties"),
    ];
    for (text, right, wrong, phrase) in faults {
        let error =
            Technology::read_bytes("mine", text.replacen(right, wrong, 1).as_bytes()).unwrap_err();
        assert_eq!(error.position(), Some(Position::Line(line_of(text, right))), "{error}");
        assert_mentions(error, &["mine", phrase]);
    }
    for text in [LYP, MAP, TOML] {
        let read = |end: usize| Technology::read_bytes("mine", &text.as_bytes()[..end]).is_ok();
        let readable = (0..text.len()).filter(|&end| read(end)).count();
        assert!(text != LYP || readable <= 1, "a cut-off XML file is refused");
    }
}

#[test]
fn oasis_names_need_no_flag_and_serve_both_sides_of_a_diff() {
    let name = |kind: u64, name: &str, intervals: &[u64]| {
        [words(&[kind]), string(name), words(intervals)].concat()
    };
    let square = |layer, datatype, x| record(20, 0x7b, &[layer, datatype, 10, 10, x, 0]);
    let shapes =
        [cell("top"), square(1, 0, 0), square(2, 5, 0), square(2, 6, 40), square(3, 0, 0)].concat();
    let names = [
        name(11, "wire", &[3, 1, 3, 0]),
        name(11, "cut", &[3, 2, 4, 5, 9]),
        name(12, "text", &[3, 3, 0]),
    ];
    let folder = Folder::with(&[]);
    folder.write("named.oas", file(&[names.concat(), shapes.clone()]));
    folder.write("plain.oas", file(&[shapes]));

    let layers = &folder.run("area named.oas --json").json()["layers"];
    assert_eq!(column(layers, "name"), json!(["wire", "cut", "cut", null]));
    assert_eq!(
        folder.run("area named.oas --layer cut-wire --json").json()["layers"][0]["area"],
        100
    );
    assert_eq!(folder.run("area named.oas --csv").out, folder.run("area plain.oas --csv").out);
    for files in ["named.oas plain.oas", "plain.oas named.oas"] {
        let compared = folder.run(&format!("diff {files} --layer wire --layer cut-wire --strict"));
        assert_eq!(compared.code, 0, "{}", compared.err);
    }
}

#[test]
fn a_source_may_have_levels_transformations_filters_spaces_and_quotes() {
    let entry = |name: &str, source: &str| {
        let entry =
            format!("<properties><name>{name}</name><source>{source}</source></properties>");
        format!("<layer-properties>{entry}</layer-properties>")
    };
    let sources = [
        "2/0#0..3",
        "2/0 (r90 0,0)",
        "@1 2/0",
        "2 / 0@1",
        "#1 2",
        "2/0 # 1 .. 3",
        "#(1)..* 2/0 (*2 1,2) (m0)@2",
        "2/0@* ['a]'==7] {+top} #..&lt;2",
        "(2/0)",
    ];
    for source in sources {
        assert_names(&entry("m", source), &[("2/0", Some("m")), ("2/1", None), ("1/0", None)]);
    }
    let names = [
        ("'a[0]' 2/0@1", "a[0]"),
        ("'x@y' 2/0", "x@y"),
        (r#""a\"b 7" 2/0"#, "a\"b 7"),
        ("2/0 m1.pin@1", "m1.pin"),
        ("'7' 2", "7"),
    ];
    for (source, name) in names {
        assert_names(&entry("", source), &[("2/0", Some(name))]);
    }
}

#[test]
fn an_empty_technology_is_called_so() {
    let contents = [("", "is empty"), ("\u{feff} \r\n", "is empty"), ("# to do\n", "no layers")];
    for name in ["a.lyp", "a.map", "a.toml"] {
        for (text, cause) in contents {
            assert_mentions(Technology::read_bytes(name, text.as_bytes()).unwrap_err(), &[cause]);
        }
    }
    assert_names("m drawing 1 0 ; pitch=2\n", &[("1/0", Some("m"))]);
}
