//! Choosing some of the shapes that a tile has room for, spread over that room.

use super::rule::Steps;
use crate::geometry::Rect;
use crate::layout::rect_array::RectArray;

/// The pitches along x and y of a respaced array grow by factors that differ by at most the square of this.
const MOST_SKEW: f64 = 1.3;

/// All shapes that one tile can take.
#[derive(Debug, Default)]
pub(super) struct Capacity {
    /// The shapes under an earlier fill. They cannot move.
    pub beneath: Vec<RectArray>,
    /// The others, as they are [packed](super::packing::pack).
    pub packed: Vec<RectArray>,
}

pub(super) fn area_of(arrays: &[RectArray]) -> f64 {
    arrays.iter().map(RectArray::area).sum::<u128>() as f64
}

impl Capacity {
    pub(super) fn arrays(&self) -> impl Iterator<Item = &RectArray> {
        self.beneath.iter().chain(&self.packed)
    }

    pub(super) fn area(&self) -> f64 {
        area_of(&self.beneath) + area_of(&self.packed)
    }

    /// Adds shapes that have at least the `wanted` area, or all shapes, and returns their area. Smaller
    /// shapes are used only when all larger ones are. If `keeps_pitch`, whole rows are left out, so
    /// that another fill finds room between those that remain.
    pub(super) fn take(
        &self,
        wanted: f64,
        (steps, keeps_pitch): (Steps, bool),
        chosen: &mut Vec<RectArray>,
    ) -> f64 {
        let start = chosen.len();
        let packed = self.packed.chunk_by(|a, b| a.first.area() == b.first.area());
        let classes =
            [(&self.beneath[..], true)].into_iter().chain(packed.map(|it| (it, keeps_pitch)));
        let mut left = wanted;
        for (class, is_fixed) in classes.filter(|(class, _)| !class.is_empty()) {
            let share = left / area_of(class);
            if share >= 1.0 {
                chosen.extend(class);
                left -= area_of(class);
                continue;
            }
            // An array that takes more than its share spares the next one that much.
            let mut owed = 0.0;
            for &array in class {
                owed += share * array.area() as f64;
                let (count, before) =
                    ((owed / array.first.area() as f64).ceil() as i64, chosen.len());
                match count {
                    ..=0 => {}
                    _ if count >= array.count() => chosen.push(array),
                    _ if is_fixed => chosen.extend(some_lines(array, count)),
                    _ => chosen.extend(first_shapes(respaced(array, count, steps), count)),
                }
                owed -= area_of(&chosen[before..]);
            }
            break;
        }
        area_of(&chosen[start..])
    }
}

/// So many shapes of an array, in rows or columns that are spread evenly.
fn some_lines(array: RectArray, count: i64) -> impl Iterator<Item = RectArray> {
    let along = usize::from(array.counts[1] > array.counts[0]);
    let (length, all) = (array.counts[along], array.counts[1 - along]);
    let lines = (count + length - 1) / length;
    (0..lines).map(move |line| {
        let (mut place, mut counts) = ([0; 2], [1; 2]);
        place[1 - along] = (2 * line + 1) * all / (2 * lines);
        counts[along] = length.min(count - line * length);
        RectArray { first: array.copy(place), counts, ..array }
    })
}

/// So many shapes of an array, row by row.
fn first_shapes(array: RectArray, count: i64) -> impl Iterator<Item = RectArray> {
    let (rows, rest) = (count / array.counts[0], count % array.counts[0]);
    let whole_rows = RectArray { counts: [array.counts[0], rows], ..array };
    let last_row = RectArray { first: array.copy([0, rows]), counts: [rest, 1], ..array };
    [whole_rows, last_row].into_iter().filter(|part| part.count() > 0)
}

/// An array of at least `count` shapes at a wider pitch, over the slots of a packed one.
fn respaced(array: RectArray, count: i64, steps: Steps) -> RectArray {
    let [all_columns, all_rows] = array.counts;
    let rows_for = |columns: i64| (count + columns - 1) / columns;
    let even = all_columns as f64 * (count as f64 / array.count() as f64).sqrt();
    let [fewest, most] = [even / MOST_SKEW, even * MOST_SKEW]
        .map(|columns| (columns.round() as i64).clamp(rows_for(all_rows), all_columns.min(count)));
    let excess = |&columns: &i64| (columns * rows_for(columns), columns.abs_diff(even as i64));
    let columns = (fewest..=most).min_by_key(excess).unwrap_or(fewest);
    let counts = [columns, rows_for(columns)];
    let lengths = [0, 1].map(|axis| array.counts[axis] * array.pitch[axis]);
    let pitch = [0, 1].map(|axis| steps.down(lengths[axis] / counts[axis]));
    let ([width, height], origin) = (array.sides(), array.origin());
    let [x, y] = [0, 1].map(|axis| {
        let spare = lengths[axis] - (counts[axis] - 1) * pitch[axis] - [width, height][axis];
        origin[axis] - steps.border + steps.down(spare / 2)
    });
    RectArray { first: Rect::new(x, y, x + width, y + height), counts, pitch }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Touch;

    #[test]
    fn any_number_of_shapes_stays_within_the_slots_and_apart() {
        let steps = Steps { grid: 2, sides: [2, 6], border: 2 };
        for counts in (1..8).flat_map(|columns| (1..8).map(move |rows| [columns, rows])) {
            let array = RectArray { first: Rect::new(-8, 2, -2, 6), counts, pitch: [10, 8] };
            let capacity = Capacity { beneath: Vec::new(), packed: vec![array] };
            for (count, keeps_pitch) in (0..=array.count()).flat_map(|it| [(it, false), (it, true)])
            {
                let mut chosen = Vec::new();
                let area =
                    capacity.take(24.0 * count as f64 - 0.5, (steps, keeps_pitch), &mut chosen);
                let shapes = Vec::from_iter(chosen.iter().flat_map(|it| it.rects()));
                assert_eq!(area, 24.0 * shapes.len() as f64);
                assert_eq!(shapes.len() as i64, count, "{array:?}");
                for (at, shape) in shapes.iter().enumerate() {
                    assert!(
                        array.bounds().encloses(*shape)
                            && shape.corners().iter().all(|it| it % 2 == 0)
                    );
                    assert!(!keeps_pitch || array.rects().any(|it| it == *shape));
                    assert!(
                        shapes[..at].iter().all(|it| !it.grown(4).meets(*shape, Touch::Overlap))
                    );
                }
            }
        }
    }
}
