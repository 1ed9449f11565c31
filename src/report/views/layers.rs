//! The layers over one another, a close-up of them, and each alone.

use super::tables;
use crate::geometry::Rect;
use crate::layout::PlacedShape;
use crate::parallel;
use crate::report::dimensions::MAP_SIDE;
use crate::report::figure::{Illustration, Panel};
use crate::report::key::{self, KeyEntry, swatch};
use crate::report::map::Map;
use crate::report::markup::{Tag, short};
use crate::report::palette::{Color, INK, PAPER};
use crate::report::raster::{Raster, strengthened};
use crate::report::scene::{MOST_DRAWN, MOST_OUTLINED, Measured, Scene, few_shapes, filled};
use crate::report::selection::{Kind, Shown};
use crate::report::subject::Subject;
use crate::report::units::{counted, percent};

const GALLERY_SIDE: f64 = 225.0;
/// With fewer layers there are no small maps, since the large one shows them well enough.
const FEWEST_FOR_GALLERY: usize = 3;
/// A close-up is this many wires wide, which makes each about five pixels.
const WIRES_ACROSS: f64 = 50.0;
/// The busiest place is sought on a map of this many pixels a side, so that no lone pixel decides.
const BLOCKS_SIDE: f64 = 40.0;
const FILL_OPACITY: f64 = 0.6;
const MOST_DRAWN_CLOSE_UP: usize = 12_000;

/// The layers of the picture, from the bottom up.
struct Stack<'s, 'a> {
    scene: &'s Scene<'s>,
    layers: Vec<(Shown, &'s Subject<'a>)>,
}

pub(super) fn figure(scene: &Scene<'_>, measured: &Measured<'_>) -> Illustration {
    let Measured { subjects, raster, .. } = measured;
    let shown = scene.select(measured);
    let layers = shown.iter().filter(|shown| shown.kind != Kind::Squares);
    let stack = Stack { scene, layers: layers.map(|&it| (it, &subjects[it.subject])).collect() };
    let map = Map::fitting(scene.frame, MAP_SIDE);
    let small = Map::fitting(scene.frame, GALLERY_SIDE);
    let shrunk = parallel::map(&shown, |it| raster.shrunk(&subjects[it.subject].shares, small));

    let shapes = stack.shapes_in(scene.frame, MOST_DRAWN);
    let (together, method) = match &shapes {
        Some(shapes) => {
            (stack.true_geometry(shapes, map, "layer"), "Shapes are drawn as they are.")
        }
        None => stack.pixels(raster, map),
    };
    // A layer's small map has its fill too.
    let alone = |&Shown { subject: own, .. }: &Shown| {
        let is_part = |(it, _): &(&Shown, _)| it.subject == own || it.kind == Kind::Fill(Some(own));
        let parts: Vec<_> = shown.iter().zip(&shrunk).filter(is_part).collect();
        let content = if shapes.is_some() && parts.iter().all(|(it, _)| it.kind != Kind::Squares) {
            Tag::group(parts.iter().map(|(it, _)| drawn_again(**it, [map, small])))
        } else {
            let strengths =
                Vec::from_iter(parts.iter().map(|(_, (_, shares))| strengthened(shares)));
            let coats =
                parts.iter().zip(&strengths).map(|((it, _), own)| (it.colour, 1.0, &own[..]));
            shrunk[0].0.painted(coats)
        };
        let share = |index: usize| percent(subjects[index].coverage.density());
        let fills = parts.iter().filter(|(it, _)| it.subject != own);
        let fills = fills.map(|(it, _)| format!(", {} fill", share(it.subject)));
        let figure = share(own) + " covered" + &fills.collect::<String>();
        Panel::new(small, content).labelled(&subjects[own].label, figure)
    };
    let mut gallery = shown.clone();
    gallery.retain(|it| !matches!(it.kind, Kind::Fill(Some(_))));
    gallery.sort_by_key(Shown::is_fill);
    if gallery.len() < FEWEST_FOR_GALLERY {
        gallery.clear();
    }

    let signs =
        stack.layers.iter().rev().map(|(shown, it)| (swatch(shown.colour), it.label.clone()));
    let mut key = vec![KeyEntry::Signs(signs.collect())];
    let fills = shown.partition_point(Shown::is_fill);
    let mut together = Tag::group([together]);
    if let Some((inset, content)) = stack.close_up(map, &shrunk[fills..]) {
        together = together.add(outline_of(inset.frame, map));
        key.extend([
            KeyEntry::Heading("The marked square, close up".into()),
            KeyEntry::Inset(inset, content),
        ]);
    }
    let count = subjects.iter().map(|subject| subject.material.shape_count());
    let count = counted(count.fold(0, u64::saturating_add), "shape");
    let layers = counted(subjects.len() as u64, "layer");
    let mut listed: Vec<_> = shown.iter().map(|it| (it.subject, Some(it.colour))).collect();
    listed.rotate_left(fills);
    Illustration {
        heading: format!("{} on {layers}", if scene.is_clipped { "A region" } else { &count }),
        caption: match stack.layers.len() {
            drawn if drawn < subjects.len() => {
                format!("The map shows {drawn} of the layers. {method}")
            }
            _ => method.into(),
        },
        panels: vec![Panel::new(map, together)],
        key,
        gallery: ("Each layer alone", parallel::map(&gallery, alone)),
        tables: tables::by_layer(scene, subjects, &listed),
    }
}

