//! Labels in every format, `nets` with its shorts and opens, antenna rules, and `diff --labels`.

use serde_json::{Value, json};

use crate::gds::Gds;
use crate::oasis;
use crate::support::{Folder, assert_mentions, column, texts};

/// sky130's met1, via and met2, and the layers of their labels.
const MET1: [u16; 2] = [68, 20];
const VIA: [u16; 2] = [68, 44];
const MET2: [u16; 2] = [69, 20];
const ON_MET1: [u16; 2] = [68, 5];
const ON_MET2: [u16; 2] = [69, 16];

/// Two rails, and two copies of a cell with a wire `A` between them.
fn rails(more: impl FnOnce(&mut Gds)) -> Folder {
    let mut gds = Gds::library("rails");
    gds.cell("wire", |cell| {
        cell.rect(MET1, [0, 0, 1000, 200]);
        cell.label(ON_MET1, "A", [100, 100]);
    });
    gds.cell("top", |cell| {
        for (name, y) in [("VGND", 0), ("VPWR", 3000)] {
            cell.rect(MET1, [0, y, 10_000, y + 500]);
            cell.label(ON_MET1, name, [0, y]);
        }
        cell.array("wire", [1000, 1500], [2, 1], [2000, 0]);
        more(cell);
    });
    let folder = Folder::with(&[]);
    folder.write("rails.gds", gds.finish());
    folder
}

fn bridge(cell: &mut Gds) {
    cell.rect(MET2, [8000, 0, 8300, 3500]);
    [100, 3100].into_iter().for_each(|y| cell.rect(VIA, [8050, y, 8200, y + 150]));
}

fn nets(folder: &Folder, words: &str) -> (i32, Value) {
    let found = folder.run(format!("nets rails.gds --json {words}").trim_end());
    (found.code, found.json())
}

#[test]
fn only_the_top_cell_names_nets_unless_cell_labels_are_asked_for() {
    let folder = rails(|_| ());
    let (code, found) = nets(&folder, "--tech sky130");
    assert_eq!(json!([code, found["count"], found["passes"]]), json!([0, 4, true]));
    assert_eq!(column(&found["nets"], "names"), json!([["VGND"], ["VPWR"]]));
    assert_eq!(column(&found["nets"][0]["layers"], "area_um2"), json!([5]));
    let (code, found) = nets(&folder, "--tech sky130 --cell-labels --net *A");
    assert_eq!((code, column(&found["nets"], "net")), (0, json!(["wire[0]/A", "wire[1]/A"])));
    assert_eq!(found["nets"][1]["box"], json!([3000, 1500, 4000, 1700]));
}

#[test]
fn a_short_has_its_chain_in_json_markers_and_the_picture() {
    let folder = rails(bridge);
    for words in ["--tech sky130", "--connect 68/20,68/44 --connect 68/44,69/20"] {
        let (code, found) = nets(&folder, &format!("{words} --markers out.lyrdb -o out.svg"));
        assert_eq!((code, &found["shorts"][0]["short"]), (1, &json!("VGND, VPWR")));
        let boxes = column(&found["shorts"][0]["path"], "box");
        assert_eq!(
            json!([boxes[0], boxes[2], boxes[4], boxes[5]]),
            json!([[0, 0, 10_000, 500], [8000, 0, 8300, 3500], [0, 3000, 10_000, 3500], null])
        );
        assert_eq!(
            std::fs::read_to_string(folder.path("out.lyrdb")).unwrap().matches("box: ").count(),
            5
        );
        assert_mentions(
            texts(&std::fs::read_to_string(folder.path("out.svg")).unwrap()),
            &["1 short", "VGND, VPWR"],
        );
    }
    assert_mentions(
        folder.run("nets rails.gds --tech sky130").out,
        &["Short: one net is named VGND, VPWR", "met2", "FAIL: 1 short"],
    );
    let codes = ["VGND", "VGND,VPWR", "V*"]
        .map(|it| nets(&folder, &format!("--tech sky130 --allow-short {it}")).0);
    assert_eq!(codes, [1, 0, 0]);
}

#[test]
fn an_open_counts_whichever_nets_are_picked_and_wherever_the_region_is() {
    let folder =
        rails(|cell| [1500, 3500].into_iter().for_each(|x| cell.label(ON_MET1, "clk", [x, 1600])));
    let (code, found) = nets(&folder, "--tech sky130 --net VGND --region 0,0,1,1 -o out.svg");
    assert_eq!((code, column(&found["nets"], "net")), (1, json!(["VGND"])));
    assert_eq!(
        column(&found["opens"][0]["places"], "box"),
        json!([[1000, 1500, 2000, 1700], [3000, 1500, 4000, 1700]])
    );
    let allowed = folder.run("nets rails.gds --tech sky130 --allow-open c*");
    assert_eq!(allowed.code, 0);
    assert_mentions(allowed.out, &["Allowed: 1 open.", "PASS: no other"]);
}

