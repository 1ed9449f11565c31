//! A picture of how two layouts differ: a map of the whole, and close-ups of some places.

mod places;

use std::cmp::Reverse;

use self::places::{Place, longer_side};
use super::Picture;
use super::close_up::{CLOSE_UP_SIDE, MOST_CLOSE_UPS, rings, scale_bar, shares};
use super::dimensions::MAP_SIDE;
use super::figure::{Illustration, Panel};
use super::key::{KeyEntry, swatch};
use super::map::Map;
use super::markup::Tag;
use super::page::Page;
use super::palette::{ALARM, Color, GREY, SERIES};
use super::raster::Raster;
use super::table::{Cell, Table};
use super::units::{self, Units};
use crate::analysis::{AnalysisError, Diff, Differences, Material};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::parallel;
use crate::sweep::Sweep;

const ADDED: Color = SERIES[0];
const REMOVED: Color = ALARM;
/// The side of the close-up of a small difference, which shows a few wires around it.
const CONTEXT_MICRONS: f64 = 4.0;
/// The most unchanged layers that a close-up draws in grey, and the most that are tried for it.
const MOST_GREY: usize = 3;
const MOST_TRIED: usize = 8;

/// A layer and its differences.
type Compared<'c, 'a> = &'c (Diff<'a>, Differences);

impl Picture {
    /// Draws the new layout in grey with what was added and removed, and close-ups of twelve
    /// places. A place is a group of differences that lie close together, among the
    /// [largest](Differences::largest) 200 of each layer. A pixel with any difference gets the full
    /// colour. The picture [passes](Self::passes) if nothing differs.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::Diff, format::from_rects, report::Picture};
    /// let [old, new] = [4, 5].map(|right| from_rects([("m", Rect::new(0, 0, right, 2))]));
    /// let (old, new, sweep) = (old?, new?, Sweep::new());
    /// let diff = Diff::new(&old.top(None)?, &new.top(None)?, "m")?;
    /// let found = diff.measure(200, &sweep)?;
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
        let units = Units::of(new.layout().unit());
        let context = match units.is_physical {
            true => (CONTEXT_MICRONS / units.step) as u64,
            false => longer_side(frame) / 8,
        };
        let mut places = places::ranked(changed.iter().map(|(_, found)| found), context / 8);
        places.truncate(MOST_CLOSE_UPS);

        let painter = Painter { new, sweep: sweep.threads(0), units, context };
        let (figure, close_ups) = sweep.run(|| {
            let figure =
                painter.overview(Map::fitting(frame, MAP_SIDE), layers, &changed, &places)?;
            let numbered = Vec::from_iter(places.iter().zip(1..));
            let close_ups = parallel::map(numbered, |(place, number)| {
                painter.close_up(place, &changed, number)
            });
            Ok::<_, AnalysisError>((figure, close_ups.into_iter().collect::<Result<Vec<_>, _>>()?))
        })?;

