//! A picture of a check: a map of the violations, close-ups of some, and the rules that are broken.

use std::collections::HashSet;

use super::Picture;
use super::close_up::{CLOSE_UP_SIDE, MOST_CLOSE_UPS, rings, scale_bar, shares};
use super::dimensions::MAP_SIDE;
use super::figure::{Illustration, Panel};
use super::key::{KeyEntry, swatch};
use super::map::Map;
use super::markup::{Tag, short};
use super::page::Page;
use super::palette::{ALARM, Color, GREY, SERIES};
use super::raster::Raster;
use super::table::{Cell, Table};
use super::units::{self, Units};
use crate::analysis::{AnalysisError, extent_of};
use crate::geometry::Rect;
use crate::geometry::edge::Edge;
use crate::layout::Top;
use crate::parallel;
use crate::sweep::Sweep;

/// The colours of a rule's first and second layer in a close-up.
const LAYER_COLOURS: [Color; 2] = [SERIES[0], GREY];
/// The close-up of two long edges shows one end of them, over this many times their distance.
const MOST_GIRTHS: u64 = 12;
/// The most violations that the map marks, so that the file stays small.
const MOST_MARKED: usize = 10_000;

/// A rule that was checked.
pub(crate) struct PicturedRule<'r> {
    pub name: &'r str,
    pub asks: &'r str,
    /// One expression or two.
    pub layers: Vec<&'r str>,
    pub count: u64,
    /// Some of the violations, the worst first.
    pub spots: Vec<Spot>,
}

pub(crate) struct Spot {
    pub bounds: Rect<i64>,
    pub edges: Option<[Edge; 2]>,
    /// The value with its unit.
    pub value: String,
    pub cell: Option<String>,
}

type Shown<'s> = (&'s PicturedRule<'s>, &'s Spot);

impl Picture {
    pub(crate) fn of_check(
        title: &str,
        top: &Top<'_>,
        region: Option<Rect<i64>>,
        rules: &[PicturedRule<'_>],
        verdict: &[String],
        warnings: &[String],
    ) -> Result<Self, AnalysisError> {
        let frame = region.map_or_else(|| extent_of(top, |_| true), |it| Ok(Some(it)))?;
        let frame = frame.filter(|it| it.has_area()).unwrap_or(Rect::new(0, 0, 1, 1));
        let broken = Vec::from_iter(rules.iter().filter(|rule| rule.count > 0));
        let shown = chosen(&broken);
        let close_ups =
            parallel::map(shown.iter().zip(1..), |(&it, number)| close_up(top, it, number));
        let count = broken.iter().map(|rule| rule.count).fold(0, u64::saturating_add);
        let of_rules = units::counted(rules.len() as u64, "rule");
        let map = Map::fitting(frame, MAP_SIDE);
        let (backdrop, in_grey) = backdrop(top, map, broken.iter().copied().chain(rules))?;
        let places = shown.iter().map(|(_, spot)| spot.focus());
        let content = Tag::group([backdrop, marks(map, &broken), rings(map, places)]);
        let illustration = Illustration {
            heading: match count {
                0 => format!("No violation of {of_rules}"),
                _ => format!(
                    "{} of {} of {of_rules}",
                    units::counted(count, "violation"),
                    broken.len()
                ),
            },
            caption: verdict.join(" "),
            panels: vec![Panel::new(map, content)],
            key: key(&in_grey, &broken),
            gallery: ("Violations, close up", close_ups.into_iter().collect::<Result<_, _>>()?),
            tables: Vec::from_iter((count > 0).then(|| table(&broken))),
        };
        let svg =
            Page::new(title, top, Some(frame), region.is_some()).finish(illustration, warnings);
        Ok(Self { svg, passes: count == 0 })
    }
}

impl Spot {
    /// The part of the violation that a close-up shows.
    fn focus(&self) -> Rect<i64> {
        let Some([a, b]) = self.edges else { return self.bounds };
        let ends = Edge { from: a.from, to: b.from };
        let most = (ends.length() as u64).max(25).saturating_mul(MOST_GIRTHS);
        let around = ends.bounds().grown(most.min(1 << 60) as i64);
        self.bounds.intersection(around).unwrap_or(self.bounds)
    }

