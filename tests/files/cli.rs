use std::io::Write;

use serde_json::json;

use crate::gds::Gds;
use crate::gdsii::{flat, gzipped};
use crate::support::*;

const TWO_SQUARES: &str = "name,x0,y0,x1,y1\na,0,0,10,10\nb,5,5,15,15.5\nc,15,15.5,16,16\n";

fn two_squares_gds() -> Vec<u8> {
    flat(|cell| {
        cell.rect([68, 20], [0, 0, 10, 10]);
        cell.rect([68, 20], [5, 5, 15, 15]);
        cell.rect([9, 0], [0, 0, 40_000, 30_000]);
    })
}

#[test]
fn json_follows_the_contract() {
    let expected = concat!(
        r#"{"dbu_um":0.001,"top":"top","warnings":[],"layers":[{"layer":"68/20","name":null,"shapes":2,"slanted":0,"#,
        r#""area":175,"area_um2":0.000175,"perimeter":60,"perimeter_um":0.06}]}"#,
        "\n"
    );
    assert_eq!(run("area - --layer 68/20 --json", gzipped(&two_squares_gds())).out, expected);
    assert_mentions(
        run("area - --json", "0 0 9000000000000000001 0.5e1").out,
        &[r#""area":45000000000000000005,"#],
    );
}

#[test]
fn a_table_for_people_is_in_microns_and_lines_up() {
    let expected = "\
layer   shapes     area (µm²)   perimeter (µm)
─────   ──────   ────────────   ──────────────
9/0          1   1,200.000000           140.00
68/20        2       0.000175             0.06
";
    assert_eq!(run("area -", two_squares_gds()).out, expected);
}

#[test]
fn csv_has_the_figures_of_the_json() {
    let expected =
        "layer,shapes,slanted,area,area_um2,perimeter,perimeter_um\ndefault,3,0,180.5,,64,\n";
    assert_eq!(run("area - --csv", TWO_SQUARES).out, expected);
    let expected = "layer,rank,shapes,area,area_um2,perimeter,perimeter_um,x0,y0,x1,y1\ndefault,1,2,180,,61,,0,0,15,15.5\n";
    assert_eq!(run("components - --touch edge --list 1 --csv", TWO_SQUARES).out, expected);
}

#[test]
fn a_clique_comes_with_its_spot_and_members() {
    let layer = &run("depth - --json", TWO_SQUARES).json()["layers"][0];
    assert_eq!([&layer["depth"], &layer["box"]], [&json!(2), &json!([5, 5, 10, 10])]);
    assert_eq!(
        layer["members"][1],
        json!({"name": "b", "cell": null, "line": 3, "box": [5, 5, 15, 15.5], "box_um": null})
    );
    assert_mentions(
        run("clique -", TWO_SQUARES).out,
        &["The 2 shapes over the deepest spot of default", "\nb  "],
    );
    assert_eq!(
        run("clique - --touch corner --json", "0 0 1 1\n1 1 2 2").json()["layers"][0]["box"],
        json!([1, 1, 1, 1])
    );
    run("clique - --touch edge", TWO_SQUARES).assert_fails(&["edge", "overlap, corner"]);
}

#[test]
fn components_follow_the_touch_rule() {
    let chain = "0 0 2 2\n1 1 3 3\n3 1 4 3\n4 3 5 5\n";
    for (flag, count) in
        [("", 1), (" --touch corner", 1), (" --touch edge", 2), (" --touch overlap", 3)]
    {
        assert_eq!(
            run(&format!("components - --json{flag}"), chain).json()["layers"][0]["components"],
            count
        );
    }
}

#[test]
fn pairs_are_listed_by_name() {
    let layer = &run("pairs - --touch corner --json", TWO_SQUARES).json()["layers"][0];
    assert_eq!(
        [&layer["pairs"], &layer["list"][1]["b_name"], &layer["list"][0]["box"]],
        [&json!(2), &json!("c"), &json!([5, 5, 10, 10])]
    );
    assert_eq!(run("pairs - --count --json", TWO_SQUARES).json()["layers"][0]["pairs"], 1);
    assert_mentions(
        run("pairs - --csv", TWO_SQUARES).out,
        &["a_line,a_x0,", "\ndefault,a,,2,0,0,10,10,b,,3,5,5,15,15.5,5,5,10,10\n"],
    );
    let expected = "\
Pairs on default
a name   a line   b name   b line   x0   y0   x1   y1
──────   ──────   ──────   ──────   ──   ──   ──   ──
a             2   b             3    5    5   10   10

layer     shapes   pairs
───────   ──────   ─────
default        3       1
";
    assert_eq!(run("pairs -", TWO_SQUARES).out, expected);
}

#[test]
fn engines_and_threads_agree_on_the_sample() {
    for (command, engines) in [
        ("area", "heap measure redblack zip"),
        ("clique", "heap stabbing redblack zip"),
        ("components", "heap stabbing"),
        ("pairs --count", "interval redblack zip"),
        ("pairs --layer 68/20", "interval redblack zip"),
    ] {
        let expected = run(&format!("{command} {SAMPLE} --json --strict"), "").json();
        for (engine, threads) in engines.split(' ').zip([1, 3, 1, 3]) {
            assert_eq!(
                run(
                    &format!("{command} {SAMPLE} --json --engine {engine} --threads {threads}"),
                    ""
                )
                .json(),
                expected
            );
        }
    }
    run("area - --engine stabbing", "").assert_fails(&["auto, heap, measure"]);
}

#[test]
fn several_tops_are_listed_and_one_must_be_chosen() {
    let mut gds = Gds::library("test");
    gds.cell("left", |cell| cell.rect([1, 0], [0, 0, 2, 2]))
        .cell("right", |cell| cell.rect([2, 0], [0, 0, 3, 3]));
    let file = gds.finish();
    run("area -", &file).assert_fails(&["left, right", "--top"]);
    run("area - --top middle", &file).assert_fails(&["no cell named middle", "left, right"]);
    let layers = &run("area - --top right --json", &file).json()["layers"];
    assert_eq!((layers.as_array().unwrap().len(), &layers[0]["area"]), (1, &json!(9)));
    assert_eq!(run("info - --json", &file).json()["top_cells"], json!(["left", "right"]));
}

#[test]
fn info_describes_the_file() {
    let info = run("info - --json", two_squares_gds()).json();
    assert_eq!(
        [&info["format"], &info["shapes"], &info["extent"]],
        [&json!("GDSII"), &json!(3), &json!([0, 0, 40_000, 30_000])]
    );
    assert_mentions(run("info -", two_squares_gds()).out, &["0.001 µm", "40 × 30 µm", "68/20"]);
}

#[test]
fn warnings_go_to_standard_error_and_strict_makes_them_fatal() {
    let lenient = run("area - --layer 1/1 --json", two_squares_gds());
    assert_eq!((lenient.code, &lenient.json()["layers"][0]["area"]), (0, &json!(0)));
    assert_mentions(&lenient.err, &["warning: there are no shapes on layer 1/1", "9/0, 68/20"]);
    assert_mentions(&lenient.json()["warnings"], &["layer 1/1"]);
    run("area - --layer 1/1 --strict", two_squares_gds()).assert_fails(&["layer 1/1", "--strict"]);
}

#[test]
fn a_clique_says_how_many_slanted_shapes_it_left_out() {
    let file = flat(|cell| {
        cell.rect([1, 0], [0, 0, 5, 5]);
        cell.polygon([1, 0], &[[0, 0], [9, 0], [0, 9]]);
    });
    let clique = run("clique - --json", file);
    assert_eq!(
        [&clique.json()["layers"][0]["slanted"], &clique.json()["layers"][0]["depth"]],
        [1, 1]
    );
    assert_mentions(clique.err, &["1/0 leave out its 1 slanted shape"]);
}

#[test]
fn errors_name_the_file_and_the_place() {
    run("area no-such-file.gds", "").assert_fails(&["no-such-file.gds"]);
    run("area -", "0 0 1 1\n0 0 1\n").assert_fails(&["standard input, line 2"]);
    run("area - --format gds", "0 0 1 1\n").assert_fails(&["GDSII header"]);
    run("area -", "0;0;1,250;1\n").assert_fails(&["--decimal"]);
    assert_eq!(
        run("area - --decimal point --json", "0;0;1,250;1\n").json()["layers"][0]["area"],
        1250
    );
}

#[test]
fn names_stay_text() {
    let table = "layer,x0,y0,x1,y1\n=cmd(),0,0,1,1\n\x1b[2Jwiped,0,0,1,1\n";
    assert_mentions(run("area - --csv", table).out, &["\n'=cmd(),"]);
    for words in ["area -", "area - --csv", "area - --json", "area - --layer other"] {
        let Run { out, err, .. } = run(words, table);
        let printed = out + &err;
        assert!(printed.contains("[2Jwiped") && !printed.contains('\x1b'), "{words}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    // Five billion pairs: the run can end only because it stops when nobody reads.
    let table = "0 0 1 1\n".repeat(100_000);
    for words in ["pairs -", "pairs - --json", "pairs - --csv", "area -"] {
        let mut child = command(words).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(table.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
    }
}

#[test]
fn every_command_has_an_example_a_manual_section_and_completions() {
    let manual = run("man", "").out;
    let shells = ["bash", "zsh", "fish", "elvish", "powershell"];
    let scripts = shells.map(|shell| run(&format!("completions {shell}"), "").out);
    let help = run("--help", "").out;
    let lines =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let commands: Vec<_> = names.filter(|name| !["", "help"].contains(name)).collect();
    assert!(commands.len() >= 13, "{commands:?}");
    for command in commands {
        assert_mentions(
            run(&format!("{command} --help"), "").out,
            &["Example", &format!("  rectsweep {command} ")],
        );
        assert_mentions(&manual, &[&format!(".SH \"rectsweep {command}\"")]);
        assert_mentions(&scripts[0], &[&format!("rectsweep,{command})")]);
        scripts.iter().for_each(|script| assert_mentions(script, &[command]));
    }
}
