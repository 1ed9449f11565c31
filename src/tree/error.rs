/// Why a tree refused an operation. The tree is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TreeError {
    /// What the handle stood for has been removed.
    #[error("the handle is stale: its entry has been removed")]
    StaleHandle,
    /// An end of the interval is not among the endpoints that the tree was built over.
    #[error("an end of the interval is not among the tree's endpoints")]
    UnknownEndpoint,
}
