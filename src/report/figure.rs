//! The maps of a view, and how they are set on the page.

use super::axes;
use super::dimensions::MAP_SIDE;
use super::key::KeyEntry;
use super::map::Map;
use super::markup::{Font, Tag};
use super::palette::{ALARM, SOFT_INK};
use super::table::Table;
use super::units::Units;
use crate::geometry::Rect;

/// The maps of a view are made smaller until they take no more height than this.
const MOST_HEIGHT: f64 = 1200.0;
const GAP: f64 = 20.0;
const LABEL_HEIGHT: f64 = 38.0;
/// The least room for the label of a narrow map.
const LEAST_WIDTH: f64 = 150.0;

#[derive(Default)]
pub(super) struct Illustration {
    pub heading: String,
    pub caption: String,
    pub panels: Vec<Panel>,
    pub key: Vec<KeyEntry>,
    /// Small maps below the others, under a heading.
    pub gallery: (&'static str, Vec<Panel>),
    pub tables: Vec<Table>,
}

pub(super) struct Panel {
    pub map: Map,
    pub content: Tag,
    /// A name, and a figure below it.
    pub label: Option<[String; 2]>,
    pub is_alarming: bool,
}

impl Panel {
    pub(super) fn new(map: Map, content: Tag) -> Self {
        Self { map, content, label: None, is_alarming: false }
    }

    pub(super) fn labelled(self, name: &str, figure: String) -> Self {
        Self { label: Some([name.into(), figure]), ..self }
    }
}

/// The size of each map when `count` panels share the room of one large map.
pub(super) fn shared_map(frame: Rect<i64>, count: usize) -> Map {
    let tallness = (frame.y().length() as f64 / frame.x().length() as f64).max(1.0);
    let in_columns = |columns: f64| {
        let width = (MAP_SIDE - (columns - 1.0) * GAP) / columns;
        Map::fitting(frame, (width * tallness).min(MAP_SIDE))
    };
    let fits = |map: &Map| {
        let [width, height] = cell_size(*map, count, LABEL_HEIGHT);
        count.div_ceil(columns_in(MAP_SIDE, width)) as f64 * (height + GAP) <= MOST_HEIGHT
    };
    let smallest = Map::fitting(frame, (MAP_SIDE - 3.0 * GAP) / 4.0);
    [1.0, 2.0, 3.0, 4.0].map(in_columns).into_iter().find(fits).unwrap_or(smallest)
}

/// The room that each of `count` panels takes.
fn cell_size(map: Map, count: usize, label_height: f64) -> [f64; 2] {
    let least_width = if count == 1 { 2.0 * LEAST_WIDTH } else { LEAST_WIDTH.min(map.side()) };
    [map.size[0].max(least_width), map.size[1] + label_height]
}

fn columns_in(room: f64, width: f64) -> usize {
    (((room + GAP) / (width + GAP) + 1e-6) as usize).max(1)
}

/// Lays out panels in rows within a width, and returns them with the width and height that they
/// take. Given units, the maps get axes, numbered only at the left and bottom of the whole grid.
pub(super) fn in_rows(
    panels: Vec<Panel>,
    [left, top]: [f64; 2],
    room: f64,
    units: Option<Units>,
) -> (Tag, [f64; 2]) {
    let Some(Panel { map, label, .. }) = panels.first() else { return (Tag::group([]), [0.0; 2]) };
    let label_height = if label.is_some() { LABEL_HEIGHT } else { 0.0 };
    let cell = cell_size(*map, panels.len(), label_height);
    let columns = columns_in(room, cell[0]).min(panels.len());
    let counts = [columns, panels.len().div_ceil(columns)];
    let count = panels.len();
    let set = |(index, Panel { map, content, label, is_alarming }): (usize, Panel)| {
        let [x, y] = [
            left + (index % columns) as f64 * (cell[0] + GAP),
            top + (index / columns) as f64 * (cell[1] + GAP),
        ];
        let note = Font::BODY.sized(12.0);
        let note = if is_alarming { note.coloured(ALARM).bold() } else { note.coloured(SOFT_INK) };
        let texts = label.into_iter().flat_map(|[name, figure]| {
            [
                Font::BODY.bold().text([x, y + 12.0], &name, cell[0]),
                note.text([x, y + 29.0], &figure, cell[0] + GAP / 2.0),
            ]
        });
        let at = [x, y + label_height];
        let numbered = [index + columns >= count, index % columns == 0];
        let axes = units.map(|units| axes::draw(map, at, units, numbered));
        Tag::group(texts.chain([map.framed(at, content)]).chain(axes))
    };
    (
        Tag::group(panels.into_iter().enumerate().map(set)),
        [0, 1].map(|axis| counts[axis] as f64 * (cell[axis] + GAP) - GAP),
    )
}
