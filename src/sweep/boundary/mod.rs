//! The boundary of a boolean of outlines at any angle, by the sweep of Bentley and Ottmann,
//! *Algorithms for Reporting and Counting Geometric Intersections*.
//!
//! The status is the lines that the sweep line cuts, from bottom to top, each with the winding
//! numbers above it. A line is boundary where just one of its sides is in the region. Edges that
//! lie on one line share it, so that no gap of no width opens between them. Vertical edges are not
//! in the status: they are where a vertex has changed the winding numbers for the lines above it.
//!
//! Every decision is exact, and no crossing is rounded to the grid. Only the order of crossings
//! within one step of x follows from floats, and a wrong one costs no more than their rounding.

mod outlines;
mod skip_list;
#[cfg(test)]
mod tests;
mod windings;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use slab::Slab;

pub(crate) use self::outlines::Outlines;
use self::skip_list::{HEAD, SkipList};
use self::windings::Windings;
use super::strips::radix::Sorter;
use crate::geometry::line::{Line, Mixed};
use crate::geometry::{Interval, Point};

/// A part of the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stretch {
    /// A part of a line between two x. The region lies below it if `is_top`, and otherwise above.
    Along {
        line: Line,
        x: [Mixed; 2],
        is_top: bool,
    },
    Vertical {
        y: [Mixed; 2],
    },
}

/// Statistics that a sweep collects about the outlines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    /// The pairs of lines that pass through each other, and not at an end of either.
    pub crossings: u64,
    /// The pairs of edges that overlap along x.
    pub pairs_overlapping: u64,
    pub has_clockwise_loop: bool,
}

/// Edges cross more often than was allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tangled;

impl Outlines {
    /// Reports the boundary from `columns.low()` to `columns.high() + 1`, except vertical edges at
    /// the latter x. `is_inside` gets a bit for each group that covers a place.
    ///
    /// O((n + k) log n) for n vertices and k crossings.
    pub(crate) fn boundary(
        &self,
        columns: Interval<i64>,
        most_crossings: u64,
        is_inside: impl Fn(usize) -> bool,
        report: impl FnMut(Stretch),
    ) -> Result<Tally, Tangled> {
        let mut sweep = EdgeSweep::new(self, most_crossings, is_inside, report);
        sweep.begin_at(columns.low());
        let mut rising = None;
        for point in self.vertices_in(columns).chunk_by(|a, b| a.0 == b.0) {
            sweep.cross_before(point[0].0[0])?;
            if rising.is_some() || !sweep.bends_alone(point) {
                rising = sweep.take_point(point, rising);
            }
        }
        sweep.end_at(columns.high() + 1)
    }

    /// The vertices in the columns, with their indexes, sorted by x and then by y.
    fn vertices_in(&self, columns: Interval<i64>) -> Vec<(Point, u32)> {
        let numbered = self.vertices.iter().zip(0_u32..);
        let within = numbered.filter(|(vertex, _)| columns.contains(vertex.at[0]));
        let (xs, numbers): (Vec<_>, Vec<_>) =
            within.map(|(vertex, number)| (vertex.at[0], number)).unzip();
        let mut sorter = Sorter::default();
        let by_x = sorter.sort(&xs).map(|(_, index)| numbers[index as usize]);
        let mut sorted: Vec<_> =
            by_x.map(|number| (self.vertex(number as usize), number)).collect();
        for column in sorted.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
            column.sort_unstable_by_key(|(at, _)| at[1]);
        }
        sorted
    }
}

/// A line in the status. A track has the same index in the `Slab` and in the skip list.
struct Track {
    /// The track's edge that reaches furthest right.
    line: Line,
    edges: u32,
    /// What the track's edges add to the winding numbers.
    change: Windings,
    above: Windings,
    is_inside_above: bool,
    /// If the track is boundary: the x where that began, and whether the region is below.
    boundary: Option<(Mixed, bool)>,
    /// Where it will cross the next track.
    crossing: Option<Mixed>,
}

/// A vertical edge that has begun at a vertex, and has not ended yet.
struct Rising {
    y: i64,
    /// The highest track that is not above the vertex.
    track: u32,
    /// The winding numbers just left of the edge, at that vertex.
    left: Windings,
}

