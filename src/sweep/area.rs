//! The area and perimeter of a union: Bentley's sweep for Klee's measure problem.
//!
//! Between two events the cross-section of the union stays the same. Its length gives area, each
//! of its runs gives two horizontal edges, and each change in its length is a vertical edge.
//!
//! A window owns its lower and left border and not the others. Every bit of area and of boundary
//! thus lies in exactly one strip, and the strips are stitched by adding them up.

pub(crate) mod boolean;
pub(super) mod boolean_list;
mod boolean_tree;
pub(super) mod depth_tree;
mod engines;
mod exact_sweep;
pub(super) mod float_grid;
pub(super) mod group_counts;
pub(super) mod measurer;
mod over_union;
mod pillars;
pub(super) mod section;
mod staircase;
mod swept;
mod two_groups;

#[cfg(feature = "layout")]
pub(crate) use self::engines::AreaInput;
use self::pillars::Pillars;
use self::section::Section;
#[cfg(feature = "layout")]
pub(crate) use self::swept::GridSums;
use self::swept::{Measurement, Swept};
use super::strips::bins::Bins;
use super::strips::strip::Strip;
use crate::geometry::{Coord, Rect};

fn sweep_strip<S: Section>(
    strip: &Strip,
    pillars: &Pillars,
    section: &mut S,
    bins: Bins<'_>,
) -> Measurement {
    section.reset(strip);
    let mut swept = Swept::new(strip, bins);
    let mut runs = &pillars.runs[..];
    for column in strip.columns() {
        let x = column[0].x;
        pillars.pass(&mut runs, |run| run.high() < x, section, &mut swept);
        if runs.first().is_some_and(|run| run.low() <= x) {
            column.iter().for_each(|event| section.update(event));
            continue;
        }
        swept.move_to(x);
        let mut changes = 0;
        for events in column.chunk_by(|a, b| a.opens == b.opens) {
            events.iter().for_each(|event| section.update(event));
            changes += swept.change_to(section.length_and_ends());
        }
        swept.add_edges(section.edges_across(changes));
    }
    pillars.pass(&mut runs, |_| true, section, &mut swept);
    swept.finish()
}

/// The area and perimeter of a union of shapes, or of another [`Overlay`](super::Overlay). See
/// [`union_area`](super::union_area).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UnionArea<C: Coord> {
    pub(super) area: C::Measure,
    pub(super) perimeter: C::Measure,
}

impl<C: Coord> UnionArea<C> {
    #[inline]
    pub(super) fn of_rect(rect: Rect<C>) -> Self {
        let half = C::widen(rect.x().length()) + C::widen(rect.y().length());
        Self { area: rect.area(), perimeter: half + half }
    }

    /// The area that the region covers.
    pub fn area(&self) -> C::Measure {
        self.area
    }

    /// The length of the region's boundary, including the boundaries of its holes.
    pub fn perimeter(&self) -> C::Measure {
        self.perimeter
    }
}
