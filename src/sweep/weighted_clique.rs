//! The weighted clique: the clique sweep over a status that sums weights.

use super::area::float_grid::snap_weights;
use super::clique::{Clique, Site, Sites, sweep_strip};
use super::pieces::Pieces;
use super::status::{WeightedDepth, WeightedHeap, WeightedList};
use super::strips::SharedStrips;
use super::strips::strip::Strip;
use super::{Engine, Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape};
use crate::tree::{RedBlack, Zip};

/// The shapes over the spot of greatest summed weight. See [`Sweep::max_weight_clique`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WeightedClique<C: Coord, W: Coord> {
    weight: W::Measure,
    clique: Clique<C>,
}

impl<C: Coord, W: Coord> WeightedClique<C, W> {
    /// The sum of the members' weights.
    pub fn weight(&self) -> W::Measure {
        self.weight
    }

    /// The members and their spot. It is empty if no shape has both area and weight.
    pub fn clique(&self) -> &Clique<C> {
        &self.clique
    }
}

impl Sweep {
    /// The spot where the weights of the shapes over it add up to the most. O(n log n).
    ///
    /// Weights are of a [`Coord`] type, and are summed exactly in its measure type. To make the sum
    /// independent of order, each float is first rounded by at most 2<sup>-62</sup> of the largest
    /// weight of a shape with area. Where at most d shapes meet, the result is thus within a
    /// relative d · 2<sup>-62</sup> + 2<sup>-53</sup> of the true maximum, and spots that close to
    /// each other may tie.
    ///
    /// ```
    /// use rectsweep::{Rect, Sweep};
    ///
    /// let watts = [(Rect::new(0, 0, 4, 4), 1.5), (Rect::new(2, 2, 6, 6), 1.0), (Rect::new(8, 0, 9, 1), 3.0)];
    /// let hottest = Sweep::new().max_weight_clique(watts)?;
    /// assert_eq!((hottest.weight(), hottest.clique().members()), (3.0, &[2][..]));
    /// # Ok::<(), rectsweep::SweepError>(())
    /// ```
    ///
    /// # Errors
    /// As [`max_clique`](Self::max_clique), and if a weight is negative or not a valid [`Coord`].
    pub fn max_weight_clique<S: Shape, W: Coord>(
        &self,
        weighted_shapes: impl IntoIterator<Item = (S, W)>,
    ) -> Result<WeightedClique<S::Coord, W>, SweepError> {
        let mut weights = Vec::new();
        let pieces = Pieces::cut(weighted_shapes.into_iter().map(|(shape, weight)| {
            weights.push(weight);
            shape
        }))?;
        if let Some(index) =
            weights.iter().position(|&weight| weight.checked().is_err() || weight < W::default())
        {
            return Err(SweepError::InvalidWeight { index });
        }
        // A shape that is ignored must not make the grid of the others coarser.
        pieces.shapes_without_area().for_each(|shape| weights[shape] = W::default());
        let (weights, exponent) = snap_weights(&weights);
        let sites = Sites::new(self, &pieces)?;
        let strips = sites.strips(Rect::plane());
        let weights: Vec<_> = (0..strips.rects.len()).map(|at| weights[sites.owner(at)]).collect();
        self.run_on(pieces.rects().len(), || {
            let best = self.narrow_and_sweep(strips, &weights, |strips, weights| {
                self.sweep_for_heaviest(strips, weights)
            })?;
            let clique = if best.depth > 0 {
                self.clique_at(&pieces, best.at.0)?
            } else {
                Clique::default()
            };
            Ok(WeightedClique { weight: W::measure(best.depth, exponent), clique })
        })
    }

    fn sweep_for_heaviest(
        &self,
        strips: &SharedStrips<'_>,
        weights: &[u64],
    ) -> Result<Site, SweepError> {
        let load = |strip: &Strip, own: &mut Vec<u64>| {
            own.clear();
            own.extend(strip.pieces.iter().map(|&piece| weights[piece as usize]));
        };
        let heaviest = match self.engine {
            Engine::Auto | Engine::Heap => {
                strips.sweep(|strip, (list, tree): &mut (WeightedList, WeightedHeap)| {
                    if strip.is_sparse() {
                        load(strip, &mut list.weights);
                        sweep_strip(strip, list)
                    } else {
                        load(strip, &mut tree.weights);
                        sweep_strip(strip, tree)
                    }
                })
            }
            Engine::RedBlack => strips.sweep(|strip, tree: &mut WeightedDepth<RedBlack>| {
                load(strip, &mut tree.weights);
                sweep_strip(strip, tree)
            }),
            Engine::Zip => strips.sweep(|strip, tree: &mut WeightedDepth<Zip>| {
                load(strip, &mut tree.weights);
                sweep_strip(strip, tree)
            }),
            other => return Err(SweepError::UnsupportedEngine(other)),
        };
        Ok(heaviest.into_iter().max().unwrap_or_default())
    }
}
