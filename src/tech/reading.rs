//! Reading a technology by its name, or from a file in any of its formats.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::{MaterialRule, Technology, advice, layer_map, lyp, rule_file};
use crate::format::{ReadError, ReadErrorKind, encoding, file, foreign};

impl Technology {
    /// Reads a file, or else takes the [built-in](Self::built_in_names) technology of that name.
    ///
    /// # Errors
    /// If there is neither, or as [`read_bytes`](Self::read_bytes).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let error = match file::read(path) {
            Ok(bytes) => return Self::read_bytes(path, &bytes),
            Err(error) => error,
        };
        // A process design kit is often unpacked into a folder of its name.
        if error.kind() != ReadErrorKind::Io(ErrorKind::NotFound) && !path.is_dir() {
            return Err(error);
        }
        let name = path.to_string_lossy();
        let names: Vec<_> = Self::built_in_names().collect();
        let is_part = |known: &&str| name.len() > 2 && known.contains(&name.to_lowercase());
        let meant = advice::closest(&name, names.clone()).or(names.iter().copied().find(is_part));
        let meant = meant.map(|meant| format!("; did you mean {meant}?")).unwrap_or_default();
        let advice = format!("built in are {}{meant}", names.join(", "));
        Self::built_in(&name).cloned().ok_or_else(|| error.advising(&advice))
    }

    /// Reads a technology that is in memory, in the format that its content shows. `path` names it.
    ///
    /// ```
    /// use rectsweep::{Rect, format::from_rects, tech::Technology};
    ///
    /// let technology = Technology::read_bytes("my.map", b"M1 drawing 8 0\nM1 pin 8 2\n")?;
    /// let layout = from_rects([("8/2", Rect::new(0, 0, 4, 4))])?.with_technology(&technology);
    /// assert_eq!(layout.label_of("8/2"), "M1.pin (8/2)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file is broken. The error gives the place.
    pub fn read_bytes(path: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let mut technology = Self::parse(path, bytes).map_err(|error| error.in_file(path))?;
        if technology.name.is_empty() {
            technology.name = path.file_name().unwrap_or(path.as_os_str()).display().to_string();
        }
        let naming = Arc::make_mut(&mut technology.naming);
        naming.technology = Some(technology.name.clone());
        let is_ascii = |it: &MaterialRule| it.name.is_ascii() && it.expression.is_ascii();
        let is_all_ascii = naming.layers().iter().all(|layer| layer.name.is_ascii())
            && technology.materials.iter().all(is_ascii);
        // A wrong guess changes no figure, so it matters only where a name shows it.
        if encoding::is_guessed(bytes) && !is_all_ascii {
            let guess =
                format!("{} is not UTF-8, so names are read as Windows-1252", path.display());
            technology.warnings.push(guess);
        }
        Ok(technology)
    }

    fn parse(path: &Path, bytes: &[u8]) -> Result<Self, ReadError> {
        // Editors also save UTF-16, Windows-1252 and spaces that do not break.
        let text = encoding::decode(bytes).text.replace('\u{a0}', " ");
        let naming = if lyp::begins(&text) {
            lyp::read(&text)?
        } else if rule_file::begins(path, &text) {
            return rule_file::read(&text);
        } else {
            foreign::refuse(bytes)?;
            layer_map::read(&text)?
        };
        if naming.layers().is_empty() {
            return Err(ReadError::malformed("the file names no layers"));
        }
        Ok(Self { naming: naming.into(), ..Self::default() })
    }
}
