use std::ops::ControlFlow;

use super::LayerCounts;
use super::clique::Member;
use crate::analysis::Material;
use crate::design::job::Job;
use crate::design::sheet::Column;
use crate::design::write::markers::{Category, Marked};
use crate::design::{Bounds, Error, Findings, Query, Stream};
use crate::geometry::Touch;
use crate::layout::{PlacedShape, Unit, Warnings};

record! {
    /// The pairs of a layer's shapes that meet.
    LayerPairs: LayerCounts {
        /// The pairs, found as they are visited.
        list: Stream<Pair> => counted_as("pairs"),
    }
}

record! {
    /// The number of pairs of a layer's shapes that meet.
    LayerPairCount: LayerCounts {
        /// How many pairs there are.
        pairs: u64,
    }
}

record! {
    /// Two shapes that meet. Each is described as a [`Member`] is.
    Pair {
        /// The first shape's name.
        a_name: Option<String> => optional(),
        /// The first shape's cell.
        a_cell: Option<String> => optional(),
        /// The first shape's line in a table.
        a_line: Option<u64> => optional(),
        /// The box around the first shape.
        a_box: Bounds => for_programs(),
        /// The second shape's name.
        b_name: Option<String> => optional(),
        /// The second shape's cell.
        b_cell: Option<String> => optional(),
        /// The second shape's line in a table.
        b_line: Option<u64> => optional(),
        /// The box around the second shape.
        b_box: Bounds => for_programs(),
        /// What the two boxes share.
        bounds: Option<Bounds> => key("box"),
    }
}

impl Pair {
    fn new(shapes: &[PlacedShape<'_>; 2], unit: Unit) -> Self {
        let [a, b] = shapes.each_ref().map(|shape| Member::new(shape, unit));
        let Member { name: a_name, cell: a_cell, line: a_line, bounds: a_box } = a;
        let Member { name: b_name, cell: b_cell, line: b_line, bounds: b_box } = b;
        let bounds = a_box.0.intersection(b_box.0).map(|shared| Bounds(shared, unit));
        Self { a_name, a_cell, a_line, a_box, b_name, b_cell, b_line, b_box, bounds }
    }
}

impl Marked for LayerPairs {
    const IS_LISTED: bool = false;

    fn category(&self, most: usize) -> anyhow::Result<Category> {
        Counted(self, self.list.try_for_each(|_| Ok(()))?).category(most)
    }
}

/// A list of pairs whose length is known.
struct Counted<'r>(&'r LayerPairs, u64);

impl Marked for Counted<'_> {
    fn category(&self, most: usize) -> anyhow::Result<Category> {
        // Listing flattens every copy, so it stops at the last pair that there is.
        let most = most.min(self.1.try_into().unwrap_or(usize::MAX));
        let first = self.0.list.first(most).map_err(|error| error.cause)?;
        Ok(Category::new(self.0.label(), self.1, &first, most))
    }
}

impl Query {
    /// Every two Manhattan shapes of a layer that meet. By default they must share area.
    pub fn pairs(&self) -> Result<Findings<LayerPairs>, Error> {
        self.ask(&["max", "markers"], |job| {
            let materials = job.manhattan_materials()?;
            // A refusal should come before the caller has printed any pairs.
            for material in &materials {
                material.meeting_pairs(&self.sweep).next().transpose()?;
            }
            // A list is printed as it is found, so its length comes too late for a verdict or a cap.
            let needs_counts = self.max.is_some() || self.markers.is_some();
            conclude(job, materials, needs_counts, |rows, _| rows)
        })
    }

    /// The number of [`pairs`](Self::pairs). Geometry that repeats is swept once.
    pub fn pair_counts(&self) -> Result<Findings<LayerPairCount>, Error> {
        self.ask(&["max", "markers"], |job| {
            let materials = job.manhattan_materials()?;
            conclude(job, materials, true, |rows, counts| {
                rows.into_iter()
                    .zip(counts)
                    .map(|(row, &pairs)| LayerPairCount { base: row.base, pairs })
                    .collect()
            })
        })
    }
}

fn conclude<R>(
    job: &mut Job<'_>,
    mut materials: Vec<Material<'_>>,
    needs_counts: bool,
    convert: impl FnOnce(Vec<LayerPairs>, &[u64]) -> Vec<R>,
) -> anyhow::Result<Findings<R>> {
    let query = job.query;
    let row = |it: &Material<'_>| LayerPairs { base: job.counts(it), list: list(query, it.name()) };
    let rows: Vec<_> = materials.iter().map(row).collect();
    materials.retain(|_| needs_counts);
    let counts =
        job.measure_each(materials, |material, _| Ok(material.pair_count(&query.sweep)?))?;
    let top = job.top()?.name();
    job.mark(
        top,
        &Vec::from_iter(rows.iter().zip(&counts).map(|(row, &count)| Counted(row, count))),
    )?;
    let mut findings = job.findings(top, convert(rows, &counts));
    findings.judge("pairs", &counts, query.max);
    findings
        .add_fact(Column::new("touch"), query.sweep.touch.unwrap_or(Touch::Overlap).to_string());
    Ok(findings)
}

/// A material borrows its layout, so the stream keeps the query and makes the material again.
fn list(query: &Query, layer: &str) -> Stream<Pair> {
    let (query, layer) = (query.clone(), layer.to_string());
    Stream::new(move |visit| {
        let top = Job::new(&query)?.top()?;
        let region = query.region_spec()?.map(|spec| spec.region(&top, &mut Warnings::default()));
        let material =
            region.transpose()?.iter().fold(Material::new(&top, &layer)?, Material::within);
        for pair in material.meeting_pairs(&query.sweep) {
            if let ControlFlow::Break(()) = visit(Pair::new(&pair?, top.layout().unit())) {
                break;
            }
        }
        Ok(())
    })
}
