//! A union of shapes that is measured while it is edited.

mod entry;
mod index;

use std::fmt;

use self::entry::Entry;
use self::index::{Index, Item};
use super::area::measurer::{ExactSums, Measurer};
use super::pieces::{MOST_PIECES, check_count};
use super::{Sweep, SweepError};
use crate::geometry::{Coord, Rect, Shape, Touch};
use crate::tree::entries::Entries;
use crate::tree::{Handle, TreeError};

/// One search of the index takes about as long as sweeping this many rectangles twice.
const SWEPT_PER_SEARCH: usize = 8;

/// A changing set of shapes whose union's area and perimeter are always current.
///
/// This is the mask that Gonnet, Munro and Wood set out to edit. R-trees find the k rectangles
/// that meet an edited one, and those are swept with and without it. The figures are exact, for
/// floats too until they are read, so an edit that is undone leaves no trace.
///
/// | | Time |
/// |---|---|
/// | [`area`](Self::area), [`perimeter`](Self::perimeter) | O(1) |
/// | [`insert`](Self::insert), [`remove`](Self::remove), [`move_to`](Self::move_to) | a search, and O(k log k) |
/// | [`area_within`](Self::area_within) | a search, and O(k log k) for the k that meet the box |
/// | [`meeting`](Self::meeting), [`containing`](Self::containing) | a search, and O(k log k) |
/// | [`insert_shapes`](Self::insert_shapes), `extend` | a search for each piece and one O(k log k), and at most O(n log n) |
/// | `collect` | O(n log n) |
///
/// A polygon has one handle, and counts as the rectangles that it is cut into. Where a method
/// returns a rectangle for it, that is its bounding box, and [`pieces`](Self::pieces) has its shape.
///
/// A search takes O(log n + k) on rectangles that are spread out as in a layout, but O(n) at worst.
/// **A mesh defeats it**: each bar crosses half of the bars, so an edit costs as much as a whole
/// sweep. So does any rectangle that lies over much of the set. Space is O(n).
///
/// ```
/// use rectsweep::{LiveUnion, Rect};
///
/// let mut mask = LiveUnion::new();
/// mask.insert(Rect::new(0, 0, 10, 10));
/// let lid = mask.insert(Rect::new(5, 5, 15, 15));
/// assert_eq!((mask.area(), mask.perimeter()), (175, 60));
///
/// mask.move_to(lid, Rect::new(10, 0, 20, 10))?;
/// assert_eq!((mask.area(), mask.perimeter()), (200, 60));
/// assert_eq!(mask.area_within(Rect::new(8, 8, 12, 12)), 8);
/// # Ok::<(), rectsweep::tree::TreeError>(())
/// ```
#[derive(Clone, Default)]
#[doc(alias = "klee", alias = "dynamic", alias = "incremental")]
pub struct LiveUnion<C: Coord> {
    entries: Entries<Handle, Entry<C>>,
    /// The pieces of all shapes.
    index: Index<C>,
    sums: ExactSums,
}

/// The rectangles must have area.
fn sums_of<C: Coord>(rects: &[Rect<C>], measurer: &mut Measurer) -> ExactSums {
    let sums = Sweep::new().run_on(rects.len(), || measurer.measure(rects.into(), None));
    sums.expect("the default sweep refuses nothing")
}

impl<C: Coord> LiveUnion<C> {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The area that at least one shape covers.
    pub fn area(&self) -> C::Measure {
        self.sums.rounded::<C>().area()
    }

    /// The length of the union's boundary, including the boundaries of its holes.
    pub fn perimeter(&self) -> C::Measure {
        self.sums.rounded::<C>().perimeter()
    }

    /// The area that is covered within a box.
    #[doc(alias = "density")]
    pub fn area_within(&self, window: Rect<C>) -> C::Measure {
        let mut meeting = Vec::new();
        if !self.index.gather_around(window, &mut meeting) {
            return window.area();
        }
        let clipped = meeting.into_iter().filter_map(|rect| rect.intersection(window));
        let clipped: Vec<_> = clipped.filter(|rect| rect.has_area()).collect();
        sums_of(&clipped, &mut Measurer::exact()).rounded::<C>().area()
    }

