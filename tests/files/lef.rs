//! What a design takes from its LEF files.

use crate::def::{LEF, with_lefs};
use crate::support::*;

/// A wire along x and one along y, each 100 long.
const WIRES: &str =
    "NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 100 * ) NEW m1 ( 500 0 ) ( * 100 ) ; END NETS";
const COMPONENT: &str = "COMPONENTS 1 ; - u c + PLACED ( 0 0 ) N ; END COMPONENTS";

#[test]
fn an_end_may_lack_its_name() {
    let lef = "UNITS DATABASE MICRONS 1000 ; END\nSITE s SIZE 1 BY 1 ; END
        LAYER m1 WIDTH 0.01 ; END\nNONDEFAULTRULE w LAYER m1 WIDTH 0.3 ; END m1\nEND
        MACRO c SIZE 1 BY 1 ; PIN a PORT LAYER m2 ; RECT 0 0 0.001 0.002 ; END END END\nEND";
    let layout = with_lefs(&[lef], &format!("{COMPONENT} {WIRES}")).unwrap();
    assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [495, -5, 505, 105]]);
    assert_boxes(&layout, "m2", &[[0, 0, 1, 2]]);
}

#[test]
fn a_wrong_end_is_refused() {
    let misnamed = with_lefs(&["LAYER m1 WIDTH 0.01 ;\nEND m2"], WIRES).unwrap_err();
    assert_mentions(misnamed, &["line 2", "where m1 should"]);
    let early = "MACRO c SIZE 1 BY 1 ; OBS LAYER m1 ; END\nRECT 0 0 1 1 ; END c";
    assert_mentions(with_lefs(&[LEF, early], COMPONENT).unwrap_err(), &["line 2", "RECT"]);
}

fn m1(statements: &str) -> String {
    format!("LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; {statements} END m1")
}

#[test]
fn every_width_property_widens_wrong_way_wires() {
    let properties = [
        r#"LEF58_WIDTH "WIDTH 0.02 WRONGDIRECTION ;""#,
        r#"LEF58_MINWIDTH "MINWIDTH 0.02 WRONGDIRECTION""#,
        r#"LEF58_WIDTHTABLE "WIDTHTABLE 0.01 0.03;WIDTHTABLE 0.02 0.04 WRONGDIRECTION ORTHOGONAL;""#,
        r#"LEF58_SPANLENGTHTABLE "SPANLENGTHTABLE 0.008 0.02 0.04 WRONGDIRECTION ORTHOGONAL 0.1 ;""#,
        r#"a 1 LEF58_AREA "AREA 1 ;" LEF58_WIDTH "WIDTH 0.02 WRONGDIRECTION ;" b 2"#,
        r#"LEF58_WIDTH "WIDTH 0.02 WRONGDIRECTION ;" ; PROPERTY LEF58_WIDTH "WIDTH 0.01 ;""#,
    ];
    for property in properties {
        let layout = with_lefs(&[&m1(&format!("PROPERTY {property} ; WIDTH 0.01 ;"))], WIRES);
        assert_boxes(&layout.unwrap(), "m1", &[[-5, -5, 105, 5], [490, -5, 510, 105]]);
    }
    let spacing = m1(r#"WIDTH 0.01 ; PROPERTY LEF58_SPACING "SPACING 0.02 WRONGDIRECTION ;" ;"#);
    let layout = with_lefs(&[&spacing], WIRES).unwrap();
    assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [495, -5, 505, 105]]);
}

