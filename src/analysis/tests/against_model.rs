//! Expressions, regions, windows and nets, with and without slanted shapes, against brute force.

use fastrand::Rng;

use super::hierarchy::{Design, LAYERS, point};
use super::model::{self, Quarters, is_within, quarters_of};
use crate::analysis::{
    Amount, AnalysisError, ComponentSummary, DensityRule, EdgePolicy, Material, MergedForm, Nets,
    Region, Size, Windows,
};
use crate::geometry::{Point, Rect, Touch};
use crate::sweep::Sweep;

fn thousandths(amount: Amount) -> u64 {
    (amount.to_f64() * 1000.0).round() as u64
}

pub fn figures(size: Size) -> [u64; 2] {
    [size.area(), size.perimeter()].map(thousandths)
}

fn layers(design: &Design) -> [Quarters; 3] {
    design
        .flat
        .each_ref()
        .map(|outlines| outlines.iter().flat_map(|outline| quarters_of(outline)).collect())
}

fn expression(random: &mut Rng, layers: &[Quarters; 3], depth: u32) -> (String, Quarters) {
    if random.u32(..=depth) == 0 {
        let layer = random.usize(..3);
        return (LAYERS[layer].into(), layers[layer].clone());
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| expression(random, layers, depth - 1));
    let (sign, quarters) = match random.u8(..4) {
        0 => ('+', &a | &b),
        1 => ('-', &a - &b),
        2 => ('&', &a & &b),
        _ => ('^', &a ^ &b),
    };
    (format!("({left} {sign} {right})"), quarters)
}

fn some_box(random: &mut Rng) -> Rect<i64> {
    let [x, y] = point(random, 25);
    Rect::new(x, y, x + random.i64(1..50), y + random.i64(1..50))
}

/// A box, or what the last layer covers.
fn region<'a>(
    random: &mut Rng,
    design: &'a Design,
    layers: &[Quarters; 3],
) -> (Region<'a>, Quarters) {
    if random.bool() && !layers[2].is_empty() {
        return (Region::of_layer(&design.top(), LAYERS[2]).unwrap(), layers[2].clone());
    }
    let bounds = some_box(random);
    (Region::of_rect(bounds).unwrap(), quarters_of(&bounds.vertices()))
}

fn tiled<'a>(random: &mut Rng, design: &'a Design, expression: &str) -> Material<'a> {
    let mut material = Material::new(&design.top(), expression).unwrap();
    material.workload.tuning.rects_per_tile = 1 << random.u32(3..13);
    // Without any, a tile that has a rectangle is measured in patches.
    material.workload.tuning.rects_per_vertex *=
        material.workload.tuning.rects_per_tile.ilog2() as usize % 2;
    material
}

fn for_each_design(count: u64, check: impl Fn(&mut Rng, &Design, u64)) {
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, seed % 2 == 1);
        check(&mut random, &design, seed);
    }
}

#[test]
fn sizes_of_expressions_within_regions() {
    for_each_design(200, |random, design, seed| {
        let layers = layers(design);
        let sweep = Sweep::new().strips(random.usize(..4));
        let (text, quarters) = expression(random, &layers, 2);
        let material = tiled(random, design, &text);
        assert_eq!(
            figures(material.size(&sweep).unwrap()),
            model::size(&quarters),
            "seed {seed}: {text}"
        );
        let (region, inside) = region(random, design, &layers);
        let clipped = material.within(&region).size(&sweep).unwrap();
        assert_eq!(figures(clipped), model::size(&(&quarters & &inside)), "seed {seed}: {text}");
    });
}

/// What each merged polygon covers, in order.
pub fn merged(material: &Material<'_>) -> Vec<Quarters> {
    let mut polygons = Vec::new();
    let take = |rings: &[&[Point]]| {
        let holes = rings[1..].iter().map(|hole| quarters_of(hole));
        polygons.push(holes.fold(quarters_of(rings[0]), |left, hole| &left - &hole));
        Ok::<_, AnalysisError>(())
    };
    material.merge(MergedForm::Rings, &Sweep::new(), take).unwrap();
    polygons.sort();
    polygons
}

