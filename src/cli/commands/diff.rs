//! How the geometry of two layouts differs.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::Sweep;
use crate::analysis::{Diff, Differences};
use crate::layout::{Layout, Top, WarningKind, Warnings};
use crate::report::Picture;
use anyhow::{Context, ensure};
use rayon::prelude::*;

use super::job::Job;
use crate::cli::args::DiffArgs;
use crate::cli::input;
use crate::cli::output::{Column, Findings, Row, Sheet, Value};
use crate::cli::progress::Progress;

/// A picture shows so many pieces close up.
const PIECES_PICTURED: usize = 12;

const FIGURES: [Column; 5] = [
    Column::text("layer"),
    Column::area("area"),
    Column::area("added"),
    Column::area("removed"),
    Column::count("differences"),
];
const PIECE: [Column; 3] = [Column::count("rank"), Column::area("area"), Column::rect("box")];

/// Both layouts, on one grid.
pub fn read(args: &DiffArgs, decimal_places: u32) -> anyhow::Result<[Cow<'static, Layout>; 2]> {
    let input = &args.common.input;
    ensure!(
        input.file != args.new || !input::is_standard(&args.new),
        "only one layout can come from standard input"
    );
    let read = |file| input::read(input, file, decimal_places);
    let (old, new) = rayon::join(|| read(&input.file), || read(&args.new));
    on_one_grid(args, [old?, new?].map(Cow::Owned))
}

/// Copies the layouts only if it has to change them.
pub fn on_one_grid<'l>(
    args: &DiffArgs,
    layouts: [Cow<'l, Layout>; 2],
) -> anyhow::Result<[Cow<'l, Layout>; 2]> {
    if layouts[0].unit() == layouts[1].unit() && args.unit.is_none() {
        return Ok(layouts);
    }
    let files = [&args.common.input.file, &args.new];
    let names = || files.map(|file| input::name(file)).join(" and ");
    let layouts = Layout::on_one_grid(layouts.map(Cow::into_owned), args.unit);
    Ok(layouts.with_context(names)?.map(Cow::Owned))
}

pub fn run<'a>(
    args: &'a DiffArgs,
    job: &mut Job<'a>,
    new_layout: &'a Layout,
) -> anyhow::Result<Findings<'static>> {
    let files = [&args.common.input.file, &args.new];
    job.inputs.push(&args.new);
    job.warnings = Warnings::default();
    let layouts = [job.layout, new_layout];
    for side in 0..2 {
        for (kind, warning) in layouts[side].warnings.iter() {
            // The warning begins with the flag, which may be meant for the other file.
            let is_same_flag = |other: &str| other.split(' ').next() == warning.split(' ').next();
            let mut others = layouts[1 - side].warnings.iter();
            if kind != WarningKind::UnusedOption || others.any(|(_, other)| is_same_flag(other)) {
                job.warnings.add(kind, format!("{}: {warning}", input::name(files[side])));
            }
        }
    }
    let top = |side: usize, layout, name: &Option<String>, flag| {
        job.top_of(layout, name.as_deref().or(args.common.top.as_deref()), flag)
            .with_context(|| input::name(files[side]))
    };
    let old = top(0, job.layout, &args.old_top, "--old-top")?;
    let new = top(1, new_layout, &args.new_top, "--new-top")?;
    let region = job.region_in(&[&old, &new])?;

    let shown = args.list.map_or(0, |most| most.try_into().unwrap_or(usize::MAX));
    let listed =
        shown.max(args.markers.wanted()).max(args.output.as_ref().map_or(0, |_| PIECES_PICTURED));
    let names = layer_names(args, [&old, &new]);
    let progress = Progress::new();
    let compare = |name: &&str| {
        let diff = region.iter().fold(Diff::new(&old, &new, name)?, Diff::within);
        let found = diff.measure(listed, &Sweep::new())?;
        progress.advance(1.0 / names.len() as f64);
        anyhow::Ok((diff, found))
    };
    // Collected whole, so that the error is that of the first layer whichever thread is faster.
    let layers: Vec<_> = names.par_iter().with_max_len(1).map(compare).collect();
    let layers = layers.into_iter().collect::<Result<Vec<_>, _>>()?;
    drop(progress);
    job.warn_of_missing(&new, layers.iter().map(|(diff, _)| diff.material()));
    job.require_shapes(layers.iter().map(|(diff, _)| diff.material()))?;

    if let Some(path) = &args.output {
        let [from, to] = files.map(|file| input::short_name(file));
        job.save_picture(
            path,
            &Picture::of_diffs(&format!("{from} → {to}"), &new, &layers, &Sweep::new())?,
        )?;
    }
    job.mark(
        &args.markers,
        new.name(),
        &PIECE,
        layers.iter().map(|(diff, found)| (diff.material().name(), found.count(), pieces(found))),
    )?;

    let mut sheet = Sheet::new("layers", &FIGURES);
    for (diff, found) in &layers {
        let name = diff.material().name();
        let mut largest = Sheet::new("largest", &PIECE);
        largest.title = format!("The largest differences on {}", job.label_of(name));
        largest.rows.extend(pieces(found).take(shown));
        let row = Row::new([
            name.into(),
            found.area().into(),
            found.added().into(),
            found.removed().into(),
            found.count().into(),
        ]);
        sheet.rows.push(args.list.map(|_| largest).into_iter().fold(row, Row::with_details));
    }
    let mut findings = job.findings_of(&old, sheet);
    findings.csv_lists_details = args.list.is_some();
    let changed = layers.iter().filter(|(_, found)| found.count() > 0).count();
    findings.passes = changed == 0;
    findings.add_fact(Column::text("new_top").for_programs(), new.name());
    findings.add_fact(Column::text("equal").for_programs(), Value::Flag(changed == 0));
    findings.remarks.push(match changed {
        0 => "EQUAL: no layer differs.".into(),
        _ => format!("DIFFERENT: on {changed} of {} layers.", layers.len()),
    });
    Ok(findings)
}

fn pieces(found: &Differences) -> impl Iterator<Item = Row> {
    let ranked = found.largest().iter().zip(1_u64..);
    ranked.map(|(piece, rank)| {
        Row::new([rank.into(), piece.size().area().into(), piece.bounds().into()])
    })
}

/// Those of `--layer`, or else those of the old layout and then the others of the new.
fn layer_names<'a>(args: &'a DiffArgs, tops: [&Top<'a>; 2]) -> Vec<&'a str> {
    if !args.common.layers.is_empty() {
        return args.common.layers.iter().map(String::as_str).collect();
    }
    // With a technology, the 68/20 of a GDSII file is the met1 of a DEF.
    let [old, new] = tops;
    let mut names = old.layer_names();
    let known: HashSet<_> = names.iter().copied().collect();
    let is_known = |name: &str| {
        known.contains(name) || old.layer(name).is_ok_and(|layer| layer.shape_count() > 0)
    };
    names.extend(new.layer_names().into_iter().filter(|name| !is_known(name)));
    names
}
