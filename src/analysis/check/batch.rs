//! Grouping tests into walks. Tests of the same layers share contours, but one that looks far would
//! make every window of the others large.

use super::polygons::PolygonTest;
use super::test::{Kind, Test};
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::plan::{Builder, NodeId, Operand, Plan};
use crate::geometry::Rect;
use crate::layout::Layer;
use crate::sweep::strips::plan::spread_sample;

/// A halo of this many times the usual width of a shape adds little to a tile.
const CHEAP_HALO: u64 = 24;
/// The usual width is the median of this many shapes.
const SHAPES_SAMPLED: usize = 15;

/// Tests that one walk runs.
pub(super) struct Batch<'t, 'a> {
    pub tests: Vec<&'t Test<'a>>,
    /// The layer that the tests are mostly about, and all that they read.
    main: &'a str,
    layers: Vec<&'a str>,
    /// 0 for a cheap halo, and one more for each further factor of four.
    halo_class: u32,
}

/// The plan of some tests.
pub(super) struct Planned<'a> {
    pub plan: Plan<'a>,
    /// The layers of each test.
    pub nodes: Vec<[NodeId; 2]>,
    pub region: Option<NodeId>,
    pub reach: i64,
}

/// The tests may have only one grid. The plan's outputs are the polygons that the first test
/// judges, and the part of those within the region.
pub(super) fn plan<'a>(
    tests: &[&Test<'a>],
    region: Option<&Operand<'a>>,
    name: &str,
    max_shapes: u64,
) -> Result<Planned<'a>, AnalysisError> {
    let mut builder = Builder::new(name, max_shapes);
    let both =
        |test: &&Test<'a>| Ok([builder.node(&test.layers[0])?, builder.node(&test.layers[1])?]);
    let nodes = tests.iter().map(both).collect::<Result<Vec<_>, AnalysisError>>()?;
    let region = region.map(|region| builder.node(region)).transpose()?;
    let [first, second] = nodes[0].map(Expr::Operand);
    let first = match tests[0].kind {
        Kind::Polygons(PolygonTest::Misplaced(operator)) => first.then(operator, second),
        _ => first,
    };
    let within =
        region.map(|region| first.clone().then(Operator::Intersection, Expr::Operand(region)));
    let mut plan = builder.finish_merged([first].into_iter().chain(within).collect());
    let has_slants = plan.may_have_slants();
    let reach = tests.iter().map(|test| test.kind.reach(has_slants)).fold(0, i64::max);
    plan.set_reach(reach);
    for test in tests {
        if let Kind::Grid(step) = test.kind {
            plan.period = step;
        }
    }
    Ok(Planned { plan, nodes, region, reach })
}

/// `names` gives the name of the rule at a position.
pub(super) fn batches<'t, 'a>(
    tests: &'t [Test<'a>],
    names: impl Fn(usize) -> &'t str,
) -> Result<Vec<Batch<'t, 'a>>, AnalysisError> {
    let mut singles = Vec::new();
    for test in tests {
        let Planned { plan, .. } = plan(&[test], None, names(test.rule), u64::MAX)?;
        let width = plan.layers().filter_map(|(_, layer)| usual_width(layer)).min().unwrap_or(1);
        let excess = plan.halo().unsigned_abs() / CHEAP_HALO.saturating_mul(width.max(1));
        let [first, second] = test.layers.each_ref().map(Operand::layer_names);
        singles.push(Batch {
            tests: vec![test],
            main: second.first().copied().unwrap_or_default(),
            layers: [first, second].concat(),
            halo_class: excess.checked_ilog(4).map_or(0, |class| class + 1),
        });
    }
    // The tests of a via alone come last, and join those of a metal that read the via anyway.
    singles.sort_by_key(|single| single.layers.iter().all(|&layer| layer == single.main));
    let mut batches: Vec<Batch<'t, 'a>> = Vec::new();
    for mut single in singles {
        let is_main = |batch: &Batch<'_, '_>| batch.main == single.main;
        let reads_all =
            |batch: &Batch<'_, '_>| single.layers.iter().all(|it| batch.layers.contains(it));
        let fitting = |fits: &dyn Fn(&Batch<'_, '_>) -> bool| {
            batches.iter().position(|batch| batch.can_take(&single) && fits(batch))
        };
        match fitting(&is_main).or_else(|| fitting(&reads_all)) {
            Some(at) => {
                batches[at].tests.append(&mut single.tests);
                batches[at].layers.append(&mut single.layers);
            }
            None => batches.push(single),
        }
    }
    Ok(batches)
}

fn usual_width(layer: &Layer<'_>) -> Option<u64> {
    let shapes =
        spread_sample(layer.shape_count(), SHAPES_SAMPLED).filter_map(|id| layer.shape(id));
    let width = |rect: Rect<i64>| rect.x().length().min(rect.y().length());
    let mut widths =
        Vec::from_iter(shapes.map(|it| it.rects().map(width).max().unwrap_or(width(it.bounds()))));
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied()
}

impl Batch<'_, '_> {
    fn grid(&self) -> Option<i64> {
        self.tests
            .iter()
            .find_map(|test| if let Kind::Grid(step) = test.kind { Some(step) } else { None })
    }

    fn can_take(&self, other: &Self) -> bool {
        self.halo_class == other.halo_class
            && self.grid().zip(other.grid()).is_none_or(|(a, b)| a == b)
    }
}
