//! Names, rules and nets from the built-in technologies.

use rectsweep::format::from_rects;
use rectsweep::tech::Technology;
use rectsweep::{Rect, Sweep};
use serde_json::json;

use crate::def::design;
use crate::support::*;

/// Two crossing wires of sky130, a via between them, and a pin.
const CROSS: &str =
    "layer x y w h\n68/20 0 4 10 1\n69/20 4 0 1 10\n68/44 4 4 1 1\n68/16 0 4 1 1\n68/20 0 8 2 1\n";

/// A plate of the given height on each layer, 100 wide.
fn plates(layers: &[(&str, u32)]) -> String {
    let rows = layers.iter().map(|(layer, height)| format!("{layer} 0 0 100 {height}\n"));
    "layer x y w h\n".to_string() + &rows.collect::<String>()
}

#[test]
fn names_work_in_expressions_and_stand_beside_numbers() {
    let layers = &run("area - --tech sky130 --json", CROSS).json()["layers"];
    assert_eq!(column(layers, "layer"), json!(["68/16", "68/20", "68/44", "69/20"]));
    assert_eq!(column(layers, "name"), json!(["met1.pin", "met1", "via", "met2"]));
    let words = "area - --tech sky130 --layer met1.drawing --layer met1-met1.pin --layer met1&69/*";
    let layers = &run(&format!("{words} --json"), CROSS).json()["layers"];
    assert_eq!(column(layers, "area"), json!([12, 11, 1]));
    assert_eq!(column(layers, "name"), json!(["met1", null, null]));
    assert_mentions(run("area - --tech sky130", CROSS).out, &["68/16   met1.pin"]);
    assert_mentions(run("area - --tech sky130 --layer met2", CROSS).out, &["met2    69/20"]);
}

#[test]
fn csv_gains_only_a_last_column() {
    for command in
        ["area", "clique", "components --list", "pairs --touch corner", "density", "info"]
    {
        let [plain, named] = ["", " --tech sky130"].map(|tech| {
            run(
                &format!("{command} - --layer 68/20 --csv{tech}").replace("--list -", "- --list"),
                CROSS,
            )
            .out
        });
        let names = ["name"].into_iter().chain(std::iter::repeat("met1"));
        let expected: String =
            plain.lines().zip(names).map(|(line, name)| format!("{line},{name}\n")).collect();
        assert!(!plain.is_empty());
        assert_eq!(named, expected);
    }
}

#[test]
fn a_slip_gets_a_suggestion() {
    for (typed, meant) in [("mte1", "met1"), ("Met2", "met2"), ("met1.pni", "met1.pin")] {
        let warning = run(&format!("area - --tech sky130 --layer {typed}"), CROSS).err;
        assert_mentions(warning, &[&format!("{typed} (did you mean {meant}?)")]);
    }
    assert!(!run("area - --tech sky130 --layer met3", CROSS).err.contains("did you mean"));
    assert_mentions(run("area - --layer met1", CROSS).err, &["--tech sky130 has that name"]);
    run("area - --tech sky13", CROSS).assert_fails(&["did you mean sky130?"]);
    run("area - --tech sg13g2", CROSS).assert_fails(&["did you mean ihp-sg13g2?"]);
}

#[test]
fn a_process_is_hinted_at_and_never_assumed() {
    let info = run("info - --json", CROSS);
    assert_eq!(info.json()["fits_technology"], "sky130");
    assert_eq!(column(&info.json()["layers"], "name"), json!([null, null, null, null]));
    assert_mentions(info.err, &["--tech sky130"]);
    let unclear = plates(&[("1/0", 1), ("2/0", 1), ("3/0", 1), ("5/0", 1), ("6/0", 1)]);
    run("area - --tech auto", &unclear).assert_fails(&["clearly fits"]);
    assert_eq!(run("area - --tech auto --json", CROSS).json()["layers"][1]["name"], "met1");
    assert_eq!(run("info - --json", unclear).json()["fits_technology"], json!(null));

    // 30/0 is Poly2 here, and Metal3 at IHP.
    let gf180 = plates(&[("0/0", 100), ("30/0", 20), ("34/0", 40), ("42/0", 40)]);
    for rules in ["--tech ihp-sg13g2", "--rules ihp-sg13g2", "--rules sky130_precheck"] {
        run(&format!("density - {rules}"), &gf180).assert_fails(&["--tech gf180mcu"]);
    }
    assert_mentions(run("area - --tech sky130", &gf180).err, &["fit --tech gf180mcu"]);
}

