//! Pictures in pixels, for what has too many shapes to draw.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::map::Map;
use super::markup::Tag;
use super::palette::{Color, PAPER};
use crate::geometry::Rect;
use crate::sweep::strips::bins::Bins;

/// Sharper than the screen, and still at most 3.5 MB for a whole map of noise.
const PIXELS_PER_SCREEN_PIXEL: f64 = 1.35;

/// A smaller area in a pixel is rounding error beside a slanted edge.
const LEAST_AREA: f64 = 1e-4;

/// A grid of pixels, each a whole number of layout steps wide, from the lower left of a map. The
/// last row and column may stick out.
#[derive(Clone, Debug)]
pub(super) struct Raster {
    map: Map,
    pitch: [u64; 2],
    /// Where each pixel but the first begins, along x and y.
    lines: [Vec<i64>; 2],
}

impl Raster {
    pub(super) fn over(map: Map) -> Self {
        let pixels = map.size.map(|side| (side * PIXELS_PER_SCREEN_PIXEL) as u64);
        Self::with_pitch(
            map,
            [0, 1].map(|axis| map.frame.along(axis).length().div_ceil(pixels[axis])),
        )
    }

    fn with_pitch(map: Map, pitch: [u64; 2]) -> Self {
        let lines = [0, 1].map(|axis| {
            let extent = map.frame.along(axis);
            (1..extent.length().div_ceil(pitch[axis]))
                .map(|pixel| extent.low().saturating_add_unsigned(pixel * pitch[axis]))
                .collect()
        });
        Self { map, pitch, lines }
    }

    /// These pixels, stretched over another map of the same frame.
    pub(super) fn on(&self, map: Map) -> Self {
        Self { map, ..self.clone() }
    }

    /// Pixels of twice the side, which are cheaper to measure.
    pub(super) fn coarser(&self) -> Self {
        Self::with_pitch(self.map, self.pitch.map(|pitch| pitch.saturating_mul(2)))
    }

    /// Repeats each share of the [`coarser`](Self::coarser) pixels for the pixels within it.
    pub(super) fn refined(&self, coarse: &[u8]) -> Vec<u8> {
        let [columns, rows] = self.counts();
        let row = |row: usize| &coarse[row / 2 * columns.div_ceil(2)..];
        (0..rows).map(row).flat_map(|row| (0..columns).map(|column| row[column / 2])).collect()
    }

