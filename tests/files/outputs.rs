//! Which files a command may write, and what it leaves behind.

use std::fs::{self, File};

use serde_json::json;

use crate::support::*;

const WIRES: &str = "layer x y w h\n1/0 0 0 10 1\n2/0 4 0 1 10\n";

fn names_in(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().display().to_string()).collect();
    names.sort();
    names
}

#[test]
fn no_output_is_an_input_of_any_kind() {
    let rules = "version = 1\n[[material]]\nname = 'm'\nlayers = '1/0'\nmax = 90";
    let files = [
        ("wires", WIRES),
        ("rules", rules),
        ("library", "VERSION 5.8 ;"),
        ("top.def", &crate::def::design("DIEAREA ( 0 0 ) ( 10 10 ) ;")),
        ("top.mag", "magic\nuse leaf one\ntransform 1 0 0 0 1 0\n<< end >>\n"),
        ("leaf.mag", "magic\n<< m >>\nrect 0 0 1 1\n<< end >>\n"),
    ];
    let folder = Folder::with(&files);
    fs::hard_link(folder.path("leaf.mag"), folder.path("leaf")).unwrap();
    for words in [
        "density wires --rules rules --markers rules",
        "report top.def --lef library -o ./library",
        "report top.mag -o leaf",
        "diff top.mag wires -o wires",
    ] {
        folder.run(words).assert_fails(&["its own input"]);
    }
    let mut piped = command(&format!("report - -o {}", folder.path("wires").display()));
    let piped = piped.stdin(File::open(folder.path("wires")).unwrap()).output().unwrap();
    assert_eq!(piped.status.code(), Some(2));
    for (name, text) in files {
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), text);
    }
}

#[test]
fn no_two_outputs_share_a_file_and_none_belies_its_name() {
    let folder = Folder::with(&[("wires", WIRES)]);
    let diff = |flags: &str| folder.run(&format!("diff wires wires {flags}"));
    diff("-o out --markers ./out").assert_fails(&["two outputs"]);
    assert_eq!(diff("-o - --markers -").code, 2);
    diff("-o x.cif").assert_fails(&["x.cif", ".svg"]);
    diff("--markers x.oas").assert_fails(&["x.oas", ".lyrdb"]);
    folder.run("report wires -o x.gds.gz").assert_fails(&[".svg"]);
    assert_eq!(names_in(&folder), ["wires"]);

    let mut both = command("clique wires --markers out");
    both.current_dir(folder.path("")).stdout(File::create(folder.path("out")).unwrap());
    assert_eq!(both.output().unwrap().status.code(), Some(2));
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::with(&[("wires", WIRES), ("out.svg", "kept")]);
    let mut permissions = fs::metadata(folder.path("out.svg")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("out.svg"), permissions).unwrap();
    folder.run("report wires -o out.svg").assert_fails(&["out.svg", "read-only"]);
    assert_eq!(fs::read_to_string(folder.path("out.svg")).unwrap(), "kept");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_or_a_limit_on_sizes_leaves_no_file_behind() {
    use std::process::Command;

    let mut gds = crate::gds::Gds::library("many");
    gds.cell("dot", |cell| cell.rect([1, 0], [0, 0, 1, 1]));
    gds.cell("top", |cell| cell.array("dot", [0, 0], [6000; 2], [3; 2]));
    let folder = Folder::with(&[("out.csv", "kept")]);
    folder.write("many.gds", gds.finish());
    let words = "merge many.gds -o out.csv";
    for signal in ["-INT", "-TERM", "-KILL"] {
        let mut child = command(words).current_dir(folder.path("")).spawn().unwrap();
        let is_writing = |process: u32| {
            let open = fs::read_dir(format!("/proc/{process}/fd")).into_iter().flatten().flatten();
            open.filter_map(|it| fs::metadata(it.path()).ok()).any(|it| it.len() > 1 << 16)
        };
        while !is_writing(child.id()) {
            assert_eq!(child.try_wait().unwrap(), None, "the run ended before it was signalled");
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        // A job that a shell runs in the background ignores SIGINT, so SIGKILL follows.
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!(names_in(&folder), ["many.gds", "out.csv"]);
    }
    let limited = format!("ulimit -f 8; exec '{}' {words}", env!("CARGO_BIN_EXE_rectsweep"));
    let done = Command::new("sh").args(["-c", &limited]).current_dir(folder.path("")).output();
    assert_mentions(String::from_utf8(done.unwrap().stderr).unwrap(), &["out.csv", "too large"]);
    assert_eq!(names_in(&folder), ["many.gds", "out.csv"]);
    assert_eq!(fs::read_to_string(folder.path("out.csv")).unwrap(), "kept");
}

#[test]
fn merge_renumbers_any_layer() {
    let merge = |flags: &str| {
        Folder::with(&[("wires", WIRES)]).run(&format!("merge wires -o out.gds --json {flags}"))
    };
    for (flags, numbers) in [
        ("--layer 1/0 --as 7/3", json!(["7/3"])),
        ("--as 2/0 --as 1/0", json!(["2/0", "1/0"])),
        ("--as 2/0=9/0", json!(["1/0", "9/0"])),
        ("--layer 1/0 --layer 1/0&2/0 --as 5/0", json!(["1/0", "5/0"])),
        ("--layer 1/0 --layer 1/0&2/0 --as 1/0 --as 1/0=5/0", json!(["5/0", "1/0"])),
    ] {
        assert_eq!(column(&merge(flags).json()["layers"], "written_as"), numbers, "{flags}");
    }
    merge("--as 5/0").assert_fails(&["OLD=NEW"]);
    merge("--as 1/0=2/0").assert_fails(&["two layers on one number"]);
    merge("--as 3/0=4/0").assert_fails(&["3/0, which is not merged"]);
}
