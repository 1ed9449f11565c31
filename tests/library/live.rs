//! A union that is edited, against the model and against a sweep from scratch.

use fastrand::Rng;
use proptest::prelude::*;
use rectsweep::tree::TreeError;
use rectsweep::{Coord, LiveUnion, Rect, union_area};

use crate::grid::{self, AWKWARD, GridBox, Lines, SINGLE, TIGHT, WIDE_U64};
use crate::model;
use crate::sweeps::expected_measures;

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

proptest! {
    #![proptest_config(grid::seeded(200))]

    #[test]
    fn figures_are_current_after_every_edit(boxes in grid::boxes(), seed: u64) {
        check(TIGHT, &boxes, seed, |a, b| a == b, u128::from);
        check(WIDE_U64, &boxes, seed, |a, b| a == b, u128::from);
        check(SINGLE, &boxes, seed, |a, b| a == b, f64::from);
        check(AWKWARD, &boxes, seed, |a, b| (a - b).abs() <= 1e-12 * b + 1e-320, f64::from);
    }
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
