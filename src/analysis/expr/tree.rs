//! The tree of a boolean expression, over operands of any type.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Union,
    Difference,
    Intersection,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr<T> {
    Operand(T),
    /// A first value, and steps that are applied to it from left to right. So a long expression makes
    /// a wide tree, and only brackets make a deep one.
    Chain(Box<Self>, Vec<(Operator, Self)>),
}

impl<T> Expr<T> {
    /// The expression `self operator right`.
    pub(crate) fn then(self, operator: Operator, right: Self) -> Self {
        let (first, mut steps) = match self {
            Self::Chain(first, steps) => (first, steps),
            operand => (operand.into(), Vec::new()),
        };
        steps.push((operator, right));
        Self::Chain(first, steps)
    }

    /// The only operand of an expression that has no operator.
    pub(crate) fn as_operand(&self) -> Option<&T> {
        if let Self::Operand(operand) = self { Some(operand) } else { None }
    }

    /// Computes a value from the operands up, and from left to right.
    pub(crate) fn evaluate<'e, V>(
        &'e self,
        operand: &mut dyn FnMut(&'e T) -> V,
        apply: &dyn Fn(V, Operator, V) -> V,
    ) -> V {
        match self {
            Self::Operand(value) => operand(value),
            Self::Chain(first, steps) => {
                steps.iter().fold(first.evaluate(operand, apply), |left, (operator, right)| {
                    apply(left, *operator, right.evaluate(operand, apply))
                })
            }
        }
    }

    /// The operands from left to right, as often as they occur.
    pub(crate) fn operands(&self) -> Vec<&T> {
        let mut all = Vec::new();
        self.evaluate(&mut |operand| all.push(operand), &|(), _, ()| ());
        all
    }

    pub(crate) fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Expr<U> {
        self.evaluate(&mut |operand| Expr::Operand(convert(operand)), &Expr::then)
    }

    /// As [`map`](Self::map), but stops converting at the first error.
    pub(crate) fn try_map<U, E>(
        &self,
        convert: &mut dyn FnMut(&T) -> Result<U, E>,
    ) -> Result<Expr<U>, E> {
        match self {
            Self::Operand(value) => convert(value).map(Expr::Operand),
            Self::Chain(first, steps) => {
                steps.iter().try_fold(first.try_map(convert)?, |left, (operator, right)| {
                    Ok(left.then(*operator, right.try_map(convert)?))
                })
            }
        }
    }

    /// Simplifies the expression, given that the operands for which `convert` returns `None` are empty.
    /// Returns `None` if that makes the whole expression empty.
    pub(crate) fn filter_map<U>(&self, convert: impl Fn(&T) -> Option<U>) -> Option<Expr<U>> {
        let apply = |left: Option<Expr<U>>, operator, right| match (left, operator, right) {
            (Some(left), _, Some(right)) => Some(left.then(operator, right)),
            (_, Operator::Intersection, _) => None,
            (left, Operator::Difference, _) => left,
            (left, _, right) => left.or(right),
        };
        self.evaluate(&mut |operand| convert(operand).map(Expr::Operand), &apply)
    }
}

impl Expr<u8> {
    /// Whether the expression covers a point, for each set of operands that may cover it. Operand `n`
    /// is bit `n` of the index.
    pub(crate) fn truth_table(&self) -> Vec<bool> {
        let apply = |left: bool, operator, right: bool| match operator {
            Operator::Union => left || right,
            Operator::Difference => left && !right,
            Operator::Intersection => left && right,
            Operator::Xor => left != right,
        };
        let sets = 2_usize << self.operands().into_iter().fold(0, |last, &next| next.max(last));
        (0..sets).map(|set| self.evaluate(&mut |operand| set >> operand & 1 == 1, &apply)).collect()
    }
}
