//! Areas, lengths and boxes that know the layout's unit.

use std::fmt;

use bigdecimal::BigDecimal;

use crate::analysis::Amount;
use crate::geometry::Rect;
use crate::layout::Unit;
use crate::layout::scale::{Scale, nearest_float, plain};

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $power:literal, $in_microns:ident) => {
        $(#[$doc])*
        ///
        /// It is displayed with every digit, and serialized as a float, in µm if the file has a unit.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name(pub(super) Amount, pub(super) Unit);

        impl $name {
            /// The nearest float, in µm if the file has a unit, and otherwise in the file's numbers.
            pub fn $in_microns(self) -> f64 {
                nearest_float(&self.decimal())
            }

            /// The exact figure, in steps of the [grid](super::Findings::unit).
            pub fn steps(self) -> Amount {
                self.0
            }

            fn decimal(self) -> BigDecimal {
                Scale::new(self.1).for_people(&self.0.to_string().parse().unwrap_or_default(), $power)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&plain(&self.decimal()))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_f64(self.$in_microns())
            }
        }
    };
}

quantity!(
    /// An area on a layout.
    Area, 2, um2
);
quantity!(
    /// A length on a layout.
    Length, 1, um
);

/// A box on a layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds(pub(super) Rect<i64>, pub(super) Unit);

impl Bounds {
    /// `[x0, y0, x1, y1]`, in µm if the file has a unit, and otherwise in the file's numbers.
    pub fn um(self) -> [f64; 4] {
        Scale::new(self.1).corners_for_people(self.0).each_ref().map(nearest_float)
    }

    /// The exact box, in steps of the [grid](super::Findings::unit).
    pub fn steps(self) -> Rect<i64> {
        self.0
    }
}
