//! Turning a rule into tests on the grid of one layout.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};
use num_integer::Integer;

use super::distance::DistanceTest;
use super::near::Limit;
use super::polygons::{Endcaps, PolygonTest};
use super::rule::{Distance, Form, Metric, Relation, Rule};
use crate::analysis::expr::{Expr, Operator};
use crate::analysis::plan::{Operand, Resolved, Sizing};
use crate::analysis::select::space_around;
use crate::analysis::{Amount, AnalysisError};
use crate::layout::Top;
use crate::layout::scale::{Scale, nearest_float, plain};

/// One thing to look for. A rule of enclosure has two: edges that are too near, and what lies outside.
#[derive(Clone, Debug)]
pub(super) struct Test<'a> {
    /// The position of the rule.
    pub rule: usize,
    /// A test of one layer has it twice.
    pub layers: [Operand<'a>; 2],
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Distance(DistanceTest),
    Polygons(PolygonTest),
    /// Every coordinate must be a multiple of this.
    Grid(i64),
    Angle {
        allows_diagonals: bool,
    },
}

impl Kind {
    /// How far beyond a tile the test looks.
    pub(super) fn reach(&self, has_slants: bool) -> i64 {
        match self {
            Self::Distance(test) => test.reach(has_slants),
            Self::Polygons(test) => test.reach(has_slants).min(Sizing::MOST_STEPS),
            Self::Grid(_) | Self::Angle { .. } => 2,
        }
    }
}

/// Converts the figures of one rule. None is rounded: a limit between two steps stays there.
struct Steps<'r> {
    rule: &'r str,
    scale: Scale,
}

impl Steps<'_> {
    fn too_long(&self, length: &BigDecimal) -> AnalysisError {
        let reason =
            format!("in rule {}, {} is beyond the layout's grid", self.rule, plain(length));
        AnalysisError::Inapplicable { reason }
    }

    fn exact(&self, length: &BigDecimal) -> Result<BigDecimal, AnalysisError> {
        let steps = self.scale.exact_steps(length, 1);
        (steps <= Sizing::MOST_STEPS).then_some(steps).ok_or_else(|| self.too_long(length))
    }

    fn float(&self, length: &BigDecimal) -> Result<f64, AnalysisError> {
        Ok(nearest_float(&self.exact(length)?))
    }

    fn whole(&self, length: &BigDecimal, mode: RoundingMode) -> Result<u64, AnalysisError> {
        Ok(self.exact(length)?.with_scale_round(0, mode).to_u64().unwrap_or_default())
    }

    fn area(&self, area: &BigDecimal) -> Amount {
        Amount::at_least(&self.scale.exact_steps(area, 2))
    }

    fn limit(&self, min: &BigDecimal, metric: Metric) -> Result<Limit, AnalysisError> {
        let squared = self.exact(min)?.square().with_scale_round(0, RoundingMode::Ceiling);
        let whole = self.whole(min, RoundingMode::Ceiling)? as i64;
        Ok(Limit {
            steps: self.float(min)?,
            whole,
            squared: squared.to_u128().unwrap_or_default(),
            metric,
        })
    }

    fn size(&self, limits: [Option<&BigDecimal>; 2]) -> Result<[u64; 2], AnalysisError> {
        Ok([
            limits[0].map_or(Ok(0), |min| self.whole(min, RoundingMode::Ceiling))?,
            limits[1].map_or(Ok(u64::MAX), |max| self.whole(max, RoundingMode::Floor))?,
        ])
    }

    /// The least whole number of steps that is a multiple of a length.
    fn period(&self, length: &BigDecimal) -> Result<i64, AnalysisError> {
        let (digits, places) = self.exact(length)?.normalized().into_bigint_and_exponent();
        let power = num_bigint::BigInt::from(10).pow(places.unsigned_abs() as u32);
        let period = if places < 0 { digits * power } else { &digits / digits.gcd(&power) };
        period
            .to_i64()
            .filter(|it| (1..=Sizing::MOST_STEPS).contains(it))
            .ok_or_else(|| self.too_long(length))
    }

    fn distance(&self, distance: &Distance) -> Result<DistanceTest, AnalysisError> {
        let or_zero =
            |length: &Option<BigDecimal>| length.as_ref().map_or(Ok(0.0), |it| self.float(it));
        let both =
            |[a, b]: &[BigDecimal; 2]| Ok::<_, AnalysisError>([self.float(a)?, self.float(b)?]);
        Ok(DistanceTest {
            relation: distance.relation,
            limit: self.limit(&distance.min, distance.metric)?,
            min_run: or_zero(&distance.min_run)?,
            diagonal: distance.diagonal,
            min_length: or_zero(&distance.min_length)?,
            line_end: distance.line_end.as_ref().map(both).transpose()?,
        })
    }
}

