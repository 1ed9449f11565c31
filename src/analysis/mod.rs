//! Questions asked of a layout: area, density, deepest overlap, pairs, components and nets, its
//! merged polygons, and how it differs from another.
//!
//! A [`Material`] is swept tile by tile straight from its hierarchy, and what repeats is swept once.
//! Memory follows the file and the tile, not the number of flattened shapes. All figures count steps
//! of the layout's grid.
//!
//! ```
//! use rectsweep::Sweep;
//! use rectsweep::analysis::Material;
//! use rectsweep::format::{ReadOptions, read_bytes};
//!
//! let layout = read_bytes("boxes.txt", b"0 0 10 10\n5 5 15 15\n", &ReadOptions::new())?;
//! let boxes = Material::new(&layout.top(None)?, "default")?;
//! assert_eq!(boxes.size(&Sweep::new())?.area(), 175);
//! assert_eq!(boxes.max_clique(&Sweep::new())?.depth(), 2);
//! assert_eq!(boxes.pair_count(&Sweep::new())?, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amount;
mod area;
mod cells;
pub(crate) mod check;
mod chip;
mod clique;
mod components;
mod connectivity;
mod density;
mod diff;
mod error;
pub(crate) mod expr;
mod extent;
pub(crate) mod fill;
mod flat;
mod material;
mod merge;
mod pairs;
mod plan;
mod region;
mod select;
mod sums;
#[cfg(feature = "report")]
pub(crate) mod survey;
#[cfg(test)]
mod tests;
mod tuning;
mod walk;

pub use amount::{Amount, Size};
pub use cells::CellUsage;
pub(crate) use chip::{extent_of, passed_over};
pub use clique::Overlap;
pub use components::{Component, ComponentSummary, Nets};
pub(crate) use components::{Piece, Probe, Trace, mended};
pub use density::{Coverage, Density, DensityRule, EdgePolicy, Violation, Windows};
pub use diff::{Change, Diff, Differences};
pub use error::AnalysisError;
pub use material::Material;
pub use merge::MergedForm;
pub(crate) use plan::{layers_named, parse_for};
pub(crate) use region::Origin;
pub use region::Region;
