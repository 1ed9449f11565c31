//! Density, and its violations.

#[path = "../../../../tech/outside.rs"]
mod outside;
mod subjects;

use std::rc::Rc;

use rectsweep::Sweep;
use rectsweep::analysis::{Coverage, Density};

use self::subjects::Terms;
pub use self::subjects::subjects;
use super::job::{Job, measure_each, name_in};
use crate::args::DensityArgs;
use crate::output::{Column, Findings, Listing, Row, Style, Value};
use crate::rules::Rules;

/// What is measured. For people these stand above the table, if all materials share them.
const SETTINGS: [Column; 6] = [
    Column::text("region_from"),
    Column::rect("region"),
    Column::area("region_area"),
    Column::length("window").optional(),
    Column::length("step").optional(),
    Column::text("edge").optional(),
];

const FIGURES: [Column; 12] = [
    Column::area("area"),
    Column::share("density"),
    Column::share("min").for_programs(),
    Column::share("max").for_programs(),
    Column::text("limits").optional().for_people(),
    Column::share("lowest_window").for_programs(),
    Column::share("highest_window").for_programs(),
    Column::text("windows").optional().for_people(),
    Column::share("window_min").for_programs(),
    Column::share("window_max").for_programs(),
    Column::text("window_limits").optional().for_people(),
    Column::text("passes").optional(),
];

const PLACE: [Column; 8] = [
    Column::text("scope"),
    Column::rect("box"),
    Column::area("area").for_programs(),
    Column::area("region_area").for_programs(),
    Column::fine_share("density"),
    Column::fine_share("limit"),
    Column::area("add").optional(),
    Column::area("remove").optional(),
];

fn settings(terms: &Terms<'_>, whole: Coverage) -> [Value; 6] {
    let edge = terms.windows.map(|(.., edge)| edge.to_string());
    let (size, step) = terms.windows.map(|(size, step, _)| (size, step)).unzip();
    [
        terms.region.name().into(),
        whole.bounds().into(),
        whole.basis().into(),
        size.into(),
        step.into(),
        edge.as_deref().into(),
    ]
}

/// The two ends of a range of shares, and both in one short text.
fn range(ends: [Option<f64>; 2], places: i32) -> [Value; 3] {
    let percent = |share: f64| (share * 10_f64.powi(places + 2)).round() / 10_f64.powi(places);
    let text = match ends.map(|end| end.map(percent)) {
        [None, None] => None,
        [Some(low), None] => Some(format!("≥ {low}%")),
        [None, Some(high)] => Some(format!("≤ {high}%")),
        [Some(low), Some(high)] => Some(format!("{low}–{high}%")),
    };
    [ends[0].into(), ends[1].into(), text.as_deref().into()]
}

fn figures(terms: &Terms<'_>, density: &Density) -> Vec<Value> {
    // Limits are shown as they were written, without the noise of a division by 100.
    let written = |limits: [Option<f64>; 2]| {
        range(limits.map(|limit| limit.map(|share| (share * 1e9).round() / 1e9)), 7)
    };
    let extremes = [f64::min, f64::max]
        .map(|extreme| density.windows().iter().map(Coverage::density).reduce(extreme));
    let window_limits = terms.check.windows.as_ref().map_or([None; 2], |windows| windows.limits);
    let passes =
        if terms.check.has_limits() { Value::Flag(density.passes()) } else { Value::Missing };
    let whole = [density.whole().area().into(), density.whole().density().into()];
    [
        &whole[..],
        &written(terms.check.limits),
        &range(extremes, 2),
        &written(window_limits),
        &[passes],
    ]
    .concat()
}

fn place(is_whole: bool, coverage: Coverage) -> Row {
    let violation = coverage.violation();
    let change = |is_too_low| {
        violation
            .filter(|violation| violation.is_too_low() == is_too_low)
            .map(|violation| violation.area())
            .into()
    };
    Row::new([
        (if is_whole { "region" } else { "window" }).into(),
        coverage.bounds().into(),
        coverage.area().into(),
        coverage.basis().into(),
        coverage.density().into(),
        violation.map(|violation| violation.limit()).into(),
        change(true),
        change(false),
    ])
}

