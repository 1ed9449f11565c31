use rectsweep::Sweep;
use rectsweep::analysis::Component;
use rectsweep::layout::Layout;

use super::{Slanted, per_layer};
use crate::args::ComponentsArgs;
use crate::output::{Column, Report, Row, Sheet};

const COMPONENT: [Column; 5] = [
    Column::count("rank"),
    Column::count("shapes"),
    Column::area("area"),
    Column::length("perimeter"),
    Column::rect("box"),
];

fn listed((component, rank): (&Component, u64)) -> Row {
    let union = component.union_area();
    let shapes = component.shape_count();
    Row::new([
        rank.into(),
        shapes.into(),
        union.area().into(),
        union.perimeter().into(),
        component.bounds().into(),
    ])
}

pub fn run(args: &ComponentsArgs, layout: &Layout) -> anyhow::Result<Report<'static>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let columns = [Column::count("components")];
    let mut report = per_layer(&args.common, layout, Slanted::LeftOut, &columns, |material| {
        let Some(most) = args.list else {
            return Ok(Row::new([material.component_count(&sweep)?.into()]));
        };
        let components = material.components(&sweep)?;
        let mut largest = Sheet::new("largest", &COMPONENT);
        largest.rows.extend(components.iter().take(most).zip(1..).map(listed));
        largest.title = format!("The largest components of {}", material.name());
        Ok(Row::new([(components.len() as u64).into()]).with_details(largest))
    })?;
    report.csv_lists_details = args.list.is_some();
    report.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(report)
}
