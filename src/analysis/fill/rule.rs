//! The rules of one material's fill: as a person states them, in µm, and on a layout's grid.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};

use crate::analysis::AnalysisError;
use crate::geometry::{Interval, Rect};
use crate::layout::scale::{Scale, plain};

#[derive(Clone, Debug)]
pub(crate) struct FillRule {
    /// The name of the density rule that the fill serves.
    pub material: String,
    /// The layer that the fill is drawn on.
    pub layer: String,
    /// The least and the greatest side of a shape.
    pub sides: [BigDecimal; 2],
    pub space: BigDecimal,
    pub grid: Option<BigDecimal>,
    /// An expression that the fill must lie in, unless it is empty.
    pub inside: Option<String>,
    /// The distance from the edge of that expression, and of the region.
    pub margin: BigDecimal,
    /// How far the pattern is shifted, so that it differs from that of the next layer.
    pub offset: BigDecimal,
    pub keep_outs: Vec<KeepOut>,
    pub under: Option<Under>,
}

#[derive(Clone, Debug)]
pub(crate) struct KeepOut {
    pub expression: String,
    pub distance: BigDecimal,
    /// Whether the fill may lie within the expression, and only keeps away from its edges.
    pub is_of_edges: bool,
}

/// Lets the fill lie under the new shapes of an earlier fill, as diffusion does under poly.
#[derive(Clone, Debug)]
pub(crate) struct Under {
    /// The layer of the earlier fill.
    pub layer: String,
    /// How far a shape lies within the one above it, on each side.
    pub inset: BigDecimal,
    /// Whether a shape is added there even if the density does not need it.
    pub is_always: bool,
}

impl FillRule {
    pub(crate) fn lengths(&self) -> impl Iterator<Item = &BigDecimal> {
        let own = self.sides.iter().chain([&self.space, &self.margin, &self.offset]);
        let distances = self.keep_outs.iter().map(|it| &it.distance);
        own.chain(&self.grid).chain(distances).chain(self.under.iter().map(|it| &it.inset))
    }

    pub(crate) fn lies_under(&self, other: &Self) -> bool {
        self.under.as_ref().is_some_and(|under| under.layer == other.layer)
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &String> {
        self.keep_outs.iter().map(|it| &it.expression).chain(&self.inside)
    }
}

/// The limit on a length of a rule, in steps, so that sums and small multiples cannot overflow.
const MOST_STEPS: i64 = 1 << 40;
/// A side takes one of so many lengths above the least, since GDSII needs a cell for each size.
const FURTHER_SIDES: i64 = 80;

/// The lengths of a rule in steps of a layout's grid. All are multiples of the fill's `grid`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub grid: i64,
    pub sides: [i64; 2],
    /// Half of the space between shapes. A shape with this border around it is a *slot*, and slots
    /// need only be disjoint.
    pub border: i64,
}

/// A length in whole steps, which is never shorter than it is stated.
pub(super) fn steps_at_least(length: &BigDecimal, scale: &Scale) -> Result<i64, AnalysisError> {
    whole_steps(length, scale, RoundingMode::Ceiling)
}

fn whole_steps(
    length: &BigDecimal,
    scale: &Scale,
    mode: RoundingMode,
) -> Result<i64, AnalysisError> {
    let steps = scale.exact_steps(length, 1).with_scale_round(0, mode).to_i64();
    steps.filter(|&steps| steps <= MOST_STEPS).ok_or_else(|| AnalysisError::Inapplicable {
        reason: format!("{} is too long for a rule of fill", plain(length)),
    })
}

impl Steps {
    pub(super) fn new(rule: &FillRule, scale: &Scale) -> Result<Self, AnalysisError> {
        let misfit = || AnalysisError::Inapplicable {
            reason: format!("no size of the fill of {} lies on the layout's grid", rule.material),
        };
        // The layout's grid may be the coarser one, and the fill must lie on both.
        let mut multiples = (1..=1000).flat_map(|times| rule.grid.iter().map(move |it| it * times));
        let common = multiples.find(|length| scale.exact_steps(length, 1).is_integer());
        let grid = match (&rule.grid, common) {
            (None, _) => 1,
            (_, common) => steps_at_least(&common.ok_or_else(misfit)?, scale)?.max(1),
        };
        let steps = Self { grid, sides: [0; 2], border: 0 };
        let sides = [
            steps.up(steps_at_least(&rule.sides[0], scale)?.max(1)),
            steps.down(whole_steps(&rule.sides[1], scale, RoundingMode::Floor)?),
        ];
        let border = steps.up((steps_at_least(&rule.space, scale)?.max(1) + 1) / 2);
        sides.is_sorted().then_some(Self { grid, sides, border }).ok_or_else(misfit)
    }

    pub(super) fn down(self, steps: i64) -> i64 {
        steps - steps.rem_euclid(self.grid)
    }

    pub(super) fn up(self, steps: i64) -> i64 {
        self.down(steps + self.grid - 1)
    }

    /// The side of the largest slot.
    pub(super) fn pitch(self) -> i64 {
        self.sides[1] + 2 * self.border
    }

    /// The longest side of a shape whose slot fits into a length.
    pub(super) fn side_within(self, length: i64) -> Option<i64> {
        let ([least, greatest], room) = (self.sides, length - 2 * self.border);
        let step = self.up((greatest - least) / FURTHER_SIDES).max(self.grid);
        (room >= least)
            .then(|| if room >= greatest { greatest } else { room - (room - least) % step })
    }

    /// The largest part of a rectangle that lies on the grid, unless no slot fits into it.
    pub(super) fn snapped(self, rect: Rect<i64>) -> Option<Rect<i64>> {
        let [x, y] = [0, 1].map(|axis| {
            let (low, high) = (self.up(rect.along(axis).low()), self.down(rect.along(axis).high()));
            (high - low >= self.sides[0] + 2 * self.border).then(|| Interval::ordered(low, high))
        });
        Some(Rect::from_intervals(x?, y?))
    }
}
