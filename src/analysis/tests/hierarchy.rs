//! Random hierarchies whose instances overlap, abut and carry wires over them.

use fastrand::Rng;

use crate::geometry::{Point, Rect};
use crate::layout::builder::Builder;
use crate::layout::cell::Instance;
use crate::layout::figure::Figure;
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::transform::Transform;
use crate::layout::{Layout, Top, Unit};

pub const LAYERS: [&str; 3] = ["a", "b", "c"];

pub struct Design {
    layout: Layout,
    /// For each layer, the outlines in the top cell, flattened here without the layout's help.
    pub flat: [Vec<Vec<Point>>; 3],
}

pub fn point(random: &mut Rng, reach: i64) -> Point {
    [random.i64(-reach..=reach), random.i64(-reach..=reach)]
}

/// A box, a long wire, or a Manhattan outline that may cross itself.
fn manhattan(random: &mut Rng, reach: i64) -> Vec<Point> {
    let mut turns: Vec<Point> = (0..random.usize(2..5)).map(|_| point(random, 3)).collect();
    if random.u8(..8) == 0 {
        turns = vec![[0, 0], if random.bool() { [3 * reach, 1] } else { [1, 3 * reach] }];
    }
    let steps = turns.iter().zip(turns.iter().cycle().skip(1));
    steps.flat_map(|(from, to)| [*from, [to[0], from[1]]]).collect()
}

/// A triangle, a diamond, a diagonal wire or a box with a notch, either way round.
fn diagonal(random: &mut Rng) -> Vec<Point> {
    let [a, b] = [random.i64(1..5), random.i64(1..4)];
    let mut outline = match random.u8(..4) {
        0 => vec![[0, 0], [a, 0], [0, a]],
        1 => vec![[0, 0], [a, a], [a - b, a + b], [-b, b]],
        2 => vec![[0, 0], [b, 0], [b + 2 * a, 2 * a], [2 * a, 2 * a]],
        _ => vec![[0, 0], [2 * b, 0], [2 * b, a + b], [b, a], [0, a + b]],
    };
    if random.bool() {
        outline.reverse();
    }
    outline
}

impl Design {
    pub fn new(random: &mut Rng, has_slants: bool) -> Self {
        Self::with_arrays(random, has_slants, [6, 4])
    }

    /// Arrays have fewer than so many columns and rows. Larger ones lie further apart, too.
    pub fn with_arrays(random: &mut Rng, has_slants: bool, limits: [i64; 2]) -> Self {
        Self::edited(random, has_slants, limits, None)
    }

    /// The layout with one more box on the first layer of the cell of some level.
    pub fn edited(
        random: &mut Rng,
        has_slants: bool,
        limits: [i64; 2],
        edit: Option<(usize, Rect<i64>)>,
    ) -> Self {
        let mut builder = Builder::default();
        let layers = LAYERS.map(|name| builder.layer(name));
        let mut flats: Vec<[Vec<Vec<Point>>; 3]> = Vec::new();
        for level in 0..3 {
            let cell = builder.define(&level.to_string()).unwrap();
            let reach = 4 << level;
            let mut flat = [const { Vec::new() }; 3];
            for layer in [0, 0, 0, 1, 1, 2] {
                let outline = if has_slants && random.bool() {
                    diagonal(random)
                } else {
                    manhattan(random, reach)
                };
                let [dx, dy] = point(random, reach);
                let outline: Vec<Point> =
                    outline.into_iter().map(|[x, y]| [x + dx, y + dy]).collect();
                if let Some(figure) = Figure::from_outline(&outline).filter(|_| random.u8(..3) > 0)
                {
                    builder.add(cell, layers[layer], figure);
                    flat[layer].push(outline);
                }
            }
            if let Some((_, rect)) = edit.filter(|&(at, rect)| at == level && rect.has_area()) {
                builder.add(cell, layers[0], Figure::Box(rect));
                flat[0].push(rect.vertices().into());
            }
            for _ in 0..if level == 0 { 0 } else { random.usize(1..4) } {
                let child = random.usize(..level);
                let (instance, copies) = instance(random, child, reach, limits);
                builder.place(cell, instance);
                for (place, layer) in
                    copies.iter().flat_map(|place| (0..3).map(move |layer| (place, layer)))
                {
                    flat[layer].extend(
                        flats[child][layer]
                            .iter()
                            .map(|outline| outline.iter().map(place).collect()),
                    );
                }
            }
            flats.push(flat);
        }
        Self {
            layout: builder.finish("test", Unit::unitless(1), Default::default()).unwrap(),
            flat: flats.pop().unwrap(),
        }
    }

    pub fn top(&self) -> Top<'_> {
        self.layout.top(Some("2")).unwrap()
    }

    /// A layout with all flattened shapes in one cell.
    pub fn flattened(&self) -> Layout {
        self.magnified(1)
    }

    /// The flat layout, magnified by a factor.
    pub fn magnified(&self, factor: i64) -> Layout {
        let mut builder = Builder::default();
        let cell = builder.define_unnamed();
        for (name, outlines) in LAYERS.iter().zip(&self.flat) {
            let layer = builder.layer(name);
            let larger = |outline: &Vec<Point>| {
                Vec::from_iter(outline.iter().map(|vertex| vertex.map(|at| factor * at)))
            };
            let figures =
                outlines.iter().filter_map(|outline| Figure::from_outline(&larger(outline)));
            figures.for_each(|figure| builder.add(cell, layer, figure));
        }
        builder.finish("test", Unit::unitless(1), Default::default()).unwrap()
    }
}

/// An array, and where each of its copies puts a point.
fn instance(
    random: &mut Rng,
    cell: usize,
    reach: i64,
    limits: [i64; 2],
) -> (Instance, Vec<impl Fn(&Point) -> Point + use<>>) {
    let shift = point(random, reach);
    let mirrored = random.bool();
    let turns = random.u8(..4);
    let scale = if random.u8(..12) == 0 { 2 } else { 1 };
    let widest = 2 * limits[0] * if limits[0] > 6 { reach / 8 } else { 1 };
    let pitches =
        [[random.i64(1..widest), i64::from(random.u8(..4) == 0)], [0, -random.i64(1..widest)]];
    let counts = limits.map(|limit| random.i64(1..limit));
    let [columns, rows] = [0, 1].map(|axis| Axis::with_pitch(counts[axis] as u64, pitches[axis]));
    let transform = Transform::new(mirrored, scale as f64, 90.0 * f64::from(turns), shift);
    let copy = |number: i64| {
        move |&[x, y]: &Point| {
            let turned = (0..turns).fold([x, if mirrored { -y } else { y }], |[x, y], _| [-y, x]);
            [0, 1].map(|i| {
                scale * turned[i]
                    + shift[i]
                    + number % counts[0] * pitches[0][i]
                    + number / counts[0] * pitches[1][i]
            })
        }
    };
    (
        Instance { cell, transform, repetition: Repetition::lattice(columns, rows) },
        (0..counts[0] * counts[1]).map(copy).collect(),
    )
}
