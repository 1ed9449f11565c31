//! What the table of each command has beyond its rows: titles, summaries and facts.

use super::args::Common;
use super::table::Table;
use crate::design::rows::*;
use crate::design::sheet::{Column, Sheet, Shown, Value};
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
        let ranges = rows.iter().map(|row| {
            let windows = [row.lowest_window(), row.highest_window()];
            [[row.min(), row.max()], windows, [row.window_min(), row.window_max()]]
        });
        add_ranges(sheet, &Vec::from_iter(ranges), rows.iter().map(LayerDensity::passes));
    }
}

/// Sums up the limits, the windows' densities and their limits, each in one text. The verdict moves
/// behind those.
fn add_ranges(
    sheet: &mut Sheet,
    ranges: &[[[Option<f64>; 2]; 3]],
    passes: impl Iterator<Item = Option<bool>>,
) {
    sheet.columns.iter_mut().filter(|it| it.key == "passes").for_each(|it| it.shown = Shown::Never);
    for (at, (key, places)) in
        [("limits", 7), ("windows", 2), ("window_limits", 7)].into_iter().enumerate()
    {
        sheet.add(
            Column::new(key).optional(),
            ranges.iter().map(|it| percent_range(it[at], places)),
        );
    }
    sheet.add(Column::new("passes").optional(), passes);
}

impl Present for LayerFill {
    fn adorn(rows: &[Self], table: &mut Table, _: &Common) {
        let ranges = rows.iter().map(|row| {
            let windows = [row.lowest_window(), row.highest_window()];
            [[row.min(), row.max()], windows, [row.window_min(), row.window_max()]]
        });
        let passes = rows.iter().map(|row| Some(row.passes()));
        add_ranges(&mut table.document.sheet, &Vec::from_iter(ranges), passes);
        table
            .titles
            .extend(rows.iter().map(|row| Some(format!("Limits that {} violates", row.label()))));
        let Some(mut rules) = table.document.annex.pop() else { return };
        let passes = rules.position("passes").expect("a rule has a verdict");
        rules.rows.retain(|rule| rule.values[passes] == Value::Flag(false));
        if !rules.rows.is_empty() {
            table.appendices.push(("Design rules that the fill violates".into(), rules));
        }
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
