//! What the table of each command has beyond its rows: titles, summaries and facts.

use super::args::Common;
use super::table::Table;
use crate::design::rows::*;
use crate::design::sheet::{Column, Shown, Value};
use crate::design::write::Document;
use crate::design::write::text::percent_range;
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
        let labels = table.document.annex.pop().filter(|labels| !labels.rows.is_empty());
        table.appendices.extend(labels.map(|it| ("Labels that differ, from the left".into(), it)));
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
        sheet.add(limits, rows.iter().map(|row| percent_range([row.min(), row.max()], 7)));
        sheet.add(
            windows,
            rows.iter().map(|row| percent_range([row.lowest_window(), row.highest_window()], 2)),
        );
        sheet.add(
            window_limits,
            rows.iter().map(|row| percent_range([row.window_min(), row.window_max()], 7)),
        );
        sheet.add(passes, rows.iter().map(LayerDensity::passes));
    }
}

impl Present for RuleCheck {
    fn adorn(rows: &[Self], table: &mut Table, _: &Common) {
        let result = |row: &Self| match (row.checked(), row.passes()) {
            (false, _) => "no shapes",
            (_, true) => "pass",
            (_, false) => "FAIL",
        };
        // The layers come last, since an expression can be long.
        let sheet = &mut table.document.sheet;
        sheet.add(Column::new("result"), rows.iter().map(|row| result(row).to_string()));
        sheet.add(Column::new("on"), rows.iter().map(|row| row.layers().to_string()));
        table.titles.extend(rows.iter().map(|row| {
            let (shown, all) = (row.list().len() as u64, row.violations());
            let some = if shown < all { format!(", {shown} of {all}") } else { String::new() };
            let unit = row.unit().map(|unit| format!(", values in {unit}")).unwrap_or_default();
            Some(format!("Violations of {}{some}: {}{unit}", row.rule(), row.asks()))
        }));
    }
}
