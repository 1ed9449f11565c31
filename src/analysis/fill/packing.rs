//! Packing the room of a tile with arrays of shapes, the largest shapes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;
use rstar::RTree;
use rstar::primitives::Rectangle;

use super::room::sides_around;
use super::rule::Steps;
use crate::geometry::Rect;
use crate::layout::rect_array::RectArray;

/// The array of the largest shapes that fit, from the lower left of a rectangle on the grid.
fn array_in(room: Rect<i64>, steps: Steps) -> Option<RectArray> {
    let lengths = [0, 1].map(|axis| room.along(axis).length() as i64);
    let [width, height] = [steps.side_within(lengths[0])?, steps.side_within(lengths[1])?];
    let [x, y, ..] = room.corners().map(|at| at + steps.border);
    let pitch = [width, height].map(|side| side + 2 * steps.border);
    let counts = [0, 1].map(|axis| lengths[axis] / pitch[axis]);
    Some(RectArray { first: Rect::new(x, y, x + width, y + height), counts, pitch })
}

/// Arrays whose slots are disjoint and lie in the `room`, with no further slot left free. They come
/// by the area of their shapes, the largest first.
///
/// The rectangle that holds the best array is taken again and again. One that an earlier array has
/// entered is replaced by its parts around that array, but only when its turn comes.
pub(super) fn pack(room: Vec<Rect<i64>>, steps: Steps) -> Vec<RectArray> {
    let mut seen = HashSet::default();
    let mut ranked = |rect: Rect<i64>| {
        let array = array_in(rect, steps).filter(|_| seen.insert(rect))?;
        Some((array.first.area(), array.area(), Reverse(rect.corners())))
    };
    let snapped = room.into_iter().filter_map(|rect| steps.snapped(rect));
    let mut waiting = BinaryHeap::from_iter(snapped.filter_map(&mut ranked));
    // A rectangle is stored as its unit squares, so that two which only touch do not meet.
    let squares = |[x0, y0, x1, y1]: [i64; 4]| {
        Rectangle::from_corners([x0, y0].map(i128::from), [x1 - 1, y1 - 1].map(i128::from))
    };
    let (mut taken, mut arrays) = (RTree::<Rectangle<[i128; 2]>>::new(), Vec::new());
    while let Some((.., Reverse(corners @ [x0, y0, x1, y1]))) = waiting.pop() {
        let rect = Rect::new(x0, y0, x1, y1);
        let wanted = rstar::RTreeObject::envelope(&squares(corners));
        let entered = taken.locate_in_envelope_intersecting(wanted).next().map(|it| {
            let [[x0, y0], [x1, y1]] = [it.lower(), it.upper()].map(|it| it.map(|at| at as i64));
            Rect::new(x0, y0, x1 + 1, y1 + 1)
        });
        let hole = entered.unwrap_or_else(|| {
            let array = array_in(rect, steps).expect("a rectangle waits only if a slot fits");
            let slots = array.bounds().grown(steps.border);
            taken.insert(squares(slots.corners()));
            arrays.push(array);
            slots
        });
        waiting.extend(sides_around(rect, hole).filter_map(&mut ranked));
    }
    arrays
}

/// The shapes of an array that lie with their slots in the `room`: the whole array, or else runs
/// along its rows.
pub(super) fn parts_in(array: RectArray, room: &[Rect<i64>], steps: Steps) -> Vec<RectArray> {
    let is_free = |shapes: Rect<i64>| room.iter().any(|it| it.encloses(shapes.grown(steps.border)));
    if is_free(array.bounds()) {
        return vec![array];
    }
    let mut runs = Vec::new();
    for row in 0..array.counts[1] {
        let shapes = (0..array.counts[0]).map(|column| array.copy([column, row]));
        let shapes = Vec::from_iter(shapes.map(|shape| (shape, is_free(shape))));
        for run in shapes.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
            runs.push(RectArray { first: run[0].0, counts: [run.len() as i64, 1], ..array });
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Overlay, Touch};

    #[test]
    fn slots_are_free_and_disjoint_and_none_is_left() {
        let mut random = fastrand::Rng::with_seed(1);
        let window = Rect::new(-12, -12, 18, 18);
        for _ in 0..300 {
            let (grid, least) = (random.i64(1..3), random.i64(1..3));
            let sides = [least, least + random.i64(0..4)].map(|it| it * grid);
            let steps = Steps { grid, sides, border: grid };
            let mut rect = |_| {
                let [x, y] = [(); 2].map(|()| random.i64(-14..18));
                Rect::new(x, y, x + random.i64(1..9), y + random.i64(1..9))
            };
            let mut used = Vec::from_iter((0..8).map(&mut rect));
            let room = Overlay::difference([window], &used).unwrap().maximal_rects().unwrap();
            let arrays = pack(room, steps);
            assert!(arrays.is_sorted_by_key(|it| Reverse(it.first.area())));
            let is_free = |slot: Rect<i64>, used: &[Rect<i64>]| {
                window.encloses(slot) && used.iter().all(|it| !it.meets(slot, Touch::Overlap))
            };
            for array in arrays {
                assert!(array.sides().iter().all(|side| (sides[0]..=sides[1]).contains(side)));
                for slot in array.rects().map(|shape| shape.grown(steps.border)) {
                    assert!(is_free(slot, &used) && slot.corners().iter().all(|at| at % grid == 0));
                    used.push(slot);
                }
            }
            let (places, side) = ((-12..18).step_by(grid as usize), sides[0] + 2 * steps.border);
            for (x, y) in places.clone().flat_map(|x| places.clone().map(move |y| (x, y))) {
                assert!(!is_free(Rect::new(x, y, x + side, y + side), &used), "at {x}, {y}");
            }
        }
    }
}
