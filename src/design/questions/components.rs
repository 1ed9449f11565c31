use super::{LayerCounts, LayerName};
use crate::analysis::{ComponentSummary, Material};
use crate::design::job::Job;
use crate::design::record::Nested;
use crate::design::sheet::Column;
use crate::design::write::markers::{Category, Marked};
use crate::design::{Area, Bounds, Error, Findings, Length, Query};
use crate::geometry::Touch;

record! {
    /// The connected components of a layer, or the nets across several.
    LayerComponents: LayerCounts {
        /// How many there are.
        components: u64,
        /// As many of the largest as the query [lists](Query::list).
        largest: Nested<Component>,
    }
}

record! {
    /// A connected component, or a net, whose area and perimeter are summed over its layers.
    Component {
        /// The place among all by area, from 1 for the largest.
        rank: u64,
        /// The number of shapes.
        shapes: u64,
        /// The area that the shapes cover.
        area: Area,
        /// The length of the boundary, that of holes included.
        perimeter: Length,
        /// The box around the shapes.
        bounds: Bounds => key("box"),
        /// The parts of a net, layer by layer.
        layers: Nested<NetLayer>,
    }
}

record! {
    /// The part of a net that is on one layer.
    NetLayer: LayerName {
        /// The area of the part.
        area: Area,
        /// The length of the part's boundary.
        perimeter: Length,
    }
}

impl Marked for LayerComponents {
    fn category(&self, most: usize) -> anyhow::Result<Category> {
        Ok(Category::new(self.label(), self.components, self.largest(), most))
    }
}

impl Query {
    /// The connected components of each layer. By default a shared point joins two shapes.
    pub fn components(&self) -> Result<Findings<LayerComponents>, Error> {
        self.ask(&["list", "max", "markers"], |job| {
            let materials = job.materials()?;
            if self.max.is_some() {
                job.require_shapes(&materials)?;
            }
            let rows = job.measure_each(materials, |material, _| {
                Ok(row(job, material, &material.components(wanted(job), &self.sweep)?, None))
            })?;
            conclude(job, "components", rows)
        })
    }

    /// The nets, in one row. Each of the `connections` is two layers or expressions with a comma
    /// between them, which are joined where they overlap. Without any, the technology's are taken.
    pub fn nets(&self, connections: &[&str]) -> Result<Findings<LayerComponents>, Error> {
        self.refined_for(connections).ask(&["list", "max", "markers"], |job| {
            let nets = job.nets(&Vec::from_iter(connections.iter().map(|it| it.to_string())))?;
            if self.max.is_some() {
                job.require_shapes([nets.material()])?;
            }
            let nets = nets.on_progress(&*self.progress.0);
            let found = nets.components(wanted(job), &self.sweep)?;
            let rows = vec![row(job, nets.material(), &found, Some(nets.layer_names()))];
            conclude(job, "nets", rows)
        })
    }
}

/// How many of the largest components the list and the markers need.
fn wanted(job: &Job<'_>) -> usize {
    job.listed().unwrap_or(0).max(job.markers_wanted())
}

fn row(
    job: &Job<'_>,
    material: &Material<'_>,
    found: &ComponentSummary,
    net_layers: Option<&[String]>,
) -> LayerComponents {
    let names = net_layers.map(|layers| Vec::from_iter(layers.iter().map(|layer| job.name(layer))));
    let largest = found.largest().iter().zip(1..).map(|(component, rank)| {
        let parts = |names: &Vec<LayerName>| {
            let parts = component.sizes_by_layer().iter().map(|&(layer, size)| NetLayer {
                base: names[layer].clone(),
                area: job.area(size.area()),
                perimeter: job.length(size.perimeter()),
            });
            parts.collect()
        };
        Component {
            rank,
            shapes: component.shape_count(),
            area: job.area(component.size().area()),
            perimeter: job.length(component.size().perimeter()),
            bounds: job.bounds(component.bounds()),
            layers: Nested(names.as_ref().map(parts)),
        }
    });
    LayerComponents {
        base: job.counts(material),
        components: found.count(),
        largest: Nested(Some(largest.collect())),
    }
}

fn conclude(
    job: &mut Job<'_>,
    what: &str,
    mut rows: Vec<LayerComponents>,
) -> anyhow::Result<Findings<LayerComponents>> {
    let top = job.top()?.name();
    job.mark(top, &rows)?;
    rows.iter_mut().for_each(|row| row.largest.keep(job.listed()));
    let counts: Vec<_> = rows.iter().map(LayerComponents::components).collect();
    let mut findings = job.findings(top, rows);
    findings.judge(what, &counts, job.query.max);
    findings
        .add_fact(Column::new("touch"), job.query.sweep.touch.unwrap_or(Touch::Corner).to_string());
    Ok(findings)
}
