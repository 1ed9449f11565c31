//! Slanted edges, meshes and holes cost only where they are, and the answers stay right.

use fastrand::Rng;

use super::against_flat::assert_same;
use super::against_model::{figures, merged};
use super::model::{self, Quarters, quarters_of};
use crate::analysis::walk::{Detail, Walk};
use crate::analysis::{AnalysisError, Material, MergedForm};
use crate::format::from_rects;
use crate::geometry::{Point, Rect};
use crate::layout::builder::Builder;
use crate::layout::cell::Instance;
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::layout::slanted::linked;
use crate::layout::transform::Transform;
use crate::layout::{Layout, Unit};
use crate::sweep::Sweep;

const PITCH: i64 = 6;
/// The boxes of a cell, each with its layer. Those of the first layer make combs along the rows.
const CELL: [(usize, [i64; 4]); 3] = [(0, [0, 0, 6, 1]), (0, [1, 0, 3, 4]), (1, [2, 3, 4, 5])];

/// A chamfered ring around a square, a diagonal wire across it, or a chamfered plate over it.
fn slanted(kind: u64, side: i64) -> Vec<Point> {
    let octagon = |margin: i64| {
        let [a, b, c, d] = [-margin, 8 - margin, side + margin - 8, side + margin];
        vec![[b, a], [c, a], [d, b], [d, c], [c, d], [b, d], [a, c], [a, b]]
    };
    match kind % 3 {
        0 => linked([octagon(12), octagon(8).into_iter().rev().collect()]),
        1 => vec![[0, 0], [4, 0], [side + 4, side], [side, side]],
        _ => octagon(0),
    }
}

/// An array of cells, and an outline on one of their layers.
fn array_with(count: i64, layer: usize, outline: &[Point]) -> Layout {
    let mut builder = Builder::default();
    let layers = ["a", "b"].map(|name| builder.layer(name));
    let [cell, top] = [(); 2].map(|()| builder.define_unnamed());
    for (layer, [x0, y0, x1, y1]) in CELL {
        builder.add(cell, layers[layer], Figure::Box(Rect::new(x0, y0, x1, y1)));
    }
    builder.add(top, layers[layer], Figure::from_outline(outline).unwrap());
    let repetition = Repetition::grid([count as u64; 2], [PITCH; 2]);
    builder.place(top, Instance { cell, transform: Transform::default(), repetition });
    builder.finish("test", Unit::unitless(1), Default::default()).unwrap()
}

#[test]
fn an_array_with_a_large_slanted_shape_has_the_figures_of_the_model() {
    let count = 18;
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let shift = [random.i64(-3..4), random.i64(-3..4)];
        let outline = slanted(seed, count * PITCH).into_iter();
        let outline = Vec::from_iter(outline.map(|[x, y]| [x + shift[0], y + shift[1]]));
        let mut layers = [const { Quarters::new() }; 2];
        layers[seed as usize % 2] = quarters_of(&outline);
        for (copy, (layer, [x0, y0, x1, y1])) in
            (0..count * count).flat_map(|at| CELL.map(|it| (at, it)))
        {
            let rect =
                Rect::new(x0, y0, x1, y1).shifted([copy % count * PITCH, copy / count * PITCH]);
            layers[layer].extend(quarters_of(&rect.vertices()));
        }
        let layout = array_with(count, seed as usize % 2, &outline);
        let top = layout.top(None).unwrap();
        let both = |text, random: &mut Rng| {
            let [mut tiled, mut whole] = [(); 2].map(|()| Material::new(&top, text).unwrap());
            tiled.workload.tuning.rects_per_tile = 1 << random.u32(6..13);
            tiled.workload.tuning.most_work_uncut = 0;
            whole.workload.tuning.rects_per_tile = 1 << 20;
            [tiled, whole]
        };
        let [tiled, whole] = both(["a", "b"][seed as usize % 2], &mut random);
        assert_same(&tiled, &whole, &mut random, seed);

        let [a, b] = &layers;
        let (text, expected) = if seed < 6 { ("a & b", a & b) } else { ("a - b", a - b) };
        let materials = both(text, &mut random);
        let polygons = merged(&materials[1]);
        assert!(polygons.iter().map(Quarters::len).sum::<usize>() == expected.len());
        assert!(Quarters::from_iter(polygons.iter().flatten().copied()) == expected, "seed {seed}");
        assert!(merged(&materials[0]) == polygons, "seed {seed}");
        for material in materials {
            let found = material.components(usize::MAX, &Sweep::new()).unwrap();
            let area: f64 = found.largest().iter().map(|it| it.size().area().to_f64()).sum();
            assert_eq!(4.0 * area, expected.len() as f64, "seed {seed}");
            let size = material.size(&Sweep::new()).unwrap();
            assert_eq!(figures(size), model::size(&expected), "seed {seed}");
        }
    }
}

