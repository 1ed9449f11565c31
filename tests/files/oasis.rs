use std::io::Write;

use rectsweep::format::{Position, ReadErrorKind};

use crate::support::*;

/// Unsigned integers, of which nearly every record is made. A byte of flags below 128 is one too.
pub fn words(values: &[u64]) -> Vec<u8> {
    let coded = |&value: &u64| {
        (0..=value.max(1).ilog2() / 7).map(move |group| {
            (value >> (7 * group)) as u8 & 0x7f | u8::from(value >> (7 * group) > 0x7f) << 7
        })
    };
    values.iter().flat_map(coded).collect()
}

pub fn signed(value: i64) -> u64 {
    value.unsigned_abs() << 1 | u64::from(value < 0)
}

pub fn string(text: &str) -> Vec<u8> {
    [words(&[text.len() as u64]), text.into()].concat()
}

pub fn record(kind: u8, flags: u8, values: &[u64]) -> Vec<u8> {
    [vec![kind, flags], words(values)].concat()
}

pub fn cell(name: &str) -> Vec<u8> {
    [vec![14], string(name)].concat()
}

/// On layer 1/0.
pub fn rect([x, y]: [i64; 2], [width, height]: [u64; 2]) -> Vec<u8> {
    record(20, 0x7b, &[1, 0, width, height, signed(x), signed(y)])
}

/// `flags` has the bits of the repetition, the turn and the mirror.
pub fn place(name: &str, flags: u8, [x, y]: [i64; 2], repetition: &[u64]) -> Vec<u8> {
    [vec![17, 0xb0 | flags], string(name), words(&[signed(x), signed(y)]), words(repetition)]
        .concat()
}

pub fn compressed(records: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
    encoder.write_all(records).unwrap();
    let packed = encoder.finish().unwrap();
    [words(&[34, 0, records.len() as u64, packed.len() as u64]), packed].concat()
}

pub fn file(records: &[Vec<u8>]) -> Vec<u8> {
    let start =
        [b"%SEMI-OASIS\r\n\x01".into(), string("1.0"), words(&[0, 1000, 0]), vec![0; 12]].concat();
    [start, records.concat(), vec![2], words(&[252]), vec![0; 253]].concat()
}

fn top(records: &[Vec<u8>]) -> Vec<u8> {
    file(&[cell("top"), records.concat()])
}

#[test]
fn modal_variables_carry_over_but_not_from_text_or_other_cells() {
    let text = [vec![19, 0x5b], string("label"), words(&[7, 7, signed(500), signed(500)])].concat();
    let property = [vec![28, 0x24], string("key"), words(&[4, 1, 3, 10]), string("value")].concat();
    let (relative, further, square) =
        (vec![16], record(20, 0x10, &[signed(10)]), record(20, 0xc8, &[5, signed(-9)]));
    let layout = read(top(&[
        rect([1, 2], [3, 4]),
        text,
        property,
        vec![29],
        relative,
        further.clone(),
        square,
        further.clone(),
    ]));
    assert_eq!(
        boxes(&layout, "1/0"),
        [[1, 2, 4, 6], [11, -7, 16, -2], [11, 2, 14, 6], [21, -7, 26, -2]]
    );
    let error = refusal(top(&[rect([0, 0], [1, 1]), cell("next"), further]));
    assert_eq!((error.cell(), error.position()), (Some("next"), Some(Position::Byte(53))));
}

#[test]
fn every_repetition() {
    let general = |x: i64, y: i64| [signed(x) << 1 | 1, signed(y)];
    let ([a, b], [c, d]) = (general(5, -1), general(-2, 7));
    let cases: [(&[u64], &[[i64; 2]]); 11] = [
        (&[1, 0, 0, 5, 7], &[[0, 7], [5, 0], [5, 7]]),
        (&[2, 1, 5], &[[5, 0], [10, 0]]),
        (&[3, 0, 5], &[[0, 5]]),
        (&[4, 1, 5, 3], &[[5, 0], [8, 0]]),
        (&[5, 1, 10, 5, 3], &[[50, 0], [80, 0]]),
        (&[6, 1, 5, 3], &[[0, 5], [0, 8]]),
        (&[7, 0, 10, 5], &[[0, 50]]),
        (&[8, 0, 0, a, b, c, d], &[[-2, 7], [3, 6], [5, -1]]),
        (&[9, 1, 3 << 4 | 5 << 1], &[[-6, 6], [-3, 3]]),
        (&[10, 1, a, b, c, d], &[[3, 6], [5, -1]]),
        (&[11, 0, 2, a, b], &[[10, -2]]),
    ];
    for (repetition, others) in cases {
        let (first, again) =
            (record(20, 0x67, &[&[1, 0, 1, 1], repetition].concat()), record(20, 0x05, &[2, 0]));
        let layout = read(top(&[first, again]));
        let mut expected: Vec<_> =
            others.iter().chain([&[0, 0]]).map(|&[x, y]| [x, y, x + 1, y + 1]).collect();
        expected.sort_unstable();
        assert_eq!(
            [boxes(&layout, "1/0"), boxes(&layout, "2/0")],
            [expected.clone(), expected],
            "{repetition:?}"
        );
    }
}

