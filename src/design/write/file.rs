//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use tempfile::TempPath;

use crate::design::Error;

const BYTES_BUFFERED: usize = 1 << 16;
/// Linux's greatest depth of symbolic links.
const MOST_LINKS: usize = 40;

/// What a path leads to.
enum Destination {
    /// A path that is not a link. The file need not exist.
    File(PathBuf),
    /// A file that this process was given open, by its number.
    Descriptor(PathBuf),
}

/// Identifies a file under whichever name it is reached.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Identity {
    /// The device and the inode of a regular file.
    #[cfg_attr(not(unix), expect(dead_code))]
    Inode([u64; 2]),
    Path(PathBuf),
}

impl Identity {
    /// `None` for a pipe or a device, which has no contents to protect.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(file) if !file.is_file() => None,
            #[cfg(unix)]
            Ok(file) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode([file.dev(), file.ino()]))
            }
            _ => {
                let Destination::File(path) = follow(path).ok()? else { return None };
                Some(Self::Path(folder_of(&path).canonicalize().ok()?.join(path.file_name()?)))
            }
        }
    }
}

/// Files that are written, and vanish unless they are put in place.
#[derive(Debug, Default)]
pub struct Drafts {
    drafts: Vec<Draft>,
    inputs: Vec<Identity>,
    /// Whether an output has gone to standard output, which then has no room for another.
    pub has_printed: bool,
}

impl Drafts {
    /// No drafts yet. None will replace any of the `inputs`.
    pub fn beside(inputs: &[PathBuf]) -> Self {
        Self {
            inputs: inputs.iter().filter_map(|it| Identity::of(it)).collect(),
            ..Self::default()
        }
    }

    /// Refuses to write to a file that is read, or that a draft will replace.
    pub fn check_is_free(&self, path: &Path) -> anyhow::Result<()> {
        // The shell may have sent standard output to one of the run's other files.
        let path = if is_standard(path) { "/dev/stdout".as_ref() } else { path };
        let Some(file) = Identity::of(path) else { return Ok(()) };
        ensure!(!self.inputs.contains(&file), "{} would overwrite its own input", path.display());
        let is_taken = self.drafts.iter().any(|it| Identity::of(&it.place).as_ref() == Some(&file));
        ensure!(!is_taken, "{} is the file of two outputs", path.display());
        Ok(())
    }

    /// Refuses a name that promises a layout, or another output than the `content` that it would get.
    pub fn require_ending(&self, path: &Path, ending: &str, content: &str) -> anyhow::Result<()> {
        const OF_OTHERS: &str =
            "gds gds2 gdsii oas oasis cif mag def lef geojson json csv svg lyrdb";
        self.check_is_free(path)?;
        ensure!(
            has_ending(path, ending) || !has_ending(path, OF_OTHERS),
            "{} would hold {content}, whatever its name says; name it .{ending}",
            path.display()
        );
        Ok(())
    }

    /// Adds a draft. A pipe, a device, a descriptor or `-`, for standard output, is written to at once.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.check_is_free(path)?;
        if is_standard(path) {
            ensure!(!self.has_printed, "only one output can go to standard output");
            self.has_printed = true;
            return stream(&mut io::stdout().lock(), write).map_err(|error| {
                if error.is::<io::Error>() {
                    error.context("cannot write the results")
                } else {
                    error
                }
            });
        }
        self.drafts.extend(Draft::write(path, write).with_context(|| cannot_write(path))?);
        Ok(())
    }

    /// Replaces the old files. Whatever may fail for want of room comes before the first file is
    /// replaced.
    pub fn put_in_place(&mut self) -> anyhow::Result<()> {
        let name = |draft: &Draft| draft.name().with_context(|| cannot_write(&draft.place));
        let names = self.drafts.iter().map(name).collect::<Result<Vec<_>, _>>()?;
        self.drafts.drain(..).zip(names).try_for_each(|(Draft { place, .. }, name)| {
            name.persist(&place).map_err(|it| it.error).with_context(|| cannot_write(&place))
        })
    }
}

