//! The intersection over union of two shapes, from the pairs of their pieces that meet.

use foldhash::HashMap;

use super::shared_corners;
use crate::geometry::dyadic::Dyadic;
use crate::geometry::{Coord, Interval, Rect};
use crate::parallel;
use crate::sweep::pieces::Pieces;
use crate::sweep::scan;

/// The rectangles of this many pairs are fetched in a loop of their own, so that more of the
/// cache misses overlap.
const PAIRS_PER_FETCH: usize = 64;

/// The share of each pair of rectangles.
pub(super) fn of_boxes<C: Coord>(rects: &[Rect<C>], pairs: &[[usize; 2]]) -> Vec<f64> {
    let mut shares = vec![0.0; pairs.len()];
    scan::map_parts_of(&mut shares, |first, shares| {
        let mut fetched = Vec::new();
        for (shares, pairs) in
            shares.chunks_mut(PAIRS_PER_FETCH).zip(pairs[first..].chunks(PAIRS_PER_FETCH))
        {
            parallel::checkpoint();
            fetched.clear();
            fetched.extend(pairs.iter().map(|&[a, b]| (rects[a], rects[b])));
            shares.iter_mut().zip(&fetched).for_each(|(share, &(a, b))| *share = of_rects(a, b));
        }
    });
    shares
}

/// The share of each pair of shapes, given as all pairs of pieces in which the two meet.
pub(super) fn of_shapes<'a, C: Coord>(
    pieces: &Pieces<C>,
    pairs: impl Iterator<Item = &'a [[usize; 2]]>,
) -> Vec<f64> {
    let rect = |piece: usize| pieces.rects()[piece];
    let mut areas = HashMap::default();
    let share = |met: &[[usize; 2]]| {
        parallel::checkpoint();
        if met[0].iter().all(|&piece| pieces.is_whole_shape(piece)) {
            return of_rects(rect(met[0][0]), rect(met[0][1]));
        }
        let each = met[0].map(|piece| {
            let shape = pieces.owner(piece);
            let area = || exact_area(pieces.of_shapes(shape..shape + 1).iter().copied());
            areas.entry(shape).or_insert_with(area).clone()
        });
        of_areas(&exact_area(met.iter().filter_map(|&[a, b]| rect(a).intersection(rect(b)))), each)
    };
    pairs.map(share).collect()
}

/// The rectangles must meet.
#[inline(always)]
fn of_rects<C: Coord>(a: Rect<C>, b: Rect<C>) -> f64 {
    let shared @ [x0, y0, x1, y1] = shared_corners(a, b);
    let both = rounded_area(shared);
    if both >= f64::MIN_POSITIVE {
        // No digits cancel, since the union is at least half of the sum.
        (both / (rounded_area(a.corners()) + rounded_area(b.corners()) - both)).min(1.0)
    } else if x0 == x1 || y0 == y1 {
        0.0
    } else {
        of_tiny_rects(a, b)
    }
}

#[cold]
fn of_tiny_rects<C: Coord>(a: Rect<C>, b: Rect<C>) -> f64 {
    of_areas(&exact_area(a.intersection(b)), [a, b].map(|rect| exact_area([rect])))
}

fn of_areas(both: &Dyadic, [first, second]: [Dyadic; 2]) -> f64 {
    both.share_of(&(&(&first + &second) - both)).min(1.0)
}

#[inline(always)]
fn rounded_area<C: Coord>([x0, y0, x1, y1]: [C; 4]) -> f64 {
    let length = |low: C, high: C| match C::IS_FLOAT {
        true => high.nearest_float() - low.nearest_float(),
        false => high.ordinal().wrapping_sub(low.ordinal()) as u64 as f64,
    };
    length(x0, x1) * length(y0, y1)
}

/// The sum of the rectangles' areas.
fn exact_area<C: Coord>(rects: impl IntoIterator<Item = Rect<C>>) -> Dyadic {
    let length = |side: Interval<C>| match C::IS_FLOAT {
        true => {
            &Dyadic::from(side.high().nearest_float()) - &Dyadic::from(side.low().nearest_float())
        }
        false => Dyadic::scaled(side.high().ordinal().abs_diff(side.low().ordinal()).into(), 0),
    };
    rects
        .into_iter()
        .fold(Dyadic::default(), |sum, rect| &sum + &(&length(rect.x()) * &length(rect.y())))
}