#[test]
fn windows_repeat_within_a_ring_beside_a_wire_and_under_a_plate() {
    for kind in 0..3 {
        let layout = array_with(1000, 0, &slanted(kind, 1000 * PITCH));
        let material = Material::new(&layout.top(None).unwrap(), "a & b").unwrap();
        assert!(
            Walk::new(&material.workload, Some(Detail::Cover)).unwrap().work() < 150_000.0,
            "{kind}"
        );
    }
    let layout = array_with(1000, 1, &slanted(0, 1000 * PITCH));
    let material = Material::new(&layout.top(None).unwrap(), "b").unwrap();
    assert!(Walk::new(&material.workload, Some(Detail::Pieces)).unwrap().work() < 50_000.0);
    assert_eq!(material.components(0, &Sweep::new()).unwrap().count(), 1_000_001);
}

/// Bars one step wide: along the rows on layer `a`, and along the columns on layer `b`.
fn meshes(bars: i64) -> Layout {
    let rows = (0..bars).map(|bar| Rect::new(0, 2 * bar, 2 * bars - 1, 2 * bar + 1));
    from_rects(rows.flat_map(|row| [("a", row), ("b", row.transposed())])).unwrap()
}

#[test]
fn a_tile_is_halved_only_if_its_crossings_are_vertices() {
    let layout = meshes(100);
    for (text, is_halved, count) in
        [("a & b", true, 10_000), ("a - b", true, 9900), ("a & b - a", false, 0)]
    {
        let mut material = Material::new(&layout.top(None).unwrap(), text).unwrap();
        material.workload.tuning.rects_per_tile = 256;
        let tiles = Walk::new(&material.workload, None).unwrap().for_polygons().unwrap().tiles();
        assert_eq!(tiles.len() > 8, is_halved, "{text}");
        let squares = merged(&material);
        assert!(squares.len() == count && squares.iter().all(|square| square.len() == 4));
        assert_eq!(material.components(0, &Sweep::new()).unwrap().count(), count as u64);
    }
}

#[test]
fn the_parts_of_a_plate_with_many_holes_cover_it_once() {
    let plate = Rect::new(-2, -2, 60, 60);
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let mut builder = Builder::default();
        let [a, b] = ["a", "b"].map(|name| builder.layer(name));
        let top = builder.define_unnamed();
        builder.add(top, a, Figure::Box(plate));
        let mut expected = quarters_of(&plate.vertices());
        for _ in 0..80 {
            let [x, y] = [(); 2].map(|()| 2 * random.i64(0..29));
            let hole = match seed % 2 {
                0 => Rect::new(x, y, x + random.i64(1..4), y + random.i64(1..4)).vertices(),
                _ => [[x, y - 2], [x + 2, y], [x, y + 2], [x - 2, y]],
            };
            builder.add(top, b, Figure::from_outline(&hole).unwrap());
            quarters_of(&hole).iter().for_each(|quarter| _ = expected.remove(quarter));
        }
        let layout = builder.finish("test", Unit::unitless(1), Default::default()).unwrap();
        let most = [40, 150, 4000][seed as usize % 3];
        let take = |rings: &[&[Point]]| {
            assert!(rings.len() == 1 && rings[0].len() <= most);
            assert!(quarters_of(rings[0]).iter().all(|it| expected.remove(it)), "seed {seed}");
            Ok::<_, AnalysisError>(())
        };
        let material = Material::new(&layout.top(None).unwrap(), "a - b").unwrap();
        material.merge(MergedForm::Outlines(most), &Sweep::new(), take).unwrap();
        assert!(expected.is_empty(), "seed {seed}");
    }
}

#[test]
fn a_list_past_its_limit_is_refused_by_name() {
    let layout = array_with(30_000, 0, &slanted(2, 20));
    let material = Material::new(&layout.top(None).unwrap(), "b").unwrap();
    let refusal = material.components(usize::MAX, &Sweep::new()).unwrap_err();
    assert!(refusal.to_string().contains("a list of the components of b"), "{refusal}");
}
