//! The table of figures by layer.

use thousands::Separable;

use super::figure::WIDTH;
use super::markup::{Font, Tag};
use super::palette::{ALARM, GREY, RULE, SERIES, SOFT_INK, TINT};
use super::subject::Subject;
use super::units;
use super::views::Scene;

const ROW: f64 = 26.0;
const MOST_ROWS: usize = 500;
/// The right edges of the columns after the name.
const SHAPES: f64 = 360.0;
const AREA: f64 = 510.0;
const COVERAGE: f64 = 600.0;
const DEPTH: f64 = 830.0;
const COMPONENTS: f64 = WIDTH - 10.0;
const BAR: [f64; 2] = [COVERAGE + 12.0, 100.0];

/// Returns the table and its height.
pub(super) fn draw(scene: &Scene<'_>, [x, top]: [f64; 2]) -> (Tag, f64) {
    let area_of =
        |subject: &Subject<'_>| scene.units.bare_area(subject.density.whole().area().to_f64());
    let places = area_places(scene.subjects.iter().map(area_of));
    let cells = |font: Font, y: f64, texts: [String; 5]| {
        let columns =
            [(SHAPES, 120.0), (AREA, 145.0), (COVERAGE, 85.0), (DEPTH, 70.0), (COMPONENTS, 115.0)]
                .into_iter()
                .zip(texts);
        columns.map(move |((right, room), text)| {
            font.text_ending_at([x + right, y + 17.5], &text, room)
        })
    };
    let heading = Font::BODY.sized(12.0).coloured(SOFT_INK).bold();
    let mut tags = vec![
        heading.text([x + 10.0, top + 17.5], "Layer", 100.0),
        Tag::rect([x, top + ROW - 1.0, WIDTH, 1.0]).fill(GREY),
    ];
    tags.extend(cells(
        heading,
        top,
        [
            "Shapes".into(),
            scene.units.named("Area".into(), " (µm²)"),
            "Coverage".into(),
            "Depth".into(),
            "Components".into(),
        ],
    ));

    let mut y = top + ROW;
    for (index, subject) in scene.subjects.iter().enumerate().take(MOST_ROWS) {
        tags.extend((index % 2 == 1).then(|| Tag::rect([x, y, WIDTH, ROW]).fill(TINT)));
        tags.push(Font::BODY.text([x + 10.0, y + 17.5], subject.name(), SHAPES - 135.0));
        let area = area_of(subject);
        let area = if area < 1e13 && places < 12 {
            format!("{area:.places$}").separate_with_commas()
        } else {
            units::number(area)
        };
        let depth = subject.overlap.as_ref().map(|overlap| overlap.depth() as u64);
        let [depth, components] =
            [depth, subject.components].map(|count| count.map_or("–".into(), units::count));
        tags.extend(cells(
            Font::BODY,
            y,
            [
                units::count(subject.material.shape_count()),
                area,
                units::percent(subject.coverage()),
                depth,
                components,
            ],
        ));

        let bar = |share: f64| Tag::rect([x + BAR[0], y + 8.0, BAR[1] * share, 10.0]);
        tags.extend([bar(1.0).fill(RULE), bar(subject.coverage()).fill(SERIES[0])]);
        if subject.has_limits() {
            let (font, verdict) = if subject.density.passes() {
                (Font::BODY.coloured(SOFT_INK), "pass")
            } else {
                (Font::BODY.coloured(ALARM).bold(), "FAIL")
            };
            tags.push(font.text([x + BAR[0] + BAR[1] + 10.0, y + 17.5], verdict, 50.0));
        }
        y += ROW;
    }
    if let Some(more @ 1..) = scene.subjects.len().checked_sub(MOST_ROWS) {
        tags.push(heading.text([x + 10.0, y + 17.5], &format!("and {more} more"), WIDTH));
        y += ROW;
    }
    tags.push(Tag::rect([x, y, WIDTH, 1.0]).fill(RULE));
    (Tag::group(tags), y - top)
}

/// Decimal places for a column: none if all are whole, and else enough for a few digits of each.
fn area_places(areas: impl Iterator<Item = f64>) -> usize {
    areas
        .map(|area| if area.fract() == 0.0 { 0 } else { units::places(area, 3).max(2) })
        .max()
        .unwrap_or(0)
}
