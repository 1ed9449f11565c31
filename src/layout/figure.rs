//! Turning an outline into a shape that is ready to be swept.

use std::sync::OnceLock;

use super::slanted::{self, Parts};
use super::tangle;
use super::transform::Rigid;
use super::trapezoid::Trapezoid;
use crate::geometry::{Point, Rect, Touch, decompose};
use crate::sweep::Sweep;
use crate::sweep::boundary::{Outlines, Stretch, Tally, Tangled};

/// A slanted edge takes about as long to sweep as this many rectangles.
const WORK_OF_A_SLANTED_EDGE: usize = 4;
/// An outline that crosses itself is untangled once, with its crossings rounded to the grid. That
/// is slow from this many vertices on, so such an outline stays tangled unless it has more
/// crossings than vertices, which would cost time again in every copy.
const FEWEST_VERTICES_TANGLED: usize = 512;

/// An outline, classified as a box or a polygon.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Box(Rect<i64>),
    Polygon(StoredPolygon),
}

/// A shape that is not a box. All copies of its cell share its parts.
#[derive(Clone, Debug)]
pub(crate) struct StoredPolygon {
    /// Kept beside the parts, which would not fit together again if each were turned and rounded. A
    /// slanted polygon's outline has a non-negative signed area.
    pub outline: Box<[Point]>,
    pub bounds: Rect<i64>,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Manhattan {
        parts: Parts,
        is_connected: OnceLock<bool>,
    },
    Slanted {
        slanted_edges: usize,
        /// Whether the outline crosses itself, or has a loop that runs against the rest.
        is_tangled: bool,
        /// Cut lazily, since measuring seldom needs them. Wedges have vertical sides, so quarter
        /// turns use the second entry: the parts of the mirror image about x = y.
        parts: [OnceLock<Box<Parts>>; 2],
    },
}

impl StoredPolygon {
    #[inline]
    pub(crate) fn is_slanted(&self) -> bool {
        matches!(self.kind, Kind::Slanted { .. })
    }

    pub(crate) fn is_tangled(&self) -> bool {
        matches!(self.kind, Kind::Slanted { is_tangled: true, .. })
    }

    /// Whether the polygon is Manhattan and its rectangles are connected along their edges.
    pub(crate) fn is_its_pieces(&self) -> bool {
        let Kind::Manhattan { parts, is_connected } = &self.kind else { return false };
        // The sweep runs other tasks while it waits for its own, so it must not hold the lock.
        let known = is_connected.get().copied().unwrap_or_else(|| {
            let components = Sweep::new().touch(Touch::Edge).connected_components(&parts.rects);
            components.is_ok_and(|components| components.count() == 1)
        });
        *is_connected.get_or_init(|| known)
    }

    /// The cost of sweeping the polygon, counted in rectangles.
    pub(crate) fn work(&self) -> u64 {
        match &self.kind {
            Kind::Manhattan { parts, .. } => parts.rects.len() as u64,
            Kind::Slanted { slanted_edges, .. } => {
                (self.outline.len() / 4 + WORK_OF_A_SLANTED_EDGE * slanted_edges) as u64
            }
        }
    }

    /// The rectangles of a placed slanted polygon up to two steps beyond a window, unless a slanted
    /// edge is near.
    pub(crate) fn rects_around(&self, rigid: Rigid, window: Rect<i64>) -> Option<Vec<Rect<i64>>> {
        let bounds = rigid.rect(self.bounds);
        let seen = window.grown(2).intersection(bounds).filter(|&seen| seen != bounds)?;
        let rects = slanted::rects_within(&self.outline, rigid.inverse().rect(seen))?;
        Some(rects.into_iter().map(|rect| rigid.rect(rect)).collect())
    }

    /// Multiplies all coordinates by `factor`. The products must be in range.
    pub(super) fn refine(&mut self, factor: i64) {
        self.outline.as_flattened_mut().iter_mut().for_each(|value| *value *= factor);
        self.bounds = self.bounds.map(|value| value * factor);
        match &mut self.kind {
            Kind::Manhattan { parts, .. } => {
                parts.rects.iter_mut().for_each(|rect| *rect = rect.map(|value| value * factor))
            }
            Kind::Slanted { parts, .. } => *parts = Default::default(),
        }
    }

    /// Only a slanted polygon can be `transposed`.
    #[inline]
    pub(crate) fn parts(&self, transposed: bool) -> &Parts {
        match &self.kind {
            Kind::Manhattan { parts, .. } => parts,
            Kind::Slanted { parts, .. } => {
                parts[usize::from(transposed)].get_or_init(|| self.cut(transposed).into())
            }
        }
    }

    fn cut(&self, transposed: bool) -> Parts {
        // Rounding before mirroring gives the same shape in every orientation.
        let rounded =
            self.is_tangled().then(|| slanted::untangled_if_need_be(&self.outline)).flatten();
        let outline = rounded.as_deref().unwrap_or(&self.outline);
        let mirrored = || outline.iter().rev().map(|&[x, y]| [y, x]).collect::<Vec<_>>();
        let mut parts = if transposed { Parts::of(&mirrored()) } else { Parts::of(outline) };
        parts.is_rounded |= rounded.is_some();
        parts
    }
}

fn count_slanted(outline: &[Point]) -> usize {
    decompose::edges(outline).filter(|&(from, to)| !decompose::is_on_axis(from, to)).count()
}

