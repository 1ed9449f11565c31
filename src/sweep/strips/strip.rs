//! Turning the rectangles of a strip into the events of a sweep.

use super::bins::Bins;
use super::radix::Sorter;
use crate::geometry::{Interval, Rect, Touch};
use crate::parallel;
use crate::sweep::status::{LIST_CAPACITY, LIST_LEVELS, Span};

/// The sweep line reaches the left or the right side of a rectangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub x: i64,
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
    /// The rectangle is about to close. Used only with [`Touch::Edge`].
    End,
    /// The rectangle is about to open, and meets those that end here and hold one of these slabs.
    /// Used only with [`Touch::Edge`], where abutting along y as well would make a mere corner.
    Abut(Span),
}

/// The rectangles that share a point with one strip. The buffers are reused between strips.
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
    rects: Vec<Rect<i64>>,
    /// The bounding box of the rectangles, and the sum of their widths.
    hull: Option<Rect<i64>>,
    widths: u128,
    /// The level of each end: 2i is the low end of rectangle i, and 2i + 1 its high end.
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
            rects: Vec::new(),
            hull: None,
            widths: 0,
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

    pub(crate) fn first_bin(&self, bins: Bins<'_>) -> usize {
        bins.bin_at(if self.transposed { self.window.transposed() } else { self.window })
    }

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

    /// The events of each x in turn.
    #[inline]
    pub(crate) fn columns(&self) -> impl Iterator<Item = &[Event]> {
        self.events.chunk_by(|a, b| a.x == b.x).inspect(|_| parallel::checkpoint())
    }

    /// Emits the events in an order where rectangles are open together only if `touch` lets them
    /// meet.
    #[inline]
    pub(crate) fn in_order(&self, touch: Touch, mut take: impl FnMut(Step, &Event)) {
        for column in self.columns() {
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

    /// Loads `other` with x and y exchanged, so that the sweep line crosses it along the other
    /// axis.
    pub(crate) fn load_turned(&mut self, other: &Self, margin: i64) {
        (self.window, self.transposed) = (other.window.transposed(), !other.transposed);
        self.clear();
        let rects = other.rects.iter().map(|rect| rect.transposed());
        self.extend(rects.zip(other.pieces.iter().copied()), margin);
        self.order(false);
    }

    pub(crate) fn clear(&mut self) {
        self.pieces.clear();
        self.rects.clear();
        (self.hull, self.widths) = (None, 0);
    }

    /// Adds rectangles with their indexes, clipped to `margin` rows beyond the window.
    #[inline]
    pub(crate) fn extend(
        &mut self,
        rects: impl Iterator<Item = (Rect<i64>, u32)> + Clone,
        margin: i64,
    ) {
        let lowest = self.window.y().low().saturating_sub(margin);
        let highest = self.window.y().high().saturating_add(margin);
        let before = self.rects.len();
        let [mut left, mut bottom, mut right, mut top] = [i64::MAX, i64::MAX, i64::MIN, i64::MIN];
        let mut widths = 0;
        self.pieces.extend(rects.clone().map(|(_, piece)| piece));
        self.rects.extend(rects.map(|(rect, _)| {
            let [x0, y0, x1, y1] = rect.corners();
            let rows = Interval::ordered(y0.max(lowest), y1.min(highest));
            [left, bottom, right, top] = [left.min(x0), bottom.min(y0), right.max(x1), top.max(y1)];
            widths += u128::from(x1.wrapping_sub(x0) as u64);
            Rect::from_intervals(rect.x(), rows)
        }));
        if self.rects.len() > before {
            let hull = Rect::new(left, bottom.max(lowest), right, top.min(highest));
            self.hull = Some(self.hull.unwrap_or(hull).hull(hull));
            self.widths += widths;
        }
    }

    fn hull(&self) -> Rect<i64> {
        self.hull.unwrap_or(Rect::new(0, 0, 0, 0))
    }

    /// Removes the *pillars*: the rectangles that span the full height of the bounding box. Returns
    /// that range of rows, and the runs of the pillars' union along x.
    pub(crate) fn take_pillars(&mut self) -> (Interval<i64>, Vec<Interval<i64>>) {
        let hull = self.hull();
        let mut sides = Vec::with_capacity(self.rects.len());
        let mut kept = 0;
        for index in 0..self.rects.len() {
            let rect = self.rects[index];
            // To avoid an unpredictable branch, both lists are written and one write is undone.
            (self.rects[kept], self.pieces[kept]) = (rect, self.pieces[index]);
            sides.push(rect.x());
            kept += usize::from(rect.y() != hull.y());
            sides.truncate(index + 1 - kept);
        }
        self.rects.truncate(kept);
        self.pieces.truncate(kept);
        let sorted = self.sorter.sort_by(
            hull.x(),
            |pillar| sides[pillar as usize].low(),
            0..sides.len() as u32,
        );
        let mut runs: Vec<_> = sorted.map(|(_, pillar)| sides[pillar as usize]).collect();
        runs.dedup_by(|next, run| {
            (next.low() <= run.high()).then(|| *run = run.hull(*next)).is_some()
        });
        (hull.y(), runs)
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

    /// The box around the rectangles, unless on average the line cuts more than a list holds.
    pub(crate) fn hull_if_sparse(&self) -> Option<Rect<i64>> {
        Some(self.hull())
            .filter(|hull| self.widths <= u128::from(hull.x().length()) * LIST_CAPACITY as u128)
    }

    /// The rectangles, and their indexes sorted by left side, for a sweep that needs no events.
    #[inline]
    pub(crate) fn by_left_side(&mut self) -> (&[Rect<i64>], impl Iterator<Item = u32>) {
        let columns = self.hull().x();
        let rects = &self.rects[..];
        let sorted = self.sorter.sort_by(
            columns,
            |rect| rects[rect as usize].x().low(),
            0..rects.len() as u32,
        );
        (rects, sorted.map(|(_, rect)| rect))
    }

    /// Builds the events of a sparse strip, and returns its lowest y. `None` if it is not sparse.
    fn order_sparse_events(&mut self) -> Option<i64> {
        let hull = self.hull_if_sparse().filter(|hull| hull.y().length() < LIST_LEVELS.into())?;
        let bottom = hull.y().low();
        let count = self.pieces.len() as u32;
        let rects = &self.rects[..];
        let opening_first =
            (0..2 * count).map(|end| if end < count { 2 * end } else { 2 * (end - count) + 1 });
        let mut cut = 0;
        let mut most_cut = 0;
        self.events.clear();
        self.events.extend(self.sorter.sort_by(hull.x(), ends_along(0, rects), opening_first).map(
            |(x, end)| {
                let rows = rects[end as usize / 2].y();
                let [low, high] = [rows.low(), rows.high()].map(|y| (y - bottom) as u32);
                cut += 1 - 2 * (end % 2) as isize;
                most_cut = most_cut.max(cut);
                Event { x, rect: end / 2, opens: end % 2 == 0, span: Span { low, high } }
            },
        ));
        (most_cut <= LIST_CAPACITY as isize).then_some(bottom)
    }

    /// Fills `levels` and `ranks`, and `by_y` with all low ends and then all high ends, by y.
    fn rank_levels(&mut self) {
        let ends = 2 * self.rects.len();
        self.ranks.resize(ends, 0);
        self.by_y.resize(ends, 0);
        let mut next = [0, ends / 2];
        for (y, end) in
            self.sorter.sort_by(self.hull().y(), ends_along(1, &self.rects), 0..ends as u32)
        {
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
        let sorted = self.sorter.sort_by(
            self.hull().x(),
            ends_along(0, &self.rects),
            self.by_y.iter().copied(),
        );
        self.events.clear();
        self.events.extend(sorted.map(|(x, end)| {
            let [low, high] = [end & !1, end | 1].map(|end| self.ranks[end as usize]);
            Event { x, rect: end / 2, opens: end % 2 == 0, span: Span { low, high } }
        }));
    }
}

/// The coordinate of each end, as [`Strip::ranks`] numbers them.
#[inline(always)]
fn ends_along(axis: usize, rects: &[Rect<i64>]) -> impl Fn(u32) -> i64 {
    move |end| {
        let extent = rects[end as usize / 2].along(axis);
        std::hint::select_unpredictable(end % 2 == 0, extent.low(), extent.high())
    }
}
