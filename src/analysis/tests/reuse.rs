//! What repeats is swept once, and still gives the figures of the flat shapes.

use fastrand::Rng;

use super::against_flat::assert_same;
use super::hierarchy::point;
use crate::analysis::walk::{Detail, Walk};
use crate::analysis::{Material, Region};
use crate::geometry::{Point, Rect, Touch};
use crate::layout::builder::Builder;
use crate::layout::cell::Instance;
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::layout::transform::Transform;
use crate::layout::{Layout, Unit};
use crate::sweep::Sweep;

const DOTS: i64 = 8;

fn dotted(copies: impl IntoIterator<Item = (Point, Repetition)>) -> Layout {
    rows_of(DOTS, copies)
}

/// Copies of a row of unit squares, whose pitch is 2.
fn rows_of(dots: i64, copies: impl IntoIterator<Item = (Point, Repetition)>) -> Layout {
    let mut builder = Builder::default();
    let layer = builder.layer("M");
    let [row, top] = [(); 2].map(|()| builder.define_unnamed());
    (0..dots).for_each(|dot| {
        builder.add(row, layer, Figure::Box(Rect::new(2 * dot, 0, 2 * dot + 1, 1)))
    });
    for (at, repetition) in copies {
        builder.place(top, Instance { cell: row, transform: Transform::shift(at), repetition });
    }
    builder.finish("test", Unit::unitless(1), Default::default()).unwrap()
}

/// The share of the layer that is swept, given that none of its squares touch.
fn share_swept(layout: &Layout) -> f64 {
    let material = Material::new(&layout.top(None).unwrap(), "M").unwrap();
    let size = material.size(&Sweep::new()).unwrap();
    let squares = u128::from(material.shape_count());
    assert_eq!([size.area(), size.perimeter()], [squares, 4 * squares]);
    assert_eq!(material.components(0, &Sweep::new()).unwrap().count(), squares as u64);
    Walk::new(&material.workload, Some(Detail::Pieces)).unwrap().work() / squares as f64
}

/// Single instances in rows, each moved by up to `jitter` along its row.
fn placed_singly(side: i64, jitter: i64) -> impl Iterator<Item = (Point, Repetition)> {
    let mut random = Rng::with_seed(1);
    let pitch = 2 * DOTS + jitter;
    (0..side * side).map(move |copy| {
        ([copy % side * pitch + random.i64(0..=jitter), copy / side * pitch], Repetition::Once)
    })
}

#[test]
fn an_array_of_single_instances_is_found() {
    assert!(share_swept(&rows_of(5, placed_singly(128, 0))) < 0.3);
    assert!(share_swept(&rows_of(5, placed_singly(128, 50))) > 0.8);
}

#[test]
fn instances_that_touch_nothing_are_found_in_any_order() {
    assert!(share_swept(&dotted(placed_singly(128, 50))) < 0.1);
}

#[test]
fn an_array_is_found_beyond_a_crowd_that_has_no_order() {
    let array = ([10_000, 10_000], Repetition::grid([300, 2000], [2 * DOTS, 2]));
    assert!(share_swept(&dotted(placed_singly(128, 50).chain([array]))) < 0.3);
}

#[test]
fn a_cell_of_any_size_is_swept_a_few_times_however_it_is_placed() {
    for dots in [3000, 5000, 20_000] {
        let array = [([0, 0], Repetition::grid([30, 30], [2 * dots, 2]))];
        let uneven =
            (0..900).map(|copy| ([copy * copy % 7, copy * copy + 2 * copy], Repetition::Once));
        for layout in [rows_of(dots, array), rows_of(dots, uneven)] {
            assert!(900.0 * share_swept(&layout) < 10.0, "{dots} dots");
        }
    }
}

#[test]
fn a_small_region_of_a_vast_array_is_measured() {
    let layout = dotted([([0, 0], Repetition::grid([1 << 22; 2], [2 * DOTS, 2]))]);
    let region = Region::of_rect(Rect::new(1000, 1000, 1020, 1020)).unwrap();
    let material = Material::new(&layout.top(None).unwrap(), "M").unwrap().within(&region);
    assert_eq!(material.size(&Sweep::new()).unwrap().area(), 100);
}

