//! The pairs between two sets in one strip, by scanning ahead in sorted lists.
//!
//! Each rectangle is tested against those of the other set that open before it closes. This needs
//! no status, and is the fastest way as long as the line cuts few rectangles, or most tests find a
//! pair.

use super::found::Found;
use super::{Sets, meet};
use crate::geometry::{Rect, Touch};
use crate::parallel;
use crate::sweep::strips::strip::Strip;

/// A tree is faster once there are more tests than this for each rectangle and each pair.
const MOST_TESTS_EACH: usize = 64;
/// This many tests are made without a branch. Most rectangles of a thin strip need no more.
const BLOCK: usize = 4;
/// The index of the entries that fill the last block of a list.
const PADDING: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Scan {
    /// For each set, its rectangles by left side, with their indexes in the input.
    sorted: [Vec<(Rect<i64>, u32)>; 2],
    /// For each rectangle of each set, how many of the other set come before it.
    others_before: [Vec<u32>; 2],
    pieces: Vec<u32>,
}

impl Scan {
    /// `None` if too many tests find nothing.
    pub(super) fn pairs(&mut self, strip: &mut Strip, sets: Sets<'_>) -> Option<Vec<[u32; 2]>> {
        self.load(strip, sets);
        let bottom = strip.window.y().low();
        // Each rule gets a loop that need not look at it.
        match sets.touch {
            Touch::Overlap => self.scan(bottom, Sets { touch: Touch::Overlap, ..sets }),
            Touch::Edge => self.scan(bottom, Sets { touch: Touch::Edge, ..sets }),
            Touch::Corner => self.scan(bottom, Sets { touch: Touch::Corner, ..sets }),
        }
    }

    /// `bottom` is the strip's first row.
    #[inline(always)]
    fn scan(&self, bottom: i64, sets: Sets<'_>) -> Option<Vec<[u32; 2]>> {
        let mut found = Found::new(sets.room);
        let mut tests = 0;
        for set in 0..2 {
            let (own, others) = (&self.sorted[set], &self.sorted[1 - set]);
            for (&(rect, piece), &before) in own.iter().zip(&self.others_before[set]) {
                parallel::checkpoint();
                if !found.has_room() {
                    break;
                }
                for block in others[before as usize..].as_chunks::<BLOCK>().0 {
                    let mut marked = [([0; 2], false); BLOCK];
                    for (place, &(other, other_piece)) in marked.iter_mut().zip(block) {
                        // A pair of which both begin below the strip belongs to a lower one.
                        let is_own = rect.y().low().max(other.y().low()) >= bottom;
                        let is_pair =
                            is_own & (other_piece != PADDING) & meet(rect, other, sets.touch);
                        *place = ([piece, other_piece], is_pair);
                    }
                    found.push_some(marked);
                    tests += BLOCK;
                    if block[BLOCK - 1].0.x().low() > rect.x().high() {
                        break;
                    }
                }
                if tests > MOST_TESTS_EACH.saturating_mul(self.pieces.len() + found.len()) {
                    return None;
                }
            }
        }
        Some(found.into_pairs())
    }

    fn load(&mut self, strip: &mut Strip, sets: Sets<'_>) {
        self.sorted.iter_mut().for_each(Vec::clear);
        self.others_before.iter_mut().for_each(Vec::clear);
        self.pieces.clone_from(&strip.pieces);
        let (rects, by_left_side) = strip.by_left_side();
        for index in by_left_side {
            let piece = self.pieces[index as usize];
            let set = sets.set_of(piece);
            self.others_before[set].push(self.sorted[1 - set].len() as u32);
            self.sorted[set].push((rects[index as usize], piece));
        }
        let beyond = Rect::new(i64::MAX, i64::MAX, i64::MAX, i64::MAX);
        self.sorted.iter_mut().for_each(|list| list.extend([(beyond, PADDING); BLOCK - 1]));
    }
}
