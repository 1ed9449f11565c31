//! Pieces of expressions, merged polygons and diffs, against sets of the grid's unit squares.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::hierarchy::{Design, point};
use super::with_area;
use crate::analysis::{AnalysisError, Component, Diff, Material, MergedForm, Nets, Region};
use crate::geometry::{Point, Polygon, Rect, Touch};
use crate::sweep::Sweep;

/// Unit squares, each given by its lower left corner.
type Squares = BTreeSet<Point>;
/// The number of shapes, the area and the corners of the bounds.
type Figures = (u64, u128, [i64; 4]);

fn squares_of(rects: impl IntoIterator<Item = Rect<i64>>) -> Squares {
    let within =
        |[x0, y0, x1, y1]: [i64; 4]| (x0..x1).flat_map(move |x| (y0..y1).map(move |y| [x, y]));
    rects.into_iter().map(Rect::corners).flat_map(within).collect()
}

fn layers(design: &Design) -> [Squares; 3] {
    design
        .flat
        .clone()
        .map(|outlines| squares_of(with_area(outlines).iter().flat_map(Polygon::pieces).copied()))
}

/// By flood fill.
fn parts(squares: &Squares, touch: Touch) -> Vec<Squares> {
    let mut left = squares.clone();
    let mut parts = Vec::new();
    while let Some(&start) = left.first() {
        let mut part = Squares::new();
        let mut reached = vec![start];
        while let Some([x, y]) = reached.pop() {
            if left.remove(&[x, y]) {
                part.insert([x, y]);
                let steps = (0..9).map(|step| [step / 3 - 1, step % 3 - 1]);
                let steps = steps.filter(|[dx, dy]| touch == Touch::Corner || dx * dy == 0);
                reached.extend(steps.map(|[dx, dy]| [x + dx, y + dy]));
            }
        }
        parts.push(part);
    }
    parts
}

fn expected(squares: &Squares, touch: Touch) -> Vec<Figures> {
    let figures = |part: Squares| {
        let bounds = part.iter().map(|&[x, y]| Rect::new(x, y, x + 1, y + 1)).reduce(Rect::hull);
        (parts(&part, Touch::Edge).len() as u64, part.len() as u128, bounds.unwrap().corners())
    };
    sorted(parts(squares, touch).into_iter().map(figures))
}

fn found(components: &[Component]) -> Vec<Figures> {
    sorted(components.iter().map(|own| {
        (own.shape_count(), own.size().area().to_integer().unwrap(), own.bounds().corners())
    }))
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}

/// Small tiles, or large ones whose windows repeat.
fn design_and_tile(seed: u64) -> (Design, u64) {
    let mut random = Rng::with_seed(seed);
    let is_large = seed % 4 == 3;
    let design = Design::with_arrays(&mut random, false, if is_large { [10, 5] } else { [6, 4] });
    (design, if is_large { 1 << random.u32(8..12) } else { random.u64(8..60) })
}

#[test]
fn the_shapes_of_an_expression_are_its_connected_pieces() {
    for seed in 0..60 {
        let (design, rects_per_tile) = design_and_tile(seed);
        let top = design.top();
        let [a, b, c] = layers(&design);
        let mut random = Rng::with_seed(seed);
        let window = Rect::around(&[point(&mut random, 60), point(&mut random, 60)]).unwrap();
        let (region, inside) = match seed % 3 {
            0 => (None, &a | &b),
            1 => (Region::of_rect(window).ok(), squares_of([window])),
            _ => (Region::of_layer(&top, "(a + b) - c").ok(), &(&a | &b) - &c),
        };
        if region.is_none() && seed % 3 > 0 {
            assert!(inside.is_empty(), "seed {seed}");
            continue;
        }
        let mut material =
            region.iter().fold(Material::new(&top, "a ^ b").unwrap(), Material::within);
        material.workload.tuning.rects_per_tile = rects_per_tile;
        let squares = &(&a ^ &b) & &inside;
        assert_eq!(
            material.size(&Sweep::new()).unwrap().area(),
            squares.len() as u128,
            "seed {seed}"
        );
        for touch in [Touch::Overlap, Touch::Edge, Touch::Corner] {
            let summary = material.components(usize::MAX, &Sweep::new().touch(touch)).unwrap();
            assert_eq!(found(summary.largest()), expected(&squares, touch), "seed {seed}, {touch}");
            assert_eq!(summary.count(), summary.largest().len() as u64);
        }
    }
}

#[test]
fn a_net_has_the_area_of_an_expression_on_it() {
    for seed in 0..40 {
        let (design, rects_per_tile) = design_and_tile(seed);
        let [a, b, _] = layers(&design);
        let mut nets = Nets::new(&design.top(), &["a & b,a - c"]).unwrap();
        nets.material.workload.tuning.rects_per_tile = rects_per_tile;
        let summary = nets.components(usize::MAX, &Sweep::new().touch(Touch::Edge)).unwrap();
        let on_first = summary
            .largest()
            .iter()
            .flat_map(Component::sizes_by_layer)
            .filter(|(layer, _)| *layer == 0);
        assert_eq!(
            on_first.map(|(_, size)| size.area().to_f64()).sum::<f64>(),
            (&a & &b).len() as f64
        );

        let mut nets = Nets::new(&design.top(), &["a & b,a"]).unwrap();
        nets.material.workload.tuning.rects_per_tile = rects_per_tile;
        let summary = nets.components(usize::MAX, &Sweep::new()).unwrap();
        let flat = design.flattened();
        let whole = Nets::new(&flat.top(None).unwrap(), &["a & b,a"])
            .unwrap()
            .components(usize::MAX, &Sweep::new());
        assert_eq!(Ok(&summary), whole.as_ref(), "seed {seed}");
        let shapes = with_area(design.flat[0].clone()).len() + parts(&(&a & &b), Touch::Edge).len();
        assert_eq!(
            summary.largest().iter().map(Component::shape_count).sum::<u64>(),
            shapes as u64,
            "seed {seed}"
        );
    }
}

