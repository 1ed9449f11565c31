//! Where the area goes: the cells below the top, by the area of all their copies.

use crate::analysis::CellUsage;
use anyhow::ensure;

use crate::cli::output::{Column, Findings, Row, Sheet};
use crate::design::job::Job;

const COLUMNS: [Column; 6] = [
    Column::text("cell"),
    Column::count("copies"),
    Column::area("box_area"),
    Column::area("total_area"),
    Column::share("share"),
    Column::rect("box").for_programs(),
];

pub fn run(job: &mut Job<'_>) -> anyhow::Result<Findings<'static>> {
    ensure!(job.common.region.is_none(), "cells describes the whole layout, and takes no --region");
    let top = job.top()?;
    let layers = if job.common.layers.is_empty() { Vec::new() } else { job.materials()? };
    let mut sheet = Sheet::new("cells", &COLUMNS);
    sheet.rows.extend(CellUsage::below(&top, &layers)?.iter().map(|cell| {
        Row::new([
            cell.name().into(),
            cell.copies().into(),
            cell.bounds().map(|bounds| bounds.area()).into(),
            cell.total_area().into(),
            cell.share().into(),
            cell.bounds().into(),
        ])
    }));
    let mut findings = job.findings_of(&top, sheet);
    findings.if_empty = "No cells.";
    Ok(findings)
}
