//! What the table of each command has beyond its rows: titles, summaries and facts.

use super::args::Common;
use super::table::Table;
use crate::design::rows::*;
use crate::design::sheet::{Column, Shown, Value};
use crate::design::write::Document;
use crate::design::{Findings, Record};

/// A table lists no more members of one clique than this.
pub const MOST_MEMBERS_SHOWN: u64 = 10;

pub trait Present: Record {
    fn table(findings: &Findings<Self>, document: Document, common: &Common) -> Table {
        let mut table = Table::new(document, findings.verdict().into());
        Self::adorn(findings, &mut table, common);
        table
    }

    fn adorn(_: &[Self], _: &mut Table, _: &Common) {}
}

impl Present for LayerArea {}
impl Present for LayerMerge {}
impl Present for LayerPairCount {}

impl Present for LayerPairs {
    fn adorn(_: &[Self], table: &mut Table, _: &Common) {
        table.listing = Some(("Pairs", Column::new("pairs")));
    }
}

impl Present for CellUsage {
    fn adorn(_: &[Self], table: &mut Table, _: &Common) {
        table.if_empty = "No cells.";
    }
}

impl Present for LayerInfo {
    fn adorn(_: &[Self], table: &mut Table, _: &Common) {
        table.shows_facts = true;
        if table.document.sheet.position("shapes").is_none() {
            table
                .remarks
                .push("Choose a top cell with --top to see its shape counts and extent.".into());
        }
    }
}

impl Present for LayerClique {
    fn adorn(rows: &[Self], table: &mut Table, common: &Common) {
        // Members would bury the summary of many layers.
        let shows_members = !common.layers.is_empty() || rows.len() <= 3;
        table.titles.extend(rows.iter().map(|row| {
            let (shown, depth) = (row.members().len() as u64, row.depth());
            let some = if shown < depth { format!("first {shown} of ") } else { String::new() };
            let title =
                format!("The {some}{depth} shapes over the deepest spot of {}", row.label());
            (shows_members && depth > 1).then_some(title)
        }));
    }
}

impl Present for LayerComponents {
    fn adorn(rows: &[Self], table: &mut Table, _: &Common) {
        table.titles.extend(rows.iter().map(|row| match row.largest().first()?.layers() {
            [] => Some(format!("The largest components of {}", row.label())),
            _ => Some("The largest nets, layer by layer".into()),
        }));
    }
}

impl Present for LayerDiff {
    fn adorn(rows: &[Self], table: &mut Table, _: &Common) {
        table.titles.extend(
            rows.iter().map(|row| Some(format!("The largest differences on {}", row.label()))),
        );
    }
}

impl Present for LayerDensity {
    fn adorn(rows: &[Self], table: &mut Table, _: &Common) {
        table.shows_facts = true;
        table.listing = Some(("Violations", Column::new("violations").optional()));
        let Document { sheet, facts, .. } = &mut table.document;
        // The settings that all layers share stand above the table.
        for key in ["region_from", "region", "region_area", "window", "step", "edge"] {
            let Some(at) = sheet.position(key) else { continue };
            let mut stated =
                sheet.rows.iter().map(|row| &row.values[at]).filter(|it| **it != Value::Missing);
            let first = stated.next().unwrap_or(&Value::Missing);
            if stated.all(|other| other == first) {
                facts.columns.push(sheet.columns[at]);
                facts.rows[0].values.push(first.clone());
                sheet.columns[at].shown = Shown::Never;
            }
        }
        // Each pair of ends is summed up in one text, and the verdict moves behind those.
        sheet
            .columns
            .iter_mut()
            .filter(|it| it.key == "passes")
            .for_each(|it| it.shown = Shown::Never);
        let [limits, windows, window_limits, passes] =
            ["limits", "windows", "window_limits", "passes"].map(|key| Column::new(key).optional());
        sheet.add(limits, rows.iter().map(|row| range([row.min(), row.max()], 7)));
        sheet.add(
            windows,
            rows.iter().map(|row| range([row.lowest_window(), row.highest_window()], 2)),
        );
        sheet.add(
            window_limits,
            rows.iter().map(|row| range([row.window_min(), row.window_max()], 7)),
        );
        sheet.add(passes, rows.iter().map(LayerDensity::passes));
    }
}

/// A range of shares in percent, to so many decimal places.
fn range(ends: [Option<f64>; 2], places: i32) -> Option<String> {
    let percent = |share: f64| (share * 10_f64.powi(places + 2)).round() / 10_f64.powi(places);
    match ends.map(|end| end.map(percent)) {
        [None, None] => None,
        [Some(low), None] => Some(format!("≥ {low}%")),
        [None, Some(high)] => Some(format!("≤ {high}%")),
        [Some(low), Some(high)] => Some(format!("{low}–{high}%")),
    }
}
