//! The part of each shape that a tile sees, and the ports at which it leaves the tile.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::quality::FixedState;
use smallvec::SmallVec;

use super::port::Port;
use crate::analysis::AnalysisError;
use crate::analysis::flat::method::Method;
use crate::analysis::flat::{FlatGeometry, FlatShapes, Slanted};
use crate::analysis::plan::{OutputId, Plan};
use crate::analysis::sums::{Fixed, Sums};
use crate::analysis::walk::{Detail, is_absent};
use crate::geometry::{Interval, Rect, Touch};
use crate::layout::PlacedShape;
use crate::layout::trapezoid::Trapezoid;
use crate::sweep::strips::bins::Bins;

/// Up to this many rectangles are tested for overlap pair by pair.
const MOST_RECTS_ADDED: usize = 8;

/// A shape, or one piece of a polygon whose pieces are connected without any other shape.
pub(crate) struct Fragment {
    /// The number of its shape in the plan.
    pub id: u64,
    /// A box that holds all of the fragment within the tile, and lies within the box of the whole
    /// shape.
    pub bounds: Rect<i64>,
    pub output: OutputId,
    /// Whether this fragment counts as a shape. Only the tile that holds a chosen point of a shape
    /// counts it.
    pub is_counted: bool,
    /// The fragment's range in [`Fragments::rects`].
    pub rects: Range<u32>,
}

impl Fragment {
    /// A hash that identifies the fragment within its tile, in whatever order the shapes come.
    pub(crate) fn key(&self) -> u64 {
        FixedState::default().hash_one((self.id, self.output, self.bounds.corners()))
    }
}

/// The parts of a slanted fragment that are not rectangles.
pub(crate) struct Wedges<'s, 'a> {
    pub fragment: u32,
    pub shape: &'s PlacedShape<'a>,
    /// The wedges that have area in the region. They are not clipped.
    pub wedges: Vec<Trapezoid>,
}

/// All fragments of a tile. Rectangles are clipped one step beyond the tile, since equal windows
/// may differ past that.
pub(crate) struct Fragments<'s, 'a> {
    pub window: Rect<i64>,
    pub all: Vec<Fragment>,
    pub rects: Vec<Rect<i64>>,
    /// The fragment of each rectangle.
    pub owners: Vec<u32>,
    pub slanted: Vec<Wedges<'s, 'a>>,
    /// The ports that leave the tile. Until the tile is labelled, `component` holds a port's
    /// fragment.
    pub ports: Vec<Port>,
}

impl<'s, 'a> Fragments<'s, 'a> {
    pub(crate) fn new(
        plan: &Plan<'a>,
        shapes: &'s FlatShapes<'a>,
        window: Rect<i64>,
        detail: Detail,
    ) -> Self {
        let rects = shapes.manhattan.rects();
        let mut fragments = Self {
            window,
            all: Vec::with_capacity(shapes.ids.len()),
            rects: Vec::with_capacity(rects.len()),
            owners: Vec::with_capacity(rects.len()),
            slanted: Vec::new(),
            ports: Vec::new(),
        };
        for ((pieces, &id), &output) in
            shapes.manhattan.by_shape().zip(&shapes.ids).zip(&shapes.outputs)
        {
            let pieces = &rects[pieces];
            let bounds = pieces.iter().copied().fold(pieces[0], Rect::hull);
            if window.encloses(bounds) {
                fragments.add(id, output, bounds, true, pieces);
            } else if plan.is_merged(output) {
                fragments.add_merged(id, output, bounds, pieces, &[]);
            } else if let Some(polygon) = (pieces.len() > 1).then(|| plan.shape(id)).flatten()
                && !(detail == Detail::Pieces && polygon.is_its_pieces())
            {
                fragments.add_whole(&polygon, id, output, bounds, pieces);
            } else {
                fragments.add_apart(id, output, pieces);
            }
        }
        for &Slanted { id, output, ref shape } in &shapes.slanted {
            // The walk takes windows as equal whether or not a ring lies far around them.
            if plan.clip().is_none()
                && !plan.is_merged(output)
                && let Some(rects) = shape.rects_around(window)
                && is_absent(shape.bounds(), &rects, window)
            {
                continue;
            }
            let fragment = fragments.all.len() as u32;
            let mut pieces: Vec<_> = shape.rects().collect();
            let mut wedges: Vec<_> = shape.wedges().collect();
            if plan.is_merged(output) {
                fragments.add_merged(id, output, shape.bounds(), &pieces, &wedges);
                fragments.slanted.push(Wedges { fragment, shape, wedges });
                continue;
            }
            if let Some(clip) = plan.clip() {
                pieces = pieces.into_iter().flat_map(|rect| clip.parts_of(rect)).collect();
                let clips = plan.clip_rects().unwrap_or_default();
                wedges.retain(|wedge| {
                    clips.iter().any(|&clip| wedge.meets(clip.into(), Touch::Overlap))
                });
            }
            let of_wedges = wedges.iter().filter_map(|wedge| wedge.bounds_within(plan.scope()));
            let mut bounds = of_wedges.chain(pieces.iter().copied()).reduce(Rect::hull);
            // The shape is measured by its outline, which may pass its rounded parts.
            let is_rounded = shape.has_rounded_parts();
            if is_rounded && (bounds.is_some() || plan.clip().is_none()) {
                bounds = shape.bounds().intersection(plan.scope());
            }
            if let Some(bounds) = bounds.filter(|bounds| bounds.meets_at_all(window)) {
                fragments.add_whole(shape, id, output, bounds, &pieces);
                if is_rounded || !wedges.is_empty() {
                    fragments.slanted.push(Wedges { fragment, shape, wedges });
                }
            }
        }
        fragments
    }

