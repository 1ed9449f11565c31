//! Density, and its violations.

use std::rc::Rc;

use crate::Sweep;
use crate::analysis::{Coverage, Density, DensityRule, Region};
use crate::layout::WarningKind;
use crate::tech::DensityChecks;

use crate::cli::args::{DensityArgs, DensityFlags};
use crate::cli::output::{Column, Findings, Listing, Row, Style, Value};
use crate::design::job::{Job, measure_each, name_in};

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

/// Those of `--rules`; or else of `--tech`, unless flags give a rule, or only layers that it has no
/// rule for; or else the flags' rule for each layer.
pub fn checks<'a>(flags: &DensityFlags, job: &mut Job<'a>) -> anyhow::Result<DensityChecks<'a>> {
    let top = job.top()?;
    let region = job.region(&top)?;
    // The findings state the region of each material.
    job.region_bounds = None;
    let of_flags = flags.rule()?;
    let chosen: Vec<&str> = job.common.layers.iter().map(String::as_str).collect();
    let technology = job.process.technology.as_ref().filter(|technology| {
        // A slip among the names of rules must be an error, and not a check without limits.
        let is_chosen = |name: &str| chosen.iter().any(|layer| layer.eq_ignore_ascii_case(name));
        of_flags.is_none()
            && technology.material_names().any(|name| chosen.is_empty() || is_chosen(name))
    });
    let checks = if let Some(rules) = job.process.rules.as_ref().or(technology) {
        job.has_rule_names = true;
        rules.density_checks(&top, &chosen, region.as_ref())?
    } else {
        let technology = job.process.technology.iter();
        let left_out = technology.flat_map(|it| it.left_out_of_rules(&top, &chosen));
        job.warnings.add_all(WarningKind::Technology, left_out);
        let rule = of_flags.unwrap_or_default().rule(&top, &mut job.warnings)?;
        DensityChecks::of_layers(&top, &job.layer_names(&top), rule, region.as_ref())?
    };
    job.warnings.append(&checks.warnings);
    Ok(checks)
}

fn settings(region: Option<&str>, rule: &DensityRule, whole: Coverage) -> [Value; 6] {
    let edge = rule.window_grid().map(|(.., edge)| edge.to_string());
    let (size, step) = rule.window_grid().map(|(size, step, _)| (size, step)).unzip();
    [
        region.into(),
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

fn figures(rule: &DensityRule, density: &Density) -> Vec<Value> {
    let extremes = [f64::min, f64::max]
        .map(|extreme| density.windows().iter().map(Coverage::density).reduce(extreme));
    let passes = if rule.has_limits() { Value::Flag(density.passes()) } else { Value::Missing };
    let whole = [density.whole().area().into(), density.whole().density().into()];
    [
        &whole[..],
        &range(rule.limits(), 7),
        &range(extremes, 2),
        &range(rule.window_limits(), 7),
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

pub fn run<'a>(args: &'a DensityArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'static>> {
    let sweep = Sweep::new().engine(args.area.engine);
    let style = job.common.style();
    let checks = checks(&args.density, job)?;
    let (materials, rules): (Vec<_>, Vec<_>) = checks.into_materials().into_iter().unzip();
    let regions: Vec<_> = materials.iter().map(|material| material.region().cloned()).collect();
    let measured =
        measure_each(materials, |material, index| material.density(&rules[index], &sweep))?;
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

    let settings_of = |index: usize| {
        settings(
            regions[index].as_ref().map(Region::source),
            &rules[index],
            densities[index].whole(),
        )
    };
    let settings: Vec<_> = (0..rules.len()).map(settings_of).collect();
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
                .chain(figures(&rules[index], &densities[index]))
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
    if rules.iter().any(DensityRule::has_limits) {
        findings.remarks.push(match failing {
            0 => "PASS: every density is within its limits.".into(),
            _ if rules.len() == 1 => "FAIL: a limit is violated.".into(),
            _ => format!("FAIL: limits are violated on {failing} of {} layers.", rules.len()),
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
