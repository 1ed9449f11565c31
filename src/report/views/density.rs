//! Density as fine maps under the rules' windows, with a key that states the method.

use super::heat::{self, HeatMap};
use crate::analysis::{AnalysisError, Coverage, Density, DensityRule, EdgePolicy, Origin, Windows};
use crate::parallel;
use crate::report::figure::{Illustration, Panel, shared_map};
use crate::report::key::KeyEntry;
use crate::report::markup::Tag;
use crate::report::scene::Scene;
use crate::report::subject::Entry;
use crate::report::table::{Cell, Table};
use crate::report::units::{count, counted, number, percent};

/// A map has at least this many cells along its longer side, and at most 2.5 times as many.
const CELLS_ACROSS: f64 = 44.0;

/// A material, and its density.
struct Checked<'a> {
    entry: Entry<'a>,
    density: Density,
    /// The density in the cells of the map, unless the rule's own windows are as fine.
    cells: Option<Density>,
}

impl Checked<'_> {
    fn rule(&self) -> DensityRule {
        self.entry.rule
    }

    fn mapped(&self) -> &Density {
        self.cells.as_ref().unwrap_or(&self.density)
    }

    fn violating(&self) -> impl Iterator<Item = &Coverage> {
        self.density.windows().iter().filter(|window| window.violation().is_some())
    }

    /// The first of the windows that are furthest from their limit.
    fn worst(&self) -> Option<&Coverage> {
        self.violating()
            .min_by_key(|window| std::cmp::Reverse(window.violation().map(|it| it.area())))
    }
}

/// Draws a map for each entry at the `mapped` indices. Also returns whether all rules pass.
pub(super) fn figure(
    scene: &Scene<'_>,
    entries: Vec<Entry<'_>>,
    mapped: &[usize],
    rules: Option<&str>,
) -> Result<(Illustration, bool), AnalysisError> {
    let longer = scene.frame.x().length().max(scene.frame.y().length());
    let side = (scene.units.round_length(longer as f64 / CELLS_ACROSS).round() as u64).max(1);
    let numbered = Vec::from_iter(entries.into_iter().enumerate());
    let all = parallel::map(numbered, |(index, entry)| {
        let is_fine = entry.rule.window_grid().is_some_and(|(size, ..)| size <= side);
        let (density, cells) = if is_fine || !mapped.contains(&index) {
            (entry.material.density(&entry.rule, &scene.sweep)?, None)
        } else {
            let cells = Windows::new(side).edge(EdgePolicy::Clip);
            entry.material.density_and_map(entry.rule, cells, &scene.sweep)?
        };
        Ok(Checked { entry, density, cells })
    });
    let all = all.into_iter().collect::<Result<Vec<_>, AnalysisError>>()?;
    let shown: Vec<_> = mapped.iter().map(|&index| &all[index]).collect();

    let map = shared_map(scene.frame, shown.len());
    let range = range(&shown);
    let panel = |checked: &&Checked<'_>| {
        let Checked { entry, density, .. } = checked;
        let cells = HeatMap::new(checked.mapped(), map).draw(range, scene.units, shown.len());
        let windows =
            heat::windows(density, map, scene.units, if shown.len() == 1 { 2.0 } else { 1.2 });
        let whole = density.whole();
        let (place, which) =
            checked.worst().map_or((&whole, "whole region:"), |it| (it, "worst window:"));
        let label = heat::remedy_on(place, which, map, scene.units);
        let content = Tag::group([cells, windows].into_iter().chain(label));
        Panel {
            is_alarming: !density.passes(),
            ..Panel::new(map, content).labelled(&entry.label, verdict(checked))
        }
    };
    let limited = all.iter().filter(|checked| checked.rule().has_limits()).count();
    let failing = all.iter().filter(|checked| !checked.density.passes()).count();
    let heading = match (limited, failing) {
        (0, _) => "Density".into(),
        (_, 0) => "Density is within its limits".into(),
        (1, _) => "Density breaks its limits".into(),
        _ => format!("Density breaks its limits on {failing} of {limited} layers"),
    };
    let squares = match shown.iter().filter(|checked| checked.cells.is_some()).count() {
        0 => "each window, on its middle where they overlap".into(),
        some if some == shown.len() => format!("squares of {}", scene.units.length(side as f64)),
        _ => {
            format!("squares of {}, or of a rule's finer windows", scene.units.length(side as f64))
        }
    };
    let remedies = if failing > 0 {
        " A label tells what the worst window needs, or else the whole region."
    } else {
        ""
    };
    let illustration = Illustration {
        heading,
        caption: format!("The colours give the density of {squares}.{remedies}"),
        panels: parallel::map(&shown, panel),
        key: key(scene, &shown, range, rules),
        tables: vec![table(scene, &all)],
        ..Illustration::default()
    };
    Ok((illustration, failing == 0))
}