    fn draw(&self, map: Map) -> Tag {
        let Some([a, b]) = self.edges else {
            let [x0, y0, x1, y1] = self.bounds.corners();
            let [x, y] = map.point([x0, y0]).map(short);
            let dot = Tag::new("circle").set("cx", x).set("cy", y).set("r", 6);
            let outline =
                if [x0, y0] == [x1, y1] { dot } else { Tag::path(map.rect_data(self.bounds)) };
            return outline.outlined(ALARM, 2.0);
        };
        let [p, q, r, s] = [a.from, a.to, b.to, b.from].map(|end| {
            let [x, y] = map.point(end).map(short);
            format!("{x} {y}")
        });
        Tag::group([
            Tag::path(format!("M{p} {q} {r} {s}z")).fill(ALARM).set("fill-opacity", 0.3),
            Tag::path(format!("M{p} {q}M{r} {s}"))
                .outlined(ALARM, 2.5)
                .set("stroke-linecap", "round"),
        ])
    }
}

/// The violations that get a close-up. The rules take turns, and a fault that repeats is shown once.
/// A violation as large as the map gains nothing from one.
fn chosen<'s>(broken: &[&'s PicturedRule<'s>]) -> Vec<Shown<'s>> {
    let mut turns = Vec::new();
    for &rule in broken.iter().filter(|rule| !rule.asks.starts_with("density")) {
        let mut seen = HashSet::new();
        let distinct = rule.spots.iter().filter(|spot| {
            let sides = [spot.bounds.x().length(), spot.bounds.y().length()];
            seen.insert((&spot.cell, &spot.value, sides[0].min(sides[1]), sides[0].max(sides[1])))
        });
        turns.extend(
            distinct.take(MOST_CLOSE_UPS).zip(0..).map(|(spot, turn)| (turn, (rule, spot))),
        );
    }
    turns.sort_by_key(|&(turn, _): &(usize, _)| turn);
    turns.into_iter().map(|(_, shown)| shown).take(MOST_CLOSE_UPS).collect()
}

fn close_up(top: &Top<'_>, (rule, spot): Shown<'_>, number: usize) -> Result<Panel, AnalysisError> {
    let units = Units::of(top.layout().unit());
    let focus = spot.focus();
    let longer = focus.along(focus.longer_axis()).length();
    let least = if units.is_physical { (1.5 / units.step) as u64 } else { 8 };
    let [x0, y0, x1, y1] = focus.corners();
    let [x, y] = [x0.midpoint(x1), y0.midpoint(y1)];
    let reach = longer.saturating_mul(2).max(least).clamp(8, 1 << 61) / 2;
    let map = Map::fitting(Rect::new(x, y, x, y).grown(reach as i64), CLOSE_UP_SIDE);
    let coats = rule.layers.iter().map(|layer| shares(top, layer, map, &Sweep::new()));
    let coats = coats.collect::<Result<Vec<_>, _>>()?;
    let coats = LAYER_COLOURS.into_iter().zip(&coats).rev();
    let painted = Raster::over(map).painted(coats.map(|(colour, it)| (colour, 0.5, &it[..])));
    let cell = spot.cell.as_ref().map(|cell| format!(" in {cell}")).unwrap_or_default();
    let tooltip =
        format!("{} on {}; {}{cell}", rule.asks, rule.layers.join(", "), units.place(spot.bounds));
    let content = Tag::group([painted, spot.draw(map), scale_bar(map, units)]).tooltip(&tooltip);
    let at = [x, y].map(|at| units::number(at as f64 * units.step)).join(", ");
    Ok(Panel::new(map, content)
        .labelled(&format!("{number}. {}: {}", rule.name, spot.value), format!("at {at}{cell}")))
}

/// The first two layers of some rules in grey, and their names. Expressions are passed over if there
/// are layers, since one may be all but empty.
fn backdrop<'r>(
    top: &Top<'_>,
    map: Map,
    rules: impl Iterator<Item = &'r PicturedRule<'r>>,
) -> Result<(Tag, Vec<&'r str>), AnalysisError> {
    let mut layers = Vec::from_iter(rules.flat_map(|rule| rule.layers.iter().rev().copied()));
    layers.sort_by_key(|layer| top.find_layers(layer).next().is_none());
    let mut seen = HashSet::new();
    layers.retain(|&layer| seen.len() < 2 && seen.insert(layer));
    let coats = parallel::map(&layers, |layer| shares(top, layer, map, &Sweep::new()));
    let coats = coats.into_iter().collect::<Result<Vec<_>, _>>()?;
    Ok((Raster::over(map).painted(coats.iter().map(|it| (GREY, 0.45, &it[..]))), layers))
}

/// The box of each violation, at least a few pixels large.
fn marks(map: Map, broken: &[&PicturedRule<'_>]) -> Tag {
    let each = MOST_MARKED / broken.len().max(1);
    let spots = broken.iter().flat_map(|rule| rule.spots.iter().take(each));
    let mut seen = HashSet::new();
    let boxes = spots.map(|spot| map.rect_data(spot.bounds)).filter(|it| seen.insert(it.clone()));
    Tag::path(boxes.collect())
        .outlined(ALARM, 3.0)
        .set("stroke-linejoin", "round")
        .set("stroke-linecap", "round")
}

fn key(in_grey: &[&str], broken: &[&PicturedRule<'_>]) -> Vec<KeyEntry> {
    let mut key = vec![KeyEntry::Signs(vec![
        (swatch(ALARM), "violation".into()),
        (swatch(GREY), in_grey.join(", ")),
    ])];
    if broken.iter().any(|rule| rule.count > rule.spots.len() as u64) {
        key.push(KeyEntry::Note(
            "Of a rule with many violations, only the worst few hundred are marked.".into(),
        ));
    }
    if !broken.is_empty() {
        let signs = LAYER_COLOURS.map(swatch).into_iter();
        let meanings = ["the rule's layer", "its second layer"].map(String::from);
        key.extend([
            KeyEntry::Heading("Close-ups".into()),
            KeyEntry::Signs(signs.zip(meanings).collect()),
            KeyEntry::Note(
                "A ring bears the number of a close-up below. A fault that repeats is shown once."
                    .into(),
            ),
        ]);
    }
    key
}

fn table(broken: &[&PicturedRule<'_>]) -> Table {
    let row = |rule: &&PicturedRule<'_>| {
        let first = rule.spots.first().map(|spot| spot.value.clone()).unwrap_or_default();
        let texts =
            [format!("{} on {}", rule.name, rule.layers.join(", ")), rule.asks.into(), first];
        texts.map(Cell::Text).into_iter().chain([Cell::Alarm(units::count(rule.count))]).collect()
    };
    Table {
        heading: "Rules that are broken",
        columns: ["Rule", "Asks", "Found", "Violations"].map(String::from).into(),
        rows: broken.iter().map(row).collect(),
        ..Table::default()
    }
}
