//! Turning the rectangles of a strip into the events of a sweep.

use super::radix::{Sorter, extremes};
use crate::geometry::{Interval, Rect, Touch};
use crate::sweep::status::{Span, list};

/// The sweep line reaches the left or the right side of a rectangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub x: i64,
    /// The rectangle's index within the strip.
    pub rect: u32,
    pub opens: bool,
    pub span: Span,
}

/// What a sweep that looks for meeting rectangles does with an event. See [`Strip::in_order`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// The rectangle opens, and meets those that are open and hold one of these slabs.
    Open(Span),
    Close,
    /// The rectangle is about to close. Only under the edge rule.
    End,
    /// The rectangle is about to open, and meets those that end here and hold one of these slabs.
    /// Only under the edge rule, where abutting along y as well would make a mere corner.
    Abut(Span),
}

/// The rectangles that share a point with one strip. Its buffers serve strip after strip.
///
/// The sweep line always moves along x: a strip that is a column is loaded transposed.
#[derive(Debug)]
pub(crate) struct Strip {
    /// The integer points that belong to this strip and to no other.
    pub window: Rect<i64>,
    pub transposed: bool,
    /// The index in the input of each rectangle.
    pub pieces: Vec<u32>,
    /// The distinct y of the rectangles, ascending, unless the strip is sparse.
    pub levels: Vec<i64>,
    /// If the line never cuts more rectangles than a list holds: the y of level 0. Every integer
    /// above it is then a level, so that none need be ranked.
    sparse_from: Option<i64>,
    /// By x. At one x, all rectangles open before any closes.
    pub events: Vec<Event>,
    /// Entry 2i is the low end of rectangle i, and entry 2i + 1 its high end.
    xs: Vec<i64>,
    ys: Vec<i64>,
    ranks: Vec<u32>,
    by_y: Vec<u32>,
    sorter: Sorter,
}

impl Default for Strip {
    fn default() -> Self {
        Self {
            window: Rect::plane(),
            transposed: false,
            pieces: Vec::new(),
            levels: Vec::new(),
            sparse_from: None,
            events: Vec::new(),
            xs: Vec::new(),
            ys: Vec::new(),
            ranks: Vec::new(),
            by_y: Vec::new(),
            sorter: Sorter::default(),
        }
    }
}

impl Strip {
    pub(crate) fn is_sparse(&self) -> bool {
        self.sparse_from.is_some()
    }

    /// The y of a level.
    #[inline]
    pub(crate) fn level(&self, level: u32) -> i64 {
        self.sparse_from
            .map_or_else(|| self.levels[level as usize], |lowest| lowest + i64::from(level))
    }

    /// The number of levels below a y, or up to it if it `is_included`.
    pub(crate) fn levels_below(&self, y: i64, is_included: bool) -> u32 {
        match self.sparse_from {
            Some(lowest) => y
                .saturating_sub(lowest)
                .saturating_add(is_included.into())
                .clamp(0, u32::MAX.into()) as u32,
            None => self.levels.partition_point(|&level| level < y || (is_included && level == y))
                as u32,
        }
    }

    /// Passes on the events so that just the rectangles that meet by a rule are open together.
    #[inline]
    pub(crate) fn in_order(&self, touch: Touch, mut take: impl FnMut(Step, &Event)) {
        for column in self.events.chunk_by(|a, b| a.x == b.x) {
            let (opening, closing) = column.split_at(column.partition_point(|event| event.opens));
            if touch == Touch::Edge && !closing.is_empty() {
                closing.iter().for_each(|event| take(Step::End, event));
                opening.iter().for_each(|event| take(Step::Abut(event.span.slabs()), event));
            }
            if touch != Touch::Corner {
                closing.iter().for_each(|event| take(Step::Close, event));
            }
            for event in opening {
                let span = event.span;
                let slabs = if touch == Touch::Overlap {
                    span.slabs()
                } else {
                    span.slabs_and_neighbours()
                };
                take(Step::Open(slabs), event);
            }
            if touch == Touch::Corner {
                closing.iter().for_each(|event| take(Step::Close, event));
            }
        }
    }

    /// Becomes another strip with x and y exchanged, so that the line crosses it the short way.
    pub(crate) fn load_turned(&mut self, other: &Self, margin: i64) {
        (self.window, self.transposed) = (other.window.transposed(), !other.transposed);
        let ends = other.xs.as_chunks().0.iter().zip(other.ys.as_chunks().0);
        let rects = ends.map(|(&[x0, x1], &[y0, y1])| Rect::new(y0, x0, y1, x1));
        self.clear();
        self.extend(rects.zip(other.pieces.iter().copied()), margin);
        self.order(false);
    }

