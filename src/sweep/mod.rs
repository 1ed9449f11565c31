//! Union area, maximum clique and connected components, by sweeping a line over the shapes.
//!
//! [`union_area`], [`max_clique`] and [`connected_components`] take any iterator of [`Shape`]s. A
//! [`Sweep`] runs the same sweeps with a choice of touch rule, engine, threads and strips.
//!
//! Each takes O(n log n) time and O(n) memory for n rectangles, however many pairs of them meet.
//! The result does not depend on the engine, the threads, the strips or the order of the input.
//! [`meeting_pairs`] lists the pairs themselves, and an [`Overlay`] gives booleans and geometry. Shapes
//! without area are ignored.
//!
//! A polygon counts as the rectangles that it is cut into. [`Shape`] says how many those are.

pub(crate) mod area;
#[cfg(feature = "layout")]
pub(crate) mod boundary;
pub(crate) mod clique;
mod components;
pub(crate) mod contour;
mod engine;
mod error;
#[cfg(feature = "layout")]
pub(crate) mod facing;
mod live;
mod options;
mod overlay;
mod pairs;
pub(crate) mod pieces;
mod scan;
mod sizing;
mod status;
pub(crate) mod strips;
mod thinning;
mod weighted_clique;
#[cfg(feature = "serde")]
mod with_serde;

pub use area::UnionArea;
pub use clique::Clique;
pub use components::Components;
pub use components::measured::{MeasuredComponent, MeasuredComponents};
#[cfg(feature = "layout")]
pub(crate) use components::union_find::UnionFind;
pub use contour::{PolygonWithHoles, Polygons};
pub use engine::Engine;
pub use error::SweepError;
pub use live::LiveUnion;
pub use options::Sweep;
pub use overlay::Overlay;
pub use pairs::Pairs;
pub use pairs::between::PairsBetween;
pub use weighted_clique::WeightedClique;

use crate::geometry::{Coord, Shape};

/// The area and perimeter of the union of the shapes. O(n log n).
///
/// ```
/// use rectsweep::{Rect, union_area};
///
/// let union = union_area([Rect::new(0, 0, 10, 10), Rect::new(5, 5, 15, 15)])?;
/// assert_eq!((union.area(), union.perimeter()), (175, 60));
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::union_area`].
#[doc(alias = "klee", alias = "perimeter", alias = "coverage")]
pub fn union_area<S: Shape>(
    shapes: impl IntoIterator<Item = S>,
) -> Result<UnionArea<S::Coord>, SweepError> {
    Sweep::new().union_area(shapes)
}

/// The area that both sets of shapes cover, as a share of the area that either covers. It is 0 if
/// neither has any. O(n log n).
///
/// ```
/// use rectsweep::intersection_over_union;
///
/// let truth = [[0.0_f32, 0.0, 4.0, 2.0]];
/// let found = [[1.0, 0.0, 3.0, 2.0], [2.0, 0.0, 5.0, 2.0]];
/// assert_eq!(intersection_over_union(truth, found)?, 0.6);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As for an [`Overlay`].
#[doc(alias = "iou", alias = "jaccard")]
pub fn intersection_over_union<C: Coord>(
    first: impl IntoIterator<Item: Shape<Coord = C>>,
    second: impl IntoIterator<Item: Shape<Coord = C>>,
) -> Result<f64, SweepError> {
    Sweep::new().intersection_over_union(first, second)
}

