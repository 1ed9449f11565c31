//! Making the plan of one expression, of one in two layouts, or of the layers of nets.

use std::collections::HashMap;

use super::formula::MOST_OPERANDS;
use super::node::NodeKind;
use super::operand::{Operand, Resolved, Sizing, Source};
use super::resolve::{Resolver, Select, parse_for, with_names_of};
use super::{Family, Input, NodeId, Plan};
use crate::analysis::AnalysisError;
use crate::analysis::expr::{Expr, Operator, Term};
use crate::layout::transform::Transform;
use crate::layout::{LayoutError, Top};

/// The limit on the layers of nets, together with the operands of those that are expressions.
const MOST_LAYERS_OF_NETS: usize = u8::MAX as usize;

/// The plan of one expression in two layouts.
pub(crate) struct Comparison<'a> {
    pub plan: Plan<'a>,
    /// The expression of each layout. They differ only in their nodes.
    pub sides: [Expr<NodeId>; 2],
    /// For each union of layers in the expression, its layers in each layout.
    pub unions: Vec<[Vec<Source<'a>>; 2]>,
}

/// Adds expressions to a plan. Equal operands share a node.
pub(crate) struct Builder<'a> {
    plan: Plan<'a>,
    family: Family,
    known: Vec<(Operand<'a>, NodeId)>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(name: &str, max_shapes: u64) -> Self {
        let plan = Plan {
            name: name.into(),
            max_shapes,
            missing: Vec::new(),
            warnings: Default::default(),
            period: 1,
            sources: Vec::new(),
            growth: 0,
            inputs: Vec::new(),
            nodes: Vec::new(),
            root: Expr::Operand(NodeId(0)),
            outputs: Vec::new(),
            clip: None,
            boundary: None,
        };
        Self { plan, family: Family::default(), known: Vec::new() }
    }

    /// Returns the expression of nodes.
    pub(crate) fn add(&mut self, expr: &Resolved<'a>) -> Result<Expr<NodeId>, AnalysisError> {
        distinct_operands(expr, &self.plan.name, MOST_OPERANDS)?;
        expr.try_map(&mut |operand| self.node(operand))
    }

    pub(crate) fn node(&mut self, operand: &Operand<'a>) -> Result<NodeId, AnalysisError> {
        if let Some(&(_, node)) = self.known.iter().find(|(known, _)| known == operand) {
            return Ok(node);
        }
        let kind = match operand {
            Operand::Layers(sources) => NodeKind::Layers(self.add_inputs(sources)?),
            Operand::Derived(source) => NodeKind::Derived(self.add_inputs([source])?),
            Operand::Sized(of, by) => NodeKind::Sized(self.add(of)?, *by),
        };
        let node = self.plan.push_node(kind);
        self.known.push((operand.clone(), node));
        Ok(node)
    }

    /// Adds the inputs of the node that comes next.
    fn add_inputs<'s>(
        &mut self,
        sources: impl IntoIterator<Item = &'s Source<'a>>,
    ) -> Result<std::ops::Range<u32>, AnalysisError>
    where
        'a: 's,
    {
        let plan = &mut self.plan;
        let (earlier, node) = (plan.inputs.len() as u32, NodeId(plan.nodes.len() as u32));
        for Source { layer, derived, .. } in
            sources.into_iter().filter(|it| it.layer.shape_count() > 0)
        {
            let last = plan.inputs.last();
            let first_shape = last.map_or(0, |last| last.first_shape + last.layer.shape_count());
            first_shape.checked_add(layer.shape_count()).ok_or_else(|| plan.too_many_shapes())?;
            let family = Family { derived: *derived, ..self.family };
            plan.inputs.push(Input { layer: layer.clone(), node, family, first_shape });
        }
        Ok(earlier..plan.inputs.len() as u32)
    }

    fn add_union_of_all(&mut self) -> Expr<NodeId> {
        Expr::Operand(self.plan.push_node(NodeKind::Layers(0..self.plan.inputs.len() as u32)))
    }

    /// Takes over what a resolver has found, apart from the missing layers.
    fn note(&mut self, resolver: &Resolver<'_, 'a>) {
        self.plan.sources.extend(resolver.sources.values().cloned());
        self.plan.warnings.append(&resolver.warnings);
        self.plan.growth = self.plan.growth.max(resolver.growth);
    }

    fn finish(self, root: Expr<NodeId>, outputs: Vec<Expr<NodeId>>) -> Plan<'a> {
        let mut plan = Plan { root, outputs, ..self.plan };
        plan.set_reach(0);
        plan
    }

    /// A plan with an output for each expression, which shares no node with another.
    fn finish_conductors(
        mut self,
        conductors: impl IntoIterator<Item = Resolved<'a>>,
    ) -> Result<Plan<'a>, AnalysisError> {
        let mut outputs = Vec::new();
        for conductor in conductors {
            self.known.clear();
            outputs.push(self.add(&conductor)?);
        }
        let root = self.add_union_of_all();
        Ok(self.finish(root, outputs))
    }

    /// A plan whose outputs are the merged polygons of some expressions, even of those that are
    /// layers. The first is its root.
    pub(crate) fn finish_merged(self, outputs: Vec<Expr<NodeId>>) -> Plan<'a> {
        let merged = |expr: Expr<NodeId>| Expr::Chain(expr.into(), Vec::new());
        let outputs = Vec::from_iter(outputs.into_iter().map(merged));
        self.finish(outputs[0].clone(), outputs)
    }
}

impl<'a> Plan<'a> {
    pub(crate) fn of(top: &Top<'a>, text: &str, select: Select) -> Result<Self, AnalysisError> {
        let mut resolver = Resolver::new(top, select);
        let mut builder = Builder::new(text, top.shape_limit());
        let root = builder.add(&resolver.resolve(&parse_for(&[top], text)?, text)?)?;
        builder.note(&resolver);
        Ok(Self { missing: resolver.missing, ..builder.finish(root.clone(), vec![root]) })
    }

