//! Exact union area, maximum clique and connected components of axis-parallel rectangles.
//!
//! A line is swept over the rectangles, and no merged polygon is ever built. Each question takes
//! O(n log n) time and O(n) memory, however many pairs of rectangles meet.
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

#[cfg(feature = "layout")]
pub mod analysis;
#[cfg(feature = "layout")]
pub mod format;
pub mod geometry;
#[cfg(feature = "layout")]
pub mod layout;
#[cfg(feature = "report")]
pub mod report;
pub mod sweep;
pub mod tree;

pub use geometry::{Coord, Interval, Polygon, Rect, Segment, Shape, Touch};
pub use sweep::{
    Engine, Sweep, SweepError, connected_components, max_clique, meeting_pairs, union_area,
};