impl Figure {
    /// The memory used, with an estimate for a slanted polygon's parts, which are cut later.
    pub(crate) fn bytes(&self) -> u64 {
        let Self::Polygon(StoredPolygon { outline, kind, .. }) = self else {
            return size_of::<Rect<i64>>() as u64;
        };
        let parts = match kind {
            Kind::Manhattan { parts, .. } => size_of_val(&*parts.rects),
            Kind::Slanted { slanted_edges, .. } => slanted_edges * size_of::<Trapezoid>(),
        };
        (size_of::<StoredPolygon>() + size_of_val(&**outline) + parts) as u64
    }

    /// `None` if the outline encloses no area. Its vertices must lie within 2^61 of the origin.
    pub(crate) fn from_outline(outline: &[Point]) -> Option<Self> {
        Self::new(outline, false).expect("no limit is set")
    }

    /// Like [`from_outline`](Self::from_outline), but refuses an outline with too many crossings.
    pub(crate) fn from_untrusted(outline: &[Point]) -> Result<Option<Self>, Tangled> {
        Self::new(outline, outline.len() >= tangle::FEWEST_EDGES)
    }

    fn new(outline: &[Point], is_limited: bool) -> Result<Option<Self>, Tangled> {
        let Some(bounds) = Rect::around(outline).filter(|bounds| bounds.has_area()) else {
            return Ok(None);
        };
        let outline = outline.strip_suffix(&outline[..1]).unwrap_or(outline);
        if let [a, b, c, d] = *outline
            && ([b, d] == [[a[0], c[1]], [c[0], a[1]]] || [d, b] == [[a[0], c[1]], [c[0], a[1]]])
        {
            return Ok(Some(Self::Box(bounds)));
        }
        let is_too_tangled =
            || is_limited && tangle::is_tangled(decompose::edges(outline).map(Into::into));
        if count_slanted(outline) == 0 {
            let figure = || Self::of_pieces(outline.into(), decompose::outline(outline)?);
            return if is_too_tangled() { Err(Tangled) } else { Ok(figure()) };
        }
        let mut outline = slanted::counter_clockwise(outline.to_vec());
        let most_crossings = if is_limited { tangle::MOST_CROSSINGS as u64 } else { u64::MAX };
        let mut filled = Filled::by(&outline, bounds, most_crossings)?;
        let Tally { crossings, pairs_overlapping, has_clockwise_loop } = filled.tally;
        if pairs_overlapping > tangle::FEWEST_PAIRS_OVERLAPPING && is_too_tangled() {
            return Err(Tangled);
        }
        let mut is_tangled = crossings > 0 || has_clockwise_loop;
        let stays_tangled =
            outline.len() >= FEWEST_VERTICES_TANGLED && crossings <= outline.len() as u64;
        if is_tangled && !stays_tangled {
            is_tangled = false;
            if let Some(rounded) = slanted::untangled_if_need_be(&outline) {
                filled = Filled::by(&rounded, bounds, u64::MAX)?;
                outline = rounded;
            }
        }
        Ok(filled.bounds.and_then(|bounds| {
            if !filled.is_slanted {
                return Self::of_pieces(outline, decompose::within(filled.edges));
            }
            let kind = Kind::Slanted {
                slanted_edges: count_slanted(&outline),
                is_tangled,
                parts: Default::default(),
            };
            Some(Self::Polygon(StoredPolygon { outline: outline.into(), bounds, kind }))
        }))
    }

    /// The rectangles must be disjoint, and make what the outline fills.
    pub(crate) fn of_pieces(outline: Vec<Point>, mut rects: Vec<Rect<i64>>) -> Option<Self> {
        let bounds = rects.iter().copied().reduce(Rect::hull)?;
        if rects.len() == 1 {
            return Some(Self::Box(bounds));
        }
        rects.shrink_to_fit();
        let kind = Kind::Manhattan {
            parts: Parts { rects, ..Parts::default() },
            is_connected: OnceLock::new(),
        };
        Some(Self::Polygon(StoredPolygon { outline: outline.into(), bounds, kind }))
    }
}

/// The region that an outline with slanted edges fills. The slanted edges may enclose no area.
#[derive(Default)]
struct Filled {
    bounds: Option<Rect<i64>>,
    is_slanted: bool,
    /// Unless the region is slanted: its horizontal edges, each with the region on its left.
    edges: Vec<(Point, Point)>,
    tally: Tally,
}

impl Filled {
    fn by(outline: &[Point], hull: Rect<i64>, most_crossings: u64) -> Result<Self, Tangled> {
        let mut outlines = Outlines::with_capacity(outline.len());
        outlines.push(outline.iter().copied(), 0, false);
        let mut filled = Self::default();
        let note = |stretch| {
            let Stretch::Along { line, x, is_top } = stretch else { return };
            let [left, right] = [x[0].whole, x[1].ceiling()];
            let low = line.floor_at(left).min(line.floor_at(right));
            let bounds =
                Rect::new(left, low, right, line.ceiling_at(left).max(line.ceiling_at(right)));
            filled.bounds = Some(filled.bounds.unwrap_or(bounds).hull(bounds));
            filled.is_slanted |= !line.is_horizontal();
            if !filled.is_slanted {
                let [from, to] = if is_top { [x[1], x[0]] } else { x }.map(|x| [x.whole, low]);
                filled.edges.push((from, to));
            }
        };
        let tally = outlines.boundary(hull.x(), most_crossings, |groups| groups != 0, note)?;
        Ok(Self { tally, ..filled })
    }
}
