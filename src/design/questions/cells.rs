use anyhow::ensure;

use crate::analysis;
use crate::design::{Area, Bounds, Error, Findings, Query};

record! {
    /// How much of the top cell one cell takes. A cell without shapes has no box.
    CellUsage {
        /// The cell's name.
        cell: String,
        /// How often the cell occurs in the flattened top cell.
        copies: u64,
        /// The area of the cell's box.
        box_area: Option<Area>,
        /// The area of that box in all copies.
        total_area: Option<Area>,
        /// The total area over that of the top cell's box.
        share: Option<f64>,
        /// The box around the cell and the cells that it places.
        bounds: Option<Bounds> => key("box").for_programs(),
    }
}

impl Query {
    /// Where the area goes: the top cell and the cells below it, the largest total area first. Their
    /// boxes are taken on the query's layers.
    pub fn cells(&self) -> Result<Findings<CellUsage>, Error> {
        self.ask(&[], |job| {
            ensure!(
                self.region.is_none(),
                "cells describes the whole layout, and takes no `region`"
            );
            let top = job.top()?;
            let layers = if self.layers.is_empty() { Vec::new() } else { job.materials()? };
            let rows =
                analysis::CellUsage::below(&top, &layers)?.into_iter().map(|cell| CellUsage {
                    cell: cell.name().into(),
                    copies: cell.copies(),
                    box_area: cell.bounds().map(|bounds| job.area(bounds.area())),
                    total_area: cell.total_area().map(|area| job.area(area)),
                    share: cell.share(),
                    bounds: cell.bounds().map(|bounds| job.bounds(bounds)),
                });
            Ok(Findings { key: "cells", ..job.findings(top.name(), rows.collect()) })
        })
    }
}