/// Writes a picture whole or not at all, unless the file is one of the `inputs`.
pub fn save_svg(path: &Path, text: &str, inputs: &[PathBuf]) -> Result<(), Error> {
    Error::catch(|| {
        let mut drafts = Drafts::beside(inputs);
        drafts.require_ending(path, "svg", "SVG")?;
        drafts.write(path, |out| Ok(out.write_all(text.as_bytes())?))?;
        drafts.put_in_place()
    })
}

pub fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// The file's extension, before any `.gz`.
pub fn ending_of(path: &Path) -> String {
    let path = if is_gzipped(path) { path.with_extension("") } else { path.into() };
    path.extension().unwrap_or_default().to_string_lossy().into()
}

/// Whether the [ending of](ending_of) a file is one of the space-separated `endings`.
pub fn has_ending(path: &Path, endings: &str) -> bool {
    let own = ending_of(path);
    endings.split(' ').any(|ending| own.eq_ignore_ascii_case(ending))
}

/// Whether a path stands for standard input or output.
pub fn is_standard(file: &Path) -> bool {
    file.as_os_str() == "-"
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// An unnamed file in the folder of its destination. However the process ends, nothing is left of
/// it.
#[derive(Debug)]
struct Draft {
    file: File,
    place: PathBuf,
}

impl Draft {
    /// Writes through any links, and never replaces one. `None` if the place is a stream.
    fn write(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<Option<Self>> {
        let place = match follow(path)? {
            Destination::File(path) => path,
            Destination::Descriptor(path) => {
                return stream(&mut *continued(&path)?, write).map(|()| None);
            }
        };
        if let Ok(existing) = fs::metadata(&place) {
            if !existing.is_file() {
                // A device or a pipe has no contents to protect, and must stay what it is.
                return stream(&mut File::create(place)?, write).map(|()| None);
            }
            // Renaming needs only the folder's permission, so the file's own is asked here.
            ensure!(!existing.permissions().readonly(), "the file is read-only");
            File::options().append(true).open(&place)?;
        }
        let mut file = tempfile::tempfile_in(folder_of(&place))?;
        stream(&mut file, write)?;
        file.sync_all()?;
        Ok(Some(Self { file, place }))
    }

    /// Gives the draft a temporary name beside its place, and the permissions of the file there.
    fn name(&self) -> io::Result<TempPath> {
        let copy = |name: &Path| {
            let mut copy = File::create_new(name)?;
            (&self.file).rewind()?;
            let copied = io::copy(&mut &self.file, &mut copy).and_then(|_| copy.sync_all());
            copied.inspect_err(|_| _ = fs::remove_file(name))
        };
        let link_or_copy = |name: &Path| link(&self.file, name).or_else(|_| copy(name));
        let name = tempfile::Builder::new().make_in(folder_of(&self.place), link_or_copy)?;
        if let Ok(existing) = fs::metadata(&self.place) {
            fs::set_permissions(name.path(), existing.permissions())?;
        }
        Ok(name.into_temp_path())
    }
}

/// Names a file that has never had a name, which most of Linux's file systems can do.
#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};

    let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, open, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Writes through a buffer, and stops quietly if nobody reads.
fn stream(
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

/// Follows symbolic links one at a time, since the last may dangle and the link of a descriptor
/// does not lead to its stream.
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

/// Opens a descriptor for appending, since the shell may have sent other output to the same file.
fn continued(descriptor: &Path) -> io::Result<Box<dyn Write>> {
    Ok(match descriptor.file_name().and_then(|name| name.to_str()) {
        Some("1") => Box::new(io::stdout()),
        Some("2") => Box::new(io::stderr()),
        _ => Box::new(File::options().append(true).open(descriptor)?),
    })
}
