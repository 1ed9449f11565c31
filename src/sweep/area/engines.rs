//! Running the area sweep over strips, with the status structure that suits each.

use super::boolean_tree::{Boolean, BooleanSection};
use super::section::OfUnion;
use super::staircase::Staircase;
use super::{Measurement, Pillars, sweep_strip};
use crate::geometry::{Coord, Rect};
use crate::sweep::status::{Cover, HeapCover, WeightedCover, WithHandles};
use crate::sweep::strips::Strips;
use crate::sweep::strips::bins::Bins;
use crate::sweep::strips::strip::Strip;
use crate::sweep::thinning::SameUnion;
use crate::sweep::{Engine, Sweep, SweepError};
use crate::tree::{MeasureTree, RedBlack, Zip};

/// Integer rectangles to measure within a window.
pub(crate) struct Job<'a, C: Coord> {
    pub rects: &'a [Rect<C>],
    /// How they combine, unless it is their union.
    pub boolean: Option<Boolean<'a>>,
    pub window: Rect<i64>,
    pub bins: Bins<'a>,
}

impl<'a, C: Coord> Job<'a, C> {
    pub(super) fn union_of(rects: &'a [Rect<C>]) -> Self {
        Self { rects, boolean: None, window: Rect::plane(), bins: Bins::NONE }
    }
}

impl Sweep {
    pub(crate) fn measure<C: Coord>(&self, job: &Job<'_, C>) -> Result<Measurement, SweepError> {
        let may_thin = self.engine == Engine::Auto && job.boolean.is_none();
        let Job { window, bins, .. } = *job;
        match may_thin.then(|| SameUnion::of(job.rects)).flatten() {
            Some(thin) => {
                self.measure_strips(&Job { rects: &thin.rects, boolean: None, window, bins })
            }
            None => self.measure_strips(job),
        }
    }

    fn measure_strips<C: Coord>(&self, job: &Job<'_, C>) -> Result<Measurement, SweepError> {
        let Job { rects, boolean, window, bins } = *job;
        let has_lists = self.engine == Engine::Auto && boolean.is_none();
        let strips = Strips { bins, has_lists, ..Strips::new(self, rects, window) };
        let measured = match (self.engine, boolean) {
            (Engine::Auto | Engine::Heap, Some(boolean)) => {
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
            size: measured.iter().map(|strip| strip.size).sum(),
            by_bin: measured.into_iter().flat_map(|strip| strip.by_bin).collect(),
        })
    }
}

fn union<S: Cover>(bins: Bins<'_>) -> impl Fn(&Strip, &mut OfUnion<S>) -> Measurement {
    move |strip, section| sweep_strip(strip, &Pillars::default(), section, bins)
}

/// In a boolean one event may undo another at the same x, so changes of length are no edges. A
/// second sweep, the other way, finds those edges as the ends of its runs.
fn sweep_boolean(
    strip: &Strip,
    (section, turned): &mut (BooleanSection, Strip),
    boolean: Boolean<'_>,
    bins: Bins<'_>,
) -> Measurement {
    section.prepare(boolean, strip);
    let mut measured = sweep_strip(strip, &Pillars::default(), section, bins);
    if boolean.needs_perimeter {
        turned.load_turned(strip, 1);
        let across = usize::from(turned.transposed);
        measured.size.edges[across] =
            sweep_strip(turned, &Pillars::default(), section, bins).size.edges[across];
    }
    measured
}
