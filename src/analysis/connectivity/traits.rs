//! What selections and rules ask of a whole polygon.

use super::question::Labelling;
use crate::analysis::flat::method::Method;
use crate::analysis::plan::OutputId;
use crate::analysis::sums::Fixed;
use crate::analysis::walk::Workload;
use crate::analysis::{Amount, AnalysisError};
use crate::geometry::{Point, Rect};
use crate::sweep::Sweep;
use crate::sweep::strips::bins::Bins;

/// The traits of a component of merged polygons, or of its part in a window. The polygons of the
/// plan's first output are measured, and those of any other only mark the components they are in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    area: Fixed,
    /// `None` if the component has only marks so far.
    pub bounds: Option<Rect<i64>>,
    pub is_marked: bool,
}

impl Traits {
    /// The traits of each of a tile's components, by label.
    pub(crate) fn of_tile(
        workload: &Workload<'_>,
        Labelling { fragments, labels, states, .. }: &Labelling<'_, '_>,
    ) -> Result<Vec<Self>, AnalysisError> {
        let sweep = Sweep::new();
        let method =
            Method::new(&workload.plan, None, &workload.tuning, &sweep).without_perimeter();
        let squares = fragments.window.plus(Rect::new(0, 0, 1, 1));
        let mut all = vec![Self::default(); states.len()];
        for ((fragment, &label), index) in fragments.all.iter().zip(labels).zip(0..) {
            let mut own = Self { is_marked: fragment.output != OutputId(0), ..Self::default() };
            if !own.is_marked {
                own.bounds = Some(fragment.bounds);
                own.area = if fragments.wedges_of(index).is_some() {
                    method
                        .measure(&fragments.geometry([index]), fragments.window, Bins::NONE)?
                        .sums
                        .area
                } else {
                    let seen = fragments
                        .rects_of(fragment)
                        .iter()
                        .filter_map(|it| it.intersection(squares));
                    seen.map(Rect::area).sum::<u128>().into()
                };
            }
            all[label as usize].add(own);
        }
        Ok(all)
    }

    pub(crate) fn area(&self) -> Amount {
        self.area.rounded()
    }

    /// Whether the box is as large as a frame. Of the space around a layer, only the outside is.
    pub(crate) fn spans(&self, frame: Rect<i64>) -> bool {
        self.bounds.is_some_and(|own| own.x().length() == frame.x().length())
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.area = self.area + other.area;
        self.bounds = self.bounds.into_iter().chain(other.bounds).reduce(Rect::hull);
        self.is_marked |= other.is_marked;
    }

    pub(crate) fn shift(&mut self, by: Point) {
        self.bounds = self.bounds.map(|bounds| bounds.shifted(by));
    }
}
