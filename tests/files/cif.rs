use rectsweep::format::Position;

use crate::support::*;

#[test]
fn boxes_have_a_direction_and_may_end_on_half_units() {
    let layout = read("L M; B 3 1 0 0; B 4 2 10 0 0 1; E");
    assert_eq!(file_boxes(&layout, "M"), [[-1.5, -0.5, 1.5, 0.5], [9.0, -2.0, 11.0, 2.0]]);
    assert_eq!(
        (size(&layout, "M"), layout.unit().microns_per_file_unit()),
        ([11.0, 20.0], Some(0.01))
    );
}

#[test]
fn a_scale_applies_to_a_symbols_own_numbers_and_transforms_to_each_other_in_turn() {
    let layout =
        read("DS 2 3 1; C 1 T 10 0 MX; C 1 R 0 1 T 0 10; DF; DS 1 1 2; L M; B 8 4 4 2; DF; C 2; E");
    assert_boxes(&layout, "M", &[[-34, 0, -30, 2], [-2, 30, 0, 34]]);
}

#[test]
fn wires_polygons_and_flashes() {
    let layout = read(
        "L W; W 10 0 0 100 0; L F; 98 0; W 10 0 0 100 0; L P; P 0 0 9 0 0 9; L R; R 200 5 5; E",
    );
    assert_eq!(["W", "F", "P"].map(|layer| size(&layout, layer)[0]), [1100.0, 1000.0, 40.5]);
    assert_boxes(&layout, "R", &[[-95, -95, 105, 105]]);
}

#[test]
fn dialects() {
    let text = "(a comment; (nested)\n over lines);\nDS#1 2/2;9 cell;LCOG;Box Length 4,Width 2 Center 2,1;\n94 a(b 1 1 COG;DF;\nEnd";
    let layout = read(text);
    assert_boxes(&layout, "COG", &[[0, 0, 4, 2]]);
    assert!(layout.top_names().eq(["cell"]));
}

#[test]
fn faults_have_their_line_and_symbol() {
    let error = refusal("DS 1;\n9 inv;\nL M;\nB 1 2 3;\nDF;\nE");
    assert_eq!((error.position(), error.cell()), (Some(Position::Line(4)), Some("inv")));
    assert_mentions(refusal("DS 1; L M; B 1.5 2 3 4; DF; E"), &["not an integer"]);
    assert_mentions(refusal("L M;\nB 1.5 2 3 4;\nE"), &["not an integer"]);
    assert_mentions(refusal("DS 1; C 2; DF; DS 2; C 1; DF; E"), &["cycle"]);
}
