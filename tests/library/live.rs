//! A union that is edited, against the model and against a sweep from scratch.

use fastrand::Rng;
use proptest::prelude::*;
use rectsweep::tree::{Handle, TreeError};
use rectsweep::{Coord, LiveUnion, Rect, SweepError, union_area};

use crate::grid::{self, AWKWARD, GridBox, Lines, SINGLE, TIGHT, WIDE_U64};
use crate::model::{self, Cells};
use crate::sweeps::{TOUCHES, expected_measures, polygons};

/// Each box is inserted or is where another moves to, or another is removed in its place.
fn check<C: Coord>(
    lines: Lines<C>,
    boxes: &[GridBox],
    seed: u64,
    is_close: impl Fn(C::Measure, C::Measure) -> bool,
    widen: fn(C::Length) -> C::Measure,
) {
    let mut random = Rng::with_seed(seed);
    let mut live = LiveUnion::new();
    let mut held = Vec::new();
    for &new in boxes {
        let window = boxes[random.usize(..boxes.len())];
        let other = random.usize(..held.len().max(1));
        match if held.is_empty() { 0 } else { random.u8(..4) } {
            0 | 1 => held.push((live.insert(lines.rect(new)), new)),
            2 => {
                let (handle, old) = &mut held[other];
                assert_eq!(
                    live.move_to(*handle, lines.rect(new)),
                    Ok(lines.rect(std::mem::replace(old, new)))
                );
            }
            _ => {
                let (handle, old) = held.swap_remove(other);
                assert_eq!(live.remove(handle), Ok(lines.rect(old)));
                assert_eq!(live.move_to(handle, lines.rect(new)), Err(TreeError::StaleHandle));
            }
        }
        let cells: Vec<_> = held.iter().map(|&(_, held)| model::of_box(held)).collect();
        let [area, perimeter] = expected_measures(lines, &cells, widen);
        assert!(is_close(live.area(), area) && is_close(live.perimeter(), perimeter), "{live:?}");
        let within = &model::union(&cells) & &model::of_box(window);
        assert!(is_close(
            live.area_within(lines.rect(window)),
            expected_measures(lines, &[within], widen)[0]
        ));

        let anew = LiveUnion::from_iter(live.iter().map(|(_, rect)| rect));
        assert!(
            [anew.area(), anew.perimeter()] == [live.area(), live.perimeter()],
            "history shows"
        );
        assert_eq!(live.len(), held.len());
    }
}

/// Polygons come in batches, and between those one is removed or replaced by a box.
fn check_shapes<C: Coord>(
    lines: Lines<C>,
    outlines: &[Vec<[usize; 2]>],
    windows: &[GridBox],
    seed: u64,
    widen: fn(C::Length) -> C::Measure,
) {
    let mut random = Rng::with_seed(seed);
    let mut live = LiveUnion::new();
    let mut held: Vec<(Handle, Cells)> = Vec::new();
    for (batch, &window) in outlines.chunks(random.usize(1..5)).zip(windows) {
        let handles = live.insert_shapes(polygons(lines, batch)).unwrap();
        held.extend(
            handles.into_iter().zip(batch.iter().map(|outline| model::of_outline(outline))),
        );
        let other = random.usize(..held.len());
        match random.u8(..3) {
            0 => _ = live.remove(held.swap_remove(other).0).unwrap(),
            1 => {
                live.move_to(held[other].0, lines.rect(window)).unwrap();
                held[other].1 = model::of_box(window);
            }
            _ => {}
        }
        held.sort();
        let cells: Vec<_> = held.iter().map(|(_, cells)| cells.clone()).collect();
        assert!([live.area(), live.perimeter()] == expected_measures(lines, &cells, widen));
        for (handle, cells) in &held {
            let pieces = live.pieces(*handle).unwrap();
            let of_piece =
                |piece: &Rect<C>| model::of_box(piece.corners().map(|at| lines.line_at(at)));
            let mut own: Vec<_> = pieces.iter().flat_map(of_piece).collect();
            own.sort_unstable();
            assert!(own.iter().eq(cells));
            assert!(
                pieces.is_empty() || live.get(*handle) == pieces.iter().copied().reduce(Rect::hull)
            );
        }
        let with_cell = |is_met: &dyn Fn(Rect<C>) -> bool| {
            let is_met = |&[x, y]: &[usize; 2]| is_met(lines.rect([x, y, x + 1, y + 1]));
            Vec::from_iter(held.iter().filter(|held| held.1.iter().any(is_met)).map(|held| held.0))
        };
        for window in lines.rects(windows) {
            for touch in TOUCHES {
                assert_eq!(
                    live.meeting(window, touch),
                    with_cell(&|cell| cell.meets(window, touch))
                );
            }
            let point = [window.x().low(), window.y().high()];
            assert_eq!(live.containing(point), with_cell(&|cell| cell.contains(point)));
        }
    }
}

