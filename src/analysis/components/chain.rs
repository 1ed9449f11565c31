//! A shortest chain of a net's pieces between two sets of points.
//!
//! The search is breadth first, from both ends in turn, so it seldom reaches the many contacts of a
//! supply. Each end takes the pieces that it reaches out of R-trees of its own, and so meets a piece only
//! once, however many others overlap it.

use std::ops::ControlFlow;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, SelectionFunction};

use super::pieces::{Piece, mended};
use super::trace::{Probe, Trace};
use crate::analysis::AnalysisError;
use crate::geometry::{Point, Rect, Touch};
use crate::parallel;

/// The most pieces of a net that are searched, which take about 1.5 GB.
const MOST_PIECES: usize = 1 << 23;
const UNREACHED: u32 = u32::MAX;

type Leaf = GeomWithData<Rectangle<Point>, u32>;

fn envelope(rect: Rect<i64>) -> AABB<Point> {
    let [x0, y0, x1, y1] = rect.corners();
    AABB::from_corners([x0, y0], [x1, y1])
}

/// Selects the pieces that meet one piece.
struct Meeting<'p> {
    all: &'p [Piece],
    piece: &'p Piece,
    touch: Touch,
}

impl SelectionFunction<Leaf> for Meeting<'_> {
    fn should_unpack_parent(&self, parent: &AABB<Point>) -> bool {
        parent.intersects(&envelope(self.piece.bounds))
    }

    fn should_unpack_leaf(&self, leaf: &Leaf) -> bool {
        self.piece.meets(&self.all[leaf.data as usize], self.touch)
    }
}

/// The search from one end.
struct Search {
    /// The pieces that are left on each layer. A tree is built when the search first needs it.
    left: Vec<Option<RTree<Leaf>>>,
    /// The piece from which each was reached. A piece at the end is reached from itself.
    reached_from: Vec<u32>,
    frontier: Vec<u32>,
}

impl Search {
    fn new(pieces: &[Piece], ends: &[Probe]) -> Self {
        let point = |&Probe { at: [x, y], .. }: &Probe| Rect::new(x, y, x, y);
        let leaves =
            ends.iter().zip(0..).map(|(end, at)| Leaf::new(envelope(point(end)).into(), at));
        let tree = RTree::bulk_load(leaves.collect());
        let is_at_end = |piece: &Piece| {
            let mut near = tree
                .locate_in_envelope_intersecting(envelope(piece.bounds))
                .map(|it| &ends[it.data as usize]);
            near.any(|end| end.layer == piece.layer && piece.covers_some_of(point(end).grown(1)))
        };
        let frontier =
            Vec::from_iter((0..).zip(pieces).filter(|it| is_at_end(it.1)).map(|(at, _)| at));
        let mut reached_from = vec![UNREACHED; pieces.len()];
        frontier.iter().for_each(|&piece| reached_from[piece as usize] = piece);
        Self { left: (0..=u8::MAX).map(|_| None).collect(), reached_from, frontier }
    }

    /// Reaches all pieces that are one step further. The pieces must be sorted by layer.
    fn advance(&mut self, all: &[Piece], links: &[[u8; 2]]) {
        for from in std::mem::take(&mut self.frontier) {
            parallel::checkpoint();
            let piece = &all[from as usize];
            let linked =
                links.iter().filter(|link| link[0] != link[1] && link.contains(&piece.layer));
            let linked = linked.map(|&[a, b]| (a ^ b ^ piece.layer, Touch::Overlap));
            for (layer, touch) in linked.chain([(piece.layer, Touch::Corner)]) {
                let tree = self.left[usize::from(layer)].get_or_insert_with(|| {
                    let own = all.partition_point(|it| it.layer < layer)
                        ..all.partition_point(|it| it.layer <= layer);
                    RTree::bulk_load(
                        own.map(|at| Leaf::new(envelope(all[at].bounds).into(), at as u32))
                            .collect(),
                    )
                });
                for Leaf { data: next, .. } in
                    tree.drain_with_selection_function(Meeting { all, piece, touch })
                {
                    if self.reached_from[next as usize] == UNREACHED {
                        self.reached_from[next as usize] = from;
                        self.frontier.push(next);
                    }
                }
            }
        }
    }

    /// The pieces from one that has been reached back to the end.
    fn way_back(&self, from: u32) -> Vec<u32> {
        let before =
            |&piece: &u32| Some(self.reached_from[piece as usize]).filter(|&it| it != piece);
        std::iter::successors(Some(from), before).collect()
    }
}

impl Trace<'_, '_> {
    /// A chain of the fewest pieces of a net, from one of some points to one of some others. `None` if the
    /// net has too many pieces to search, or hangs together only by a polygon whose parts lie apart.
    pub(crate) fn chain(
        &self,
        net: usize,
        ends: [&[Probe]; 2],
    ) -> Result<Option<Vec<Piece>>, AnalysisError> {
        let mut pieces = Vec::new();
        let taken = self.for_each_piece(&[net], Rect::plane(), |_, piece| {
            pieces.push(piece);
            if pieces.len() > MOST_PIECES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        if taken.is_break() {
            return Ok(None);
        }
        let pieces = mended(pieces);
        let links = Vec::from_iter(self.of.links.iter().map(|link| link.map(|layer| layer.0)));
        let mut searches = ends.map(|ends| Search::new(&pieces, ends));
        let mut turn = 0;
        while searches.iter().all(|search| !search.frontier.is_empty()) {
            // Until now the searches had no piece in common, so any that they share is on a shortest chain.
            let is_shared =
                |&&piece: &&u32| searches[1 - turn].reached_from[piece as usize] != UNREACHED;
            if let Some(&middle) = searches[turn].frontier.iter().filter(is_shared).min() {
                let [first, second] = searches.each_ref().map(|search| search.way_back(middle));
                let chain = first.iter().rev().chain(&second[1..]);
                return Ok(Some(chain.map(|&piece| pieces[piece as usize].clone()).collect()));
            }
            turn = usize::from(searches[1].frontier.len() < searches[0].frontier.len());
            searches[turn].advance(&pieces, &links);
        }
        Ok(None)
    }
}