/// Edges at 45° cross on the grid if all vertices are even, so nothing is rounded.
#[test]
fn merging_in_tiles_and_flushing_early_cover_each_spot_once() {
    let left_cut = std::cell::Cell::new([0; 2]);
    for_each_design(40, |random, design, seed| {
        let layout = design.magnified(2);
        let doubled = |outline: &Vec<Point>| {
            quarters_of(&Vec::from_iter(outline.iter().map(|vertex| vertex.map(|at| 2 * at))))
        };
        let [a, b] =
            [0, 1].map(|layer| Quarters::from_iter(design.flat[layer].iter().flat_map(doubled)));
        let expected = &a - &b;
        let mut material = Material::new(&layout.top(None).unwrap(), "a - b").unwrap();
        let whole = merged(&material);
        material.workload.tuning.rects_per_tile = random.u64(8..60);
        material.workload.tuning.most_work_uncut = 0;
        assert_eq!(merged(&material), whole, "seed {seed}");
        material.workload.tuning.most_vertices_held = random.usize(..40);
        let flushed = merged(&material);
        for polygons in [&whole, &flushed] {
            let mut covered = Vec::from_iter(polygons.iter().flatten());
            covered.sort();
            assert!(covered.into_iter().eq(&expected), "seed {seed}");
        }
        let mut counts = left_cut.get();
        counts[usize::from(material.slanted_count() > 0)] += u32::from(flushed.len() > whole.len());
        left_cut.set(counts);
    });
    // A flush leaves polygons cut, which shows that tiles and flushes were reached.
    assert!(left_cut.get().iter().all(|&count| count >= 5), "{left_cut:?}");
}

#[test]
fn areas_of_adjoining_regions_add_up() {
    for_each_design(100, |random, design, seed| {
        let [x, y] = point(random, 20);
        let mut area = |bounds| {
            let material = tiled(random, design, "a + b").within(&Region::of_rect(bounds).unwrap());
            thousandths(material.size(&Sweep::new()).unwrap().area())
        };
        let whole = Rect::new(-999, -999, 999, 999);
        let parts: u64 = whole
            .vertices()
            .into_iter()
            .map(|[far_x, far_y]| area(Rect::new(x, y, far_x, far_y)))
            .sum();
        assert_eq!(parts, area(whole), "seed {seed}");
    });
}

/// The low and high end of each window along one axis, by stepping until one reaches the end.
fn spans(low: i64, high: i64, [size, step]: [i64; 2], edge: EdgePolicy) -> Vec<[i64; 2]> {
    let mut spans = Vec::new();
    for start in (0..).map(|index| low + index * step) {
        if start + size < high {
            spans.push([start, start + size]);
            continue;
        }
        spans.extend(match edge {
            EdgePolicy::Shift => Some([low.max(high - size), high]),
            _ if start >= high => None,
            EdgePolicy::Clip => Some([start, high]),
            EdgePolicy::Pad => Some([start, start + size]),
        });
        break;
    }
    spans
}

#[test]
fn densities_in_windows() {
    for_each_design(150, |random, design, seed| {
        let layers = layers(design);
        let (text, quarters) = expression(random, &layers, 1);
        let (region, inside) = region(random, design, &layers);
        let covered = &quarters & &inside;
        let lengths = [random.i64(4..30), random.i64(6..24)];
        let edge = [EdgePolicy::Shift, EdgePolicy::Clip, EdgePolicy::Pad][random.usize(..3)];
        let rule = DensityRule::new()
            .windows(Windows::new(lengths[0] as u64).step(lengths[1] as u64).edge(edge));
        let density =
            tiled(random, design, &text).within(&region).density(&rule, &Sweep::new()).unwrap();
        let whole = [density.whole().area(), density.whole().basis()];
        assert_eq!(
            whole.map(thousandths),
            [&covered, &inside].map(|quarters| 250 * quarters.len() as u64)
        );

        let [x0, y0, x1, y1] = region.bounds().corners();
        let mut expected = Vec::new();
        for [bottom, top] in spans(y0, y1, lengths, edge) {
            for [left, right] in spans(x0, x1, lengths, edge) {
                let window = Rect::new(left, bottom, right, top);
                let area = |quarters: &Quarters| {
                    250 * quarters
                        .range(([left, bottom], 0)..([right, top], 0))
                        .filter(|quarter| is_within(quarter, window))
                        .count() as u64
                };
                let basis = if edge == EdgePolicy::Pad {
                    1000 * window.area() as u64
                } else {
                    area(&inside)
                };
                expected.extend((area(&inside) > 0).then(|| (window, area(&covered), basis)));
            }
        }
        let found = density.windows().iter().map(|window| {
            (window.bounds(), thousandths(window.area()), thousandths(window.basis()))
        });
        assert_eq!(found.collect::<Vec<_>>(), expected, "seed {seed}: {text}");
    });
}

