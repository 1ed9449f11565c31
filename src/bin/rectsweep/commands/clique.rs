use rectsweep::Sweep;
use rectsweep::layout::Layout;

use super::{Slanted, per_layer};
use crate::args::CliqueArgs;
use crate::output::{Column, Report, Row, Sheet, Style};

/// A table for people lists no more members of one clique than this.
const MOST_MEMBERS_SHOWN: usize = 10;

const MEMBER: [Column; 4] = [
    Column::text("name").optional(),
    Column::text("cell").optional(),
    Column::count("line").optional(),
    Column::rect("box"),
];

pub fn run(args: &CliqueArgs, layout: &Layout) -> anyhow::Result<Report<'static>> {
    let sweep = Sweep::new().engine(args.engine).touch(args.touch);
    let columns = [Column::count("depth"), Column::rect("box")];
    let mut report = per_layer(&args.common, layout, Slanted::LeftOut, &columns, |material| {
        let overlap = material.max_clique(&sweep)?;
        let depth = overlap.depth();
        let shown = match args.common.style() {
            Style::Json => depth,
            // Members would bury the summary of many layers, and a lone shape is no overlap.
            Style::Table
                if depth > 1
                    && (!args.common.layers.is_empty() || layout.layer_names().count() <= 3) =>
            {
                depth.min(MOST_MEMBERS_SHOWN)
            }
            _ => 0,
        };
        let mut members = Sheet::new("members", &MEMBER);
        members
            .rows
            .extend(overlap.members()[..shown].iter().map(super::shape_values).map(Row::new));
        members.title = match depth - shown {
            0 => format!("The {depth} shapes over the deepest spot of {}", material.name()),
            _ => format!(
                "The first {shown} of {depth} shapes over the deepest spot of {}",
                material.name()
            ),
        };
        Ok(Row::new([(depth as u64).into(), overlap.spot().into()]).with_details(members))
    })?;
    report.add_fact(Column::text("touch"), args.touch.to_string().as_str());
    Ok(report)
}