struct EdgeSweep<'o, I, R> {
    outlines: &'o Outlines,
    is_inside: I,
    report: R,
    tracks: Slab<Track>,
    order: SkipList,
    /// The track of each edge that the sweep line cuts.
    track_of: Vec<u32>,
    edges_cut: u64,
    /// Pending crossings, each with its lower track. An entry is stale if the track's differs.
    crossings: BinaryHeap<Reverse<(Mixed, u32)>>,
    tally: Tally,
    most_crossings: u64,
    /// The tracks through one point, to its left and to its right.
    arriving: Vec<u32>,
    leaving: Vec<u32>,
}

impl<'o, I: Fn(usize) -> bool, R: FnMut(Stretch)> EdgeSweep<'o, I, R> {
    fn new(outlines: &'o Outlines, most_crossings: u64, is_inside: I, report: R) -> Self {
        let mut tracks = Slab::new();
        tracks.insert(Track::along(Line::horizontal(0)));
        Self {
            outlines,
            is_inside,
            report,
            tracks,
            order: SkipList::new(),
            track_of: vec![HEAD; outlines.len()],
            edges_cut: 0,
            crossings: BinaryHeap::new(),
            tally: Tally::default(),
            most_crossings,
            arriving: Vec::new(),
            leaving: Vec::new(),
        }
    }

    #[inline]
    fn track(&mut self, track: u32) -> &mut Track {
        &mut self.tracks[track as usize]
    }

    #[inline]
    fn line(&self, track: u32) -> Line {
        self.tracks[track as usize].line
    }

    /// Fills the status with the edges that come from the left to an x.
    fn begin_at(&mut self, x: i64) {
        let all = (0..self.outlines.len() as u32).map(|edge| (self.outlines.edge(edge).0, edge));
        let mut cut: Vec<_> = all.filter(|(line, _)| line.0[0] < x && x <= line.1[0]).collect();
        let order = |a: Line, b: Line| a.order_at(b, x).then_with(|| a.slope_order(b));
        cut.sort_unstable_by(|a, b| order(a.0, b.0));
        let mut below = HEAD;
        for same in cut.chunk_by(|a, b| order(a.0, b.0).is_eq()) {
            let track = self.tracks.insert(Track::along(same[0].0)) as u32;
            same.iter().for_each(|&(_, edge)| self.add_edge(edge, track));
            self.order.link_after(below, track);
            self.settle(track, below, x.into());
            self.look_for_crossing(below);
            below = track;
        }
    }

    fn end_at(mut self, x: i64) -> Result<Tally, Tangled> {
        self.cross_before(x)?;
        let mut track = self.order.next(HEAD);
        while track != HEAD {
            self.end_boundary(track, x.into());
            track = self.order.next(track);
        }
        Ok(self.tally)
    }

    /// Exchanges the neighbours that cross to the left of an x.
    #[inline]
    fn cross_before(&mut self, x: i64) -> Result<(), Tangled> {
        let mut now = Mixed::from(i64::MIN);
        while self.tally.crossings <= self.most_crossings {
            let Some(&Reverse((at, lower))) =
                self.crossings.peek().filter(|next| next.0.0.whole < x)
            else {
                return Ok(());
            };
            self.crossings.pop();
            if self.tracks.get(lower as usize).is_none_or(|track| track.crossing != Some(at)) {
                continue;
            }
            now = now.max(at);
            let below = self.order.previous(lower);
            let upper = self.order.next(lower);
            self.order.unlink(lower);
            self.order.link_after(upper, lower);
            self.settle(upper, below, now);
            self.settle(lower, upper, now);
            self.track(upper).crossing = None;
            self.look_for_crossing(below);
            self.look_for_crossing(lower);
            self.tally.crossings += 1;
        }
        Err(Tangled)
    }

    /// The fast path for a lone vertex where an outline only bends, as on a curve, so no winding
    /// number changes. Returns false, and does nothing, for any other vertex.
    #[inline]
    fn bends_alone(&mut self, vertices: &[(Point, u32)]) -> bool {
        let &[(point, vertex)] = vertices else { return false };
        let edges = [self.outlines.vertices[vertex as usize].previous, vertex];
        let [(before, way), (after, way_on)] = edges.map(|edge| self.outlines.edge(edge));
        if way != way_on || way == 0 {
            return false;
        }
        let (ending, starting, line) =
            if way > 0 { (edges[0], edges[1], after) } else { (edges[1], edges[0], before) };
        let track = self.track_of[ending as usize];
        let below = self.order.previous(track);
        let passes = |other| other != HEAD && self.line(other).side_of(point).is_eq();
        if passes(below) || passes(self.order.next(track)) || self.track(track).edges > 1 {
            return false;
        }
        let boundary = self.track(track).boundary.map(|(_, is_top)| (point[0].into(), is_top));
        self.end_boundary(track, point[0].into());
        self.track(track).boundary = boundary;
        self.track(track).line = line;
        self.track_of[starting as usize] = track;
        self.tally.pairs_overlapping += self.edges_cut - 1;
        self.look_for_crossing(below);
        self.look_for_crossing(track);
        true
    }

