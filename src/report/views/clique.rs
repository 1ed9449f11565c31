//! The deepest overlap: where it is, and a close-up of the shapes in it.

use super::{Scene, filled, identify};
use crate::analysis::{AnalysisError, Overlap};
use crate::geometry::Rect;
use crate::report::figure::{Illustration, MAP_SIDE, Panel};
use crate::report::key::{self, KeyEntry, swatch};
use crate::report::map::Map;
use crate::report::markup::{Tag, short};
use crate::report::palette::{ALARM, GREY, INK, PAPER, SERIES, series};
use crate::report::raster::Raster;
use crate::report::units::count;

const MOST_MEMBERS_DRAWN: usize = 200;

pub(super) fn figure(scene: &Scene<'_>) -> Result<Illustration, AnalysisError> {
    scene.subjects.iter().try_for_each(|subject| subject.material.require_shapes())?;
    let map = Map::fitting(scene.frame, MAP_SIDE);
    let overlaps = scene.subjects.iter().filter_map(|subject| {
        Some((subject, subject.overlap.as_ref()?, subject.overlap.as_ref()?.spot()?))
    });
    let Some((subject, overlap, spot)) =
        overlaps.rev().max_by_key(|(_, overlap, _)| overlap.depth())
    else {
        let heading = "No shapes to compare".into();
        let caption = "There are no Manhattan shapes.".into();
        return Ok(Illustration {
            heading,
            caption,
            panels: Vec::new(),
            key: Vec::new(),
            gallery: Vec::new(),
        });
    };
    let shapes = scene.shapes_of(std::slice::from_ref(subject));
    let backdrop = match &shapes {
        Some(shapes) => filled(map, &shapes[0], GREY).set("fill-opacity", 0.4),
        None => {
            let raster = Raster::over(map);
            let areas = subject.material.pixel_areas(scene.frame, raster.bins(), &scene.sweep)?;
            raster.painted([(GREY, 1.0, &raster.shares(&areas)[..])])
        }
    };
    let has_slants = scene.subjects.iter().any(|subject| subject.material.slanted_count() > 0);
    let kind = if has_slants { "Manhattan shapes" } else { "shapes" };
    let depth = overlap.depth();
    let name = subject.name();
    let mut figure = Illustration {
        heading: format!(
            "No two {kind} of {} overlap",
            if scene.subjects.len() == 1 { name } else { "a layer" }
        ),
        caption: format!("The map shows layer {name} in grey. {}", scene.method(shapes.is_some())),
        panels: vec![Panel::new(map, backdrop)],
        key: vec![KeyEntry::Signs(vec![(swatch(GREY), name.into())])],
        gallery: Vec::new(),
    };
    if depth > 1 {
        let marked = [
            figure.panels.remove(0).content,
            members(scene, overlap, spot, map),
            pointer(spot, map),
        ];
        figure.heading =
            format!("{} {kind} lie over one spot of layer {name}", count(depth as u64));
        figure.panels.push(Panel::new(map, Tag::group(marked)));
        figure.key = close_up(scene, overlap, spot);
    }
    Ok(figure)
}

fn members(scene: &Scene<'_>, overlap: &Overlap<'_>, spot: Rect<i64>, map: Map) -> Tag {
    let drawn = &overlap.members()[..overlap.depth().min(MOST_MEMBERS_DRAWN)];
    let outlines = drawn.iter().enumerate().map(|(index, shape)| {
        Tag::path(map.outline_data(shape))
            .fill(series(index))
            .stroke(series(index), 1.5)
            .tooltip(&scene.describe(shape))
    });
    let outlines =
        Tag::group(outlines).set("fill-opacity", short((0.6 / drawn.len() as f64).max(0.01)));
    let spot = Tag::path(map.rect_data(spot))
        .fill(INK)
        .set("fill-opacity", 0.55)
        .stroke(INK, 2.0)
        .set("stroke-linecap", "round")
        .tooltip(&format!("the spot: {}", scene.units.place(spot)));
    Tag::group([outlines, spot])
}

/// A ring with cross hairs, unless the spot is large enough to be seen.
fn pointer(spot: Rect<i64>, map: Map) -> Tag {
    const RADIUS: f64 = 22.0;
    let [x0, y0, x1, y1] = spot.corners();
    let [left, bottom] = map.point([x0, y0]);
    let [right, top] = map.point([x1, y1]);
    if (right - left).min(bottom - top) > RADIUS {
        return Tag::group([]);
    }
    let [x, y] = [left.midpoint(right), top.midpoint(bottom)].map(short);
    let [width, height] = map.size.map(short);
    let before = [x, y].map(|at| short(at - RADIUS));
    let after = [x, y].map(|at| short(at + RADIUS));
    let hairs = format!(
        "M{} {y}h-{width}M{} {y}h{width}M{x} {}v-{height}M{x} {}v{height}",
        before[0], after[0], before[1], after[1]
    );
    let ring = Tag::new("circle").set("cx", x).set("cy", y).set("r", RADIUS);
    Tag::group([
        ring.clone().outlined(PAPER, 6.0),
        ring.outlined(ALARM, 3.0),
        Tag::path(hairs).outlined(ALARM, 1.0),
    ])
}

fn close_up(scene: &Scene<'_>, overlap: &Overlap<'_>, spot: Rect<i64>) -> Vec<KeyEntry> {
    // Wide enough to show how the members leave the spot, but not the whole of a long wire.
    let girth = |rect: Rect<i64>| rect.x().length().min(rect.y().length());
    let girths = overlap.members().iter().map(|shape| girth(shape.bounds()));
    let margin = girths.min().unwrap_or(1).saturating_mul(2).min(1 << 60) as i64;
    let hull = overlap.members().iter().map(|shape| shape.bounds()).fold(spot, Rect::hull);
    let frame = spot.grown(margin).intersection(hull.grown(margin / 16 + 1)).unwrap_or(hull);
    let map = Map::fitting(frame, key::WIDTH);

    let listed = overlap.members().iter().take(SERIES.len()).enumerate();
    let signs = listed.map(|(index, shape)| {
        (swatch(series(index)), identify(shape).unwrap_or_else(|| scene.units.size(shape.bounds())))
    });
    let more = overlap
        .depth()
        .checked_sub(SERIES.len() + 1)
        .map(|more| KeyEntry::Note(format!("and {} more", count(more as u64 + 1))));
    let entries = [
        KeyEntry::Heading("The spot, close up".into()),
        KeyEntry::Note(scene.units.place(spot)),
        KeyEntry::Inset(map, members(scene, overlap, spot, map)),
        KeyEntry::Heading("The shapes over it".into()),
        KeyEntry::Signs(signs.collect()),
    ];
    entries.into_iter().chain(more).collect()
}