#[test]
fn gf180_counts_its_fill_on_five_metals_within_its_boundary() {
    let mut table = plates(&[("0/0", 100), ("22/0", 50), ("30/0", 20)]) + "63/63 -90 -90 1 1\n";
    for metal in [34, 36, 42, 46, 81] {
        table += &format!("{metal}/0 0 0 100 10\n{metal}/4 0 50 100 30\n");
    }
    let checked = run("density - --tech gf180mcu --strict --json", table);
    assert_eq!(checked.code, 0, "{}", checked.err);
    let layers = &checked.json()["layers"];
    assert_eq!(column(layers, "density"), json!([0.5, 0.2, 0.4, 0.4, 0.4, 0.4, 0.4]));
    assert_eq!(layers[0]["region_from"], "0/0");
}

#[test]
fn sky130_counts_no_boundary_as_metal_and_checks_fom_and_poly() {
    let metals = ["67/20", "68/20", "69/20", "70/20", "71/20", "72/20"].map(|metal| (metal, 50));
    let others = [("235/4", 100), ("68/4", 100), ("65/20", 30), ("23/28", 40), ("66/20", 5)];
    let table = plates(&[&metals[..], &others].concat()) + "83/44 -90 -90 1 1\n";
    for rules in ["--tech sky130", "--rules sky130", "--tech gf180mcu --rules sky130"] {
        let checked = run(&format!("density - {rules} --json"), &table);
        let layers = &checked.json()["layers"];
        assert_eq!(column(layers, "density"), json!([0.4, 0.05, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5]));
        assert_eq!((checked.code, &layers[1]["passes"]), (1, &json!(false)));
    }
    let only = |words: &str| run(&format!("density - --tech sky130 {words} --json"), &table).json();
    assert_eq!(column(&only("--layer FOM --layer met1")["layers"], "min"), json!([0.33, 0.35]));
    for words in ["--layer met1.drawing", "--layer met1 --max 90"] {
        let layer = &only(words)["layers"][0];
        assert_eq!([&layer["min"], &layer["density"]], [&json!(null), &json!(0.5)]);
    }
}

#[test]
fn rules_are_never_dropped_in_silence() {
    let filled = plates(&[("235/4", 100), ("68/20", 40)]) + "36/28 0 50 100 40\n";
    let density = |words: &str| run(&format!("density - --tech sky130 {words}"), &filled);
    assert_eq!(density("--layer met1").code, 1);
    density("--layer met1 --layer metl").assert_fails(&["no rule for metl"]);
    density("--layer met1 --layer 67/20").assert_fails(&["no rule for 67/20"]);
    density("--layer fom").assert_fails(&["no rule for fom", "FOM"]);
    assert_mentions(density("--layer met1 --max 60").err, &["only the layer", "met1.fill"]);
    assert_eq!(density("--layer met1.drawing --max 60").err, "");

    let slip = Technology::built_in_text("sky130").unwrap().replace("met1.fill", "met1.fil");
    let error = Technology::read_bytes("mine.toml", slip.as_bytes()).unwrap_err();
    assert_mentions(error, &["line", "did you mean met1.fill?"]);
}

#[test]
fn the_precheck_knows_its_process() {
    // 67/0 is Metal5 at IHP, and would count as li1.
    let ihp = plates(&[("8/0", 9), ("10/0", 9), ("30/0", 9), ("67/0", 9)]);
    run("density - --rules sky130_precheck", ihp).assert_fails(&["--tech ihp-sg13g2"]);
    let cell = plates(&[("65/20", 9), ("66/20", 9), ("66/44", 9), ("67/20", 9), ("235/4", 99)]);
    assert_eq!(run("density - --rules sky130_precheck", cell).code, 0);
}

#[test]
fn layers_that_come_with_fill_do_not_trip_strict() {
    for (rules, code) in [("--tech sky130", 1), ("--rules sky130_precheck", 0)] {
        let checked = run(&format!("density {SAMPLE} {rules} --strict"), "");
        assert_eq!((checked.code, &*checked.err), (code, ""));
    }
    let without_met1 = plates(&[("235/4", 100), ("65/20", 40), ("66/20", 20), ("67/20", 40)]);
    run("density - --tech sky130 --strict", without_met1).assert_fails(&["met1 (68/20)"]);
    run("density - --tech sky130 --strict", CROSS).assert_fails(&["no boundary on 235/4"]);
}

