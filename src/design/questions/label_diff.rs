//! The labels that only one of two designs has.

use std::cmp::Ordering;

use foldhash::HashMap;

use super::LayerName;
use super::diff::LayerDiff;
use crate::analysis::Change;
use crate::design::findings::Annex;
use crate::design::job::Job;
use crate::design::record::Record;
use crate::design::sheet::{Column, Sheet};
use crate::design::{Bounds, Findings};
use crate::geometry::{Point, Rect};
use crate::layout::label::LabelScope;
use crate::layout::{Top, WarningKind};

record! {
    /// A label that only one of two designs has at its point.
    LabelChange: LayerName {
        /// The label's text.
        label: String,
        /// Whether the new design adds or removes it.
        change: Change,
        /// The label's point, as a box.
        bounds: Bounds => key("box"),
    }
}

#[derive(Debug)]
pub(super) struct LabelChanges {
    /// How many labels the two designs have, and how many of those differ.
    pub compared: u64,
    pub count: u64,
    pub listed: Vec<LabelChange>,
}

impl Annex for LabelChanges {
    fn sheets(&self) -> Vec<Sheet> {
        vec![LabelChange::sheet(Column::new("labels"), &self.listed)]
    }
}

impl Findings<LayerDiff> {
    /// The first of the labels that differ, if [labels](crate::design::DiffOptions::labels) were compared.
    pub fn label_changes(&self) -> &[LabelChange] {
        self.annex().map_or(&[], |changes: &LabelChanges| &changes.listed)
    }
}

/// The distinct labels of a flattened design within a box, in order. A layer is given by its number if
/// it has one, since the two files may call it differently.
fn flattened<'a>(
    job: &mut Job<'_>,
    top: &Top<'a>,
    within: Rect<i64>,
    layers: &mut Vec<String>,
) -> anyhow::Result<Vec<(Point, usize, &'a str)>> {
    let mut has_incomplete = false;
    let labels = top.labels(LabelScope::AllCells, |label| {
        has_incomplete |= label.is_incomplete();
        !label.is_incomplete()
    })?;
    let warning = "labels without a text, a layer or a point are not compared";
    job.warnings.add_all(WarningKind::Label, has_incomplete.then(|| warning.into()));
    let mut known = HashMap::default();
    let mut position = |layer: &'a str| {
        *known.entry(layer).or_insert_with(|| {
            let name =
                top.layout().number_of(layer).map_or(layer.into(), |[a, b]| format!("{a}/{b}"));
            layers.extend((!layers.contains(&name)).then(|| name.clone()));
            layers.iter().take_while(|it| **it != name).count()
        })
    };
    let inside = labels.into_iter().filter(|it| within.contains(it.at));
    let mut all =
        Vec::from_iter(inside.map(|it| (it.at, position(&it.label.layer), &*it.label.text)));
    all.sort_unstable();
    all.dedup();
    Ok(all)
}

/// Compares the labels of all layers within the box of the job's region, and lists the `wanted` leftmost.
pub(super) fn compare(
    job: &mut Job<'_>,
    [old, new]: [&Top<'_>; 2],
    wanted: usize,
) -> anyhow::Result<LabelChanges> {
    let (within, mut layers) = (job.region_bounds.unwrap_or(Rect::plane()), Vec::new());
    let (old, new) =
        (flattened(job, old, within, &mut layers)?, flattened(job, new, within, &mut layers)?);
    let mut changes =
        LabelChanges { compared: (old.len() + new.len()) as u64, count: 0, listed: Vec::new() };
    let (mut old, mut new) = (old.into_iter().peekable(), new.into_iter().peekable());
    loop {
        let order = match (old.peek(), new.peek()) {
            (Some(before), Some(after)) => before.cmp(after),
            (before, after) => before.is_none().cmp(&after.is_none()),
        };
        let (label, change) = match order {
            Ordering::Less => (old.next(), Change::Removed),
            Ordering::Greater => (new.next(), Change::Added),
            Ordering::Equal if old.next().and(new.next()).is_some() => continue,
            Ordering::Equal => return Ok(changes),
        };
        changes.count += 1;
        changes.listed.extend(label.filter(|_| changes.listed.len() < wanted).map(
            |([x, y], layer, text)| LabelChange {
                base: job.name(&layers[layer]),
                label: text.into(),
                change,
                bounds: job.bounds(Rect::new(x, y, x, y)),
            },
        ));
    }
}
