//! The pairs among a few rectangles, where a double loop is faster than setting up a sweep.

use crate::geometry::{Coord, Touch};
use crate::sweep::pieces::Pieces;

/// A bit for each rectangle.
type Set = u128;

const MOST: usize = Set::BITS as usize;

pub(super) fn are_few<C: Coord>(pieces: &Pieces<C>) -> bool {
    pieces.rects().len() <= MOST && !pieces.has_polygons()
}

/// Reports the pairs in the order in which the sweep finds them, so that all engines agree.
pub(super) fn pairs<C: Coord>(
    pieces: &Pieces<C>,
    touch: Touch,
    mut report: impl FnMut([usize; 2]),
) {
    let rects = pieces.rects();
    let mut order: [u8; MOST] = std::array::from_fn(|piece| piece as u8);
    let order = &mut order[..rects.len()];
    let rect = |piece: u8| rects[usize::from(piece)].ordinals();
    order.sort_by_key(|&piece| (rect(piece).x().low(), rect(piece).y().low()));

    let mut report_all = |piece: u8, mut others: Set| {
        while others != 0 {
            let [a, b] =
                [piece.into(), others.trailing_zeros() as usize].map(|at| pieces.owner(at));
            report([a.min(b), a.max(b)]);
            others &= others - 1;
        }
    };
    let inset = i64::from(touch == Touch::Overlap);
    // The rectangles that the line still cuts are kept at the front of `open`.
    let mut open = [0_u8; MOST];
    let mut count = 0;
    for column in order.chunk_by(|&a, &b| rect(a).x().low() == rect(b).x().low()) {
        let x = rect(column[0]).x().low();
        if touch == Touch::Edge {
            let ending = open[..count].iter().filter(|&&other| rect(other).x().high() == x);
            for &piece in column {
                let abutting =
                    ending.clone().filter(|&&other| rect(other).meets(rect(piece), touch));
                report_all(piece, abutting.fold(0, |set, &other| set | 1 << other));
            }
        }
        for &piece in column {
            let [_, bottom, _, top] = rect(piece).corners();
            let mut others: Set = 0;
            for place in 0..std::mem::take(&mut count) {
                let other = open[place];
                let [_, low, right, high] = rect(other).corners();
                let is_open = right - i64::from(touch != Touch::Corner) >= x;
                if is_open & (low <= top - inset) & (bottom <= high - inset) {
                    others |= 1 << other;
                }
                open[count] = other;
                count += usize::from(right >= x);
            }
            report_all(piece, others);
            open[count] = piece;
            count += 1;
        }
    }
}