#[test]
fn every_point_list_draws_the_same_corner() {
    let steps: [[i64; 2]; 5] = [[6, 0], [0, 2], [-4, 0], [0, 3], [-2, 0]];
    let directed = |bits: u32| {
        steps.map(|[x, y]| {
            (x + y).unsigned_abs() << bits | u64::from(x == 0) | u64::from(x + y < 0) << 1
        })
    };
    let general =
        |steps: [[i64; 2]; 5]| steps.map(|[x, y]| [signed(x) << 1 | 1, signed(y)]).concat();
    let lists = [
        [&[0, 4][..], &[6, 2, -4, 3].map(signed)].concat(),
        [&[1, 4][..], &[5, 2, -3, 4].map(signed)].concat(),
        [&[2, 5][..], &directed(2)].concat(),
        [&[3, 5][..], &directed(3)].concat(),
        [&[4, 5][..], &general(steps)].concat(),
        [&[5, 5][..], &general([[6, 0], [-6, 2], [-4, -2], [4, 3], [-2, -3]])].concat(),
    ];
    for list in lists {
        let layout = read(top(&[record(21, 0x23, &[&[1, 0], &list[..]].concat())]));
        assert_eq!(
            (measures(&layout, "1/0"), boxes(&layout, "1/0")),
            ([18, 22], vec![[0, 0, 6, 5]]),
            "{list:?}"
        );
    }
}

#[test]
fn paths_trapezoids_and_circles() {
    let path = record(22, 0xe3, &[1, 0, 5, 0b1011, signed(-7), 0, 1, signed(100)]);
    assert_eq!(boxes(&read(top(&[path])), "1/0"), [[-5, -5, 93, 5]]);
    let trapezoid = record(23, 0x63, &[1, 0, 10, 4, signed(2), signed(-3)]);
    assert_eq!(size(&read(top(&[trapezoid])), "1/0")[0], 30.0);
    let [area, _] = size(&read(top(&[record(27, 0x23, &[1, 0, 1000])])), "1/0");
    assert!((area / std::f64::consts::PI / 1e6 - 1.0).abs() < 0.005, "{area}");
    // With a short side of 2 and a long one of 10: one slant takes 2 from the box, and two take 4.
    let areas = [18, 18, 18, 18, 16, 16, 16, 16]
        .repeat(2)
        .into_iter()
        .chain([50, 50, 50, 50, 4, 4, 100, 100, 20, 100]);
    for (kind, area) in (0..).zip(areas) {
        let [width, height] = if (8..16).contains(&kind) { [2, 10] } else { [10, 2] };
        let layout = read(top(&[record(26, 0xe3, &[1, 0, kind, width, height])]));
        assert_eq!(size(&layout, "1/0")[0], f64::from(area), "type {kind}");
    }
}

#[test]
fn names_may_arrive_late_and_records_may_be_compressed() {
    let leaf = [words(&[13, 0]), rect([0, 0], [3, 1])].concat();
    let (by_number, by_name) =
        (record(17, 0xf3, &[0, signed(10), 0]), place("leaf", 0, [0, 0], &[]));
    let layout =
        read(file(&[cell("top"), by_number, by_name, compressed(&leaf), vec![3], string("leaf")]));
    assert_eq!(boxes(&layout, "1/0"), [[0, 0, 3, 1], [10, 0, 11, 3]]);
    assert!(layout.warnings().is_empty() && layout.top_names().eq(["top"]));
}

/// Large blocks in a row are inflated ahead.
#[test]
fn blocks_in_a_row_keep_their_order_and_their_faults() {
    let block = |records: Vec<u8>| compressed(&[records, vec![0; 100_000]].concat());
    let first = block(rect([0, 0], [2, 1]));
    let same_size_at = |x| block(record(20, 0x10, &[signed(x)]));
    let (unknown_record, wrong_size) =
        (block(vec![99]), [words(&[34, 0, 5, 2]), vec![3, 0]].concat());
    let start_of_second = top(std::slice::from_ref(&first)).len() - 256;
    for threads in [1, 2] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let layout = read(top(&[first.clone(), same_size_at(5), same_size_at(9)]));
            assert_eq!(boxes(&layout, "1/0"), [[0, 0, 2, 1], [5, 0, 7, 1], [9, 0, 11, 1]]);
            for (faulty, phrase) in [(&unknown_record, "type 99"), (&wrong_size, "0 bytes, not 5")]
            {
                let error = refusal(top(&[first.clone(), faulty.clone(), wrong_size.clone()]));
                assert_eq!(error.position(), Some(Position::Byte(start_of_second as u64)));
                assert_mentions(error, &[phrase]);
            }
        });
    }
}

#[test]
fn declared_counts_are_not_believed() {
    let huge = u64::MAX >> 2;
    for records in [
        record(21, 0x23, &[1, 0, 4, huge]),
        record(20, 0x67, &[1, 0, 1, 1, 10, huge]),
        words(&[14, huge]),
        words(&[34, 0, huge, huge]),
    ] {
        assert_eq!(refusal(top(&[records])).kind(), ReadErrorKind::Truncated);
    }
}

#[test]
fn the_context_cell_does_not_hide_the_top() {
    let name = "$$$CONTEXT_INFO$$$";
    let repeated_square = record(20, 0x7f, &[7, 0, 1, 1, 0, 0, 2, 0, 5]);
    let contents = [repeated_square, place("top", 0, [50, 0], &[])].concat();
    let by_name = [cell(name), contents.clone()].concat();
    let by_number = [words(&[13, 0]), contents, vec![3], string(name)].concat();
    for context in [by_name, by_number] {
        let layout = read(top(&[rect([0, 0], [2, 2]), context]));
        assert!(layout.top_names().eq(["top"]) && layout.layer_names().eq(["1/0"]));
        assert_eq!(boxes(&layout, "1/0"), [[0, 0, 2, 2]]);
        assert!(layout.warnings().is_empty());
    }
}
