//! Which cells take up a layout's area, measured by the boxes of all their copies.

use std::cmp::Reverse;

use super::{AnalysisError, Material};
use crate::geometry::Rect;
use crate::layout::usage::CellCopies;
use crate::layout::{LayoutError, Top};

/// How much of the top cell one cell takes. See [`below`](Self::below).
#[derive(Clone, Debug, PartialEq)]
pub struct CellUsage<'a> {
    name: &'a str,
    copies: u64,
    bounds: Option<Rect<i64>>,
    total_area: Option<u128>,
    share: Option<f64>,
}

impl<'a> CellUsage<'a> {
    /// The top cell and all cells below it, or the macros of a DEF, the largest total area first.
    /// O(s) for the shapes and instances that are stored.
    ///
    /// A box holds a cell's shapes on the `layers`, or on all if none is given. A macro's box is
    /// then its size.
    ///
    /// ```
    /// use rectsweep::analysis::CellUsage;
    /// use rectsweep::format::{ReadOptions, read};
    ///
    /// let layout = read("testdata/sample.gds", &ReadOptions::new())?;
    /// let cells = CellUsage::below(&layout.top(None)?, &[])?;
    /// assert_eq!(cells.iter().find(|cell| cell.name() == "bit").unwrap().copies(), 384);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a material is no union of layers, or copies or their area are too many to count.
    pub fn below(top: &Top<'a>, layers: &[Material<'_>]) -> Result<Vec<Self>, AnalysisError> {
        if let Some(other) = layers.iter().find(|material| !material.is_union()) {
            let reason =
                format!("the box of a cell is taken on layers, and not on {}", other.name());
            return Err(AnalysisError::Inapplicable { reason });
        }
        let names: Vec<&str> = layers.iter().flat_map(Material::layer_names).collect();
        let (occurrences, whole) = top.occurrences((!layers.is_empty()).then_some(&names))?;
        let whole = whole.map(|whole| whole.area() as f64).filter(|&whole| whole > 0.0);
        let usage = |CellCopies { name, copies, bounds }: CellCopies<'a>| {
            let total = |bounds: Rect<i64>| {
                let magnified = (copies.magnified_area * bounds.area() as f64).round() as u128;
                let exact = bounds.area().checked_mul(copies.unmagnified.into());
                let total = exact.and_then(|exact| exact.checked_add(magnified));
                let too_many = || LayoutError::TooManyShapes { cell: name.into() };
                total.filter(|&total| total < u128::MAX).ok_or_else(too_many)
            };
            let total_area = bounds.map(total).transpose()?;
            let share = total_area.zip(whole).map(|(total, whole)| total as f64 / whole);
            Ok(Self { name, copies: copies.all, bounds, total_area, share })
        };
        let mut all =
            occurrences.into_iter().map(usage).collect::<Result<Vec<_>, LayoutError>>()?;
        let is_top = |cell: &Self| Some(cell.name) == top.name();
        all.sort_by_key(|cell| (Reverse(cell.total_area), !is_top(cell), cell.name));
        Ok(all)
    }

    /// The cell's name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// How often the cell occurs in the flattened top cell.
    pub fn copies(&self) -> u64 {
        self.copies
    }

    /// The box around the cell and the cells that it places, unless they have no shapes. A turned
    /// cell counts with its turned box.
    pub fn bounds(&self) -> Option<Rect<i64>> {
        self.bounds
    }

    /// The area of the cell's box, summed over all copies. The area of magnified copies is rounded.
    pub fn total_area(&self) -> Option<u128> {
        self.total_area
    }

    /// The total area divided by the area of the top cell's box, or of the die. Cells hold and
    /// overlap one another, so shares do not add up to 1.
    pub fn share(&self) -> Option<f64> {
        self.share
    }
}
