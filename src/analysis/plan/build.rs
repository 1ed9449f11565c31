//! Making the plan of one expression, of one in two layouts, or of the layers of nets.

use std::collections::HashMap;

use super::formula::MOST_OPERANDS;
use super::resolve::{Resolved, parse_for, resolve, with_names_of};
use super::{Family, Input, Node, NodeId, Plan};
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Expr, Operator};
use crate::layout::transform::Transform;
use crate::layout::{LayoutError, Top};

/// The limit on the layers of nets, together with the operands of those that are expressions.
const MOST_LAYERS_OF_NETS: usize = u8::MAX as usize;

impl<'a> Plan<'a> {
    pub(crate) fn of(top: &Top<'a>, text: &str) -> Result<Self, AnalysisError> {
        let mut plan = Self::empty(text, top.shape_limit());
        let expr = resolve(top, &parse_for(&[top], text)?, &mut plan.missing);
        let operands = distinct_operands(&expr, text, MOST_OPERANDS)?;
        let root = plan.add(top, Family::default(), &expr, &operands)?;
        Ok(Self { outputs: vec![root.clone()], root, ..plan })
    }

    /// The plan that applies an operator to what one expression covers in each of two layouts. Also
    /// returns the expression of each layout.
    pub(crate) fn of_both(
        tops: [&Top<'a>; 2],
        text: &str,
        operator: Operator,
    ) -> Result<(Self, [Expr<NodeId>; 2]), AnalysisError> {
        if tops[0].layout().unit() != tops[1].layout().unit() {
            return Err(AnalysisError::DifferentGrids);
        }
        let mut plan = Self::empty(text, tops[0].shape_limit().max(tops[1].shape_limit()));
        let written = parse_for(&tops, text)?;
        let mut missing = [Vec::new(), Vec::new()];
        let mut add_side = |side: usize| {
            let written = with_names_of(tops[1 - side], tops[side], &written);
            let expr = resolve(tops[side], &written, &mut missing[side]);
            let operands = distinct_operands(&expr, text, MOST_OPERANDS / 2)?;
            let family = Family { is_second: side == 1, is_boundary: false };
            plan.add(tops[side], family, &expr, &operands)
        };
        let [old, new] = [add_side(0)?, add_side(1)?];
        plan.missing =
            missing[0].iter().filter(|name| missing[1].contains(name)).cloned().collect();
        // A table may lie further out than the arithmetic of another file's slanted edges reaches.
        let is_far = |extent| Transform::default().checked_bounds(extent).is_none();
        if plan.slanted_count() > 0 && plan.extent().is_some_and(is_far) {
            return Err(LayoutError::NoCommonGrid.into());
        }
        let root = if operator == Operator::Union && written.as_operand().is_some() {
            plan.add_union_of_all()
        } else {
            old.clone().then(operator, new.clone())
        };
        Ok((Self { outputs: vec![root.clone()], root, ..plan }, [old, new]))
    }

    /// The plan with one output for each layer or expression of nets. Its root is the union of all
    /// the layers that they name.
    pub(crate) fn of_nets(top: &Top<'a>, texts: &[&str]) -> Result<Self, AnalysisError> {
        let mut plan = Self::empty(&texts.join(", "), top.shape_limit());
        let mut count = texts.len();
        // No conductor may be written in two ways, since connections refer to it by its text.
        let mut union_with = HashMap::new();
        let mut expression_meaning = HashMap::new();
        for &text in texts {
            let expr = resolve(top, &parse_for(&[top], text)?, &mut plan.missing);
            let mut operands = distinct_operands(&expr, text, MOST_OPERANDS)?;
            operands.sort_unstable();
            let mut layers = operands.iter().flatten().copied();
            let clash = if expr.as_operand().is_some() {
                layers.find_map(|layer| Some((layer, union_with.insert(layer, text)?)))
            } else {
                count += operands.len();
                let truth = numbered(&expr, &operands).map(|&place| place as u8).truth_table();
                layers.next().zip(expression_meaning.insert((operands.clone(), truth), text))
            };
            if let Some((layer, earlier)) = clash {
                let unions = [earlier, text].map(String::from);
                return Err(AnalysisError::SharedLayer { layer: layer.into(), unions });
            } else if count > MOST_LAYERS_OF_NETS {
                let most = MOST_LAYERS_OF_NETS;
                return Err(AnalysisError::TooManyOperands { expression: plan.name, most });
            }
            let output = plan.add(top, Family::default(), &expr, &operands)?;
            plan.outputs.push(output);
        }
        Ok(Self { root: plan.add_union_of_all(), ..plan })
    }

    /// A plan without inputs, whose root is still to be set.
    fn empty(name: &str, max_shapes: u64) -> Self {
        Self {
            name: name.into(),
            max_shapes,
            missing: Vec::new(),
            inputs: Vec::new(),
            nodes: Vec::new(),
            root: Expr::Operand(NodeId(0)),
            outputs: Vec::new(),
            clip: None,
            boundary: None,
        }
    }

    /// Adds a node for each of an expression's distinct operands, and returns the expression of nodes.
    fn add(
        &mut self,
        top: &Top<'a>,
        family: Family,
        expr: &Resolved<'a>,
        operands: &[Vec<&'a str>],
    ) -> Result<Expr<NodeId>, AnalysisError> {
        let first_node = self.nodes.len();
        for names in operands {
            let earlier = self.inputs.len();
            let node = NodeId(self.nodes.len() as u16);
            for &name in names {
                let layer = top.layer(name)?;
                let first_shape = self
                    .inputs
                    .last()
                    .map_or(0, |last| last.first_shape + last.layer.shape_count());
                // Even to count slanted shapes, those below a turned instance have to be flattened.
                if first_shape.checked_add(layer.shape_count()).is_none()
                    || layer.turned_work() > self.max_shapes
                {
                    return Err(self.too_many_shapes());
                }
                let is_same = |input: &Input<'_>| input.family == family && input.name == name;
                let is_counted = !self.inputs[..earlier].iter().any(is_same);
                let layer = layer.into();
                self.inputs.push(Input { layer, name, node, family, first_shape, is_counted });
            }
            self.nodes.push(Node { inputs: earlier as u32..self.inputs.len() as u32 });
        }
        Ok(numbered(expr, operands).map(|place| NodeId((first_node + place) as u16)))
    }

    fn add_union_of_all(&mut self) -> Expr<NodeId> {
        self.nodes.push(Node { inputs: 0..self.inputs.len() as u32 });
        Expr::Operand(NodeId(self.nodes.len() as u16 - 1))
    }
}

/// The operands of an expression in the order of their first mention. Fails if there are more than
/// `most`.
fn distinct_operands<'a>(
    expr: &Resolved<'a>,
    text: &str,
    most: usize,
) -> Result<Vec<Vec<&'a str>>, AnalysisError> {
    let mut distinct = Vec::new();
    for operand in expr.operands() {
        distinct.extend((!distinct.contains(operand)).then(|| operand.clone()));
        if distinct.len() > most {
            return Err(AnalysisError::TooManyOperands { expression: text.into(), most });
        }
    }
    Ok(distinct)
}

/// Replaces each operand by its position in a list.
fn numbered<'a>(expr: &Resolved<'a>, operands: &[Vec<&'a str>]) -> Expr<usize> {
    expr.map(|operand| operands.iter().take_while(|&other| other != operand).count())
}