#[test]
fn a_label_beside_its_conductor_is_a_warning_and_other_texts_name_nothing() {
    let folder = rails(|cell| {
        cell.label(ON_MET2, "lost", [100, 100]);
        cell.label([68, 99], "caption", [100, 100]);
    });
    let (code, found) = nets(&folder, "--tech sky130");
    assert_eq!((code, found["warnings"].as_array().unwrap().len()), (0, 1));
    assert_mentions(&found["warnings"][0], &["lost at (0.1, 0.1)", "no conductor"]);
    folder.run("nets rails.gds --tech sky130 --strict").assert_fails(&["label"]);
}

#[test]
fn nets_are_picked_by_place_and_size_and_a_miss_is_an_error() {
    let folder = rails(|_| ());
    let (_, found) = nets(&folder, "--tech sky130 --at 3.5,1.6,met1 --list 1 --markers out.lyrdb");
    assert_eq!(column(&found["nets"], "net"), json!(["VGND", "$1"]));
    assert_mentions(
        std::fs::read_to_string(folder.path("out.lyrdb")).unwrap(),
        &["net $1", "box: (3,1.5;4,1.7)"],
    );
    for (words, phrase) in [
        ("--at 2.5,1.6,met1", "no net lies at"),
        ("--at 3.5,1.6,met9", "not among the layers"),
        ("--at 3.5,met1", "x,y,layer"),
        ("--net VPRW", "matches \"VPRW\""),
    ] {
        folder.run(&format!("nets rails.gds --tech sky130 {words}")).assert_fails(&[phrase]);
    }
}

#[test]
fn nets_without_any_name_give_no_verdict() {
    let folder = Folder::with(&[("bare.txt", "0 0 4 4\n")]);
    folder.run("nets bare.txt --connect default,default").assert_fails(&["nothing was checked"]);
    let listed = folder.run("nets bare.txt --connect default,default --list --json").json();
    assert_eq!(json!([listed["count"], listed["passes"]]), json!([1, null]));
}

#[test]
fn every_format_has_its_labels() {
    use oasis::{record, signed, string, words};
    // The first text is known by a number that is defined at the end, and is repeated 20 further on.
    let by_number = record(19, 0x7f, &[0, 1, 5, signed(1), signed(1), 2, 0, 20]);
    let stated = [vec![19, 0x50], string("b c"), words(&[signed(9)])].concat();
    let (first, second) = (oasis::rect([0, 0], [10, 2]), oasis::rect([20, 0], [10, 2]));
    let records =
        [oasis::cell("top"), first, second, by_number, stated, [vec![5], string("a")].concat()];
    let folder = Folder::with(&[
        (
            "f.cif",
            "DS 1; L M; B 10 2 5 1; B 10 2 25 1; 94 a 1 1; L X; 94 \"b c\" 9 1 0.5 M; 95 a 2 2 21 1 M; DF; C 1; E",
        ),
        (
            "f.mag",
            "magic\n<< M >>\nrect 0 0 10 2\nrect 20 0 30 2\n<< labels >>\nrlabel M 0 0 2 2 1 a\n\
                   flabel M s 9 1 9 1 0 FreeSans 8 0 0 0 b c\nrlabel M s 21 1 21 1 1 a\n<< end >>\n",
        ),
    ]);
    folder.write("f.oas", oasis::file(&records));
    for (file, layer) in [("f.oas", "1/0"), ("f.cif", "M"), ("f.mag", "M")] {
        let found = folder.run(&format!("nets {file} --connect {layer},{layer} --json")).json();
        assert_eq!(column(&found["nets"], "names"), json!([["a"], ["a", "b c"]]), "{file}");
        assert_eq!(column(&found["opens"], "open"), json!(["a"]), "{file}");
    }
    let def = "VERSION 5.8 ;\nDESIGN d ;\nUNITS DISTANCE MICRONS 1000 ;\nPINS 1 ;\n\
               - p.extra + NET p + LAYER M ( 0 0 ) ( 4 4 ) + FIXED ( 90 0 ) N ;\nEND PINS\nSPECIALNETS 2 ;\n\
               - p + ROUTED M 4 ( 0 2 ) ( 50 2 ) ;\n- q + ROUTED M 4 ( 40 2 ) ( 40 30 ) ;\nEND SPECIALNETS\nEND DESIGN\n";
    folder.write("f.def", def);
    let found = folder.run("nets f.def --connect M,M --json").json();
    assert_eq!(
        json!([column(&found["shorts"], "short"), column(&found["opens"], "open")]),
        json!([["p, q"], ["p"]])
    );
}

