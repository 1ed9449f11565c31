//! The numbers that a layer map or a technology gives to the objects of a DEF.

use serde_json::json;

use crate::def::{LEF, design};
use crate::support::*;

/// Each kind of object on `m1` or `m2` has an area of its own.
const OBJECTS: &str = "DIEAREA ( 0 0 ) ( 1000 1000 ) ;
    COMPONENTS 1 ; - u inv + PLACED ( 800 800 ) N ; END COMPONENTS
    PINS 1 ; - p + NET n + LAYER m1 ( 0 0 ) ( 3 10 ) + PLACED ( 500 500 ) N ; END PINS
    FILLS 2 ; - LAYER m1 RECT ( 0 300 ) ( 5 310 ) ;
    - LAYER m1 + OPC POLYGON ( 0 400 ) ( 14 400 ) ( 0 410 ) ; END FILLS
    SPECIALNETS 1 ; - vdd + ROUTED m1 4 ( 0 200 ) ( 100 * ) ; END SPECIALNETS
    NETS 1 ; - n + ROUTED m1 ( 10 10 ) ( 100 * ) NEW m1 ( 50 50 ) v12 ; END NETS";
const MAP: &str = "m1 NET,SPNET,PIN,LEFPIN,VIA 1 0\nm1 PIN,LEFPIN 1 2\nm1 FILL,FILLOPC 1 22
    cut VIA 2 0\nm2 VIA 3 0\nm2 LEFOBS 3 4\nDIEAREA ALL 9 4";

fn folder(lef: &str, sections: &str, map: &str) -> Folder {
    Folder::with(&[("t.lef", lef), ("t.def", &design(sections)), ("t.map", map)])
}

/// Each number that `merge` writes with its area in nm², and the warnings.
fn written(folder: &Folder) -> (String, String) {
    let merged = folder.run("merge t.def --lef t.lef --tech t.map -o t.gds");
    assert_eq!(merged.code, 0, "{}", merged.err);
    let layout = read(std::fs::read(folder.path("t.gds")).unwrap());
    let nanometres = layout.unit().microns_per_file_unit().unwrap() * 1e3;
    let area = |layer| (size(&layout, layer)[0] * nanometres * nanometres).round();
    let areas: Vec<_> = layout.layer_names().map(|it| format!("{it}={}", area(it))).collect();
    (areas.join(" "), merged.err)
}

#[test]
fn a_map_sends_each_object_to_its_numbers_in_merge_and_diff_only() {
    let folder = folder(LEF, OBJECTS, MAP);
    let expected = "1/0=1634 1/2=230 1/22=120 2/0=16 3/0=36 3/4=200 9/4=1000000";
    assert_eq!(written(&folder), (expected.into(), String::new()));
    let flags = "--lef t.lef --tech t.map --json";
    for files in ["t.def t.gds", "t.gds t.def", "t.def t.def"] {
        let compared = folder.run(&format!("diff {files} {flags}"));
        assert_eq!((compared.code, compared.json()["layers"].as_array().unwrap().len()), (0, 7));
        let layers = "--layer m1 --layer m1.pin --layer m1.lefpin --layer 1/22 --layer */4";
        let chosen = folder.run(&format!("diff {files} {flags} {layers}"));
        assert!(chosen.code == 0 && !chosen.err.contains("no shapes"), "{}", chosen.err);
    }
    let areas = &folder.run(&format!("area t.def {flags}")).json()["layers"];
    assert_eq!(column(areas, "layer"), json!(["cut", "m1", "m2"]));
    assert_eq!(areas[1]["area_um2"], 0.001754);

    folder.write("moved.def", design(&OBJECTS.replace("( 5 310 )", "( 6 310 )")));
    let moved = folder.run(&format!("diff t.gds moved.def {flags} --layer m1 --layer m1.fill"));
    assert_eq!(column(&moved.json()["layers"], "differences"), json!([0, 1]));
}

#[test]
fn what_a_map_does_not_mention_does_not_vanish_in_silence() {
    let (areas, warnings) = written(&folder(LEF, OBJECTS, "M1 NET , SPNET 1,5 0, 1"));
    assert_eq!(areas, "1/0=1400 1/1=1400 5/0=1400 5/1=1400 1000/0=16 1001/0=236");
    assert_mentions(
        warnings,
        &["no line for", "m1 VIA, m1 PIN, m1 LEFPIN:MASK:2, m1 FILL, m1 FILLOPC"],
    );
}

#[test]
fn other_technologies_move_only_fill() {
    let editors = "m1 drawing 1 0\nm1 net 1 0\nm1 pin 1 2\nm1 dummy 1 7";
    let toml = "version = 1\n[layers]\nM1 = { drawing = \"1/0\", pin = \"1/2\", filler = \"1/7\" }";
    for technology in [editors, toml] {
        let folder = folder(LEF, OBJECTS, technology);
        let expected = "1/0=1634 1/7=120 1000/0=16 1001/0=236";
        assert_eq!(written(&folder), (expected.into(), String::new()));
    }
}

