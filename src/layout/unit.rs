/// How the steps of a layout's grid relate to the numbers in its file, and those to micrometres.
///
/// The grid is fine enough for every coordinate to be an integer. In GDSII a step is a database
/// unit. In a table with two decimal places it is a hundredth of the numbers as written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    steps: u128,
    microns: Option<f64>,
}

impl Unit {
    /// A grid whose steps are the file's units, each `microns` long.
    pub(crate) fn of_microns(microns: f64) -> Self {
        // Files hold 0.001 in binary, often a few bits off. Twelve digits give back what was meant.
        Self { steps: 1, microns: format!("{microns:.11e}").parse().ok() }
    }

    /// This unit, divided into `steps` steps of the grid.
    pub(crate) fn divided(self, steps: u128) -> Self {
        Self { steps, ..self }
    }

    /// A grid of `steps` to each of the file's units, whose length is unknown.
    pub(crate) fn unitless(steps: u128) -> Self {
        Self { steps, microns: None }
    }

    /// The steps of the grid in one of the file's units.
    pub fn steps_per_file_unit(&self) -> u128 {
        self.steps
    }

    /// The length of one of the file's units in µm, if the file states it.
    pub fn microns_per_file_unit(&self) -> Option<f64> {
        self.microns
    }
}
