//! Where fill is written: into a copy of the design's own file, or into a file of its own.

use std::path::Path;

use anyhow::{Context, ensure};

use crate::design::GeometryFormat;
use crate::design::job::Job;
use crate::design::open::Stamp;
use crate::design::saving::geometry_format;
use crate::design::write::geometry::{Host, Output, Target, unused_name};
use crate::format::gdsii::Library;
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;

const CELL: &str = "FILL";
const ONLY_FILL: &str = "`only_fill` writes the fill alone";

/// Refuses an output that would lose a part of the design.
pub(super) fn require_writable(job: &Job<'_>, path: &Path, only_fill: bool) -> anyhow::Result<()> {
    let (format, input) = (geometry_format(path)?, job.layout.format());
    job.drafts.check_is_free(path)?;
    if !only_fill {
        ensure!(
            input == "GDSII",
            "only GDSII can be carried over whole, and not {input}; {ONLY_FILL}"
        );
        ensure!(
            format == GeometryFormat::Gdsii,
            "GDSII can be carried over whole only to .gds or .gds.gz; {ONLY_FILL}"
        );
        ensure!(
            job.query.design.stamp.is_some(),
            "only a file can be carried over, and not a stream or a layout in memory; {ONLY_FILL}"
        );
    }
    Ok(())
}

/// Returns the name of the cell that holds the fill.
pub(super) fn save<'l>(
    job: &mut Job<'_>,
    path: &Path,
    only_fill: bool,
    layers: impl IntoIterator<Item = (Target<'l>, &'l [RectArray])>,
) -> anyhow::Result<String> {
    let host = (!only_fill).then(|| host(job)).transpose()?;
    let cell = match &host {
        Some(host) => host.unused_name(CELL),
        None => unused_name(CELL, job.layout.cell_names()),
    };
    let output = Output { format: geometry_format(path)?, cell: Some(&cell), host: host.as_ref() };
    job.save_geometry(path, &output, |_, writer| {
        layers.into_iter().try_for_each(|(layer, arrays)| {
            writer.begin_layer(layer);
            arrays.iter().try_for_each(|array| writer.array(array))
        })
    })?;
    Ok(cell)
}

/// The design's file. It is read again, since no other question needs its bytes.
fn host(job: &Job<'_>) -> anyhow::Result<Host> {
    let design = &job.query.design;
    let library = Library::read(&design.file, &design.options)?;
    let library = library.filter(|_| Stamp::of(&design.file) == design.stamp);
    let library = library.context("the file has changed since it was read")?;
    Host::new(library, job.top()?.name(), &Scale::new(job.layout.unit()))
}
