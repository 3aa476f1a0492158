//! Atomic writes: a file is filled under another name, then renamed.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Makes `contents` the file at `path`, through a symbolic link if it is one. A failure leaves what was there.
pub(crate) fn replace(path: &Path, mut contents: impl Read) -> io::Result<()> {
    let mut write = || {
        let target = follow_links(path)?;
        let old = fs::metadata(&target).ok();
        // Renaming over a pipe or a device would destroy it.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return io::copy(&mut contents, &mut File::create(&target)?).map(drop);
        }
        let mut draft = draft_beside(&target)?;
        io::copy(&mut contents, draft.as_file_mut())?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| cannot_write(path, error))
}

/// Writes a file that is not there yet. If it is, the error's kind is `AlreadyExists`.
pub(crate) fn create(path: &Path, mut contents: impl Read) -> io::Result<()> {
    let mut write = || {
        let mut draft = draft_beside(path)?;
        io::copy(&mut contents, draft.as_file_mut())?;
        draft.persist_noclobber(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| cannot_write(path, error))
}

/// Tells, before a long job, whether [`replace`] can be expected to work.
pub(super) fn check(path: &Path) -> io::Result<()> {
    let is_stream = fs::metadata(path).is_ok_and(|old| !old.is_file() && !old.is_dir());
    if is_stream { Ok(()) } else { draft(path).map(drop).map_err(|error| cannot_write(path, error)) }
}

/// A temporary file on the disk that `path` leads to.
pub(super) fn draft(path: &Path) -> io::Result<NamedTempFile> {
    draft_beside(&follow_links(path)?)
}

/// Names the file in an error, and keeps its kind.
pub(crate) fn cannot_write(path: &Path, cause: io::Error) -> io::Error {
    io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display()))
}

/// A temporary file that can be renamed to `target`.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    match fs::metadata(target) {
        Ok(old) if old.is_dir() => return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
        Err(_) if !folder.is_dir() => {
            return Err(io::Error::new(ErrorKind::NotFound, format!("there is no folder {}", folder.display())));
        }
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    // Opened by hand, the file gets the usual permissions, where tempfile's would be private.
    let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".scanlua-").make_in(folder, open)
}

/// Where a write to `path` lands, whether or not that file exists. It must be one that we may write to.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..40 {
        let Ok(next) = fs::read_link(&target) else {
            // A rename would replace a read-only file too.
            if target.is_file() {
                File::options().write(true).open(&target)?;
            }
            return Ok(target);
        };
        target.pop();
        target.push(next);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
