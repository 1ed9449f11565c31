//! The technologies that are compiled in, and which of them a layout fits.

use std::sync::OnceLock;

use super::Technology;
use crate::layout::Layout;
use crate::layout::naming::{NamedLayer, Role};

/// A name, the file of layers and density, and that file followed by those of design rules and fill.
macro_rules! texts {
    ($name:literal $(, $rules:literal)*) => {{
        const LAYERS: &str = include_str!(concat!("built_in/", $name, ".toml"));
        let whole = concat!(
            include_str!(concat!("built_in/", $name, ".toml"))
            $(, "\n", include_str!(concat!("built_in/", $name, $rules)))*
        );
        ($name, whole.split_at(LAYERS.len()).0, whole)
    }};
}

const TEXTS: [(&str, &str, &str); 4] = [
    texts!("sky130", ".rules.toml", ".fill.toml"),
    texts!("sky130_precheck"),
    texts!("ihp-sg13g2", ".rules.toml", ".fill.toml"),
    texts!("gf180mcu", ".rules.toml", ".fill.toml"),
];

fn parsed() -> &'static [Technology; 4] {
    // A `LazyLock` would be poisoned for good by a thread that is stopped while it parses.
    static PARSED: OnceLock<[Technology; 4]> = OnceLock::new();
    let parse = |(name, layers, whole): (&str, &str, &'static str)| {
        let technology = Technology::read_bytes(name, layers.as_bytes());
        Technology {
            text_with_rules: Some(whole),
            ..technology.expect("the tests read every built-in file")
        }
    };
    PARSED.get_or_init(|| TEXTS.map(parse))
}

/// A layout fits a technology that names this share of its layers, and has enough of them in its
/// stack.
const LEAST_NAMED: f64 = 0.8;
const FEWEST_STACKED: usize = 3;

impl Technology {
    /// The names of the technologies that are compiled in: `sky130`, `ihp-sg13g2`, `gf180mcu`, and
    /// `sky130_precheck`, which has only rules and the names of their layers.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> + Clone {
        TEXTS.into_iter().map(|(name, ..)| name)
    }

    /// The [built-in](Self::built_in_names) technology of this name.
    pub fn built_in(name: &str) -> Option<&'static Self> {
        parsed().iter().find(|technology| technology.name == name)
    }

    /// The TOML of the built-in technology of this name, to save and edit.
    pub fn built_in_text(name: &str) -> Option<&'static str> {
        TEXTS.iter().find(|built_in| built_in.0 == name).map(|built_in| built_in.2)
    }

    /// The one built-in technology that clearly fits a layout: it names four in five of the layers,
    /// and at least three are in its stack. This is a hint, and nothing applies it unasked.
    pub fn fitting(layout: &Layout) -> Option<&'static Self> {
        let mut fitting = parsed().iter().filter(|technology| {
            let stacked = technology.entries_for(layout).filter(|layer| layer.is_in_stack());
            stacked.count() >= FEWEST_STACKED && technology.names_most_of(layout)
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }

    /// The one built-in technology that [fits](Self::fitting) any of the layouts.
    pub(crate) fn fitting_any(layouts: &[Layout]) -> Result<&'static Self, String> {
        let mut fitting = layouts.iter().filter_map(Self::fitting);
        let names = || Self::built_in_names().collect::<Vec<_>>().join(", ");
        let unclear =
            || format!("no built-in process clearly fits the layers; name one of {}", names());
        let first = fitting.next().ok_or_else(unclear)?;
        match fitting.find(|other| other.name != first.name) {
            Some(other) => {
                Err(format!("one layout fits {}, and the other {}", first.name, other.name))
            }
            None => Ok(first),
        }
    }

    /// The built-in technology that the layout fits, if `self` is plainly for another process. A
    /// technology that names just a few layers of the right process has no rival.
    pub(super) fn rival(&self, layout: &Layout) -> Option<&'static Self> {
        let is_drawn = |layer: &&NamedLayer| layer.role != Role::Annotation;
        let present = self.entries_for(layout).filter(is_drawn).count();
        let mostly_absent = 2 * present < self.naming.layers().iter().filter(is_drawn).count();
        let is_unfit = mostly_absent && !self.names_most_of(layout);
        let agrees = |other: &Self| {
            let is_same =
                |a: &NamedLayer, b: &NamedLayer| a.name == b.name && a.numbers == b.numbers;
            let mut drawn = self.naming.layers().iter().filter(is_drawn);
            drawn.all(|own| other.naming.layers().iter().any(|layer| is_same(own, layer)))
        };
        is_unfit.then(|| Self::fitting(layout)).flatten().filter(|fitting| !agrees(fitting))
    }

    pub(super) fn entries_for(&self, layout: &Layout) -> impl Iterator<Item = &NamedLayer> {
        let naming = self.naming_for(layout);
        let positions = layout.layer_names().filter_map(move |layer| naming.position(layer));
        positions.map(|position| &self.naming.layers()[position])
    }

    pub(super) fn names_most_of(&self, layout: &Layout) -> bool {
        self.entries_for(layout).count() as f64 / layout.layer_names().count().max(1) as f64
            >= LEAST_NAMED
    }
}
