use rectsweep::format::{Position, ReadError, ReadOptions};
use rectsweep::layout::Layout;
use serde_json::json;

use crate::support::*;

pub const LEF: &str = include_str!("../../fuzz/seeds/lef/tech.lef");

pub fn design(sections: &str) -> String {
    format!("VERSION 5.8 ;\nDESIGN top ;\nUNITS DISTANCE MICRONS 1000 ;\n{sections}\nEND DESIGN\n")
}

fn folder(sections: &str) -> Folder {
    Folder::with(&[("tech.lef", LEF), ("top.def", &design(sections))])
}

fn layout(sections: &str) -> Layout {
    with_lefs(&[LEF], sections).unwrap()
}

pub fn with_lefs(lefs: &[&str], sections: &str) -> Result<Layout, ReadError> {
    let folder = Folder::with(&[("top.def", &design(sections))]);
    let mut options = ReadOptions::new();
    for (index, text) in lefs.iter().enumerate() {
        let name = format!("{index}.lef");
        folder.write(&name, text);
        options = options.lef(folder.path(&name));
    }
    folder.read("top.def", &options)
}

#[test]
fn a_route_changes_layer_and_width_at_a_via() {
    let layout = layout(
        "NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 100.0 * ) v12 ( * 50 0 ) VIRTUAL ( 300 300 ) RECT ( -1 -2 3 4 ) ; END NETS",
    );
    assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [99, -1, 101, 1]]);
    assert_boxes(&layout, "m2", &[[90, -10, 110, 50], [97, -3, 103, 3], [299, 298, 303, 304]]);
}

#[test]
fn special_wires_and_non_default_rules_have_their_own_widths() {
    let layout = layout(
        "NONDEFAULTRULES 1 ; - wide + LAYER m1 WIDTH 30 ; END NONDEFAULTRULES
         SPECIALNETS 1 ; - vdd + ROUTED m2 40 + SHAPE STRIPE ( 0 0 ) ( 0 90 ) NEW m2 0 ( 0 200 ) v12 DO 2 BY 1 STEP 10 0 ; END SPECIALNETS
         NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 50 * ) NEW m1 TAPER ( 500 0 ) ( 550 * ) + NONDEFAULTRULE wide ; END NETS",
    );
    assert_boxes(
        &layout,
        "m1",
        &[[-15, -15, 65, 15], [-1, 199, 1, 201], [9, 199, 11, 201], [495, -5, 555, 5]],
    );
    assert_boxes(&layout, "m2", &[[-20, 0, 20, 90], [-3, 197, 3, 203], [7, 197, 13, 203]]);
}

#[test]
fn a_generated_via_has_its_cuts_and_plates() {
    let layout = layout(
        "VIAS 1 ; - g + VIARULE r + CUTSIZE 4 4 + LAYERS m1 cut m2 + CUTSPACING 2 2 + ENCLOSURE 1 2 3 4 + ROWCOL 1 3 + PATTERN 1_A ; END VIAS
         FILLS 1 ; - VIA g ( 100 0 ) ; END FILLS",
    );
    assert_boxes(&layout, "cut", &[[92, -2, 96, 2], [104, -2, 108, 2]]);
    assert_boxes(&layout, "m1", &[[91, -4, 109, 4]]);
    assert_boxes(&layout, "m2", &[[89, -6, 111, 6]]);
}

#[test]
fn a_component_is_placed_by_the_lower_left_of_its_turned_outline() {
    let pins = [
        ("N", [0, 0, 20, 10]),
        ("S", [80, 30, 100, 40]),
        ("W", [30, 0, 40, 20]),
        ("E", [0, 80, 10, 100]),
        ("FN", [80, 0, 100, 10]),
        ("FS", [0, 30, 20, 40]),
        ("FW", [0, 0, 10, 20]),
        ("FE", [30, 80, 40, 100]),
    ];
    for (turn, pin) in pins {
        let layout =
            layout(&format!("COMPONENTS 1 ; - u inv + PLACED ( 0 0 ) {turn} ; END COMPONENTS"));
        assert_boxes(&layout, "m1", &[pin]);
        assert_eq!(size(&layout, "m2")[0], 200.0);
    }
}

