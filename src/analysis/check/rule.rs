//! Design rules as a person states them, with lengths in µm and areas in µm².

use std::fmt;
use std::sync::Arc;

use bigdecimal::{BigDecimal, Zero};

use crate::layout::scale::plain;

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub description: Option<String>,
    /// One expression, or two for a separation, an enclosure or an antenna rule.
    pub layers: Vec<String>,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Distance(Box<Distance>),
    /// The second layer must enclose each polygon of the first by `min` on two opposite sides, or
    /// else by `or_all` on every side.
    OppositeSides {
        min: BigDecimal,
        or_all: Option<BigDecimal>,
        /// Whether two scant sides are a violation only where they meet in a corner.
        is_at_corners: bool,
    },
    /// The least area of a polygon.
    Area(BigDecimal),
    /// The least area of an empty space that the layer surrounds.
    HoleArea(BigDecimal),
    /// Limits on both sides of the box around a polygon.
    Size {
        min: Option<BigDecimal>,
        max: Option<BigDecimal>,
    },
    /// Each polygon must be a square with this side.
    Square(BigDecimal),
    Forbid,
    /// The first layer is a level of the stack, and the second the gates.
    Antenna(Box<Antenna>),
    /// Each vertex must lie on a grid of this step.
    Grid(BigDecimal),
    /// Each edge must lie at a multiple of 45°, or of 90° if this is false.
    Angle {
        allows_diagonals: bool,
    },
}

/// The conductors of a process in the order in which they are made: poly, contacts, and then metals and
/// vias in turn. Each is joined to the one before it, gates to the first, and diodes to the second.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    pub levels: Vec<String>,
    /// One for each level.
    pub thicknesses: Vec<Option<BigDecimal>>,
    pub diode: Option<String>,
    /// The diodes of a net protect it if they have more than this area.
    pub diode_area: BigDecimal,
}

/// The greatest ratio of what a net has on one level to the area of its gates.
#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pub stack: Arc<Stack>,
    pub level: usize,
    /// Whether the level counts with its perimeter times its thickness.
    pub is_side_area: bool,
    pub is_cumulative: bool,
    /// Whether the gates' own area is taken off the level's.
    pub minus_gate: bool,
    pub max: BigDecimal,
    pub passes_at_max: bool,
    /// Judges only the nets that a diode protects, or only the others.
    pub protected: Option<bool>,
    /// What a protected net may have beyond `max`: outright, and for each µm² of its diodes.
    pub diode_bonus: BigDecimal,
    pub per_diode_area: BigDecimal,
}

impl Antenna {
    /// The first level above the contacts.
    const FIRST_METAL: usize = 2;

    /// The levels whose ratios are added up: a metal with the lower metals, and a via with the lower vias.
    pub(crate) fn levels(&self) -> impl Iterator<Item = usize> + use<> {
        let lowest =
            if self.is_cumulative { self.level.min(Self::FIRST_METAL) } else { self.level };
        (lowest..=self.level).rev().step_by(2)
    }
}

impl fmt::Display for Antenna {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cumulative = if self.is_cumulative { "cumulative " } else { "" };
        let measure = if self.is_side_area { "side area" } else { "area" };
        let sign = if self.passes_at_max { '≤' } else { '<' };
        write!(f, "{cumulative}{measure} ratio {sign} {}", plain(&self.max))?;
        let allowances =
            [(&self.diode_bonus, " with a diode"), (&self.per_diode_area, " per µm² of diode")];
        for (more, reason) in allowances.into_iter().filter(|(more, _)| !more.is_zero()) {
            write!(f, ", + {}{reason}", plain(more))?;
        }
        f.write_str(
            self.protected.map_or("", |it| if it { " with a diode" } else { " without a diode" }),
        )
    }
}

/// The least distance between two edges that face each other.
#[derive(Clone, Debug)]
pub(crate) struct Distance {
    pub relation: Relation,
    pub min: BigDecimal,
    pub metric: Metric,
    /// Only edges that run side by side for at least this length are judged.
    pub min_run: Option<BigDecimal>,
    pub diagonal: Option<Diagonal>,
    /// An edge counts as diagonal only if it is at least this long.
    pub min_length: Option<BigDecimal>,
    /// Of the second layer only the ends of lines are judged: of those narrower than the first
    /// length, and at least as long as the second.
    pub line_end: Option<[BigDecimal; 2]>,
    /// For a separation, whether each polygon that both layers cover is a violation too.
    pub forbids_overlap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Width,
    Space,
    Separation,
    /// Of the first layer by the second.
    Enclosure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Metric {
    #[default]
    Euclidean,
    /// Only what lies straight in front of an edge is near it.
    Projection,
}

/// How many edges of a pair must lie at 45° for it to be judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Diagonal {
    Both,
    Either,
}

/// What the value of a violation measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Length,
    Area,
    Degrees,
    Ratio,
}

impl Distance {
    pub(crate) fn new(relation: Relation, min: BigDecimal) -> Self {
        let (metric, min_run, diagonal, min_length, line_end, forbids_overlap) = Default::default();
        Self { relation, min, metric, min_run, diagonal, min_length, line_end, forbids_overlap }
    }
}

impl Form {
    pub(crate) fn quantity(&self) -> Quantity {
        match self {
            Self::Area(_) | Self::HoleArea(_) | Self::Forbid => Quantity::Area,
            Self::Angle { .. } => Quantity::Degrees,
            Self::Antenna(_) => Quantity::Ratio,
            _ => Quantity::Length,
        }
    }
}

/// What the rule asks, without its layers and units, such as `space ≥ 0.18`.
impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clause = |before: &str, number: &Option<BigDecimal>| {
            number.as_ref().map(|number| format!("{before}{}", plain(number))).unwrap_or_default()
        };
        match self {
            Self::Distance(distance) => {
                let Distance { relation, min, min_run, diagonal, line_end, .. } = &**distance;
                let relation = ["width", "space", "separation", "enclosure"][*relation as usize];
                let slant = diagonal.map_or("", |_| " at 45°");
                let ends = line_end.as_ref().map_or("", |_| " at line ends");
                write!(f, "{relation}{slant}{ends} ≥ {}{}", plain(min), clause(" over ", min_run))
            }
            Self::OppositeSides { min, or_all, is_at_corners } => {
                let sides = if *is_at_corners { "a side of each corner" } else { "opposite sides" };
                write!(f, "{sides} ≥ {}{}", plain(min), clause(", or all ≥ ", or_all))
            }
            Self::Area(min) => write!(f, "area ≥ {}", plain(min)),
            Self::HoleArea(min) => write!(f, "hole area ≥ {}", plain(min)),
            Self::Size { min, max } => {
                write!(f, "size{}{}", clause(" ≥ ", min), clause(" ≤ ", max))
            }
            Self::Square(side) => write!(f, "size = {}", plain(side)),
            Self::Antenna(antenna) => antenna.fmt(f),
            Self::Forbid => f.write_str("forbidden"),
            Self::Grid(step) => write!(f, "grid of {}", plain(step)),
            Self::Angle { allows_diagonals } => {
                write!(f, "angles of {}°", if *allows_diagonals { 45 } else { 90 })
            }
        }
    }
}
