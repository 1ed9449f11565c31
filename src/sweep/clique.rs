//! The maximum clique: the most shapes over one spot.
//!
//! Rectangles that meet pairwise all share a point, so a largest clique is a deepest point. The
//! sweep looks for it among *sites*: the unit squares of the grid when shapes must overlap, and its
//! points when a corner is enough. Either way a rectangle is a closed range of sites.

use std::cmp::Reverse;

use super::pieces::Pieces;
use super::scan::Bits;
use super::status::list::Slots;
use super::status::{Depth, HeapDepth, WeightedDepth, WithHandles};
use super::strips::strip::Strip;
use super::strips::{SharedStrips, Strips, sites_of};
use super::thinning::{Narrowed, Weight};
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Point, Rect, Shape, Touch, decompose};
use crate::parallel;
use crate::tree::{RedBlack, StabbingTree, Zip};

pub(super) fn sweep_strip<S: Depth>(strip: &Strip, status: &mut S) -> Site {
    status.reset(&strip.levels, strip.pieces.len());
    let mut best = Site::default();
    for event in &strip.events {
        parallel::checkpoint();
        status.update(event.rect, event.span, event.opens);
        // Only where a rectangle opens can a site become deeper.
        if !(event.opens & (status.most_within(event.span) >= best.depth)) {
            continue;
        }
        let (depth, level) = status.deepest();
        if depth >= best.depth && depth > 0 {
            let x = strip.window.x().clamp(event.x);
            let y = strip.level(level);
            let at = Reverse(if strip.transposed { [y, x] } else { [x, y] });
            best = best.max(Site { depth, at });
        }
    }
    best
}

/// A site and its depth. The greatest is the deepest, then the leftmost, then the lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    pub depth: u128,
    pub at: Reverse<Point>,
}

/// A largest set of shapes over one spot. See [`max_clique`](super::max_clique).
///
/// Of several equally deep spots it is the leftmost, and of those the lowest.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Clique<C: Coord> {
    members: Vec<usize>,
    spot: Option<Rect<C>>,
}

impl<C: Coord> Clique<C> {
    /// The number of members.
    pub fn depth(&self) -> usize {
        self.members.len()
    }

    /// The members' positions in the input, ascending.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// A rectangle that all members cover, unless there is no shape with area. For rectangles it
    /// is their whole intersection. Under [`Touch::Corner`] it may be a line or a point.
    pub fn spot(&self) -> Option<Rect<C>> {
        self.spot
    }
}

impl Sweep {
    /// The largest set of shapes that share a patch of area or, under [`Touch::Corner`], a point.
    /// O(n log n).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let abutting = [Rect::new(0, 0, 2, 2), Rect::new(2, 0, 5, 2)];
    /// assert_eq!(Sweep::new().touch(Touch::Corner).max_clique(&abutting)?.depth(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a shape is invalid, there are too many, the [`Engine`] cannot find cliques, or the rule
    /// is
    /// [`Touch::Edge`]: shapes that share edges pairwise need not share one.
    pub fn max_clique<S: Shape>(
        &self,
        shapes: impl IntoIterator<Item = S>,
    ) -> Result<Clique<S::Coord>, SweepError> {
        let pieces = Pieces::cut(shapes)?;
        self.run_on(pieces.rects().len(), || {
            self.clique_at(&pieces, self.deepest_site(&pieces, Rect::plane())?.at.0)
        })
    }

    /// The distance from a rectangle's last site to its upper right corner, on each axis.
    fn inset(&self) -> Result<i64, SweepError> {
        match self.touch.unwrap_or(Touch::Overlap) {
            Touch::Overlap => Ok(1),
            Touch::Corner => Ok(0),
            Touch::Edge => Err(SweepError::UnsupportedTouch(Touch::Edge)),
        }
    }

    /// The deepest site within `window`, in ordinals.
    pub(crate) fn deepest_site<C: Coord>(
        &self,
        pieces: &Pieces<C>,
        window: Rect<i64>,
    ) -> Result<Site, SweepError> {
        let sites = Sites::new(self, pieces)?;
        let strips = sites.strips(window);
        let ones = vec![(); strips.rects.len()];
        self.narrow_and_sweep(strips, &ones, |strips, _| self.sweep_for_deepest(strips))
    }

