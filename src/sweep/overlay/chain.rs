//! The operators between overlays.
//!
//! An operator joins the rectangles of its operands, and composes their truth tables. An operand is
//! swept only to keep the table small.

use std::borrow::Cow;
use std::ops::{BitAnd, BitOr, BitXor, Sub};

use super::{DIFFERENCE, INTERSECTION, Known, ONE_SET, Overlay, Truth, UNION, XOR};
use crate::geometry::Coord;
use crate::sweep::SweepError;
use crate::sweep::pieces::check_count;

/// Where the sweep line cuts many rectangles, each further group doubles the cost of a sweep.
const MOST_GROUPS: usize = 4;
/// Duplicates are dropped each time the rectangles have grown by this factor. Otherwise a chain
/// that unites a region with itself would double them at each step.
const GROWTH_BETWEEN_PURGES: usize = 8;

/// The groups of two overlays together. Those of the first keep their numbers.
struct Composition {
    truth: Vec<bool>,
    /// The new number of each group of the second overlay.
    renumbered: Vec<u8>,
}

fn group_count(truth: &[bool]) -> usize {
    truth.len().ilog2() as usize
}

impl Composition {
    /// A group of the second joins one of the first if only their union matters.
    fn new(first: &[bool], second: &[bool], operator: [bool; 4]) -> Self {
        let (own, others) = (group_count(first), group_count(second));
        let holds = |set: usize| {
            operator[usize::from(first[set % first.len()]) + 2 * usize::from(second[set >> own])]
        };
        let act_as_one = |pair: usize| {
            (0..1 << (own + others)).all(|set| set & pair == 0 || holds(set) == holds(set | pair))
        };
        let mut groups = own;
        let renumber = |other: usize| {
            let twin = (0..own).find(|group| act_as_one(1 << group | 1 << (own + other)));
            groups += usize::from(twin.is_none());
            twin.unwrap_or(groups - 1) as u8
        };
        let renumbered: Vec<_> = (0..others).map(renumber).collect();
        let before = |set: usize| {
            let of_second = renumbered.iter().zip(own..).map(|(new, old)| (set >> new & 1) << old);
            set % first.len() + of_second.sum::<usize>()
        };
        Self { truth: (0..1 << groups).map(|set| holds(before(set))).collect(), renumbered }
    }
}

impl<C: Coord> Overlay<C> {
    fn combined(first: Cow<'_, Self>, second: Cow<'_, Self>, operator: Truth) -> Self {
        let sweep = first.sweep;
        // The smaller operand is appended to the larger, which is not copied if it is owned.
        let joined = if first.rects.len() < second.rects.len() {
            Self::joined(second, first, [0, 2, 1, 3].map(|set| operator[set]))
        } else {
            Self::joined(first, second, [0, 1, 2, 3].map(|set| operator[set]))
        };
        match joined {
            Ok(overlay) => overlay.sweep(sweep),
            Err(fault) => Self { fault: Some(fault), ..Self::of_rects(Vec::new(), sweep) },
        }
    }

    fn joined(
        first: Cow<'_, Self>,
        second: Cow<'_, Self>,
        operator: [bool; 4],
    ) -> Result<Self, SweepError> {
        let mut operands = [first, second];
        for operand in &mut operands {
            let is_needlessly_split = operand.truth.len() > ONE_SET.len() && operand.is_union();
            if operand.fault.is_some() || operand.least_depth > 1 || is_needlessly_split {
                *operand = operand.as_one_group()?;
            }
        }
        let Composition { truth, renumbered } = loop {
            let [first, second] = &mut operands;
            let composition = Composition::new(&first.truth, &second.truth, operator);
            if group_count(&composition.truth) <= MOST_GROUPS {
                break composition;
            }
            let richer = if first.truth.len() > second.truth.len() { first } else { second };
            *richer = richer.as_one_group()?;
        };
        let [first, second] = operands;
        check_count(first.rects.len() + second.rects.len())?;
        let mut all = Self { truth: truth.into(), known: Known::default(), ..first.into_owned() };
        all.rects.extend(&second.rects);
        all.group_of.extend(second.group_of.iter().map(|&group| renumbered[usize::from(group)]));
        if all.rects.len() > GROWTH_BETWEEN_PURGES * all.unrepeated {
            all.drop_duplicates();
        }
        Ok(all)
    }

    /// The same region as a plain union. Fails if the overlay has a fault.
    fn as_one_group(&self) -> Result<Cow<'static, Self>, SweepError> {
        Ok(Cow::Owned(Self::of_rects(self.cover()?.into_owned(), self.sweep)))
    }

    fn drop_duplicates(&mut self) {
        let mut members = Vec::from_iter(self.rects.drain(..).zip(self.group_of.drain(..)));
        members.sort_unstable_by_key(|&(rect, group)| (rect.ordinals().corners(), group));
        members.dedup();
        self.unrepeated = members.len();
        (self.rects, self.group_of) = members.into_iter().unzip();
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $truth:ident, $doc:literal) => {
        operator!($name, $method, $truth, $doc, Overlay<C>, Owned, Overlay<C>, Owned);
        operator!($name, $method, $truth, $doc, Overlay<C>, Owned, &Overlay<C>, Borrowed);
        operator!($name, $method, $truth, $doc, &Overlay<C>, Borrowed, Overlay<C>, Owned);
        operator!($name, $method, $truth, $doc, &Overlay<C>, Borrowed, &Overlay<C>, Borrowed);
    };
    ($name:ident, $method:ident, $truth:ident, $doc:literal,
     $left:ty, $left_cow:ident, $right:ty, $right_cow:ident) => {
        #[doc = concat!($doc, " See [Chains](Overlay#chains).")]
        impl<C: Coord> $name<$right> for $left {
            type Output = Overlay<C>;

            fn $method(self, other: $right) -> Overlay<C> {
                Overlay::combined(Cow::$left_cow(self), Cow::$right_cow(other), $truth)
            }
        }
    };
}

operator!(BitOr, bitor, UNION, "What either overlay covers.");
operator!(BitAnd, bitand, INTERSECTION, "What both overlays cover.");
operator!(Sub, sub, DIFFERENCE, "What the left overlay covers, and the right does not.");
operator!(BitXor, bitxor, XOR, "What just one of the overlays covers.");
