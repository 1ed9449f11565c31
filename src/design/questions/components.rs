use crate::Sweep;
use crate::analysis::{Component, ComponentSummary, Nets};

use super::{SIZE, size_values};
use crate::cli::args::ComponentsArgs;
use crate::cli::output::{Column, Findings, Row, Sheet, Style, Value};
use crate::cli::progress::Progress;
use crate::design::job::{Job, LayerFigures, identity, measure_each, name_in};

const COMPONENT: [Column; 5] =
    [Column::count("rank"), Column::count("shapes"), SIZE[0], SIZE[1], Column::rect("box")];
const NET_LAYER: [Column; 6] = [
    Column::count("rank"),
    Column::count("shapes"),
    Column::text("on_layer"),
    SIZE[0],
    SIZE[1],
    Column::rect("box"),
];

fn listed((component, rank): (&Component, u64)) -> Row {
    let [area, perimeter] = size_values(component.size());
    Row::new([
        rank.into(),
        component.shape_count().into(),
        area,
        perimeter,
        component.bounds().into(),
    ])
}

pub fn run<'a>(args: &'a ComponentsArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'static>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let shown = args.list.map_or(0, |most| most.try_into().unwrap_or(usize::MAX));
    let most = shown.max(args.markers.wanted());
    let layout = job.layout;
    let nets = job.nets(&args.nets)?;
    let what = if nets.is_some() { "nets" } else { "components" };
    let materials = if nets.is_some() { Vec::new() } else { job.materials()? };
    if args.max.is_some() {
        job.require_shapes(nets.iter().map(Nets::material).chain(&materials))?;
    }
    let measured = match nets {
        Some(nets) => vec![measure_nets(nets, args, most, shown, &sweep)?],
        None => measure_each(materials, |material, _| {
            let summary = material.components(most, &sweep)?;
            let mut largest = Sheet::new("largest", &COMPONENT);
            largest.rows.extend(summary.largest().iter().zip(1..).take(shown).map(listed));
            largest.title =
                format!("The largest components of {}", layout.label_of(material.name()));
            Ok((summary, largest))
        })?,
    };
    let categories = measured.iter().map(|(identity, (summary, _))| {
        (name_in(identity), summary.count(), summary.largest().iter().zip(1..).map(listed))
    });
    job.mark(&args.markers, job.top()?.name(), &COMPONENT, categories)?;
    let counts: Vec<_> = measured.iter().map(|(_, (summary, _))| summary.count()).collect();
    let rows = measured.into_iter().map(|(identity, (summary, largest))| {
        (
            identity,
            args.list
                .map(|_| largest)
                .into_iter()
                .fold(Row::new([summary.count().into()]), Row::with_details),
        )
    });
    let mut findings = job.findings(&[Column::count("components")], rows)?;
    findings.judge(what, counts, args.max);
    findings.csv_lists_details = args.list.is_some();
    findings.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(findings)
}

/// Finds the `most` largest, and lists those that are `shown`.
fn measure_nets(
    nets: Nets<'_>,
    args: &ComponentsArgs,
    most: usize,
    shown: usize,
    sweep: &Sweep,
) -> anyhow::Result<LayerFigures<(ComponentSummary, Sheet)>> {
    let progress = Progress::new();
    let advance = |share| progress.advance(share);
    let nets = nets.on_progress(&advance);
    let summary = nets.components(most, sweep)?;

    // JSON nests the layers of a net. The flat styles have a line for each.
    let nests = args.common.style() == Style::Json;
    let mut largest = Sheet::new("largest", if nests { &COMPONENT } else { &NET_LAYER });
    largest.title = "The largest nets, layer by layer".into();
    for (net, rank) in summary.largest().iter().zip(1_u64..).take(shown) {
        let layers = net.sizes_by_layer().iter().map(|&(layer, size)| {
            [&[Value::text(&nets.layer_names()[layer])][..], &size_values(size)].concat()
        });
        if nests {
            let mut by_layer = Sheet::new("layers", &[Column::text("layer"), SIZE[0], SIZE[1]]);
            by_layer.rows.extend(layers.map(Row::new));
            largest.rows.push(listed((net, rank)).with_details(by_layer));
        } else {
            let line = |layer| {
                Row::new(
                    [vec![rank.into(), net.shape_count().into()], layer, vec![net.bounds().into()]]
                        .concat(),
                )
            };
            largest.rows.extend(layers.map(line));
        }
    }
    Ok((identity(nets.material()), (summary, largest)))
}