/// The tests of the rule at a position, given its layers. There are none if the layout lacks a layer
/// that the rule is about. A missing layer that should enclose another is a fault, not a lack.
pub(super) fn tests_of<'a>(
    top: &Top<'a>,
    (position, rule): (usize, &Rule),
    layers: &[Option<Resolved<'a>>],
) -> Result<Vec<Test<'a>>, AnalysisError> {
    let steps = Steps { rule: &rule.name, scale: Scale::new(top.layout().unit()) };
    let (Some(first), second) = (&layers[0], &layers[layers.len() - 1]) else {
        return Ok(Vec::new());
    };
    let test = |kind: Kind, layers: [&Resolved<'a>; 2]| Test {
        rule: position,
        layers: layers.map(|layer| layer.clone().into_operand()),
        kind,
    };
    let mut tests = Vec::new();
    let mut forbid = |operator: Operator| {
        let none = Expr::Operand(Operand::EMPTY);
        let second = second.as_ref().or((operator == Operator::Difference).then_some(&none));
        tests.extend(
            second.map(|it| test(Kind::Polygons(PolygonTest::Misplaced(operator)), [first, it])),
        );
    };
    let kind = match &rule.form {
        Form::Distance(distance) => {
            if distance.relation == Relation::Enclosure {
                forbid(Operator::Difference);
            } else if distance.forbids_overlap {
                forbid(Operator::Intersection);
            }
            if distance.min.is_zero() {
                return Ok(tests);
            }
            Kind::Distance(steps.distance(distance)?)
        }
        Form::OppositeSides { min, or_all, is_at_corners } => {
            forbid(Operator::Difference);
            let or_all = or_all.as_ref().map_or(Ok(f64::INFINITY), |all| steps.float(all))?;
            let (limit, is_at_corners) = (steps.limit(min, Metric::Projection)?, *is_at_corners);
            Kind::Polygons(PolygonTest::OppositeSides(Endcaps { limit, or_all, is_at_corners }))
        }
        Form::Area(min) => Kind::Polygons(PolygonTest::Area(steps.area(min))),
        Form::HoleArea(min) => {
            // With this much room, the outside is nowhere so narrow as to be taken for a hole.
            let room = (steps.area(min).to_f64().sqrt() as i64).min(Sizing::MOST_STEPS);
            let (space, frame) = space_around(top, &rule.name, first, room)?;
            let kind = Kind::Polygons(PolygonTest::HoleArea(steps.area(min), frame));
            return Ok(vec![test(kind, [&space; 2])]);
        }
        Form::Size { min, max } => {
            Kind::Polygons(PolygonTest::Size(steps.size([min.as_ref(), max.as_ref()])?, false))
        }
        Form::Square(side) => Kind::Polygons(PolygonTest::Size(steps.size([Some(side); 2])?, true)),
        Form::Antenna(_) => return Ok(tests),
        Form::Forbid => Kind::Polygons(PolygonTest::Forbid),
        Form::Grid(step) => Kind::Grid(steps.period(step)?),
        &Form::Angle { allows_diagonals } => Kind::Angle { allows_diagonals },
    };
    tests.extend(second.as_ref().map(|second| test(kind, [first, second])));
    Ok(tests)
}