/// A layer of the large map on a small one. An outline keeps in sight what is smaller than a pixel.
fn drawn_again(shown: Shown, [map, small]: [Map; 2]) -> Tag {
    let [x, y] = [0, 1].map(|axis| small.size[axis] / map.size[axis]);
    Tag::new("use")
        .set("xlink:href", format!("#layer{}", shown.subject))
        .set("transform", format!("scale({x} {y})"))
        .stroke(shown.colour, short(if shown.kind == Kind::Vias { 0.9 } else { 0.15 } / x.max(y)))
}

/// A square around a place, large enough to be found.
fn outline_of(place: Rect<i64>, map: Map) -> Tag {
    let [x0, y0, x1, y1] = place.corners();
    let [[left, bottom], [right, top]] = [[x0, y0], [x1, y1]].map(|corner| map.point(corner));
    let side = (right - left).max(bottom - top).max(8.0);
    let square = Tag::rect([(left + right - side) / 2.0, (top + bottom - side) / 2.0, side, side]);
    Tag::group([square.clone().outlined(PAPER, 3.5), square.outlined(INK, 1.5)])
}

/// A layer's opacity: low for plates, which would hide what is below them, and high for thin wires.
fn opacity(kind: Kind, subject: &Subject<'_>, map: Map) -> f64 {
    if let Kind::Fill(_) = kind {
        return FILL_OPACITY;
    }
    let pixels = subject.width() * map.pixels_per_step(0);
    let of_width = (0.9 - 0.14 * (1.0 + pixels).log2()).max(0.4);
    short(of_width * (1.0 - 0.8 * subject.coverage.density()))
}

