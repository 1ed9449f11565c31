use rectsweep::Sweep;
use rectsweep::analysis::Material;
use rectsweep::layout::{Layout, PlacedShape};

use super::{Slanted, layer_names, per_layer, top};
use crate::args::PairsArgs;
use crate::output::{Column, Listing, Report, Row, Value};

const COUNT: Column = Column::count("pairs");

const PAIR: [Column; 9] = [
    Column::text("a_name").optional(),
    Column::text("a_cell").optional(),
    Column::count("a_line").optional(),
    Column::rect("a_box").for_programs(),
    Column::text("b_name").optional(),
    Column::text("b_cell").optional(),
    Column::count("b_line").optional(),
    Column::rect("b_box").for_programs(),
    Column::rect("box"),
];

/// The two shapes, and what their bounding boxes share.
fn listed([a, b]: &[PlacedShape<'_>; 2]) -> Row {
    let shared = Value::from(a.bounds().intersection(b.bounds()));
    Row::new([a, b].into_iter().flat_map(super::shape_values).chain([shared]).collect::<Vec<_>>())
}

pub fn run<'a>(args: &'a PairsArgs, layout: &'a Layout) -> anyhow::Result<Report<'a>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let mut report = if args.count {
        per_layer(&args.common, layout, Slanted::LeftOut, &[COUNT], |material| {
            Ok(Row::new([material.pair_count(&sweep)?.into()]))
        })?
    } else {
        let mut report =
            per_layer(&args.common, layout, Slanted::LeftOut, &[], |_| Ok(Row::new([])))?;
        let top = top(&args.common, layout)?;
        let names = layer_names(&args.common, &top);
        let produce = move |layer: usize, print: &mut dyn FnMut(Row) -> std::io::Result<()>| {
            let material = Material::new(&top, names[layer])?;
            material.meeting_pairs(&sweep).try_for_each(|pair| Ok(print(listed(&pair?))?))
        };
        report.listing = Some(Listing {
            title: "Pairs",
            columns: &PAIR,
            count: COUNT,
            produce: Box::new(produce),
        });
        report
    };
    report.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(report)
}
