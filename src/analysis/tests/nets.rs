//! Traced nets, their chains and antenna rules agree with a model of unit squares, in any tiles.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use fastrand::Rng;

use super::hierarchy::{Design, LAYERS};
use super::rules::violations_in;
use super::squares::{Squares, around, bounds, perimeter, polygons, squares_of};
use crate::analysis::{Nets, Piece, Probe, mended};
use crate::geometry::{Point, Rect, Touch};
use crate::sweep::Sweep;

/// The shapes of one layer of the model.
type Shapes = Vec<Squares>;

fn shapes_of(outlines: &[Vec<Point>]) -> Shapes {
    let shapes = outlines.iter().map(|outline| squares_of(std::slice::from_ref(outline)));
    shapes.filter(|squares| !squares.is_empty()).collect()
}

/// The squares of each net on each layer, from a flood fill.
fn nets_of(layers: &[&Shapes], links: &[[usize; 2]]) -> Vec<Vec<Squares>> {
    let mut over: BTreeMap<(usize, Point), Vec<usize>> = BTreeMap::new();
    let mut left = BTreeSet::new();
    for (layer, shapes) in layers.iter().enumerate() {
        for (shape, squares) in shapes.iter().enumerate() {
            squares.iter().for_each(|&square| over.entry((layer, square)).or_default().push(shape));
            left.insert((layer, shape));
        }
    }
    let mut nets = Vec::new();
    while let Some(first) = left.pop_first() {
        let (mut net, mut waiting) = (vec![Squares::new(); layers.len()], vec![first]);
        while let Some((layer, shape)) = waiting.pop() {
            for &square in layers[layer][shape].iter().filter(|&&it| net[layer].insert(it)) {
                let linked = links.iter().filter(|link| link.contains(&layer));
                let linked = linked.map(|[a, b]| (a + b - layer, square));
                for place in around(square, 1).map(|near| (layer, near)).chain(linked) {
                    let met = over.get(&place).into_iter().flatten().map(|&other| (place.0, other));
                    waiting.extend(met.filter(|it| left.remove(it)));
                }
            }
        }
        nets.push(net);
    }
    nets
}

fn squares_in(rect: Rect<i64>) -> impl Iterator<Item = Point> {
    let [x0, y0, x1, y1] = rect.corners();
    (x0..x1).flat_map(move |x| (y0..y1).map(move |y| [x, y]))
}

fn are_joined(a: &Piece, b: &Piece) -> bool {
    match a.layer.abs_diff(b.layer) {
        0 => a.bounds.meets(b.bounds, Touch::Corner),
        apart => apart == 1 && a.bounds.meets(b.bounds, Touch::Overlap),
    }
}

/// The fewest pieces that lead from one probe to another, from a search that tries all pairs.
fn fewest_steps(pieces: &[Piece], [from, to]: [Probe; 2]) -> Option<usize> {
    let lies_at =
        |piece: &Piece, end: Probe| piece.layer == end.layer && piece.bounds.contains(end.at);
    let (mut reached, mut left): (Vec<_>, Vec<_>) = pieces.iter().partition(|it| lies_at(it, from));
    (1..=pieces.len()).find(|_| {
        let has_arrived = reached.iter().any(|piece| lies_at(piece, to));
        reached =
            left.extract_if(.., |next| reached.iter().any(|it| are_joined(it, next))).collect();
        has_arrived
    })
}

#[test]
fn probes_find_the_nets_of_the_model_with_their_areas_shapes_and_chains() {
    let (mut found, mut long_chains) = (0, 0);
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let layers = design.flat.each_ref().map(|outlines| shapes_of(outlines));
        let model = nets_of(&layers.each_ref(), &[[0, 1], [1, 2]]);
        let all = model.iter().flat_map(|net| (0..).zip(net));
        let all = Vec::from_iter(
            all.flat_map(|(layer, own)| own.iter().map(move |&at| Probe { layer, at })),
        );
        let mut probes = random.choose_multiple(all, 30);
        probes.iter_mut().step_by(3).for_each(|probe| probe.at[0] += random.i64(-3..=3));

        let mut nets =
            Nets::of_pairs(&design.top(), &[[LAYERS[0], LAYERS[1]], [LAYERS[1], LAYERS[2]]])
                .unwrap();
        nets.material.workload.tuning.rects_per_tile = random.u64(4..200);
        let sweep = Sweep::new();
        let trace = nets.trace(&probes, random.usize(..3), &sweep).unwrap();
        assert_eq!(trace.count, model.len() as u64, "seed {seed}");
        let mut areas = Vec::from_iter(
            model.iter().map(|net| net.iter().map(Squares::len).sum::<usize>() as u128),
        );
        areas.sort_unstable_by(|a, b| b.cmp(a));
        assert!(
            trace.largest.iter().zip(areas).all(|(&net, area)| trace.nets[net].area == area),
            "seed {seed}"
        );

        let mut pieces = vec![Vec::new(); trace.nets.len()];
        let taken =
            trace.for_each_piece(&Vec::from_iter(0..pieces.len()), Rect::plane(), |net, piece| {
                pieces[net].push(piece);
                ControlFlow::Continue(())
            });
        assert!(taken.unwrap().is_continue());
        let pieces = Vec::from_iter(pieces.into_iter().map(mended));
        let mut drawn = BTreeSet::new();
        let drawn_nets = trace.nets.iter().zip(&pieces).map(|(net, pieces)| {
            let mut own = vec![Squares::new(); 3];
            pieces.iter().for_each(|it| own[usize::from(it.layer)].extend(squares_in(it.bounds)));
            let areas = own
                .iter()
                .map(|it| (it.len() as u128).into())
                .enumerate()
                .filter(|it| !own[it.0].is_empty());
            assert_eq!(net.areas, Vec::from_iter(areas), "seed {seed}");
            assert_eq!(
                Some(net.bounds),
                own.iter().filter_map(bounds).reduce(Rect::hull),
                "seed {seed}"
            );
            assert!(model.contains(&own) && drawn.insert(own.clone()), "seed {seed}");
            own
        });
        let drawn_nets = Vec::from_iter(drawn_nets);
        for (probe, under) in probes.iter().zip(&trace.under) {
            let [x, y] = probe.at;
            let beside = [[x, y], [x - 1, y], [x, y - 1], [x - 1, y - 1]];
            let expected = model
                .iter()
                .find(|net| beside.iter().any(|it| net[usize::from(probe.layer)].contains(it)));
            assert_eq!(under.map(|net| &drawn_nets[net]), expected, "seed {seed}: {probe:?}");
            found += usize::from(under.is_some());
        }
        for (ends, under) in probes.array_windows::<2>().zip(trace.under.array_windows()).take(8) {
            let &[Some(net), Some(other)] = under else { continue };
            if net == other {
                let chain = trace.chain(net, ends.each_ref().map(std::slice::from_ref)).unwrap();
                assert_eq!(
                    chain.as_ref().map(Vec::len),
                    fewest_steps(&pieces[net], *ends),
                    "seed {seed}"
                );
                let chain = chain.unwrap_or_default();
                assert!(chain.array_windows().all(|[a, b]| are_joined(a, b)), "seed {seed}");
                long_chains += usize::from(chain.len() > 3);
            }
        }
    }
    assert!(found > 3000 && long_chains > 50, "{found} nets, {long_chains} chains");
}

