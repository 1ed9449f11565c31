use crate::Sweep;

use crate::cli::args::CliqueArgs;
use crate::cli::output::{Column, Findings, Row, Sheet, Style};
use crate::design::job::{Job, measure_each, name_in};

/// A table for people lists no more members of one clique than this.
const MOST_MEMBERS_SHOWN: usize = 10;

const MEMBER: [Column; 4] = [
    Column::text("name").optional(),
    Column::text("cell").optional(),
    Column::count("line").optional(),
    Column::rect("box"),
];

pub fn run<'a>(args: &'a CliqueArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'static>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let columns = [Column::count("depth"), Column::rect("box")];
    let materials = job.manhattan_materials()?;
    job.require_manhattan_shapes(&materials, args.max)?;
    // Members would bury the summary of many layers.
    let shows_members = !args.common.layers.is_empty() || materials.len() <= 3;
    let layout = job.layout;
    let measured = measure_each(materials, |material, _| {
        let overlap = material.max_clique(&sweep)?;
        let depth = overlap.depth();
        let shown = match args.common.style() {
            Style::Json => depth,
            Style::Table if shows_members && depth > 1 => depth.min(MOST_MEMBERS_SHOWN),
            _ => 0,
        };
        let mut members = Sheet::new("members", &MEMBER);
        members
            .rows
            .extend(overlap.members()[..shown].iter().map(super::shape_values).map(Row::new));
        let layer = layout.label_of(material.name());
        members.title = match depth - shown {
            0 => format!("The {depth} shapes over the deepest spot of {layer}"),
            _ => format!("The first {shown} of {depth} shapes over the deepest spot of {layer}"),
        };
        Ok((depth as u64, overlap.spot(), members))
    })?;
    let spots = measured.iter().map(|(identity, (depth, spot, _))| {
        (
            name_in(identity),
            u64::from(spot.is_some()),
            spot.map(|spot| Row::new([(*depth).into(), spot.into()])),
        )
    });
    job.mark(&args.markers, job.top()?.name(), &columns, spots)?;
    let depths: Vec<_> = measured.iter().map(|(_, (depth, ..))| *depth).collect();
    let rows = measured.into_iter().map(|(identity, (depth, spot, members))| {
        (identity, Row::new([depth.into(), spot.into()]).with_details(members))
    });
    let mut findings = job.findings(&columns, rows)?;
    findings.judge("shapes over one spot", depths, args.max);
    findings.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(findings)
}
