//! The pairs between two sets in one strip, with a plain list as the status of each.
//!
//! A rectangle that opens is tested against all that the other list holds, and drops from it those
//! that have closed. This needs no ranking of levels and no closing events, and is the fastest way
//! as long as the line cuts few rectangles, or most tests find a pair.

use super::Sets;
use super::found::Found;
use crate::geometry::Rect;
use crate::parallel;
use crate::sweep::strips::strip::Strip;

/// A tree is faster once there are more tests than this for each rectangle and each pair.
const MOST_TESTS_EACH: usize = 64;

#[derive(Default)]
pub(super) struct Scan {
    /// For each set, the rectangles that may still be open, and their indexes in the input.
    open: [Vec<(Rect<i64>, u32)>; 2],
    pieces: Vec<u32>,
}

impl Scan {
    /// `None` if too many tests find nothing.
    pub(super) fn pairs(&mut self, strip: &mut Strip, sets: Sets<'_>) -> Option<Vec<[u32; 2]>> {
        self.open.iter_mut().for_each(Vec::clear);
        self.pieces.clone_from(&strip.pieces);
        let bottom = strip.window.y().low();
        let (rects, by_left_side) = strip.by_left_side();
        let mut found = Found::new(sets.room);
        let mut tests = 0;
        for index in by_left_side {
            parallel::checkpoint();
            if !found.has_room() {
                break;
            }
            let (rect, piece) = (rects[index as usize], self.pieces[index as usize]);
            let set = sets.set_of(piece);
            let others = &mut self.open[1 - set];
            tests += others.len();
            if tests > MOST_TESTS_EACH.saturating_mul(rects.len() + found.len()) {
                return None;
            }
            let mut kept = 0;
            for place in 0..others.len() {
                let (other, other_piece) = others[place];
                others[kept] = (other, other_piece);
                kept += usize::from(other.x().high() >= rect.x().low());
                // A pair of which both begin below the strip belongs to a lower one.
                let is_own = rect.y().low().max(other.y().low()) >= bottom;
                if is_own & rect.meets_at_all(other) && rect.meets(other, sets.touch) {
                    found.push(piece, other_piece);
                }
            }
            others.truncate(kept);
            self.open[set].push((rect, piece));
        }
        Some(found.into_pairs())
    }
}
