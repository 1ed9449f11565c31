use crate::layout::LayoutError;
use crate::sweep::SweepError;

/// Why a question about a layout was not answered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AnalysisError {
    /// The layout cannot be flattened.
    #[error(transparent)]
    Layout(#[from] LayoutError),
    /// The sweep refused its options or its input.
    #[error(transparent)]
    Sweep(#[from] SweepError),
    /// A layer expression breaks the grammar.
    #[error("in \"{expression}\", {expected} should stand at column {column}")]
    #[non_exhaustive]
    Syntax {
        /// The expression.
        expression: String,
        /// The place of the fault, in characters from 1.
        column: usize,
        /// What would have been right.
        expected: &'static str,
    },
    /// An expression has more operands than a sweep can combine.
    #[error("\"{expression}\" has more than {most} operands, even with each union counted as one")]
    #[non_exhaustive]
    TooManyOperands {
        /// The expression.
        expression: String,
        /// The limit.
        most: usize,
    },
    /// The question is about shapes, and only a union of layers has any.
    #[error(
        "\"{expression}\" is no layer or union of layers; cliques and pairs take only layers and their unions (+)"
    )]
    #[non_exhaustive]
    NotAUnion {
        /// The expression.
        expression: String,
    },
    /// Two different sides of the connections of nets hold the same layer.
    #[error("layer {layer} is in both \"{}\" and \"{}\"; write it the same way in every connection", unions[0], unions[1])]
    #[non_exhaustive]
    SharedLayer {
        /// The layer.
        layer: String,
        /// The two sides.
        unions: [String; 2],
    },
    /// Two layouts that are compared are not [on one grid](crate::layout::Layout::on_one_grid).
    #[error("the two layouts are not on one grid")]
    DifferentGrids,
    /// Rectangles were asked for, and cannot make the material.
    #[error("{name} has slanted edges, so it cannot be given as rectangles")]
    #[non_exhaustive]
    Slanted {
        /// The material's name.
        name: String,
    },
    /// A region has no area.
    #[error("the region has no area")]
    EmptyRegion,
    /// Shapes cannot be clipped to this region, though areas can.
    #[error("shapes can be clipped only to a Manhattan region of at most {most} rectangles")]
    #[non_exhaustive]
    IntricateRegion {
        /// The limit.
        most: usize,
    },
    /// A window or a step is not positive.
    #[error("a window and its step must each be at least one step of the layout's grid")]
    EmptyWindow,
    /// The limits of a density rule make no sense.
    #[error("density limits must lie from 0 to 100%, with the minimum not above the maximum")]
    InvalidLimits,
    /// Rules, a length that was written down, or the length of a list cannot be applied to this layout.
    #[error("{reason}")]
    #[non_exhaustive]
    Inapplicable {
        /// Why they cannot be applied.
        reason: String,
    },
    /// A window and step divide the region too finely.
    #[error("the window and step give more than {most} windows or cells")]
    #[non_exhaustive]
    TooManyWindows {
        /// The limit.
        most: u64,
    },
    /// The work would pass [`Top::max_shapes`](crate::layout::Top::max_shapes).
    #[error(
        "{name} flattens to the work of more than {most} rectangles; raise the limit (`max_shapes`)"
    )]
    #[non_exhaustive]
    TooManyShapes {
        /// The material's name.
        name: String,
        /// The limit.
        most: u64,
    },
    /// So many slanted shapes lie over one another that their crossings cannot be held.
    #[error("slanted edges are too tangled: they may cross at most {most} times in one place")]
    #[non_exhaustive]
    TooTangled {
        /// The limit.
        most: usize,
    },
    /// So many shapes lie over one another that no tile of them fits in memory.
    #[error("{name} has more than {most} rectangles piled on one place")]
    #[non_exhaustive]
    TooDense {
        /// The material's name.
        name: String,
        /// The limit.
        most: u64,
    },
}
