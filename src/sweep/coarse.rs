//! Thinning out rectangles that lie in deep piles, before they are swept.
//!
//! Rectangles that are long both ways cannot be shared out to strips. But on a coarse grid it is
//! soon known how many cover each cell whole, and how many touch it. A cell that one covers needs
//! no sweep for area. A cell that few touch cannot hold the deepest spot.
//!
//! Rectangles are closed ranges of sites here, as in the clique sweep.

use rayon::prelude::*;

use super::plan::{Finder, Plan, spread_sample};
use crate::geometry::Rect;

/// The grid has about this many rectangles for each cell.
const RECTS_PER_CELL: usize = 8;
const MOST_CELLS_ACROSS: usize = 256;
const FEWEST_RECTS: usize = 128;
/// The average depth from which a grid pays.
const LEAST_DEPTH: f64 = 16.0;
const SAMPLES: usize = 128;

/// The first and last cell along x and along y.
type Block = [[usize; 2]; 2];

pub(super) struct Coarse<F> {
    count: usize,
    rect: F,
    /// Columns and rows.
    plans: [Plan; 2],
}

/// A number for each cell, row by row, with a spare row and column.
struct Counts {
    columns: usize,
    cells: Vec<i32>,
}

impl Counts {
    /// Marks the corners of a block. The counts are right after [`accumulate`](Self::accumulate).
    #[inline]
    fn add(&mut self, [[left, right], [bottom, top]]: Block) {
        for (row, change) in [(bottom, 1), (top + 1, -1)] {
            self.cells[row * self.columns + left] += change;
            self.cells[row * self.columns + right + 1] -= change;
        }
    }

    /// Each becomes the sum of those to its lower left.
    fn accumulate(mut self) -> Self {
        for row in self.cells.chunks_mut(self.columns) {
            (1..row.len()).for_each(|column| row[column] += row[column - 1]);
        }
        (self.columns..self.cells.len())
            .for_each(|cell| self.cells[cell] += self.cells[cell - self.columns]);
        self
    }

    fn plus(mut self, other: Self) -> Self {
        self.cells.iter_mut().zip(other.cells).for_each(|(own, other)| *own += other);
        self
    }
}

impl<F: Fn(usize) -> Rect<i64> + Sync> Coarse<F> {
    /// `None` unless the rectangles pile up within the window.
    pub(super) fn over(count: usize, rect: F, window: Rect<i64>) -> Option<Self> {
        let sample = |wanted| {
            spread_sample(count as u64, wanted)
                .filter_map(|index| rect(index as usize).intersection(window))
                .collect::<Vec<_>>()
        };
        let sites =
            |rect: Rect<i64>| (rect.x().length() as f64 + 1.0) * (rect.y().length() as f64 + 1.0);
        let mut few = if count < FEWEST_RECTS { return None } else { sample(SAMPLES) };
        let hull = few.iter().copied().reduce(Rect::hull)?;
        // The median, because one boundary over everything makes no pile.
        few.sort_by(|&a, &b| sites(a).total_cmp(&sites(b)));
        if sites(few[few.len() / 2]) * (count * few.len() / SAMPLES) as f64 / sites(hull)
            < LEAST_DEPTH
        {
            return None;
        }
        let across = (count / RECTS_PER_CELL).isqrt().min(MOST_CELLS_ACROSS);
        let many = sample(8 * across);
        Some(Self {
            plans: [true, false]
                .map(|transposed| Plan::at_quantiles(&many, window, transposed, across)),
            count,
            rect,
        })
    }

    fn counts(&self) -> Counts {
        let [columns, rows] = self.plans.each_ref().map(|plan| plan.strip_count() + 1);
        Counts { columns, cells: vec![0; columns * rows] }
    }

    fn sites(&self, block: Block) -> Rect<i64> {
        let [x, y] = [0, 1]
            .map(|axis| block[axis].map(|strip| self.plans[axis].strip(strip).y()))
            .map(|[first, last]| first.hull(last));
        Rect::from_intervals(x, y)
    }