    /// Processes the vertices at one point, and the vertical edge that reaches it from below.
    /// Returns the vertical edge that continues above it.
    #[inline]
    fn take_point(&mut self, vertices: &[(Point, u32)], rising: Option<Rising>) -> Option<Rising> {
        let point = vertices[0].0;
        let (below, left_below) = match rising {
            Some(rising) => self.rise(rising, point),
            None => (self.last_below(vertices), None),
        };
        self.arriving.clear();
        let mut last = below;
        while let next = self.order.next(last)
            && next != HEAD
            && self.line(next).side_of(point).is_eq()
        {
            self.end_boundary(next, point[0].into());
            self.arriving.push(next);
            last = next;
        }
        let left = left_below.filter(|_| last == below).unwrap_or_else(|| {
            let mut left = Windings::default();
            left.set_to(&self.track(last).above);
            left
        });

        self.change_edges(vertices);
        if self.arriving != self.leaving {
            self.arriving.iter().for_each(|&track| self.order.unlink(track));
            self.leaving.iter().rev().for_each(|&track| self.order.link_after(below, track));
        }
        let mut last = below;
        for index in 0..self.leaving.len() {
            let track = self.leaving[index];
            self.settle(track, last, point[0].into());
            self.track(track).crossing = None;
            last = track;
        }
        self.look_for_crossing(below);
        if last != below {
            self.look_for_crossing(last);
        }
        (left != self.track(last).above).then_some(Rising { y: point[1], track: last, left })
    }

