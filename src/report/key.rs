//! The legend: the column beside the maps that says how to read them.

use super::map::Map;
use super::markup::{Font, Tag};
use super::palette::{self, Color, INK, SOFT_INK};
use super::units::{self, Units};

pub(super) const WIDTH: f64 = 248.0;
const LINE: f64 = 20.0;
const NOTE: Font = Font::BODY.sized(12.0).coloured(SOFT_INK);

pub(super) enum KeyEntry {
    Heading(String),
    Note(String),
    /// Small drawings, 14 pixels square, each with its meaning.
    Signs(Vec<(Tag, String)>),
    /// The colours of the heat map from one share to another, and limits to mark.
    Ramp([f64; 2], [Option<f64>; 2]),
    Inset(Map, Tag),
}

pub(super) fn swatch(colour: Color) -> Tag {
    Tag::rect([0.0, 0.0, 14.0, 14.0]).set("rx", 3).fill(colour)
}

/// Returns the column and its height.
pub(super) fn draw(entries: Vec<KeyEntry>, [x, top]: [f64; 2], units: Units) -> (Tag, f64) {
    let mut tags = Vec::new();
    let mut y = top;
    for entry in entries {
        y += match entry {
            KeyEntry::Heading(text) => {
                let space = if y > top { 10.0 } else { 0.0 };
                tags.push(Font::BODY.bold().text([x, y + space + 12.0], &text, WIDTH));
                space + LINE + 2.0
            }
            KeyEntry::Note(text) => {
                let lines = NOTE.lines(&text, WIDTH);
                tags.extend(lines.iter().zip(0..).map(|(line, row)| {
                    NOTE.text([x, y + 11.0 + 17.0 * f64::from(row)], line, WIDTH)
                }));
                17.0 * lines.len() as f64 + 6.0
            }
            KeyEntry::Signs(signs) => draw_signs(signs, [x, y], &mut tags),
            KeyEntry::Ramp(range, limits) => draw_ramp(range, limits, [x, y], &mut tags),
            KeyEntry::Inset(map, content) => {
                tags.extend([
                    map.framed([x, y], content),
                    map.scale_bar([x, y + map.size[1] + 18.0], units),
                ]);
                map.size[1] + 30.0
            }
        };
    }
    (Tag::group(tags), y - top)
}

fn draw_signs(signs: Vec<(Tag, String)>, [x, y]: [f64; 2], tags: &mut Vec<Tag>) -> f64 {
    let are_short = signs.iter().all(|(_, text)| Font::BODY.width(text) < WIDTH / 2.0 - 26.0);
    let columns = if signs.len() > 8 && are_short { 2 } else { 1 };
    let rows = signs.len().div_ceil(columns);
    let width = WIDTH / columns as f64;
    for (index, (sign, text)) in signs.into_iter().enumerate() {
        let [x, y] = [x + (index / rows) as f64 * width, y + (index % rows) as f64 * LINE];
        tags.push(Tag::group([sign]).set("transform", format!("translate({x:.1} {y:.1})")));
        tags.push(Font::BODY.text([x + 22.0, y + 12.0], &text, width - 26.0));
    }
    rows as f64 * LINE + 4.0
}

fn draw_ramp(
    [low, high]: [f64; 2],
    limits: [Option<f64>; 2],
    [x, y]: [f64; 2],
    tags: &mut Vec<Tag>,
) -> f64 {
    let stop = |tenth: u8| {
        Tag::new("stop")
            .set("offset", f64::from(tenth) / 10.0)
            .set("stop-color", format!("#{:x}", palette::heat(f64::from(tenth) / 10.0)))
    };
    tags.push((0..=10).map(stop).fold(Tag::new("linearGradient").set("id", "heat"), Tag::add));
    tags.push(Tag::rect([x, y + 4.0, WIDTH, 14.0]).set("fill", "url(#heat)"));
    let label = |share: f64| format!("{}%", units::number(100.0 * share));
    tags.push(NOTE.text([x, y + 36.0], &label(low), WIDTH));
    tags.push(
        NOTE.text([x + WIDTH / 2.0, y + 36.0], &label(low.midpoint(high)), WIDTH)
            .set("text-anchor", "middle"),
    );
    tags.push(NOTE.text_ending_at([x + WIDTH, y + 36.0], &label(high), WIDTH));
    for limit in limits.into_iter().flatten() {
        let mark = Tag::rect([x + WIDTH * (limit - low) / (high - low) - 1.5, y, 3.0, 22.0]);
        tags.push(
            mark.fill(INK).stroke(palette::PAPER, 1.0).tooltip(&format!("limit {}", label(limit))),
        );
    }
    46.0
}
