//! The tables of figures by layer.

use crate::report::palette::Color;
use crate::report::scene::Scene;
use crate::report::subject::Subject;
use crate::report::table::{Cell, Table};
use crate::report::units::{count, counted, percent};

/// A table with all figures of the `listed` subjects, and a short table of any others.
pub(super) fn by_layer(
    scene: &Scene<'_>,
    subjects: &[Subject<'_>],
    listed: &[(usize, Option<Color>)],
) -> Vec<Table> {
    let areas = scene.units.areas_in_line(listed.iter().map(|&(index, _)| subjects[index].area()));
    let row = |(&(index, colour), area): (&(usize, Option<Color>), String)| {
        let subject = &subjects[index];
        let label = subject.label.clone();
        let [depth, components] =
            [depth(subject), subject.components].map(|it| it.map_or("–".into(), count));
        vec![
            match colour {
                Some(colour) => Cell::Swatch(colour, label),
                None => Cell::Text(label),
            },
            Cell::Text(count(subject.material.shape_count())),
            Cell::Text(area),
            Cell::Text(percent(subject.coverage.density())),
            Cell::Bar(subject.coverage.density()),
            Cell::Text(depth),
            Cell::Text(components),
        ]
    };
    let area = scene.units.named("Area".into(), " (µm²)");
    let full = Table {
        heading: "Figures by layer",
        columns: ["Layer", "Shapes", &area, "Coverage", "", "Depth", "Components"]
            .map(String::from)
            .into(),
        rows: listed.iter().zip(areas).map(row).collect(),
        note: note(scene, subjects),
        is_folded: false,
    };
    let is_other = |&(index, _): &(usize, _)| listed.iter().all(|listed| listed.0 != index);
    let others: Vec<_> = subjects.iter().enumerate().filter(is_other).map(|(_, it)| it).collect();
    [full].into_iter().chain((!others.is_empty()).then(|| folded(scene, &others))).collect()
}

fn depth(subject: &Subject<'_>) -> Option<u64> {
    subject.overlap.as_ref().map(|overlap| overlap.depth() as u64)
}

fn folded(scene: &Scene<'_>, others: &[&Subject<'_>]) -> Table {
    let has_depths = others.iter().all(|subject| subject.overlap.is_some());
    let areas = scene.units.areas_in_line(others.iter().map(|subject| subject.area()));
    let row = |(subject, area): (&&Subject<'_>, String)| {
        let last = depth(subject).filter(|_| has_depths).map_or(area, count);
        let shapes = count(subject.material.shape_count());
        [subject.label.clone(), shapes, percent(subject.coverage.density()), last]
            .map(Cell::Text)
            .into()
    };
    let last =
        if has_depths { "Depth".into() } else { scene.units.named("Area".into(), " (µm²)") };
    Table {
        heading: "Other layers",
        columns: ["Layer", "Shapes", "Coverage", &last].map(String::from).into(),
        rows: others.iter().zip(areas).map(row).collect(),
        note: String::new(),
        is_folded: true,
    }
}

fn note(scene: &Scene<'_>, subjects: &[Subject<'_>]) -> String {
    let slanted = subjects.iter().map(|subject| subject.material.slanted_count());
    let left_out = match slanted.fold(0, u64::saturating_add) {
        0 => String::new(),
        slanted => format!(", not counting {}", counted(slanted, "slanted shape")),
    };
    let (whole, shapes) = match scene.is_clipped {
        true => ("region", " Shapes are counted in the whole layout."),
        false => ("extent", ""),
    };
    format!(
        "Coverage is the share of the {whole} that is covered. \
         Depth is the most shapes over one spot{left_out}.{shapes}"
    )
}