proptest! {
    #![proptest_config(grid::seeded(200))]

    #[test]
    fn figures_are_current_after_every_edit(boxes in grid::boxes(), seed: u64) {
        check(TIGHT, &boxes, seed, |a, b| a == b, u128::from);
        check(WIDE_U64, &boxes, seed, |a, b| a == b, u128::from);
        check(SINGLE, &boxes, seed, |a, b| a == b, f64::from);
        check(AWKWARD, &boxes, seed, |a, b| (a - b).abs() <= 1e-12 * b + 1e-320, f64::from);
    }

    #[test]
    fn polygons_are_measured_and_found(
        outlines in prop::collection::vec(grid::outline(4), 0..12),
        windows in grid::boxes(),
        seed: u64,
    ) {
        check_shapes(TIGHT, &outlines, &windows, seed, u128::from);
        check_shapes(WIDE_U64, &outlines, &windows, seed, u128::from);
        check_shapes(SINGLE, &outlines, &windows, seed, f64::from);
    }
}

/// Small batches search for their surroundings, unless those are too many. Large ones take all.
#[test]
fn batches_of_any_size_agree_with_one_sweep() {
    let mut random = Rng::with_seed(32);
    for longest in [4, 60] {
        let (mut live, mut all) = (LiveUnion::new(), Vec::new());
        for count in [0, 300, 1, 2, 30, 0, 9, 500, 80, 3] {
            let rect = |_| {
                let [x, y] = [(); 2].map(|()| random.i32(0..100));
                Rect::new(x, y, x + random.i32(0..longest), y + random.i32(0..longest))
            };
            let batch: Vec<_> = (0..count).map(rect).collect();
            all.extend(&batch);
            live.extend(batch);
            let union = union_area::<&Rect<i32>>(&all).unwrap();
            assert_eq!([live.area(), live.perimeter()], [union.area(), union.perimeter()]);
        }
        assert!(live.iter().map(|(_, rect)| rect).eq(all));
    }
}

#[test]
fn a_refused_shape_changes_nothing_and_a_line_keeps_its_place() {
    let mut live = LiveUnion::new();
    let refused = live.insert_shapes([1.0, f64::NAN].map(|top| [0.0, 0.0, 1.0, top]));
    assert!(matches!(refused, Err(SweepError::InvalidShape { index: 1, .. })));
    assert_eq!((live.len(), live.area()), (0, 0.0));
    let line = live.insert_shapes([[2.0, 3.0, 2.0, 5.0]]).unwrap()[0];
    assert_eq!(live.get(line).unwrap().corners(), [2.0, 3.0, 2.0, 5.0]);
    assert_eq!([live.containing([2.0, 4.0]), live.containing([f64::NAN, 0.0])], [[], []]);
}

#[test]
fn a_collected_set_can_be_edited_down_to_nothing_and_up_again() {
    let mut random = Rng::with_seed(31);
    let mut rect = || {
        let [x, y] = [(); 2].map(|()| 300.0 * random.f64() - 100.0);
        Rect::try_new(x, y, x + 9.0 * random.f64(), y + 9.0 * random.f64()).unwrap()
    };
    let rects: Vec<_> = (0..5000).map(|_| rect()).collect();
    let mut live = LiveUnion::from_iter(rects.iter().copied());
    let first = [live.area(), live.perimeter()];
    assert!((first[0] / union_area(&rects).unwrap().area() - 1.0).abs() < 1e-12);
    let (handles, listed): (Vec<_>, Vec<_>) = live.iter().unzip();
    assert_eq!(listed, rects);
    handles.iter().for_each(|&handle| _ = live.move_to(handle, rect()).unwrap());
    handles.iter().for_each(|&handle| _ = live.remove(handle).unwrap());
    assert_eq!((live.area(), live.perimeter(), live.is_empty()), (0.0, 0.0, true));
    live.extend(rects);
    assert_eq!([live.area(), live.perimeter()], first);
}