/// The corners of a gate, and its ratio.
type Broken = ([i64; 4], f64);

const STACK: [&str; 5] = ["a", "b", "c", "a ^ b", "b ^ c"];

fn antenna_file(level: usize, keys: &str) -> String {
    let thickness = STACK.map(|level| format!("'{level}' = 2")).join(", ");
    format!(
        "version = 1\nrule = [{{ name = 'r', antenna = ['{}', 'a & c'], {keys} }}]\n\
         [antenna]\nlevels = {STACK:?}\nthickness = {{ {thickness} }}\ndiode = 'c - a'\ndiode_area = 2",
        STACK[level]
    )
}

#[test]
fn the_gates_that_break_an_antenna_rule_are_those_of_the_model() {
    let (mut broken, mut kept) = ([0; 5], 0);
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let design = Design::new(&mut random, false);
        let [a, b, c] = design.flat.each_ref().map(|outlines| squares_of(outlines));
        let [gates, diodes, fourth, fifth] =
            [&a & &c, &c - &a, &a ^ &b, &b ^ &c].map(|it| polygons(&it));
        let [first, second, third] = design.flat.each_ref().map(|outlines| shapes_of(outlines));
        let layers = [&gates, &diodes, &first, &second, &third, &fourth, &fifth];
        let links = [[0, 2], [2, 3], [1, 3], [3, 4], [4, 5], [5, 6]];

        let level = seed as usize % STACK.len();
        let (is_side_area, is_cumulative) = (random.bool(), random.bool());
        let (max, bonus, per_area) =
            (f64::from(random.u8(..8)) + 0.0007, random.u8(..3), random.u8(..2));
        let protected = [None, None, Some(false), Some(true)][random.usize(..4)];
        // The ratio and the diodes of each gate's net on one level.
        let on_level = |level: usize| {
            let links = Vec::from_iter(links.into_iter().filter(|link| link[1] <= level + 2));
            let nets = nets_of(&layers[..level + 3], &links);
            Vec::from_iter(gates.iter().map(|gate| {
                let net = nets.iter().find(|net| gate.is_subset(&net[0])).unwrap();
                let exposed = if is_side_area {
                    2 * perimeter(&net[level + 2])
                } else {
                    net[level + 2].len()
                };
                (exposed as f64 / net[0].len() as f64, net[1].len() as f64)
            }))
        };
        let lower = (is_cumulative && level == 4).then(|| on_level(2));
        let mut expected = Vec::new();
        for (at, (ratio, diode)) in on_level(level).into_iter().enumerate() {
            let ratio = ratio + lower.as_ref().map_or(0.0, |lower| lower[at].0);
            let allowed =
                if diode > 2.0 { f64::from(bonus) + f64::from(per_area) * diode } else { 0.0 };
            let is_broken = protected.is_none_or(|it| it == (diode > 2.0)) && ratio > max + allowed;
            expected.extend(is_broken.then(|| (bounds(&gates[at]).unwrap().corners(), ratio)));
        }

        let measure = if is_side_area { "side_area" } else { "area" };
        let protected = protected.map(|it| format!(", protected = {it}")).unwrap_or_default();
        let keys = format!(
            "max = {max}, measure = '{measure}', cumulative = {is_cumulative}, diode_bonus = {bonus}, per_diode_area = {per_area}{protected}"
        );
        let found = violations_in(&design.top(), &antenna_file(level, &keys), random.u64(4..200))
            .unwrap_or_default();
        let mut found =
            Vec::from_iter(found.iter().map(|it| (it.bounds.corners(), it.value.to_f64())));
        [&mut found, &mut expected]
            .into_iter()
            .for_each(|all| all.sort_by(|a, b| a.partial_cmp(b).unwrap()));
        let is_same = |(a, b): (&Broken, &Broken)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-3;
        assert!(
            found.len() == expected.len() && found.iter().zip(&expected).all(is_same),
            "seed {seed}, level {level}, {keys}: {found:?} {expected:?}"
        );
        broken[level] += found.len();
        kept += gates.len() - found.len();
    }
    assert!(broken.iter().all(|&count| count > 20) && kept > 100, "{broken:?}, {kept}");
}
