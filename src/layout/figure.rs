//! Turning an outline into a shape that is ready to be swept.

use std::sync::OnceLock;

use super::slanted::{self, Parts};
use crate::geometry::{Point, Rect, Touch, decompose};
use crate::sweep::Sweep;

/// Slanted edges go through booleans, so a wedge counts as so many rectangles.
const WORK_OF_A_WEDGE: usize = 8;

/// What an outline turns out to be.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Box(Rect<i64>),
    Polygon(Polygon),
}

/// A shape that is not a box. It is cut once, however often its cell is placed.
#[derive(Clone, Debug)]
pub(crate) struct Polygon {
    /// Kept beside the parts, which would not fit together again if each were turned and rounded.
    /// That of a slanted polygon never winds clockwise.
    pub outline: Box<[Point]>,
    pub bounds: Rect<i64>,
    pub parts: Parts,
    /// Wedges have vertical sides, so a slanted polygon is cut again for quarter turns.
    transposed_parts: OnceLock<Box<Parts>>,
    is_its_pieces: OnceLock<bool>,
}

impl Polygon {
    #[inline]
    pub(crate) fn is_slanted(&self) -> bool {
        !self.parts.wedges.is_empty()
    }

    /// Whether its rectangles are all of it, and hang together along their sides.
    pub(crate) fn is_its_pieces(&self) -> bool {
        // The sweep runs other tasks while it waits for its own, so it must not hold the lock.
        let known = self.is_its_pieces.get().copied().unwrap_or_else(|| {
            let components =
                || Sweep::new().touch(Touch::Edge).connected_components(&self.parts.rects);
            !self.is_slanted() && components().is_ok_and(|components| components.count() == 1)
        });
        *self.is_its_pieces.get_or_init(|| known)
    }

    /// What it takes to sweep the polygon, counted in rectangles.
    pub(crate) fn work(&self) -> u64 {
        (self.parts.rects.len() + WORK_OF_A_WEDGE * self.parts.wedges.len()) as u64
    }

    /// The parts of the mirror image about x = y.
    pub(crate) fn transposed_parts(&self) -> &Parts {
        let mirrored = || self.outline.iter().rev().map(|&[x, y]| [y, x]).collect::<Vec<_>>();
        self.transposed_parts.get_or_init(|| Parts::cut(&mirrored()).0.into())
    }
}

impl Figure {
    pub(crate) fn bytes(&self) -> u64 {
        let Self::Polygon(Polygon { outline, parts, .. }) = self else {
            return size_of::<Rect<i64>>() as u64;
        };
        (size_of::<Polygon>()
            + size_of_val(&**outline)
            + size_of_val(&*parts.rects)
            + size_of_val(&*parts.wedges)) as u64
    }
    /// `None` if the outline encloses no area. Its vertices must lie within 2^61 of the origin.
    pub(crate) fn from_outline(outline: &[Point]) -> Option<Self> {
        let bounds = Rect::around(outline).filter(|bounds| bounds.has_area())?;
        let outline = outline.strip_suffix(&outline[..1]).unwrap_or(outline);
        if let [a, b, c, d] = *outline
            && ([b, d] == [[a[0], c[1]], [c[0], a[1]]] || [d, b] == [[a[0], c[1]], [c[0], a[1]]])
        {
            return Some(Self::Box(bounds));
        }
        let (outline, mut parts) = match decompose::outline(outline) {
            Some(rects) => (outline.to_vec(), Parts { rects, wedges: Vec::new() }),
            None => cut_slanted(outline),
        };
        let bounds = parts.bounds()?;
        parts.rects.shrink_to_fit();
        parts.wedges.shrink_to_fit();
        if parts.rects.len() == 1 && parts.wedges.is_empty() {
            return Some(Self::Box(bounds));
        }
        Some(Self::Polygon(Polygon {
            outline: outline.into(),
            bounds,
            parts,
            transposed_parts: OnceLock::new(),
            is_its_pieces: OnceLock::new(),
        }))
    }
}

fn cut_slanted(outline: &[Point]) -> (Vec<Point>, Parts) {
    let outline = slanted::counter_clockwise(outline.to_vec());
    if let (parts, true) = Parts::cut(&outline) {
        return (outline, parts);
    }
    let outline = slanted::untangled(&outline);
    let (parts, is_untangled) = Parts::cut(&outline);
    debug_assert!(is_untangled, "{outline:?}");
    (outline, parts)
}
