//! Grouping differences that lie close together, on any layers, into places for close-ups.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::analysis::{Component, Differences};
use crate::geometry::Rect;

/// How many of each layer's largest differences are grouped.
const MOST_PIECES: usize = 200;
/// A difference stays out of a place this many times as long as itself, where it could not be seen.
const MOST_LENGTHS: u64 = 300;

pub(super) struct Place<'a> {
    /// Each difference with the index of its layer, the largest first.
    pub pieces: Vec<(usize, &'a Component)>,
    /// The box around the differences. Of a long thin difference it holds only one end.
    core: Rect<i64>,
}

impl Place<'_> {
    /// The indices of the place's layers, beginning with the layer of the largest difference.
    pub(super) fn layers(&self) -> Vec<usize> {
        let mut layers = Vec::new();
        for (layer, _) in &self.pieces {
            if !layers.contains(layer) {
                layers.push(*layer);
            }
        }
        layers
    }

    fn meets(&self, rect: Rect<i64>) -> bool {
        let meets = |(_, piece): &(_, &Component)| core_of(piece.bounds()).meets_at_all(rect);
        self.core.meets_at_all(rect) && self.pieces.iter().any(meets)
    }

    pub(super) fn bounds(&self) -> Rect<i64> {
        self.pieces.iter().map(|(_, piece)| piece.bounds()).fold(self.core, Rect::hull)
    }

    /// A square around the place. A small place gets more surroundings, up to a side of `context`.
    pub(super) fn frame(&self, context: u64) -> Rect<i64> {
        let length = longer_side(self.core);
        let side = length.saturating_add(length / 2).max(length.saturating_mul(24).min(context));
        let [x0, y0, x1, y1] = self.core.corners();
        let [x, y] = [x0.midpoint(x1), y0.midpoint(y1)];
        Rect::new(x, y, x, y).grown((side.clamp(16, 1 << 62) / 2) as i64)
    }
}

/// The places, in the order in which they get a close-up. A place belongs to the layer of its
/// largest difference, and the layers take turns, so that a change that repeats hides no other.
///
/// Two differences are close if their gap is at most `reach`, or the thickness of the smaller.
pub(super) fn ranked<'a>(
    layers: impl Iterator<Item = &'a Differences>,
    reach: u64,
) -> Vec<Place<'a>> {
    let pieces = layers.enumerate().flat_map(|(layer, found)| {
        found.largest().iter().take(MOST_PIECES).map(move |piece| (layer, piece))
    });
    let mut pieces: Vec<_> = pieces.collect();
    pieces.sort_by_key(|(_, piece)| Reverse(piece.size().area()));
    let mut places: Vec<Place<'_>> = Vec::new();
    for (layer, piece) in pieces {
        let mut core = core_of(piece.bounds());
        let near = core.grown(girth(core).max(reach).min(1 << 62) as i64);
        let most = longer_side(core).saturating_mul(MOST_LENGTHS);
        // The difference joins the first place near it, and all other near places merge into that.
        let mut first = None;
        let mut at = 0;
        while let Some(place) = places.get(at) {
            if place.meets(near) && longer_side(core.hull(place.core)) <= most {
                core = core.hull(place.core);
                let first = *first.get_or_insert(at);
                if first < at {
                    let joined = places.remove(at);
                    places[first].pieces.extend(joined.pieces);
                    continue;
                }
            }
            at += 1;
        }
        match first.map(|first| &mut places[first]) {
            Some(place) => {
                place.pieces.push((layer, piece));
                place.core = core;
            }
            None => places.push(Place { pieces: vec![(layer, piece)], core }),
        }
    }
    let mut turns: HashMap<usize, usize> = HashMap::new();
    let with_turn = |place: Place<'a>| {
        (*turns.entry(place.pieces[0].0).and_modify(|turn| *turn += 1).or_default(), place)
    };
    let mut places: Vec<_> = places.into_iter().map(with_turn).collect();
    places.sort_by_key(|&(turn, _)| turn);
    places.into_iter().map(|(_, place)| place).collect()
}

pub(super) fn longer_side(rect: Rect<i64>) -> u64 {
    rect.x().length().max(rect.y().length())
}

fn girth(rect: Rect<i64>) -> u64 {
    rect.x().length().min(rect.y().length())
}

/// The box of a difference, or one end of it if it is too thin to be seen whole.
fn core_of(piece: Rect<i64>) -> Rect<i64> {
    const MOST_GIRTHS: u64 = 60;
    let most = girth(piece).saturating_mul(MOST_GIRTHS);
    let [x0, y0, x1, y1] = piece.corners();
    Rect::new(
        x0,
        y0,
        x1.min(x0.saturating_add_unsigned(most)),
        y1.min(y0.saturating_add_unsigned(most)),
    )
}
