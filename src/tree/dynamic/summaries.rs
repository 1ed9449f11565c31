//! The choice among the kinds of summary.

use super::aggregate::{Aggregate, Weight};
use super::blocks::Blocks;
use super::compact::{Compact, MAGNITUDE_LIMIT};
use super::general::General;
use super::integer_sums::{IntegerSum, Wide, as_integer};
use super::prefix_sums::{Next, Piece, PrefixSums, refresh};
use super::sums::{FloatSum, PlainSum, as_float};
use crate::geometry::{Coord, Segment};
use crate::tree::balanced::Base;

/// The summaries of all subtrees, in the arithmetic that suits the weights.
#[derive(Clone)]
pub(super) enum Summaries<C: Coord, W, A> {
    /// With the sum of the magnitudes of all weights.
    Compact(Vec<Compact<C>>, u64),
    Integer(Vec<General<IntegerSum, A>>),
    Float(Vec<General<FloatSum, A>>),
    Plain(Vec<General<PlainSum<W>, A>>),
}

macro_rules! with_summaries {
    ($any:expr, |$summaries:ident| $work:expr) => {
        match $any {
            Summaries::Compact($summaries, _) => $work,
            Summaries::Integer($summaries) => $work,
            Summaries::Float($summaries) => $work,
            Summaries::Plain($summaries) => $work,
        }
    };
}

impl<C: Coord, W: Weight, A: Aggregate<C, W>> Default for Summaries<C, W, A> {
    fn default() -> Self {
        match as_integer(W::default()) {
            Some(_) if A::BUILT_IN.is_some() => Self::Compact(Vec::new(), 0),
            Some(_) => Self::Integer(Vec::new()),
            None if as_float(W::default()).is_some() => Self::Float(Vec::new()),
            None => Self::Plain(Vec::new()),
        }
    }
}

impl<C: Coord, W: Weight, A: Aggregate<C, W>> Summaries<C, W, A> {
    /// Notes that one weight has left the tree and another has entered; either may be zero. If the
    /// weights outgrow the compact summaries, general ones are computed, in O(n).
    #[inline]
    pub(super) fn exchange<B: Base>(&mut self, old: W, new: W, blocks: &mut Blocks<W, B>) {
        let Self::Compact(_, magnitudes) = self else { return };
        let [old, new] = [old, new].map(|weight| as_integer(weight).map_or(0, Wide::magnitude));
        *magnitudes = (*magnitudes - old).saturating_add(new);
        if *magnitudes >= MAGNITUDE_LIMIT {
            *self = Self::Integer(Vec::new());
            blocks.make_all_stale();
            self.refresh(blocks);
        }
    }

    pub(super) fn refresh<B: Base>(&mut self, blocks: &mut Blocks<W, B>) {
        with_summaries!(self, |summaries| refresh::<C, W, B, A, _>(blocks, summaries));
    }

    pub(super) fn weight_at<B: Base>(&self, blocks: &Blocks<W, B>, point: C) -> W {
        with_summaries!(self, |summaries| PrefixSums { blocks, summaries }.weight_at::<C, A>(point))
    }

    /// See [`PrefixSums::aggregate`].
    #[inline]
    pub(super) fn aggregate<B: Base>(
        &self,
        blocks: &Blocks<W, B>,
        needs_weights: bool,
    ) -> Option<A> {
        with_summaries!(self, |summaries| PrefixSums { blocks, summaries }
            .aggregate::<C, A>(needs_weights))
    }

    /// See [`PrefixSums::visit`].
    pub(super) fn visit<B: Base>(
        &self,
        blocks: &Blocks<W, B>,
        part: Segment<C>,
        mut visitor: impl FnMut(Piece<C, A>) -> Next,
    ) {
        with_summaries!(self, |summaries| PrefixSums { blocks, summaries }
            .visit(part, &mut visitor));
    }
}
