//! How often the outlines of each key wind around a place.

use smallvec::SmallVec;

/// The low bits of a key are its group. The others distinguish outlines that are `counted_alone`.
pub(super) const GROUP_BITS: u32 = 4;

/// Each key with a non-zero winding number, ascending. Few outlines cover any one point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Windings(SmallVec<[(u32, i32); 2]>);

impl Windings {
    #[inline]
    pub(super) fn add(&mut self, key: u32, change: i32) {
        let place = self.0.partition_point(|&(known, _)| known < key);
        match self.0.get(place) {
            None => self.0.push((key, change)),
            Some(&(known, _)) if known != key => self.0.insert(place, (key, change)),
            Some(&(_, number)) if number + change == 0 => _ = self.0.remove(place),
            Some(_) => self.0[place].1 += change,
        }
    }

    #[inline]
    pub(super) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|&(key, change)| self.add(key, change));
    }

    #[inline]
    pub(super) fn set_to(&mut self, other: &Self) {
        self.0.clear();
        other.0.iter().for_each(|&entry| self.0.push(entry));
    }

    /// A bit for each group that covers the place.
    #[inline]
    pub(super) fn groups(&self) -> usize {
        self.0.iter().fold(0, |groups, &(key, _)| groups | 1 << (key % (1 << GROUP_BITS)))
    }

    #[inline]
    pub(super) fn has_negative(&self) -> bool {
        self.0.iter().any(|&(_, number)| number < 0)
    }
}
