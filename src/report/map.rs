//! From the layout's grid, where y points up, to the pixels of a map.

use std::fmt::Write;

use super::markup::{Font, Tag, short};
use super::palette::{GREY, INK, SOFT_INK};
use super::units::Units;
use crate::geometry::{Point, Rect};
use crate::layout::PlacedShape;

/// A thinner map is stretched, or there would be nothing to see.
const LEAST_SIDE: f64 = 12.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Map {
    pub frame: Rect<i64>,
    pub size: [f64; 2],
}

impl Map {
    /// The largest map that fits a square.
    pub(super) fn fitting(frame: Rect<i64>, side: f64) -> Self {
        let lengths = [0, 1].map(|axis| frame.along(axis).length() as f64);
        Self {
            frame,
            size: lengths
                .map(|length| (length / lengths[0].max(lengths[1]) * side).max(LEAST_SIDE)),
        }
    }

    pub(super) fn side(self) -> f64 {
        self.size[0].max(self.size[1])
    }

    pub(super) fn pixels_per_step(self, axis: usize) -> f64 {
        self.size[axis] / self.frame.along(axis).length() as f64
    }

    pub(super) fn point(self, [x, y]: Point) -> [f64; 2] {
        let [left, .., top] = self.frame.corners().map(i128::from);
        [
            (i128::from(x) - left) as f64 * self.pixels_per_step(0),
            (top - i128::from(y)) as f64 * self.pixels_per_step(1),
        ]
    }

    /// A point in pixels, clamped near the map, since viewers lose precision far outside the
    /// picture.
    fn near_point(self, point: Point) -> [f64; 2] {
        let pixels = self.point(point);
        [0, 1].map(|axis| short(pixels[axis].clamp(-LEAST_SIDE, self.size[axis] + LEAST_SIDE)))
    }

    /// Path data that runs counter-clockwise on the grid.
    pub(super) fn rect_data(self, rect: Rect<i64>) -> String {
        let [x0, y0, x1, y1] = rect.corners();
        let [left, bottom] = self.near_point([x0, y0]);
        let [right, top] = self.near_point([x1, y1]);
        format!("M{left} {bottom}H{right}V{top}H{left}z")
    }

    pub(super) fn outline_data(self, shape: &PlacedShape<'_>) -> String {
        let mut data = String::new();
        for vertex in shape.outline() {
            let [x, y] = if shape.is_slanted() {
                self.point(vertex).map(short)
            } else {
                self.near_point(vertex)
            };
            let _ = write!(data, "{}{x} {y}", if data.is_empty() { 'M' } else { ' ' });
        }
        data + "z"
    }

    /// Path data that can be filled together with that of other shapes, as all run the same way.
    pub(super) fn fill_data(self, shape: &PlacedShape<'_>) -> String {
        if shape.is_slanted() {
            self.outline_data(shape)
        } else {
            shape.rects().map(|rect| self.rect_data(rect)).collect()
        }
    }

    /// The content, clipped to the map and framed, with its upper left corner `at`.
    pub(super) fn framed(self, [x, y]: [f64; 2], content: Tag) -> Tag {
        let clipped = Tag::new("svg").at([x, y]).sized(self.size).add(content);
        Tag::group([
            clipped,
            Tag::rect([x - 0.5, y - 0.5, self.size[0] + 1.0, self.size[1] + 1.0])
                .outlined(GREY, 1.0),
        ])
    }

    /// A bar of a round length that begins `at`, with its length beside it.
    pub(super) fn scale_bar(self, [x, y]: [f64; 2], units: Units) -> Tag {
        let steps = units.round_length((self.side() / 4.0).max(60.0) / self.pixels_per_step(0));
        let length = short(steps * self.pixels_per_step(0));
        let is_stretched = (self.pixels_per_step(0) / self.pixels_per_step(1) - 1.0).abs() > 0.01;
        let label = units.length(steps) + if is_stretched { " along x; not to scale" } else { "" };
        let bar =
            Tag::path(format!("M{} {}v5h{length}v-5", short(x), short(y - 5.0))).outlined(INK, 1.5);
        Tag::group([
            bar,
            Font::BODY.sized(12.0).coloured(SOFT_INK).text(
                [x + length + 8.0, y + 2.0],
                &label,
                260.0,
            ),
        ])
    }
}
