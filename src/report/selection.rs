//! Which layers show the circuit, in which order, and in which colours.
//!
//! A technology's stack settles that. Otherwise the layers' own figures have to tell wires from
//! markers, boundaries, pins and vias. A wrong guess moves a layer to a table, and changes no figure.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::palette::{self, Color};
use super::scene::{Measured, Scene};
use super::subject::{Entry, Subject};
use crate::analysis::Material;
use crate::layout::naming::{NamedLayer, Role};

/// The most layers that get a map and a colour of their own.
const MOST_SHOWN: usize = 24;
/// The most layers on the large map, if they are known only by numbers, or by names.
const MOST_NUMBERED: usize = 6;
const MOST_NAMED: usize = 10;
/// If fewer layers than this have much detail, coarser wires are drawn too.
const FEWEST_DRAWN: usize = 3;
/// In a file with at most this many layers, only one that covers everything counts as a marker.
const FEW_LAYERS: usize = 4;
/// Wells, implants and markers have less than this share of the finest wires' detail, and signal
/// layers have more, in the public layouts of sky130, SG13G2, GF180MCU and SiEPIC.
const LEAST_DETAIL: f64 = 0.05;
/// A layer with one of these words in its name is a marker or an implant.
const MARKER_WORDS: &str = "bound bndry border outline floorplan mark _mk devrec pinrec tgt text \
    label comment error checkpaint keep implant nsd psd plus hvt lvt ntm";
/// The purposes under which technologies keep the fill of a layer.
const FILL_PURPOSES: [&str; 4] = ["fill", "altfill", "filler", "dummy"];

/// A layer that has a map.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    /// The layer's index among the subjects.
    pub subject: usize,
    pub colour: Color,
    pub kind: Kind,
}

