//! Damaged files, and small files that stand for too much.

#[path = "../../fuzz/exercise.rs"]
mod exercise;

use fastrand::Rng;
use rectsweep::format::{ReadErrorKind, ReadOptions, read_bytes};

use self::exercise::exercise;
use crate::gdsii::{gzipped, nested};
use crate::support::*;
use crate::{def, every_format, oasis};

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    let (at, other) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
    let piece = bytes[other..bytes.len().min(other + random.usize(1..30))].to_vec();
    match random.u8(..7) {
        0 => bytes.truncate(at + 1),
        1 => bytes[at] ^= 1 << random.u8(..8),
        2 => bytes[at] = [0, 0x7f, 0x80, 0xff, b'-', b'0', b'9'][random.usize(..7)],
        3 => drop(bytes.splice(at..at, piece)),
        4 => drop(bytes.splice(at..at, *b"99999999999999999")),
        5 => drop(bytes.splice(at..at, [0xff; 8])),
        _ => drop(bytes.drain(at.min(other) + 1..=at.max(other))),
    }
}

#[test]
fn mutated_files_are_read_or_refused() {
    let table = b"layer;name;x;y;w;h\nm;\"a\";0;0;1,5;2\nm;b;1;1;2e1;2\n".to_vec();
    let (mut random, mut outcomes) = (Rng::with_seed(7), [0; 2]);
    for original in every_format::files().into_iter().map(|(_, bytes, _)| bytes).chain([table]) {
        for _ in 0..1500 {
            let mut bytes = original.clone();
            (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
            outcomes[usize::from(exercise(&bytes, &ReadOptions::new()))] += 1;
        }
    }
    let folder = Folder::with(&[]);
    let design = def::design(
        "COMPONENTS 1 ; - u inv + PLACED ( 0 0 ) E ; END COMPONENTS NETS 1 ; - n + ROUTED m1 ( 0 0 ) ( 9 9 ) v12 ; END NETS",
    );
    for _ in 0..1000 {
        let mut lef = def::LEF.into();
        mutate(&mut lef, &mut random);
        folder.write("tech.lef", lef);
        outcomes[usize::from(exercise(
            design.as_bytes(),
            &ReadOptions::new().lef(folder.path("tech.lef")),
        ))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500), "refused and read: {outcomes:?}");
}

#[test]
fn nested_arrays_are_answered_or_refused() {
    let pitches = std::cell::Cell::new(40);
    let spread = nested(2, |cell, below| {
        cell.array(below, [0, 0], [1000, 1000], [pitches.replace(40_000); 2])
    });
    let layer = &run("area - --json", &spread).json()["layers"][0];
    assert_eq!(layer["shapes"], 1_000_000_000_000_u64);
    assert_eq!(layer["area"].as_u64().unwrap() % 1_000_000_000_000, 0);
    assert_eq!(run("clique - --json", &spread).json()["layers"][0]["depth"], 1);
    let components = run("components - --json", &spread).json();
    assert_eq!(components["layers"][0]["components"], 1_000_000_000_000_u64);
    let piled = nested(3, |cell, below| cell.array(below, [0, 0], [1000, 1000], [1, 1]));
    for command in ["area", "clique", "components", "pairs", "density", "report -o -"] {
        run(&format!("{command} -"), &piled).assert_fails(&["rectangles"]);
    }
}

#[test]
fn the_limit_on_shapes_can_be_moved() {
    run(&format!("clique {SAMPLE} --max-shapes 100"), "")
        .assert_fails(&["more than 100 rectangles"]);
    assert_eq!(run(&format!("clique {SAMPLE} --max-shapes 1e5"), "").code, 0);
}

#[test]
fn compression_bombs_are_refused_unless_the_limit_is_raised() {
    let padding = vec![0; 40 << 20];
    let block = oasis::file(&[oasis::compressed(&padding)]);
    assert_eq!(
        [refusal(gzipped(&padding)).kind(), refusal(&block).kind()],
        [ReadErrorKind::Limit; 2]
    );
    assert!(
        read_bytes("padded.oas", &block, &ReadOptions::new().max_inflated_bytes(50 << 20)).is_ok()
    );
}

#[test]
fn two_byte_shapes_cannot_fill_the_memory() {
    let placements = [oasis::place("leaf", 0, [0, 0], &[]), [17, 0].repeat(4 << 20)].concat();
    let error = refusal(oasis::file(&[oasis::cell("top"), oasis::compressed(&placements)]));
    assert_mentions(error, &["small file", "`max_inflated`"]);
    // Packing a file twice does not raise its limit.
    let blocks = oasis::file(&[oasis::compressed(&vec![0; 1 << 20]).repeat(40)]);
    assert_mentions(refusal(gzipped(&blocks)), &["inflates to more than 16"]);
}

#[test]
fn a_polygon_may_be_long_but_not_tangled() {
    let star = |stride: usize| {
        let corner = |index| std::f64::consts::TAU * (index * stride % 4001) as f64 / 4001.0;
        let points = (0..4001)
            .map(corner)
            .map(|angle| format!(" {:.0} {:.0}", 1e6 * angle.cos(), 1e6 * angle.sin()));
        format!("L M; P{}; E", points.collect::<String>())
    };
    assert!((size(&read(star(1)), "M")[0] / 1e12 - std::f64::consts::PI).abs() < 1e-5);
    assert_mentions(refusal(star(2000)), &["tangled", "line 1"]);
}

#[test]
fn piles_of_slanted_shapes_have_an_area_but_no_components_if_they_cross() {
    let pile = |pitch| {
        format!("DS 1; L M; P 0 0 900 70 30 1000; DF; DS 2; 93 30 {pitch} 30 {pitch}; C 1; DF; E")
    };
    run("components -", pile(1)).assert_fails(&["too tangled"]);
    assert_eq!(run("components -", pile(1000)).code, 0);
    // The triangle, swept over a square, less the notches between the corners of its copies.
    let swept = 448_950.0 + 29.0 * (900.0 + 1000.0) + 29.0 * 29.0;
    assert!((swept - 60.0..swept).contains(&size(&read(pile(1)), "M")[0]));
    let flashes = gzipped(format!("L M;{}E", "R90 0 0;".repeat(200_000)).as_bytes());
    assert_mentions(refusal(flashes), &["small file"]);
}
