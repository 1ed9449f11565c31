use crate::Rect;
use crate::layout::scale::plain;
use crate::tech::Technology;
use anyhow::ensure;

use crate::cli::output::{Column, Findings, Row, Sheet, Value};
use crate::design::job::{Job, measure_each};

pub fn run(job: &mut Job<'_>) -> anyhow::Result<Findings<'static>> {
    ensure!(job.common.region.is_none(), "info describes the whole layout, and takes no --region");
    let layout = job.layout;
    let tops: Vec<String> = layout.top_names().map(String::from).collect();
    // This is the command that tells which top cells there are, so several are no error here.
    let mut findings = if job.common.top.is_none() && tops.len() > 1 {
        let mut layers = Sheet::new("layers", &[Column::text("layer")]);
        layers.rows.extend(layout.layer_names().map(|name| Row::new([name.into()])));
        let mut findings = Findings::new(job.scale.clone(), None, layers);
        findings
            .remarks
            .push("Choose a top cell with --top to see its shape counts and extent.".into());
        findings
    } else {
        let rows =
            measure_each(job.materials()?, |material, _| Ok(Row::new([material.extent().into()])))?;
        job.findings(&[Column::rect("box")], rows)?
    };

    let values = || findings.sheet.rows.iter().map(|row| &row.values);
    let extent = values().filter_map(|row| row.last()?.as_rect()).reduce(Rect::hull);
    let shapes =
        values().map(|row| row.get(1)?.as_number()).sum::<Option<bigdecimal::BigDecimal>>();
    let unit = job
        .scale
        .microns
        .as_ref()
        .map_or("not given".into(), |microns| format!("{} µm", plain(microns)));
    findings.shows_facts = true;
    findings.add_fact(Column::text("format"), layout.format());
    findings.add_fact(Column::text("unit"), unit.as_str());
    findings.add_fact(Column::count("cells").optional(), layout.cell_count() as u64);
    findings.add_fact(Column::text("top_cells").optional(), Value::Names(tops));
    findings.add_fact(Column::count("shapes"), shapes.map_or(Value::Missing, Value::Number));
    findings.add_fact(Column::rect("extent"), extent);
    findings.add_fact(
        Column::text("layers_on_request").optional(),
        Value::Names(layout.auxiliary_layer_names().map(String::from).collect()),
    );
    let fitting = Technology::fitting(layout).map(Technology::name);
    findings.add_fact(Column::text("fits_technology").optional(), fitting);
    findings.note = fitting.filter(|_| job.common.tech.is_none()).map(|name| {
        format!("the layers fit {name}; --tech {name} gives their names, colours, nets and rules")
    });
    Ok(findings)
}
