use anyhow::ensure;

use super::LayerName;
use crate::design::sheet::Column;
use crate::design::{Bounds, Error, Findings, Query};
use crate::geometry::Rect;
use crate::layout::scale::{Scale, plain};
use crate::tech::Technology;

record! {
    /// A layer of a file. Only its name is known while there are several top cells to choose from.
    LayerInfo: LayerName {
        /// The flattened shapes.
        shapes: Option<u64>,
        /// How many of the shapes have an edge that is parallel to neither axis.
        slanted: Option<u64> => optional(),
        /// The box around the shapes.
        bounds: Option<Bounds> => key("box"),
    }
}

impl Query {
    /// The layers with their shape counts and extents. The serialized form also has the format, the
    /// unit and the top cells, which are those of the design's [`layout`](crate::Design::layout).
    pub fn info(&self) -> Result<Findings<LayerInfo>, Error> {
        self.ask(&[], |job| {
            ensure!(self.region.is_none(), "info describes the whole layout, and takes no `region`");
            let layout = job.layout;
            let tops: Vec<String> = layout.top_names().map(String::from).collect();
            // This question tells which top cells there are, so several are no error here.
            let mut findings = if self.top.is_none() && self.design.top.is_none() && tops.len() > 1 {
                let bare = |name| LayerInfo { base: job.name(name), shapes: None, slanted: None, bounds: None };
                Findings { has_figures: false, ..job.findings(None, layout.layer_names().map(bare).collect()) }
            } else {
                let materials = job.materials()?;
                let rows = job.measure_each(materials, |material, _| {
                    Ok(LayerInfo {
                        base: job.name(material.name()),
                        shapes: Some(material.shape_count()),
                        slanted: Some(material.slanted_count()),
                        bounds: material.extent().map(|extent| job.bounds(extent)),
                    })
                })?;
                job.findings(job.top()?.name(), rows)
            };

            let extent = findings.iter().filter_map(|row| Some(row.bounds?.0)).reduce(Rect::hull);
            let shapes: Option<u128> = findings.iter().map(|row| row.shapes.map(u128::from)).sum();
            let microns = Scale::new(layout.unit()).microns;
            let on_request: Vec<_> = layout.auxiliary_layer_names().map(String::from).collect();
            let fitting = Technology::fitting(layout).map(|it| it.name().to_string());
            findings.add_fact(Column::new("format"), layout.format().to_string());
            findings.add_fact(Column::new("unit"), microns.map_or("not given".into(), |it| plain(&it) + " µm"));
            findings.add_fact(Column::new("cells").optional(), layout.cell_count() as u64);
            findings.add_fact(Column::new("top_cells").optional(), tops);
            findings.add_fact(Column::new("shapes"), shapes);
            findings.add_fact(Column::new("extent"), extent.map(|extent| job.bounds(extent)));
            findings.add_fact(Column::new("layers_on_request").optional(), on_request);
            findings.add_fact(Column::new("fits_technology").optional(), fitting.clone());
            findings.advice = fitting.filter(|_| self.design.technology.is_none()).map(|name| {
                format!("the layers fit {name}; `tech={name}` gives their names, colours, nets and rules")
            });
            Ok(findings)
        })
    }
}
