//! Which labels name which conductors, and the probes that find their nets.

use foldhash::HashMap;

use super::Technology;
use crate::analysis::expr::Expr;
use crate::analysis::{AnalysisError, Nets, Probe, layers_named, parse_for};
use crate::geometry::Point;
use crate::layout::Top;
use crate::layout::naming::numbers_in;

/// The conductors of some nets, and the labels that name them.
pub(crate) struct Conductors<'c, 'a> {
    top: &'c Top<'a>,
    /// Each conductor as it is written, with the layers of the file that it is drawn on. Those are the
    /// layers of its first operand, so `poly - resistor` is drawn on poly.
    drawn_on: Vec<(&'c str, Vec<&'a str>)>,
    /// Each of the technology's conductors, with the layers of its labels.
    stated: &'c [(String, Vec<String>)],
    /// Whether the nets have all of the technology's conductors that the layout has.
    is_whole: bool,
    known: HashMap<&'a str, Option<Vec<u8>>>,
}

impl<'c, 'a> Conductors<'c, 'a> {
    pub(crate) fn new(
        top: &'c Top<'a>,
        nets: &'c Nets<'a>,
        technology: Option<&'c Technology>,
        is_whole: bool,
    ) -> Result<Self, AnalysisError> {
        let drawn_on = |text: &'c String| {
            let first = Expr::Operand(parse_for(&[top], text)?.operands()[0].clone());
            Ok((&**text, first.patterns().flat_map(|it| layers_named(top, it)).collect()))
        };
        Ok(Self {
            top,
            drawn_on: nets
                .layer_names()
                .iter()
                .map(drawn_on)
                .collect::<Result<_, AnalysisError>>()?,
            stated: technology.map_or(&[], |it| &it.labels),
            is_whole,
            known: HashMap::default(),
        })
    }

    fn such_that(&self, is_meant: impl Fn(&str) -> bool) -> Vec<u8> {
        let all = self.drawn_on.iter().zip(0..);
        all.filter(|((_, layers), _)| layers.iter().any(|it| is_meant(it)))
            .map(|(_, at)| at)
            .collect()
    }

    /// The conductors that are written like this, or are drawn on a layer of this name.
    pub(crate) fn called(&self, name: &str) -> Vec<u8> {
        match self.drawn_on.iter().position(|(text, _)| *text == name) {
            Some(at) => vec![at as u8],
            None => self.such_that(|layer| self.top.find_layers(name).any(|it| it == layer)),
        }
    }

    /// The conductors that a label on this layer may name, the likeliest first. `None` if the layer's texts
    /// are not meant as names of these nets.
    pub(crate) fn named_on(&mut self, layer: &'a str) -> Option<&[u8]> {
        if !self.known.contains_key(layer) {
            self.known.insert(layer, self.find_named_on(layer));
        }
        self.known[layer].as_deref()
    }

    fn find_named_on(&self, layer: &str) -> Option<Vec<u8>> {
        let (layout, numbers) = (self.top.layout(), numbers_in(layer));
        if numbers.is_none() || self.stated.is_empty() {
            let has_number =
                |own: &str| numbers.zip(layout.number_of(own)).is_some_and(|(a, b)| a[0] == b[0]);
            let conductors = self.such_that(|own| own == layer || has_number(own));
            return (!conductors.is_empty()).then_some(conductors);
        }
        let is_layer =
            |name: &String| numbers_in(name) == numbers || layout.name_covers(name, layer);
        let mut stated =
            self.stated.iter().filter(|(_, layers)| layers.iter().any(is_layer)).peekable();
        stated.peek()?;
        let conductors = Vec::from_iter(stated.flat_map(|(conductor, _)| self.called(conductor)));
        (self.is_whole || !conductors.is_empty()).then_some(conductors)
    }
}

/// Probes for some places, each of which may lie on any of several conductors.
#[derive(Default)]
pub(crate) struct Places {
    pub probes: Vec<Probe>,
    /// Where the probes of each place end.
    ends: Vec<usize>,
}

impl Places {
    /// Returns the number of the place.
    pub(crate) fn add(&mut self, conductors: &[u8], at: Point) -> usize {
        self.probes.extend(conductors.iter().map(|&layer| Probe { layer, at }));
        self.ends.push(self.probes.len());
        self.ends.len() - 1
    }

    /// The first probe of a place that lies on a net, and that net. `under` has the net of each probe.
    pub(crate) fn found(&self, place: usize, under: &[Option<usize>]) -> Option<(Probe, usize)> {
        let first = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        (first..self.ends[place]).find_map(|at| Some((self.probes[at], under[at]?)))
    }
}
