//! Connected components, in turns of colours.

use super::{MOST_OUTLINED, Scene, filled};
use crate::analysis::AnalysisError;
use crate::geometry::{Rect, Touch};
use crate::parallel;
use crate::report::figure::{Illustration, Panel, shared_map};
use crate::report::key::KeyEntry;
use crate::report::map::Map;
use crate::report::markup::Tag;
use crate::report::palette::{SERIES, series};
use crate::report::raster::Raster;
use crate::report::subject::Subject;
use crate::report::units::counted;

pub(super) fn figure(scene: &Scene<'_>) -> Result<Illustration, AnalysisError> {
    let (shown, limit) = scene.shown();
    let map = shared_map(scene.frame, shown.len());
    let is_small = scene.shapes_of(shown).is_some();
    let total = |subjects: &[Subject<'_>]| {
        subjects.iter().filter_map(|subject| subject.components).fold(0, u64::saturating_add)
    };
    let has_tooltips = total(shown) <= MOST_OUTLINED as u64;
    let panel = |subject: &Subject<'_>| {
        let content = if is_small {
            true_geometry(scene, subject, map, has_tooltips)?
        } else {
            pixels(subject, map)
        };
        Ok(Panel::new(map, content)
            .labelled(subject.name(), counted(subject.components.unwrap_or(0), "component")))
    };
    let joined = match scene.sweep.touch.unwrap_or(Touch::Corner) {
        Touch::Overlap => "overlap",
        Touch::Edge => "overlap or share a length of boundary",
        _ => "overlap or touch, if only at a corner",
    };
    Ok(Illustration {
        heading: counted(total(&scene.subjects), "connected component"),
        caption: format!("{}{limit}", scene.method(is_small)),
        panels: parallel::map(shown, panel).into_iter().collect::<Result<_, AnalysisError>>()?,
        key: vec![
            KeyEntry::Heading("One colour for each component".into()),
            KeyEntry::Note(format!("Shapes of a layer are joined where they {joined}.")),
            KeyEntry::Note(format!(
                "There are {} colours, which take turns: shapes of different colours are never joined.",
                SERIES.len()
            )),
        ],
        gallery: Vec::new(),
    })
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

fn pixels(subject: &Subject<'_>, map: Map) -> Tag {
    let coats = subject.shares.iter().zip(SERIES);
    Raster::over(map).painted(coats.map(|(shares, colour)| (colour, 1.0, &shares[..])))
}