/// The shapes of the first layers, each with its layer, as far as they lie in a box.
fn shapes(design: &Design, layers: usize, bounds: Option<Rect<i64>>) -> Vec<(usize, Quarters)> {
    let clipped = |outline| {
        quarters_of(outline)
            .into_iter()
            .filter(|quarter| bounds.is_none_or(|bounds| is_within(quarter, bounds)))
            .collect()
    };
    let all = (0..layers)
        .flat_map(|layer| design.flat[layer].iter().map(move |outline| (layer, outline)));
    all.map(|(layer, outline)| (layer, clipped(outline)))
        .filter(|(_, quarters): &(_, Quarters)| !quarters.is_empty())
        .collect()
}

#[track_caller]
fn assert_lists(
    summary: &ComponentSummary,
    shapes: &[(usize, Quarters)],
    components: &[Vec<usize>],
    seed: u64,
) {
    let by_layer = |members: &Vec<usize>| {
        let on_layer = |layer| {
            members
                .iter()
                .filter(|&&shape| shapes[shape].0 == layer)
                .flat_map(|&shape| &shapes[shape].1)
                .copied()
                .collect()
        };
        let sizes = (0..3)
            .map(|layer| (layer, model::size(&on_layer(layer))))
            .filter(|(_, [area, _])| *area > 0);
        (members.len() as u64, sizes.collect::<Vec<_>>())
    };
    let found = summary.largest().iter().map(|found| {
        (
            found.shape_count(),
            found.sizes_by_layer().iter().map(|&(layer, size)| (layer, figures(size))).collect(),
        )
    });
    let (mut found, mut expected): (Vec<_>, Vec<_>) =
        (found.collect(), components.iter().map(by_layer).collect());
    found.sort();
    expected.sort();
    assert_eq!((summary.count(), found), (expected.len() as u64, expected), "seed {seed}");
    assert!(summary.largest().is_sorted_by(|a, b| a.size().area() >= b.size().area()));
}

#[test]
fn components_and_their_figures() {
    for_each_design(180, |random, design, seed| {
        let touch = [Touch::Overlap, Touch::Edge, Touch::Corner][seed as usize % 3];
        let bounds = random.bool().then(|| some_box(random));
        let region = bounds.map(|bounds| Region::of_rect(bounds).unwrap());
        let material = region.iter().fold(tiled(random, design, "a"), Material::within);
        let summary = material.components(usize::MAX, &Sweep::new().touch(touch)).unwrap();
        let shapes = shapes(design, 1, bounds);
        assert_lists(&summary, &shapes, &model::components(&shapes, &[(&[0], touch)]), seed);
    });
}

#[test]
fn nets_and_their_figures() {
    for_each_design(90, |_, design, seed| {
        let touch = [Touch::Overlap, Touch::Edge, Touch::Corner][seed as usize % 3];
        let summary = Nets::new(&design.top(), &["a,b", "b,c"])
            .unwrap()
            .components(usize::MAX, &Sweep::new().touch(touch))
            .unwrap();
        let shapes = shapes(design, 3, None);
        let overlap = Touch::Overlap;
        let rounds: [(&[usize], _); 5] =
            [(&[0], touch), (&[1], touch), (&[2], touch), (&[0, 1], overlap), (&[1, 2], overlap)];
        assert_lists(&summary, &shapes, &model::components(&shapes, &rounds), seed);
    });
}

