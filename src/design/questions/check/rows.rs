//! The rows of a check: a rule, and a violation of it.

use crate::design::Bounds;
use crate::design::record::{Field, Nested};
use crate::design::sheet::{Column, Row, Sheet};
use crate::design::write::markers::{Category, Marked};
use crate::geometry::edge::Edge;
use crate::layout::Unit;
use crate::layout::scale::{Scale, nearest_float};

record! {
    /// What one rule has found.
    RuleCheck {
        /// The rule's name.
        rule: String,
        /// The layer or expression that the rule is about, or two with a comma between them.
        layers: String => for_programs(),
        /// What the rule asks, such as `space ≥ 0.18`.
        asks: String,
        /// The rule's own description.
        description: Option<String> => for_programs(),
        /// The unit of the violations' values: `µm`, `µm²`, `°` or `%`. A file without a unit has
        /// none for lengths and areas, and a ratio has none.
        unit: Option<String> => for_programs(),
        /// False if the rule had nothing to look at, since the layout lacks its layers.
        checked: bool => for_programs(),
        /// The number of violations in the flattened layout.
        violations: u64,
        /// Whether there are none.
        passes: bool => for_programs(),
        /// As many violations as the query [lists](crate::design::Query::list), the worst first.
        list: Nested<RuleViolation>,
    }
}

record! {
    /// A pair of edges, a polygon, an edge, a vertex, a gate or a density window that breaks a rule.
    RuleViolation {
        /// The box around the parts that break the rule.
        bounds: Bounds => key("box"),
        /// The distance, side, area, angle, ratio or density that was measured, in the rule's unit.
        value: f64 => plain(),
        /// The lowest cell that holds all shapes of the rule's layers which meet the box.
        cell: Option<String>,
        /// For an antenna rule, the level that is judged.
        level: Option<String> => optional(),
        /// For an antenna rule, the name of the gate's finished net, if the top cell has a label on it.
        net: Option<String> => optional(),
        /// For a rule of distance, the parts of the two edges that are too near.
        edges: Option<EdgePair>,
    }
}

/// Two edges on a layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EdgePair(pub(super) [Edge; 2], pub(super) Unit);

impl EdgePair {
    /// The `[x, y]` of both ends of each edge, in µm if the file has a unit, and otherwise in the
    /// file's numbers.
    pub fn um(self) -> [[[f64; 2]; 2]; 2] {
        let scale = Scale::new(self.1);
        let in_microns = |steps: i64| nearest_float(&scale.for_people(&steps.into(), 1));
        self.steps().map(|ends| ends.map(|end| end.map(in_microns)))
    }

    /// The exact ends, in steps of the [grid](crate::design::Findings::unit).
    pub fn steps(self) -> [[[i64; 2]; 2]; 2] {
        self.0.map(|edge| [edge.from, edge.to])
    }
}

/// The edges have no column. Only markers show them.
impl Field for Option<EdgePair> {
    fn declare(_: Column, _: &mut Sheet) {}

    fn add_to(&self, _: Column, row: &mut Row) {
        row.edges = self.map(|pair| pair.0.into());
    }
}

impl Marked for RuleCheck {
    fn category(&self, most: usize) -> anyhow::Result<Category> {
        let about = self.description.as_ref().map(|it| format!("{it}: ")).unwrap_or_default();
        let description = format!("{about}{} on {}", self.asks, self.layers);
        Ok(Category {
            description,
            ..Category::new(&self.rule, self.violations, self.list(), most)
        })
    }
}
