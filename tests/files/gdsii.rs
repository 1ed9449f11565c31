use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use rectsweep::Sweep;
use rectsweep::format::{Position, ReadErrorKind};
use rectsweep::layout::LayoutError;

use crate::gds::*;
use crate::support::*;

const ONE: Layer = [1, 0];
pub const MAG: Tag = [0x1b, 5];
pub const ANGLE: Tag = [0x1c, 5];
const BGNEXTN: Tag = [0x30, 3];
const ENDEXTN: Tag = [0x31, 3];

pub fn flat(contents: impl FnOnce(&mut Gds)) -> Vec<u8> {
    Gds::library("test").cell("top", contents).finish()
}

/// A top cell, which comes first, and a cell "leaf" that holds one box of 30 by 10.
pub fn with_leaf(contents: impl FnOnce(&mut Gds)) -> Vec<u8> {
    Gds::library("test")
        .cell("top", contents)
        .cell("leaf", |cell| cell.rect(ONE, [10, 20, 40, 30]))
        .finish()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn path_types_widths_and_extensions() {
    let area = |path_type, width, [begin, end]: [i32; 2]| {
        let layout = read(flat(|cell| {
            let path = cell.begin(PATH, ONE).shorts(PATHTYPE, &[path_type]).ints(WIDTH, &[width]);
            path.ints(BGNEXTN, &[begin]).ints(ENDEXTN, &[end]).end(&[[0, 0], [100, 0]]);
        }));
        (measures(&layout, "1/0")[0], layout.warnings().len())
    };
    assert_eq!(area(0, 10, [0, 0]), (1000, 0));
    assert_eq!(area(2, 10, [3, -7]), (1100, 0));
    assert_eq!(area(4, 10, [3, -7]), (960, 0));
    assert_eq!(area(0, 10, [3, -7]), (960, 0));
    assert_eq!(area(2, -10, [0, 0]), (1100, 0));
    assert_eq!(area(3, 10, [0, 0]), (1000, 1));
    assert_eq!(area(0, 5, [0, 0]), (600, 1));
    assert_eq!(area(2, 5, [0, 0]), (624, 1));
    // The second warning says that no shape is left.
    assert_eq!(area(2, 0, [0, 0]), (0, 2));
}

#[test]
fn polygons_fill_by_non_zero_winding() {
    let measured = |vertices: &[Point]| {
        measures(&read(flat(|cell| cell.begin(BOUNDARY, ONE).end(vertices))), "1/0")
    };
    let square = [[0, 0], [10, 0], [10, 10], [0, 10]];
    assert_eq!(measured(&square), [100, 40], "unclosed");
    assert_eq!(measured(&square.repeat(2)), [100, 40], "wound twice");
    assert_eq!(
        measured(&[[0, 0], [10, 0], [10, 20], [20, 20], [20, 10], [0, 10]]),
        [200, 80],
        "a figure of eight"
    );
    let keyhole = [
        [0, 0],
        [30, 0],
        [30, 30],
        [0, 30],
        [0, 10],
        [10, 10],
        [10, 20],
        [20, 20],
        [20, 10],
        [0, 10],
    ];
    assert_eq!(measured(&keyhole), [800, 160]);
}

#[test]
fn long_outlines_in_one_record_or_many() {
    let stairs: Vec<Point> =
        (0..3000).flat_map(|i| [[i, i], [i + 1, i]]).chain([[3000, 3000], [0, 3000]]).collect();
    for points_per_record in [8000, 7] {
        let layout = read(flat(|cell| {
            cell.begin(BOUNDARY, [40_000, 65_535]);
            for part in stairs.chunks(points_per_record) {
                cell.ints(XY, part.as_flattened());
            }
            cell.record(ENDEL, &[]);
        }));
        assert_eq!(measures(&layout, "40000/65535"), [3000 * 3001 / 2, 12_000]);
    }
}

#[test]
fn boxes_count_and_texts_nodes_and_properties_do_not() {
    let mut bytes = flat(|cell| {
        cell.record([0x2d, 0], &[]).shorts(LAYER, &[1]).shorts([0x2e, 2], &[7]).end(&[
            [0, 0],
            [9, 0],
            [9, 9],
            [0, 0],
        ]);
        cell.record(TEXT, &[])
            .shorts(LAYER, &[2])
            .shorts(TEXTTYPE, &[0])
            .record(STRING, b"\xff\xfe")
            .end(&[[0, 0]]);
        cell.record([0x15, 0], &[]).shorts(LAYER, &[3]).shorts([0x2a, 2], &[0]).end(&[
            [0, 0],
            [5, 0],
            [5, 5],
        ]);
        cell.shorts([0x2b, 2], &[1]).record([0x2c, 6], b"\xe9\0");
    });
    bytes.resize(2048, 0);
    let layout = read(bytes);
    assert!(layout.layer_names().eq(["1/7"]));
    assert_eq!(measures(&layout, "1/7"), [81, 36]);
    assert_eq!((layout.unit().microns_per_file_unit(), layout.warnings()), (Some(0.001), &[][..]));
}

#[test]
fn instances_mirror_then_magnify_then_turn() {
    let placed = |flags, magnification, degrees| {
        let bytes = with_leaf(|cell| {
            cell.begin_instance(SREF, "leaf", flags)
                .reals(ANGLE, &[degrees])
                .reals(MAG, &[magnification])
                .end(&[[1000, 0]])
        });
        boxes(&read(bytes), "1/0")[0]
    };
    assert_eq!(placed(0, 1.0, 90.0), [970, 10, 980, 40]);
    assert_eq!(placed(0, 1.0, -90.0), [1020, -40, 1030, -10]);
    assert_eq!(placed(MIRRORED, 1.0, 0.0), [1010, -30, 1040, -20]);
    assert_eq!(placed(MIRRORED, 1.0, 90.0), [1020, 10, 1030, 40]);
    assert_eq!(placed(MIRRORED, 2.0, 180.0), [920, 40, 980, 60]);
    assert_eq!(placed(0, 0.25, 0.0), [1003, 5, 1010, 8]);
    assert_eq!(placed(0, 1.0, 45.0), [986, 21, 1014, 49]);
}

#[test]
fn oblique_instances_and_round_ends_are_slanted_but_two_turns_may_cancel() {
    let turn = |cell: &mut Gds, child, degrees| {
        cell.begin_instance(SREF, child, 0).reals(ANGLE, &[degrees]).end(&[[0, 0]])
    };
    let mut gds = Gds::library("test");
    gds.cell("leaf", |cell| cell.rect(ONE, [0, 0, 100, 50]))
        .cell("turned", |cell| turn(cell, "leaf", 30.0));
    gds.cell("top", |cell| {
        turn(cell, "turned", 60.0);
        turn(cell, "turned", 0.0);
        cell.path(ONE, 1, 10, &[[0, 500], [100, 500]]);
    });
    let layout = read(gds.finish());
    let layer = material(&layout, "1/0");
    assert_eq!((layer.shape_count(), layer.slanted_count()), (3, 2));
    assert!(boxes(&layout, "1/0").contains(&[-50, 0, 0, 100]));
}

#[test]
fn array_vectors_are_in_the_parents_coordinates() {
    let corners = |degrees, counts: [u16; 2], ends: [Point; 2]| {
        let layout = read(with_leaf(|cell| {
            cell.begin_instance(AREF, "leaf", 0)
                .reals(ANGLE, &[degrees])
                .shorts(COLROW, &counts)
                .end(&[[0, 0], ends[0], ends[1]]);
        }));
        (
            boxes(&layout, "1/0").iter().map(|found| [found[0], found[1]]).collect::<Vec<_>>(),
            layout.warnings().len(),
        )
    };
    assert_eq!(corners(90.0, [2, 1], [[200, 0], [0, 50]]), (vec![[-30, 10], [70, 10]], 0));
    assert_eq!(
        corners(0.0, [2, 2], [[200, 20], [-2, 100]]),
        (vec![[9, 70], [10, 20], [109, 80], [110, 30]], 0)
    );
    assert_eq!(corners(0.0, [3, 0], [[100, 0], [0, 0]]), (vec![[10, 20], [43, 20], [77, 20]], 2));
    assert_eq!(corners(0.0, [5, 1], [[0, 0], [0, 50]]), (vec![[10, 20]], 0));
}

#[test]
fn a_large_array_is_swept_in_tiles() {
    let layout = read(with_leaf(|cell| cell.array("leaf", [0, 0], [40_000, 8], [30, 20])));
    assert_eq!(measures(&layout, "1/0"), [320_000 * 300, 8 * 2 * (1_200_000 + 10)]);
    assert_eq!(material(&layout, "1/0").components(0, &Sweep::new()).unwrap().count(), 8);
}

/// Cells "0" to "`depth`", each holding what `place` makes of the one before.
pub fn nested(depth: usize, place: impl Fn(&mut Gds, &str)) -> Vec<u8> {
    let mut gds = Gds::library("test");
    gds.cell("0", |cell| cell.rect(ONE, [0, 0, 1, 1]));
    for level in 1..=depth {
        gds.cell(&level.to_string(), |cell| place(cell, &(level - 1).to_string()));
    }
    gds.finish()
}

#[test]
fn counts_and_coordinates_that_overflow_are_errors() {
    let fault = |bytes| read(bytes).top(None).unwrap().layer("1/0").unwrap_err();
    let arrays = nested(3, |cell, child| cell.array(child, [0, 0], [65_535; 2], [2, 2]));
    assert!(matches!(fault(arrays), LayoutError::TooManyShapes { cell, .. } if cell == "2"));
    let magnified = nested(3, |cell, child| {
        cell.begin_instance(SREF, child, 0).reals(MAG, &[1e10]).end(&[[0, 0]])
    });
    assert!(matches!(fault(magnified), LayoutError::OutOfRange { cell, .. } if cell == "2"));
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let layout = read(nested(50_000, |cell, child| cell.place(child, 0, [1, 0])));
    assert_eq!(boxes(&layout, "1/0"), [[50_000, 0, 50_001, 1]]);
}

#[test]
fn the_context_cell_does_not_hide_the_top_wherever_it_stands() {
    for names in [["$$$CONTEXT_INFO$$$", "top"], ["top", "$$$CONTEXT_INFO$$$"]] {
        let mut gds = Gds::library("test");
        for name in names {
            gds.cell(name, |cell| {
                if name == "top" {
                    cell.rect(ONE, [0, 0, 2, 2]);
                } else {
                    cell.rect([0, 0], [0, 0, 1, 1]);
                    cell.place("top", 0, [0, 0]);
                }
            });
        }
        let layout = read(gds.finish());
        assert!(layout.top_names().eq(["top"]) && layout.layer_names().eq(["1/0"]));
    }
}

#[test]
fn oddities_are_read_with_one_warning_each() {
    let layout = read(with_leaf(|cell| {
        cell.place("lost", 0, [0, 0]);
        cell.place("leaf", 0x0004, [0, 0]);
        cell.begin(BOUNDARY, ONE).end(&[[0, 0], [5, 5]]);
        cell.rect(ONE, [0, 0, 0, 9]);
        cell.begin(BOUNDARY, ONE).ints(XY, &[0, 0, 2, 0, 2, 2, 0, 2]);
    }));
    assert_eq!(measures(&layout, "1/0")[0], 304);
    assert_eq!(layout.warnings().len(), 4);
    assert_warns(
        &layout,
        &["missing count as empty: lost", "absolute", "without area are ignored (2 times", "ENDEL"],
    );
}

#[test]
fn broken_structure_is_refused_with_its_place() {
    let twice = refusal(Gds::library("test").cell("a", |_| {}).cell("a", |_| {}).finish());
    assert_mentions(twice, &["cell a", "defined twice"]);
    let mut cycle = Gds::library("test");
    cycle.cell("a", |cell| cell.place("b", 0, [0, 0])).cell("b", |cell| cell.place("a", 0, [0, 0]));
    assert_mentions(refusal(cycle.finish()), &["a → b → a"]);

    let vendors = refusal(flat(|cell| cell.record([0x56, 0], &[]).end(&[[0, 0]])));
    assert_eq!((vendors.position(), vendors.cell()), (Some(Position::Byte(98)), Some("top")));
    assert_mentions(vendors, &["0x56"]);
    assert_mentions(refusal(flat(|cell| cell.record(BOUNDARY, &[]).end(&[[0, 0]]))), &["no LAYER"]);
    assert_mentions(
        refusal(flat(|cell| cell.begin_instance(AREF, "a", 0).end(&[[0, 0]]))),
        &["1 points, not 3"],
    );
}

#[test]
fn every_truncation_is_refused() {
    let whole = with_leaf(|cell| cell.array("leaf", [0, 0], [2, 2], [50, 50]));
    for length in 4..whole.len() {
        assert_eq!(refusal(&whole[..length]).kind(), ReadErrorKind::Truncated, "{length} bytes");
    }
    let packed = gzipped(&whole);
    assert_eq!(measures(&read(&packed), "1/0")[0], 1200);
    assert_eq!(
        measures(&read([gzipped(&whole[..50]), gzipped(&whole[50..]), vec![0; 9]].concat()), "1/0")
            [0],
        1200
    );
    (2..packed.len()).for_each(|length| assert_mentions(refusal(&packed[..length]), &["gzip"]));
}

#[test]
fn a_diagonal_path_keeps_its_edges_at_45_degrees() {
    let layout = read(flat(|cell| cell.path([1, 0], 2, 200, &[[0, 200], [-900, 1100]])));
    assert_eq!(
        (size(&layout, "1/0")[0], boxes(&layout, "1/0")),
        (295_928.0, vec![[-1042, 58, 142, 1242]])
    );
}

#[test]
fn layers_and_datatypes_may_have_four_bytes() {
    let layout = read(flat(|cell| {
        for (layer, datatype, side) in [(70_000, 5, 1), (1, 100_000, 2), (1, 0, 3)] {
            cell.record(BOUNDARY, &[]).ints([0x0d, 3], &[layer]).ints([0x0e, 3], &[datatype]);
            cell.end(&[[0, 0], [side, 0], [side, side], [0, side]]);
        }
    }));
    assert!(layout.layer_names().eq(["1/0", "1/100000", "70000/5"]));
    assert_eq!(["70000/5", "1/100000", "1/0"].map(|name| measures(&layout, name)[0]), [1, 4, 9]);
}

#[test]
fn the_counts_of_an_array_may_have_four_bytes() {
    let array = |columns| {
        with_leaf(|cell| {
            cell.begin_instance(AREF, "leaf", 0).ints([0x13, 3], &[columns, 2]);
            cell.end(&[[0, 0], [300, 0], [0, 200]]);
        })
    };
    assert_eq!(measures(&read(array(3)), "1/0")[0], 6 * 300);
    assert_mentions(refusal(array(70_000)), &["70000 is too large", "COLROW"]);
}