#[test]
fn nets_follow_the_technology_and_stop_at_gates_and_capacitors() {
    let count = |table: &str| {
        run("components - --tech sky130 --nets --strict --json", table).json()["layers"][0]["components"].clone()
    };
    assert_eq!(count(CROSS), 2);
    let strapped = "layer x y w h\n65/20 0 0 9 2\n66/44 0 0 1 1\n66/44 8 0 1 1\n";
    assert_eq!([count(strapped), count(&format!("{strapped}66/20 4 -1 1 4\n"))], [1, 3]);
    let stacked = "layer x y w h\n70/20 0 0 9 9\n70/44 4 4 1 1\n71/20 3 3 9 9\n";
    assert_eq!([count(stacked), count(&format!("{stacked}89/44 1 1 7 7\n"))], [1, 2]);
    run("components - --nets", CROSS).assert_fails(&["--tech"]);
    run("components - --tech sky130_precheck --nets", CROSS)
        .assert_fails(&["which layers connect"]);
    for table in ["0 0 1 1", &plates(&[("poly", 1), ("locali", 2), ("metal1", 3)])] {
        run("components - --tech sky130 --nets", table).assert_fails(&["connects none"]);
    }
    assert_eq!(count(&plates(&[("68/20", 1)])), 1);
}

#[track_caller]
fn assert_nets(technology: &str, rows: &str, nets: u64) {
    let found = run(
        &format!("components - --tech {technology} --nets --json"),
        format!("layer x y w h\n{rows}"),
    );
    assert_eq!(found.json()["layers"][0]["components"], nets, "{rows}");
}

#[test]
fn a_via_on_a_plate_joins_the_plate_and_not_the_metal_below() {
    for (technology, [below, plate, via, above]) in [
        ("gf180mcu", ["34/0", "75/0", "35/0", "36/0"]),
        ("gf180mcu", ["36/0", "75/0", "38/0", "42/0"]),
        ("gf180mcu", ["42/0", "75/0", "40/0", "46/0"]),
        ("gf180mcu", ["46/0", "75/0", "41/0", "81/0"]),
        ("gf180mcu", ["81/0", "75/0", "82/0", "53/0"]),
        ("ihp-sg13g2", ["67/0", "36/0", "125/0", "126/0"]),
        ("ihp-sg13g2", ["67/0", "36/0", "129/0", "126/0"]),
        ("sky130", ["70/20", "89/44", "70/44", "71/20"]),
        ("sky130", ["71/20", "97/44", "71/44", "72/20"]),
    ] {
        // Only the plate joins the two straps above it.
        let strap = |x| format!("{via} {x} 4 1 1\n{above} {x} 3 2 3\n");
        let capacitor = format!("{below} 0 0 20 9\n{plate} 1 1 9 7\n{}{}", strap(2), strap(7));
        assert_nets(technology, &capacitor, 2);
        if via != "129/0" {
            assert_nets(technology, &(capacitor + &strap(15)), 2);
        }
    }
    let under_a_capacitor =
        "34/0 0 0 9 9\n35/0 4 4 1 1\n36/0 0 0 9 9\n46/0 0 0 9 9\n75/0 1 1 7 7\n";
    assert_nets("gf180mcu", under_a_capacitor, 3);
}

#[test]
fn resistors_part_diffusion_and_poly() {
    for (technology, [contact, metal], bodies, markers) in [
        ("gf180mcu", ["33/0", "34/0"], &["22/0", "30/0"][..], &["110/5"][..]),
        ("gf180mcu", ["33/0", "34/0"], &["30/0"], &["125/5"]),
        ("ihp-sg13g2", ["6/0", "8/0"], &["1/0", "5/0"], &["24/0", "128/0"]),
        ("sky130", ["66/44", "67/20"], &["65/20", "65/44"], &["65/13"]),
        ("sky130", ["66/44", "67/20"], &["66/20"], &["66/13", "66/15"]),
    ] {
        let end = |x| format!("{contact} {x} 0 1 1\n{metal} {x} 0 1 1\n");
        for body in bodies {
            let wire = format!("{body} 0 0 9 1\n{}{}", end(0), end(8));
            assert_nets(technology, &wire, 1);
            markers
                .iter()
                .for_each(|it| assert_nets(technology, &format!("{wire}{it} 3 0 3 1"), 2));
        }
    }
}

#[test]
fn fill_conducts() {
    for (technology, metal, fill) in [
        ("gf180mcu", "46/0", "46/4"),
        ("ihp-sg13g2", "134/0", "134/22"),
        ("ihp-sg13g2", "5/0", "5/22"),
        ("sky130", "68/20", "36/28"),
        ("sky130", "72/20", "72/99"),
    ] {
        assert_nets(technology, &format!("{metal} 0 0 1 9\n{metal} 3 0 1 9\n{fill} 0 4 4 1\n"), 1);
    }
}

