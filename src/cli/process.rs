//! The technology and the rule file that the flags name.

use crate::layout::Layout;
use crate::tech::Technology;

use crate::cli::args::Question;

#[derive(Debug)]
pub struct Process {
    /// That of `--tech`.
    pub technology: Option<Technology>,
    /// That of `--rules`.
    pub rules: Option<Technology>,
}

impl Process {
    pub fn read(question: &Question) -> anyhow::Result<Self> {
        let rules = question.density_flags().and_then(|flags| flags.rules.as_ref());
        Ok(Self {
            technology: question.common().tech.as_ref().map(Technology::read).transpose()?,
            rules: rules.map(Technology::read).transpose()?,
        })
    }

    /// The most that a length of the density rules has.
    pub fn decimal_places(&self) -> u32 {
        self.rules.as_ref().or(self.technology.as_ref()).map_or(0, Technology::decimal_places)
    }

    /// The rules come last, so that the names in them mean what they meant to their author.
    pub fn applied_to(&self, layout: Layout) -> Layout {
        self.technology.iter().chain(&self.rules).fold(layout, Layout::with_technology)
    }
}
