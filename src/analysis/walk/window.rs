//! Windows, how they are divided, and when two of them count as equal.

use foldhash::HashSet;

use crate::analysis::plan::{InputId, Plan};
use crate::geometry::{Point, Rect};
use crate::layout::CellCopy;

/// What two windows must have in common to count as equal. Less detail finds more of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// The windows are compared as for `Pieces`, but a slanted polygon is just rectangles in a window
    /// that is far from its slanted edges. This serves questions that do not tell shapes
    /// apart.
    Cover,
    /// The windows have the same rectangles, up to one step beyond them. A connected Manhattan
    /// polygon that reaches out of the window is compared piece by piece, and any other polygon as
    /// a whole.
    Pieces,
    /// The windows have the same whole polygons, and the same boxes as far as any of those polygons
    /// reaches.
    Shapes,
}

impl Detail {
    /// The detail for a question about shapes. `takes_pieces` says whether the pieces of a polygon
    /// may stand for it.
    ///
    /// A region can cut a polygon apart, and a region that is not a box can even cut a box apart. A
    /// window cannot see that in a box which reaches out of it, so in that case there is no detail
    /// and no windows are compared.
    pub(crate) fn for_shapes(plan: &Plan<'_>, takes_pieces: bool) -> Option<Self> {
        if !plan.is_union() {
            return Some(Self::Cover);
        } else if takes_pieces && plan.clip().is_none() {
            return Some(Self::Pieces);
        }
        (!plan.has_boundary()).then_some(Self::Shapes)
    }
}

/// The line between two halves of a window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub axis: usize,
    /// The first coordinate of the upper or right half.
    pub at: i64,
}

/// A window, at the place where it first occurred.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub bounds: Rect<i64>,
    pub division: Division,
}

#[derive(Clone, Debug)]
pub(super) enum Division {
    /// The window is flattened, into about `work` rectangles.
    Tile {
        work: f64,
        selection: Selection,
    },
    Parts {
        cut: Option<Cut>,
        parts: Vec<Occurrence>,
    },
}

/// A window by its number, and how far it lies here from where it first occurred.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence {
    pub window: usize,
    pub shift: Point,
}

impl Window {
    pub(super) fn tile(bounds: Rect<i64>, work: f64) -> Self {
        Self { bounds, division: Division::Tile { work: work.max(1.0), selection: Selection::All } }
    }

    pub(super) fn halved(bounds: Rect<i64>, cut: Cut, halves: [Occurrence; 2]) -> Self {
        Self { bounds, division: Division::Parts { cut: Some(cut), parts: halves.into() } }
    }

    pub(super) fn parts(&self) -> &[Occurrence] {
        if let Division::Parts { parts, .. } = &self.division { parts } else { &[] }
    }

    pub(super) fn work(&self) -> f64 {
        if let Division::Tile { work, .. } = self.division { work } else { 0.0 }
    }
}

/// Which of the shapes in its window a tile has.
#[derive(Clone, Debug)]
pub(super) enum Selection {
    All,
    /// The shapes of one copy of a small cell.
    Only {
        input: InputId,
        copy: CellCopy,
    },
    /// All shapes but those of some such copies, each given by its input and its first shape.
    AllBut(HashSet<(InputId, u64)>),
}
