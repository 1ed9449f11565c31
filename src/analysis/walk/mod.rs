//! The one walk through a material's hierarchy, by which every question is answered.
//!
//! 1. **Cut** (`partition`, `catalogue`). The plane is halved again and again, mostly along the edges of
//!    instances. A window owns its integer points, so every point lies in just one half.
//! 2. **Recognise** (`item`). Two windows that hold the same things in the same places are one, and
//!    the second is not cut any further. They must agree in the plan's *halo* around them too.
//!    The windows thus form a graph far smaller than a tree.
//!    A window outside the material's *focus* is dropped, since the material is known to be empty
//!    there. In a diff, that is where the two layouts agree.
//! 3. **Flatten** (`tile`). A window that is not worth halving is a tile. Instances in it that touch
//!    nothing are taken out first, as windows of their own (`isolated`). For a question about
//!    polygons, a tile is halved until its polygons fit in memory (`crossings`).
//! 4. **Fold** (here). A [`Question`] summarises each tile, and joins the summaries of a window's
//!    parts. That is done once for a window however often it occurs, as in Gosper's Hashlife.

mod catalogue;
mod context;
mod crossings;
mod flattener;
mod halving;
mod isolated;
mod item;
mod nodes;
mod partition;
mod points;
mod positions;
mod sample;
mod small_cells;
mod tile;
mod window;
mod workload;

use std::sync::OnceLock;

pub(super) use self::catalogue::is_absent;
pub(super) use self::flattener::Flattener;
pub(super) use self::points::Points;
pub(super) use self::positions::{Position, Positions};
use self::small_cells::SmallCells;
pub(super) use self::tile::Tile;
pub(super) use self::window::{Cut, Detail};
use self::window::{Division, Occurrence, Selection, Window};
pub(super) use self::workload::Workload;
use super::AnalysisError;
use super::flat::{FlatGeometry, FlatShapes};
use crate::geometry::{Point, Rect};
use crate::parallel;

/// Something to find out about a material, window by window.
pub(super) trait Question: Sync {
    /// What is known of a window. It may depend only on what the walk's [`Detail`] compares.
    type Summary: Clone + Send + Sync;

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Self::Summary, AnalysisError>;

    /// The summary of a window from those of its parts.
    fn join(&self, parts: Vec<Self::Summary>, join: Join) -> Result<Self::Summary, AnalysisError>;

    /// Moves a summary to an equal window that lies `by` away. Add with wrapping, since `by` may
    /// itself have wrapped.
    fn shift(_summary: &mut Self::Summary, _by: Point) {}
}

/// Two questions in one walk.
impl<A: Question, B: Question> Question for (&A, &B) {
    type Summary = (A::Summary, B::Summary);

    fn summarise(&self, tile: &Tile<'_, '_>) -> Result<Self::Summary, AnalysisError> {
        Ok((self.0.summarise(tile)?, self.1.summarise(tile)?))
    }

    fn join(&self, parts: Vec<Self::Summary>, join: Join) -> Result<Self::Summary, AnalysisError> {
        let (first, second) = parts.into_iter().unzip();
        Ok((self.0.join(first, join)?, self.1.join(second, join)?))
    }

    fn shift(summary: &mut Self::Summary, by: Point) {
        A::shift(&mut summary.0, by);
        B::shift(&mut summary.1, by);
    }
}

/// A window whose parts are joined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Join {
    /// The window's number in the walk.
    pub window: usize,
    pub bounds: Rect<i64>,
    /// The line between the two parts. `None` if no shape of one part touches a shape of another.
    pub cut: Option<Cut>,
}

/// The distinct windows of a material.
pub(super) struct Walk<'m, 'a> {
    workload: &'m Workload<'a>,
    /// Each window comes after its parts, so the last one holds everything.
    windows: Vec<Window>,
    small: SmallCells,
}

impl<'m, 'a> Walk<'m, 'a> {
    /// Cuts the plan's scope into windows. Without a `detail` no windows are compared, and so each
    /// occurs once.
    pub(super) fn new(
        workload: &'m Workload<'a>,
        detail: Option<Detail>,
    ) -> Result<Self, AnalysisError> {
        Self::within(workload, detail, workload.plan.scope())
    }

    /// Walks only the points of a window, which must lie in the plan's scope.
    pub(super) fn within(
        workload: &'m Workload<'a>,
        detail: Option<Detail>,
        window: Rect<i64>,
    ) -> Result<Self, AnalysisError> {
        workload.plan.check_operands()?;
        let small = SmallCells::new(&workload.plan);
        let mut windows = partition::windows_of(workload, detail, window)?;
        // A diff, which has a focus, skips this step: nearly every instance touches its twin.
        // So does a plan with a halo, in which an instance bears on more than it touches.
        if detail.is_some() && workload.focus().is_none() && workload.plan.halo() == 0 {
            windows = isolated::take_out(&workload.plan, &small, windows)?;
        }
        Ok(Self { workload, windows, small })
    }