impl<'a> Stack<'_, 'a> {
    fn shapes_in(&self, frame: Rect<i64>, room: usize) -> Option<Vec<Vec<PlacedShape<'a>>>> {
        few_shapes(self.layers.iter().map(|(_, subject)| &subject.material), frame, room)
    }

    /// Each layer is an element whose id is `prefix` and its position among the subjects.
    fn true_geometry(&self, shapes: &[Vec<PlacedShape<'_>>], map: Map, prefix: &str) -> Tag {
        let count = shapes.iter().map(Vec::len).sum::<usize>();
        let has_outlines = count <= MOST_OUTLINED && map.frame == self.scene.frame;
        let draw = |(index, shapes): (usize, &Vec<PlacedShape<'_>>)| {
            let (Shown { colour, kind, subject: position }, subject) = self.layers[index];
            let name = &subject.label;
            let opacity = if kind == Kind::Vias { 0.85 } else { opacity(kind, subject, map) };
            let id = format!("{prefix}{position}");
            if !has_outlines {
                let fill = filled(map, shapes, colour).set("id", id).tooltip(name);
                return Tag::group([fill]).set("fill-opacity", opacity);
            }
            let outlines = shapes.iter().map(|shape| {
                Tag::path(map.outline_data(shape))
                    .tooltip(&format!("{name}, {}", self.scene.describe(shape)))
            });
            Tag::group([Tag::group(outlines).set("id", id).fill(colour)])
                .stroke(colour, if count > 200 { 0.4 } else { 1.5 })
                .set("fill-opacity", opacity)
        };
        Tag::group(shapes.iter().enumerate().map(draw))
    }

    fn wires(&self) -> impl Iterator<Item = (Color, &Subject<'a>)> {
        let wires = self.layers.iter().filter(|(shown, _)| shown.kind == Kind::Wires);
        wires.map(|&(shown, subject)| (shown.colour, subject))
    }

    /// The layers as an image, and the legend's text for what its pixels mean.
    fn pixels(&self, raster: &Raster, map: Map) -> (Tag, &'static str) {
        let is_fine = |(_, it): &(_, &Subject<'_>)| it.width() * map.pixels_per_step(0) < 1.0;
        let fine = self.wires().filter(is_fine).count();
        // Layers that lie side by side within every pixel would blend into one brown.
        let count = self.wires().count();
        if fine > 2 && 2 * fine > count {
            let finest = self.wires().map(|(_, it)| it.width()).fold(f64::INFINITY, f64::min);
            let strengths =
                parallel::map(Vec::from_iter(self.wires().zip(1..)), |((colour, it), rank)| {
                    // Higher layers lead, but wide straps of the supply must not hide the circuit.
                    let height = 0.35 + 0.65 * f64::from(rank) / count as f64;
                    let is_wide = it.width() > 4.0 * finest && it.coverage.density() > 0.25;
                    (
                        colour,
                        (if is_wide { 0.6 * height } else { height }) as f32,
                        strengthened(&it.shares),
                    )
                });
            let fills = self.layers.iter().filter(|(shown, _)| shown.is_fill());
            let fills = fills.map(|(shown, it)| (shown.colour, FILL_OPACITY, &it.shares[..]));
            return (
                raster.dominant(&strengths, raster.coated(fills)),
                "A pixel takes the colour of the layers that are densest there.",
            );
        }
        let shares = parallel::map(&self.layers, |&(shown, subject)| {
            // A lone waveguide covers a fraction of each pixel that it crosses.
            let is_sparse = shown.kind == Kind::Wires && subject.coverage.density() < 0.05;
            if is_sparse { strengthened(&subject.shares) } else { subject.shares.clone() }
        });
        let coats = self.layers.iter().zip(&shares).map(|(&(shown, subject), shares)| {
            let opacity =
                if self.layers.len() == 1 { 1.0 } else { opacity(shown.kind, subject, map) };
            (shown.colour, opacity, &shares[..])
        });
        (raster.painted(coats), "The more of a pixel a layer covers, the stronger is its colour.")
    }

    /// True geometry of the busiest place, if the finest wires cannot be seen on the large map.
    fn close_up(&self, large: Map, shrunk: &[(Raster, Vec<u8>)]) -> Option<(Map, Tag)> {
        let wires = self.wires().map(|(_, subject)| subject);
        let width = wires.max_by(|a, b| a.detail().total_cmp(&b.detail()))?.width();
        if !(f64::MIN_POSITIVE..1.5).contains(&(width * large.pixels_per_step(0))) {
            return None;
        }
        // A pixel that a layer covers in part holds edges of it.
        let edges = |pixel: usize| {
            let shares = shrunk.iter().map(|(_, shares)| shares[pixel]);
            let roots = shares.map(|share| share.min(u8::MAX - share).isqrt());
            roots.fold(0, u8::saturating_add)
        };
        let edges: Vec<u8> = (0..shrunk[0].1.len()).map(edges).collect();
        let (blocks, edges) =
            shrunk[0].0.shrunk(&edges, Map::fitting(self.scene.frame, BLOCKS_SIDE));
        let (busiest, _) = blocks.pixels().zip(edges).max_by_key(|&(_, edges)| edges)?;
        [1.0, 0.5, 0.25].into_iter().find_map(|part| {
            let frame = square_within(self.scene.frame, busiest, part * WIRES_ACROSS * width);
            let shapes = self.shapes_in(frame, MOST_DRAWN_CLOSE_UP)?;
            let map = Map::fitting(frame, key::WIDTH);
            shapes
                .iter()
                .any(|shapes| !shapes.is_empty())
                .then(|| (map, self.true_geometry(&shapes, map, "close")))
        })
    }
}

/// A square around the middle of a place, moved and cut to lie within a frame.
fn square_within(frame: Rect<i64>, place: Rect<i64>, side: f64) -> Rect<i64> {
    let [x, y] = [0, 1].map(|axis| {
        let (frame, place) = (frame.along(axis), place.along(axis));
        let side = (side as u64).clamp(1, frame.length());
        let wished = place.low().midpoint(place.high()).saturating_sub_unsigned(side / 2);
        let low = wished.clamp(frame.low(), frame.high().saturating_sub_unsigned(side));
        [low, low.saturating_add_unsigned(side)]
    });
    Rect::new(x[0], y[0], x[1], y[1])
}