/// The whole region, and then the windows.
fn places(density: &Density) -> impl Iterator<Item = (bool, Coverage)> {
    [(true, density.whole())]
        .into_iter()
        .chain(density.windows().iter().map(|&window| (false, window)))
}

/// Lists those of each material's region and windows that `is_listed` picks.
fn listing(
    densities: &Rc<[Density]>,
    key: &'static str,
    count: &'static str,
    is_listed: fn(bool, &Coverage) -> bool,
) -> Listing<'static> {
    let densities = Rc::clone(densities);
    let produce = move |layer: usize, print: &mut dyn FnMut(Row) -> std::io::Result<()>| {
        let mut listed =
            places(&densities[layer]).filter(|(is_whole, coverage)| is_listed(*is_whole, coverage));
        Ok(listed.try_for_each(|(is_whole, coverage)| print(place(is_whole, coverage)))?)
    };
    Listing {
        key,
        title: "Violations",
        columns: &PLACE,
        count: Column::count(count).optional(),
        produce: Box::new(produce),
    }
}

pub fn run<'a>(
    args: &'a DensityArgs,
    rules: &Rules,
    job: &mut Job<'a>,
) -> anyhow::Result<Findings<'static>> {
    let sweep = Sweep::new().engine(args.area.engine);
    let style = job.common.style();
    let (materials, terms): (Vec<_>, Vec<_>) = subjects(rules, job)?.into_iter().unzip();
    let measured =
        measure_each(materials, |material, index| material.density(&terms[index].rule, &sweep))?;
    let (identities, densities): (Vec<_>, Vec<_>) = measured.into_iter().unzip();

    let categories = identities.iter().zip(&densities).map(|(identity, density)| {
        let violations = || places(density).filter(|(_, coverage)| coverage.violation().is_some());
        (
            name_in(identity),
            violations().count() as u64,
            violations().map(|(is_whole, coverage)| place(is_whole, coverage)),
        )
    });
    job.mark(&args.markers, job.top()?.name(), &PLACE, categories)?;

    let settings: Vec<_> = terms
        .iter()
        .zip(&densities)
        .map(|(terms, density)| settings(terms, density.whole()))
        .collect();
    let stated = |setting: usize| {
        settings.iter().map(move |row| &row[setting]).filter(|value| **value != Value::Missing)
    };
    let is_shared = |&setting: &usize| {
        style == Style::Table && stated(setting).zip(stated(setting).skip(1)).all(|(a, b)| a == b)
    };
    let (shared, own): (Vec<usize>, Vec<usize>) = (0..SETTINGS.len()).partition(is_shared);

    let row = |index: usize| {
        Row::new(
            own.iter()
                .map(|&setting| settings[index][setting].clone())
                .chain(figures(&terms[index], &densities[index]))
                .collect::<Vec<_>>(),
        )
    };
    let columns: Vec<Column> =
        own.iter().map(|&setting| SETTINGS[setting]).chain(FIGURES).collect();
    let mut findings = job.findings(&columns, identities.into_iter().zip((0..).map(row)))?;
    shared
        .into_iter()
        .for_each(|setting| findings.add_fact(SETTINGS[setting], stated(setting).next().cloned()));
    findings.shows_facts = true;

    let failing = densities.iter().filter(|density| !density.passes()).count();
    findings.passes = failing == 0;
    findings.add_fact(Column::text("passes").for_programs(), Value::Flag(failing == 0));
    if terms.iter().any(|terms| terms.check.has_limits()) {
        findings.remarks.push(match failing {
            0 => "PASS: every density is within its limits.".into(),
            _ if terms.len() == 1 => "FAIL: a limit is violated.".into(),
            _ => format!("FAIL: limits are violated on {failing} of {} layers.", terms.len()),
        });
    }
    let densities = &densities.into();
    let violations = |count| {
        listing(densities, "violations", count, |_, coverage| coverage.violation().is_some())
    };
    findings.listings = match style {
        Style::Table => vec![violations("violations")],
        Style::Json => vec![
            listing(densities, "windows", "window_count", |is_whole, _| !is_whole),
            violations("violation_count"),
        ],
        Style::Csv => vec![listing(densities, "", "", |_, _| true)],
    };
    Ok(findings)
}