#[test]
fn a_wrong_way_wire_of_a_rule_takes_the_next_legal_width() {
    let lef =
        m1(r#"WIDTH 0.01 ; PROPERTY LEF58_WIDTHTABLE "WIDTHTABLE 0.02 0.04 WRONGDIRECTION ;" ;"#);
    for (half, half_across) in [(7, 10), (10, 10), (12, 20), (25, 25)] {
        let sections = format!(
            "NONDEFAULTRULES 1 ; - r + LAYER m1 WIDTH {} ; END NONDEFAULTRULES
             NETS 1 ; - n + NONDEFAULTRULE r + ROUTED m1 ( 0 0 ) ( * 100 ) ; END NETS",
            2 * half
        );
        let layout = with_lefs(&[&lef], &sections).unwrap();
        assert_boxes(&layout, "m1", &[[-half_across, -half, half_across, 100 + half]]);
    }
}

#[test]
fn the_widths_of_a_current_density_table_are_not_the_wires() {
    let tables = [
        "ACCURRENTDENSITY PEAK FREQUENCY 1 2 ; WIDTH 0.4 0.8 ; TABLEENTRIES 1 2 3 4 ;",
        "DCCURRENTDENSITY AVERAGE WIDTH 0.4 ; TABLEENTRIES 1 ;",
        "ACCURRENTDENSITY RMS 5 ;",
    ];
    for table in tables {
        let layout = with_lefs(&[&m1(&format!("{table} WIDTH 0.01 ;"))], WIRES).unwrap();
        assert_boxes(&layout, "m1", &[[-5, -5, 105, 5], [495, -5, 505, 105]]);
    }
}

#[test]
fn the_first_definition_of_a_layer_holds() {
    let [bare, narrow, wide] = ["", "WIDTH 0.01 ;", "WIDTH 0.02 ;"].map(m1);
    let agreeing = with_lefs(&[&bare, &narrow, &narrow, &bare], WIRES).unwrap();
    assert_eq!(size(&agreeing, "m1")[0], 2200.0);
    assert!(agreeing.warnings().is_empty());
    let differing = with_lefs(&[&narrow, &wide], WIRES).unwrap();
    assert_eq!(size(&differing, "m1")[0], 2200.0);
    assert_warns(&differing, &["1.lef defines the layer m1 again", "line 1"]);
}

#[test]
fn a_macro_that_replaces_another_is_named() {
    let [small, large] = [1, 2].map(|side| format!("MACRO c SIZE {side} BY 1 ; END c"));
    let layout = with_lefs(&[&small, &small, &large], COMPONENT).unwrap();
    assert_boxes(&layout, "OUTLINE", &[[0, 0, 2000, 1000]]);
    assert_warns(&layout, &["2.lef defines macros or vias again", "once at line 1 in cell c"]);
}

#[test]
fn overlap_obstructions_are_the_outline_of_their_macro() {
    let shapes = [
        "RECT 0 0 0.04 0.02 ; RECT 0.02 0.01 0 0.04 ;",
        "POLYGON 0 0 0 0.04 0.02 0.04 0.02 0.02 0.04 0.02 0.04 0 ;",
    ];
    let layers = [("LAYER edge TYPE OVERLAP ; END edge", "edge"), ("", "OVERLAP")];
    for (shapes, (definition, layer)) in shapes.into_iter().zip(layers) {
        let lef = format!(
            "{definition} MACRO ell SIZE 0.05 BY 0.04 ; OBS LAYER {layer} ; {shapes} END END ell
             MACRO dot SIZE 0.01 BY 0.01 ; OBS LAYER m1 ; RECT 0 0 0.01 0.01 ; END END dot"
        );
        let placed = |turn: &str| {
            let sections = format!(
                "COMPONENTS 2 ; - a ell + FIXED ( 0 0 ) {turn} ; - b dot + FIXED ( 30 30 ) N ; END COMPONENTS"
            );
            with_lefs(&[&lef], &sections).unwrap()
        };
        let [in_notch, on_arm] = ["N", "FN"].map(placed);
        assert_eq!(size(&in_notch, "OUTLINE")[0], 1300.0);
        assert_eq!(size(&on_arm, "OUTLINE")[0], 1200.0);
        assert_boxes(&on_arm, "OUTLINE", &[[10, 0, 50, 40], [30, 30, 40, 40]]);
        assert!(in_notch.layer_names().eq(["m1"]));
        assert_eq!(size(&in_notch, layer)[0], 1200.0);
    }
}