    /// How many rectangles cover each cell whole, and how many touch it.
    fn census(&self) -> [Counts; 2] {
        let finders = self.plans.each_ref().map(Plan::finder);
        let tally = |[mut covering, mut touching]: [Counts; 2], index| {
            let rect = (self.rect)(index);
            if let Some(block) = block_of(&finders, rect) {
                touching.add(block);
                let (outer, [x0, y0, x1, y1]) = (self.sites(block).corners(), rect.corners());
                let low = [
                    block[0][0] + usize::from(x0 > outer[0]),
                    block[1][0] + usize::from(y0 > outer[1]),
                ];
                let after = [
                    block[0][1] + usize::from(x1 >= outer[2]),
                    block[1][1] + usize::from(y1 >= outer[3]),
                ];
                if low[0] < after[0] && low[1] < after[1] {
                    covering.add([0, 1].map(|axis| [low[axis], after[axis] - 1]));
                }
            }
            [covering, touching]
        };
        let (empty, run) =
            (|| [self.counts(), self.counts()], self.count.div_ceil(rayon::current_num_threads()));
        let runs = (0..self.count)
            .into_par_iter()
            .step_by(run)
            .map(|start| (start..self.count.min(start + run)).fold(empty(), tally));
        runs.reduce_with(|[a, b], [c, d]| [a.plus(c), b.plus(d)])
            .unwrap_or_else(empty)
            .map(Counts::accumulate)
    }

    fn kept(&self, is_kept: impl Fn(Rect<i64>) -> bool + Sync) -> Vec<Rect<i64>> {
        (0..self.count).into_par_iter().map(&self.rect).filter(|&rect| is_kept(rect)).collect()
    }

    /// Rectangles with the same union: the covered cells, and those that reach beyond them.
    pub(super) fn same_union(&self) -> Vec<Rect<i64>> {
        let ([covering, _], finders) = (self.census(), self.plans.each_ref().map(Plan::finder));
        // Moved up and right by a cell, so that the sums before the first are 0.
        let (columns, mut open) = (covering.columns, self.counts());
        (columns + 1..open.cells.len()).for_each(|cell| {
            open.cells[cell] =
                (cell % columns > 0 && covering.cells[cell - columns - 1] == 0).into()
        });
        let open = open.accumulate().cells;
        let has_open_cell = |[[left, right], [bottom, top]]: Block| {
            let up_to = |row: usize| open[row * columns + right + 1] - open[row * columns + left];
            up_to(top + 1) > up_to(bottom)
        };
        let mut rects = self.kept(|rect| block_of(&finders, rect).is_some_and(has_open_cell));
        for (row, cells) in covering.cells.chunks(columns).enumerate() {
            let mut next = 0;
            for run in cells.chunk_by(|&a, &b| (a > 0) == (b > 0)) {
                next += run.len();
                rects.extend(
                    (run[0] > 0).then(|| self.sites([[next - run.len(), next - 1], [row, row]])),
                );
            }
        }
        rects
    }

    /// A window that holds every deepest site, the rectangles that meet it without covering it,
    /// and the number of those that do cover it. `None` unless that leaves far fewer.
    pub(super) fn narrow(
        count: usize,
        rect: F,
        window: Rect<i64>,
    ) -> Option<(Rect<i64>, Vec<Rect<i64>>, usize)> {
        Some(Self::over(count, rect, window)?.around_deepest())
            .filter(|(_, rects, _)| 2 * rects.len() < count)
    }

    fn around_deepest(&self) -> (Rect<i64>, Vec<Rect<i64>>, usize) {
        let [covering, touching] = self.census();
        let reached = covering.cells.iter().copied().fold(1, i32::max);
        let hopeful = (0..touching.cells.len()).filter(|&cell| touching.cells[cell] >= reached);
        let cells = hopeful
            .map(|cell| self.sites([[cell % touching.columns; 2], [cell / touching.columns; 2]]));
        let window = cells.reduce(Rect::hull).expect("the sample met the window");
        let mut rects = self.kept(|rect| rect.intersection(window).is_some());
        let meeting = rects.len();
        rects.retain(|rect| rect.intersection(window) != Some(window));
        let over_all = meeting - rects.len();
        (window, rects, over_all)
    }
}

#[inline]
fn block_of([columns, rows]: &[Finder<'_>; 2], rect: Rect<i64>) -> Option<Block> {
    Some([columns.span(rect)?, rows.span(rect)?])
}