#[test]
fn a_diff_compares_labels_only_if_it_is_asked_to() {
    let old = rails(|cell| cell.label(ON_MET1, "x", [5, 5]));
    let folder = rails(|cell| cell.label(ON_MET1, "y", [5, 5]));
    folder.write("old.gds", std::fs::read(old.path("rails.gds")).unwrap());
    let codes =
        ["old.gds", "old.gds --labels", "old.gds --labels --region 1,0,9,4", "rails.gds --labels"];
    assert_eq!(
        codes.map(|words| folder.run(&format!("diff rails.gds {words}")).code),
        [0, 1, 0, 0]
    );
    let found = folder.run("diff old.gds rails.gds --labels --json").json();
    let changes = json!([
        found["equal"],
        column(&found["labels"], "label"),
        column(&found["labels"], "change")
    ]);
    assert_eq!(changes, json!([false, ["x", "y"], ["removed", "added"]]));
}

/// A gate of 0.1 µm² in IHP's layers, whose Metal1 has so many times that area. A diode joins it in Metal1,
/// or only through Metal2.
fn antenna(ratio: i32, diode_level: Option<u8>) -> Folder {
    let mut gds = Gds::library("antenna");
    gds.cell("top", |cell| {
        cell.rect([1, 0], [0, 0, 1000, 500]);
        cell.rect([5, 0], [400, -500, 600, 600]);
        cell.rect([6, 0], [420, -480, 580, -320]);
        cell.rect([8, 0], [0, -1300, ratio * 100, -300]);
        cell.label([8, 25], "in", [0, -1000]);
        let Some(level) = diode_level else { return };
        let y = if level == 1 { -1200 } else { -3000 };
        cell.rect([1, 0], [2000, y, 2500, y + 500]);
        cell.rect([6, 0], [2100, y + 100, 2260, y + 260]);
        cell.rect([8, 0], [2000, y, 2500, y + 500]);
        [y + 100, -600].into_iter().for_each(|y| cell.rect([19, 0], [2100, y, 2290, y + 190]));
        cell.rect([10, 0], [2000, y, 2400, -300]);
    });
    let folder = Folder::with(&[]);
    folder.write("gate.gds", gds.finish());
    folder
}

#[test]
fn a_diode_protects_a_gate_only_from_the_level_at_which_it_joins() {
    let broken = |ratio, diode| {
        let found = antenna(ratio, diode)
            .run("check gate.gds --tech ihp-sg13g2 --rule Ant.*_Metal? --list --json")
            .json();
        let broken =
            found["rules"].as_array().unwrap().iter().filter(|rule| rule["violations"] != 0);
        Value::from_iter(
            broken.map(|it| json!([it["rule"], it["list"][0]["value"], it["list"][0]["net"]])),
        )
    };
    assert_eq!(broken(199, None), json!([]));
    assert_eq!(broken(200, None)[0], json!(["Ant.b_Metal1", 200, "in"]));
    assert_eq!(broken(300, Some(1)), json!([]));
    assert_eq!(broken(300, Some(2)), json!([["Ant.b_Metal1", 300, "in"]]));
}

#[test]
fn a_fault_in_an_antenna_rule_has_its_line() {
    let folder = antenna(100, None);
    let stack = "[antenna]\nlevels = ['5/0', '6/0', '8/0']\n";
    for (stack, keys, phrase) in [
        ("", "antenna = ['8/0', '5/0']\nmax = 1", "needs the table [antenna]"),
        (stack, "antenna = ['9/0', '5/0']\nmax = 1", "9/0 is not among the levels"),
        (stack, "antenna = ['8/0', '5/0']", "either max or below"),
        (stack, "antenna = ['8/0', '5/0']\nmax = 1\nmeasure = 'side_area'", "thickness of 8/0"),
        (stack, "antenna = ['8/0', '5/0']\nmax = 1\nprotected = true", "has no diode"),
    ] {
        folder.write("rules.toml", format!("version = 1\n[[rule]]\nname = 'a'\n{keys}\n{stack}"));
        folder.run("check gate.gds --rules rules.toml").assert_fails(&["line 2", phrase]);
    }
}
