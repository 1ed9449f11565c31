use super::LayerCounts;
use crate::design::{Area, Error, Findings, Length, Query};

record! {
    /// The union of a layer.
    LayerArea: LayerCounts {
        /// The area that the shapes cover.
        area: Area,
        /// The length of the boundary, that of holes included.
        perimeter: Length,
    }
}

impl Query {
    /// The area and the perimeter of each layer.
    pub fn area(&self) -> Result<Findings<LayerArea>, Error> {
        self.ask(&[], |job| {
            let materials = job.materials()?;
            let rows = job.measure_each(materials, |material, _| {
                let size = material.size(&self.sweep)?;
                let (area, perimeter) = (job.area(size.area()), job.length(size.perimeter()));
                Ok(LayerArea { base: job.counts(material), area, perimeter })
            })?;
            Ok(job.findings(job.top()?.name(), rows))
        })
    }
}
