//! A union of rectangles that is measured while it is edited.

mod index;

use std::fmt;

use self::index::{Index, Item};
use super::Sweep;
use super::area::measurer::{ExactSums, Measurer};
use super::pieces::MOST_PIECES;
use crate::geometry::{Coord, Rect};
use crate::tree::entries::Entries;
use crate::tree::{Handle, TreeError};

/// A changing set of rectangles whose union's area and perimeter are always current.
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
/// | `collect` | O(n log n) |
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
    entries: Entries<Handle, Rect<C>>,
    /// The rectangles that have area.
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

    /// The area that at least one rectangle covers.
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
        let Some(meeting) = self.index.meeting(window) else { return window.area() };
        let clipped = meeting.into_iter().filter_map(|rect| rect.intersection(window));
        let clipped: Vec<_> = clipped.filter(|rect| rect.has_area()).collect();
        sums_of(&clipped, &mut Measurer::exact()).rounded::<C>().area()
    }

    /// Adds a rectangle. A rectangle without area is stored, but adds no area or perimeter.
    ///
    /// # Panics
    /// If the set already holds 2<sup>30</sup> rectangles.
    pub fn insert(&mut self, rect: Rect<C>) -> Handle {
        let handle = self.enter(rect);
        self.lay(Item { rect, handle });
        handle
    }

    /// Removes one rectangle, and no duplicate of it.
    ///
    /// # Errors
    /// [`TreeError::StaleHandle`] if it has been removed before, or is from another set.
    pub fn remove(&mut self, handle: Handle) -> Result<Rect<C>, TreeError> {
        let rect = self.entries.remove(handle).ok_or(TreeError::StaleHandle)?;
        self.lift(&Item { rect, handle });
        Ok(rect)
    }

    /// Moves or resizes a rectangle, and returns its old value. The handle stays valid.
    ///
    /// # Errors
    /// As [`remove`](Self::remove).
    pub fn move_to(&mut self, handle: Handle, rect: Rect<C>) -> Result<Rect<C>, TreeError> {
        let entry = self.entries.get_mut(handle).ok_or(TreeError::StaleHandle)?;
        let old = std::mem::replace(entry, rect);
        self.lift(&Item { rect: old, handle });
        self.lay(Item { rect, handle });
        Ok(old)
    }

    /// The rectangle that a handle stands for, unless it is stale. O(1).
    pub fn get(&self, handle: Handle) -> Option<Rect<C>> {
        self.entries.get(handle).copied()
    }

    /// The rectangles with their handles. They come in the order in which they were given, until one
    /// is removed. O(n).
    pub fn iter(&self) -> impl Iterator<Item = (Handle, Rect<C>)> {
        self.entries.iter().map(|(handle, &rect)| (handle, rect))
    }

    /// The number of rectangles. O(1).
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the set holds no rectangle. O(1).
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn enter(&mut self, rect: Rect<C>) -> Handle {
        assert!(self.len() < MOST_PIECES, "a set holds at most 2^30 rectangles");
        self.entries.insert(rect)
    }

    fn lay(&mut self, item: Item<C>) {
        if item.rect.has_area() {
            self.sums = self.sums.plus(&self.gain_of(item.rect));
            self.index.insert(item);
        }
    }

    fn lift(&mut self, item: &Item<C>) {
        if self.index.remove(item) {
            self.sums = self.sums.minus(&self.gain_of(item.rect));
        }
    }

    /// The area and perimeter that `rect` would add. Only the rectangles that it meets matter.
    fn gain_of(&self, rect: Rect<C>) -> ExactSums {
        let Some(mut rects) = self.index.meeting(rect) else { return ExactSums::default() };
        let mut measurer = Measurer::exact();
        let without = sums_of(&rects, &mut measurer);
        rects.push(rect);
        sums_of(&rects, &mut measurer).minus(&without)
    }
}

/// Measures all rectangles in one sweep. [`iter`](LiveUnion::iter) gives their handles in order.
impl<C: Coord> FromIterator<Rect<C>> for LiveUnion<C> {
    fn from_iter<I: IntoIterator<Item = Rect<C>>>(rects: I) -> Self {
        let mut live = Self::new();
        let items = rects.into_iter().map(|rect| Item { rect, handle: live.enter(rect) });
        let items: Vec<_> = items.filter(|item| item.rect.has_area()).collect();
        let rects: Vec<_> = items.iter().map(|item| item.rect).collect();
        Self { sums: sums_of(&rects, &mut Measurer::exact()), index: Index::of(items), ..live }
    }
}

impl<C: Coord> Extend<Rect<C>> for LiveUnion<C> {
    fn extend<I: IntoIterator<Item = Rect<C>>>(&mut self, rects: I) {
        rects.into_iter().for_each(|rect| _ = self.insert(rect));
    }
}

crate::tree::iter::by_iter!(impl['a, C: Coord] LiveUnion<C>, (Handle, Rect<C>));

impl<C: Coord> fmt::Debug for LiveUnion<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}
