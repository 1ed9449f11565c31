//! A picture of how two layouts differ: where on the whole, and the largest differences close up.

use std::cmp::Reverse;

use super::Picture;
use super::figure::{Illustration, MAP_SIDE, Panel};
use super::key::{KeyEntry, swatch};
use super::map::Map;
use super::markup::{Font, Tag, short};
use super::page::Page;
use super::palette::{ALARM, Color, GREY, INK, PAPER, SERIES};
use super::raster::Raster;
use super::table::{Cell, Table};
use super::units::{self, Units};
use crate::analysis::{AnalysisError, Component, Diff, Differences, Material};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::parallel;
use crate::sweep::Sweep;

const ADDED: Color = SERIES[0];
const REMOVED: Color = ALARM;
const MOST_CLOSE_UPS: usize = 12;
const CLOSE_UP_SIDE: f64 = 225.0;

/// A layer, and what was found of it.
type Compared<'c, 'a> = &'c (Diff<'a>, Differences);

impl Picture {
    /// The new layout in grey, with what was added and removed, and close-ups of the twelve
    /// [largest](Differences::largest) pieces. A pixel in which anything differs has a full colour,
    /// however little that is. The picture [passes](Self::passes) if nothing differs.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::Diff, format::from_rects, report::Picture};
    /// let [old, new] = [4, 5].map(|right| from_rects([("m", Rect::new(0, 0, right, 2))]));
    /// let (old, new, sweep) = (old?, new?, Sweep::new());
    /// let diff = Diff::new(&old.top(None)?, &new.top(None)?, "m")?;
    /// let found = diff.measure(12, &sweep)?;
    /// let picture = Picture::of_diffs("A longer wire", &new.top(None)?, &[(diff, found)], &sweep)?;
    /// assert!(picture.svg().contains("1 difference") && !picture.passes());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Material::size`].
    pub fn of_diffs<'a>(
        title: &str,
        new: &Top<'a>,
        layers: &[(Diff<'a>, Differences)],
        sweep: &Sweep,
    ) -> Result<Self, AnalysisError> {
        let materials = || layers.iter().map(|(diff, _)| diff.material());
        let span = |material: &Material<'_>| {
            material.region().map(|region| region.bounds()).or(material.extent())
        };
        let frame =
            materials().filter_map(span).reduce(Rect::hull).unwrap_or(Rect::new(0, 0, 1, 1));
        let changed: Vec<_> = layers.iter().filter(|(_, found)| found.count() > 0).collect();
        let pieces = changed
            .iter()
            .flat_map(|&layer| layer.1.largest().iter().map(move |piece| (layer, piece)));
        let mut largest: Vec<_> = pieces.collect();
        largest.sort_by_key(|(_, piece)| Reverse(piece.size().area()));
        largest.truncate(MOST_CLOSE_UPS);

        let units = Units::of(new.layout().unit());
        let painter = Painter { new, sweep: sweep.threads(0), units };
        let (figure, close_ups) = sweep.run(|| {
            let figure =
                painter.overview(Map::fitting(frame, MAP_SIDE), layers, &changed, &largest)?;
            let numbered = Vec::from_iter(largest.iter().zip(1..));
            let close_ups = parallel::map(numbered, |(&(layer, piece), number)| {
                painter.close_up(layer, piece, number)
            });
            Ok::<_, AnalysisError>((figure, close_ups.into_iter().collect::<Result<Vec<_>, _>>()?))
        })?;

        let is_region = materials().any(|material| material.region().is_some());
        let illustration = Illustration {
            gallery: ("The largest differences", close_ups),
            tables: Vec::from_iter((!changed.is_empty()).then(|| painter.table(&changed))),
            ..figure
        };
        let svg = Page::new(title, new, Some(frame), is_region).finish(illustration, &[]);
        Ok(Self { svg, passes: changed.is_empty() })
    }
}

struct Painter<'p, 'a> {
    new: &'p Top<'a>,
    sweep: Sweep,
    units: Units,
}

