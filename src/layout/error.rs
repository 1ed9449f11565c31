/// Why a layout cannot be flattened as asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LayoutError {
    /// No top cell was named, and there is more than one.
    #[error("there are {} top cells: {}", tops.len(), listed(tops))]
    #[non_exhaustive]
    SeveralTops {
        /// The names of the top cells.
        tops: Vec<String>,
    },
    /// The layout has no cell of this name.
    #[error("there is no cell named {name}; top cells: {}", listed(tops))]
    #[non_exhaustive]
    UnknownCell {
        /// The name that was asked for.
        name: String,
        /// The names of the top cells.
        tops: Vec<String>,
    },
    /// The flattened shapes of a cell cannot be counted in 63 bits.
    #[error("cell {cell} flattens to more than 2^63 shapes")]
    #[non_exhaustive]
    TooManyShapes {
        /// The cell's name.
        cell: String,
    },
    /// An instance puts shapes more than 2<sup>60</sup> steps from the origin.
    #[error("cell {cell} places shapes more than 2^60 grid steps from the origin")]
    #[non_exhaustive]
    OutOfRange {
        /// The name of the cell that holds the instance.
        cell: String,
    },
    /// A name stands for several layers, which only a material can join.
    #[error("{name} is the name of several layers")]
    #[non_exhaustive]
    SeveralLayers {
        /// The name.
        name: String,
    },
    /// No grid can represent the units of both layouts.
    #[error("the units of the two layouts are in no simple ratio, so no grid holds both")]
    NoCommonGrid,
}

/// The first few names, for a message.
pub(crate) fn listed(names: &[impl AsRef<str>]) -> String {
    const MOST_SHOWN: usize = 100;
    let shown: Vec<&str> = names.iter().take(MOST_SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        _ if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
