//! One heat map, and the windows of a rule over it.

use std::fmt::Write;

use crate::analysis::{Coverage, Density, Violation};
use crate::geometry::Rect;
use crate::report::map::Map;
use crate::report::markup::{Font, Tag, short};
use crate::report::palette::{self, ALARM, INK, PAPER};
use crate::report::raster::Raster;
use crate::report::units::{Units, percent};
use crate::sweep::Overlay;

/// The most cells on a page that are drawn as shapes. More are drawn as pixels, without tooltips.
const MOST_CELLS_DRAWN: usize = 6_000;
/// With more windows than this only the first is outlined, since they would hide the map.
const MOST_WINDOWS_DRAWN: usize = 64;
/// With more violations than this they get one common outline, in blocks of [`BLOCK`] pixels.
const MOST_OUTLINED_ALONE: usize = 6;
const BLOCK: f64 = 4.0;

/// A map of densities. Its cells may overlap, so each is drawn only up to the middle of each
/// overlap.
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
            Tag::path(self.map.rect_data(Rect::new(
                xs[column],
                ys[row],
                xs[column + 1],
                ys[row + 1],
            )))
            .fill(colour(window))
            .tooltip(&describe(window, units))
        };
        if self.windows.len() * maps <= MOST_CELLS_DRAWN {
            Tag::group(self.windows.iter().map(cell)).set("shape-rendering", "crispEdges")
        } else {
            let raster = Raster::over(self.map);
            let pixels = raster.pixels().map(|pixel| {
                self.window_at([pixel.x().low(), pixel.y().low()]).map_or(PAPER, colour).as_array()
            });
            raster.image(pixels.collect())
        }
    }
}

/// Faint outlines of a rule's windows, and bold ones of those that break it.
pub(super) fn windows(density: &Density, map: Map, units: Units, width: f64) -> Tag {
    let windows = density.windows();
    let seen =
        |window: &Coverage| window.bounds().intersection(map.frame).map(|it| map.rect_data(it));
    let drawn = if windows.len() <= MOST_WINDOWS_DRAWN { windows } else { &windows[..1] };
    let mut tags = vec![window_outline(drawn.iter().filter_map(seen).collect())];
    for is_too_low in [true, false] {
        let breaks =
            |window: &&Coverage| window.violation().is_some_and(|it| it.is_too_low() == is_too_low);
        let violating: Vec<_> = windows.iter().filter(breaks).collect();
        if violating.len() > MOST_OUTLINED_ALONE {
            tags.extend(outline(around_all(&violating, map), is_too_low, width));
            continue;
        }
        tags.extend(violating.into_iter().filter_map(|window| {
            Some(
                Tag::group(outline(seen(window)?, is_too_low, width))
                    .tooltip(&describe(window, units)),
            )
        }));
    }
    // Drawn a little inwards, so that lines along the frame are not cut off.
    let [x, y] = map.size.map(|side| 1.0 - 2.0 * width / side);
    Tag::group(tags).set("transform", format!("matrix({x:.4} 0 0 {y:.4} {width} {width})"))
}

/// Path data of the outline of the windows' union.
fn around_all(windows: &[&Coverage], map: Map) -> String {
    let blocks = windows.iter().map(|window| {
        let [x0, y0, x1, y1] = window.bounds().corners();
        let [[left, bottom], [right, top]] = [[x0, y0], [x1, y1]].map(|corner| map.point(corner));
        let [left, top] = [left, top].map(|pixels| (pixels / BLOCK + 0.01).floor() as i64);
        let [right, bottom] = [right, bottom].map(|pixels| (pixels / BLOCK - 0.01).ceil() as i64);
        Rect::new(left, top, right.max(left + 1), bottom.max(top + 1))
    });
    let union = Overlay::of(blocks).and_then(|union| union.polygons());
    let union = union.expect("a sweep takes any rectangles of integers");
    let mut data = String::new();
    for ring in union.iter().flat_map(|it| [it.exterior()].into_iter().chain(it.holes())) {
        for (vertex, sign) in ring.iter().zip(['M'].into_iter().chain(std::iter::repeat(' '))) {
            let [x, y] =
                [0, 1].map(|axis| short((vertex[axis] as f64 * BLOCK).clamp(0.0, map.size[axis])));
            let _ = write!(data, "{sign}{x} {y}");
        }
        data.push('z');
    }
    data
}

/// A label with the area to add or remove, on the middle of a window or of the region. Its first
/// line, `which`, says whose need it is.
pub(super) fn remedy_on(place: &Coverage, which: &str, map: Map, units: Units) -> Option<Tag> {
    let font = Font::BODY.sized(12.0).bold();
    let text = remedy(place.violation()?, units);
    let width = font.width(&text).max(font.width(which)) + 6.0;
    let [x0, y0, x1, y1] = place.bounds().intersection(map.frame)?.corners();
    let [x, y] = map.point([x0.midpoint(x1), y0.midpoint(y1)]);
    (map.size[0] > width && map.size[1] > 40.0).then(|| {
        let x = x.clamp(width / 2.0, map.size[0] - width / 2.0);
        let y = y.clamp(17.0, map.size[1] - 17.0);
        let paper = Tag::rect([x - width / 2.0, y - 16.0, width, 32.0]).set("rx", 3).fill(PAPER);
        let lines = [
            Font::BODY.sized(12.0).text([x, y - 3.0], which, width),
            font.text([x, y + 11.0], &text, width),
        ];
        let text = Tag::group(lines).set("text-anchor", "middle");
        Tag::group([paper.set("fill-opacity", 0.9), text]).tooltip(&describe(place, units))
    })
}

pub(super) fn describe(window: &Coverage, units: Units) -> String {
    let remedy = window.violation().map(|violation| format!("; {}", remedy(violation, units)));
    let (place, density) = (units.place(window.bounds()), percent(window.density()));
    format!("{place}: {density}{}", remedy.unwrap_or_default())
}

pub(super) fn window_outline(data: String) -> Tag {
    let dashes = Tag::path(data.clone()).outlined(PAPER, 1.0).set("stroke-dasharray", "4 3");
    Tag::group([Tag::path(data).outlined(INK, 1.0), dashes]).set("stroke-opacity", 0.7)
}

/// A line that shows on every colour of the map. The two kinds differ in lightness, not just hue.
pub(super) fn outline(data: String, is_too_low: bool, width: f64) -> [Tag; 2] {
    let [under, over] = if is_too_low { [ALARM, PAPER] } else { [INK, ALARM] };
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