/// The largest set of shapes that share a patch of area. O(n log n).
///
/// ```
/// use rectsweep::{Rect, max_clique};
///
/// let rects = [Rect::new(0, 0, 10, 10), Rect::new(20, 0, 30, 5), Rect::new(5, 5, 15, 15)];
/// let clique = max_clique(&rects)?;
/// assert_eq!(clique.members(), [0, 2]);
/// assert_eq!(clique.spot(), Some(Rect::new(5, 5, 10, 10)));
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::max_clique`].
#[doc(alias = "depth", alias = "max_overlap")]
pub fn max_clique<S: Shape>(
    shapes: impl IntoIterator<Item = S>,
) -> Result<Clique<S::Coord>, SweepError> {
    Sweep::new().max_clique(shapes)
}

/// The groups of shapes that are connected, if only at a corner. O(n log n).
///
/// ```
/// use rectsweep::{Rect, connected_components};
///
/// let rects = [Rect::new(0, 0, 1, 1), Rect::new(5, 5, 6, 6), Rect::new(1, 1, 2, 2)];
/// let components = connected_components(&rects)?;
/// assert_eq!(components.count(), 2);
/// assert_eq!(components.label(0), components.label(2));
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::connected_components`].
#[doc(alias = "clusters", alias = "islands")]
pub fn connected_components<S: Shape>(
    shapes: impl IntoIterator<Item = S>,
) -> Result<Components, SweepError> {
    Sweep::new().connected_components(shapes)
}

/// The [`connected_components`], each with its members, bounds, area and perimeter. O(n log n).
///
/// ```
/// use rectsweep::{Rect, measure_components};
///
/// let components = measure_components([[0, 0, 2, 2], [5, 5, 6, 6], [1, 1, 3, 3]])?;
/// let largest = components.iter().max_by_key(|component| component.area()).unwrap();
/// assert_eq!((largest.members(), largest.bounds()), (&[0, 2][..], Rect::new(0, 0, 3, 3)));
/// assert_eq!((largest.area(), largest.perimeter()), (7, 12));
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::measure_components`].
#[doc(alias = "regionprops")]
pub fn measure_components<S: Shape>(
    shapes: impl IntoIterator<Item = S>,
) -> Result<MeasuredComponents<S::Coord>, SweepError> {
    Sweep::new().measure_components(shapes)
}

/// Each pair of shapes that share area, reported once and found lazily. O((n + k) log n) for k
/// pairs of rectangles that meet. Those may be the pieces of far fewer polygons: two crossed combs
/// of t teeth are one pair, but take t² steps.
///
/// ```
/// use rectsweep::{Rect, meeting_pairs};
///
/// let rects = [Rect::new(0, 0, 4, 4), Rect::new(4, 0, 8, 4), Rect::new(6, 2, 9, 9)];
/// assert!(meeting_pairs(&rects)?.eq([[1, 2]]));
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::meeting_pairs`].
#[doc(alias = "intersects", alias = "collisions", alias = "spatial_join")]
pub fn meeting_pairs<S: Shape>(shapes: impl IntoIterator<Item = S>) -> Result<Pairs, SweepError> {
    Sweep::new().meeting_pairs(shapes)
}

/// Each pair of a shape from `first` and one from `second` that share area, with its intersection
/// over union. O((n + k) log n) for k such pairs of rectangles: the pairs within a set cost nothing.
///
/// ```
/// use rectsweep::pairs_between;
///
/// let truth = [[0, 0, 4, 2], [10, 0, 12, 2]];
/// let detected = [[10, 0, 12, 1], [20, 0, 22, 2], [1, 0, 4, 2]];
/// let found = pairs_between(truth, detected)?;
/// assert_eq!(found.pairs(), [[0, 2], [1, 0]]);
/// assert_eq!(found.intersection_over_union(), [0.75, 0.5]);
/// # Ok::<(), rectsweep::SweepError>(())
/// ```
///
/// # Errors
/// As [`Sweep::pairs_between`].
#[doc(alias = "spatial_join", alias = "sjoin", alias = "box_iou", alias = "bipartite")]
pub fn pairs_between<C: Coord>(
    first: impl IntoIterator<Item: Shape<Coord = C>>,
    second: impl IntoIterator<Item: Shape<Coord = C>>,
) -> Result<PairsBetween, SweepError> {
    Sweep::new().pairs_between(first, second)
}
