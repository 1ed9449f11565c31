//! The rows of named nets: a net, a short and an open.

use crate::design::findings::Annex;
use crate::design::record::{Nested, Record};
use crate::design::rows::LayerName;
use crate::design::sheet::{Column, Sheet};
use crate::design::{Area, Bounds, Findings};

record! {
    /// A net that has a name, or was picked.
    NamedNet {
        /// The names of the top cell's labels on it, with commas between them. Without any it is the
        /// shortest name from a placed cell, or else `$` and a number.
        net: String,
        /// All of its names, in order.
        names: Vec<String> => for_programs(),
        /// The area, summed over its layers.
        area: Area,
        /// The box around the net.
        bounds: Bounds => key("box"),
        /// The area on each layer.
        layers: Nested<NetArea>,
    }
}

record! {
    /// The area of a net on one layer.
    NetArea: LayerName {
        /// The area that the net covers there.
        area: Area,
    }
}

record! {
    /// A net with more than one name.
    Short {
        /// The names in order, with commas between them.
        short: String,
        /// The names in order.
        names: Vec<String>,
        /// Whether the options say that the short is meant.
        allowed: bool,
        /// A shortest chain of shapes from a label of the first name to a label of another. An allowed
        /// short has none.
        path: Nested<NetShape>,
    }
}

record! {
    /// A rectangle of a net, or the box around a part of it along a slanted edge.
    NetShape: LayerName {
        /// The place.
        bounds: Bounds => key("box"),
    }
}

record! {
    /// A name on more than one net.
    Open {
        /// The name.
        open: String,
        /// The number of its nets.
        parts: u64,
        /// Whether the options say that the open is meant.
        allowed: bool,
        /// The nets, the largest first.
        places: Nested<OpenPart>,
    }
}

record! {
    /// One of the nets of an open. The layer is that of its label.
    OpenPart: LayerName {
        /// The area, summed over its layers.
        area: Area,
        /// The box around the net.
        bounds: Bounds => key("box"),
        /// The point of a label on it, as a box.
        label_box: Bounds => for_programs(),
    }
}

/// What [named nets](crate::design::Query::named_nets) have beside their rows.
#[derive(Debug)]
pub(super) struct Faults {
    pub count: u64,
    pub shorts: Vec<Short>,
    pub opens: Vec<Open>,
}

impl Annex for Faults {
    fn sheets(&self) -> Vec<Sheet> {
        vec![
            Short::sheet(Column::new("shorts"), &self.shorts),
            Open::sheet(Column::new("opens"), &self.opens),
        ]
    }
}

impl Findings<NamedNet> {
    /// The number of all nets, with or without a name.
    pub fn count(&self) -> u64 {
        self.annex().map_or(0, |faults: &Faults| faults.count)
    }

    /// The nets that have more than one name.
    pub fn shorts(&self) -> &[Short] {
        self.annex().map_or(&[], |faults: &Faults| &faults.shorts)
    }

    /// The names that are on more than one net.
    pub fn opens(&self) -> &[Open] {
        self.annex().map_or(&[], |faults: &Faults| &faults.opens)
    }
}