    #[inline]
    fn add(
        &mut self,
        id: u64,
        output: OutputId,
        bounds: Rect<i64>,
        is_counted: bool,
        rects: &[Rect<i64>],
    ) {
        let first = self.rects.len() as u32;
        self.rects.extend(rects);
        self.owners.resize(self.rects.len(), self.all.len() as u32);
        self.all.push(Fragment {
            id,
            bounds,
            output,
            is_counted,
            rects: first..self.rects.len() as u32,
        });
    }

    /// A rectangular port of the fragment that is added next.
    fn port(&self, output: OutputId, bounds: Rect<i64>) -> Port {
        Port { output, outline: None, bounds, component: self.all.len() as u32, merged: None }
    }

    fn seen(&self, rect: Rect<i64>) -> Option<Rect<i64>> {
        rect.intersection(self.window.grown(1)).filter(|_| rect.meets_at_all(self.window))
    }

    fn holds_corner_of(&self, rect: Rect<i64>) -> bool {
        self.window.contains([rect.x().low(), rect.y().low()])
    }

    /// Adds each piece as a fragment of its own. Neighbouring tiles recognise it by where it
    /// crosses the border.
    fn add_apart(&mut self, id: u64, output: OutputId, pieces: &[Rect<i64>]) {
        for (index, &piece) in pieces.iter().enumerate() {
            let Some(bounds) = self.seen(piece) else { continue };
            self.ports.push(self.port(output, bounds));
            self.add(id, output, bounds, index == 0 && self.holds_corner_of(piece), &[bounds]);
        }
    }

    /// Adds the tile's part of a merged polygon. Neighbouring tiles recognise it by the unit
    /// squares that it covers along the border, which they see too.
    fn add_merged(
        &mut self,
        id: u64,
        output: OutputId,
        bounds: Rect<i64>,
        rects: &[Rect<i64>],
        wedges: &[Trapezoid],
    ) {
        let merged = Some(self.all.len() as u32);
        let [x0, y0, x1, y1] = self.window.corners();
        // An outermost tile is unbounded, and would overflow the arithmetic of wedges.
        let around = self.window.grown(1).intersection(bounds.grown(1)).unwrap_or(bounds);
        let [left, bottom, right, top] = self.window.grown(1).corners();
        let sides = [(0, left, x0), (0, x1, right), (1, bottom, y0), (1, y1, top)];
        let borders = sides.map(|(axis, low, high)| around.with(axis, Interval::new(low, high)));
        let of_wedges = wedges.iter().flat_map(|wedge| {
            let crossed = borders.iter().filter(|&&border| {
                border.has_area()
                    && border.meets_at_all(bounds)
                    && wedge.meets(border.into(), Touch::Overlap)
            });
            crossed.filter_map(|&border| wedge.narrowed_to(border.y())?.bounds_within(border))
        });
        let parts = rects.iter().copied().chain(of_wedges);
        for part in parts.filter(|&part| !self.window.encloses(part)) {
            self.ports.push(Port { merged, ..self.port(output, part) });
        }
        self.add(id, output, bounds, true, rects);
    }