    pub(super) fn workload(&self) -> &'m Workload<'a> {
        self.workload
    }

    pub(super) fn window_count(&self) -> usize {
        self.windows.len()
    }

    /// About how many rectangles a fold flattens.
    pub(super) fn work(&self) -> f64 {
        self.windows.iter().map(Window::work).sum()
    }

    #[cfg(test)]
    pub(super) fn has_repeats(&self) -> bool {
        !self.shared_windows().is_empty()
    }

    pub(super) fn tiles(&self) -> Vec<Rect<i64>> {
        let tiles = self.windows.iter().filter(|window| window.parts().is_empty());
        tiles.map(|tile| tile.bounds).collect()
    }

    /// The [geometry](Tile::geometry) of `window`, which need not be one of this walk.
    pub(super) fn geometry_in(&self, window: Rect<i64>) -> Result<FlatGeometry<'_>, AnalysisError> {
        self.tile(0, window, &Selection::All).geometry()
    }

    /// The shapes whose bounding boxes share a point with `window`.
    pub(super) fn shapes_in(&self, window: Rect<i64>) -> Result<FlatShapes<'a>, AnalysisError> {
        self.tile(0, window, &Selection::All).flatten()
    }

    fn tile<'w>(
        &'w self,
        window: usize,
        bounds: Rect<i64>,
        selection: &'w Selection,
    ) -> Tile<'w, 'a> {
        let work = self.windows[window].work();
        Tile { window, work, ..Tile::new(&self.workload.plan, &self.small, selection, bounds) }
    }

    /// Computes the summary of the whole plan. The fold counts as `share` of the progress.
    pub(super) fn fold<Q: Question>(
        &self,
        question: &Q,
        share: f64,
    ) -> Result<Q::Summary, AnalysisError> {
        let fold = Fold {
            walk: self,
            question,
            known: self.windows.iter().map(|_| OnceLock::new()).collect(),
            progress_per_rect: share / self.work(),
        };
        // Shared windows go first, since a thread that waited for another's could deadlock the pool.
        for wave in self.shared_windows() {
            let summaries = parallel::map(&wave, |&window| fold.summary(window));
            for (window, summary) in wave.into_iter().zip(summaries) {
                let summary = summary?;
                fold.known[window].get_or_init(|| summary);
            }
        }
        fold.summary(self.windows.len() - 1)
    }

    /// The windows that occur more than once, in waves. A window depends only on windows of earlier
    /// waves.
    fn shared_windows(&self) -> Vec<Vec<usize>> {
        let mut parents = vec![0; self.windows.len()];
        self.windows.iter().flat_map(Window::parts).for_each(|part| parents[part.window] += 1);
        let mut waves: Vec<Vec<usize>> = Vec::new();
        let mut ready_after: Vec<usize> = Vec::new();
        for (index, window) in self.windows.iter().enumerate() {
            let wave =
                window.parts().iter().map(|part| ready_after[part.window]).fold(0, usize::max);
            let is_shared = parents[index] > 1;
            if is_shared {
                waves.resize_with(waves.len().max(wave + 1), Vec::new);
                waves[wave].push(index);
            }
            ready_after.push(wave + usize::from(is_shared));
        }
        waves
    }
}

struct Fold<'f, 'm, 'a, Q: Question> {
    walk: &'f Walk<'m, 'a>,
    question: &'f Q,
    /// The summaries of the windows that occur more than once.
    known: Vec<OnceLock<Q::Summary>>,
    progress_per_rect: f64,
}

impl<Q: Question> Fold<'_, '_, '_, Q> {
    fn summary(&self, window: usize) -> Result<Q::Summary, AnalysisError> {
        let bounds = self.walk.windows[window].bounds;
        match &self.walk.windows[window].division {
            Division::Tile { work, selection } => {
                let tile = self.walk.tile(window, bounds, selection);
                let summary = self.question.summarise(&tile)?;
                self.walk.workload.advance(work * self.progress_per_rect);
                Ok(summary)
            }
            Division::Parts { cut, parts } => {
                // All results are collected first, so that the error is the same whichever thread
                // is faster.
                let parts = parallel::map(parts, |&part| self.summary_at(part));
                let parts = parts.into_iter().collect::<Result<_, _>>()?;
                self.question.join(parts, Join { window, bounds, cut: *cut })
            }
        }
    }

    fn summary_at(&self, occurrence: Occurrence) -> Result<Q::Summary, AnalysisError> {
        let known = self.known[occurrence.window].get().cloned();
        let mut summary = known.map_or_else(|| self.summary(occurrence.window), Ok)?;
        Q::shift(&mut summary, occurrence.shift);
        Ok(summary)
    }
}
