//! Exact union area, maximum clique and connected components of axis-parallel rectangles, and their
//! booleans and outlines.
//!
//! A line is swept over the rectangles, and polygons are built only when they are asked for. Each
//! figure takes O(n log n) time and O(n) memory, however many pairs of rectangles meet. A polygon counts as the
//! rectangles that it is cut into: see [`Shape`].
//!
//! ```
//! use rectsweep::{Rect, connected_components, max_clique, union_area};
//!
//! let rects = [Rect::new(0, 0, 10, 10), Rect::new(5, 5, 15, 15), Rect::new(20, 0, 22, 2)];
//! assert_eq!(union_area(&rects)?.area(), 179);
//! assert_eq!(max_clique(&rects)?.members(), [0, 1]);
//! assert_eq!(connected_components(&rects)?.count(), 2);
//! # Ok::<(), rectsweep::SweepError>(())
//! ```
//!
//! # By task
//!
//! | To | Take |
//! |---|---|
//! | measure a union | [`union_area`] |
//! | measure a boolean of two sets, or what is covered k times | [`Overlay`], [`intersection_over_union`] |
//! | get either as polygons with holes, or as disjoint rectangles | [`Overlay::polygons`], [`Overlay::rects`] |
//! | chain booleans; grow or shrink a region | `&`, `\|`, `-` and `^` between [`Overlay`]s; [`Overlay::sized`] |
//! | ask a region about a point or a box | [`Overlay::contains`], [`Overlay::area_within`], [`Overlay::bounds`] |
//! | find where a rectangle fits | [`Overlay::maximal_rects`], [`Overlay::largest_empty_rect`] |
//! | keep a union measured while it is edited, and find what meets a box or a point | [`LiveUnion`] |
//! | find the most shapes, or the most weight, over one spot | [`max_clique`], [`Sweep::max_weight_clique`] |
//! | group shapes that hang together | [`connected_components`], [`measure_components`] |
//! | list or count the shapes that meet | [`meeting_pairs`], [`Sweep::pair_count`] |
//! | match the shapes of two sets, with each pair's intersection over union | [`pairs_between`] |
//! | choose the touch rule, the engine or the threads | [`Sweep`] |
//! | pass polygons, your own types, or those of geo and rstar | [`Shape`], [`Polygon`] |
//! | query intervals that come and go | [`tree`] |
#![cfg_attr(
    feature = "layout",
    doc = "| measure, check and fill a layout file, as the command line does | [`Design`] |"
)]
#![cfg_attr(
    feature = "layout",
    doc = "| read GDSII, OASIS, DEF and other layout files | [`mod@format`], [`layout`] |"
)]
#![cfg_attr(
    feature = "layout",
    doc = "| build a layout of cells, or of slanted polygons | [`format::LayoutBuilder`] |"
)]
#![cfg_attr(
    feature = "layout",
    doc = "| measure layers, expressions, density and nets; merge or compare layouts | [`analysis`] |"
)]
#![cfg_attr(
    feature = "layout",
    doc = "| call layers by name, and check a process's density rules | [`tech`] |"
)]
#![cfg_attr(feature = "report", doc = "| draw an SVG report | [`report`] |")]
//!
//! Coordinates are integers or floats: see [`Coord`]. Integer results are exact, and the area and
//! perimeter of floats are within a relative 10<sup>-12</sup>. No result depends on the engine, the
//! threads or the order of the input.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | [`geometry`], [`tree`] and [`sweep`] |
//! | `serde` | `Serialize` and `Deserialize` for the types below |
//! | `layout` | `design`, `layout`, `format`, `analysis` and `tech` |
//! | `report` | `report`, and `layout` |
//! | `cli`, the default | the `rectsweep` binary, `report` and `serde` |
//!
//! With `serde`, these types are written and read back. Geometry is checked as it is read.
//!
//! | Type | Is written as |
//! |---|---|
//! | [`Interval`], [`Rect`] | `[low, high]`, `[x0, y0, x1, y1]` |
//! | [`Segment`] | a pair of `Bound`s |
//! | [`Polygon`] | a list of its pieces |
//! | [`Touch`] | its name in lower case |
//! | [`sweep::Polygons`] | a list of polygons, each a list of rings, the exterior first |
//! | [`sweep::Components`] | a list of optional labels |
//! | [`sweep::MeasuredComponents`] | a list of `members`, `bounds`, `area` and `perimeter` |
//! | [`sweep::UnionArea`], [`sweep::Clique`], [`sweep::WeightedClique`] | `area` and `perimeter`; `members` and `spot`; `weight` and `clique` |

#[cfg(feature = "layout")]
pub mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "layout")]
pub mod design;
#[cfg(feature = "layout")]
pub mod format;
pub mod geometry;
#[cfg(feature = "layout")]
pub mod layout;
#[doc(hidden)]
pub mod parallel;
#[cfg(feature = "report")]
pub mod report;
mod segment_tree;
pub mod sweep;
#[cfg(feature = "layout")]
pub mod tech;
pub mod tree;

#[cfg(all(doctest, feature = "layout"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(feature = "layout")]
pub use design::Design;
pub use geometry::{Coord, Interval, Polygon, Rect, Segment, Shape, Touch};
pub use sweep::{
    Engine, LiveUnion, Overlay, Sweep, SweepError, connected_components, intersection_over_union,
    max_clique, measure_components, meeting_pairs, pairs_between, union_area,
};
