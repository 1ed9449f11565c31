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

/// A symbol that holds a box of 4 by 2, and a top that holds the commands.
fn with_leaf(commands: &str) -> String {
    format!("DS 1 1 1; 9 leaf; L M; B 4 2 2 1; DF;\nDS 2 1 1; 9 top; {commands} DF; C 2; E")
}

#[test]
fn a_resolution_sets_the_unit() {
    let unit =
        |head: &str| read(head.to_owned() + &with_leaf("C 1;")).unit().microns_per_file_unit();
    assert_eq!(unit("(PHYSICAL);\n(RESOLUTION 2000);\n"), Some(0.0005));
    assert_eq!(unit("(RESOLUTION 5 nm); (see (RESOLUTION 1000));"), Some(0.01));
    assert_mentions(refusal(format!("(RESOLUTION 0);{}", with_leaf(""))), &["line 1", "positive"]);
    assert_mentions(
        refusal(format!("(RESOLUTION 1);{}", with_leaf("(RESOLUTION 2);"))),
        &["line 2", "differs"],
    );
}

#[test]
fn xic_arrays_turn_and_grow_with_their_symbol() {
    let layout =
        read(with_leaf("1 Magnify 2.0; 1 Array 2 10 1 0; 9 leaf; C 1 R 0 1 T 100 0; C 1;"));
    assert_boxes(&layout, "M", &[[0, 0, 4, 2], [96, 0, 100, 8], [96, 20, 100, 28]]);
    assert!(layout.top_names().eq(["top"]) && layout.warnings().is_empty());
    let unturned = read(with_leaf("93 2 10 1 0; C 1 R 0 1;"));
    assert_boxes(&unturned, "M", &[[-2, 0, 0, 4], [8, 0, 10, 4]]);
    assert_warns(&read(with_leaf("1 Magnify 0.33; 1 Array 9 1 1 0; C 1;")), &["pitch", "rounded"]);
    assert_mentions(refusal(with_leaf("1 Array 2 10; C 1;")), &["line 2", "pitch"]);
    assert_mentions(refusal(with_leaf("1 Magnify -1; C 1;")), &["line 2", "positive"]);
}

#[test]
fn xic_calls_symbol_zero_by_name() {
    let layout = read("DS 1; 9 top; 9 leaf; C 0 T 10 0; DF; DS 2; 9 leaf; L M; B 4 2 2 1; DF; E");
    assert!(layout.top_names().eq(["top"]));
    assert_boxes(&layout, "M", &[[10, 0, 14, 2]]);
    let cell_file = read("9 top; DS 0 1 1; 9 leaf; C 0; L M; B 4 2 2 1; DF; E");
    assert!(cell_file.top_names().eq(["top"]));
    assert_warns(&cell_file, &["missing", "leaf"]);
}

#[test]
fn xic_gives_each_wire_its_ends() {
    let layout = read(
        "DS 1; L A; W0 10 0 0 100 0; L B; 5 7033 PATHTYPE 0; W 10 0 0 100 0; L C; W2 0 0 100 0; DF; E",
    );
    assert_eq!(["A", "B", "C"].map(|layer| size(&layout, layer)[0]), [1000.0, 1000.0, 204.0]);
}

#[test]
fn only_extensions_that_may_carry_geometry_get_a_warning() {
    let notes = r#"0V 0 0 9 9; 2A "In" T 4 2; 4N n 1 1; 5 12 a\; B 9 9 0 0; 91 u; 95 n 1 1 0 0; 1 Bound 0 0 4 2; C 1;"#;
    assert_eq!(read(with_leaf(notes)).warnings(), [""; 0]);
    for (command, number) in [("0 pads.cif", 0), ("1 Stretch 2", 1), ("7 1 2 3", 7), ("93 2", 93)] {
        let layout = read(with_leaf(&format!("{command}; C 1;")));
        assert_warns(&layout, &[&format!("extension {number} is not understood"), "line 2"]);
    }
}