#[test]
fn outlines_come_on_request_and_the_die_is_the_region_of_density() {
    let folder = folder(
        "DIEAREA ( 0 0 ) ( 200 0 ) ( 200 50 ) ( 100 50 ) ( 100 100 ) ( 0 100 ) ;
         COMPONENTS 3 ; - u1 inv + PLACED ( 0 0 ) N ; - u2 inv + FIXED ( 90 0 ) N ; - u3 nand + PLACED ( 0 0 ) N ; END COMPONENTS
         PINS 1 ; - p + NET p + LAYER m1 ( 0 0 ) ( 10 20 ) + PLACED ( 50 90 ) S ; END PINS",
    );
    let density = folder.run("density top.def --lef tech.lef --json");
    let layers = density.json()["layers"].as_array().unwrap().clone();
    assert_eq!(layers.iter().map(|layer| &layer["layer"]).collect::<Vec<_>>(), ["m1", "m2"]);
    assert_eq!([&layers[0]["region_area"], &layers[0]["density"]], [&json!(15_000), &json!(0.04)]);
    assert_mentions(density.err, &["missing", "nand"]);
    let pair = &folder.run("pairs top.def --lef tech.lef --layer OUTLINE --json").json()["layers"]
        [0]["list"][0];
    assert_eq!([&pair["a_name"], &pair["b_name"]], ["u1", "u2"]);
    assert_eq!([&pair["a_cell"], &pair["b_cell"]], ["inv", "inv"]);
}

#[test]
fn what_is_missing_or_broken_is_named() {
    let routed = folder("NETS 1 ;\n- n + ROUTED m1 ( 0 0 ) ( 9 0 ) ;\nEND NETS");
    routed.run("area top.def").assert_fails(&["top.def, line 5", "--lef"]);
    routed.run("area tech.lef").assert_fails(&["LEF library"]);
    routed.write("tech.lef", LEF.replace("SIZE 0.1", "SIZE wide"));
    let error =
        routed.read("top.def", &ReadOptions::new().lef(routed.path("tech.lef"))).unwrap_err();
    assert_eq!(
        (error.path(), error.position(), error.cell()),
        (&*routed.path("tech.lef"), Some(Position::Line(7)), Some("inv"))
    );
}

#[test]
fn history_is_free_text_up_to_its_semicolon() {
    for history in ["ECO #12 ;", "a 6\" wafer ;", "two\nlines;", "END of - it \\;", ";"] {
        let text = format!(
            "VERSION 5.8 ;\nHISTORY {history}\nUNITS DISTANCE MICRONS 2000 ;\nHISTORY {history}
             DIEAREA ( 0 0 ) ( 30 20 ) ;\nEND DESIGN"
        );
        let layout = read(text);
        assert_eq!(layout.unit().microns_per_file_unit(), Some(0.0005), "{history}");
        assert_boxes(&layout, "DIEAREA", &[[0, 0, 30, 20]]);
    }
    let error = refusal(design("HISTORY one\ntwo ;\nDIEAREA ( 0 x ) ;"));
    assert_eq!(error.position(), Some(Position::Line(6)));
}

#[test]
fn an_alias_does_not_swallow_the_next_statement() {
    let text = design("&ALIAS &&a = N &ENDALIAS\nDIEAREA ( 0 0 ) ( 9 9 ) ;");
    assert_mentions(refusal(text), &["line 4", "&ALIAS"]);
}

fn special_wire(points: &str) -> Layout {
    layout(&format!("SPECIALNETS 1 ; - n + ROUTED m1 10 {points} ; END SPECIALNETS"))
}