    /// The non-vertical edges at the vertices of one point, each with whether it ends there.
    #[inline]
    fn edges_at<'v>(
        &self,
        vertices: &'v [(Point, u32)],
    ) -> impl Iterator<Item = (u32, bool)> + use<'o, 'v, I, R> {
        let all = &self.outlines.vertices;
        vertices.iter().flat_map(move |&([x, _], number)| {
            let vertex = &all[number as usize];
            let edges = [(vertex.previous, vertex.previous), (number, vertex.next)];
            edges.into_iter().filter_map(move |(edge, other_end)| {
                let other_x = all[other_end as usize].at[0];
                (other_x != x).then_some((edge, other_x < x))
            })
        })
    }

    /// The highest track below the vertices' point. An edge that ends there avoids a search.
    #[inline]
    fn last_below(&self, vertices: &[(Point, u32)]) -> u32 {
        let is_below = |track| track == HEAD || self.line(track).side_of(vertices[0].0).is_gt();
        let Some((ending, _)) = self.edges_at(vertices).find(|&(_, ends)| ends) else {
            return self.order.last_where(is_below);
        };
        let mut track = self.order.previous(self.track_of[ending as usize]);
        while !is_below(track) {
            track = self.order.previous(track);
        }
        track
    }

    /// Follows a vertical edge up to a point. Returns the highest track below the point, and the
    /// winding numbers to the left of the edge above this track.
    fn rise(
        &mut self,
        Rising { y, mut track, mut left }: Rising,
        to: Point,
    ) -> (u32, Option<Windings>) {
        let x = to[0];
        let mut from = Mixed::from(y);
        loop {
            let next = self.order.next(track);
            let passes = next != HEAD && self.line(next).side_of(to).is_gt();
            let y = if passes { self.line(next).y_at(x) } else { to[1].into() };
            if (self.is_inside)(left.groups()) != self.track(track).is_inside_above && from < y {
                (self.report)(Stretch::Vertical { y: [from, y] });
            }
            if !passes {
                return (track, Some(left));
            }
            left.set_to(&self.track(next).above);
            self.settle(next, track, x.into());
            self.tally.crossings += 1;
            (track, from) = (next, y);
        }
    }

    /// Makes the tracks to the right of a point from those to its left.
    #[inline]
    fn change_edges(&mut self, vertices: &[(Point, u32)]) {
        for (edge, _) in self.edges_at(vertices).filter(|&(_, ends)| ends) {
            let key = self.outlines.vertices[edge as usize].key;
            let change = self.outlines.edge(edge).1;
            let track = self.track(self.track_of[edge as usize]);
            track.edges -= 1;
            track.change.add(key, -change);
            self.edges_cut -= 1;
        }
        self.leaving.clear();
        for &track in &self.arriving {
            if self.tracks[track as usize].edges > 0 {
                self.leaving.push(track);
            } else {
                self.tracks.remove(track as usize);
            }
        }
        let passing = self.leaving.len() as u64;
        self.tally.crossings += passing * passing.saturating_sub(1) / 2;
        for (edge, _) in self.edges_at(vertices).filter(|&(_, ends)| !ends) {
            let track = self.tracks.insert(Track::along(self.outlines.edge(edge).0)) as u32;
            self.add_edge(edge, track);
            self.leaving.push(track);
        }
        if self.leaving.len() > 1 {
            self.sort_and_merge(vertices);
        }
    }

    /// Sorts the tracks to the right of a point, and merges each new one into any on its line.
    fn sort_and_merge(&mut self, vertices: &[(Point, u32)]) {
        let mut right = std::mem::take(&mut self.leaving);
        // The sort is stable, so of equal tracks one that passes the point comes first.
        right.sort_by(|&a, &b| self.line(a).slope_order(self.line(b)));
        let count = right.len();
        right.dedup_by(|&mut new, &mut kept| {
            let is_same = self.line(new).slope_order(self.line(kept)).is_eq();
            is_same
                .then(|| self.tracks.remove(new as usize))
                .map(|new| self.track(kept).take_in(new))
                .is_some()
        });
        if right.len() < count {
            for (edge, _) in self.edges_at(vertices).filter(|&(_, ends)| !ends) {
                let line = self.outlines.edge(edge).0;
                let place =
                    right.partition_point(|&track| self.line(track).slope_order(line).is_lt());
                self.track_of[edge as usize] = right[place];
            }
        }
        self.leaving = right;
    }

    #[inline]
    fn add_edge(&mut self, edge: u32, track: u32) {
        let (line, change) = self.outlines.edge(edge);
        let key = self.outlines.vertices[edge as usize].key;
        self.track_of[edge as usize] = track;
        self.tally.pairs_overlapping += self.edges_cut;
        self.edges_cut += 1;
        let track = self.track(track);
        track.extend(line);
        track.edges += 1;
        track.change.add(key, change);
    }

    /// Brings a track up to date with the one below it, from an x on.
    #[inline]
    fn settle(&mut self, number: u32, below: u32, x: Mixed) {
        let (track, below) =
            self.tracks.get2_mut(number as usize, below as usize).expect("two tracks");
        track.above.set_to(&below.above);
        track.above.add_all(&track.change);
        track.is_inside_above = (self.is_inside)(track.above.groups());
        self.tally.has_clockwise_loop |= track.above.has_negative();
        let is_top =
            (track.is_inside_above != below.is_inside_above).then_some(below.is_inside_above);
        if track.boundary.map(|(_, is_top)| is_top) != is_top {
            self.end_boundary(number, x);
            self.track(number).boundary = is_top.map(|is_top| (x, is_top));
        }
    }

    #[inline]
    fn end_boundary(&mut self, track: u32, x: Mixed) {
        let track = &mut self.tracks[track as usize];
        if let Some((since, is_top)) = track.boundary.take().filter(|&(since, _)| since < x) {
            (self.report)(Stretch::Along { line: track.line, x: [since, x], is_top });
        }
    }

    /// Notes where a track will cross the next, if it does before one of them ends.
    #[inline]
    fn look_for_crossing(&mut self, track: u32) {
        let next = self.order.next(track);
        let [lower, upper] = [track, next].map(|track| self.line(track));
        let crosses =
            track != HEAD && next != HEAD && lower.order_at_first_end(upper) == Ordering::Greater;
        let crossing = crosses.then(|| lower.crossing(upper));
        self.track(track).crossing = crossing;
        self.crossings.extend(crossing.map(|at| Reverse((at, track))));
    }
}

impl Track {
    #[inline]
    fn along(line: Line) -> Self {
        Self {
            line,
            edges: 0,
            change: Windings::default(),
            above: Windings::default(),
            is_inside_above: false,
            boundary: None,
            crossing: None,
        }
    }

    /// Adopts `line` if it reaches further right. Pending boundary must have been reported already.
    #[inline]
    fn extend(&mut self, line: Line) {
        if line.1[0] > self.line.1[0] {
            self.line = line;
        }
    }

    fn take_in(&mut self, other: Self) {
        self.extend(other.line);
        self.edges += other.edges;
        self.change.add_all(&other.change);
    }
}
