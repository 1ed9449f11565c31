use super::LayerCounts;
use crate::design::record::Nested;
use crate::design::sheet::{Column, Row, Sheet};
use crate::design::write::markers::{Category, Marked};
use crate::design::{Bounds, Error, Findings, Query};
use crate::geometry::Touch;
use crate::layout::{PlacedShape, Unit};

record! {
    /// The deepest overlap on a layer.
    LayerClique: LayerCounts {
        /// The most shapes over one spot.
        depth: u64,
        /// The spot, unless the layer is empty.
        bounds: Option<Bounds> => key("box"),
        /// The shapes over the spot.
        members: Nested<Member> => not_in_csv(),
    }
}

record! {
    /// A shape, with whatever tells a user which one it is.
    Member {
        /// The shape's own name, if its file gives one.
        name: Option<String> => optional(),
        /// The cell that holds the shape.
        cell: Option<String> => optional(),
        /// The line of the table that the shape comes from.
        line: Option<u64> => optional(),
        /// The box around the shape.
        bounds: Bounds => key("box"),
    }
}

impl Member {
    pub(super) fn new(shape: &PlacedShape<'_>, unit: Unit) -> Self {
        let [name, cell] = [shape.name(), shape.cell()].map(|text| text.map(String::from));
        Self { name, cell, line: shape.line(), bounds: Bounds(shape.bounds(), unit) }
    }
}

impl Marked for LayerClique {
    fn category(&self, most: usize) -> anyhow::Result<Category> {
        let spots = usize::from(self.bounds.is_some());
        let mut sheet = Sheet::new(Column::new(""), vec![Row::default(); spots.min(most)]);
        sheet.add(Column::new("depth"), [self.depth]);
        sheet.add(Column::new("box"), [self.bounds]);
        Ok(Category {
            name: self.label.clone(),
            description: String::new(),
            total: spots as u64,
            sheet,
        })
    }
}

impl Query {
    /// The most Manhattan shapes over one spot of each layer. By default they must share area.
    pub fn clique(&self) -> Result<Findings<LayerClique>, Error> {
        self.ask(&["list", "max", "markers"], |job| {
            let materials = job.manhattan_materials()?;
            let rows = job.measure_each(materials, |material, _| {
                let overlap = material.max_clique(&self.sweep)?;
                let listed = overlap.members().iter().take(job.listed().unwrap_or(usize::MAX));
                Ok(LayerClique {
                    base: job.counts(material),
                    depth: overlap.depth() as u64,
                    bounds: overlap.spot().map(|spot| job.bounds(spot)),
                    members: Nested(Some(
                        listed.map(|it| Member::new(it, job.layout.unit())).collect(),
                    )),
                })
            })?;
            let top = job.top()?.name();
            job.mark(top, &rows)?;
            let depths: Vec<_> = rows.iter().map(LayerClique::depth).collect();
            let mut findings = job.findings(top, rows);
            findings.judge("shapes over one spot", &depths, self.max);
            findings.add_fact(
                Column::new("touch"),
                self.sweep.touch.unwrap_or(Touch::Overlap).to_string(),
            );
            Ok(findings)
        })
    }
}