    /// The shapes that meet a box under a touch rule, in the order of their handles. As in the
    /// sweeps, shapes without area meet nothing.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let mut mask = LiveUnion::new();
    /// let pad = mask.insert(Rect::new(0, 0, 4, 4));
    /// assert_eq!(mask.meeting(Rect::new(4, 0, 9, 9), Touch::Edge), [pad]);
    /// assert_eq!(mask.meeting(Rect::new(4, 0, 9, 9), Touch::Overlap), []);
    /// ```
    #[doc(alias = "query", alias = "intersects")]
    pub fn meeting(&self, window: Rect<C>, touch: Touch) -> Vec<Handle> {
        let meeting = self.index.meeting(window).filter(|item| item.rect.meets(window, touch));
        let mut handles: Vec<_> = meeting.map(|item| item.handle).collect();
        handles.sort_unstable();
        handles.dedup();
        handles
    }

    /// The shapes with area that have the point `[x, y]` inside or on their boundary, in the order of
    /// their handles. As with [`Rect::contains`], none contains NaN.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let mut mask = LiveUnion::new();
    /// let pad = mask.insert(Rect::new(0, 0, 4, 4));
    /// assert_eq!((mask.containing([4, 4]), mask.containing([5, 4])), (vec![pad], vec![]));
    /// ```
    #[doc(alias = "stab", alias = "hit_test")]
    pub fn containing(&self, point: [C; 2]) -> Vec<Handle> {
        let [x, y] = point;
        Rect::try_new(x, y, x, y).map_or(Vec::new(), |point| self.meeting(point, Touch::Corner))
    }

    /// Adds a rectangle. A rectangle without area is stored, but adds no area or perimeter.
    ///
    /// # Panics
    /// If the set already holds 2<sup>30</sup> rectangles.
    pub fn insert(&mut self, rect: Rect<C>) -> Handle {
        self.enter([Entry::of_rect(rect)].into_iter())[0]
    }

    /// Adds any [`Shape`]s in one step, and returns a handle for each. For many shapes this is far
    /// faster than inserting them one by one.
    ///
    /// ```
    /// # use rectsweep::*;
    /// let mut mask = LiveUnion::new();
    /// let ell = mask.insert_shapes([Polygon::new([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]])])?[0];
    /// mask.insert_shapes([[0, 0, 2, 2], [8, 8, 9, 9]])?;
    /// assert_eq!((mask.area(), mask.get(ell)), (8, Some(Rect::new(0, 0, 4, 3))));
    /// # Ok::<(), SweepError>(())
    /// ```
    ///
    /// # Errors
    /// If a shape is invalid, or there would be too many. The set is then left as it was.
    pub fn insert_shapes(
        &mut self,
        shapes: impl IntoIterator<Item: Shape<Coord = C>>,
    ) -> Result<Vec<Handle>, SweepError> {
        let (mut entries, mut buffer) = (Vec::new(), Vec::new());
        let mut pieces = self.index.len();
        for (index, shape) in shapes.into_iter().enumerate() {
            let entry = Entry::of_shape(&shape, &mut buffer);
            entries.push(entry.map_err(|fault| SweepError::InvalidShape { index, fault })?);
            pieces += entries[index].pieces().len();
            check_count(pieces.max(self.len() + entries.len()))?;
        }
        Ok(self.enter(entries.into_iter()))
    }

    /// Removes one shape, and no duplicate of it.
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another set.
    pub fn remove(&mut self, handle: Handle) -> Result<Rect<C>, TreeError> {
        let entry = self.entries.remove(handle).ok_or(TreeError::StaleHandle)?;
        self.lift(handle, &entry);
        Ok(entry.bounds)
    }

    /// Moves or resizes a rectangle, and returns its old value. The handle stays valid. A polygon
    /// is replaced by the rectangle.
    ///
    /// # Errors
    /// As [`remove`](Self::remove).
    pub fn move_to(&mut self, handle: Handle, rect: Rect<C>) -> Result<Rect<C>, TreeError> {
        let entry = self.entries.get_mut(handle).ok_or(TreeError::StaleHandle)?;
        let old = std::mem::replace(entry, Entry::of_rect(rect));
        self.lift(handle, &old);
        self.lay(Vec::from_iter(rect.has_area().then_some(Item { rect, handle })));
        Ok(old.bounds)
    }

