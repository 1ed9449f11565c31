//! Selecting whole polygons, which no halo is wide enough for.
//!
//! One walk labels the components and gathers their [`Traits`]. A component is judged in the window
//! that completes it, and the verdict is handed down to the tiles that hold its parts (`picked`). The
//! result is a derived layer with a cell for each window, so what repeats is still stored once.
//! Polygons that touch at a corner count as one, as they do in KLayout.

mod picked;

use std::sync::Arc;

use self::picked::{Picked, Placed, Verdict};
use super::AnalysisError;
use super::connectivity::{Gather, Labelling, State, Traits, gather};
use super::expr::{Expr, Operator};
use super::plan::{Builder, Operand, Resolved, Selection};
use super::walk::{Join, Tile, Workload};
use crate::geometry::{Point, Rect, Touch};
use crate::layout::Top;
use crate::layout::transform::Transform;
use crate::sweep::Sweep;

/// The polygons of `from` that a selection picks. `name` is what errors call the expression.
pub(super) fn select<'a>(
    top: &Top<'a>,
    name: &str,
    from: Resolved<'a>,
    selection: Selection<'a>,
) -> Result<Operand<'a>, AnalysisError> {
    let picker = Picker { top, name };
    let part = |operator, other| from.clone().then(operator, other);
    // A second expression joins the components that it touches, and marks them.
    match selection {
        Selection::Interacting(other) => picker.pick(&[from, other], Test::Marked(true)),
        Selection::Inside(other) => {
            let uncovered = part(Operator::Difference, other);
            picker.pick(&[from, uncovered], Test::Marked(false))
        }
        Selection::Outside(other) => {
            let covered = part(Operator::Intersection, other);
            picker.pick(&[from, covered], Test::Marked(false))
        }
        Selection::WithArea(range) => picker.pick(&[from], Test::Area(range)),
        Selection::Holes => {
            // A hole takes in the islands that lie in it, so only the outermost polygons count.
            let (space, frame) = space_around(top, name, &from, 0)?;
            let outside = Expr::Operand(picker.pick(&[space], Test::Outside(frame, true))?);
            let outermost = Expr::Operand(picker.pick(&[from, outside], Test::Marked(true))?);
            let space = Expr::Operand(boxes(top, &[frame])?).then(Operator::Difference, outermost);
            picker.pick(&[space], Test::Outside(frame, false))
        }
    }
}

/// What an expression leaves empty within a frame that has some `room` all around it, and that
/// frame.
pub(super) fn space_around<'a>(
    top: &Top<'a>,
    name: &str,
    expr: &Resolved<'a>,
    room: i64,
) -> Result<(Resolved<'a>, Rect<i64>), AnalysisError> {
    let mut builder = Builder::new(name, top.shape_limit());
    let root = builder.add(expr)?;
    let plan = builder.finish_merged(vec![root]);
    let extent = plan.layers().filter_map(|(_, layer)| layer.extent()).reduce(Rect::hull);
    let frame = extent.unwrap_or(Rect::new(0, 0, 0, 0)).grown(plan.halo() + room + 4);
    Transform::default().checked_bounds(frame).ok_or(crate::sweep::SweepError::OutOfRange)?;
    Ok((Expr::Operand(boxes(top, &[frame])?).then(Operator::Difference, expr.clone()), frame))
}

/// A derived layer of some boxes.
pub(super) fn boxes<'a>(top: &Top<'a>, rects: &[Rect<i64>]) -> Result<Operand<'a>, AnalysisError> {
    let make = || Picked::of_boxes(rects).into_cells(u64::MAX).ok_or(AnalysisError::EmptyRegion);
    Ok(Operand::derived(top.derived(&format!("{rects:?}"), make)?)?)
}

/// Which components are picked.
#[derive(Debug)]
enum Test {
    /// Those that are marked, or those that are not.
    Marked(bool),
    Area(std::ops::Range<super::Amount>),
    /// Of the space within a frame: the outside, or all but the outside.
    Outside(Rect<i64>, bool),
}

impl Test {
    fn picks(&self, traits: &Traits) -> bool {
        match self {
            Self::Marked(wanted) => traits.is_marked == *wanted,
            Self::Area(range) => range.contains(&traits.area()),
            Self::Outside(frame, wanted) => traits.spans(*frame) == *wanted,
        }
    }
}

struct Picker<'p, 'a> {
    top: &'p Top<'a>,
    name: &'p str,
}

impl<'a> Picker<'_, 'a> {
    /// The polygons of the first expression whose components pass a test.
    fn pick(&self, exprs: &[Resolved<'a>], test: Test) -> Result<Operand<'a>, AnalysisError> {
        let make = || {
            let mut builder = Builder::new(self.name, self.top.shape_limit());
            let outputs = exprs.iter().map(|expr| builder.add(expr)).collect::<Result<_, _>>()?;
            let workload = Workload::in_tiles(builder.finish_merged(outputs));
            // Where polygons touch at a corner, the spaces on either side of it are apart.
            let touch = if let Test::Outside(..) = test { Touch::Edge } else { Touch::Corner };
            let picking = Picking { workload: &workload, test: &test };
            let all = gather(&workload, &[], &picking, &Sweep::new().touch(touch), 0.0)?;
            all.into_cells(workload.plan.max_shapes).ok_or_else(|| workload.plan.too_many_shapes())
        };
        Ok(Operand::derived(self.top.derived(&format!("{test:?} {exprs:?}"), make)?)?)
    }
}

struct Picking<'q, 'a> {
    workload: &'q Workload<'a>,
    test: &'q Test,
}

impl Picking<'_, '_> {
    /// `traits_of` gives the traits of a closed component from its label.
    fn verdict(&self, state: State, traits_of: impl Fn(usize) -> Traits) -> Verdict {
        match state {
            State::Open(number) => Verdict::Open(number),
            State::Closed(label) => Verdict::Picked(self.test.picks(&traits_of(label as usize))),
        }
    }
}

impl Gather for Picking<'_, '_> {
    type Value = Traits;
    type Kept = Placed;

    fn values(
        &self,
        _: &Tile<'_, '_>,
        found: &Labelling<'_, '_>,
    ) -> Result<Vec<Traits>, AnalysisError> {
        Traits::of_tile(self.workload, found)
    }

    fn add(traits: &mut Traits, other: Traits) {
        traits.add(other);
    }

    fn keep_of_tile(
        &self,
        found: &Labelling<'_, '_>,
        traits: &[Traits],
    ) -> Result<Placed, AnalysisError> {
        let verdicts = found.states.iter().map(|&state| self.verdict(state, |label| traits[label]));
        Ok(Picked::of_tile(found, &Vec::from_iter(verdicts)))
    }

    fn keep_of_join(
        &self,
        _: Join,
        parts: Vec<(Placed, &[State])>,
        closed: &[Option<Traits>],
    ) -> Result<Placed, AnalysisError> {
        let verdict =
            |&state: &State| self.verdict(state, |label| closed[label].unwrap_or_default());
        let parts =
            parts.into_iter().map(|(part, states)| (part, states.iter().map(verdict).collect()));
        Ok(Placed { picked: Arc::new(Picked::Parts(parts.collect())), shift: [0, 0] })
    }

    fn shift(kept: &mut Placed, open: &mut [Traits], by: Point) {
        kept.shift = [0, 1].map(|axis| kept.shift[axis].wrapping_add(by[axis]));
        open.iter_mut().for_each(|traits| traits.shift(by));
    }
}
