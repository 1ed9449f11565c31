use base64::Engine;
use roxmltree::Document;

use crate::support::*;

const VIEWS: [&str; 4] = ["layers", "components", "clique", "density"];

#[test]
fn y_points_up_and_shapes_have_tooltips() {
    let svg = run("report - -o -", "name x y w h\nlow 0 0 10 1\nhigh 0 9 1 1\n").out;
    let document = Document::parse(&svg).unwrap();
    let path_of = |name| {
        let tooltip = document
            .descendants()
            .find(|node| node.has_tag_name("title") && node.text().unwrap().contains(name));
        tooltip.unwrap().parent().unwrap().attribute("d").unwrap()
    };
    assert_eq!(
        [path_of("low: 10 × 1 at (0, 0)"), path_of("high")],
        ["M0 680 680 680 680 612 0 612z", "M0 68 68 68 68 0 0 0z"]
    );
    assert_mentions(texts(&svg), &["Extent 10 × 10", "2 shapes on 1 layer", "11.00%"]);
}

#[test]
fn odd_names_stay_text_in_every_view() {
    let table = "layer,name,x0,y0,x1,y1\n<script>&\x01,]]><a/>,0,0,2,2\n<script>&\x01,b,1,1,3,3\n";
    for view in VIEWS {
        let svg = run(&format!("report - -o - --view {view}"), table).out;
        assert_mentions(texts(&svg), &["<script>&\u{fffd}"]);
        assert!(!svg.contains("<script") && !svg.contains("<a/>"));
    }
}

#[test]
fn extreme_inputs_give_finite_pictures() {
    let inputs = ["", "0 0 1 1", "0 0 1e15 1", "0 0 1e-20 3e-20", "-9e18 -9e18 9e18 9e18\n0 0 1 1"];
    for (view, table) in VIEWS.into_iter().flat_map(|view| inputs.map(|table| (view, table))) {
        let report = run(&format!("report - -o - --view {view}"), table);
        if view == "density" && table.is_empty() {
            report.assert_fails(&["no shapes"]);
            continue;
        }
        let Run { code, out, err } = report;
        assert!(
            code == 0 && !out.contains("NaN") && !out.contains("inf"),
            "{view}, {table}: {err}"
        );
        assert_mentions(texts(&out), &["Figures by layer"]);
    }
}

#[test]
fn a_large_input_is_drawn_as_coverage_and_a_region_of_it_as_shapes() {
    // Squares that cover a quarter of every pixel.
    let array =
        "DS 1; L M; B 2 2 1 1; DF; DS 2; 93 918 4 918 4; C 1; L chip; B 3672 3672 1836 1836; DF; E";
    let svg = run("report - -o - --layer M", array).out;
    let document = Document::parse(&svg).unwrap();
    let link = document
        .descendants()
        .find(|node| node.has_tag_name("image"))
        .unwrap()
        .attributes()
        .find(|link| link.name() == "href");
    let file = base64::prelude::BASE64_STANDARD
        .decode(link.unwrap().value().split_once(',').unwrap().1)
        .unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    assert!(pixels.len() == 3 * 918 * 918 && pixels.chunks(3).all(|pixel| pixel[0] == 191));

    let zoomed = run("report - -o - --layer M --region 0,0,0.2,0.2", array).out;
    assert!(!zoomed.contains("<image") && zoomed.contains("0.02 × 0.02 µm at (0.04, 0.08)"));
}

#[test]
fn a_violation_is_shown_and_sets_the_exit_code() {
    let checked = run("report - -o - --window 5 --min 50", "0 0 5 5\n9 0 10 5\n");
    assert_eq!(checked.code, 1);
    assert_mentions(
        texts(&checked.out),
        &["1 window too sparse", "5 × 5 at (5, 0): 20.00%; add 8"],
    );
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let folder =
        Folder::with(&[("good.txt", "0 0 1 1"), ("bad.txt", "0 0 1 1\n0 0"), ("out.svg", "old")]);
    for words in
        ["bad.txt", "good.txt --layer other --strict", "good.txt --view clique --layer a-b"]
    {
        folder.run(&format!("report {words} -o out.svg")).assert_fails(&[]);
        assert_eq!(std::fs::read(folder.path("out.svg")).unwrap(), b"old");
    }
    folder.run("report good.txt -o good.txt").assert_fails(&["overwrite"]);
    folder
        .run("report good.txt -o nowhere/out.svg")
        .assert_fails(&["cannot write nowhere/out.svg"]);
    assert_eq!(folder.run("report good.txt -o out.svg").code, 0);
    assert_mentions(
        texts(&std::fs::read_to_string(folder.path("out.svg")).unwrap()),
        &["good.txt"],
    );
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn windows_that_do_not_overlap_are_painted_on_their_own_boxes() {
    for edge in ["clip", "pad"] {
        let svg = run(
            &format!("report - -o - --region 0,0,68,30 --window 30 --edge {edge}"),
            "0 0 60 30",
        )
        .out;
        assert_mentions(svg, &["M300 300H600V0H300z", "M600 300H680V0H600z"]);
    }
}

#[test]
fn the_clique_view_says_that_it_leaves_out_slanted_shapes() {
    let drawn =
        run("report - -o - --view clique", "L A; B 9 9 50 50; P 0 0 9 0 0 9; P 1 1 9 1 1 9; E");
    assert_mentions(
        texts(&drawn.out) + &drawn.err,
        &["No two Manhattan shapes", "leave out its 2 slanted"],
    );
}

#[cfg(unix)]
#[test]
fn the_output_goes_through_links_and_replaces_none() {
    let folder = Folder::with(&[("in.txt", "0 0 1 1"), ("sub/old.svg", "old")]);
    let links = [
        ("to_old", "sub/old.svg"),
        ("chain", "sub/dangling"),
        ("sub/dangling", "new.svg"),
        ("lost", "nowhere/new.svg"),
        ("circle", "circle"),
    ];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let svg = folder.run("report in.txt -o -").out;
    for (link, file) in [("to_old", "sub/old.svg"), ("chain", "sub/new.svg")] {
        assert_eq!(folder.run(&format!("report in.txt -o {link}")).code, 0);
        assert_eq!(std::fs::read_to_string(folder.path(file)).unwrap(), svg);
    }
    folder.run("report in.txt -o lost").assert_fails(&["cannot write lost"]);
    folder.run("report in.txt -o circle").assert_fails(&["symbolic links"]);
    assert!(links.iter().all(|(link, _)| folder.path(link).is_symlink()));
}

#[cfg(unix)]
#[test]
fn a_link_to_standard_output_continues_that_stream() {
    use std::io::Write;

    let folder = Folder::with(&[("in.txt", "0 0 1 1")]);
    // This is all that /dev/stdout is, and a fault here cannot harm the machine's own.
    std::os::unix::fs::symlink("/dev/fd/1", folder.path("stdout")).unwrap();
    let svg = folder.run("report in.txt -o -").out;
    assert_eq!(folder.run("report in.txt -o stdout").out, svg);

    let mut log = std::fs::File::create(folder.path("log")).unwrap();
    log.write_all(b"before").unwrap();
    let mut report = command("report in.txt -o stdout");
    let status = report.current_dir(folder.path("")).stdout(log.try_clone().unwrap()).status();
    assert!(status.unwrap().success());
    log.write_all(b"after").unwrap();
    assert_eq!(std::fs::read_to_string(folder.path("log")).unwrap(), format!("before{svg}after"));
    assert!(folder.path("stdout").is_symlink());
}
