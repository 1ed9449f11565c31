//! What the contour sweep asks of a status.

use crate::sweep::area::boolean_list::BooleanList;
use crate::sweep::status::Span;
use crate::sweep::strips::strip::Event;

/// A status that reports how the cross-section of a region changes.
pub(super) trait Flips {
    /// Takes the events at one x, and reports each stretch that enters or leaves the region. Two
    /// reports may undo each other.
    fn pass(&mut self, column: &[Event], flip: impl FnMut(Span, bool));
}

impl Flips for BooleanList {
    #[inline]
    fn pass(&mut self, column: &[Event], mut flip: impl FnMut(Span, bool)) {
        column.iter().for_each(|event| _ = self.take(event, &mut flip));
    }
}