/// The range of the colour scale: whole tenths that hold all densities and limits.
fn range(shown: &[&Checked<'_>]) -> [f64; 2] {
    let densities =
        shown.iter().flat_map(|checked| checked.mapped().windows()).map(Coverage::density);
    let limits = shown.iter().flat_map(|checked| checked.rule().window_limits()).flatten();
    let [low, high] = densities
        .chain(limits)
        .fold([0.9_f64, 0.1_f64], |[low, high], share| [low.min(share), high.max(share)]);
    let low = (low.min(high) * 10.0).floor();
    [low / 10.0, (high * 10.0).ceil().max(low + 1.0) / 10.0]
}

/// The region's density as text, with more digits if it would otherwise equal a limit that it
/// breaks.
fn whole_density(checked: &Checked<'_>) -> String {
    let whole = checked.density.whole();
    let is_close = whole.violation().is_some_and(|it| (it.limit() - whole.density()).abs() < 1e-4);
    if is_close { number(100.0 * whole.density()) + "%" } else { percent(whole.density()) }
}

fn verdict(checked: &Checked<'_>) -> String {
    let whole = whole_density(checked);
    match (checked.density.whole().violation(), checked.violating().count()) {
        (Some(violation), _) => format!(
            "{whole}, {} {}%",
            if violation.is_too_low() { "below" } else { "above" },
            number(100.0 * violation.limit())
        ),
        (None, 0) => whole + " overall",
        (None, windows) => counted(windows as u64, "window") + " in violation",
    }
}

/// Legend entries with each distinct text once, naming its layers unless it holds for all.
fn grouped(shown: &[&Checked<'_>], text: impl Fn(&Checked<'_>) -> Option<String>) -> Vec<KeyEntry> {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for (text, name) in shown.iter().filter_map(|it| Some((text(it)?, it.entry.material.name()))) {
        match groups.iter_mut().find(|group| group.0 == text) {
            Some(group) => group.1.push(name),
            None => groups.push((text, vec![name])),
        }
    }
    let note = |(text, names): (String, Vec<&str>)| {
        if names.len() == shown.len() { text } else { format!("{}: {text}", names.join(", ")) }
    };
    groups.into_iter().map(note).map(KeyEntry::Note).collect()
}

fn key(
    scene: &Scene<'_>,
    shown: &[&Checked<'_>],
    range: [f64; 2],
    rules: Option<&str>,
) -> Vec<KeyEntry> {
    let limits = shown.first().map(|first| first.rule().window_limits());
    let limits = limits.filter(|&first| shown.iter().all(|it| it.rule().window_limits() == first));
    let mut key = vec![
        KeyEntry::Heading("Density".into()),
        KeyEntry::Ramp(range, limits.unwrap_or_default()),
    ];
    let mut add = |heading: &str, entries: Vec<KeyEntry>| {
        key.extend((!entries.is_empty()).then(|| KeyEntry::Heading(heading.into())));
        key.extend(entries);
    };
    add("Rules", Vec::from_iter(rules.map(|name| KeyEntry::Note(name.into()))));
    add(
        "Region",
        grouped(shown, |checked| {
            let region = checked.entry.material.region()?;
            let source = match &region.origin {
                Origin::Box => "the box that was given".into(),
                Origin::Extent => "the extent of all layers".into(),
                Origin::Layer(layer) => format!("what {} covers", scene.layout.label_of(layer)),
            };
            Some(format!(
                "{source}, {}",
                scene.units.area(checked.density.whole().basis().to_f64())
            ))
        }),
    );
    let mut windows = grouped(shown, |checked| {
        let (size, step, edge) = checked.rule().window_grid()?;
        let [size, step] = [size, step].map(|steps| scene.units.length(steps as f64));
        Some(format!("{size} square, step {step}, edge policy {edge}"))
    });
    let square = || "M1 1h12v12h-12z".to_string();
    let sign = |(is_too_low, text): (bool, &str)| {
        let violations = shown.iter().flat_map(|it| it.violating()).filter_map(Coverage::violation);
        let count = violations.filter(|violation| violation.is_too_low() == is_too_low).count();
        let outline = Tag::group(heat::outline(square(), is_too_low, 2.0));
        (count > 0).then(|| (outline, format!("{} {text}", counted(count as u64, "window"))))
    };
    if !windows.is_empty() {
        let broken = [(true, "too sparse"), (false, "too dense")].into_iter().filter_map(sign);
        let any = (heat::window_outline(square()), "a window".into());
        windows.push(KeyEntry::Signs([any].into_iter().chain(broken).collect()));
    }
    add("Windows", windows);
    key
}

fn spelled_out(limits: [Option<f64>; 2]) -> String {
    match limits.map(|limit| limit.map(|share| number(100.0 * share))) {
        [None, None] => String::new(),
        [Some(min), None] => format!("≥ {min}%"),
        [None, Some(max)] => format!("≤ {max}%"),
        [Some(min), Some(max)] => format!("{min}–{max}%"),
    }
}

fn table(scene: &Scene<'_>, all: &[Checked<'_>]) -> Table {
    let has_limits = all.iter().any(|checked| checked.rule().has_limits());
    let areas = scene.units.areas_in_line(all.iter().map(|it| it.density.whole().area().to_f64()));
    let remedy = |place: Option<&Coverage>| {
        let violation = place.and_then(Coverage::violation);
        Cell::Text(violation.map(|it| heat::remedy(it, scene.units)).unwrap_or_default())
    };
    let row = |(checked, area): (&Checked<'_>, String)| {
        let (rule, whole, windows) =
            (checked.rule(), checked.density.whole(), checked.density.windows());
        let extreme =
            |pick: fn(f64, f64) -> f64| windows.iter().map(Coverage::density).reduce(pick);
        let spread = extreme(f64::min).zip(extreme(f64::max));
        let failing = checked.violating().count() as u64;
        vec![
            Cell::Text(checked.entry.label.clone()),
            // A verdict needs the room.
            Cell::Text(if has_limits { String::new() } else { area }),
            Cell::Text(whole_density(checked)),
            if has_limits {
                Cell::Text(spelled_out(rule.limits()))
            } else {
                Cell::Bar(whole.density())
            },
            remedy(Some(&whole)),
            Cell::Text(
                match spread
                    .map(|ends| <[f64; 2]>::from(ends).map(|end| format!("{:.1}", 100.0 * end)))
                {
                    Some([low, high]) if low != high => format!("{low}–{high}%"),
                    Some([only, _]) => only + "%",
                    None => String::new(),
                },
            ),
            Cell::Text(spelled_out(rule.window_limits())),
            Cell::Text(if failing > 0 {
                format!("{} of {}", count(failing), count(windows.len() as u64))
            } else {
                String::new()
            }),
            remedy(checked.worst()),
            match (rule.has_limits(), checked.density.passes()) {
                (false, _) => Cell::Text(String::new()),
                (true, true) => Cell::Text("pass".into()),
                (true, false) => Cell::Alarm("FAIL".into()),
            },
        ]
    };
    let area = scene.units.named("Area".into(), " (µm²)");
    let limits = if has_limits { "Limits" } else { "" };
    let columns = [
        "Layer",
        &area,
        "Density",
        limits,
        "Region needs",
        "Windows",
        "Limits",
        "Failing",
        "Worst needs",
        "",
    ];
    Table {
        heading: "Figures by layer",
        columns: columns.map(String::from).into(),
        rows: all.iter().zip(areas).map(row).collect(),
        ..Table::default()
    }
}
