//! Pillars: rectangles that span all rows of a strip, like the crossing bars of a mesh. As in
//! Overmars and Yap, they are handled separately: they cover the whole sweep line, so need no tree.

use super::section::Section;
use super::swept::Swept;
use crate::geometry::Interval;
use crate::sweep::strips::strip::Strip;

#[derive(Default)]
pub(super) struct Pillars {
    /// The union of the pillars along x, ascending.
    pub runs: Vec<Interval<i64>>,
    /// A pillar's length within the strip's rows, and the number of its ends that lie there.
    section: (u64, u64),
}

impl Pillars {
    pub(super) fn take_from(strip: &mut Strip) -> Self {
        let (spanned, runs) = strip.take_pillars();
        let rows = strip.window.y();
        let ends =
            u64::from(rows.contains(spanned.low())) + u64::from(rows.contains(spanned.high()));
        Self { runs, section: (spanned.high().abs_diff(spanned.low().max(rows.low())), ends) }
    }

    /// Advances the sweep line over the leading `runs` that satisfy `end_first`, that is, those
    /// that end before the next event.
    #[inline]
    pub(super) fn pass(
        &self,
        runs: &mut &[Interval<i64>],
        end_first: impl Fn(Interval<i64>) -> bool,
        section: &mut impl Section,
        swept: &mut Swept<'_>,
    ) {
        let mut between = None;
        while let Some(&run) = runs.first().filter(|&&run| end_first(run)) {
            let between = *between.get_or_insert_with(|| section.length_and_ends());
            for (x, section) in [(run.low(), self.section), (run.high(), between)] {
                swept.move_to(x);
                let change = swept.change_to(section);
                swept.add_edges(change);
            }
            *runs = &runs[1..];
        }
    }
}
