//! The technology and the rule file that the flags name.

use std::borrow::Cow;

use crate::layout::Layout;
use crate::tech::Technology;

use crate::cli::args::{DensityFlags, Question};
use crate::tech::values::{RegionSpec, RuleSpec, decimal_places};

#[derive(Debug)]
pub struct Process {
    /// That of `--tech`.
    pub technology: Option<Technology>,
    /// That of `--rules`.
    pub rules: Option<Technology>,
}

impl Process {
    pub fn read(question: &Question) -> anyhow::Result<Self> {
        let named = question.common().tech.as_ref().filter(|tech| !is_auto(tech));
        Self::with(named.map(Technology::read).transpose()?, question)
    }

    /// Under `--tech auto`, takes the technology that the layouts fit.
    pub fn fitted_to(mut self, layouts: &[Layout], question: &Question) -> anyhow::Result<Self> {
        if question.common().tech.as_deref().is_some_and(is_auto) {
            self.technology =
                Some(Technology::fitting_any(layouts).map_err(anyhow::Error::msg)?.clone());
        }
        Ok(self)
    }

    /// The same for a technology that has been read.
    pub fn with(technology: Option<Technology>, question: &Question) -> anyhow::Result<Self> {
        let rules = question.density_flags().and_then(|flags| flags.rules.as_ref());
        Ok(Self { technology, rules: rules.map(Technology::read).transpose()? })
    }

    /// The most that a length of the density rules or of the question's flags has.
    pub fn decimal_places(&self, question: &Question) -> anyhow::Result<u32> {
        let rule = question.density_flags().map(DensityFlags::rule).transpose()?.flatten();
        let corners = question.common().region.iter().flat_map(RegionSpec::lengths);
        let of_flags = decimal_places(corners.chain(rule.iter().flat_map(RuleSpec::lengths)));
        let rules = self.rules.as_ref().or(self.technology.as_ref());
        Ok(rules.map_or(0, Technology::decimal_places).max(of_flags))
    }

    /// The rules come last, so that the names in them mean what they meant to their author.
    pub fn applied_to(&self, layout: Layout) -> Layout {
        self.technology.iter().chain(&self.rules).fold(layout, Layout::with_technology)
    }
}

/// Merging and comparing take a DEF as a stream-out would write it. Other questions do not.
pub fn as_asked<'l>(question: &Question, layout: Cow<'l, Layout>) -> Cow<'l, Layout> {
    let is_streamed = matches!(question, Question::Merge(_) | Question::Diff(_));
    is_streamed.then(|| layout.streamed()).flatten().map_or(layout, Cow::Owned)
}

fn is_auto(tech: &std::path::Path) -> bool {
    tech.as_os_str() == "auto" && !tech.is_file()
}