#[cfg(feature = "report")]
#[test]
fn a_component_has_one_colour_in_all_tiles() {
    use crate::analysis::survey::{Pixels, Wanted};
    use crate::sweep::strips::bins::Bins;

    for_each_design(40, |random, design, seed| {
        let material = tiled(random, design, "a");
        let shapes = shapes(design, 1, None);
        let Some([x0, y0, x1, y1]) = material.extent().map(Rect::corners) else { return };
        let [xs, ys]: [Vec<i64>; 2] = [(x0 + 1..x1).collect(), (y0 + 1..y1).collect()];
        let pixels = Some(Pixels { bins: Bins([&xs, &ys]), colours: Some(5) });
        let wanted = Wanted { pixels, ..Wanted::default() };
        let survey = material.survey(Rect::new(x0, y0, x1, y1), wanted, &Sweep::new());
        let areas = survey.unwrap().pixels;
        // Under the corner rule no two components share a unit square.
        for members in model::components(&shapes, &[(&[0], Touch::Corner)]) {
            let quarters: Quarters =
                members.iter().flat_map(|&shape| &shapes[shape].1).copied().collect();
            let has_all = |areas: &Vec<f64>| {
                quarters.iter().all(|&(square @ [x, y], _)| {
                    4.0 * areas[((y - y0) * (x1 - x0) + x - x0) as usize]
                        == quarters.range((square, 0)..(square, 4)).count() as f64
                })
            };
            assert_eq!(areas.iter().filter(|areas| has_all(areas)).count(), 1, "seed {seed}");
        }
    });
}

#[cfg(feature = "report")]
#[test]
fn each_of_the_largest_nets_has_a_colour_of_its_own() {
    use crate::sweep::strips::bins::Bins;

    for_each_design(60, |random, design, seed| {
        let mut nets = Nets::new(&design.top(), &["a,b", "b,c"]).unwrap();
        nets.material.workload.tuning.rects_per_tile = random.u64(4..40);
        let Some([x0, y0, x1, y1]) = nets.material.extent().map(Rect::corners) else { return };
        let [xs, ys]: [Vec<i64>; 2] = [(x0 + 1..x1).collect(), (y0 + 1..y1).collect()];
        let (found, areas) = nets.survey(3, Bins([&xs, &ys]), &Sweep::new()).unwrap();
        assert_eq!(found, nets.components(3, &Sweep::new()).unwrap(), "seed {seed}");

        let shapes = shapes(design, 3, None);
        let (corner, overlap) = (Touch::Corner, Touch::Overlap);
        let rounds: [(&[usize], _); 5] = [
            (&[0], corner),
            (&[1], corner),
            (&[2], corner),
            (&[0, 1], overlap),
            (&[1, 2], overlap),
        ];
        let picture_of = |members: &Vec<usize>| {
            let quarters: Quarters =
                members.iter().flat_map(|&it| &shapes[it].1).copied().collect();
            let mut picture = vec![0.0; areas[0].len()];
            for ([x, y], _) in quarters {
                picture[((y - y0) * (x1 - x0) + x - x0) as usize] += 0.25;
            }
            picture
        };
        let pictures: Vec<_> = model::components(&shapes, &rounds).iter().map(picture_of).collect();
        for (net, picture) in found.largest().iter().zip(&areas) {
            assert!(pictures.contains(picture), "seed {seed}");
            let covered = (0..).zip(picture).filter(|&(_, &area)| area > 0.0);
            let squares = covered.map(|(at, _)| [x0 + at % (x1 - x0), y0 + at / (x1 - x0)]);
            let bounds = squares.map(|[x, y]| Rect::new(x, y, x + 1, y + 1)).reduce(Rect::hull);
            assert_eq!(bounds, Some(net.bounds()), "seed {seed}");
        }
    });
}
