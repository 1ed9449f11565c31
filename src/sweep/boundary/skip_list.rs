//! A skip list of numbers, in an order that its user keeps. Neighbours are found in O(1), and a
//! number is linked or unlinked in O(1) expected, which a sweep does at every crossing.

/// The sentinel before the first number and after the last.
pub(super) const HEAD: u32 = 0;
/// Each level has a quarter of the numbers of the one below, so this serves a million.
const LEVELS: usize = 10;

#[derive(Clone, Copy, Default)]
struct Tower {
    /// The previous and the next number on each level.
    links: [[u32; 2]; LEVELS],
    height: usize,
}

pub(super) struct SkipList {
    towers: Vec<Tower>,
    random: fastrand::Rng,
}

impl SkipList {
    pub(super) fn new() -> Self {
        let head = Tower { height: LEVELS, ..Tower::default() };
        Self { towers: vec![head], random: fastrand::Rng::with_seed(0) }
    }

    #[inline]
    fn links(&mut self, number: u32, level: usize) -> &mut [u32; 2] {
        &mut self.towers[number as usize].links[level]
    }

    #[inline]
    pub(super) fn previous(&self, number: u32) -> u32 {
        self.towers[number as usize].links[0][0]
    }

    #[inline]
    pub(super) fn next(&self, number: u32) -> u32 {
        self.towers[number as usize].links[0][1]
    }

    #[inline]
    pub(super) fn link_after(&mut self, mut before: u32, new: u32) {
        while self.towers.len() <= new as usize {
            let height = LEVELS.min(1 + self.random.u32(..).trailing_zeros() as usize / 2);
            self.towers.push(Tower { height, ..Tower::default() });
        }
        for level in 0..self.towers[new as usize].height {
            while self.towers[before as usize].height <= level {
                before = self.links(before, level - 1)[0];
            }
            let after = std::mem::replace(&mut self.links(before, level)[1], new);
            self.links(after, level)[0] = new;
            *self.links(new, level) = [before, after];
        }
    }

    #[inline]
    pub(super) fn unlink(&mut self, number: u32) {
        for level in 0..self.towers[number as usize].height {
            let [before, after] = *self.links(number, level);
            self.links(before, level)[1] = after;
            self.links(after, level)[0] = before;
        }
    }

    /// The last of the numbers that are `inside`, which must be a prefix of the order. O(log n).
    #[inline]
    pub(super) fn last_where(&self, inside: impl Fn(u32) -> bool) -> u32 {
        let mut last = HEAD;
        for level in (0..LEVELS).rev() {
            while let next = self.towers[last as usize].links[level][1]
                && next != HEAD
                && inside(next)
            {
                last = next;
            }
        }
        last
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_vector() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut list = SkipList::new();
        let mut model = vec![HEAD];
        for _ in 0..5000 {
            let number = random.u32(1..200);
            if let Some(place) = model.iter().position(|&known| known == number) {
                list.unlink(model.remove(place));
            } else {
                let place = random.usize(..model.len());
                list.link_after(model[place], number);
                model.insert(place + 1, number);
            }
            let place = random.usize(..model.len());
            let after = model[(place + 1) % model.len()];
            assert_eq!(list.last_where(|number| model[..=place].contains(&number)), model[place]);
            assert_eq!((list.next(model[place]), list.previous(after)), (after, model[place]));
        }
    }
}
