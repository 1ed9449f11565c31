//! The operands of an expression once its names have been found in a layout.

use std::fmt;
use std::sync::Arc;

use crate::analysis::expr::Expr;
use crate::layout::{Layer, Layout};

pub(crate) type Resolved<'a> = Expr<Operand<'a>>;

/// The debug form tells two operands of one top cell apart.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand<'a> {
    /// The union of layers that have shapes, sorted by name.
    Layers(Vec<Source<'a>>),
    /// A layer that has been computed, whose shapes are only parts of its polygons.
    Derived(Source<'a>),
    Sized(Box<Resolved<'a>>, Sizing),
}

/// A layer of a layout, or one that is derived from it.
#[derive(Clone)]
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub layer: Arc<Layer<'a>>,
    /// The address of the layout that holds a derived layer, and 0 for any other layer.
    pub(super) derived: usize,
}

/// How much wider a shape gets in all, in steps of the grid. It is twice the distance by which each
/// edge moves. If it is odd, the upper and right edges move a step further than the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sizing(pub i64);

impl Sizing {
    /// The limit on a distance that an operator or a rule looks, so that sums of them cannot overflow.
    pub(crate) const MOST_STEPS: i64 = 1 << 48;

    /// How far along either axis a shape can change the result. The corner between two slanted
    /// edges moves √2 times as far as they do, and is rounded.
    pub(crate) fn reach(self, has_slants: bool) -> i64 {
        let steps = (self.0.abs() + 1) / 2;
        if has_slants && steps > 0 { steps + steps / 2 + 3 } else { steps }
    }
}

impl<'a> Operand<'a> {
    pub(crate) const EMPTY: Self = Self::Layers(Vec::new());

    /// The names of the layers that a tile reads for the operand, from left to right.
    pub(crate) fn layer_names(&self) -> Vec<&'a str> {
        match self {
            Self::Layers(sources) => sources.iter().map(|source| source.name).collect(),
            Self::Derived(_) => Vec::new(),
            Self::Sized(of, _) => of.operands().into_iter().flat_map(Self::layer_names).collect(),
        }
    }

    /// The only layer of a derived layout.
    pub(crate) fn derived(layout: &'a Layout) -> Result<Self, crate::layout::LayoutError> {
        let name = Layout::DERIVED_LAYER;
        let layer = layout.top(None)?.layer(name)?.into();
        Ok(Self::Derived(Source { name, layer, derived: std::ptr::from_ref(layout).addr() }))
    }
}

impl<'a> Resolved<'a> {
    /// The expression without the layers that the layout lacks. `None` if that leaves nothing,
    /// whatever the other layers hold.
    pub(crate) fn without_missing(&self) -> Option<Self> {
        self.filter_map(|operand| (*operand != Operand::EMPTY).then(|| operand.clone()))
    }

    /// One operand that covers what the expression does.
    pub(crate) fn into_operand(self) -> Operand<'a> {
        match self {
            Self::Operand(operand) => operand,
            chain => Operand::Sized(chain.into(), Sizing(0)),
        }
    }
}

impl PartialEq for Source<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.derived) == (other.name, other.derived)
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.name, self.derived).fmt(f)
    }
}
