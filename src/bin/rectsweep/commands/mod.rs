//! Each command asks the library one question per layer, and puts the answers in a [`Report`].

mod area;
mod clique;
mod components;
mod info;
mod pairs;

use anyhow::anyhow;
use rayon::prelude::*;
use rectsweep::analysis::{AnalysisError, Material};
use rectsweep::layout::{Layout, LayoutError, PlacedShape, Top};

use crate::args::{Command, Common};
use crate::output::{Column, Report, Row, Sheet, Value};

pub fn run<'a>(command: &'a Command, layout: &'a Layout) -> anyhow::Result<Report<'a>> {
    match command {
        Command::Area(args) => area::run(args, layout),
        Command::Clique(args) => clique::run(args, layout),
        Command::Components(args) => components::run(args, layout),
        Command::Pairs(args) => pairs::run(args, layout),
        Command::Info(common) => info::run(common, layout),
    }
}

fn top<'a>(common: &Common, layout: &'a Layout) -> anyhow::Result<Top<'a>> {
    layout.top(common.top.as_deref()).map_err(|error| match error {
        LayoutError::SeveralTops { .. } => anyhow!("{error}; choose one with --top"),
        _ => error.into(),
    })
}

fn layer_names<'a>(common: &'a Common, top: &Top<'a>) -> Vec<&'a str> {
    match &common.layers[..] {
        [] => top.layer_names(),
        chosen => chosen.iter().map(String::as_str).collect(),
    }
}

/// Name, cell, line and box: whatever tells a user which shape this is.
fn shape_values(shape: &PlacedShape<'_>) -> [Value; 4] {
    [shape.name().into(), shape.cell().into(), shape.line().into(), shape.bounds().into()]
}

/// Whether a command's figures take in slanted shapes.
#[derive(Clone, Copy, PartialEq)]
enum Slanted {
    Counted,
    LeftOut,
}

/// A report with a row for each layer: its name and counts, and then what `measure` finds.
fn per_layer<'r>(
    common: &Common,
    layout: &Layout,
    slanted_shapes: Slanted,
    columns: &[Column],
    measure: impl Fn(&Material<'_>) -> Result<Row, AnalysisError> + Sync,
) -> anyhow::Result<Report<'r>> {
    let top = top(common, layout)?;
    let names = layer_names(common, &top);
    let measure_layer = |name: &&str| {
        let material = Material::new(&top, name)?;
        let mut warnings = material.warnings().to_vec();
        let slanted = material.slanted_count();
        if slanted > 0 && slanted_shapes == Slanted::LeftOut {
            let plural = if slanted == 1 { "" } else { "s" };
            warnings.push(format!(
                "the figures of layer {name} leave out its {slanted} slanted shape{plural}"
            ));
        }
        let mut row = measure(&material)?;
        row.values.splice(..0, [Value::text(name), material.shape_count().into(), slanted.into()]);
        Ok((row, warnings))
    };
    let measured: Vec<Result<_, AnalysisError>> = names.par_iter().map(measure_layer).collect();

    let leading =
        [Column::text("layer"), Column::count("shapes"), Column::count("slanted").optional()];
    let mut report =
        Report::new(layout, top.name(), Sheet::new("layers", &[&leading, columns].concat()));
    for layer in measured {
        let (row, warnings) = layer?;
        report.sheet.rows.push(row);
        report.warnings.extend(warnings);
    }
    Ok(report)
}