#[test]
fn merged_polygons_have_no_seams_and_cover_each_square_once() {
    for seed in 0..60 {
        let (design, rects_per_tile) = design_and_tile(seed);
        let [a, b, c] = layers(&design);
        let (expression, squares) =
            if seed % 2 == 0 { ("a + b", &a | &b) } else { ("(a + b) - c", &(&a | &b) - &c) };
        let mut material = Material::new(&design.top(), expression).unwrap();
        material.workload.tuning.rects_per_tile = rects_per_tile;
        for form in [
            MergedForm::Rings,
            MergedForm::Outlines(1000),
            MergedForm::Outlines(16),
            MergedForm::Rects,
        ] {
            let mut polygons = Vec::new();
            let take = |rings: &[&[Point]]| {
                match form {
                    MergedForm::Outlines(most) => {
                        assert!(rings.len() == 1 && rings[0].len() <= most)
                    }
                    MergedForm::Rects => {
                        assert_eq!(rings, [Rect::around(rings[0]).unwrap().vertices()])
                    }
                    MergedForm::Rings => {}
                }
                let filled = |ring: &[Point]| {
                    squares_of(Polygon::new(ring.iter().copied()).unwrap().pieces().iter().copied())
                };
                polygons.push(
                    rings[1..].iter().fold(filled(rings[0]), |left, hole| &left - &filled(hole)),
                );
                Ok::<_, AnalysisError>(())
            };
            material.merge(form, &Sweep::new(), take).unwrap();
            assert!(
                sorted(polygons.iter().flatten()).into_iter().eq(&squares),
                "seed {seed}, {form:?}"
            );
            if form == MergedForm::Rings {
                assert_eq!(
                    sorted(polygons.into_iter()),
                    parts(&squares, Touch::Edge),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn a_diff_finds_an_edit_at_any_level_and_nothing_else() {
    let mut differing = 0;
    for seed in 0..90 {
        let limits = if seed % 4 == 3 { [10, 5] } else { [6, 4] };
        let mut random = Rng::with_seed(seed + 1000);
        let edit = Rect::around(&[point(&mut random, 5), point(&mut random, 5)]).unwrap();
        let old = Design::with_arrays(&mut Rng::with_seed(seed), false, limits);
        let new = Design::edited(
            &mut Rng::with_seed(seed),
            false,
            limits,
            Some((seed as usize % 3, edit)),
        );
        let [before, after] =
            [&old, &new].map(layers).map(|[a, b, _]| if seed % 2 == 0 { a } else { &b - &a });
        let flattened = new.flattened();
        for new_top in [new.top(), flattened.top(None).unwrap()] {
            let diff =
                Diff::new(&old.top(), &new_top, if seed % 2 == 0 { "a" } else { "b - a" }).unwrap();
            let differences = diff.measure(usize::MAX, &Sweep::new()).unwrap();
            let areas = [&after - &before, &before - &after].map(|squares| squares.len() as u128);
            assert_eq!([differences.added(), differences.removed()], areas, "seed {seed}");
            assert_eq!(
                found(differences.largest()),
                expected(&(&before ^ &after), Touch::Corner),
                "seed {seed}"
            );
        }
        differing += u32::from(before != after);
    }
    assert!(differing > 40, "only {differing} edits made a difference");
}

#[test]
fn equal_hierarchies_are_not_swept_and_equal_slanted_geometry_does_not_differ() {
    for seed in 0..40 {
        let [old, new] = [(); 2].map(|()| Design::new(&mut Rng::with_seed(seed), true));
        assert_eq!(
            Diff::new(&old.top(), &new.top(), "a ^ b").unwrap().material().workload.focus(),
            Some(&[][..])
        );
        let flattened = new.flattened();
        let diff = Diff::new(&old.top(), &flattened.top(None).unwrap(), "a ^ b").unwrap();
        assert_eq!(diff.measure(1, &Sweep::new()), Ok(Default::default()), "seed {seed}");
    }
}

/// Edges at 45° cross on the grid if all vertices are even, so nothing is rounded.
#[test]
fn slanted_pieces_are_the_same_in_tiles_and_as_a_whole() {
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let layout = Design::new(&mut random, true).magnified(8);
        let top = layout.top(None).unwrap();
        let [mut tiled, whole] = [(); 2].map(|()| Material::new(&top, "a - b").unwrap());
        tiled.workload.tuning.rects_per_tile = random.u64(20..200);
        let area = whole.size(&Sweep::new()).unwrap().area().to_f64();
        let pieces = whole.components(usize::MAX, &Sweep::new()).unwrap();
        assert_eq!(
            pieces.largest().iter().map(|piece| piece.size().area().to_f64()).sum::<f64>(),
            area,
            "seed {seed}"
        );
        let figures = |pieces: &[Component]| {
            Vec::from_iter(pieces.iter().map(|piece| (piece.size(), piece.bounds())))
        };
        assert_eq!(
            figures(tiled.components(usize::MAX, &Sweep::new()).unwrap().largest()),
            figures(pieces.largest()),
            "seed {seed}"
        );
    }
}
