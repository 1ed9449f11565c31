//! The entries of a structure, by handle.
//!
//! A handle is a slot and a stamp. A slot map counts its stamps for each slot, so two maps issue
//! equal handles. Here all structures of a thread draw their stamps from one counter.

use std::cell::Cell;
use std::fmt::{self, Debug};
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use slab::Slab;
use slotmap::{Key, KeyData};

use super::{seed, steps};

const LIVE: &str = "the handle is that of a live entry";

thread_local! {
    /// A random start separates the stamps of different threads without synchronisation.
    static LAST_STAMP: Cell<u32> = Cell::new(seed::unpredictable() as u32);
}

#[inline]
pub(super) fn new_stamp() -> NonZeroU32 {
    let stamp = NonZeroU32::MIN | LAST_STAMP.get().wrapping_add(2);
    LAST_STAMP.set(stamp.get());
    stamp
}

/// A key of slotmap holds its slot in the lower half, and an odd number in the upper.
#[inline]
pub(super) fn handle_of<H: Key>(slot: u32, stamp: NonZeroU32) -> H {
    KeyData::from_ffi(u64::from(stamp.get()) << 32 | u64::from(slot)).into()
}

/// How many places a full table gains. Doubling would leave up to half of a large table unused.
#[inline]
pub(super) fn growth(length: usize) -> usize {
    length / 8 + 4
}

/// A number that no other live entry of the same structure has.
#[inline]
pub(super) fn slot_of(handle: impl Key) -> u32 {
    handle.data().as_ffi() as u32
}

#[derive(Clone)]
pub(crate) struct Entries<H, V> {
    slots: Slab<Slot<H, V>>,
    /// The slots in use, so that iteration need not visit the vacant slots.
    live: Vec<u32>,
}

#[derive(Clone)]
struct Slot<H, V> {
    handle: H,
    place_in_live: u32,
    value: V,
}

impl<H, V> Default for Entries<H, V> {
    fn default() -> Self {
        Self { slots: Slab::new(), live: Vec::new() }
    }
}

impl<H: Key, V> Entries<H, V> {
    pub(crate) fn insert(&mut self, value: V) -> H {
        // The last slot is reserved for the default handle.
        assert!(self.len() < u32::MAX as usize - 1, "a tree holds fewer than 2^32 - 1 entries");
        if self.slots.len() == self.slots.capacity() {
            self.slots.reserve_exact(growth(self.slots.len()));
        }
        let handle = handle_of(self.slots.vacant_key() as u32, new_stamp());
        self.slots.insert(Slot { handle, place_in_live: self.len() as u32, value });
        self.live.push(slot_of(handle));
        handle
    }

    pub(crate) fn remove(&mut self, handle: H) -> Option<V> {
        self.get(handle)?;
        let Slot { place_in_live, value, .. } = self.slots.remove(slot_of(handle) as usize);
        self.live.swap_remove(place_in_live as usize);
        if let Some(&moved) = self.live.get(place_in_live as usize) {
            self.slots[moved as usize].place_in_live = place_in_live;
        }
        Some(value)
    }

    #[inline]
    pub(crate) fn get(&self, handle: H) -> Option<&V> {
        let slot = self.slots.get(slot_of(handle) as usize)?;
        (slot.handle == handle).then_some(&slot.value)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: H) -> Option<&mut V> {
        let slot = self.slots.get_mut(slot_of(handle) as usize)?;
        (slot.handle == handle).then_some(&mut slot.value)
    }

    /// The entry in a slot that is in use.
    #[inline]
    pub(super) fn in_slot(&self, slot: u32) -> (H, &V) {
        let Slot { handle, value, .. } = &self.slots[slot as usize];
        (*handle, value)
    }

    #[inline]
    pub(super) fn in_slot_mut(&mut self, slot: u32) -> &mut V {
        &mut self.slots[slot as usize].value
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (H, &V)> {
        self.live.iter().map(|&slot| {
            steps::take();
            self.in_slot(slot)
        })
    }

    pub(super) fn for_each_mut(&mut self, mut edit: impl FnMut(&mut V)) {
        for &slot in &self.live {
            edit(&mut self.slots[slot as usize].value);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.live.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.live.is_empty()
    }

    /// The vacant slots are dropped too, so clearing visits each at most once.
    pub(super) fn clear(&mut self) {
        self.slots.clear();
        self.live.clear();
    }
}

impl<H: Key, V> Index<H> for Entries<H, V> {
    type Output = V;

    #[inline]
    fn index(&self, handle: H) -> &V {
        self.get(handle).expect(LIVE)
    }
}

impl<H: Key, V> IndexMut<H> for Entries<H, V> {
    #[inline]
    fn index_mut(&mut self, handle: H) -> &mut V {
        self.get_mut(handle).expect(LIVE)
    }
}

impl<H: Key, V: Debug> Debug for Entries<H, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::tree::Handle;

    #[test]
    fn agrees_with_a_map_and_lists_only_what_is_live() {
        let mut random = fastrand::Rng::with_seed(17);
        let mut entries = Entries::<Handle, u32>::default();
        let mut model = BTreeMap::new();
        let mut issued = vec![Handle::default()];
        for step in 0..4000 {
            if step % 1500 == 1499 {
                entries.clear();
                model.clear();
            } else if step % 1000 < 200 {
                let handle = entries.insert(step);
                assert!(!issued.contains(&handle));
                issued.push(handle);
                model.insert(handle, step);
            } else {
                let handle = issued[random.usize(..issued.len())];
                assert_eq!(entries.remove(handle), model.remove(&handle));
            }
            let mut listed = BTreeMap::new();
            let taken = steps::taken_by(|| listed.extend(entries.iter().map(|(h, &v)| (h, v))));
            assert_eq!((&listed, taken as usize), (&model, model.len()));
        }
    }
}
