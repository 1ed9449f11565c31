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
}
