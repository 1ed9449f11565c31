//! Ticks at round coordinates along a map's lower and left edges.

use super::map::Map;
use super::markup::{Font, Tag, short};
use super::palette::SOFT_INK;
use super::units::Units;

/// The room that the numbers take below a map.
pub(super) const HEIGHT: f64 = 20.0;
const TICK: f64 = 4.0;
const FONT: Font = Font::BODY.sized(11.0).coloured(SOFT_INK);

/// The axes of a map, given its upper left corner. `numbered` says whether x and y get numbers,
/// which are in the unit of a region.
pub(super) fn draw(map: Map, [left, top]: [f64; 2], units: Units, numbered: [bool; 2]) -> Tag {
    let bottom = top + map.size[1];
    let mut tags = Vec::new();
    let mut data = String::new();
    for axis in [0, 1] {
        for (pixels, number) in ticks(map, axis, units) {
            let [x, y] = [[left + pixels, bottom], [left, bottom - pixels]][axis].map(short);
            data += &format!("M{x} {y}{}{TICK}", ["v", "h-"][axis]);
            let text = |at| FONT.text(at, &number, f64::MAX).set("text-anchor", "middle");
            tags.extend(numbered[axis].then(|| {
                match axis {
                    0 => text([x, y + 16.0]),
                    // The lowest number of the y axis moves up, clear of the first number of the x
                    // axis.
                    _ => text([-y.min(bottom - FONT.width(&number) / 2.0), x - 8.0])
                        .set("transform", "rotate(-90)"),
                }
            }));
        }
    }
    if numbered == [true; 2] && units.is_physical {
        tags.push(FONT.text_ending_at([left - 14.0, bottom + 24.0], "µm", f64::MAX));
    }
    Tag::group(tags).add(Tag::path(data).outlined(SOFT_INK, 1.0))
}

/// Each tick's distance in pixels from the low end of an axis, and its number.
fn ticks(map: Map, axis: usize, units: Units) -> Vec<(f64, String)> {
    /// Beyond this many ticks from the origin, a float cannot count them exactly.
    const FARTHEST: f64 = 1e14;
    let (span, scale) = (map.frame.along(axis), map.pixels_per_step(axis));
    let [low, high] = [span.low(), span.high()].map(|end| end as f64);
    let pitch_for = |pixels: f64| {
        let least = (pixels / scale).max(1.0);
        let round = [1.0, 2.0].map(|factor| units.round_length(factor * least));
        round.into_iter().find(|&it| it >= 0.999 * least).unwrap_or(units.round_length(2.6 * least))
    };
    let least = (map.side() / 12.0).max(36.0);
    let widths = [low, high].map(|end| FONT.width(&units.coordinate(end, pitch_for(least))));
    let pitch = pitch_for(least.max(widths[0].max(widths[1]) + 14.0));
    if low.abs().max(high.abs()) > FARTHEST * pitch {
        return Vec::new();
    }
    let counts = (low / pitch - 1e-6).ceil() as i64..=(high / pitch + 1e-6).floor() as i64;
    let places = counts.map(|count| count as f64 * pitch);
    places.map(|at| ((at - low) * scale, units.coordinate(at, pitch))).collect()
}