impl<'a> Painter<'_, 'a> {
    fn overview(
        &self,
        map: Map,
        layers: &[(Diff<'a>, Differences)],
        changed: &[Compared<'_, 'a>],
        largest: &[(Compared<'_, 'a>, &Component)],
    ) -> Result<Illustration, AnalysisError> {
        // All layers together would be one grey plane. Those with the most shapes show the circuit.
        let mut backdrop = Vec::new();
        for mut some in [changed.to_vec(), layers.iter().collect()] {
            some.sort_by_key(|(diff, _)| Reverse(diff.material().shape_count()));
            some.retain(|(diff, _)| !diff.is_dropped_layer);
            let names = some.iter().map(|(diff, _)| diff.material().name());
            let more: Vec<_> = names.filter(|name| !backdrop.contains(name)).take(2).collect();
            backdrop.extend(more);
        }
        let content = Tag::group([self.paint(map, &backdrop, 0.45, changed)?, rings(map, largest)]);

        let count = changed.iter().map(|(_, found)| found.count()).fold(0, u64::saturating_add);
        let of_layers = units::counted(layers.len() as u64, "layer");
        let names: Vec<_> =
            backdrop.iter().map(|&it| self.new.layout().name_of(it).unwrap_or(it)).collect();
        let grey = (swatch(GREY), format!("the new layout: {}", names.join(", ")));
        let signs =
            vec![(swatch(ADDED), "added".into()), (swatch(REMOVED), "removed".into()), grey];
        let rings = "A ring bears the number of a close-up below.";
        Ok(Illustration {
            heading: match count {
                0 => format!("No difference on {of_layers}"),
                _ => format!("{} on {} of {of_layers}", units::counted(count, "difference"), changed.len()),
            },
            caption: "Wherever anything differs, at least a few pixels have a full colour, however small it is.".into(),
            panels: vec![Panel::new(map, content)],
            key: [KeyEntry::Signs(signs)].into_iter().chain((count > 0).then(|| KeyEntry::Note(rings.into()))).collect(),
            ..Illustration::default()
        })
    }

    fn close_up(
        &self,
        layer: Compared<'_, 'a>,
        piece: &Component,
        number: usize,
    ) -> Result<Panel, AnalysisError> {
        let map = Map::fitting(frame_around(piece.bounds()), CLOSE_UP_SIDE);
        let name = layer.0.material().name();
        let paper = Tag::rect([4.0, CLOSE_UP_SIDE - 24.0, 140.0, 20.0])
            .fill(PAPER)
            .set("fill-opacity", 0.8);
        let scale_bar = map.scale_bar([10.0, CLOSE_UP_SIDE - 11.0], self.units);
        let backdrop = (!layer.0.is_dropped_layer).then_some(name);
        let content =
            Tag::group([self.paint(map, backdrop.as_slice(), 0.7, &[layer])?, paper, scale_bar]);
        let place = self.units.place(piece.bounds());
        let area = self.units.area(piece.size().area().to_f64());
        Ok(Panel::new(map, content.tooltip(&place)).labelled(
            &format!("{number}. {}: {area}", self.new.layout().name_of(name).unwrap_or(name)),
            place,
        ))
    }

    fn table(&self, changed: &[Compared<'_, 'a>]) -> Table {
        let row = |(diff, found): &Compared<'_, 'a>| {
            let [added, removed] =
                [found.added(), found.removed()].map(|area| self.units.area(area.to_f64()));
            let layer = self.new.layout().label_of(diff.material().name());
            [layer, added, removed, units::count(found.count())].map(Cell::Text).into()
        };
        Table {
            heading: "Layers that differ",
            columns: ["Layer", "Added", "Removed", "Differences"].map(String::from).into(),
            rows: changed.iter().map(row).collect(),
            ..Table::default()
        }
    }

    fn paint(
        &self,
        map: Map,
        backdrop: &[&str],
        opacity: f64,
        changed: &[Compared<'_, 'a>],
    ) -> Result<Tag, AnalysisError> {
        let raster = Raster::over(map);
        let greys = parallel::map(backdrop, |name| {
            let areas = Material::new(self.new, name)?.pixel_areas(
                map.frame,
                raster.bins(),
                &self.sweep,
            )?;
            Ok(raster.shares(&areas))
        });
        let greys = greys.into_iter().collect::<Result<Vec<_>, AnalysisError>>()?;
        let mut areas = [(); 2].map(|()| vec![0.0; raster.bins().count()]);
        for (diff, _) in changed {
            for (sums, more) in
                areas.iter_mut().zip(diff.pixel_areas(map.frame, raster.bins(), &self.sweep)?)
            {
                sums.iter_mut().zip(more).for_each(|(sum, area)| *sum += area);
            }
        }
        let [removed, added] = raster.marks(&areas);
        let greys = greys.iter().map(|shares| (GREY, opacity, &shares[..]));
        Ok(raster.painted(greys.chain([(REMOVED, 1.0, &removed[..]), (ADDED, 1.0, &added[..])])))
    }
}

/// A square around a piece, or around the end of one that is too thin to be seen whole.
fn frame_around(piece: Rect<i64>) -> Rect<i64> {
    const LEAST_SIDE: u64 = 16;
    const MOST_SIDE_PER_GIRTH: u64 = 100;
    let lengths = [piece.x().length(), piece.y().length()];
    let girth = lengths[0].min(lengths[1]);
    let side =
        lengths[0].max(lengths[1]).saturating_mul(2).min(girth.saturating_mul(MOST_SIDE_PER_GIRTH));
    let reach = (side.clamp(LEAST_SIDE, 1 << 62) / 2) as i64;
    let [x, y] = [0, 1]
        .map(|axis| piece.along(axis).low() + (lengths[axis] / 2).min(reach as u64 / 2) as i64);
    Rect::new(x, y, x, y).grown(reach)
}

/// A ring around the middle of a piece. Pieces that lie close share one, with the least number.
fn rings(map: Map, pieces: &[(Compared<'_, '_>, &Component)]) -> Tag {
    const RADIUS: f64 = 13.0;
    let mut centres: Vec<[f64; 2]> = Vec::new();
    let mut tags = Vec::new();
    for ((_, piece), number) in pieces.iter().zip(1..) {
        let [x0, y0, x1, y1] = frame_around(piece.bounds()).corners();
        let [x, y] = map.point([x0.midpoint(x1), y0.midpoint(y1)]);
        if centres.iter().all(|centre| (centre[0] - x).hypot(centre[1] - y) > RADIUS) {
            centres.push([x, y]);
            let ring = Tag::new("circle").set("cx", short(x)).set("cy", short(y)).set("r", RADIUS);
            let at = [(x + RADIUS).min(map.size[0] - 18.0), (y - RADIUS).max(13.0)];
            let label = Font::BODY.bold().text(at, &number.to_string(), 40.0);
            tags.extend([ring.outlined(INK, 1.5), label.clone().stroke(PAPER, 3.0), label]);
        }
    }
    Tag::group(tags)
}
