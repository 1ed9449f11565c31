//! How the geometry of two layouts differs.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::Sweep;
use crate::analysis::{Diff, Differences, Material};
use crate::layout::error::listed as listed_names;
use crate::layout::{Layout, Top, WarningKind, Warnings};
use crate::report::Picture;
use anyhow::{Context, bail, ensure};
use rayon::prelude::*;

use crate::cli::args::DiffArgs;
use crate::cli::input;
use crate::cli::output::{Column, Findings, Row, Sheet, Value};
use crate::cli::progress::Progress;
use crate::design::job::Job;

/// A picture chooses its close-ups among so many pieces of each layer.
const PIECES_PICTURED: usize = 200;

const FIGURES: [Column; 5] = [
    Column::text("layer"),
    Column::area("area"),
    Column::area("added"),
    Column::area("removed"),
    Column::count("differences"),
];
const PIECE: [Column; 4] = [
    Column::count("rank"),
    Column::area("area"),
    Column::rect("box"),
    Column::text("change").after_name(),
];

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
    let names =
        [0, 1].map(|side| match layouts[side].unit().microns_per_file_unit().or(args.unit) {
            Some(unit) => format!("{} (unit {unit} µm)", input::name(files[side])),
            None => input::name(files[side]),
        });
    let layouts = Layout::on_one_grid(layouts.map(Cow::into_owned), args.unit);
    Ok(layouts.context(names.join(" and "))?.map(Cow::Owned))
}

pub fn run<'a>(
    args: &'a DiffArgs,
    job: &mut Job<'a>,
    new_layout: &'a Layout,
) -> anyhow::Result<Findings<'static>> {
    let files = [&args.common.input.file, &args.new];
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
    let Selection { names, left_out } = Selection::new(args, [&old, &new], job)?;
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
    let label = |&name: &&str| {
        if old.layout().knows_layer(name) { job.label_of(name) } else { new_layout.label_of(name) }
    };
    let labels: Vec<_> = left_out.iter().map(label).collect();
    findings.add_fact(
        Column::text("not_compared").for_programs(),
        Value::Names(left_out.iter().map(|&it| it.into()).collect()),
    );
    let verdict = match changed {
        0 if labels.is_empty() => "EQUAL: no layer differs.".into(),
        0 => "EQUAL: no layer that was compared differs.".into(),
        _ => format!("DIFFERENT: on {changed} of {} layers.", layers.len()),
    };
    findings
        .remarks
        .extend((!labels.is_empty()).then(|| format!("Not compared: {}.", listed_names(&labels))));
    findings.remarks.push(verdict);
    let one_sided = names.iter().filter(|name| !is_in_both([&old, &new], name)).count();
    let is_one_def = (job.layout.format() == "DEF") != (new_layout.format() == "DEF");
    findings.note = (is_one_def && args.common.layers.is_empty() && one_sided > 0).then(|| {
        let remedy = if one_sided == names.len() {
            TECH_HINT
        } else {
            "--common-layers compares the others"
        };
        format!("only one of the files has {one_sided} of the layers; {remedy}")
    });
    Ok(findings)
}

fn pieces(found: &Differences) -> impl Iterator<Item = Row> {
    let ranked = found.largest().iter().zip(found.changes()).zip(1_u64..);
    ranked.map(|((piece, change), rank)| {
        let change = Value::Text(change.to_string());
        Row::new([rank.into(), piece.size().area().into(), piece.bounds().into(), change])
    })
}

const TECH_HINT: &str = "--tech gives a DEF's layers their numbers, for --common-layers";

/// The layers that are compared, and those that flags leave out.
struct Selection<'a> {
    names: Vec<&'a str>,
    left_out: Vec<&'a str>,
}

impl<'a> Selection<'a> {
    /// The layers of `--layer`, or else those of the old layout and then the others of the new.
    fn new(args: &'a DiffArgs, tops: [&Top<'a>; 2], job: &mut Job<'a>) -> anyhow::Result<Self> {
        let [old, new] = tops;
        let mut names: Vec<_> = args.common.layers.iter().map(String::as_str).collect();
        if names.is_empty() {
            // With a technology, the 68/20 of a GDSII file is the met1 of a DEF.
            names = old.layer_names();
            let known: HashSet<_> = names.iter().flat_map(|name| new.find_layers(name)).collect();
            names.extend(new.layer_names().into_iter().filter(|name| !known.contains(name)));
        }
        let mut excluded = [HashSet::new(), HashSet::new()];
        for expression in &args.exclude {
            let [before, after] = tops.map(|top| Material::new(top, expression));
            let sides = [before?, after?];
            ensure!(
                sides[0].is_union(),
                "--exclude takes layers and their unions, not {expression}"
            );
            excluded.iter_mut().zip(&sides).for_each(|(all, side)| all.extend(side.layer_names()));
            if sides.iter().all(|side| side.shape_count() == 0) {
                job.warn_of_missing(new, &sides[1..]);
            }
        }
        let is_compared = |name: &&str| {
            let is_excluded =
                |side: usize| tops[side].find_layers(name).any(|it| excluded[side].contains(it));
            !(0..2).any(is_excluded) && (!args.common_layers || is_in_both(tops, name))
        };
        let (names, left_out): (Vec<_>, Vec<_>) = names.into_iter().partition(is_compared);
        if names.is_empty() && !left_out.is_empty() {
            let has_def = tops.iter().any(|top| top.layout().format() == "DEF");
            let hint = if has_def && args.common.tech.is_none() {
                format!("; {TECH_HINT}")
            } else {
                String::new()
            };
            bail!(
                "nothing was checked: every layer is left out: {}{hint}",
                listed_names(&left_out)
            );
        }
        Ok(Self { names, left_out })
    }
}

fn is_in_both(tops: [&Top<'_>; 2], layer: &str) -> bool {
    tops.iter().all(|top| top.find_layers(layer).next().is_some())
}
