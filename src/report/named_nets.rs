//! A picture of some nets: their own shapes on a map, and the chain of each short with close-ups.

use std::ops::ControlFlow;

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
use crate::analysis::{AnalysisError, Piece, Trace, extent_of};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::parallel;
use crate::sweep::Sweep;

/// The most rows of a table, and the most labels of one open that get a ring.
const MOST_ROWS: usize = 40;
/// A close-up shows this many times the size of the place where two shapes meet.
const CLOSE_UP_MARGIN: u64 = 12;

pub(crate) struct PicturedNets<'p, 'a> {
    pub trace: &'p Trace<'p, 'a>,
    /// The expression of each layer of the nets, and what people call it.
    pub layers: Vec<(&'p str, &'p str)>,
    /// The nets that are drawn, by their position in the trace, with their names.
    pub nets: Vec<(usize, &'p str)>,
    pub shorts: Vec<(&'p str, &'p [Piece])>,
    /// Each open, with the place of a label on each of its parts.
    pub opens: Vec<(&'p str, Vec<Rect<i64>>)>,
}

/// A place where a chain goes from one piece to another, as it may through a stack of vias.
struct Junction<'p> {
    short: &'p str,
    chain: &'p [Piece],
    /// The first and the last of the pieces that meet there.
    steps: [usize; 2],
    frame: Rect<i64>,
}

/// The colours of nets leave out those that could be taken for the alarm.
fn colours() -> Vec<Color> {
    SERIES.into_iter().filter(|colour| colour.r < colour.b.saturating_add(40)).collect()
}

impl Picture {
    pub(crate) fn of_nets(
        title: &str,
        top: &Top<'_>,
        region: Option<Rect<i64>>,
        pictured: &PicturedNets<'_, '_>,
        verdict: &[String],
        warnings: &[String],
    ) -> Result<Self, AnalysisError> {
        let frame = region.map_or_else(|| extent_of(top, |_| true), |it| Ok(Some(it)))?;
        let frame = frame.filter(|it| it.has_area()).unwrap_or(Rect::new(0, 0, 1, 1));
        let (map, units) = (Map::fitting(frame, MAP_SIDE), Units::of(top.layout().unit()));
        let junctions = pictured.junctions();
        let close_ups = parallel::map(junctions.iter().zip(1..), |(it, number)| {
            pictured.close_up(top, it, number)
        });
        let chains = pictured.shorts.iter().map(|(_, chain)| outlines(map, chain));
        let labels = pictured.opens.iter().flat_map(|(_, places)| places.iter().take(MOST_ROWS));
        let places = junctions.iter().map(|it| it.frame).chain(labels.copied().take(MOST_ROWS));
        let content =
            [pictured.painted(top, map)?].into_iter().chain(chains).chain([rings(map, places)]);
        let faults = [(pictured.shorts.len(), "short"), (pictured.opens.len(), "open")];
        let faults = faults
            .into_iter()
            .filter(|it| it.0 > 0)
            .map(|(count, noun)| units::counted(count as u64, noun));
        let faults = faults.reduce(|shorts, opens| format!("{shorts} and {opens}"));
        let passes = faults.is_none();
        let of_all = || {
            format!(
                "{} of {}",
                units::count(pictured.nets.len() as u64),
                units::counted(pictured.trace.count, "net")
            )
        };
        let tables = [
            pictured.table_of_chains(units),
            pictured.table_of_opens(units, junctions.len()),
            pictured.table_of_nets(units),
        ];
        let illustration = Illustration {
            heading: faults.unwrap_or_else(of_all),
            caption: verdict.join(" "),
            panels: vec![Panel::new(map, Tag::group(content))],
            key: pictured.key(),
            gallery: ("Along the chains", close_ups.into_iter().collect::<Result<_, _>>()?),
            tables: tables.into_iter().filter(|table| !table.rows.is_empty()).collect(),
        };
        let svg =
            Page::new(title, top, Some(frame), region.is_some()).finish(illustration, warnings);
        Ok(Self { svg, passes })
    }
}

fn outlines(map: Map, chain: &[Piece]) -> Tag {
    let seen = chain.iter().filter(|piece| piece.bounds.meets_at_all(map.frame));
    let data = seen.map(|piece| map.rect_data(piece.bounds)).collect();
    Tag::path(data).outlined(ALARM, 2.0).set("stroke-linejoin", "round")
}

impl<'p> PicturedNets<'p, '_> {
    fn layer(&self, piece: &Piece) -> (&'p str, &'p str) {
        self.layers[usize::from(piece.layer)]
    }

