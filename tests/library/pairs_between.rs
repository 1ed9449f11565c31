//! The pairs between two sets, and their shares, against the model and against a double loop.

use fastrand::Rng;
use proptest::prelude::*;
use rectsweep::geometry::GeometryError;
use rectsweep::{Coord, Engine, Rect, Shape, Sweep, SweepError, pairs_between};

use crate::grid::{self, AWKWARD, Lines, SINGLE, TIGHT, WIDE_I64, WIDE_U8, WIDE_U64};
use crate::model::{self, Cells};
use crate::sweeps::{PAIR_ENGINES, TOUCHES, for_each_sweep, polygons};

fn check<C: Coord, S: Shape<Coord = C> + Sync>(
    lines: Lines<C>,
    shapes: &[S],
    cells: &[Cells],
    to_float: fn(C::Measure) -> f64,
) {
    let area = |cells: Cells| -> f64 {
        cells.iter().map(|&[x, y]| to_float(lines.rect([x, y, x + 1, y + 1]).area())).sum()
    };
    let half = shapes.len() / 2;
    let (first, second) = cells.split_at(half);
    for touch in TOUCHES {
        let all = (0..half).flat_map(|a| (0..second.len()).map(move |b| [a, b]));
        let pairs: Vec<_> =
            all.filter(|&[a, b]| model::meet(&first[a], &second[b], touch)).collect();
        let ask = |sweep: Sweep| sweep.touch(touch).pairs_between(&shapes[..half], &shapes[half..]);
        let found = ask(Sweep::new()).unwrap();
        assert_eq!(found.pairs(), pairs, "{touch}");
        assert_eq!(found.intersection_over_union().len(), pairs.len());
        for (&[a, b], &share) in pairs.iter().zip(found.intersection_over_union()) {
            let [both, either] = [&first[a] & &second[b], &first[a] | &second[b]].map(area);
            assert!((0.0..=1.0).contains(&share));
            // The model's own areas can underflow.
            if both.is_normal() || first[a].is_disjoint(&second[b]) {
                let expected = if both == 0.0 { 0.0 } else { both / either };
                assert!(
                    (share - expected).abs() <= 1e-14 * expected + 1e-320,
                    "{share} {expected}"
                );
            }
        }
        for_each_sweep(&PAIR_ENGINES, |sweep| {
            assert_eq!(ask(sweep).as_ref(), Ok(&found), "{sweep:?}")
        });
    }
}

proptest! {
    #![proptest_config(grid::seeded(60))]

    #[test]
    fn boxes_of_every_type(boxes in grid::boxes()) {
        let cells: Vec<_> = boxes.iter().copied().map(model::of_box).collect();
        check(TIGHT, &TIGHT.rects(&boxes), &cells, |area| area as f64);
        check(WIDE_I64, &WIDE_I64.rects(&boxes), &cells, |area| area as f64);
        check(WIDE_U64, &WIDE_U64.rects(&boxes), &cells, |area| area as f64);
        check(WIDE_U8, &WIDE_U8.rects(&boxes), &cells, |area| area as f64);
        check(SINGLE, &SINGLE.rects(&boxes), &cells, |area| area);
        check(AWKWARD, &AWKWARD.rects(&boxes), &cells, |area| area);
    }

    #[test]
    fn polygons_count_once(outlines in prop::collection::vec(grid::outline(5), 0..9)) {
        let cells: Vec<_> = outlines.iter().map(|outline| model::of_outline(outline)).collect();
        check(TIGHT, &polygons(TIGHT, &outlines), &cells, |area| area as f64);
        check(WIDE_I64, &polygons(WIDE_I64, &outlines), &cells, |area| area as f64);
        check(AWKWARD, &polygons(AWKWARD, &outlines), &cells, |area| area);
    }
}

/// Enough rectangles for planned strips and threads. The long bars make the lists give way to trees.
#[test]
fn many_rectangles_agree_with_a_double_loop() {
    let mut random = Rng::with_seed(40);
    for (counts, longest) in [
        ([3000, 2000], [30, 30]),
        ([900, 900], [2000, 2]),
        ([20, 700], [900, 900]),
        ([700, 20], [900, 900]),
    ] {
        let [first, second] = counts.map(|count| {
            let rect = |_| {
                let [x, y] = [(); 2].map(|()| random.i32(0..1000));
                Rect::new(x, y, x + random.i32(1..=longest[0]), y + random.i32(1..=longest[1]))
            };
            Vec::from_iter((0..count).map(rect))
        });
        for touch in TOUCHES {
            let all = (0..counts[0]).flat_map(|a| (0..counts[1]).map(move |b| [a, b]));
            let pairs: Vec<_> = all.filter(|&[a, b]| first[a].meets(second[b], touch)).collect();
            for strips in [0, 1, 7] {
                let found = Sweep::new().touch(touch).strips(strips).pairs_between(&first, &second);
                assert!(found.unwrap().pairs() == pairs, "{counts:?} {touch} {strips}");
            }
        }
    }
}

#[test]
fn the_pairs_within_a_set_are_never_listed() {
    let pile = |y| vec![Rect::new(0, y, 9, y + 1); 50_000];
    assert!(pairs_between(pile(0), pile(1)).unwrap().pairs().is_empty());
}

#[test]
fn a_share_is_right_where_its_areas_underflow() {
    let side = 2_f64.powi(-600);
    let found = pairs_between([[0.0, 0.0, side, side]], [[0.0, 0.0, 4.0 * side, side]]).unwrap();
    assert_eq!(found.intersection_over_union(), [0.25]);
}

#[test]
fn errors_name_the_shape_or_the_engine() {
    let [good, bad] = [1.0, f64::NAN].map(|top| [0.0, 0.0, 1.0, top]);
    assert!(matches!(
        pairs_between([good, good], [good, bad]),
        Err(SweepError::InvalidShape { index: 3, fault: GeometryError::NotFinite, .. })
    ));
    let refused = Sweep::new().engine(Engine::Heap).pairs_between([good], [good]);
    assert_eq!(refused, Err(SweepError::UnsupportedEngine(Engine::Heap)));
}
