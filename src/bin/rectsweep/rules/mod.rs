//! What density to check, from flags or from a rule file, with lengths as a person gave them.

#[expect(dead_code, reason = "a rule file is read even if a comment in it is not valid text")]
#[path = "../../../format/encoding.rs"]
mod encoding;
#[path = "../../../tech/rule_file.rs"]
mod file;

use anyhow::{Context, ensure};
use bigdecimal::BigDecimal;
use rectsweep::analysis::EdgePolicy;

use crate::args::DensityFlags;
use crate::args::values::RegionSpec;

/// The least and the greatest share.
pub type Limits = [Option<f64>; 2];

#[derive(Debug, Default)]
pub struct Rules {
    /// Those of a file. Without any, the flags' check applies to each layer.
    pub materials: Vec<NamedMaterial>,
    pub check: Check,
    pub warning: Option<String>,
}

#[derive(Debug)]
pub struct NamedMaterial {
    pub name: String,
    pub expression: String,
    /// The first that the layout has is used.
    pub regions: Vec<RegionSpec>,
    pub check: Check,
}

#[derive(Debug, Default)]
pub struct Check {
    pub limits: Limits,
    pub windows: Option<WindowCheck>,
}

#[derive(Debug)]
pub struct WindowCheck {
    pub size: BigDecimal,
    pub step: BigDecimal,
    pub edge: EdgePolicy,
    pub limits: Limits,
}

impl Check {
    pub fn has_limits(&self) -> bool {
        self.limits
            .iter()
            .chain(self.windows.iter().flat_map(|windows| &windows.limits))
            .any(Option::is_some)
    }
}

impl Rules {
    pub fn new(flags: &DensityFlags) -> anyhow::Result<Self> {
        if let Some(path) = &flags.rules {
            let bytes = std::fs::read(path).with_context(|| path.display().to_string())?;
            let materials = file::parse(path, &bytes)?;
            let shows = materials
                .iter()
                .any(|material| !material.name.is_ascii() || !material.expression.is_ascii());
            let warning = (encoding::is_guessed(&bytes) && shows).then(|| {
                format!("{} is not UTF-8, so names are read as Windows-1252", path.display())
            });
            return Ok(Self { materials, check: Check::default(), warning });
        }
        ensure!(
            flags.min.zip(flags.max).is_none_or(|(min, max)| min <= max),
            "--min is above --max"
        );
        let limits = [flags.min, flags.max];
        let windows = flags.window.clone().map(|size| WindowCheck {
            step: flags.step.as_ref().unwrap_or(&size).clone(),
            size,
            edge: flags.edge.unwrap_or_default(),
            limits,
        });
        Ok(Self { materials: Vec::new(), check: Check { limits, windows }, warning: None })
    }

    pub fn is_empty(&self) -> bool {
        self.materials.is_empty() && self.check.windows.is_none() && !self.check.has_limits()
    }

    pub fn lengths(&self) -> impl Iterator<Item = &BigDecimal> {
        let checks = self.materials.iter().map(|material| &material.check).chain([&self.check]);
        let windows = checks
            .flat_map(|check| &check.windows)
            .flat_map(|windows| [&windows.size, &windows.step]);
        windows.chain(
            self.materials
                .iter()
                .flat_map(|material| &material.regions)
                .flat_map(RegionSpec::lengths),
        )
    }
}
