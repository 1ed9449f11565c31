//! Warnings, and the kinds by which a user can accept some of them.

use std::fmt;

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Shapes without area are ignored.
    NoArea,
    /// A coordinate or a length is rounded to the grid.
    Rounded,
    /// A cell that is placed is not defined.
    MissingCell,
    /// A reader assumed or left out something else.
    Input,
    /// An option has no effect on this file.
    UnusedOption,
    /// A unit is assumed.
    Unit,
    /// The technology does not fit the layout, or a rule does not apply as it is written.
    Technology,
    /// A layer that was named has no shapes.
    MissingLayer,
    /// The chip's boundary is missing, or was ignored.
    Boundary,
    /// Shapes lie outside the region of a density check.
    Outside,
    /// The region or its windows do not fit the layout.
    Region,
    /// Slanted shapes are left out of a result.
    Slanted,
    /// A file that is written lacks something, or has a misleading name.
    Output,
    /// A label lies on no conductor, or is incomplete.
    Label,
}

impl WarningKind {
    /// Each kind with the word that names it.
    pub(crate) const WORDS: &[(&str, Self)] = &[
        ("no-area", Self::NoArea),
        ("rounded", Self::Rounded),
        ("missing-cell", Self::MissingCell),
        ("input", Self::Input),
        ("unused-option", Self::UnusedOption),
        ("unit", Self::Unit),
        ("technology", Self::Technology),
        ("missing-layer", Self::MissingLayer),
        ("boundary", Self::Boundary),
        ("outside", Self::Outside),
        ("region", Self::Region),
        ("slanted", Self::Slanted),
        ("output", Self::Output),
        ("label", Self::Label),
    ];
}

impl fmt::Display for WarningKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::WORDS.iter().find(|(_, kind)| kind == self).map_or("", |(word, _)| word))
    }
}

/// Distinct warnings, in the order in which they arose.
#[derive(Clone, Debug, Default)]
pub(crate) struct Warnings {
    texts: Vec<String>,
    kinds: Vec<WarningKind>,
}

impl Warnings {
    pub(crate) fn add(&mut self, kind: WarningKind, text: impl Into<String>) {
        let text = text.into();
        if !self.texts.contains(&text) {
            self.texts.push(text);
            self.kinds.push(kind);
        }
    }

    pub(crate) fn add_all(&mut self, kind: WarningKind, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.add(kind, text));
    }

    pub(crate) fn append(&mut self, other: &Self) {
        other.iter().for_each(|(kind, text)| self.add(kind, text));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (WarningKind, &str)> {
        self.kinds.iter().copied().zip(self.texts.iter().map(String::as_str))
    }

    pub(crate) fn texts(&self) -> &[String] {
        &self.texts
    }
}
