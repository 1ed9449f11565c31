//! The table of named nets, with the chains of their shorts and the parts of their opens.

use super::args::Common;
use super::present::Present;
use super::table::Table;
use crate::design::rows::{NamedNet, NetShape, OpenPart};
use crate::design::sheet::Column;
use crate::design::write::Document;
use crate::design::{Findings, Record};

/// A table lists no more parts of one open than this.
const MOST_PARTS_SHOWN: usize = 10;

impl Present for NamedNet {
    fn table(findings: &Findings<Self>, document: Document, _: &Common) -> Table {
        let mut table = Table::new(document, findings.verdict().into());
        table.if_empty = "No named nets.";
        let by_layer = |net: &Self| {
            let areas = net
                .layers()
                .iter()
                .map(|on| format!("{} {}", on.name().unwrap_or(on.layer()), on.area()));
            Vec::from_iter(areas).join(", ")
        };
        table.document.sheet.add(Column::new("area_on_each_layer"), findings.iter().map(by_layer));
        for short in findings.shorts().iter().filter(|it| !it.allowed()) {
            let chain = if short.path().is_empty() { "" } else { ", by this chain of shapes" };
            let title = format!("Short: one net is named {}{chain}", short.short());
            table.appendices.push((title, NetShape::sheet(Column::new(""), short.path())));
        }
        for open in findings.opens().iter().filter(|it| !it.allowed()) {
            let shown = &open.places()[..open.places().len().min(MOST_PARTS_SHOWN)];
            let some = if shown.len() < open.places().len() {
                ", of which these are the largest"
            } else {
                ""
            };
            let title = format!("Open: {} nets are named {}{some}", open.parts(), open.open());
            table.appendices.push((title, OpenPart::sheet(Column::new(""), shown)));
        }
        table
    }
}