    /// The rectangle that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<Rect<C>> {
        self.entries.get(handle).map(|entry| entry.bounds)
    }

    /// Disjoint rectangles that together make a shape, unless its handle is stale. A shape without
    /// area has none. O(1).
    ///
    /// ```
    /// # use rectsweep::*;
    /// let mut mask = LiveUnion::new();
    /// let ell = mask.insert_shapes([vec![[0, 0, 4, 1], [0, 0, 1, 3]]])?[0];
    /// assert_eq!(mask.pieces(ell).unwrap(), [Rect::new(0, 0, 1, 3), Rect::new(1, 0, 4, 1)]);
    /// # Ok::<(), SweepError>(())
    /// ```
    pub fn pieces(&self, handle: Handle) -> Option<&[Rect<C>]> {
        self.entries.get(handle).map(Entry::pieces)
    }

    /// The rectangles with their handles. They come in the order in which they were given, until one
    /// is removed. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Rect<C>)> {
        self.entries.iter().map(|(handle, entry)| (handle, entry.bounds))
    }

    /// The number of shapes. O(1).
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the set holds no shape. O(1).
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Stores shapes, and adds their pieces to the union in one step.
    fn enter(&mut self, entries: impl ExactSizeIterator<Item = Entry<C>>) -> Vec<Handle> {
        assert!(self.len() + entries.len() <= MOST_PIECES, "a set holds at most 2^30 rectangles");
        let mut items = Vec::with_capacity(entries.len());
        let enter = |entry| {
            let handle = self.entries.insert(entry);
            items.extend(self.entries[handle].pieces().iter().map(|&rect| Item { rect, handle }));
            handle
        };
        let handles = entries.map(enter).collect();
        self.lay(items);
        handles
    }

    fn lay(&mut self, items: Vec<Item<C>>) {
        self.sums = self.sums.plus(&self.gain_of(items.iter().map(|item| item.rect)));
        self.index.extend(items);
    }

    fn lift(&mut self, handle: Handle, entry: &Entry<C>) {
        entry.pieces().iter().for_each(|&rect| self.index.remove(&Item { rect, handle }));
        self.sums = self.sums.minus(&self.gain_of(entry.pieces().iter().copied()));
    }

    /// The area and perimeter that some rectangles would add. Only those that they meet matter.
    fn gain_of(&self, new: impl ExactSizeIterator<Item = Rect<C>> + Clone) -> ExactSums {
        let [mut rects, new] = self
            .surroundings(new.clone())
            .unwrap_or_else(|| [self.index.rects().collect(), new.collect()]);
        if new.is_empty() {
            return ExactSums::default();
        }
        let mut measurer = Measurer::exact();
        let without = sums_of(&rects, &mut measurer);
        rects.extend(new);
        sums_of(&rects, &mut measurer).minus(&without)
    }

    /// The rectangles that some new ones meet, perhaps repeated, and the new ones that no other
    /// encloses. `None` if it is cheaper to take all rectangles than to search.
    fn surroundings(
        &self,
        new: impl ExactSizeIterator<Item = Rect<C>>,
    ) -> Option<[Vec<Rect<C>>; 2]> {
        let held = self.index.len();
        if new.len() > 1 + held / SWEPT_PER_SEARCH {
            return None;
        }
        let (mut around, mut exposed) = (Vec::new(), Vec::new());
        for rect in new {
            exposed.extend(self.index.gather_around(rect, &mut around).then_some(rect));
            if around.len() > held {
                return None;
            }
        }
        Some([around, exposed])
    }
}

/// Measures all rectangles in one sweep. [`iter`](LiveUnion::iter) gives their handles in order.
impl<C: Coord> FromIterator<Rect<C>> for LiveUnion<C> {
    fn from_iter<I: IntoIterator<Item = Rect<C>>>(rects: I) -> Self {
        let mut live = Self::new();
        live.extend(rects);
        live
    }
}

/// Adds all rectangles in one step, as [`insert_shapes`](LiveUnion::insert_shapes) does.
impl<C: Coord> Extend<Rect<C>> for LiveUnion<C> {
    fn extend<I: IntoIterator<Item = Rect<C>>>(&mut self, rects: I) {
        self.enter(Vec::from_iter(rects).into_iter().map(Entry::of_rect));
    }
}

crate::tree::iter::by_iter!(impl['a, C: Coord] LiveUnion<C>, (Handle, Rect<C>));

impl<C: Coord> fmt::Debug for LiveUnion<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}
