use rectsweep::Sweep;
use rectsweep::layout::PlacedShape;

use super::job::{Job, identity, measure_each};
use crate::args::PairsArgs;
use crate::output::{Column, Findings, Listing, Row, Value};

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

pub fn run<'a>(args: &PairsArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'a>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let materials = job.manhattan_materials()?;
    let mut findings = if args.count {
        job.findings(
            &[COUNT],
            measure_each(materials, |material, _| {
                Ok(Row::new([material.pair_count(&sweep)?.into()]))
            })?,
        )?
    } else {
        // A refusal should come before any output does.
        materials
            .iter()
            .try_for_each(|material| material.meeting_pairs(&sweep).next().transpose().map(drop))?;
        let mut findings =
            job.findings(&[], materials.iter().map(|material| (identity(material), Row::new([]))))?;
        let produce = move |layer: usize, print: &mut dyn FnMut(Row) -> std::io::Result<()>| {
            materials[layer].meeting_pairs(&sweep).try_for_each(|pair| Ok(print(listed(&pair?))?))
        };
        findings.listings.push(Listing {
            key: "list",
            title: "Pairs",
            columns: &PAIR,
            count: COUNT,
            produce: Box::new(produce),
        });
        findings
    };
    findings.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(findings)
}
