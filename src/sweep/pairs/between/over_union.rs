//! The intersection over union of two shapes, from the pairs of their pieces that meet.

use foldhash::HashMap;

use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Interval, Rect};
use crate::sweep::pieces::Pieces;

pub(super) struct Shares<'a, C: Coord> {
    pieces: &'a Pieces<C>,
    /// The areas of the polygons that have been asked for.
    areas: HashMap<usize, Dyadic>,
}

impl<'a, C: Coord> Shares<'a, C> {
    pub(super) fn new(pieces: &'a Pieces<C>) -> Self {
        Self { pieces, areas: HashMap::default() }
    }

    /// `met` has all pairs of pieces in which two shapes meet.
    #[inline]
    pub(super) fn of(&mut self, met: &[[u32; 2]]) -> f64 {
        let [a, b] = met[0].map(|piece| piece as usize);
        if self.pieces.is_whole_shape(a) && self.pieces.is_whole_shape(b) {
            let [a, b] = [self.pieces.rects()[a], self.pieces.rects()[b]];
            let both = a.intersection(b).map_or(0.0, rounded_area);
            // No digits cancel, since the union is at least half of the sum.
            if both.is_normal() {
                return (both / (rounded_area(a) + rounded_area(b) - both)).min(1.0);
            }
        }
        self.without_rounding(met)
    }

    fn without_rounding(&mut self, met: &[[u32; 2]]) -> f64 {
        let rects = self.pieces.rects();
        let both = exact_area(
            met.iter().filter_map(|&[a, b]| rects[a as usize].intersection(rects[b as usize])),
        );
        let [a, b] = met[0].map(|piece| self.area_of_owner(piece as usize));
        both.share_of(&(&(&a + &b) - &both)).min(1.0)
    }

    fn area_of_owner(&mut self, piece: usize) -> Dyadic {
        let pieces = self.pieces;
        if pieces.is_whole_shape(piece) {
            return exact_area([pieces.rects()[piece]].into_iter());
        }
        let shape = pieces.owner(piece);
        let area = || exact_area(pieces.of_shapes(shape..shape + 1).iter().copied());
        self.areas.entry(shape).or_insert_with(area).clone()
    }
}

#[inline]
fn rounded_area<C: Coord>(rect: Rect<C>) -> f64 {
    let length = |side: Interval<C>| match C::IS_FLOAT {
        true => side.high().nearest_float() - side.low().nearest_float(),
        false => side.high().ordinal().wrapping_sub(side.low().ordinal()) as u64 as f64,
    };
    length(rect.x()) * length(rect.y())
}

/// The sum of the rectangles' areas.
fn exact_area<C: Coord>(rects: impl Iterator<Item = Rect<C>>) -> Dyadic {
    let length = |side: Interval<C>| match C::IS_FLOAT {
        true => {
            &Dyadic::from(side.high().nearest_float()) - &Dyadic::from(side.low().nearest_float())
        }
        false => Dyadic::scaled(side.high().ordinal().abs_diff(side.low().ordinal()).into(), 0),
    };
    rects.fold(Dyadic::default(), |sum, rect| &sum + &(&length(rect.x()) * &length(rect.y())))
}
