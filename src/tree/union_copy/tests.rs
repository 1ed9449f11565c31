use std::collections::HashSet;

use fastrand::Rng;

use super::*;
use crate::tree::steps;

fn all_trade_offs() -> impl Iterator<Item = UnionCopy> {
    let finds = [Find::Compressing, Find::Constant];
    finds
        .into_iter()
        .flat_map(move |normal| finds.map(|reversed| UnionCopy::with_finds(normal, reversed)))
}

/// The structure, beside a plain list of memberships.
struct Pair {
    structure: UnionCopy,
    sets: Vec<SetHandle>,
    elements: Vec<ElementHandle>,
    model: Vec<(SetHandle, ElementHandle)>,
}

impl Pair {
    /// Does a random operation, unless it would break a precondition that is to be kept.
    fn step(&mut self, random: &mut Rng, keeps_preconditions: bool) {
        let Self { structure, sets, elements, model } = self;
        if sets.len() < 2 || elements.len() < 2 {
            sets.push(structure.create_set());
            return elements.push(structure.create_element());
        }
        let [set, other_set] = [(); 2].map(|()| sets[random.usize(..sets.len())]);
        let [element, other_element] = [(); 2].map(|()| elements[random.usize(..elements.len())]);
        let before = model.clone();
        let mut allowed = |next: Vec<_>| {
            let is_allowed = next.len() < 400
                && (!keeps_preconditions || HashSet::<&_>::from_iter(&next).len() == next.len());
            is_allowed.then(|| *model = next).is_some()
        };
        match random.u8(..12) {
            0 if sets.len() > random.usize(..12) => {
                structure.destroy_set(set).unwrap();
                assert_eq!(structure.destroy_set(set), Err(TreeError::StaleHandle));
                sets.retain(|&other| other != set);
                model.retain(|membership| membership.0 != set);
            }
            1 if elements.len() > random.usize(..12) => {
                structure.destroy_element(element).unwrap();
                assert_eq!(structure.insert(set, element), Err(TreeError::StaleHandle));
                elements.retain(|&other| other != element);
                model.retain(|membership| membership.1 != element);
            }
            0 => sets.push(structure.create_set()),
            1 => elements.push(structure.create_element()),
            2 if sets.len() < 12 => {
                let copy = structure.copy_set(set).unwrap();
                sets.push(copy);
                model.extend(
                    before
                        .iter()
                        .filter(|membership| membership.0 == set)
                        .map(|membership| (copy, membership.1)),
                );
            }
            3 if elements.len() < 12 => {
                let copy = structure.copy_element(element).unwrap();
                elements.push(copy);
                model.extend(
                    before
                        .iter()
                        .filter(|membership| membership.1 == element)
                        .map(|membership| (membership.0, copy)),
                );
            }
            4..7 if allowed(
                before.iter().map(|&(s, e)| (if s == other_set { set } else { s }, e)).collect(),
            ) =>
            {
                structure.unite_sets(set, other_set).unwrap();
            }
            7..10
                if allowed(
                    before
                        .iter()
                        .map(|&(s, e)| (s, if e == other_element { element } else { e }))
                        .collect(),
                ) =>
            {
                structure.unite_elements(element, other_element).unwrap();
            }
            10.. if allowed([&before[..], &[(set, element)]].concat()) => {
                structure.insert(set, element).unwrap()
            }
            _ => {}
        }
    }

    fn check(&mut self) {
        let structure = &self.structure;
        structure.graph.check();
        let by_set = self.sets.iter().flat_map(|&set| {
            structure.elements_of(set).unwrap().map(move |element| (set, element))
        });
        let by_element = self.elements.iter().flat_map(|&element| {
            structure.sets_of(element).unwrap().map(move |set| (set, element))
        });
        self.model.sort_unstable();
        for mut found in [by_set.collect::<Vec<_>>(), by_element.collect()] {
            found.sort_unstable();
            assert_eq!(found, self.model);
        }
        assert!(structure.graph.edge_count() <= 3 * self.model.len());
    }
}

fn follow_model(keeps_preconditions: bool) {
    for (structure, seed) in all_trade_offs().zip(0..) {
        let mut pair =
            Pair { structure, sets: Vec::new(), elements: Vec::new(), model: Vec::new() };
        let mut random = Rng::with_seed(seed);
        for _ in 0..20_000 {
            pair.step(&mut random, keeps_preconditions);
            pair.check();
        }
    }
}

#[test]
fn all_operations_agree_with_a_list_of_memberships() {
    follow_model(true);
}

#[test]
fn broken_preconditions_make_multisets() {
    follow_model(false);
}

#[test]
fn copy_and_union_do_not_walk_the_members() {
    let steps_with = |members: usize| {
        let mut structure = UnionCopy::with_finds(Find::Compressing, Find::Constant);
        let sets = [structure.create_set(), structure.create_set()];
        for set in sets.into_iter().cycle().take(members) {
            let element = structure.create_element();
            structure.insert(set, element).unwrap();
        }
        let steps = steps::taken_by(|| {
            structure.unite_sets(sets[0], sets[1]).unwrap();
            structure.copy_set(sets[0]).unwrap();
        });
        assert_eq!(structure.elements_of(sets[0]).unwrap().count(), members);
        steps
    };
    assert_eq!(steps_with(100_000), steps_with(10));
}

#[test]
fn unions_and_finds_of_many_elements_take_what_each_trade_off_promises() {
    for (find, union_steps, find_steps) in
        [(Find::Compressing, 5, 6), (Find::Constant, 5 + 14 / 2, 3)]
    {
        let count = 1 << 14;
        let mut structure = UnionCopy::with_finds(Find::Compressing, find);
        let sets: Vec<_> = (0..count).map(|_| structure.create_set()).collect();
        let mut elements: Vec<_> = (0..count).map(|_| structure.create_element()).collect();
        sets.iter()
            .zip(&elements)
            .for_each(|(&set, &element)| structure.insert(set, element).unwrap());
        let unions = steps::taken_by(|| {
            while elements.len() > 1 {
                elements
                    .chunks(2)
                    .for_each(|pair| structure.unite_elements(pair[0], pair[1]).unwrap());
                elements = elements.iter().copied().step_by(2).collect();
            }
        });
        let finds = steps::taken_by(|| {
            assert!(sets.iter().all(|&set| structure.elements_of(set).unwrap().eq([elements[0]])))
        });
        assert!(
            unions <= union_steps * count && finds <= find_steps * count,
            "{find:?}: {unions}, {finds}"
        );
    }
}

#[test]
fn a_deep_graph_needs_no_deep_stack() {
    let mut structure = UnionCopy::new();
    let set = structure.create_set();
    let grow = |_| {
        let element = structure.create_element();
        structure.insert(set, element).unwrap();
        structure.copy_set(set).unwrap()
    };
    let versions: Vec<_> = (0..100_000).map(grow).collect();
    assert!(structure.graph.edge_count() < 500_000, "five billion memberships share their nodes");
    assert_eq!(structure.elements_of(set).unwrap().count(), 100_000);
    versions.into_iter().chain([set]).for_each(|version| structure.destroy_set(version).unwrap());
    assert_eq!(structure.graph.edge_count(), 0);
}
