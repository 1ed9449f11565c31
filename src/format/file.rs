//! Bringing a file into memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::ReadError;

/// All bytes of a file, or of a pipe.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, ReadError> {
    let read = || {
        let mut file = File::open(path)?;
        let mut bytes = Vec::new();
        #[cfg(unix)]
        read_in_parallel(&mut file, &mut bytes)?;
        file.read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error: io::Error| ReadError::io(&error).in_file(path))
}

/// Reads a large file up to its stated length. Most of the time goes to page faults, which threads
/// can take in parallel.
#[cfg(unix)]
fn read_in_parallel(file: &mut File, bytes: &mut Vec<u8>) -> io::Result<()> {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;

    use rayon::prelude::*;

    const BYTES_PER_TASK: usize = 1 << 21;

    let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
    if length > BYTES_PER_TASK {
        // Only `vec!` gives zeros without touching their pages. It aborts if the allocation fails,
        // so a trial reservation detects that first.
        Vec::<u8>::new().try_reserve_exact(length)?;
        *bytes = vec![0; length];
        let parts = bytes.par_chunks_mut(BYTES_PER_TASK).enumerate();
        parts.try_for_each(|(index, part)| {
            file.read_exact_at(part, (index * BYTES_PER_TASK) as u64)
        })?;
        file.seek(SeekFrom::Start(length as u64))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_any_length_comes_whole() {
        let folder = tempfile::tempdir().unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for length in [0, 1, 1 << 21, (1 << 21) + 1, 1 << 22, 7_000_001] {
            let path = folder.path().join("file");
            let mut bytes = vec![0; length];
            random.fill(&mut bytes);
            std::fs::write(&path, &bytes).unwrap();
            assert!(read(&path).unwrap() == bytes, "{length} bytes");
        }
    }
}