/// Its via `v` has two cuts, of 4 and of 6, and lists its layers out of order.
const MASKED: &str = "LAYER m1 TYPE ROUTING ; MASK 3 ; WIDTH 0.002 ; END m1
    LAYER cut TYPE CUT ; MASK 2 ; END cut LAYER m2 TYPE ROUTING ; MASK 2 ; WIDTH 0.002 ; END m2
    VIA v LAYER m2 ; RECT 0 0 0.009 0.002 ; LAYER m1 ; RECT 0 0 0.01 0.002 ;
    LAYER cut ; RECT MASK 2 0.004 0 0.007 0.002 ; RECT MASK 1 0 0 0.002 0.002 ; END v
    MACRO c SIZE 1 BY 1 ; OBS LAYER m1 ; RECT MASK 1 0 0 0.001 0.001 ; RECT 0 0.5 0.007 0.501 ;
    RECT MASK 2 ITERATE 0 0.01 0.001 0.011 DO 2 BY 1 STEP 0.002 0 ; VIA MASK 3 0.1 0 v ; END END c";

/// The datatype of each shape is its mask.
fn by_mask(sections: &str) -> String {
    let lines = |(layer, number)| {
        (0..4).map(move |mask| format!("{layer} ALL:MASK:{mask} {number} {mask}\n"))
    };
    let map: String = [("m1", 1), ("cut", 2), ("m2", 3)].into_iter().flat_map(lines).collect();
    written(&folder(MASKED, sections, &map)).0
}

#[test]
fn a_mask_holds_for_the_next_wire_shape_or_via() {
    let net = |route| by_mask(&format!("NETS 1 ; - n + ROUTED m1 ( 0 0 ) {route} ; END NETS"));
    assert_eq!(net("MASK 2 ( 8 * ) ( * 18 ) MASK 1 RECT ( 0 0 1 3 )"), "1/0=40 1/1=3 1/2=20");
    assert_eq!(net("v"), "1/0=20 2/1=4 2/2=6 3/0=18");
    assert_eq!(net("MASK 123 v"), "1/3=20 2/1=6 2/2=4 3/1=18");
    let special = "SPECIALNETS 1 ; - s + ROUTED + MASK 1 + RECT m1 ( 0 0 ) ( 1 1 )
        + RECT m1 ( 0 0 ) ( 1 2 ) + RECT m1 + MASK 3 ( 0 0 ) ( 1 3 ) ; END SPECIALNETS";
    assert_eq!(by_mask(special), "1/0=2 1/1=1 1/3=3");
    let others = "PINS 1 ; - p + LAYER m1 MASK 2 ( 0 0 ) ( 1 1 ) + FIXED ( 0 0 ) N ; END PINS
        FILLS 1 ; - LAYER m2 + MASK 1 RECT ( 0 0 ) ( 1 1 ) RECT ( 1 1 ) ( 2 2 ) ; END FILLS";
    assert_eq!(by_mask(others), "1/2=1 3/1=2");
}

#[test]
fn generated_cuts_alternate_between_masks() {
    for (pattern, cuts) in [("", [7, 8]), ("3_F8_MR", [5, 10]), ("3_F8_MC", [6, 9])] {
        let pattern =
            if pattern.is_empty() { String::new() } else { format!("+ PATTERN {pattern}") };
        let sections = format!(
            "VIAS 1 ; - g + VIARULE r + CUTSIZE 1 1 + LAYERS m1 cut m2 + CUTSPACING 1 1 + ROWCOL 3 5
             {pattern} ; END VIAS FILLS 1 ; - VIA g + MASK 21 ( 0 0 ) ; END FILLS"
        );
        assert_eq!(by_mask(&sections), format!("1/1=45 2/1={} 2/2={} 3/0=45", cuts[0], cuts[1]));
    }
}

#[test]
fn a_component_shifts_or_swaps_the_masks_of_its_macro() {
    let shifts = [
        ("0", "1/0=7 1/1=1 1/2=2 1/3=20 2/1=4 2/2=6 3/0=18"),
        ("111", "1/0=7 1/1=20 1/2=1 1/3=2 2/1=6 2/2=4 3/0=18"),
        ("3", "1/0=7 1/1=1 1/2=20 1/3=2 2/1=4 2/2=6 3/0=18"),
    ];
    for (shift, expected) in shifts {
        let sections = format!(
            "COMPONENTMASKSHIFT m2 cut m1 ;
             COMPONENTS 1 ; - u c + MASKSHIFT {shift} + PLACED ( 0 0 ) N ; END COMPONENTS"
        );
        assert_eq!(by_mask(&sections), expected);
    }
}

#[test]
fn the_most_qualified_line_holds() {
    let net =
        "NETS 1 ; - n + ROUTED m1 ( 0 50 ) MASK 1 ( 8 * ) MASK 2 ( 26 * ) MASK 1 v ; END NETS";
    let map = "m1 NET:VOLTAGE:1.8,VIA 1 0\nm1 NET,VIA:MASK:1 1 1\nm2 ALL 3 0
        cut VIA 2 0\ncut VIA:SIZE:0.003x0.002 2 5";
    let folder = folder(MASKED, net, map);
    assert_eq!(written(&folder), ("1/0=40 1/1=40 2/0=4 2/5=6 3/0=18".into(), String::new()));
    let compared = folder.run("diff t.def t.gds --lef t.lef --tech t.map --layer m1 --layer cut");
    assert!(compared.code == 0 && !compared.err.contains("no shapes"), "{}", compared.err);
    for wrong in ["NET:MASK:one", "VIA:SIZE:0.1", "NET:MASK"] {
        folder.write("t.map", format!("m2 ALL 3 0\nm1 {wrong} 1 0"));
        folder.run("area t.gds --tech t.map").assert_fails(&["t.map, line 2", "qualified"]);
    }
}
