//! Connected components, coloured so that neighbours differ.

use super::tables;
use crate::analysis::AnalysisError;
use crate::geometry::{Rect, Touch};
use crate::parallel;
use crate::report::figure::{Illustration, Panel, shared_map};
use crate::report::key::KeyEntry;
use crate::report::map::Map;
use crate::report::markup::Tag;
use crate::report::palette::{SERIES, series};
use crate::report::raster::{Raster, strengthened};
use crate::report::scene::{MOST_DRAWN, MOST_OUTLINED, Measured, Scene, few_shapes, filled};
use crate::report::selection::Kind;
use crate::report::subject::Subject;
use crate::report::units::counted;

/// An estimate of the number of panels, for sizing the pixels before the layers are picked.
pub(super) fn likely_panels(scene: &Scene<'_>, candidates: &[usize]) -> usize {
    candidates.len().min(if scene.is_chosen { usize::MAX } else { 8 })
}

pub(super) fn figure(
    scene: &Scene<'_>,
    measured: &Measured<'_>,
) -> Result<Illustration, AnalysisError> {
    let Measured { subjects, raster, .. } = measured;
    // Vias are left out, since each is a component of its own.
    let mut picked = scene.select(measured);
    picked.retain(|shown| scene.is_chosen || shown.kind == Kind::Wires);
    let shown: Vec<_> = picked.iter().map(|shown| &subjects[shown.subject]).collect();
    let map = shared_map(scene.frame, shown.len());
    let materials = shown.iter().map(|subject| &subject.material);
    let is_small = few_shapes(materials, scene.frame, MOST_DRAWN).is_some();
    let total = shown.iter().filter_map(|subject| subject.components).fold(0, u64::saturating_add);
    let panel = |subject: &&Subject<'_>| {
        let content = if is_small {
            true_geometry(scene, subject, map, total <= MOST_OUTLINED as u64)?
        } else {
            pixels(subject, &raster.on(map))
        };
        let count = counted(subject.components.unwrap_or(0), "component");
        Ok(Panel::new(map, content).labelled(&subject.label, count))
    };
    let listed: Vec<_> = picked.iter().map(|shown| (shown.subject, None)).collect();
    Ok(Illustration {
        heading: format!(
            "{} on {}",
            counted(total, "connected component"),
            counted(shown.len() as u64, "layer")
        ),
        caption: if is_small {
            "Shapes are drawn as they are.".into()
        } else {
            "Each pixel has the colour that covers most of it; a smaller region shows single shapes.".into()
        },
        panels: parallel::map(&shown, panel).into_iter().collect::<Result<_, AnalysisError>>()?,
        key: vec![
            KeyEntry::Heading("One colour for each component".into()),
            KeyEntry::Note(how_joined(scene)),
            KeyEntry::Note(format!(
                "There are {} colours, which take turns: shapes of different colours are never joined.",
                SERIES.len()
            )),
        ],
        tables: tables::by_layer(scene, subjects, &listed),
        ..Illustration::default()
    })
}

pub(super) fn how_joined(scene: &Scene<'_>) -> String {
    let joined = match scene.sweep.touch.unwrap_or(Touch::Corner) {
        Touch::Overlap => "overlap",
        Touch::Edge => "overlap or share a length of boundary",
        _ => "overlap or touch, if only at a corner",
    };
    format!("Shapes of a layer are joined where they {joined}.")
}

fn true_geometry(
    scene: &Scene<'_>,
    subject: &Subject<'_>,
    map: Map,
    has_tooltips: bool,
) -> Result<Tag, AnalysisError> {
    let components = subject.material.shapes_by_component(scene.frame, &scene.sweep)?;
    let mut placed: Vec<_> = components
        .iter()
        .filter_map(|shapes| {
            Some((shapes.iter().map(|shape| shape.bounds()).reduce(Rect::hull)?, shapes))
        })
        .collect();
    // Neighbours follow each other in this order, and so differ in colour.
    placed.sort_by_key(|(bounds, _)| [bounds.y().low(), bounds.x().low()]);
    if !has_tooltips {
        let of_colour = |colour| {
            placed.iter().skip(colour).step_by(SERIES.len()).flat_map(|(_, shapes)| shapes.iter())
        };
        return Ok(Tag::group(
            (0..SERIES.len()).map(|colour| filled(map, of_colour(colour), series(colour))),
        ));
    }
    Ok(Tag::group(placed.into_iter().enumerate().map(|(index, (bounds, shapes))| {
        filled(map, shapes, series(index % SERIES.len())).tooltip(&format!(
            "{}, {}",
            counted(shapes.len() as u64, "shape"),
            scene.units.place(bounds)
        ))
    })))
}

fn pixels(subject: &Subject<'_>, raster: &Raster) -> Tag {
    let colours: Vec<_> =
        SERIES.into_iter().zip(subject.shares_by_colour.iter().map(Vec::as_slice)).collect();
    raster.mosaic(&colours, &strengthened(&subject.shares))
}
