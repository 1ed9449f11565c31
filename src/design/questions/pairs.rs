use crate::Sweep;
use crate::analysis::AnalysisError;
use crate::layout::PlacedShape;

use crate::cli::args::PairsArgs;
use crate::cli::output::{Column, Findings, Listing, Row, Value};
use crate::design::job::{Job, identity, measure_each, name_in};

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

pub fn run<'a>(args: &'a PairsArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'a>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    // A list is printed as it is found, so its length comes too late for a verdict or a cap.
    let needs_counts = args.count || args.max.is_some() || args.markers.markers.is_some();
    let materials = job.manhattan_materials()?;
    job.require_manhattan_shapes(&materials, args.max)?;
    let (materials, counted) = if needs_counts {
        let counted = measure_each(materials, |material, _| {
            let count = material.pair_count(&sweep)?;
            // Listing flattens every copy, so it stops at the last pair that there is.
            let wanted = args.markers.wanted().min(count.try_into().unwrap_or(usize::MAX));
            let pairs = (wanted > 0).then(|| material.meeting_pairs(&sweep).take(wanted));
            let marked = pairs.into_iter().flatten().map(|pair| Ok(listed(&pair?)));
            Ok((count, marked.collect::<Result<Vec<_>, AnalysisError>>()?))
        })?;
        (if args.count { Vec::new() } else { job.materials()? }, counted)
    } else {
        (materials, Vec::new())
    };
    let (counts, marked): (Vec<_>, Vec<_>) =
        counted.into_iter().map(|(identity, (count, rows))| ((identity, count), rows)).unzip();
    let categories = counts
        .iter()
        .zip(marked)
        .map(|((identity, count), rows)| (name_in(identity), *count, rows));
    job.mark(&args.markers, job.top()?.name(), &PAIR, categories)?;

    let mut findings = if args.count {
        job.findings(
            &[COUNT],
            counts.iter().map(|(identity, count)| (identity.clone(), Row::new([(*count).into()]))),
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
    findings.judge("pairs", counts.iter().map(|&(_, count)| count), args.max);
    findings.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(findings)
}
