//! `check`, rule files with design rules, and the operators that look beyond a point.

use rectsweep::tech::Technology;
use serde_json::{Value, json};

use crate::gds::Gds;
use crate::support::{Folder, SAMPLE, assert_mentions, column, run, texts};

/// Two wires 0.1 µm apart in a cell, of which there are 30 by 20, and one via without its metal.
fn farm() -> Folder {
    let mut gds = Gds::library("farm");
    gds.cell("pair", |cell| {
        cell.rect([1, 0], [0, 0, 1000, 200]);
        cell.rect([1, 0], [0, 300, 1000, 500]);
        cell.rect([2, 0], [50, 50, 150, 150]);
    });
    gds.cell("top", |cell| {
        cell.array("pair", [0, 0], [30, 20], [2000, 2000]);
        cell.rect([2, 0], [-900, 0, -800, 100]);
    });
    let folder = Folder::with(&[]);
    folder.write("farm.gds", gds.finish());
    folder
}

fn with_rules(folder: &Folder, rules: &[&str]) {
    let tables = rules.iter().map(|keys| format!("[[rule]]\n{}\n", keys.replace("; ", "\n")));
    folder.write("rules.toml", format!("version = 1\n{}", String::from_iter(tables)));
}

fn counts(folder: &Folder, words: &str) -> Value {
    column(&folder.run(&format!("check {words} --json")).json()["rules"], "violations")
}

#[test]
fn a_fault_in_a_cell_counts_for_each_copy_and_names_the_cell() {
    let folder = farm();
    let found = folder.run("check farm.gds --layer 1/0 --width 0.2 --space 0.101 --list 1 --json");
    assert_eq!((found.code, &found.json()["passes"]), (1, &json!(false)));
    assert_eq!(column(&found.json()["rules"], "violations"), json!([0, 600]));
    let first = &found.json()["rules"][1]["list"][0];
    let facts = json!([first["box"], first["value"], first["cell"]]);
    assert_eq!(facts, json!([[0, 200, 1000, 300], 0.1, "pair"]));
    assert_eq!(folder.run("check farm.gds --layer 1/0 --space 0.1").code, 0);
}

#[test]
fn a_region_chooses_violations_and_makes_none() {
    let words =
        "farm.gds --layer 1/0 --width 0.2 --space 0.15 --area 0.2 --region 0.95,0.1,2.05,0.4";
    assert_eq!(counts(&farm(), words), json!([0, 2, 0]));
}

#[test]
fn a_via_without_its_metal_is_a_violation_and_a_missing_via_is_not_checked() {
    let folder = farm();
    let rules = [
        "name = 'held'; enclosure = ['2/0', '1/0']; min = 0.05",
        "name = 'bare'; enclosure = ['2/0', '7/0']; min = 0.05",
        "name = 'absent'; enclosure = ['7/0', '1/0']; min = 0.05",
    ];
    with_rules(&folder, &rules);
    assert_eq!(counts(&folder, "farm.gds --rules rules.toml"), json!([1, 601, 0]));
    let told = folder.run("check farm.gds --rules rules.toml").out;
    assert_mentions(told, &["Not checked, for lack of shapes: absent.", "2 of 2 rules"]);
    folder
        .run("check farm.gds --rules rules.toml --rule absent")
        .assert_fails(&["nothing was checked"]);
}

#[test]
fn a_slip_that_would_leave_rules_unchecked_is_an_error() {
    let check = |words: &str| run(&format!("check {SAMPLE} {words}"), "");
    check("--tech sky130 --rule m1.1 --rule M2.*")
        .assert_fails(&["no rule of sky130 matches \"M2.*\""]);
    check("--tech sky130 --skip *").assert_fails(&["leaves no rule"]);
    check("--tech sky130 --layer met1").assert_fails(&["--width"]);
    check("--tech sky130 --layer met1 --layer mte2 --width 0.1").assert_fails(&["mte2"]);
    check("--tech ihp-sg13g2").assert_fails(&["sky130"]);
    check("--list 1").assert_fails(&["there are no rules"]);
    let passed = check("--tech sky130 --rule m1.1");
    assert_eq!(passed.code, 0);
    assert_mentions(passed.out.lines().last().unwrap(), &["not the foundry's whole deck"]);
}

