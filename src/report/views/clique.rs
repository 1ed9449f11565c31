//! The deepest overlap: where it is, and a close-up of the shapes in it.

use std::cmp::Reverse;

use super::tables;
use crate::analysis::{AnalysisError, Overlap};
use crate::geometry::Rect;
use crate::report::dimensions::MAP_SIDE;
use crate::report::figure::{Illustration, Panel};
use crate::report::key::{self, KeyEntry, swatch};
use crate::report::map::Map;
use crate::report::markup::{Tag, short};
use crate::report::palette::{ALARM, Color, GREY, INK, PAPER, SERIES, series};
use crate::report::raster::strengthened;
use crate::report::scene::{MOST_DRAWN, Measured, Scene, few_shapes, filled, identify};
use crate::report::subject::Subject;
use crate::report::units::count;

const MOST_MEMBERS_DRAWN: usize = 200;
/// How many of the deepest layers have all their figures in the table.
const MOST_LISTED: usize = 12;
/// The colour of the layer with the deepest spot. No member of the clique has it.
const OF_LAYER: Color = Color { r: 0x4a, g: 0x63, b: 0x8c };

pub(super) fn figure(
    scene: &Scene<'_>,
    measured: &Measured<'_>,
) -> Result<Illustration, AnalysisError> {
    let subjects = &measured.subjects;
    subjects.iter().try_for_each(|subject| subject.material.require_union())?;
    let mut by_depth: Vec<_> = (0..subjects.len()).map(|index| (index, None)).collect();
    by_depth
        .sort_by_key(|&(index, _)| Reverse(subjects[index].overlap.as_ref().map(Overlap::depth)));
    by_depth.truncate(MOST_LISTED);
    let tables = tables::by_layer(scene, subjects, &by_depth);
    let deepest = by_depth.first().map(|&(index, _)| &subjects[index]).and_then(|subject| {
        Some((subject, subject.overlap.as_ref()?, subject.overlap.as_ref()?.spot()?))
    });
    let Some((subject, overlap, spot)) = deepest else {
        let heading = "No shapes to compare".into();
        let caption = "There are no Manhattan shapes.".into();
        return Ok(Illustration { heading, caption, tables, ..Illustration::default() });
    };
    let map = Map::fitting(scene.frame, MAP_SIDE);
    let others = measured.candidates.iter().map(|&index| &subjects[index]);
    let others: Vec<_> = others.filter(|&other| !std::ptr::eq(other, subject)).collect();
    let mut content = backdrop(scene, measured, subject, &others, map)?;
    let has_slants = subjects.iter().any(|subject| subject.material.slanted_count() > 0);
    let kind = if has_slants { "Manhattan shapes" } else { "shapes" };
    let name = &subject.label;
    let names = others.iter().map(|other| other.material.name());
    let names = names.map(|name| scene.layout.name_of(name).unwrap_or(name)).collect::<Vec<_>>();
    let grey = (!names.is_empty()).then(|| (swatch(GREY), names.join(", ")));
    let mut key =
        vec![KeyEntry::Signs([(swatch(OF_LAYER), name.clone())].into_iter().chain(grey).collect())];
    let heading = if overlap.depth() > 1 {
        content = Tag::group([content, members(scene, overlap, spot, map), pointer(spot, map)]);
        key.extend(close_up(scene, overlap, spot));
        format!("{} {kind} lie over one spot of layer {name}", count(overlap.depth() as u64))
    } else {
        format!("No two {kind} of {} overlap", if subjects.len() == 1 { name } else { "a layer" })
    };
    let context = if others.is_empty() { "" } else { ", over the fullest other layers in grey" };
    let caption = format!("The map shows layer {name}{context}.");
    let panels = vec![Panel::new(map, content)];
    Ok(Illustration { heading, caption, panels, key, tables, ..Illustration::default() })
}

fn backdrop(
    scene: &Scene<'_>,
    Measured { raster, .. }: &Measured<'_>,
    subject: &Subject<'_>,
    others: &[&Subject<'_>],
    map: Map,
) -> Result<Tag, AnalysisError> {
    const OPACITY: f64 = 0.4;
    let layers = || others.iter().map(|&other| (other, GREY)).chain([(subject, OF_LAYER)]);
    if let Some(shapes) = few_shapes(layers().map(|(it, _)| &it.material), scene.frame, MOST_DRAWN)
    {
        let fills =
            shapes.iter().zip(layers()).map(|(shapes, (_, colour))| filled(map, shapes, colour));
        return Ok(Tag::group(fills).set("fill-opacity", OPACITY));
    }
    let own = match &subject.shares[..] {
        [] => strengthened(&raster.shares(&subject.material.pixel_areas(
            scene.frame,
            raster.bins(),
            &scene.sweep,
        )?)),
        shares => strengthened(shares),
    };
    let greys: Vec<_> = others.iter().map(|other| strengthened(&other.shares)).collect();
    let greys = greys.iter().map(|shares| (GREY, OPACITY, &shares[..]));
    let opacity = 1.0 - subject.coverage.density().min(0.5);
    Ok(raster.painted(greys.chain([(OF_LAYER, opacity, &own[..])])))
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
