//! One heat map. Windows may overlap, so each colours just its middle, up to half of each overlap.

use std::fmt::Write;

use crate::analysis::{Coverage, Density, Violation};
use crate::geometry::Rect;
use crate::report::map::Map;
use crate::report::markup::{Tag, short};
use crate::report::palette::{self, ALARM, PAPER};
use crate::report::raster::Raster;
use crate::report::units::{Units, percent};

/// On the whole page. More windows are drawn as pixels, without tooltips.
const MOST_CELLS_DRAWN: usize = 12_000;
/// More overlapping outlines would hide the map, so only the cells of the rest are outlined.
const MOST_OUTLINED_WHOLE: usize = 6;
/// Cells are outlined in blocks of at least this many pixels.
const LEAST_BLOCK: f64 = 4.0;

pub(super) struct HeatMap<'a> {
    windows: &'a [Coverage],
    map: Map,
    /// Along x and y: where each column or row of windows begins, and the borders of their cells.
    starts: [Vec<i64>; 2],
    borders: [Vec<i64>; 2],
}

impl<'a> HeatMap<'a> {
    pub(super) fn new(density: &'a Density, map: Map) -> Self {
        let windows = density.windows();
        let region = density.whole().bounds();
        let [(x_starts, x_borders), (y_starts, y_borders)] = [0, 1].map(|axis| {
            let region = region.along(axis);
            let spans = windows.iter().map(|window| window.bounds().along(axis));
            let mut spans: Vec<_> =
                spans.map(|span| (span.low(), region.clamp(span.high()))).collect();
            spans.sort_unstable();
            spans.dedup();
            let between = spans.windows(2).map(|pair| pair[0].1.midpoint(pair[1].0));
            let borders =
                [region.low()].into_iter().chain(between).chain([region.high()]).collect();
            (spans.into_iter().map(|span| span.0).collect(), borders)
        });
        Self { windows, map, starts: [x_starts, y_starts], borders: [x_borders, y_borders] }
    }

    /// The column and row of a window.
    fn place(&self, window: &Coverage) -> [usize; 2] {
        [0, 1].map(|axis| {
            self.starts[axis].partition_point(|&start| start < window.bounds().corners()[axis])
        })
    }

    fn window_at(&self, point: [i64; 2]) -> Option<&Coverage> {
        let [x, y] = [0, 1].map(|axis| {
            self.starts[axis].get(
                self.borders[axis]
                    .partition_point(|&border| border <= point[axis])
                    .checked_sub(1)?,
            )
        });
        let found = self.windows.binary_search_by_key(&[*y?, *x?], |window| {
            [window.bounds().y().low(), window.bounds().x().low()]
        });
        found.ok().map(|index| &self.windows[index])
    }

    /// `maps` is the number of heat maps on the page.
    pub(super) fn draw(&self, [low, high]: [f64; 2], units: Units, maps: usize) -> Tag {
        let colour = |window: &Coverage| palette::heat((window.density() - low) / (high - low));
        let cell = |window: &Coverage| {
            let [column, row] = self.place(window);
            let [xs, ys] = &self.borders;
            let remedy = window
                .violation()
                .map(|violation| format!("; {}", remedy(violation, units)))
                .unwrap_or_default();
            let tooltip =
                format!("{}: {}{remedy}", units.place(window.bounds()), percent(window.density()));
            Tag::path(self.map.rect_data(Rect::new(
                xs[column],
                ys[row],
                xs[column + 1],
                ys[row + 1],
            )))
            .fill(colour(window))
            .tooltip(&tooltip)
        };
        let cells = if self.windows.len() * maps <= MOST_CELLS_DRAWN {
            Tag::group(self.windows.iter().map(cell)).set("shape-rendering", "crispEdges")
        } else {
            let raster = Raster::over(self.map);
            let pixels = raster.pixels().map(|pixel| {
                self.window_at([pixel.x().low(), pixel.y().low()]).map_or(PAPER, colour).as_array()
            });
            raster.image(pixels.collect())
        };
        let width = if maps == 1 { 2.0 } else { 1.2 };
        let outlines = [true, false]
            .into_iter()
            .flat_map(|is_too_low| outline(self.outline_data(is_too_low), is_too_low, width));
        // Drawn a little inwards, so that lines along the frame are not cut off.
        let [x, y] = self.map.size.map(|side| 1.0 - 2.0 * width / side);
        let inwards = format!("matrix({x:.4} 0 0 {y:.4} {width} {width})");
        Tag::group([
            cells,
            Tag::group(outlines).set("transform", inwards).set("pointer-events", "none"),
        ])
    }

    fn outline_data(&self, is_too_low: bool) -> String {
        let violating: Vec<_> = self
            .windows
            .iter()
            .filter(|window| {
                window.violation().is_some_and(|violation| violation.is_too_low() == is_too_low)
            })
            .collect();
        if violating.len() <= MOST_OUTLINED_WHOLE {
            return violating
                .iter()
                .filter_map(|window| window.bounds().intersection(self.map.frame))
                .map(|seen| self.map.rect_data(seen))
                .collect();
        }
        let counts = self.starts.each_ref().map(Vec::len);
        let block = [0, 1]
            .map(|axis| (counts[axis] as f64 * LEAST_BLOCK / self.map.size[axis]).ceil() as usize);
        let mut blocks: Vec<[usize; 2]> = violating
            .iter()
            .map(|window| self.place(window))
            .map(|place| [0, 1].map(|axis| place[axis] / block[axis]))
            .collect();
        blocks.sort_unstable();
        blocks.dedup();
        let corner =
            |place: [usize; 2]| {
                self.map
                    .point([0, 1].map(|axis| {
                        self.borders[axis][(place[axis] * block[axis]).min(counts[axis])]
                    }))
                    .map(short)
            };
        let mut data = String::new();
        for &[x, y] in &blocks {
            let sides = [
                ([x, y.wrapping_sub(1)], [x, y], [x + 1, y]),
                ([x + 1, y], [x + 1, y], [x + 1, y + 1]),
                ([x, y + 1], [x, y + 1], [x + 1, y + 1]),
                ([x.wrapping_sub(1), y], [x, y], [x, y + 1]),
            ];
            for (_, from, to) in
                sides.into_iter().filter(|(neighbour, ..)| blocks.binary_search(neighbour).is_err())
            {
                let [x0, y0] = corner(from);
                let [x1, y1] = corner(to);
                let _ = write!(data, "M{x0} {y0} {x1} {y1}");
            }
        }
        data
    }
}

/// A line that shows on every colour of the map. The two kinds differ in lightness, not just hue.
pub(super) fn outline(data: String, is_too_low: bool, width: f64) -> [Tag; 2] {
    let [under, over] = if is_too_low { [ALARM, PAPER] } else { [palette::INK, ALARM] };
    [(under, 2.0 * width), (over, width)].map(|(colour, width)| {
        Tag::path(data.clone()).outlined(colour, width).set("stroke-linecap", "square")
    })
}

pub(super) fn remedy(violation: Violation, units: Units) -> String {
    format!(
        "{} {}",
        if violation.is_too_low() { "add" } else { "remove" },
        units.area(violation.area() as f64)
    )
}
