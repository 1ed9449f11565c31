//! All layers over one another, and each alone.

use super::{MOST_OUTLINED, Scene, filled};
use crate::layout::PlacedShape;
use crate::parallel;
use crate::report::figure::{Illustration, MAP_SIDE, Panel};
use crate::report::key::{KeyEntry, swatch};
use crate::report::map::Map;
use crate::report::markup::{Tag, short};
use crate::report::palette::{Color, SERIES, SOFT_INK, series};
use crate::report::raster::Raster;
use crate::report::units::{counted, percent};

const GALLERY_SIDE: f64 = 143.0;
/// Fewer layers can be told apart on the large map.
const FEWEST_FOR_GALLERY: usize = 4;

/// Pixels of more layers than there are colours blend into mud, so just this many are chosen.
const FEATURED: usize = 4;

/// The large map, the small ones, and the layers on the large one with their colours.
type Maps = (Tag, Vec<Tag>, Vec<(usize, Color)>);

pub(super) fn figure(scene: &Scene<'_>) -> Illustration {
    let map = Map::fitting(scene.frame, MAP_SIDE);
    let small = Map::fitting(scene.frame, GALLERY_SIDE);
    let (shown, limit) = scene.shown();
    let alone = if shown.len() >= FEWEST_FOR_GALLERY { shown.len() } else { 0 };
    let shapes = scene.shapes_of(&scene.subjects);
    let (together, gallery, drawn) = match &shapes {
        Some(shapes) => true_geometry(scene, shapes, [map, small], alone),
        None => pixels(scene, [map, small], alone),
    };
    let gallery = gallery.into_iter().zip(shown).map(|(content, subject)| {
        Panel::new(small, content)
            .labelled(subject.name(), percent(subject.coverage()) + " covered")
    });
    let mut key = vec![KeyEntry::Signs(
        drawn
            .iter()
            .map(|&(layer, colour)| (swatch(colour), scene.subjects[layer].name().into()))
            .collect(),
    )];
    if drawn.len() < scene.subjects.len() {
        key.push(KeyEntry::Note(format!(
            "These {} layers vary most from place to place. The others have their own maps below.",
            drawn.len()
        )));
    }
    let count = scene
        .subjects
        .iter()
        .map(|subject| subject.material.shape_count())
        .fold(0, u64::saturating_add);
    let subject = if scene.is_clipped() { "A region".into() } else { counted(count, "shape") };
    Illustration {
        heading: format!("{subject} on {}", counted(scene.subjects.len() as u64, "layer")),
        caption: format!("{}{limit}", scene.method(shapes.is_some())),
        panels: vec![Panel::new(map, together)],
        key,
        gallery: gallery.collect(),
    }
}

/// A layer that covers nearly everything, such as a boundary, must not hide those below.
fn opacity(scene: &Scene<'_>, layer: usize) -> f64 {
    match scene.subjects.len() {
        1 => 1.0,
        _ => short(0.75 * (1.0 - scene.subjects[layer].coverage()).powi(2) + 0.06),
    }
}

fn true_geometry(
    scene: &Scene<'_>,
    shapes: &[Vec<PlacedShape<'_>>],
    [map, small]: [Map; 2],
    alone: usize,
) -> Maps {
    let count = shapes.iter().map(Vec::len).sum::<usize>();
    let draw = |(layer, shapes): (usize, &Vec<PlacedShape<'_>>)| {
        let name = scene.subjects[layer].name();
        let colour = series(layer);
        if count > MOST_OUTLINED {
            let tooltip = format!(
                "{name}: {}",
                scene.units.area(scene.subjects[layer].density.whole().area().to_f64())
            );
            let fill =
                filled(map, shapes, colour).set("id", format!("layer{layer}")).tooltip(&tooltip);
            return Tag::group([fill]).set("fill-opacity", opacity(scene, layer));
        }
        let outlines = shapes.iter().map(|shape| {
            Tag::path(map.outline_data(shape))
                .tooltip(&format!("{name}, {}", scene.describe(shape)))
        });
        let outlines = Tag::group(outlines).set("id", format!("layer{layer}")).fill(colour);
        Tag::group([outlines]).stroke(colour, if count > 200 { 0.4 } else { 1.5 }).set(
            "fill-opacity",
            (0.8 * opacity(scene, layer)).min(if count > 200 { 0.7 } else { 0.4 }),
        )
    };
    let scale = format!("scale({} {})", small.size[0] / map.size[0], small.size[1] / map.size[1]);
    // The thin outline keeps shapes visible that are smaller than a pixel there.
    let again = |layer| {
        Tag::new("use")
            .set("xlink:href", format!("#layer{layer}"))
            .set("transform", scale.as_str())
            .stroke(series(layer), 0.6)
    };
    let drawn = (0..shapes.len()).map(|layer| (layer, series(layer)));
    (
        Tag::group(shapes.iter().enumerate().map(draw)),
        (0..alone).map(again).collect(),
        drawn.collect(),
    )
}

fn pixels(scene: &Scene<'_>, [map, small]: [Map; 2], alone: usize) -> Maps {
    let raster = Raster::over(map);
    let shares: Vec<_> = scene.shown().0.iter().map(|subject| &subject.shares[0]).collect();
    let shrunk = parallel::map(&shares, |shares| raster.shrunk(shares, small));
    let mut drawn: Vec<usize> = (0..shares.len()).collect();
    if drawn.len() > SERIES.len() {
        // Judged on the small map, where fine patterns have averaged out. Markers cover too much.
        let interest = |layer: usize| {
            variance(&shrunk[layer].1) * (1.0 - scene.subjects[layer].coverage()).powi(2)
        };
        drawn.sort_by(|&a, &b| interest(b).total_cmp(&interest(a)));
        drawn.truncate(FEATURED);
        drawn.sort_unstable();
    }
    let drawn: Vec<_> = drawn.into_iter().zip(SERIES).collect();
    let again = |(layer, (raster, shares)): (usize, &(Raster, Vec<u8>))| {
        let colour = drawn.iter().find(|drawn| drawn.0 == layer).map_or(SOFT_INK, |drawn| drawn.1);
        // The fullest pixel gets the full colour, or a layer of vias would look blank.
        raster.painted([(
            colour,
            255.0 / f64::from(shares.iter().copied().fold(1, u8::max)),
            &shares[..],
        )])
    };
    let together = raster.painted(
        drawn
            .iter()
            .map(|&(layer, colour)| (colour, opacity(scene, layer).sqrt(), &shares[layer][..])),
    );
    (together, shrunk.iter().enumerate().take(alone).map(again).collect(), drawn)
}

fn variance(shares: &[u8]) -> f64 {
    let mean_of = |power| {
        shares.iter().map(|&share| f64::from(share).powi(power)).sum::<f64>() / shares.len() as f64
    };
    mean_of(2) - mean_of(1).powi(2)
}
