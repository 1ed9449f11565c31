//! The geometry as plain arrays of numbers, which are checked as they are read.

use std::ops::{Bound, RangeBounds};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Coord, Interval, Polygon, Rect, Segment};

/// Implements serde for `$type` by converting to and from `$form`.
macro_rules! stored_as {
    ($type:ty, $form:ty, |$value:ident| $write:expr, |$stored:pat_param| $read:expr) => {
        impl<C: Coord + Serialize> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $write.serialize(serializer)
            }
        }

        impl<'de, C: Coord + Deserialize<'de>> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let $stored = <$form>::deserialize(deserializer)?;
                $read.map_err(D::Error::custom)
            }
        }
    };
}

pub(crate) use stored_as;

stored_as!(Interval<C>, [C; 2], |interval| [interval.low(), interval.high()], |[low, high]| {
    Self::try_new(low, high)
});
stored_as!(Rect<C>, [C; 4], |rect| rect.corners(), |[x0, y0, x1, y1]| Self::try_new(
    x0, y0, x1, y1
));
stored_as!(
    Segment<C>,
    (Bound<C>, Bound<C>),
    |segment| (segment.start_bound(), segment.end_bound()),
    |bounds| Self::new(bounds)
);
stored_as!(Polygon<C>, Vec<Rect<C>>, |polygon| polygon.pieces(), |pieces| {
    Ok::<_, std::convert::Infallible>(Self::of_union(&pieces))
});