        let is_region = materials().any(|material| material.region().is_some());
        let illustration = Illustration {
            gallery: ("Places that differ, close up", close_ups),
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
    /// The side of the close-up of a small difference.
    context: u64,
}

impl<'a> Painter<'_, 'a> {
    fn overview(
        &self,
        map: Map,
        layers: &[(Diff<'a>, Differences)],
        changed: &[Compared<'_, 'a>],
        places: &[Place<'_>],
    ) -> Result<Illustration, AnalysisError> {
        // All layers together would be one grey plane, so only the layers with most shapes are
        // drawn.
        let mut backdrop = Vec::new();
        for mut some in [changed.to_vec(), layers.iter().collect()] {
            some.sort_by_key(|(diff, _)| Reverse(diff.material().shape_count()));
            some.retain(|(diff, _)| !diff.is_dropped_layer);
            let names = some.iter().map(|(diff, _)| diff.material().name());
            let more: Vec<_> = names.filter(|name| !backdrop.contains(name)).take(2).collect();
            backdrop.extend(more);
        }
        let greys = parallel::map(&backdrop, |name| shares(self.new, name, map, &self.sweep));
        let greys = greys.into_iter().collect::<Result<Vec<_>, _>>()?;
        let content = Tag::group([
            self.paint(map, &greys, &[changed])?,
            rings(map, places.iter().map(|it| it.frame(0))),
        ]);

        let count = changed.iter().map(|(_, found)| found.count()).fold(0, u64::saturating_add);
        let of_layers = units::counted(layers.len() as u64, "layer");
        let names: Vec<_> = backdrop.iter().map(|&it| self.name(it)).collect();
        let grey = (swatch(GREY), format!("the new layout: {}", names.join(", ")));
        let signs =
            vec![(swatch(ADDED), "added".into()), (swatch(REMOVED), "removed".into()), grey];
        let rings = "A ring bears the number of a close-up below. There, grey is the layer that differs and those next to it.";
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
        place: &Place<'_>,
        changed: &[Compared<'_, 'a>],
        number: usize,
    ) -> Result<Panel, AnalysisError> {
        let map = Map::fitting(place.frame(self.context), CLOSE_UP_SIDE);
        let layers: Vec<_> = place.layers().into_iter().map(|layer| changed[layer]).collect();
        let (main, mut greys, mut in_grey) = (&layers[0].0, Vec::new(), Vec::new());
        let own = (!main.is_dropped_layer).then_some(main.material().name());
        for layer in own.into_iter().chain(self.neighbours(main.material().name())).take(MOST_TRIED)
        {
            let shares = shares(self.new, layer, map, &self.sweep)?;
            // A layer without an edge here shows nothing.
            if shares.iter().any(|&share| share != shares[0]) {
                greys.push(shares);
                in_grey.push(self.name(layer));
            }
            if greys.len() == MOST_GREY {
                break;
            }
        }
        let painted = self.paint(map, &greys, &Vec::from_iter(layers.chunks(1)))?;
        let content = Tag::group([painted, scale_bar(map, self.units)]);
        let names =
            Vec::from_iter(layers.iter().map(|(diff, _)| self.name(diff.material().name())));
        let area = place.pieces.iter().map(|(_, piece)| piece.size().area().to_f64()).sum();
        let heading = match names[..] {
            [only] => format!("{number}. {only}: {}", self.units.area(area)),
            _ => format!("{number}. {}", names.join(", ")),
        };
        let place = self.units.place(place.bounds());
        let in_grey = (!in_grey.is_empty()).then(|| format!("; in grey: {}", in_grey.join(", ")));
        let tooltip = place.clone() + &in_grey.unwrap_or_default();
        Ok(Panel::new(map, content.tooltip(&tooltip)).labelled(&heading, place))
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

    fn name<'n>(&'n self, layer: &'n str) -> &'n str {
        self.new.layout().name_of(layer).unwrap_or(layer)
    }

    /// The layers of the new layout, nearest to `layer` first: in the stack, or else by number.
    fn neighbours(&self, layer: &str) -> Vec<&str> {
        let layout = self.new.layout();
        let level = |layer: &str| {
            let (naming, place) = layout.find_named(layer)?;
            naming.layers()[place].is_in_stack().then_some(place as u64)
        };
        let number = |layer: &str| layout.number_of(layer).map(|[number, _]| number);
        let gap =
            |a: Option<u64>, b: Option<u64>| a.zip(b).map_or(u64::MAX, |(a, b)| a.abs_diff(b));
        let mut layers = self.new.layer_names();
        layers.retain(|&other| other != layer);
        layers.sort_by_cached_key(|other| {
            (
                level(other).is_none(),
                gap(level(layer), level(other)),
                gap(number(layer), number(other)),
            )
        });
        layers
    }

    /// Paints each group of changed layers as one translucent coat.
    fn paint(
        &self,
        map: Map,
        greys: &[Vec<u8>],
        groups: &[&[Compared<'_, 'a>]],
    ) -> Result<Tag, AnalysisError> {
        let raster = Raster::over(map);
        let mut marks = Vec::new();
        for &changed in groups {
            let mut areas = [(); 2].map(|()| vec![0.0; raster.bins().count()]);
            for (diff, _) in changed {
                let own = diff.pixel_areas(map.frame, raster.bins(), &self.sweep)?;
                for (sums, more) in areas.iter_mut().zip(own) {
                    sums.iter_mut().zip(more).for_each(|(sum, area)| *sum += area);
                }
            }
            marks.extend([REMOVED, ADDED].into_iter().zip(raster.marks(&areas)));
        }
        let opacity = (1.0 / groups.len() as f64).max(0.35);
        let marks = marks.iter().map(|(colour, marks)| (*colour, opacity, &marks[..]));
        Ok(raster.painted(greys.iter().map(|shares| (GREY, 0.45, &shares[..])).chain(marks)))
    }
}