    pub(super) fn bins(&self) -> Bins<'_> {
        Bins([&self.lines[0], &self.lines[1]])
    }

    fn counts(&self) -> [usize; 2] {
        self.lines.each_ref().map(|lines| lines.len() + 1)
    }

    /// Where the pixels begin and end along an axis.
    fn edges(&self, axis: usize) -> Vec<i64> {
        let extent = self.map.frame.along(axis);
        [&[extent.low()], &self.lines[axis][..], &[extent.high()]].concat()
    }

    /// Each pixel's part of the map, row by row from the lower left.
    pub(super) fn pixels(&self) -> impl Iterator<Item = Rect<i64>> {
        let [xs, ys] = [0, 1].map(|axis| self.edges(axis));
        let [columns, rows] = self.counts();
        (0..columns * rows)
            .map(move |pixel| (pixel % columns, pixel / columns))
            .map(move |(column, row)| Rect::new(xs[column], ys[row], xs[column + 1], ys[row + 1]))
    }

    /// A share of 0 for each pixel.
    pub(super) fn blank(&self) -> Vec<u8> {
        vec![0; self.counts().iter().product()]
    }

    /// Gives a full share to each pixel that overlaps a box and passes a test, so that the thinnest wire shows.
    pub(super) fn cover(
        &self,
        shares: &mut [u8],
        bounds: Rect<i64>,
        is_covered: impl Fn(Rect<i64>) -> bool,
    ) {
        let frame = self.map.frame;
        let Some(seen) = bounds.intersection(frame).filter(|it| it.has_area()) else { return };
        let [columns, rows] = [0, 1].map(|axis| {
            let [low, high] = [seen.along(axis).low(), seen.along(axis).high()]
                .map(|it| it.abs_diff(frame.along(axis).low()));
            low / self.pitch[axis]..high.div_ceil(self.pitch[axis])
        });
        let edge = |axis: usize, pixel: u64| {
            frame.along(axis).low().saturating_add_unsigned(pixel.saturating_mul(self.pitch[axis]))
        };
        for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
            if is_covered(Rect::new(
                edge(0, column),
                edge(1, row),
                edge(0, column + 1),
                edge(1, row + 1),
            )) {
                shares[row as usize * self.counts()[0] + column as usize] = u8::MAX;
            }
        }
    }

    /// Turns the area in each pixel into the share that is covered. Only an empty pixel gets 0.
    pub(super) fn shares(&self, areas: &[f64]) -> Vec<u8> {
        let [widths, heights] = [0, 1].map(|axis| {
            self.edges(axis)
                .array_windows()
                .map(|[low, high]| high.abs_diff(*low) as f64)
                .collect::<Vec<_>>()
        });
        let mut shares = Vec::with_capacity(areas.len());
        for (row, height) in areas.chunks(widths.len()).zip(heights) {
            let share = |(&area, width): (&f64, &f64)| {
                ((area / (width * height) * 255.0 + 0.5) as u8).max(u8::from(area > LEAST_AREA))
            };
            shares.extend(row.iter().zip(&widths).map(share));
        }
        shares
    }

    /// For two kinds of area, gives each pixel that has any a full share of the kind that it has
    /// more of. A pixel wider than a step is drawn three pixels wide, so that it cannot be
    /// overlooked.
    pub(super) fn marks(&self, areas: &[Vec<f64>; 2]) -> [Vec<u8>; 2] {
        let [columns, rows] = self.counts();
        let reach = usize::from(self.pitch != [1, 1]);
        let mut marks = [(); 2].map(|()| vec![0; columns * rows]);
        // The surroundings go first, so that they hide no pixel that has area itself.
        for reach in [reach, 0] {
            for pixel in (0..columns * rows)
                .filter(|&pixel| areas[0][pixel].max(areas[1][pixel]) > LEAST_AREA)
            {
                let kind = usize::from(areas[1][pixel] >= areas[0][pixel]);
                let [xs, ys] = [(pixel % columns, columns), (pixel / columns, rows)]
                    .map(|(at, count)| at.saturating_sub(reach)..count.min(at + reach + 1));
                for near in ys.flat_map(|y| xs.clone().map(move |x| y * columns + x)) {
                    marks[kind][near] = u8::MAX;
                    marks[1 - kind][near] = 0;
                }
            }
        }
        marks
    }

    /// The shares, averaged into the larger pixels of a smaller map.
    pub(super) fn shrunk(&self, shares: &[u8], map: Map) -> (Self, Vec<u8>) {
        let wanted = Self::over(map).counts();
        let [columns, _] = self.counts();
        let factors = [0, 1].map(|axis| self.counts()[axis].div_ceil(wanted[axis]));
        let small = Self::with_pitch(
            map,
            [0, 1].map(|axis| self.pitch[axis].saturating_mul(factors[axis] as u64)),
        );
        let mut sums = vec![[0_usize; 2]; small.counts().iter().product()];
        for (rows, sums) in
            shares.chunks(columns * factors[1]).zip(sums.chunks_mut(small.counts()[0]))
        {
            for row in rows.chunks(columns) {
                for (shares, [sum, count]) in row.chunks(factors[0]).zip(&mut *sums) {
                    *sum += shares.iter().copied().map(usize::from).sum::<usize>();
                    *count += shares.len();
                }
            }
        }
        (small, sums.into_iter().map(|[sum, count]| sum.div_ceil(count) as u8).collect())
    }

    /// Coats of colour over white paper, each with its opacity and its share of every pixel.
    pub(super) fn painted<'a>(
        &self,
        coats: impl IntoIterator<Item = (Color, f64, &'a [u8])>,
    ) -> Tag {
        self.image(self.coated(coats))
    }

    /// The pixels of what is [`painted`](Self::painted).
    pub(super) fn coated<'a>(
        &self,
        coats: impl IntoIterator<Item = (Color, f64, &'a [u8])>,
    ) -> Vec<[u8; 3]> {
        let mut pixels = vec![PAPER.as_array().map(f32::from); self.counts().iter().product()];
        for (colour, opacity, shares) in coats {
            for (pixel, &share) in pixels.iter_mut().zip(shares) {
                let weight = opacity as f32 * f32::from(share) / 255.0;
                pixel
                    .iter_mut()
                    .zip(colour.as_array())
                    .for_each(|(under, over)| *under += weight * (f32::from(over) - *under));
            }
        }
        pixels.into_iter().map(|pixel| pixel.map(|channel| channel.round() as u8)).collect()
    }

    /// An image in which a pixel takes the colour of the layers that cover most of it. Each layer
    /// has a weight up to 1 and a strength in each pixel. Where all are weak, the `ground` shows.
    pub(super) fn dominant(&self, layers: &[(Color, f32, Vec<u8>)], ground: Vec<[u8; 3]>) -> Tag {
        let weights_of = |&(_, prominence, _): &(_, f32, _)| {
            std::array::from_fn(|strength| (strength as f32 / 255.0 * prominence).powi(4))
        };
        let weights: Vec<[f32; 256]> = layers.iter().map(weights_of).collect();
        let pixel = |(pixel, ground): (usize, [u8; 3])| {
            let (mut total, mut inks) = (f32::MIN_POSITIVE, [0.0; 3]);
            for ((colour, _, strengths), weights) in layers.iter().zip(&weights) {
                let weight = weights[usize::from(strengths[pixel])];
                total += weight;
                inks =
                    [0, 1, 2].map(|at| inks[at] + weight * f32::from(255 - colour.as_array()[at]));
            }
            let strength = total.sqrt().sqrt().min(1.0);
            let below = ground.map(|channel| f32::from(255 - channel) * (1.0 - strength));
            [0, 1, 2].map(|at| 255 - (inks[at] / total * strength + below[at]) as u8)
        };
        self.image(ground.into_iter().enumerate().map(pixel).collect())
    }

    /// Each pixel in the colour that covers most of it, since a blend of many would be grey.
    pub(super) fn mosaic(&self, colours: &[(Color, &[u8])], strengths: &[u8]) -> Tag {
        let pixel = |(pixel, &strength): (usize, &u8)| {
            let most = colours.iter().max_by_key(|(_, shares)| shares[pixel]);
            let colour = most.map_or(PAPER, |&(colour, _)| colour).as_array();
            colour.map(|channel| 255 - (u16::from(255 - channel) * u16::from(strength) / 255) as u8)
        };
        self.image(strengths.iter().enumerate().map(pixel).collect())
    }

    /// Takes red, green and blue for each of the [`pixels`](Self::pixels).
    pub(super) fn image(&self, pixels: Vec<[u8; 3]>) -> Tag {
        let [columns, rows] = self.counts();
        let top_down: Vec<u8> = pixels.chunks(columns).rev().flatten().flatten().copied().collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, columns as u32, rows as u32);
        encoder.set_color(png::ColorType::Rgb);
        let written =
            encoder.write_header().and_then(|mut writer| writer.write_image_data(&top_down));
        written.expect("the pixels fill the image, which is written to memory");

        let size = [0, 1].map(|axis| {
            self.map.size[axis] * self.counts()[axis] as f64 * self.pitch[axis] as f64
                / self.map.frame.along(axis).length() as f64
        });
        let image = Tag::new("image")
            .at([0.0, self.map.size[1] - size[1]])
            .sized(size)
            .set("preserveAspectRatio", "none");
        // Pixels as large as a step of the grid are squares, and must not be blurred.
        let image = if size[0] > 2.0 * columns as f64 {
            image.set("image-rendering", "optimizeSpeed")
        } else {
            image
        };
        image.set("xlink:href", format!("data:image/png;base64,{}", STANDARD.encode(file)))
    }
}

/// Stretches shares so that a sparse layer shows as clearly as a dense one: the fullest tenth of
/// the covered pixels get the full colour, and none stays blank. Few levels keep the file small.
pub(super) fn strengthened(shares: &[u8]) -> Vec<u8> {
    const LEVELS: f64 = 15.0;
    const FAINTEST: f64 = 0.12;
    let mut counts = [0_usize; 256];
    shares.iter().for_each(|&share| counts[usize::from(share)] += 1);
    let mut fuller = (shares.len() - counts[0]) / 10;
    let is_reached = |&share: &usize| {
        let is_reached = counts[share] > fuller;
        fuller = fuller.saturating_sub(counts[share]);
        is_reached
    };
    let full = (1..256).rev().find(is_reached).unwrap_or(1) as f64;
    let strength: [u8; 256] = std::array::from_fn(|share| {
        let relative = (share as f64 / full).min(1.0);
        let strength = if share == 0 { 0.0 } else { FAINTEST + (1.0 - FAINTEST) * relative };
        ((strength * LEVELS).round() / LEVELS * 255.0) as u8
    });
    shares.iter().map(|&share| strength[usize::from(share)]).collect()
}