    /// Adds a shape whose pieces may be apart in this tile. Neighbouring tiles recognise it by its
    /// outline.
    fn add_whole(
        &mut self,
        shape: &PlacedShape<'_>,
        id: u64,
        output: OutputId,
        bounds: Rect<i64>,
        pieces: &[Rect<i64>],
    ) {
        if !self.window.encloses(bounds) {
            let [left, bottom, ..] = bounds.corners();
            let outline =
                shape.vertices().map(|[x, y]| [x.wrapping_sub(left), y.wrapping_sub(bottom)]);
            self.ports.push(Port { outline: Some(outline.collect()), ..self.port(output, bounds) });
        }
        let seen: Vec<_> = pieces.iter().filter_map(|&piece| self.seen(piece)).collect();
        let is_counted = self.holds_corner_of(*pieces.first().unwrap_or(&bounds));
        self.add(id, output, bounds, is_counted, &seen);
    }

    pub(crate) fn rects_of(&self, fragment: &Fragment) -> &[Rect<i64>] {
        &self.rects[fragment.rects.start as usize..fragment.rects.end as usize]
    }

    pub(crate) fn wedges_of(&self, fragment: u32) -> Option<&Wedges<'s, 'a>> {
        let found = self.slanted.binary_search_by_key(&fragment, |wedges| wedges.fragment);
        found.ok().map(|found| &self.slanted[found])
    }

    /// A hash that identifies the component of these fragments within its tile.
    pub(crate) fn key_of(&self, members: &[u32]) -> u64 {
        members.iter().map(|&member| self.all[member as usize].key()).fold(u64::MAX, u64::min)
    }

    /// The sums of the union of some fragments, within the tile.
    pub(crate) fn sums(&self, members: &[u32], method: &Method<'_>) -> Result<Sums, AnalysisError> {
        Ok(method.measure(&self.geometry(members.iter().copied()), self.window, Bins::NONE)?.sums)
    }

    /// The area of the union of some fragments of one output, within the tile. A fragment that is `lone`
    /// meets no other, and needs no sweep. Neither do a few rectangles that do not overlap.
    pub(crate) fn area(
        &self,
        members: &[u32],
        lone: &[bool],
        method: &Method<'_>,
    ) -> Result<Fixed, AnalysisError> {
        let squares = self.window.plus(Rect::new(0, 0, 1, 1));
        let rects = |&member: &u32| self.rects_of(&self.all[member as usize]);
        let seen = |rect: &Rect<i64>| rect.intersection(squares).map_or(0, Rect::area);
        let is_manhattan = |&member: &u32| self.wedges_of(member).is_none();
        let (mut added, mut others) = (0, SmallVec::<[u32; MOST_RECTS_ADDED]>::new());
        for member in members {
            if lone.get(*member as usize) == Some(&true) && is_manhattan(member) {
                added += rects(member).iter().map(seen).sum::<u128>();
            } else {
                others.push(*member);
            }
        }
        let mut apart = SmallVec::<[Rect<i64>; MOST_RECTS_ADDED]>::new();
        let is_apart = |&rect: &Rect<i64>| {
            let is_new = apart.len() < MOST_RECTS_ADDED
                && apart.iter().all(|it| !it.meets(rect, Touch::Overlap));
            apart.extend(is_new.then_some(rect));
            is_new
        };
        if others.len() <= MOST_RECTS_ADDED
            && others.iter().all(is_manhattan)
            && others.iter().flat_map(rects).all(is_apart)
        {
            return Ok((added + apart.iter().map(seen).sum::<u128>()).into());
        }
        Ok(self.sums(&others, method)?.area + added.into())
    }

    /// The geometry of the union of some fragments.
    pub(crate) fn geometry(&self, fragments: impl IntoIterator<Item = u32>) -> FlatGeometry<'a> {
        let mut geometry = FlatGeometry::default();
        for fragment in fragments {
            match self.wedges_of(fragment) {
                Some(wedges) => geometry.slanted.push((wedges.shape.clone(), 0)),
                None => geometry.rects.to_mut().extend(self.rects_of(&self.all[fragment as usize])),
            }
        }
        geometry
    }
}
