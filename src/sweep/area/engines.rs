//! Running the area sweep over strips, with the status structure that suits each.

use super::boolean::Boolean;
use super::boolean_list::ListSection;
use super::boolean_tree::BooleanTree;
use super::depth_tree::DepthTree;
use super::section::{OfUnion, Section};
use super::staircase::Staircase;
use super::swept::Measurement;
use super::two_groups::TwoGroupTree;
use super::{Pillars, sweep_strip};
use crate::geometry::{Coord, Rect};
use crate::sweep::status::{Cover, HeapCover, WeightedCover, WithHandles};
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::Strip;
use crate::sweep::strips::{SharedStrips, Strips};
use crate::sweep::thinning::SameUnion;
use crate::sweep::{Engine, Sweep, SweepError};
use crate::tree::{MeasureTree, RedBlack, Zip};

pub(crate) struct AreaInput<'a, C: Coord> {
    pub rects: &'a [Rect<C>],
    /// How the rectangles combine. `None` means their union.
    pub boolean: Option<Boolean<'a>>,
    pub window: Rect<i64>,
    pub bins: Bins<'a>,
}

impl<'a, C: Coord> AreaInput<'a, C> {
    pub(super) fn union_of(rects: &'a [Rect<C>]) -> Self {
        Self { rects, boolean: None, window: Rect::plane(), bins: Bins::NONE }
    }
}

impl Sweep {
    pub(crate) fn measure<C: Coord>(
        &self,
        input: &AreaInput<'_, C>,
    ) -> Result<Measurement, SweepError> {
        let AreaInput { rects, boolean, window, bins } = *input;
        let is_auto = self.engine == Engine::Auto;
        let strips = Strips { bins, has_lists: is_auto, ..Strips::new(self, rects, window) };
        match boolean {
            Some(boolean) => self.measure_boolean(strips, boolean),
            None => self.measure_union(strips),
        }
    }

    fn measure_union<C: Coord>(&self, strips: Strips<'_, C>) -> Result<Measurement, SweepError> {
        match (self.engine == Engine::Auto).then(|| SameUnion::of(strips.rects)).flatten() {
            Some(thin) => self.sweep_for_area(&strips.of(&thin.rects).shared(), None, strips.bins),
            None => self.sweep_for_area(&strips.shared(), None, strips.bins),
        }
    }

    /// Drops the groups that cannot affect the result, and uses the union sweep where possible.
    fn measure_boolean<C: Coord>(
        &self,
        strips: Strips<'_, C>,
        boolean: Boolean<'_>,
    ) -> Result<Measurement, SweepError> {
        self.check_engine_of_boolean()?;
        let deciding = boolean.deciding_groups();
        let decides = |group: &u8| deciding >> group & 1 == 1;
        let kept: Option<(Vec<Rect<C>>, Vec<u8>)> =
            (!boolean.group_of.iter().all(decides)).then(|| {
                let all = strips.rects.iter().copied().zip(boolean.group_of.iter().copied());
                all.filter(|(_, group)| decides(group)).unzip()
            });
        let (rects, group_of) =
            kept.as_ref().map_or((strips.rects, boolean.group_of), |kept| (&kept.0, &kept.1));
        let boolean = Boolean { group_of, ..boolean };
        if boolean.is_union_of(deciding) {
            return self.measure_union(strips.of(rects));
        }
        self.with_thinned(strips.of(rects), boolean, |shared, boolean| {
            self.sweep_for_area(shared, Some(boolean), strips.bins)
        })
    }

    pub(in crate::sweep) fn check_engine_of_boolean(&self) -> Result<(), SweepError> {
        match self.engine {
            Engine::Auto | Engine::Heap => Ok(()),
            other => Err(SweepError::UnsupportedEngine(other)),
        }
    }