#[test]
fn a_fault_in_a_rule_has_its_line() {
    let folder = farm();
    for (keys, phrases) in [
        ("name = 'a'; width = '1/0'", ["line 2", "has no min"]),
        ("name = 'a'; width = '1/0'; space = '1/0'; min = 1", ["line 2", "just one of"]),
        ("name = 'a'; space = '1/0'; min = 1; min_rum = 2", ["line 6", "did you mean min_run?"]),
        (
            "name = 'a'; area = '1/0'; min = 1; metric = 'projection'",
            ["line 6", "no use for metric"],
        ),
        ("name = 'a'; enclosure = '1/0'; min = 1", ["line 4", "two layers"]),
        ("name = 'a'; width = 'sized(1/0)'; min = 1", ["line 4", "sized"]),
        ("name = 'a'; width = '1/0'; min = 0", ["line 5", "length"]),
        (
            "name = 'a'; forbid = '1/0'; [[rule]]; name = 'a'; forbid = '2/0'",
            ["line 5", "two rules"],
        ),
    ] {
        with_rules(&folder, &[keys]);
        folder.run("check farm.gds --rules rules.toml").assert_fails(&phrases);
    }
}

#[test]
fn every_built_in_technology_reads_back_with_its_rules() {
    for (name, rule) in [("sky130", "m1.2"), ("ihp-sg13g2", "M1.b"), ("gf180mcu", "M1.2a")] {
        let text = Technology::built_in_text(name).unwrap();
        assert_mentions(text, &[&format!("name = \"{rule}\""), "left_out"]);
        assert_eq!(Technology::read_bytes("saved.toml", text.as_bytes()).unwrap().name(), name);
    }
}

#[test]
fn markers_have_both_edges_and_the_picture_has_the_verdict() {
    let folder = farm();
    with_rules(&folder, &["name = '<gap>'; space = '1/0'; min = 0.15"]);
    assert_eq!(
        folder.run("check farm.gds --rules rules.toml --markers out.lyrdb -o out.svg").code,
        1
    );
    let markers = std::fs::read_to_string(folder.path("out.lyrdb")).unwrap();
    assert_eq!(markers.matches("edge-pair: ").count(), 600);
    roxmltree::Document::parse(&markers).unwrap();
    let picture = texts(&std::fs::read_to_string(folder.path("out.svg")).unwrap());
    assert_mentions(picture, &["FAIL", "<gap>", "0.1 µm", "pair"]);
}

#[test]
fn a_technology_names_an_expression_for_every_command() {
    let folder = farm();
    folder.write(
        "own.toml",
        "version = 1\n[layers]\nm = '1/0'\n[derived]\nboth = 'sized(m, 0.05)'\n",
    );
    let found =
        folder.run("components farm.gds --tech own.toml --layer both --layer m --json").json();
    assert_eq!(column(&found["layers"], "components"), json!([600, 1200]));
    folder.write("own.toml", "version = 1\n[derived]\na = 'b + 1/0'\nb = 'holes(a)'\n");
    folder.run("area farm.gds --tech own.toml --layer a").assert_fails(&["own.toml", "line"]);
}

#[test]
fn a_tolerance_forgives_thin_differences_only() {
    let old = "0 0 100 10\n0 20 100 30\n";
    let folder = Folder::with(&[("old.txt", old), ("new.txt", "0 0 100 11\n0 20 103 30\n")]);
    let differences = |tolerance: u8| {
        let found = folder.run(&format!("diff old.txt new.txt --tolerance {tolerance} --json"));
        (found.code, found.json()["layers"][0]["differences"].as_u64().unwrap())
    };
    assert_eq!([0, 1, 2, 3].map(differences), [(1, 2), (1, 1), (1, 1), (0, 0)]);
}

/// Each copy of the block is large enough to be checked apart from its rim, which alone sees the others.
#[test]
fn an_array_of_large_blocks_has_the_faults_within_and_between_them() {
    let mut gds = Gds::library("blocks");
    gds.cell("block", |cell| {
        for at in 0..200 * 200 {
            let [x, y] = [at % 200 * 100, at / 200 * 100];
            cell.rect([1, 0], [x, y, x + 50 + 20 * i32::from(x == 9000), y + 50]);
        }
    });
    gds.cell("top", |cell| cell.array("block", [0, 0], [4, 3], [19_980, 20_000]));
    let folder = Folder::with(&[]);
    folder.write("blocks.gds", gds.finish());
    assert_eq!(counts(&folder, "blocks.gds --layer 1/0 --space 0.04"), json!([(4 + 3) * 3 * 200]));
}
