//! Clearing most boxes of a layer of vias, before any contour is traced.
//!
//! Vias are most of a chip's shapes. Nearly each is a small box that touches no other, and lies well
//! within one rectangle of its metal. That is seen from the boxes alone, sorted into rows, and only
//! the boxes that are left in doubt go through the sweeps.

use crate::analysis::flat::FlatGeometry;
use crate::geometry::Rect;
use crate::sweep::strips::radix::Sorter;

/// A layer is taken for vias if no side of a box is more than this many times the average side.
const MOST_SIDE_TO_MEAN: u128 = 4;
/// Neighbours are looked for only within this many rows, since each row costs a pass.
const MOST_ROWS_SEARCHED: u64 = 8;

/// Small boxes in rows by their lower left corners, and from left to right in each row.
pub(super) struct Vias {
    pub boxes: Vec<Rect<i64>>,
    /// Where each row begins among the boxes, and where the last one ends.
    starts: Vec<u32>,
    bottom: i64,
    /// A row is two to this power high.
    shift: u32,
    /// The longest side of a box.
    longest: i64,
}

/// How the rectangles of a metal hold the vias.
pub(super) struct Cover {
    /// For each via, its widest margins in any one rectangle: on both sides along x, on both sides
    /// along y, and on all sides. They are negative if no rectangle holds it.
    pub margins: Vec<[i64; 3]>,
    /// Each rectangle that overlaps a via without holding it, with that via.
    pub partial: Vec<(Rect<i64>, u32)>,
}

impl Vias {
    /// The boxes of a union that meet a window. `None` if it has other shapes than small boxes.
    pub(super) fn of(geometry: &FlatGeometry<'_>, window: Rect<i64>) -> Option<Self> {
        let rects = &geometry.rects[..];
        let (mut longest, mut total) = (0, 0);
        for side in rects.iter().map(|rect| rect.x().length().max(rect.y().length())) {
            (longest, total) = (side.max(longest), total + u128::from(side));
        }
        let hull = rects.iter().copied().reduce(Rect::hull)?;
        let are_alike = u128::from(longest) * rects.len() as u128 <= MOST_SIDE_TO_MEAN * total;
        let is_near = hull.corners().iter().all(|corner| corner.unsigned_abs() < 1 << 60);
        if !(geometry.slanted.is_empty() && are_alike && is_near) {
            return None;
        }
        let height = (2 * longest).max(hull.y().length() / rects.len() as u64 * 4);
        let (bottom, shift) = (hull.y().low(), height.max(1).ilog2());
        let row = |rect: &Rect<i64>| ((rect.y().low() - bottom) >> shift) as usize;
        let seen = (0..rects.len() as u32).filter(|&at| rects[at as usize].meets_at_all(window));
        let seen = Vec::from_iter(seen);
        let mut starts = vec![0_u32; (hull.y().length() >> shift) as usize + 2];
        seen.iter().for_each(|&at| starts[row(&rects[at as usize]) + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut next = starts.clone();
        let mut boxes = vec![hull; seen.len()];
        let left = |at: u32| rects[at as usize].x().low();
        for (_, at) in Sorter::default().sort_by(hull.x(), left, seen.into_iter()) {
            let place = &mut next[row(&rects[at as usize])];
            boxes[*place as usize] = rects[at as usize];
            *place += 1;
        }
        Some(Self { boxes, starts, bottom, shift, longest: longest as i64 })
    }

    fn row(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    fn row_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// For each box, whether another lies at most `reach` away along both axes and `is_near` accepts
    /// their gaps along x and y. Copies of a box do not count. `None` if the reach is too long to pay.
    pub(super) fn with_neighbours(
        &self,
        reach: i64,
        is_near: impl Fn([i64; 2]) -> bool,
    ) -> Option<Vec<bool>> {
        let far = self.longest + reach;
        let rows = (far >> self.shift) as u64 + 1;
        if rows > MOST_ROWS_SEARCHED {
            return None;
        }
        let boxes = &self.boxes;
        let mut found = vec![false; boxes.len()];
        // In a pile every box is near every other, and the sweeps are faster.
        let mut steps_left = 64 * boxes.len() + 1024;
        for own in (0..self.row_count()).filter(|&row| !self.row(row).is_empty()) {
            for other in own..self.row_count().min(own + rows as usize + 1) {
                let std::ops::Range { start: mut first, end } = self.row(other);
                for at in self.row(own) {
                    let [x0, y0, x1, y1] = boxes[at].corners();
                    first = if other == own { at + 1 } else { first };
                    while first < end && boxes[first].x().low() < x0 - far {
                        first += 1;
                    }
                    for (near, rect) in (first..end).zip(&boxes[first..end]) {
                        let [a0, b0, a1, b1] = rect.corners();
                        if a0 > x1 + reach {
                            break;
                        }
                        steps_left = steps_left.checked_sub(1)?;
                        let gaps = [(a0 - x1).max(x0 - a1).max(0), (b0 - y1).max(y0 - b1).max(0)];
                        if gaps[0].max(gaps[1]) <= reach && *rect != boxes[at] && is_near(gaps) {
                            [found[at], found[near]] = [true; 2];
                        }
                    }
                }
            }
        }
        Some(found)
    }

    /// Finds which of some rectangles hold each via.
    pub(super) fn cover(&self, rects: &[Rect<i64>]) -> Cover {
        let mut cover = Cover { margins: vec![[-1; 3]; self.boxes.len()], partial: Vec::new() };
        let row_at = |y: i64| (y.saturating_sub(self.bottom).max(0) >> self.shift) as usize;
        for &rect in rects {
            let [x0, y0, x1, y1] = rect.corners();
            let leftmost = x0.saturating_sub(self.longest);
            for row in row_at(y0.saturating_sub(self.longest))..self.row_count().min(row_at(y1) + 1)
            {
                let row = self.row(row);
                let first = row.start
                    + self.boxes[row.clone()].partition_point(|it| it.x().low() <= leftmost);
                for (at, via) in (first..row.end).zip(&self.boxes[first..row.end]) {
                    let [a0, b0, a1, b1] = via.corners();
                    if a0 >= x1 {
                        break;
                    }
                    let x = a0.saturating_sub(x0).min(x1.saturating_sub(a1));
                    let y = b0.saturating_sub(y0).min(y1.saturating_sub(b1));
                    if x.min(y) >= 0 {
                        let best = &mut cover.margins[at];
                        *best = [best[0].max(x), best[1].max(y), best[2].max(x.min(y))];
                    } else if (a1 > x0) & (b1 > y0) & (b0 < y1) {
                        cover.partial.push((rect, at as u32));
                    }
                }
            }
        }
        cover
    }

    /// The boxes whose positions are in doubt.
    pub(super) fn doubtful(&self, is_doubtful: impl Fn(usize) -> bool) -> FlatGeometry<'static> {
        let doubtful = self.boxes.iter().enumerate().filter(|&(at, _)| is_doubtful(at));
        FlatGeometry { rects: doubtful.map(|(_, &rect)| rect).collect(), ..FlatGeometry::default() }
    }
}