    /// Runs `sweep` on the strips of a boolean, without the rectangles that lie deep in a pile of
    /// their own group.
    pub(in crate::sweep) fn with_thinned<C: Coord, T>(
        &self,
        strips: Strips<'_, C>,
        boolean: Boolean<'_>,
        sweep: impl FnOnce(&SharedStrips<'_>, Boolean<'_>) -> T,
    ) -> T {
        let thin = || SameUnion::of_each_group(strips.rects, boolean.group_of, boolean.least_depth);
        match (self.engine == Engine::Auto).then(thin).flatten() {
            Some((rects, group_of)) => {
                sweep(&strips.of(&rects).shared(), Boolean { group_of: &group_of, ..boolean })
            }
            None => sweep(&strips.shared(), boolean),
        }
    }

    fn sweep_for_area(
        &self,
        strips: &SharedStrips<'_>,
        boolean: Option<Boolean<'_>>,
        bins: Bins<'_>,
    ) -> Result<Measurement, SweepError> {
        let measured = match (self.engine, boolean) {
            (_, Some(boolean)) => {
                strips.sweep(|strip, state| sweep_boolean(strip, state, boolean, bins))
            }
            (Engine::Auto, None) => {
                strips.sweep_unordered(|strip, (staircase, tree): &mut (Staircase, _)| {
                    staircase.measure(strip, bins).unwrap_or_else(|| {
                        let pillars = Pillars::take_from(strip);
                        strip.order(false);
                        sweep_strip::<OfUnion<HeapCover>>(strip, &pillars, tree, bins)
                    })
                })
            }
            (Engine::Heap, None) => strips.sweep(union::<HeapCover>(bins)),
            (Engine::Measure, None) => strips.sweep(union::<WithHandles<MeasureTree<i64>>>(bins)),
            (Engine::RedBlack, None) => strips.sweep(union::<WeightedCover<RedBlack>>(bins)),
            (Engine::Zip, None) => strips.sweep(union::<WeightedCover<Zip>>(bins)),
            (other, _) => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(Measurement {
            sums: measured.iter().map(|strip| strip.sums).sum(),
            by_bin: measured.into_iter().flat_map(|strip| strip.by_bin).collect(),
        })
    }
}

fn union<S: Cover>(bins: Bins<'_>) -> impl Fn(&Strip, &mut OfUnion<S>) -> Measurement {
    move |strip, section| sweep_strip(strip, &Pillars::default(), section, bins)
}

#[derive(Default)]
struct BooleanSections {
    sparse: ListSection,
    two_groups: TwoGroupTree,
    tree: BooleanTree,
    depths: DepthTree,
    turned: Strip,
}

fn sweep_boolean(
    strip: &Strip,
    BooleanSections { sparse, two_groups, tree, depths, turned }: &mut BooleanSections,
    boolean: Boolean<'_>,
    bins: Bins<'_>,
) -> Measurement {
    let turned = boolean.needs_perimeter.then_some(turned);
    if strip.is_sparse() {
        sparse.list.reset(boolean, strip);
        sweep_strip(strip, &Pillars::default(), sparse, bins)
    } else if boolean.least_depth > 1 {
        depths.least_depth = boolean.least_depth;
        sweep_both_ways(strip, turned, depths, bins)
    } else {
        tree.boolean.load(boolean, strip);
        if tree.boolean.groups() <= 2 {
            two_groups.measure(strip, &tree.boolean, boolean.needs_perimeter, bins)
        } else {
            sweep_both_ways(strip, turned, tree, bins)
        }
    }
}

/// Events at one x may cancel, so a tree's lengths do not determine the vertical edges. A second
/// sweep, along the other axis, finds those edges as the ends of its runs.
fn sweep_both_ways(
    strip: &Strip,
    turned: Option<&mut Strip>,
    tree: &mut impl Section,
    bins: Bins<'_>,
) -> Measurement {
    let mut measured = sweep_strip(strip, &Pillars::default(), tree, bins);
    if let Some(turned) = turned {
        turned.load_turned(strip, 1);
        let across = usize::from(turned.transposed);
        measured.sums.edges[across] =
            sweep_strip(turned, &Pillars::default(), tree, bins).sums.edges[across];
    }
    measured
}
