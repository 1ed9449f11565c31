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

/// A via `g` with a row of cuts that are 10 by 10.
fn generated(cuts: u32, more: &str) -> String {
    format!(
        "VIA g VIARULE r ; CUTSIZE 0.01 0.01 ; LAYERS m1 cut m2 ; CUTSPACING 0.01 0.01 ;
         ENCLOSURE 0 0 0 0 ; ROWCOL 1 {cuts} ; {more} END g "
    )
}

fn holding(via: &str, name: &str) -> String {
    format!("MACRO {name} SIZE 1 BY 1 ; OBS VIA 0 0 {via} ; END END {name} ")
}

/// The area on the layer `cut`, and the warnings.
fn cuts(lefs: &[&str], sections: &str) -> (f64, String) {
    let layout = with_lefs(&[&[LEF], lefs].concat(), sections).unwrap();
    (size(&layout, "cut")[0], layout.warnings().join("\n"))
}

#[test]
fn a_generated_via_belongs_to_its_file() {
    let [c, d] = [(2, "c"), (3, "d")].map(|(n, name)| generated(n, "") + &holding("g", name));
    let both =
        "COMPONENTS 2 ; - u c + PLACED ( 0 0 ) N ; - v d + PLACED ( 0 500 ) N ; END COMPONENTS";
    let own = "VIAS 1 ; - g + RECT cut ( 0 0 ) ( 1 7 ) ; END VIAS";
    let used = "FILLS 1 ; - VIA g ( 900 900 ) ; END FILLS";
    let fixed = "VIA g LAYER cut ; RECT 0 0 0.001 0.001 ; END g";
    assert_eq!(cuts(&[&c, &d], both), (500.0, String::new()));
    assert_eq!(cuts(&[&c, &d], &format!("{own} {both} {used}")), (507.0, String::new()));
    assert_eq!(cuts(&[&c, fixed, &d], &format!("{both} {used}")), (501.0, String::new()));
    assert_eq!(cuts(&[&c], used), (200.0, String::new()));
    assert_eq!(cuts(&[&generated(2, ""), &holding("g", "c"), &d], both), (500.0, String::new()));
    assert_mentions(cuts(&[&c, &d], used).1, &["several LEF files generate a via g"]);
    assert_mentions(cuts(&[&(generated(1, "") + &c)], COMPONENT).1, &["vias again"]);
    let other_c = generated(3, "") + &holding("g", "c");
    assert_mentions(cuts(&[&c, &other_c], COMPONENT).1, &["vias again", "in cell c"]);
}

#[test]
fn a_macro_never_takes_a_via_of_the_design() {
    let sections =
        |via| format!("VIAS 1 ; - {via} + RECT cut ( 0 0 ) ( 1 7 ) ; END VIAS {COMPONENT}");
    let (area, warnings) = cuts(&[&holding("v12", "c")], &sections("v12"));
    assert_eq!(area, 16.0);
    assert_mentions(warnings, &["the DEF defines the via v12 again", "line 4"]);
    let (area, warnings) = cuts(&[&holding("w", "c")], &sections("w"));
    assert_eq!(area, 0.0);
    assert_mentions(warnings, &["missing count as empty: w"]);
    let same = "VIAS 1 ; - v12 + RECT m2 ( 3 3 ) ( -3 -3 ) + RECT cut ( -2 -2 ) ( 2 2 )
        + RECT m1 ( -1 -1 ) ( 1 1 ) ; END VIAS";
    assert_eq!(cuts(&[], same).1, "");
}

#[test]
fn a_rule_or_style_that_replaces_another_is_named() {
    let [narrow, wide] =
        [3, 4].map(|width| format!("NONDEFAULTRULE r LAYER m1 WIDTH 0.0{width} ; END m1 END r"));
    let in_def =
        format!("NONDEFAULTRULES 1 ; - r + LAYER m1 WIDTH 30 ; END NONDEFAULTRULES {WIRES}");
    assert_eq!(cuts(&[&narrow, &narrow], &in_def).1, "");
    assert_mentions(cuts(&[&narrow, &wide], WIRES).1, &["2.lef defines non-default rules again"]);
    assert_mentions(cuts(&[&wide], &in_def).1, &["the non-default rule r again"]);
    let styles = "STYLES 2 ; - STYLE 1 ( 0 0 ) ( 1 0 ) ( 0 1 ) ; - STYLE 1 ( 0 0 ) ( 2 0 ) ( 0 2 ) ; END STYLES";
    assert_mentions(cuts(&[], styles).1, &["the style 1 again"]);
}

#[test]
fn a_cut_pattern_may_say_how_its_masks_alternate() {
    for pattern in ["1_D", "1_D_MR", "1_d_mc"] {
        let lef = generated(4, &format!("PATTERN {pattern} ;")) + &holding("g", "c");
        assert_eq!(cuts(&[&lef], COMPONENT), (300.0, String::new()));
    }
}

#[test]
fn what_a_placed_macro_or_a_wire_does_not_use_is_named() {
    let dense = "MACRO c SIZE 1 BY 1 ; DENSITY LAYER m1 ; RECT 0 0 1 1 45.5 ; END END c";
    assert_mentions(cuts(&[dense], COMPONENT).1, &["DENSITY", "obstructions count", "cell c"]);
    assert_eq!(cuts(&[dense], WIRES).1, "");
    assert_mentions(cuts(&["MACRO c END c"], COMPONENT).1, &["c has no SIZE"]);
    let diagonal = "NETS 1 ; - n + ROUTED m3 ( 0 0 ) ( 90 90 ) ; END NETS";
    let layer = "LAYER m3 WIDTH 0.01 ; DIAGWIDTH 0.02 ; END m3";
    assert_mentions(cuts(&[layer], diagonal).1, &["DIAGWIDTH"]);
}

#[test]
fn a_lost_or_crowded_semicolon_swallows_no_shape() {
    let lef = |end: &str| {
        format!("MACRO c SIZE 1 BY 1 ; OBS LAYER cut{end}RECT 0 0 0.002 0.003 ; END END c")
    };
    for end in [" ;# note\n", ";#note\n", " ;"] {
        assert_eq!(cuts(&[&lef(end)], COMPONENT).0, 6.0);
    }
    assert_mentions(
        with_lefs(&[&lef("\n")], COMPONENT).unwrap_err(),
        &["line 2", "where ; should"],
    );
    let inverted = generated(1, "ENCLOSURE -0.02 0 0 0 ;") + &holding("g", "c");
    assert_mentions(with_lefs(&[&inverted], COMPONENT).unwrap_err(), &["negative size"]);
}
