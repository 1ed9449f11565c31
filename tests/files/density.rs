//! Density, rule files, regions and nets on the command line.

use serde_json::json;

use crate::support::*;

/// The left 10 of 25 by 10 are covered.
const PLATE: &str =
    "layer x0 y0 x1 y1\nm 0 0 10 10\nfill 5 0 10 10\nslot 0 0 1 10\nchip 0 0 25 10\n";

const RULES: &str = r#"version = 1
region = ["seal", "chip"]

[[material]]
name = "Métal"
layers = "(m + fill) - slot"
min = 35
max = "60%"
window = { size = 10, step = 7.5, edge = "clip", min = 10 }

[[material]]
name = "Slots"
layers = "slot"
region = [0, 0, 2, 10]
max = 50.0
"#;

#[test]
fn windows_follow_the_edge_policy() {
    for (edge, last, density) in [
        ("shift", [15, 0, 25, 10], 1.0),
        ("clip", [20, 0, 25, 10], 1.0),
        ("pad", [20, 0, 30, 10], 0.5),
    ] {
        let layer =
            &run(&format!("density - --layer chip --window 10 --edge {edge} --json"), PLATE).json()
                ["layers"][0];
        assert_eq!(
            column(&layer["windows"], "box"),
            json!([[0, 0, 10, 10], [10, 0, 20, 10], last])
        );
        assert_eq!(
            (layer["windows"][2]["density"].as_f64(), &layer["edge"]),
            (Some(density), &json!(edge))
        );
    }
    let layer = &run("density - --layer m+fill --json", PLATE).json()["layers"][0];
    assert_eq!(
        [&layer["density"], &layer["windows"], &layer["region"]],
        [&json!(0.4), &json!([]), &json!([0, 0, 25, 10])]
    );
}

#[test]
fn a_violation_gives_its_figures_and_exit_code_1() {
    let words = "density - --layer m --window 10 --step 7.5 --min 30 --max 90";
    let (checked, table) = (run(&format!("{words} --json"), PLATE), run(words, PLATE));
    let violations = &checked.json()["layers"][0]["violations"];
    assert_eq!((checked.code, table.code, &checked.json()["passes"]), (1, 1, &json!(false)));
    assert_eq!(violations[1]["box"], json!([7.5, 0, 17.5, 10]));
    let columns = ["density", "limit", "add", "remove"].map(|key| column(violations, key));
    assert_eq!(
        columns,
        [
            json!([1, 0.25, 0]),
            json!([0.9, 0.3, 0.3]),
            json!([null, 5, 30]),
            json!([10, null, null])
        ]
    );
    assert_mentions(
        table.out,
        &[
            "25 × 10, from (0, 0)",
            "step          7.5",
            "edge          shift",
            "Violations on m",
            "FAIL",
        ],
    );
    assert_eq!(run("density - --layer m --min 40 --max 40", PLATE).code, 0);
    run("density - --min 50 --max 40", PLATE).assert_fails(&["--min is above --max"]);
    run("density - --window 0.001", PLATE).assert_fails(&["windows"]);
}