    /// The nets in colour, over the whole of the layer on which they have most in grey.
    fn painted(&self, top: &Top<'_>, map: Map) -> Result<Tag, AnalysisError> {
        let (raster, colours) = (Raster::over(map), colours());
        let mut coats = vec![raster.blank(); colours.len().min(self.nets.len())];
        let nets = Vec::from_iter(self.nets.iter().map(|net| net.0));
        _ = self.trace.for_each_piece(&nets, map.frame, |net, piece| {
            raster.cover(&mut coats[net % colours.len()], piece.bounds, |pixel| {
                piece.covers_some_of(pixel)
            });
            ControlFlow::Continue(())
        })?;
        let areas = nets.iter().flat_map(|&net| &self.trace.nets[net].areas);
        let main = areas.max_by_key(|(_, area)| area).map_or(0, |&(layer, _)| layer);
        let backdrop = shares(top, self.layers[main].0, map, &Sweep::new())?;
        // The supplies reach everywhere, so they are paler, and lie below the others.
        let covered = |coat: &[u8]| coat.iter().filter(|&&share| share > 0).count();
        let mut coats = Vec::from_iter(
            colours.into_iter().zip(&coats).map(|(colour, coat)| (covered(coat), colour, coat)),
        );
        coats.sort_by_key(|coat| std::cmp::Reverse(coat.0));
        let coats = coats.into_iter().map(|(count, colour, coat)| {
            (colour, if 10 * count > coat.len() { 0.45 } else { 0.9 }, &coat[..])
        });
        Ok(raster.painted([(GREY, 0.3, &backdrop[..])].into_iter().chain(coats)))
    }