#[test]
fn special_wires_fill_their_corners_and_never_pass_their_ends() {
    let wires = [
        ("( 0 0 ) ( 1 * ) ( 2 * )", 20.0),
        ("( 0 0 ) ( * * ) ( 1 * ) ( * * ) ( 100 * ) ( 101 * )", 1010.0),
        ("( 0 0 ) ( 100 * ) ( * 100 )", 2000.0),
        // These three are the mitred path that GDSII makes of the same points.
        ("( 0 0 ) ( 2 * ) ( * 100 )", 1020.0),
        ("( 2 100 ) ( * 0 ) ( 1 * ) ( 0 * )", 1020.0),
        ("( 0 0 ) ( 2 * ) ( * 100 ) ( 4 * )", 1040.0),
        ("( 0 0 3 ) ( 1 * ) ( 2 * 4 )", 90.0),
    ];
    for (points, area) in wires {
        assert_eq!(size(&special_wire(points), "m1")[0], area, "{points}");
    }
    let bend = special_wire("( 0 0 ) ( 100 * ) ( 200 100 )");
    assert_eq!(file_boxes(&bend, "m1")[0], [0.0, -5.0, 100.0, 5.0]);
}

#[test]
fn a_repeated_point_sets_an_extension_and_draws_nothing() {
    let through_via = layout(
        "NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 100 * ) ( * * 8 ) v12 ( * * 30 ) ( * 100 ) ; END NETS",
    );
    assert_boxes(&through_via, "m1", &[[-5, -5, 108, 5], [99, -1, 101, 1]]);
    assert_boxes(&through_via, "m2", &[[90, -30, 110, 110], [97, -3, 103, 3]]);
    let alone =
        layout("NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( * * 30 ) NEW m1 ( 50 0 ) ( 50 0 ) ; END NETS");
    assert_boxes(&alone, "m1", &[[45, -5, 55, 5]]);
}

#[test]
fn without_a_lef_a_wire_goes_on_on_the_metal_that_covers_the_cut_or_not_at_all() {
    let with_plates = |half: i32| {
        let plate = format!("( -{half} -{half} ) ( {half} {half} )");
        read(design(&format!(
            "VIAS 1 ; - v + RECT con ( -1 -1 ) ( 1 1 ) + RECT li {plate} + RECT met {plate} ; END VIAS
             SPECIALNETS 1 ; - n + ROUTED li 10 ( 0 0 ) ( 100 * ) v ( * 100 ) ; END SPECIALNETS"
        )))
    };
    let clear = with_plates(2);
    assert_boxes(&clear, "con", &[[99, -1, 101, 1]]);
    assert_boxes(&clear, "met", &[[95, 0, 105, 100], [98, -2, 102, 2]]);
    let doubtful = with_plates(1);
    assert_eq!(["con", "met"].map(|layer| size(&doubtful, layer)[0]), [4.0, 4.0]);
    assert_warns(&doubtful, &["after a via are left out", "LEF"]);
}

#[test]
fn a_via_of_one_layer_keeps_the_wire_on_it_and_one_of_other_layers_ends_it() {
    let layout = layout(
        "VIAS 1 ; - turn + RECT m3 ( -5 -5 ) ( 5 5 ) ; END VIAS
         SPECIALNETS 1 ; - n + ROUTED m3 10 ( 0 0 ) ( 100 * ) turn ( * 100 ) v12 ( 0 * ) ; END SPECIALNETS",
    );
    assert_eq!(["m1", "m3"].map(|layer| size(&layout, layer)[0]), [4.0, 2000.0]);
    assert_warns(&layout, &["after a via are left out"]);
}

#[test]
fn a_taper_ends_at_a_via() {
    let layout = layout(
        "NONDEFAULTRULES 1 ; - wide + LAYER m1 WIDTH 30 + LAYER m2 WIDTH 40 ; END NONDEFAULTRULES
         NETS 1 ; - n + NONDEFAULTRULE wide + ROUTED m1 TAPER ( 0 0 ) ( 100 * ) v12 ( * 100 ) ; END NETS",
    );
    assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [99, -1, 101, 1]]);
    assert_boxes(&layout, "m2", &[[80, -20, 120, 120], [97, -3, 103, 3]]);
}
