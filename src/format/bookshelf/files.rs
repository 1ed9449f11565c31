//! Finding the files of a placement from any one of them.

use std::path::{Path, PathBuf};

use crate::format::{Position, ReadError, ReadOptions, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FileKind {
    List,
    Sizes,
    Places,
    Outlines,
}

impl FileKind {
    fn endings(self) -> &'static [&'static str] {
        match self {
            Self::List => &["aux"],
            Self::Sizes => &["nodes", "blocks"],
            Self::Places => &["pl"],
            Self::Outlines => &["shapes"],
        }
    }

    fn of_ending(ending: &str) -> Option<Self> {
        [Self::Sizes, Self::Places, Self::Outlines]
            .into_iter()
            .find(|kind| kind.endings().contains(&ending))
    }

    /// Tools put one kind's header on files of another kind, so the extension takes precedence.
    fn of_file(path: &Path, text: &str) -> Option<Self> {
        let path = without_gz(path);
        let by_ending = path.extension().and_then(|ending| Self::of_ending(ending.to_str()?));
        let words = text::first_words(text);
        let first_word = words.first()?;
        let has_sizes_beside = || {
            let mut endings = Self::Sizes.endings().iter();
            endings.any(|ending| text::existing(&path.with_extension(ending)).is_some())
        };
        if let Some(kind) = Self::of_first_line(&words) {
            by_ending.or(Some(kind))
        } else if words.join(" ").contains(':') && Self::Sizes.listed_in(&words).is_some() {
            Some(Self::List)
        } else if ["NumNodes", "NumSoftRect", "NumHardRect"]
            .iter()
            .any(|key| first_word.starts_with(key))
        {
            Some(Self::Sizes)
        } else {
            by_ending.filter(|&kind| kind == Self::Places && has_sizes_beside())
        }
    }

    fn of_first_line(words: &[&str]) -> Option<Self> {
        match words {
            ["UCLA" | "UCSC", kind, ..] => Self::of_ending(kind),
            _ => None,
        }
    }

    fn listed_in<'a>(self, words: &[&'a str]) -> Option<&'a str> {
        words.iter().flat_map(|word| word.split(':')).find(|name| {
            name.rsplit_once('.').is_some_and(|(_, ending)| self.endings().contains(&ending))
        })
    }
}

fn without_gz(path: &Path) -> PathBuf {
    let is_gzipped = path.extension().is_some_and(|ending| ending == "gz");
    if is_gzipped { path.with_extension("") } else { path.into() }
}

pub(in crate::format) fn begins(path: &Path, text: &str) -> bool {
    FileKind::of_file(path, text).is_some()
}

pub(super) struct File {
    pub path: PathBuf,
    text: String,
}

impl File {
    /// Passes the words of each line to `take`, without colons and the line that names the format.
    pub(super) fn each_line<'a>(
        &'a self,
        mut take: impl FnMut(&[&'a str], Position) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        // Some writers leave out the first word, as in `shapes 1.0`.
        let names_format = |words: &[&str]| match words {
            [kind, version] => FileKind::of_ending(kind).is_some() && version.contains('.'),
            _ => matches!(words[0], "UCLA" | "UCSC"),
        };
        let mut lines = text::word_lines(&self.text).peekable();
        lines.next_if(|(_, words)| names_format(words));
        lines.try_for_each(|(position, mut words)| {
            words.retain(|&word| word != ":");
            take(&words, position).map_err(|error| error.at(position).in_file(&self.path))
        })
    }
}

pub(super) struct Files {
    pub sizes: File,
    pub places: File,
    pub outlines: Option<File>,
}

impl Files {
    pub(super) fn open(path: &Path, text: &str, options: &ReadOptions) -> Result<Self, ReadError> {
        let own_kind = FileKind::of_file(path, text).ok_or_else(|| {
            ReadError::malformed(
                "the file does not begin as a Bookshelf .aux, .nodes, .blocks or .pl does",
            )
        })?;
        let candidates = |kind: FileKind| -> Vec<PathBuf> {
            if own_kind == FileKind::List {
                let words: Vec<_> = text::word_lines(text).flat_map(|(_, words)| words).collect();
                return Vec::from_iter(
                    kind.listed_in(&words).map(|name| path.with_file_name(name)),
                );
            }
            kind.endings().iter().map(|ending| without_gz(path).with_extension(ending)).collect()
        };
        let find = |kind: FileKind| {
            if kind == own_kind {
                return Ok(Some(File { path: path.into(), text: text.into() }));
            }
            let found = candidates(kind).iter().find_map(|path| text::existing(path));
            found.map(|path| Ok(File { text: text::read_file(&path, options)?, path })).transpose()
        };
        let need = |kind: FileKind| {
            find(kind)?.ok_or_else(|| {
                let mut names: Vec<_> =
                    candidates(kind).iter().map(|path| path.display().to_string()).collect();
                names.extend(names.is_empty().then(|| format!("a .{} file", kind.endings()[0])));
                let names = names.join(" or ");
                ReadError::incomplete(format!("the placement needs {names}, which is missing"))
            })
        };
        let lists_outlines =
            own_kind == FileKind::List && !candidates(FileKind::Outlines).is_empty();
        Ok(Self {
            sizes: need(FileKind::Sizes)?,
            places: need(FileKind::Places)?,
            outlines: if lists_outlines {
                Some(need(FileKind::Outlines)?)
            } else {
                find(FileKind::Outlines)?
            },
        })
    }
}
