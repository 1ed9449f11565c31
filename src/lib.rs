//! Exact union area, maximum clique and connected components of axis-parallel rectangles.
//!
//! A line is swept over the rectangles, and no merged polygon is ever built. Each question takes
//! O(n log n) time and O(n) memory, however many pairs of rectangles meet. A polygon counts as the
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
//! | find the most shapes, or the most weight, over one spot | [`max_clique`], [`Sweep::max_weight_clique`] |
//! | group shapes that hang together | [`connected_components`] |
//! | list or count the shapes that meet | [`meeting_pairs`], [`Sweep::pair_count`] |
//! | choose the touch rule, the engine or the threads | [`Sweep`] |
//! | pass polygons, or shapes of geo and rstar | [`Polygon`], [`Shape`] |
//! | query intervals that come and go | [`tree`] |
#![cfg_attr(
    feature = "layout",
    doc = "| read GDSII, OASIS, DEF and other layout files | [`mod@format`], [`layout`] |"
)]
#![cfg_attr(
    feature = "layout",
    doc = "| measure layers, expressions, density and nets | [`analysis`] |"
)]
#![cfg_attr(feature = "report", doc = "| draw an SVG report | [`report`] |")]
//!
//! Coordinates are `i32`, `i64` or `f64`: see [`Coord`]. Integer results are exact, and the area
//! and perimeter of floats are within a relative 10<sup>-12</sup>. No result depends on the engine,
//! the threads or the order of the input.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | [`geometry`], [`tree`] and [`sweep`] |
//! | `layout` | `layout`, `format` and `analysis` |
//! | `report` | `report`, and `layout` |
//! | `cli`, the default | the `rectsweep` binary, and `report` |

#[cfg(feature = "layout")]
pub mod analysis;
#[cfg(feature = "layout")]
pub mod format;
pub mod geometry;
#[cfg(feature = "layout")]
pub mod layout;
mod parallel;
#[cfg(feature = "report")]
pub mod report;
mod segment_tree;
pub mod sweep;
pub mod tree;

pub use geometry::{Coord, Interval, Polygon, Rect, Segment, Shape, Touch};
pub use sweep::{
    Engine, LiveUnion, Overlay, Sweep, SweepError, connected_components, intersection_over_union,
    max_clique, measure_components, meeting_pairs, union_area,
};