    pub(crate) fn clear(&mut self) {
        self.pieces.clear();
        self.xs.clear();
        self.ys.clear();
    }

    /// Adds rectangles with their indexes, clipped to `margin` rows beyond the window.
    #[inline]
    pub(crate) fn extend(
        &mut self,
        rects: impl ExactSizeIterator<Item = (Rect<i64>, u32)>,
        margin: i64,
    ) {
        let rows = self.window.y();
        let seen =
            Interval::new(rows.low().saturating_sub(margin), rows.high().saturating_add(margin));
        let before = self.pieces.len();
        let after = self.pieces.len() + rects.len();
        self.pieces.resize(after, 0);
        self.xs.resize(2 * after, 0);
        self.ys.resize(2 * after, 0);
        let ends = self.xs.as_chunks_mut().0[before..]
            .iter_mut()
            .zip(&mut self.ys.as_chunks_mut().0[before..]);
        for (((xs, ys), piece), (rect, index)) in ends.zip(&mut self.pieces[before..]).zip(rects) {
            let [x0, y0, x1, y1] = rect.corners();
            (*xs, *ys, *piece) = ([x0, x1], [seen.clamp(y0), seen.clamp(y1)], index);
        }
    }

    /// Makes the events of the rectangles that have been added.
    pub(crate) fn order(&mut self, has_lists: bool) {
        self.levels.clear();
        self.sparse_from = has_lists.then(|| self.order_sparse_events()).flatten();
        if !self.is_sparse() {
            self.rank_levels();
            self.order_events();
        }
    }

    /// Gives the lowest y, unless the strip turns out not to be sparse.
    fn order_sparse_events(&mut self) -> Option<i64> {
        let [left, right] = extremes(&self.xs)?;
        let [bottom, top] = extremes(&self.ys)?;
        let widths =
            self.xs.as_chunks().0.iter().map(|&[x0, x1]| u128::from(x1.abs_diff(x0))).sum::<u128>();
        if top.abs_diff(bottom) >= list::BEYOND.into()
            || widths > u128::from(right.abs_diff(left)) * list::CAPACITY as u128
        {
            return None;
        }
        let count = self.pieces.len() as u32;
        let ys = self.ys.as_chunks::<2>().0;
        let opening_first =
            (0..2 * count).map(|end| if end < count { 2 * end } else { 2 * (end - count) + 1 });
        let mut cut = 0;
        let mut most_cut = 0;
        self.events.clear();
        self.events.extend(self.sorter.sort_within([left, right], &self.xs, opening_first).map(
            |(x, end)| {
                let [low, high] = ys[end as usize / 2].map(|y| (y - bottom) as u32);
                cut += 1 - 2 * (end % 2) as isize;
                most_cut = most_cut.max(cut);
                Event { x, rect: end / 2, opens: end % 2 == 0, span: Span { low, high } }
            },
        ));
        (most_cut <= list::CAPACITY as isize).then_some(bottom)
    }

    /// Fills `levels` and `ranks`, and `by_y` with all low ends and then all high ends, by y.
    fn rank_levels(&mut self) {
        let ends = self.ys.len();
        self.ranks.resize(ends, 0);
        self.by_y.resize(ends, 0);
        let mut next = [0, ends / 2];
        for (y, end) in self.sorter.sort(&self.ys, 0..ends as u32) {
            if self.levels.last() != Some(&y) {
                self.levels.push(y);
            }
            self.ranks[end as usize] = self.levels.len() as u32 - 1;
            let place = &mut next[end as usize % 2];
            self.by_y[*place] = end;
            *place += 1;
        }
    }

    /// The sort is stable, so `by_y` breaks ties: opening before closing, and then upwards, which
    /// keeps the tree's paths in the cache where many rectangles begin at one x.
    fn order_events(&mut self) {
        let sorted = self.sorter.sort(&self.xs, self.by_y.iter().copied());
        self.events.clear();
        self.events.extend(sorted.map(|(x, end)| {
            let [low, high] = [end & !1, end | 1].map(|end| self.ranks[end as usize]);
            Event { x, rect: end / 2, opens: end % 2 == 0, span: Span { low, high } }
        }));
    }
}
