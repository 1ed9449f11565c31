//! Density as heat maps, with a key that states the method.

use super::Scene;
use super::heat::{self, HeatMap};
use crate::analysis::Coverage;
use crate::report::figure::{Illustration, Panel, shared_map};
use crate::report::key::KeyEntry;
use crate::report::markup::Tag;
use crate::report::subject::Subject;
use crate::report::units::{counted, number, percent};

pub(super) fn figure(scene: &Scene<'_>) -> Illustration {
    let (shown, limit) = scene.shown();
    let map = shared_map(scene.frame, shown.len());
    let range = range(shown);
    let panel = |subject: &Subject<'_>| {
        let content = HeatMap::new(&subject.density, map).draw(range, scene.units, shown.len());
        Panel {
            is_alarming: !subject.density.passes(),
            ..Panel::new(map, content).labelled(subject.name(), verdict(subject))
        }
    };
    let checked = scene.subjects.iter().filter(|subject| subject.has_limits());
    let failing = scene.subjects.iter().filter(|subject| !subject.density.passes());
    let heading = match (checked.count(), failing.count()) {
        (0, _) => "Density".into(),
        (_, 0) => "Density is within its limits".into(),
        (1, _) => "Density breaks its limits".into(),
        (checked, failing) => format!("Density breaks its limits on {failing} of {checked} layers"),
    };
    Illustration {
        heading,
        caption: format!(
            "Each cell has the colour of one window. Where windows overlap, it is the middle of that window.{limit}"
        ),
        panels: shown.iter().map(panel).collect(),
        key: key(scene, shown, range),
        gallery: Vec::new(),
    }
}

/// Whole tenths that hold all densities and limits.
fn range(subjects: &[Subject<'_>]) -> [f64; 2] {
    let densities =
        subjects.iter().flat_map(|subject| subject.density.windows()).map(Coverage::density);
    let limits = subjects.iter().flat_map(|subject| subject.rule.each_window.shares()).flatten();
    let [low, high] = densities
        .chain(limits)
        .fold([0.9_f64, 0.1_f64], |[low, high], share| [low.min(share), high.max(share)]);
    let low = (low.min(high) * 10.0).floor();
    [low / 10.0, (high * 10.0).ceil().max(low + 1.0) / 10.0]
}

fn violating(subject: &Subject<'_>) -> u64 {
    subject.density.windows().iter().filter(|window| window.violation().is_some()).count() as u64
}

fn verdict(subject: &Subject<'_>) -> String {
    let is_close = subject
        .density
        .whole()
        .violation()
        .is_some_and(|violation| (violation.limit() - subject.coverage()).abs() < 1e-4);
    let whole = if is_close {
        number(100.0 * subject.coverage()) + "%"
    } else {
        percent(subject.coverage())
    };
    match (subject.density.whole().violation(), violating(subject)) {
        (Some(violation), _) => format!(
            "{whole}, {} {}%",
            if violation.is_too_low() { "below" } else { "above" },
            number(100.0 * violation.limit())
        ),
        (None, 0) => whole + " overall",
        (None, windows) => counted(windows, "window") + " in violation",
    }
}

/// Each different text once, with the layers that it holds for unless those are all.
fn grouped(
    subjects: &[Subject<'_>],
    text: impl Fn(&Subject<'_>) -> Option<String>,
) -> Vec<KeyEntry> {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for (text, name) in subjects.iter().filter_map(|subject| Some((text(subject)?, subject.name())))
    {
        match groups.iter_mut().find(|group| group.0 == text) {
            Some(group) => group.1.push(name),
            None => groups.push((text, vec![name])),
        }
    }
    let note = |(text, names): (String, Vec<&str>)| {
        if names.len() == subjects.len() { text } else { format!("{}: {text}", names.join(", ")) }
    };
    groups.into_iter().map(note).map(KeyEntry::Note).collect()
}

fn spelled_out(limits: [Option<f64>; 2], place: &str) -> Option<String> {
    match limits.map(|limit| limit.map(|share| number(100.0 * share))) {
        [None, None] => None,
        [Some(min), None] => Some(format!("at least {min}% {place}")),
        [None, Some(max)] => Some(format!("at most {max}% {place}")),
        [Some(min), Some(max)] => Some(format!("{min} to {max}% {place}")),
    }
}

fn key(scene: &Scene<'_>, shown: &[Subject<'_>], range: [f64; 2]) -> Vec<KeyEntry> {
    let limits = shown
        .first()
        .map(|first| first.rule.each_window)
        .filter(|&first| shown.iter().all(|subject| subject.rule.each_window == first));
    let mut key = vec![
        KeyEntry::Heading("Density of a window".into()),
        KeyEntry::Ramp(range, limits.unwrap_or_default().shares()),
        KeyEntry::Heading("Windows".into()),
    ];
    key.extend(grouped(shown, |subject| {
        let windows = subject.rule.windows?;
        let [size, step] =
            [windows.size, windows.step].map(|steps| scene.units.length(steps as f64));
        Some(format!("{size} square, step {step}, edge policy {}", windows.edge))
    }));
    let limits = grouped(shown, |subject| {
        let both = [
            spelled_out(subject.rule.whole.shares(), "overall"),
            spelled_out(subject.rule.each_window.shares(), "in each window"),
        ];
        both.into_iter().flatten().reduce(|whole, each| format!("{whole}, {each}"))
    });
    key.extend((!limits.is_empty()).then(|| KeyEntry::Heading("Limits".into())));
    key.extend(limits);

    let violations = || {
        shown
            .iter()
            .flat_map(|subject| subject.density.windows())
            .filter_map(|window| Some((window, window.violation()?)))
    };
    let sign = |(is_too_low, text): (bool, &str)| {
        let count = violations()
            .filter(|(_, violation)| violation.is_too_low() == is_too_low)
            .count() as u64;
        let outline = Tag::group(heat::outline("M1 1h12v12h-12z".into(), is_too_low, 2.0));
        (count > 0).then(|| (outline, format!("{} {text}", counted(count, "window"))))
    };
    if let Some((worst, violation)) = violations().max_by_key(|(_, violation)| violation.area()) {
        key.push(KeyEntry::Heading("Violations".into()));
        key.push(KeyEntry::Signs(
            [(true, "too sparse"), (false, "too dense")].into_iter().filter_map(sign).collect(),
        ));
        let worst = format!(
            "The worst is {}, with {}: {}.",
            scene.units.place(worst.bounds()),
            percent(worst.density()),
            heat::remedy(violation, scene.units)
        );
        key.extend((shown.len() == 1).then_some(KeyEntry::Note(worst)));
    }
    key
}
