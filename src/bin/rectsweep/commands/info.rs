use rectsweep::Rect;
use rectsweep::layout::Layout;

use super::{Slanted, per_layer};
use crate::args::Common;
use crate::output::{Column, Report, Row, Sheet, Value};

pub fn run(common: &Common, layout: &Layout) -> anyhow::Result<Report<'static>> {
    let tops: Vec<String> = layout.top_names().map(String::from).collect();
    // This is the command that tells which top cells there are, so several are no error here.
    let mut report = if common.top.is_none() && tops.len() > 1 {
        let mut layers = Sheet::new("layers", &[Column::text("layer")]);
        layers.rows.extend(layout.layer_names().map(|name| Row::new([name.into()])));
        let mut report = Report::new(layout, None, layers);
        report
            .remarks
            .push("Choose a top cell with --top to see its shape counts and extent.".into());
        report
    } else {
        per_layer(common, layout, Slanted::Counted, &[Column::rect("box")], |material| {
            Ok(Row::new([material.extent().into()]))
        })?
    };

    let values = || report.sheet.rows.iter().map(|row| &row.values);
    let extent = values().filter_map(|row| row.last()?.as_rect()).reduce(Rect::hull);
    let shapes =
        values().map(|row| row.get(1)?.as_number()).sum::<Option<bigdecimal::BigDecimal>>();
    report.shows_facts = true;
    report.add_fact(Column::text("format"), layout.format());
    report.add_fact(Column::count("cells").optional(), layout.cell_count() as u64);
    report.add_fact(Column::text("top_cells").optional(), Value::Names(tops));
    report.add_fact(Column::count("shapes"), shapes.map_or(Value::Missing, Value::Number));
    report.add_fact(Column::rect("extent"), extent);
    Ok(report)
}
