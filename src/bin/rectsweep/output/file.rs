//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Linux follows no longer a chain.
const MOST_LINKS: usize = 40;

/// What a path leads to.
enum Destination {
    /// It is no link, and need not exist.
    File(PathBuf),
    /// A file that this process was given open, by its number.
    Descriptor(PathBuf),
}

/// Writes through any links, and never replaces one.
pub fn save(path: &Path, text: &str) -> io::Result<()> {
    match follow(path)? {
        Destination::File(path) => replace(&path, text),
        Destination::Descriptor(path) => match continue_stream(&path, text) {
            // As on standard output, a reader may leave early.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written,
        },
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
fn continue_stream(descriptor: &Path, text: &str) -> io::Result<()> {
    let mut stream: Box<dyn Write> = match descriptor.file_name().and_then(|name| name.to_str()) {
        Some("1") => Box::new(io::stdout()),
        Some("2") => Box::new(io::stderr()),
        _ => Box::new(fs::File::options().append(true).open(descriptor)?),
    };
    stream.write_all(text.as_bytes())?;
    stream.flush()
}

/// Writes beside the file, and then renames, so a failure leaves what was there.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe has no contents to protect, and must stay what it is.
        return fs::write(path, text);
    }
    // Unlike a temporary file's own, these permissions are those of any new file.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(folder_of(path), create)?;
    file.as_file_mut().write_all(text.as_bytes())?;
    existing
        .into_iter()
        .try_for_each(|existing| file.as_file().set_permissions(existing.permissions()))?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