#[test]
fn the_limits_are_those_of_the_kits() {
    let row = |technology: &str, rule: &str, layers: &[(&str, u32)]| {
        let words = format!("density - --tech {technology} --layer {rule} --json");
        let layer = &run(&words, plates(layers)).json()["layers"][0];
        json!(["density", "min", "max", "passes"].map(|key| &layer[key]))
    };
    let comp = [("0/0", 100), ("22/0", 24)];
    assert_eq!(row("gf180mcu", "COMP", &comp), json!([0.24, 0.25, 0.7, false]));
    let filled = [("235/4", 100), ("68/20", 10), ("68/99", 40), ("66/99", 20)];
    assert_eq!(row("sky130", "met1", &filled), json!([0.4, 0.35, 0.6, true]));
    assert_eq!(row("sky130", "poly", &filled), json!([0.2, null, null, true]));
}

#[test]
fn only_a_magic_file_has_the_names_of_magic() {
    let cell = "magic\n<< metal1 >>\nrect 0 0 4 2\n<< ndiff >>\nrect 0 0 1 1\n\
                << pdiff >>\nrect 2 0 4 1\n<< via1 >>\nrect 4 0 5 1\n<< end >>\n";
    let words = "area - --tech sky130 --strict --json";
    let layers = &run(&format!("{words} --layer met1 --layer diff --layer 68/44"), cell).json();
    assert_eq!(column(&layers["layers"], "area"), json!([8, 3, 1]));
    let names = column(&run(words, cell).json()["layers"], "name");
    assert_eq!(names, json!(["met1", "diff", "diff", "via"]));
    run("components - --tech sky130 --nets", cell).assert_fails(&["Magic", "GDSII"]);
    let table = run("area - --tech sky130 --json", plates(&[("metal1", 1)])).json();
    assert_eq!(table["layers"][0]["name"], json!(null));
}

#[test]
fn one_technology_serves_a_design_and_its_def() {
    let fills =
        "- LAYER met1 RECT ( 0 0 ) ( 1000 400 ) ;\n- LAYER met2 RECT ( 0 0 ) ( 100 1000 ) ;";
    let def = design(&format!("DIEAREA ( 0 0 ) ( 1000 1000 ) ;\nFILLS 2 ;\n{fills}\nEND FILLS"));
    let folder = Folder::with(&[("top.def", &def)]);
    let areas =
        folder.run("area top.def --tech sky130 --layer met1 --layer 68/20 --layer */20 --json");
    assert_eq!(column(&areas.json()["layers"], "area_um2"), json!([0.4, 0.4, 0.46]));

    let checked = folder.run("density top.def --tech sky130 --json");
    let met1 = &checked.json()["layers"][1];
    assert_eq!([&met1["density"], &met1["region_from"]], [&json!(0.4), &json!("DIEAREA")]);
    assert_mentions(checked.err, &["a DEF holds no FOM or poly"]);
    let precheck = folder.run("density top.def --rules sky130_precheck --json").json();
    assert_eq!(precheck["layers"][1]["density"], 0.4);

    let merged = folder.run("merge top.def --tech sky130 -o top.gds --json").json();
    assert_eq!(column(&merged["layers"], "written_as"), json!(["36/28", "41/28"]));
    for files in ["top.def top.gds", "top.gds top.def"] {
        let compared = folder.run(&format!("diff {files} --tech sky130 --json"));
        assert_eq!(
            (compared.code, column(&compared.json()["layers"], "name")),
            (0, json!(["met1.fill", "met2.fill"]))
        );
    }
}

#[test]
fn a_printed_technology_is_the_built_in_one() {
    let listed = run("tech", "").out;
    for technology in Technology::built_in_names().filter_map(Technology::built_in) {
        let name = technology.name();
        assert_mentions(&listed, &[name, technology.description()]);
        let folder = Folder::with(&[("mine", &run(&format!("tech {name}"), "").out)]);
        let saved = Technology::read(folder.path("mine")).unwrap();
        assert!(saved.material_names().eq(technology.material_names()) && saved.name() == name);
    }
    run("tech sky", "").assert_fails(&["sky130"]);
}

/// A name that its own technology lacks would be an empty layer, and optional ones get no warning.
#[test]
fn the_built_in_rules_use_only_their_own_names() {
    let numbers =
        (0..240).flat_map(|layer| [0, 4, 20, 22, 24, 28, 44, 99].map(|it| format!("{layer}/{it}")));
    let numbers: Vec<_> = numbers.collect();
    let layout = from_rects(numbers.iter().map(|layer| (&**layer, Rect::new(0, 0, 1, 1)))).unwrap();
    for technology in Technology::built_in_names().filter_map(Technology::built_in) {
        let layout = layout.clone().with_technology(technology);
        let checks = technology.density_checks(&layout.top(None).unwrap(), &[], None).unwrap();
        for (material, rule) in checks.into_materials() {
            assert!(material.missing_layers().is_empty(), "{:?}", material.missing_layers());
            assert!(rule.has_limits() && material.density(&rule, &Sweep::new()).is_ok());
        }
    }
}