    /// The first junctions of the chains. Pieces that meet within sight of a junction belong to it.
    fn junctions(&self) -> Vec<Junction<'p>> {
        let mut junctions: Vec<Junction<'p>> = Vec::new();
        for &(short, chain) in &self.shorts {
            let first = junctions.len();
            for (step, [a, b]) in chain.array_windows().enumerate() {
                let Some(shared) = a.bounds.intersection(b.bounds) else { continue };
                if let Some(last) =
                    junctions[first..].last_mut().filter(|it| it.frame.encloses(shared))
                {
                    last.steps[1] = step + 1;
                    continue;
                }
                let girth = |it: Rect<i64>| it.x().length().min(it.y().length());
                let side = girth(a.bounds).min(girth(b.bounds)).saturating_mul(CLOSE_UP_MARGIN);
                let [x0, y0, x1, y1] = shared.corners();
                let [x, y] = [x0.midpoint(x1), y0.midpoint(y1)];
                let frame = Rect::new(x, y, x, y).grown((side / 2).clamp(4, 1 << 60) as i64);
                junctions.push(Junction { short, chain, steps: [step, step + 1], frame });
            }
        }
        junctions.truncate(MOST_CLOSE_UPS);
        junctions
    }

    fn close_up(
        &self,
        top: &Top<'_>,
        junction: &Junction<'_>,
        number: usize,
    ) -> Result<Panel, AnalysisError> {
        let &Junction { short, chain, steps, frame } = junction;
        let (map, units) = (Map::fitting(frame, CLOSE_UP_SIDE), Units::of(top.layout().unit()));
        let [from, to] = steps.map(|step| self.layer(&chain[step]));
        let mut coats = vec![(SERIES[0], shares(top, from.0, map, &Sweep::new())?)];
        if to != from {
            coats.insert(0, (GREY, shares(top, to.0, map, &Sweep::new())?));
        }
        let painted =
            Raster::over(map).painted(coats.iter().map(|(colour, it)| (*colour, 0.5, &it[..])));
        let content =
            Tag::group([painted, outlines(map, chain), scale_bar(map, units)]).tooltip(short);
        let [x0, y0, x1, y1] = frame.corners();
        let at = [x0.midpoint(x1), y0.midpoint(y1)]
            .map(|at| units::number(at as f64 * units.step))
            .join(", ");
        let place = format!("steps {} to {}, at {at}", steps[0] + 1, steps[1] + 1);
        Ok(Panel::new(map, content).labelled(&format!("{number}. {} to {}", from.1, to.1), place))
    }

    fn key(&self) -> Vec<KeyEntry> {
        let colours = colours();
        let signs = colours
            .iter()
            .zip(&self.nets)
            .map(|(&colour, net)| (swatch(colour), net.1.to_string()));
        let chain = (!self.shorts.is_empty()).then(|| (swatch(ALARM), "chain of a short".into()));
        let mut key = vec![KeyEntry::Signs(
            signs.chain(chain).chain([(swatch(GREY), "other shapes".into())]).collect(),
        )];
        if self.nets.len() > colours.len() {
            let others = units::counted((self.nets.len() - colours.len()) as u64, "further net");
            key.push(KeyEntry::Note(format!("The colours repeat for {others}.")));
        }
        if !self.shorts.is_empty() {
            let signs =
                [(SERIES[0], "the layer that it comes from"), (GREY, "the layer that it goes to")];
            key.push(KeyEntry::Heading("Close-ups of a chain".into()));
            key.push(KeyEntry::Signs(signs.map(|(colour, it)| (swatch(colour), it.into())).into()));
        }
        if !(self.shorts.is_empty() && self.opens.is_empty()) {
            key.push(KeyEntry::Note(
                "A ring bears the number of a close-up, or of a label of an open.".into(),
            ));
        }
        key
    }

    fn table_of_chains(&self, units: Units) -> Table {
        let rows = self.shorts.iter().flat_map(|&(short, chain)| {
            chain.iter().zip(1..).map(move |(piece, step)| {
                [
                    short.into(),
                    units::count(step),
                    self.layer(piece).1.into(),
                    units.place(piece.bounds),
                ]
            })
        });
        table("The chains of the shorts", ["Short", "Step", "Layer", "Box"], rows)
    }

    /// The rings of the labels are numbered after those of so many close-ups.
    fn table_of_opens(&self, units: Units, close_ups: usize) -> Table {
        let labels = self.opens.iter().flat_map(|(open, places)| {
            places.iter().take(MOST_ROWS).map(move |it| (open, places.len(), it))
        });
        let rows = labels.zip(close_ups + 1..).map(|((open, parts, place), ring)| {
            let at = place.vertices()[0].map(|at| units::number(at as f64 * units.step)).join(", ");
            [open.to_string(), units::count(parts as u64), ring.to_string(), at]
        });
        table("The labels of the opens, one on each part", ["Open", "Parts", "Ring", "At"], rows)
    }

    fn table_of_nets(&self, units: Units) -> Table {
        let rows = self.nets.iter().map(|&(net, name)| {
            let net = &self.trace.nets[net];
            [
                name.into(),
                units.area(net.area.to_f64()),
                units::count(net.areas.len() as u64),
                units.place(net.bounds),
            ]
        });
        let mut table = table("The nets that are drawn", ["Net", "Area", "Layers", "Box"], rows);
        for ((row, net), colour) in
            table.rows.iter_mut().zip(&self.nets).zip(colours().into_iter().cycle())
        {
            row[0] = Cell::Swatch(colour, net.1.into());
        }
        table
    }
}

fn table(
    heading: &'static str,
    columns: [&str; 4],
    mut rows: impl Iterator<Item = [String; 4]>,
) -> Table {
    let shown = rows.by_ref().take(MOST_ROWS).map(|row| row.map(Cell::Text).into()).collect();
    let note =
        rows.next().map(|_| format!("Only the first {MOST_ROWS} are listed.")).unwrap_or_default();
    Table {
        heading,
        columns: columns.map(String::from).into(),
        rows: shown,
        note,
        is_folded: false,
    }
}