#[test]
fn many_instances_of_one_list_of_offsets_are_refused_without_being_opened() {
    let list = Repetition::list((0..4096).map(|at| [20 * at, at * at % 7]).collect());
    let layout = rows_of(1, (0..100_000).map(|row| ([0, 10 * row], list.clone())));
    let top = layout.top(None).unwrap().max_shapes(1_000_000);
    let refusal = Material::new(&top, "M").unwrap().size(&Sweep::new()).unwrap_err();
    assert!(matches!(refusal, crate::analysis::AnalysisError::TooManyShapes { .. }), "{refusal}");
}

#[test]
fn an_array_under_a_wire_is_not_swept_copy_by_copy() {
    let mut builder = Builder::default();
    let layer = builder.layer("M");
    let [tooth, top] = [(); 2].map(|()| builder.define_unnamed());
    for (cell, [x0, y0, x1, y1]) in
        [(tooth, [0, 0, 6, 2]), (tooth, [0, 0, 2, 6]), (top, [0, 6002, 15_000, 6004])]
    {
        builder.add(cell, layer, Figure::Box(Rect::new(x0, y0, x1, y1)));
    }
    builder.place(
        top,
        Instance {
            cell: tooth,
            transform: Transform::default(),
            repetition: Repetition::grid([3000, 2000], [5, 6]),
        },
    );
    let layout = builder.finish("test", Unit::unitless(1), Default::default()).unwrap();
    let material = Material::new(&layout.top(None).unwrap(), "M").unwrap();
    assert_eq!(material.shape_count(), 12_000_001);
    assert!(Walk::new(&material.workload, Some(Detail::Shapes)).unwrap().work() < 100_000.0);
    // Each row is a bar with teeth. The wire fills two units of the gaps between those of one row.
    let bar = 15_001 * 2;
    let teeth = 3000 * 2 * 4;
    let gaps = 3000 * 3 * 2;
    assert_eq!(material.size(&Sweep::new()).unwrap().area(), 2000 * (bar + teeth) + gaps);
    // The teeth of each row abut the bar of the next.
    let count = |touch| material.components(0, &Sweep::new().touch(touch)).unwrap().count();
    assert_eq!([Touch::Overlap, Touch::Edge].map(count), [2000, 1]);
}

#[test]
fn instances_that_nothing_touches_count_as_those_that_something_does() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let mut builder = Builder::default();
        let mut flat = Vec::new();
        let layer = builder.layer("M");
        let [leaf, top] = [(); 2].map(|()| builder.define_unnamed());
        let dots: Vec<_> = (0..16)
            .map(|dot| Rect::new(dot % 4 * 2, dot / 4 * 2, dot % 4 * 2 + 1, dot / 4 * 2 + 1))
            .collect();
        dots.iter().for_each(|&dot| builder.add(leaf, layer, Figure::Box(dot)));
        for _ in 0..80 {
            let transform = Transform::new(
                random.bool(),
                1.0,
                90.0 * f64::from(random.u8(..4)),
                point(&mut random, 70),
            );
            builder.place(top, Instance::once(leaf, transform));
            flat.extend(dots.iter().map(|&dot| transform.bounds(dot)));
        }
        let [x, y] = point(&mut random, 50);
        flat.push(Rect::new(x, y, x + 60, y + 1));
        builder.add(top, layer, Figure::Box(flat[flat.len() - 1]));

        let layout = builder.finish("test", Unit::unitless(1), Default::default()).unwrap();
        let flat = crate::format::from_rects(flat.into_iter().map(|rect| ("M", rect))).unwrap();
        let [mut walked, flat] =
            [&layout, &flat].map(|layout| Material::new(&layout.top(None).unwrap(), "M").unwrap());
        walked.workload.tuning.rects_per_tile = [600, 1 << 17][seed as usize % 2];
        assert_same(&walked, &flat, &mut random, seed);
    }
}