    /// The plan that applies an operator to what one expression covers in each of two layouts.
    pub(crate) fn of_both(
        tops: [&Top<'a>; 2],
        text: &str,
        operator: Operator,
        select: Select,
    ) -> Result<Comparison<'a>, AnalysisError> {
        if tops[0].layout().unit() != tops[1].layout().unit() {
            return Err(AnalysisError::DifferentGrids);
        }
        let mut builder = Builder::new(text, tops[0].shape_limit().max(tops[1].shape_limit()));
        let written = parse_for(&tops, text)?;
        let mut add_side = |side: usize| {
            let mut resolver = Resolver::new(tops[side], select);
            let expr =
                resolver.resolve(&with_names_of(tops[1 - side], tops[side], &written), text)?;
            distinct_operands(&expr, text, MOST_OPERANDS / 2)?;
            builder.known.clear();
            builder.family.is_second = side == 1;
            builder.note(&resolver);
            Ok::<_, AnalysisError>((builder.add(&expr)?, resolver))
        };
        let [(old, before), (new, after)] = [add_side(0)?, add_side(1)?];
        let is_union = matches!(written.as_operand(), Some(Term::Layers(_)));
        let root = if operator == Operator::Union && is_union {
            builder.add_union_of_all()
        } else {
            old.clone().then(operator, new.clone())
        };
        let mut plan = builder.finish(root.clone(), vec![root]);
        plan.missing = before.missing.into_iter().filter(|it| after.missing.contains(it)).collect();
        // A table may lie further out than the arithmetic of another file's slanted edges reaches.
        let is_far = |extent| Transform::default().checked_bounds(extent).is_none();
        if plan.slanted_count() > 0 && plan.extent().is_some_and(is_far) {
            return Err(LayoutError::NoCommonGrid.into());
        }
        let unions = before.unions.into_iter().zip(after.unions).map(Into::into).collect();
        Ok(Comparison { plan, sides: [old, new], unions })
    }

    /// The plan with one output for each layer or expression of nets. Its root is the union of all
    /// the layers that they name.
    pub(crate) fn of_nets(
        top: &Top<'a>,
        texts: &[&str],
        select: Select,
    ) -> Result<Self, AnalysisError> {
        let name = texts.join(", ");
        let mut resolver = Resolver::new(top, select);
        let mut builder = Builder::new(&name, top.shape_limit());
        let mut outputs = Vec::new();
        let mut count = texts.len();
        // No conductor may be written in two ways, since connections refer to it by its text.
        let mut union_with = HashMap::new();
        let mut expression_meaning = HashMap::new();
        for &text in texts {
            let earlier_unions = resolver.unions.len();
            let expr = resolver.resolve(&parse_for(&[top], text)?, text)?;
            let mut operands = distinct_operands(&expr, text, MOST_OPERANDS)?;
            let mut layers = resolver.unions[earlier_unions..].iter().flatten().map(|it| it.name);
            let clash = if let Some(Operand::Layers(_)) = expr.as_operand() {
                layers.find_map(|layer| Some((layer, union_with.insert(layer, text)?)))
            } else {
                count += operands.len();
                operands.sort_by_cached_key(|operand| format!("{operand:?}"));
                let place =
                    |own: &Operand<'a>| operands.iter().take_while(|&&it| it != own).count();
                let truth = expr.map(|operand| place(operand) as u8).truth_table();
                layers.min().zip(expression_meaning.insert((format!("{operands:?}"), truth), text))
            };
            if let Some((layer, earlier)) = clash {
                let unions = [earlier, text].map(String::from);
                return Err(AnalysisError::SharedLayer { layer: layer.into(), unions });
            } else if count > MOST_LAYERS_OF_NETS {
                let most = MOST_LAYERS_OF_NETS;
                return Err(AnalysisError::TooManyOperands { expression: name, most });
            }
            outputs.push(expr);
        }
        builder.note(&resolver);
        Ok(Self { missing: resolver.missing, ..builder.finish_conductors(outputs)? })
    }

    /// As [`of_nets`](Self::of_nets), for expressions that have been resolved.
    pub(crate) fn of_conductors(
        name: &str,
        max_shapes: u64,
        conductors: impl IntoIterator<Item = Resolved<'a>>,
    ) -> Result<Self, AnalysisError> {
        Builder::new(name, max_shapes).finish_conductors(conductors)
    }

    /// Keeps of the root only the parts that are more than `steps` thick, and returns the node that
    /// covers those. The plan must not be clipped yet.
    pub(crate) fn keep_thicker_than(&mut self, steps: i64) -> NodeId {
        let core = self.push_node(NodeKind::Sized(self.root.clone(), Sizing(-steps)));
        let thick = self.push_node(NodeKind::Sized(Expr::Operand(core), Sizing(steps)));
        self.root = self.root.clone().then(Operator::Intersection, Expr::Operand(thick));
        self.outputs = vec![self.root.clone()];
        self.set_reach(0);
        thick
    }
}

/// The operands of an expression in the order of their first mention. Fails if there are more than
/// `most`.
fn distinct_operands<'e, 'a>(
    expr: &'e Resolved<'a>,
    text: &str,
    most: usize,
) -> Result<Vec<&'e Operand<'a>>, AnalysisError> {
    let mut distinct = Vec::new();
    for operand in expr.operands() {
        distinct.extend((!distinct.contains(&operand)).then_some(operand));
        if distinct.len() > most {
            return Err(AnalysisError::TooManyOperands { expression: text.into(), most });
        }
    }
    Ok(distinct)
}
