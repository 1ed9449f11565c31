//! Questions asked of a layout: area, deepest overlap and components of a [`Material`].
//!
//! A layer is swept tile by tile straight from its hierarchy, so memory follows the file and the
//! tile, not the number of flattened shapes. All figures count steps of the layout's grid.
//!
//! ```
//! use rectsweep::Sweep;
//! use rectsweep::analysis::Material;
//! use rectsweep::format::{ReadOptions, read_bytes};
//!
//! let layout = read_bytes("boxes.txt", b"0 0 10 10\n5 5 15 15\n", &ReadOptions::new())?;
//! let boxes = Material::new(&layout.top(None)?, "default")?;
//! assert_eq!(boxes.union_area(&Sweep::new())?.area(), 175);
//! assert_eq!(boxes.max_clique(&Sweep::new())?.depth(), 2);
//! assert_eq!(boxes.component_count(&Sweep::new())?, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod clique;
mod components;
mod error;
mod material;
mod pairs;
#[cfg(test)]
mod tests;
mod tiles;

pub use clique::Overlap;
pub use components::Component;
pub use error::AnalysisError;
pub use material::Material;
