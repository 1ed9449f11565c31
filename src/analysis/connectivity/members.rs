//! The fragments of each of some groups, such as the components of a tile.

pub(crate) struct Members {
    /// Where each group begins in `all`, and where the last one ends.
    starts: Vec<u32>,
    all: Vec<u32>,
}

impl Members {
    /// Sorts pairs of a group and a member by counting. The members of a group keep their order.
    pub(crate) fn new(pairs: impl Iterator<Item = (u32, u32)> + Clone, groups: usize) -> Self {
        let mut starts = vec![0; groups + 2];
        pairs.clone().for_each(|(group, _)| starts[group as usize + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut all = vec![0; starts[groups + 1] as usize];
        for (group, member) in pairs {
            let next = &mut starts[group as usize + 1];
            all[*next as usize] = member;
            *next += 1;
        }
        Self { starts, all }
    }

    pub(crate) fn of(&self, group: usize) -> &[u32] {
        &self.all[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}
