//! What a process says of its layers: names, stack, colours, boundary, connections and rules.
//!
//! A [`Technology`] is built in, or read from our TOML, KLayout's `.lyp` or a stream layer map. Once a
//! layout [has one](Layout::with_technology), its names work in expressions and show in reports.
//!
//! ```
//! use rectsweep::Sweep;
//! use rectsweep::analysis::Material;
//! use rectsweep::format::{ReadOptions, read};
//! use rectsweep::tech::Technology;
//!
//! let sky130 = Technology::read("sky130")?;
//! let layout = read("testdata/sample.gds", &ReadOptions::new())?.with_technology(&sky130);
//! assert_eq!(layout.name_of("68/20"), Some("met1"));
//!
//! let (top, sweep) = (layout.top(None)?, Sweep::new());
//! assert!(Material::new(&top, "met1 & met2")?.size(&sweep)?.area() != 0);
//! assert!(sky130.nets(&top)?.components(0, &sweep)?.count() > 2);
//! for (material, rule) in sky130.density_checks(&top, &[], None)?.into_materials() {
//!     println!("{} passes: {}", material.name(), material.density(&rule, &sweep)?.passes());
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod advice;
mod antenna_rules;
mod built_in;
mod checks;
pub(crate) mod design_rules;
mod fill_rules;
pub(crate) mod labels;
mod layer_map;
mod layer_table;
mod lyp;
mod nets;
mod outside;
mod reading;
mod rule_file;
mod schema;
pub(crate) mod values;

use std::collections::HashMap;
use std::sync::Arc;

pub use self::advice::explain_missing;
pub use self::checks::DensityChecks;
use self::values::{RegionSpec, RuleSpec};
use crate::analysis::check::rule::Rule;
use crate::analysis::fill::rule::FillRule;
use crate::layout::naming::Naming;
use crate::layout::{Layout, WarningKind};

/// The layers and rules of a process. See the [module](self) for an example.
#[derive(Clone, Debug, Default)]
pub struct Technology {
    name: String,
    description: String,
    naming: Arc<Naming>,
    /// For a layer's name, the paint types that stand for it in a Magic file.
    magic_names: HashMap<String, Vec<String>>,
    /// Pairs of expressions.
    connections: Vec<[String; 2]>,
    /// Each conductor that labels can name, with the layers of those labels.
    labels: Vec<(String, Vec<String>)>,
    /// The layers and purposes whose absence is worth no warning.
    optional: Vec<String>,
    materials: Vec<MaterialRule>,
    rules: Vec<Rule>,
    fills: Vec<FillRule>,
    /// The whole file of a built-in technology. Its rules are read only when they are needed.
    text_with_rules: Option<&'static str>,
    /// What the process demands beyond these rules.
    left_out: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug)]
struct MaterialRule {
    name: String,
    expression: String,
    /// Candidates for the region, of which the first that the layout has is used.
    regions: Vec<RegionSpec>,
    /// False if the regions are the file's default, which stands for the chip's boundary.
    has_own_regions: bool,
    rule: RuleSpec,
    /// False for a material below the routing layers, which a DEF cannot hold.
    is_in_def: bool,
}

impl Technology {
    /// The name that the technology gives itself, or else the name of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A line that says what the technology is for. It may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The names of the materials that have density rules.
    pub fn material_names(&self) -> impl Iterator<Item = &str> {
        self.materials.iter().map(|material| &*material.name)
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.labels.is_empty()
    }

    /// The design rules, without those of density.
    pub(crate) fn rules(&self) -> Vec<Rule> {
        self.rules_with_fill().0
    }

    /// The design rules, and the rules for fill in the order in which it is added.
    pub(crate) fn rules_with_fill(&self) -> (Vec<Rule>, Vec<FillRule>) {
        let read = |text| rule_file::read(text).expect("the tests read every built-in file");
        let stated = || (self.rules.clone(), self.fills.clone());
        self.text_with_rules.map(read).map_or_else(stated, |whole| (whole.rules, whole.fills))
    }

    /// Where a user can read what the process demands beyond these rules, if that is known.
    pub(crate) fn place_of_left_out(&self) -> Option<String> {
        let name = &self.name;
        (!self.left_out.is_empty()).then(|| match self.text_with_rules {
            Some(_) => format!("'rectsweep tech {name}'"),
            None => format!("left_out in {name}"),
        })
    }

    /// The most decimal places that any length in the rules has, for
    /// [`ReadOptions::decimal_places`](crate::format::ReadOptions::decimal_places).
    pub fn decimal_places(&self) -> u32 {
        let lengths = self.materials.iter().flat_map(|material| {
            material.regions.iter().flat_map(RegionSpec::lengths).chain(material.rule.lengths())
        });
        let materials = self.materials.iter().map(|material| &material.expression);
        let named = self.naming.definitions.values().chain(self.connections.iter().flatten());
        values::decimal_places(lengths).max(values::decimal_places_in(materials.chain(named)))
    }

    /// The names that apply to a layout. Magic's apply only to its own files, since other processes
    /// have a `metal1` too.
    fn naming_for(&self, layout: &Layout) -> Arc<Naming> {
        if is_painted(layout) {
            self.naming.with_aliases(&self.magic_names).into()
        } else {
            Arc::clone(&self.naming)
        }
    }

    pub(crate) fn is_applied_to(&self, layout: &Layout) -> bool {
        layout.namings().any(|naming| naming.technology.as_ref() == Some(&self.name))
    }
}

/// Whether the layers are Magic's paint types, in which a contact stands for the metal around it too.
fn is_painted(layout: &Layout) -> bool {
    layout.format() == "Magic"
}

impl Layout {
    /// Gives the layout a technology's names, colours and boundary, which take precedence over any
    /// that it had. If the technology seems to be for another process, the layout gains a
    /// [warning](Self::warnings). See [`tech`](crate::tech) for an example.
    #[must_use]
    pub fn with_technology(mut self, technology: &Technology) -> Self {
        let name = &technology.name;
        let could_name = !technology.naming.layers().is_empty() && self.layer_names().count() > 0;
        let misfit = match technology.rival(&self) {
            Some(rival) => Some(format!("the layers fit `tech={}`, and not {name}", rival.name)),
            None => (could_name && technology.entries_for(&self).count() == 0)
                .then(|| format!("{name} names none of the layers")),
        };
        let warnings = misfit.into_iter().chain(technology.warnings.iter().cloned());
        self.warnings.add_all(WarningKind::Technology, warnings);
        self.add_naming(technology.naming_for(&self));
        self
    }
}
