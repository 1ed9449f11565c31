//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use tempfile::NamedTempFile;

const BYTES_BUFFERED: usize = 1 << 16;
/// Linux follows no longer a chain.
const MOST_LINKS: usize = 40;

/// What a path leads to.
enum Destination {
    /// It is no link, and need not exist.
    File(PathBuf),
    /// A file that this process was given open, by its number.
    Descriptor(PathBuf),
}

/// Files that are written, and vanish unless they are put in place.
#[derive(Debug, Default)]
pub struct Drafts(Vec<(PathBuf, Draft)>);

impl Drafts {
    /// Adds one.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let draft = Draft::write(path, write).with_context(|| cannot_write(path))?;
        self.0.push((path.into(), draft));
        Ok(())
    }

    /// Replaces what was there.
    pub fn put_in_place(self) -> anyhow::Result<()> {
        let mut drafts = self.0.into_iter();
        drafts
            .try_for_each(|(path, draft)| draft.put_in_place().with_context(|| cannot_write(&path)))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A file that has been written beside its place, so that a failure leaves what was there. Dropping
/// it deletes it. It holds nothing if the place is a stream, which has been written to.
#[derive(Debug)]
struct Draft(Option<(NamedTempFile, PathBuf)>);

impl Draft {
    /// Writes through any links, and never replaces one.
    fn write(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<Self> {
        let path = match follow(path)? {
            Destination::File(path) => path,
            Destination::Descriptor(path) => {
                return stream(&mut *continued(&path)?, write).map(|()| Self(None));
            }
        };
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe has no contents to protect, and must stay what it is.
            return stream(&mut fs::File::create(path)?, write).map(|()| Self(None));
        }
        // Unlike a temporary file's own, these permissions are those of any new file.
        let create = |path: &Path| fs::File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(folder_of(&path), create)?;
        stream(file.as_file_mut(), write)?;
        existing
            .into_iter()
            .try_for_each(|existing| file.as_file().set_permissions(existing.permissions()))?;
        file.as_file().sync_all()?;
        Ok(Self(Some((file, path))))
    }

    fn put_in_place(self) -> io::Result<()> {
        self.0.into_iter().try_for_each(|(file, path)| {
            file.persist(path).map(drop).map_err(|failure| failure.error)
        })
    }
}

/// Writes through a buffer, and stops quietly if nobody reads.
pub(super) fn stream(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(BYTES_BUFFERED, out);
    let written = write(&mut out).and_then(|()| Ok(out.flush()?));
    match written.as_ref().map_err(anyhow::Error::downcast_ref::<io::Error>) {
        Err(Some(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        _ => written,
    }
}

/// Goes link by link, since the last may dangle, and a descriptor's does not lead to its stream.
fn follow(path: &Path) -> io::Result<Destination> {
    let descriptors = fs::canonicalize("/dev/fd").ok();
    let mut path = path.to_owned();
    for _ in 0..=MOST_LINKS {
        let folder = folder_of(&path);
        if descriptors.is_some() && fs::canonicalize(folder).ok() == descriptors {
            return Ok(Destination::Descriptor(path));
        }
        if !path.is_symlink() {
            return Ok(Destination::File(path));
        }
        path = folder.join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

/// The shell may have sent other output to the same file, before this or after it.
fn continued(descriptor: &Path) -> io::Result<Box<dyn Write>> {
    Ok(match descriptor.file_name().and_then(|name| name.to_str()) {
        Some("1") => Box::new(io::stdout()),
        Some("2") => Box::new(io::stderr()),
        _ => Box::new(fs::File::options().append(true).open(descriptor)?),
    })
}