#[test]
fn a_rule_file_of_version_1_is_read_as_any_editor_saves_it() {
    let folder = Folder::with(&[("plate.txt", PLATE)]);
    let utf16 = format!("\u{feff}{}", RULES.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    for bytes in [
        RULES.into(),
        utf16,
        RULES.replace('\n', "\r").chars().map(|sign| sign as u8).collect::<Vec<_>>(),
    ] {
        folder.write("rules.toml", bytes);
        let checked = folder.run("density plate.txt --rules rules.toml --json");
        let columns = ["layer", "region_from", "density", "passes", "violation_count"]
            .map(|key| column(&checked.json()["layers"], key));
        assert_eq!(
            columns,
            [
                json!(["Métal", "Slots"]),
                json!(["chip", "box"]),
                json!([0.36, 0.5]),
                json!([false, true]),
                json!([1, 0])
            ]
        );
        assert_eq!(checked.code, 1);
    }
}

#[test]
fn a_fault_in_a_rule_file_has_its_line() {
    let faults = [
        ("version = 1", "version = 2\nnew = 1", "line 1: this rectsweep reads"),
        ("version = 1", "", "version = 1"),
        ("min = 35", "mni = 35", "line 7: unknown field"),
        ("min = 35", "min = 65", "line 7: min is above max"),
        ("50.0", "500", "line 15"),
        ("- slot", "-", "line 6: in"),
        ("clip", "wrap", "line 9"),
        ("Slots", "Métal", "line 12: two materials"),
    ];
    for (right, wrong, phrase) in faults {
        let folder =
            Folder::with(&[("plate.txt", PLATE), ("rules.toml", &RULES.replace(right, wrong))]);
        folder.run("density plate.txt --rules rules.toml").assert_fails(&["rules.toml", phrase]);
    }
}

#[test]
fn a_region_clips_to_a_box_or_a_layer() {
    let area = |words: &str| {
        run(&format!("area - --layer m --json --region {words}"), PLATE).json()["layers"][0]["area"]
            .clone()
    };
    assert_eq!(
        [area("-5,-5,2.25,20"), area("2.25,-5,30,20"), area("fill")],
        [json!(22.5), json!(77.5), json!(50)]
    );
    assert_mentions(run("density - --layer m --region fill", PLATE).err, &["outside the region"]);
    assert_mentions(
        run(&format!("area {SAMPLE} --region 0,0,1.0004,1"), "").err,
        &["rounded to 1"],
    );
    run("area - --region seal", PLATE).assert_fails(&["no shapes on layer seal", "chip, fill"]);
    run("area - --region 0,0,5", PLATE).assert_fails(&["four numbers"]);
}

#[test]
fn questions_about_shapes_take_unions_only() {
    assert_eq!(run("clique - --layer m␣+␣fill --json", PLATE).json()["layers"][0]["depth"], 2);
    for command in ["clique", "pairs", "pairs --json", "pairs --count"] {
        run(&format!("{command} - --layer m-slot"), PLATE).assert_fails(&["m-slot", "unions"]);
    }
    run("area - --layer (m+", PLATE).assert_fails(&["column 4"]);
}

#[test]
fn nets_have_their_figures_layer_by_layer() {
    let table = "layer x y w h\nm1 0 0 9 1\nm1 0 5 9 1\nvia 0 0 1 1\nm2 0 0 1 9\n";
    let words = "components - --connect m1,via --connect via,m2 --list 1";
    run("components - --connect m1,via --connect m1+m2,via", table)
        .assert_fails(&["m1 is in both"]);
    let nets = &run(&format!("{words} --json"), table).json()["layers"][0];
    let layers = &nets["largest"][0]["layers"];
    assert_eq!(
        [nets["components"].clone(), column(layers, "layer"), column(layers, "perimeter")],
        [json!(2), json!(["m1", "via", "m2"]), json!([20, 4, 20])]
    );
    assert_mentions(run(&format!("{words} --csv"), table).out, &[",1,3,via,1,,4,,0,0,9,9\n"]);
}

#[test]
fn a_check_that_measures_nothing_is_an_error() {
    let rules = "version = 1\n[[material]]\nname = 'A'\nlayers = 'a + b'\nmax = 60
        [[material]]\nname = 'B'\nlayers = 'b - slot'\nmax = 60";
    let folder = Folder::with(&[
        ("empty.cif", "DS 1; DF; E"),
        ("other.txt", PLATE),
        ("some.txt", &format!("{PLATE}a 0 0 1 1\n")),
        ("rules.toml", rules),
    ]);
    for command in ["density", "report --view density -o out.svg"] {
        let run = |words: &str| folder.run(&format!("{command} {words}"));
        for words in ["", " --min 30", " --max 30 --region 0,0,9,9", " --rules rules.toml"] {
            run(&format!("empty.cif{words}")).assert_fails(&["no shapes"]);
        }
        run("other.txt --rules rules.toml").assert_fails(&["none of", "a + b", "chip, fill"]);
        run("other.txt --layer a --max 30").assert_fails(&["none of"]);
        assert!(!folder.path("out.svg").exists());
        assert_eq!(run("some.txt --rules rules.toml").code, 0);
    }
}

/// Whether `density` warns of shapes outside the region, for CIF shapes on two layers.
fn warns_of_outside(region: &str, shapes: &str) -> bool {
    let cif = format!("L die-1; {region} L m-1; {shapes} E");
    let run = run("density - --layer m-1 --region die-1", cif);
    assert_eq!(run.code, 0, "{}", run.err);
    run.err.contains("outside the region")
}

#[test]
fn shapes_outside_a_region_of_any_outline_get_a_warning() {
    let ell = "P 0 0 100 0 100 50 50 50 50 100 0 100;";
    let ring = "W 20 10 10 90 10 90 90 10 90 10 10;";
    let triangle = "P 0 0 7000003 0 0 3000001;";
    let crossed = "P 0 0 7000003 0 0 3000001; P 0 0 2999999 0 0 9000011;";
    let comb: String = (0..3000).map(|tooth| format!("B 2 100 {} 50;", 4 * tooth + 1)).collect();
    let cases = [
        (ell, "B 100 50 50 25;", "B 2 2 50 50;"),
        (ring, "B 20 100 10 50;", "B 2 2 50 50;"),
        (triangle, "B 2 2 1 1; P 0 0 7000003 0 5 70001;", "B 2 2 7000000 3000000;"),
        (crossed, "P 9 9 7000003 0 0 3000001;", "B 2 2 5000000 5000000;"),
        (&comb, "B 2 100 4001 50;", "B 2 2 4002 50;"),
    ];
    for (region, inside, outside) in cases {
        assert!(!warns_of_outside(region, inside), "{inside}");
        assert!(!warns_of_outside(region, region), "{region}");
        assert!(warns_of_outside(region, &format!("{inside} {outside}")), "{outside}");
    }
}

#[test]
fn the_warning_holds_for_a_die_area_and_for_the_longest_expression() {
    let die = "DIEAREA ( 0 0 ) ( 20 0 ) ( 20 10 ) ( 10 10 ) ( 10 20 ) ( 0 20 ) ;";
    for (corner, is_outside) in [(10, false), (11, true)] {
        let fill = |layer| format!("- LAYER m{layer} RECT ( 0 0 ) ( {corner} {corner} ) ;");
        let fills: String = (0..10).map(|layer| fill(layer) + "\n").collect();
        let def = crate::def::design(&format!("{die} FILLS 10 ; {fills} END FILLS"));
        for layer in ["m0", "m0&m1&m2&m3&m4&m5&m6&m7&m8&m9"] {
            let run = run(&format!("density - --layer {layer}"), &def);
            assert_eq!((run.code, run.err.contains("outside the region")), (0, is_outside));
        }
    }
}