    /// Runs `sweep` on the rectangles that decide where the deepest site is, and on their weights.
    pub(super) fn narrow_and_sweep<C: Coord, W: Weight>(
        &self,
        strips: Strips<'_, C>,
        weights: &[W],
        sweep: impl Fn(&SharedStrips<'_>, &[W]) -> Result<Site, SweepError>,
    ) -> Result<Site, SweepError> {
        let is_auto = self.engine == Engine::Auto;
        let strips = Strips { has_lists: is_auto, ..strips };
        let narrow = || Narrowed::of(strips.rects, weights, strips.inset, strips.window);
        let Some(Narrowed { window, rects, weights, over_all }) = is_auto.then(narrow).flatten()
        else {
            return sweep(&strips.shared(), weights);
        };
        let site = sweep(&Strips { rects: &rects, window, ..strips }.shared(), &weights)?;
        let at =
            if site.depth > 0 { site.at } else { Reverse([window.x().low(), window.y().low()]) };
        Ok(Site { depth: site.depth + over_all, at })
    }

    fn sweep_for_deepest(&self, strips: &SharedStrips<'_>) -> Result<Site, SweepError> {
        let deepest = match self.engine {
            Engine::Auto | Engine::Heap => {
                strips.sweep(|strip, (list, tree): &mut (Slots, HeapDepth)| {
                    if strip.is_sparse() {
                        sweep_strip(strip, list)
                    } else {
                        sweep_strip(strip, tree)
                    }
                })
            }
            Engine::Stabbing => strips.sweep(sweep_strip::<WithHandles<StabbingTree<i64>>>),
            Engine::RedBlack => strips.sweep(sweep_strip::<WeightedDepth<RedBlack>>),
            Engine::Zip => strips.sweep(sweep_strip::<WeightedDepth<Zip>>),
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(deepest.into_iter().max().unwrap_or_default())
    }

    /// The shapes that cover a site, and the intersection of their pieces there.
    pub(crate) fn clique_at<C: Coord>(
        &self,
        pieces: &Pieces<C>,
        site: Point,
    ) -> Result<Clique<C>, SweepError> {
        let inset = self.inset()?;
        let rects = pieces.rects();
        let holding = Bits::of(rects.len(), |piece| sites_of(rects[piece], inset).contains(site));
        let mut clique = Clique { members: Vec::with_capacity(holding.len()), spot: None };
        for (owner, rect) in holding.iter().map(|piece| (pieces.owner(piece), rects[piece])) {
            if clique.members.last() != Some(&owner) {
                clique.members.push(owner);
                clique.spot = clique.spot.unwrap_or(rect).intersection(rect);
            }
        }
        Ok(clique)
    }
}

/// The shapes as closed ranges of sites, in which no shape holds a site twice.
pub(super) struct Sites<'a, C: Coord> {
    sweep: &'a Sweep,
    pieces: &'a Pieces<C>,
    inset: i64,
    /// The ranges and the shape of each, if the pieces would count a site twice.
    recut: Option<(Vec<Rect<C>>, Vec<usize>)>,
}

impl<'a, C: Coord> Sites<'a, C> {
    pub(super) fn new(sweep: &'a Sweep, pieces: &'a Pieces<C>) -> Result<Self, SweepError> {
        let inset = sweep.inset()?;
        let recut =
            (inset == 0 && pieces.has_polygons()).then(|| points_of_each_shape_once(pieces));
        Ok(Self { sweep, pieces, inset, recut })
    }

    pub(super) fn strips(&self, window: Rect<i64>) -> Strips<'_, C> {
        let rects = self.recut.as_ref().map_or(self.pieces.rects(), |(rects, _)| rects);
        Strips { inset: self.inset, margin: 0, ..Strips::new(self.sweep, rects, window) }
    }

    pub(super) fn owner(&self, range: usize) -> usize {
        self.recut.as_ref().map_or_else(|| self.pieces.owner(range), |(_, owners)| owners[range])
    }
}

/// The pieces of one shape share the points along its cuts, where it would count twice. This cuts
/// each shape again, into rectangles that share no point.
fn points_of_each_shape_once<C: Coord>(pieces: &Pieces<C>) -> (Vec<Rect<C>>, Vec<usize>) {
    let mut sites = (Vec::new(), Vec::new());
    for (owner, shape) in pieces.by_shape().map(|range| &pieces.rects()[range]).enumerate() {
        if let [only] = shape {
            sites.extend([(*only, owner)]);
            continue;
        }
        // As half-open ranges, whose ends may lie one past `i64::MAX`.
        let half_open = shape.iter().map(|piece| {
            let [x0, y0, x1, y1] = piece.ordinals().corners().map(i128::from);
            [x0, y0, x1 + 1, y1 + 1]
        });
        sites.extend(decompose::union(half_open).into_iter().map(|[x0, y0, x1, y1]| {
            let ordinals = Rect::new(x0 as i64, y0 as i64, (x1 - 1) as i64, (y1 - 1) as i64);
            (Rect::from_ordinals(ordinals), owner)
        }));
    }
    sites
}
