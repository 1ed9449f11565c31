//! The changes in the section of a union, where the line never cuts many rectangles.
//!
//! The changes are the parts of an event's interval that no other interval covers. A `BooleanList`
//! finds the same, but takes three times the steps.

use super::flips::Flips;
use crate::sweep::status::list::Slots;
use crate::sweep::status::{Span, Status};
use crate::sweep::strips::strip::{Event, Strip};

#[derive(Default)]
pub(super) struct UnionList {
    slots: Slots,
    others: Vec<Span>,
}

impl UnionList {
    pub(super) fn reset(&mut self, strip: &Strip) {
        self.slots.reset(&strip.levels, strip.pieces.len());
    }
}

impl Flips for UnionList {
    #[inline(always)]
    fn pass(&mut self, column: &[Event], mut flip: impl FnMut(Span, bool)) {
        for event in column {
            let Span { mut low, high } = event.span;
            let others = self.slots.take(event);
            if others != 0 {
                self.others.clear();
                self.slots.contents(others).for_each(|(_, span)| self.others.push(span));
                self.others.sort_unstable_by_key(|other| other.low);
                for other in &self.others {
                    if low < other.low {
                        flip(Span { low, high: other.low }, event.opens);
                    }
                    low = low.max(other.high);
                }
            }
            if low < high {
                flip(Span { low, high }, event.opens);
            }
        }
    }
}