impl Shown {
    pub(super) fn is_fill(&self) -> bool {
        matches!(self.kind, Kind::Fill(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Wires,
    Vias,
    /// Small squares on a layer without a name. They may be pins, so they only get a small map.
    Squares,
    /// Fill, with the position among the subjects of the layer that it fills, if that has a map.
    Fill(Option<usize>),
}

impl Scene<'_> {
    /// A layer's position in its technology, and its entry there.
    fn named(&self, layer: &str) -> Option<(usize, &NamedLayer)> {
        self.layout.find_named(layer).map(|(naming, place)| (place, &naming.layers()[place]))
    }

    fn role(&self, layer: &str) -> Option<Role> {
        self.named(layer).map(|(_, named)| named.role)
    }

    fn is_in_stack(&self, layer: &str) -> bool {
        self.named(layer).is_some_and(|(_, named)| named.is_in_stack())
    }

    fn is_marker_by_name(&self, layer: &str) -> bool {
        let name = self.layout.name_of(layer).unwrap_or(layer).to_lowercase();
        self.role(layer) == Some(Role::Annotation)
            || MARKER_WORDS.split(' ').any(|word| name.contains(word))
    }

    /// For a layer of fill, the position and entry in the technology of the layer that it fills.
    fn filled_by(&self, layer: &str) -> Option<(usize, &NamedLayer)> {
        let (name, purpose) = self.layout.name_of(layer)?.rsplit_once('.')?;
        FILL_PURPOSES.iter().find(|it| it.eq_ignore_ascii_case(purpose))?;
        // sky130 calls the fill of diffusion after its mask.
        self.named(if name == "fom" { "diff" } else { name })
    }

    /// The positions of the layers of fill that are drawn besides the candidates.
    pub(super) fn fills(&self, entries: &[Entry<'_>], candidates: &[usize]) -> Vec<usize> {
        let is_fill = |index: &usize| {
            !candidates.contains(index) && self.filled_by(entries[*index].material.name()).is_some()
        };
        (0..entries.len()).filter(|index| !self.is_chosen && is_fill(index)).collect()
    }

    /// The indices of the layers that may get a map, and so need pixels. They are chosen before
    /// anything is measured.
    pub(super) fn candidates(&self, entries: &[Entry<'_>], with_vias: bool) -> Vec<usize> {
        if self.is_chosen {
            return (0..entries.len().min(MOST_SHOWN)).collect();
        }
        let mut fullest = self.fullest_of_circuit(entries, with_vias, MOST_SHOWN);
        fullest.sort_unstable();
        fullest
    }

    /// The indices of the layers with the most shapes, among those that may belong to the circuit.
    pub(super) fn fullest_of_circuit(
        &self,
        entries: &[Entry<'_>],
        with_vias: bool,
        most: usize,
    ) -> Vec<usize> {
        let such_that = |is_fit: &dyn Fn(&str) -> bool| {
            let all = (0..entries.len()).filter(|&index| is_fit(entries[index].material.name()));
            Some(all.collect::<Vec<_>>()).filter(|some| !some.is_empty())
        };
        let is_wanted = |layer: &str| with_vias || self.role(layer) != Some(Role::Via);
        let mut fit = such_that(&|layer| self.is_in_stack(layer) && is_wanted(layer))
            .or_else(|| such_that(&|layer| !self.is_marker_by_name(layer)))
            .unwrap_or_else(|| (0..entries.len()).collect());
        fit.sort_by_key(|&index| Reverse(entries[index].material.shape_count()));
        fit.truncate(most);
        fit
    }

    /// Whether all candidates get a map, whatever their figures.
    pub(super) fn is_settled<'m>(
        &self,
        mut candidates: impl Iterator<Item = &'m Material<'m>>,
    ) -> bool {
        self.is_chosen || candidates.all(|material| self.is_in_stack(material.name()))
    }

    /// The measured layers that get a map, from the bottom up. Fill lies below all others.
    pub(super) fn select(&self, measured: &Measured<'_>) -> Vec<Shown> {
        let Measured { subjects, candidates, fills, .. } = measured;
        let name = |index: usize| subjects[index].material.name();
        let is_settled = self.is_settled(candidates.iter().map(|&index| &subjects[index].material));
        let mut picked: Vec<(usize, Kind)> = if is_settled {
            let is_via = |index| self.role(name(index)) == Some(Role::Via);
            let kind = |index| if is_via(index) { Kind::Vias } else { Kind::Wires };
            candidates.iter().map(|&index| (index, kind(index))).collect()
        } else {
            self.by_detail(subjects, candidates)
        };
        // Layers that the technology lacks, such as expressions, lie on top.
        let place = |index| self.named(name(index)).map_or(usize::MAX, |(place, _)| place);
        picked.sort_by_key(|&(index, _)| (place(index), index));
        let fills = fills.iter().filter_map(|&index| Some((self.filled_by(name(index))?, index)));
        let mut fills: Vec<_> = fills.collect();
        fills.sort_by_key(|&((place, _), index)| (place, index));

        // Wires get the clearest colours. A layer that has only fill needs one too.
        let mut by_need = picked.clone();
        by_need.sort_by_key(|&(_, kind)| kind);
        let owner = |of| picked.iter().map(|&(index, _)| index).find(|&index| place(index) == of);
        let own = by_need
            .iter()
            .map(|&(index, _)| (index, self.named(name(index)).and_then(|it| it.1.colour)));
        let unowned = fills.iter().filter(|((of, _), _)| owner(*of).is_none());
        let (indices, wishes): (Vec<_>, Vec<_>) =
            own.chain(unowned.map(|&((_, named), index)| (index, named.colour))).unzip();
        let colours: HashMap<_, _> = indices.into_iter().zip(palette::distinct(&wishes)).collect();
        let fills = fills.iter().map(|&((of, _), subject)| {
            let colour = palette::paler(colours[&owner(of).unwrap_or(subject)]);
            Shown { subject, colour, kind: Kind::Fill(owner(of)) }
        });
        let shown =
            |&(subject, kind): &(usize, Kind)| Shown { subject, colour: colours[&subject], kind };
        fills.chain(picked.iter().map(shown)).collect()
    }

    fn by_detail(&self, subjects: &[Subject<'_>], candidates: &[usize]) -> Vec<(usize, Kind)> {
        let all = || candidates.iter().map(|&index| (index, &subjects[index]));
        let wires = || all().map(|(_, subject)| subject).filter(|subject| !is_squares(subject));
        let finest = wires().max_by(|a, b| a.detail().total_cmp(&b.detail()));
        let is_via = |subject: &Subject<'_>| {
            is_squares(subject) && finest.is_some_and(|finest| subject.width() <= finest.width())
        };
        let has_many = subjects.len() > FEW_LAYERS;
        let is_marker = |subject: &Subject<'_>| {
            (subject.coverage.density() > 0.9 && subject.detail() < 10.0)
                || (has_many && wires().any(|wires| encloses(subject, wires)))
        };
        let rest: Vec<_> = all().filter(|(_, it)| it.area() > 0.0 && !is_marker(it)).collect();
        let number = |subject: &Subject<'_>| self.layout.number_of(subject.material.name());
        // A pin layer can be an exact copy. Processes draw on datatype 0 or 20.
        let claim = |index: usize| {
            let is_drawing = number(&subjects[index]).is_some_and(|[_, it]| it == 0 || it == 20);
            (subjects[index].area(), is_drawing, Reverse(index))
        };
        let repeats = |&(index, pin): &(usize, &Subject<'_>)| {
            rest.iter().any(|&(other, metal)| {
                number(pin).zip(number(metal)).is_some_and(|(a, b)| a[0] == b[0])
                    && claim(other) > claim(index)
                    && share_within(pin, metal) > 0.95
            })
        };
        // Where layers have names, pins are known by them, and vias may share a metal's number.
        let has_name =
            |it: &Subject<'_>| number(it).is_none() || self.role(it.material.name()).is_some();
        let stays =
            |layer: &(usize, &Subject<'_>)| has_name(layer.1) && is_via(layer.1) || !repeats(layer);
        let mut rest: Vec<_> = rest.iter().copied().filter(stays).collect();
        if rest.is_empty() {
            return all().take(MOST_NUMBERED).map(|(index, _)| (index, Kind::Wires)).collect();
        }
        // Of two layers with equal detail, the narrower is more likely to be wires.
        let fineness = |subject: &Subject<'_>| subject.detail() / subject.width();
        rest.sort_by(|a, b| fineness(b.1).total_cmp(&fineness(a.1)));

        // A file of layer properties often lacks a few of a layout's layers.
        let are_named = rest.iter().filter(|(_, it)| !has_name(it)).count() <= rest.len() / 5;
        let most = if are_named { MOST_NAMED } else { MOST_NUMBERED };
        let remaining = rest.iter().filter(|(_, it)| !is_via(it)).map(|(_, it)| it.detail());
        let least = if has_many && !are_named { remaining.fold(0.0, f64::max) } else { 0.0 };
        let (vias, others): (Vec<_>, Vec<_>) = rest.into_iter().partition(|(_, it)| is_via(it));
        let (mut wires, coarse): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|(_, it)| it.detail() >= LEAST_DETAIL * least);
        // Beside waveguides, even the metal is coarse.
        let room = FEWEST_DRAWN.saturating_sub(wires.len());
        wires.extend(coarse.into_iter().filter(|(_, it)| squares_each(it) > 3.0).take(room));
        let wires = wires.into_iter().take(most).map(|(index, _)| (index, Kind::Wires));
        let kind =
            if are_named || !has_many || wires.len() == 0 { Kind::Vias } else { Kind::Squares };
        wires.chain(vias.into_iter().take(most).map(|(index, _)| (index, kind))).collect()
    }
}

/// The detail of a mean component: 1 for a square, and more the longer a wire is.
fn squares_each(subject: &Subject<'_>) -> f64 {
    subject.detail() / subject.components.unwrap_or(1).max(1) as f64
}

/// Whether a layer's components are many equal squares.
fn is_squares(subject: &Subject<'_>) -> bool {
    subject.components >= Some(4) && (0.95..1.05).contains(&squares_each(subject))
}

/// Whether a layer is drawn widely around much finer wires, as a marker of devices is.
fn encloses(outer: &Subject<'_>, wires: &Subject<'_>) -> bool {
    outer.width() > 3.0 * wires.width()
        && wires.detail() > 10.0 * outer.detail()
        && share_within(wires, outer) > 0.9
}

/// How much of one layer lies within another, as far as pixels tell.
fn share_within(inner: &Subject<'_>, outer: &Subject<'_>) -> f64 {
    let pairs = || inner.shares.iter().zip(&outer.shares);
    let shared: u64 = pairs().map(|(&inner, &outer)| u64::from(inner.min(outer))).sum();
    shared as f64 / pairs().map(|(&inner, _)| u64::from(inner)).sum::<u64>().max(1) as f64
}
