//! The cells of the Magic editor: one file each, which names the files of its subcells.

mod sheet;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use num_integer::Integer;

use self::sheet::{BoxedLabel, Sheet, Use};
use super::reading::{Reading, in_reach, scaled};
use super::{ReadError, ReadOptions, text};
use crate::layout::Layout;
use crate::layout::cell::Instance;
use crate::layout::label::Label;
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::transform::{Rigid, Transform};

const MOST_STEPS: i64 = 1 << 30;

pub(super) fn begins(text: &str) -> bool {
    text::first_words(text) == ["magic"]
}

struct Loaded {
    name: String,
    path: PathBuf,
    sheet: Sheet,
}

pub(super) fn read(path: &Path, text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    let cells = load_all(path, text, options)?;
    // Files of one hierarchy may differ in scale, so the grid is one that holds them all.
    let mut steps = 1;
    for Loaded { path, sheet, .. } in &cells {
        steps = if sheet.scale[1] <= MOST_STEPS { steps.lcm(&sheet.scale[1]) } else { i64::MAX };
        if steps > MOST_STEPS {
            return Err(ReadError::limit("the magscales have no common grid within 2^30 steps")
                .in_file(path));
        }
    }
    let unit = options.unit_of_lambda(steps as u128)?;
    let mut reading = Reading::new(options);
    for loaded in &cells {
        reading.cell_name = Some(loaded.name.clone());
        build(loaded, steps, &mut reading)
            .map_err(|error| reading.locate(error).in_file(&loaded.path))?;
    }
    reading.finish("Magic", unit)
}

/// A cell is named after its file, without folders and endings.
fn cell_name(file: &str) -> &str {
    let name = file.rsplit('/').next().unwrap_or(file);
    let name = name.strip_suffix(".gz").unwrap_or(name);
    name.strip_suffix(".mag").unwrap_or(name)
}

/// Loads the top cell and every subcell whose file can be found.
fn load_all(path: &Path, text: &str, options: &ReadOptions) -> Result<Vec<Loaded>, ReadError> {
    let name = cell_name(&path.file_name().unwrap_or_default().to_string_lossy()).to_string();
    let mut found = HashSet::from([name.clone()]);
    let mut cells = vec![Loaded { name, path: path.into(), sheet: Sheet::parse(text)? }];
    let mut next = 0;
    while let Some(parent) = cells.get(next) {
        let mut subcells = Vec::new();
        let mut tried = HashSet::new();
        for placed in &parent.sheet.uses {
            let name = cell_name(&placed.cell);
            if !found.contains(name)
                && tried.insert((&placed.cell, &placed.folder))
                && let Some(file) = find(placed, [&parent.path, path], options)
            {
                let sheet = Sheet::parse(&text::read_file(&file, options)?)
                    .map_err(|error| error.in_file(&file))?;
                found.insert(name.into());
                subcells.push(Loaded { name: name.into(), path: file, sheet });
            }
        }
        cells.extend(subcells);
        next += 1;
    }
    Ok(cells)
}

/// Finds a subcell's file: in the folder that the `use` names, then beside its parent, beside the
/// top cell, and along the search path.
fn find(placed: &Use, [parent, top]: [&Path; 2], options: &ReadOptions) -> Option<PathBuf> {
    let [beside_parent, beside_top] =
        [parent, top].map(|file| file.parent().unwrap_or(Path::new("")).to_path_buf());
    let named =
        placed.folder.as_deref().and_then(expanded).map(|folder| beside_parent.join(folder));
    let file = format!("{}.mag", placed.cell.strip_suffix(".mag").unwrap_or(&placed.cell));
    let mut folders = named
        .into_iter()
        .chain([beside_parent, beside_top])
        .chain(options.search_path.iter().cloned());
    folders.find_map(|folder| text::existing(&folder.join(&file)))
}

/// Expands a leading `~` or variable such as `$PDKPATH`. `None` if the variable is not set.
fn expanded(folder: &str) -> Option<PathBuf> {
    let (first, rest) = folder.split_once('/').unwrap_or((folder, ""));
    let variable = if first == "~" { Some("HOME") } else { first.strip_prefix('$') };
    match variable {
        Some(variable) => {
            Some(Path::new(&std::env::var_os(variable.trim_matches(['{', '}']))?).join(rest))
        }
        None => Some(folder.into()),
    }
}

fn build(loaded: &Loaded, steps: i64, reading: &mut Reading) -> Result<(), ReadError> {
    let Sheet { scale: [above, below], paint, uses, labels } = &loaded.sheet;
    let cell = reading.layout.cell(&loaded.name);
    reading.layout.begin(cell);
    let scale = in_reach((steps / below).checked_mul(*above))?;
    for (name, tiles) in paint {
        let layer = reading.layout.layer(name);
        for tile in tiles {
            reading.position = Some(tile.position);
            let [a, b, c, d] = tile.corners.map(|corner| scaled(corner, scale));
            let figure = reading.polygon(&[a?, b?, c?, d?])?;
            reading.add(cell, layer, figure);
        }
    }
    for BoxedLabel { layer, text, corners } in labels {
        let [x0, y0, x1, y1] = corners.map(|value| value.saturating_mul(scale));
        reading.layout.labels(cell).push(Label::once(
            &**layer,
            &**text,
            [x0.midpoint(x1), y0.midpoint(y1)],
        ));
    }
    for placed in uses {
        reading.position = Some(placed.position);
        let Use { orientation, array: [(columns, x_pitch), (rows, y_pitch)], .. } = *placed;
        let axis = |count, pitch| {
            Ok::<_, ReadError>(Axis::with_pitch(count, orientation.apply(scaled(pitch, scale)?)))
        };
        let instance = Instance {
            cell: reading.layout.cell(cell_name(&placed.cell)),
            transform: Transform::Rigid(Rigid { orientation, shift: scaled(placed.shift, scale)? }),
            repetition: Repetition::lattice(
                axis(columns, [x_pitch, 0])?,
                axis(rows, [0, y_pitch])?,
            ),
        };
        reading.layout.place(cell, instance);
    }
    Ok(())
}
