//! Where a scene comes from, and the files that it reads.

use std::collections::BTreeSet;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{budget, chunks};

/// A script that warns in a loop must not fill the memory or the terminal.
const MOST_WARNINGS: usize = 100;

/// What a script is loaded from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A Lua file, or a model to show in the viewer.
    File(PathBuf),
    /// A scene that is part of the program.
    Builtin { name: &'static str, text: &'static str },
}

impl Source {
    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Builtin { name, .. } => (*name).to_owned(),
        }
    }

    /// Refuses a file that is not there, for the commands that would otherwise wait for it to be saved.
    pub fn check_exists(&self) -> io::Result<()> {
        let Self::File(path) = self else { return Ok(()) };
        let cause = match fs::metadata(path) {
            Ok(about) if about.is_dir() => "it is a folder".to_owned(),
            Ok(_) => return Ok(()),
            Err(cause) => match chunks::similar_file(path) {
                Some(name) => format!("{cause}; did you mean '{}'?", path.with_file_name(name).display()),
                None => cause.to_string(),
            },
        };
        Err(io::Error::other(format!("cannot read {}: {cause}", path.display())))
    }
}

/// A scene's way to the file system. It remembers every path tried, and collects warnings. Clones share both.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files(Arc<Mutex<Log>>);

#[derive(Debug, Default)]
struct Log {
    folder: PathBuf,
    /// Where the scene's file really is, if it is a symbolic link.
    linked_folder: Option<PathBuf>,
    touched: BTreeSet<PathBuf>,
    warnings: Vec<String>,
    warnings_taken: usize,
}

impl Files {
    fn log(&self) -> MutexGuard<'_, Log> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set_scene(&self, source: &Source) {
        if let Source::File(path) = source {
            let mut log = self.log();
            log.folder = path.parent().unwrap_or(path).to_owned();
            let target = path.canonicalize().ok().filter(|_| path.is_symlink());
            log.linked_folder = target.and_then(|target| Some(target.parent()?.to_owned()));
        }
    }

    /// The file that the scene means by `path`. A linked scene also finds those next to its target.
    pub fn resolve(&self, path: impl AsRef<Path>) -> PathBuf {
        let (log, path) = (self.log(), path.as_ref());
        let (near, far) = (log.folder.join(path), log.linked_folder.as_ref().map(|folder| folder.join(path)));
        far.filter(|far| !near.exists() && far.exists()).unwrap_or(near)
    }

    /// Whether `path` exists, and with its links followed is not under the scene's folder.
    pub(super) fn leads_outside(&self, path: &Path) -> bool {
        let log = self.log();
        let folders = [Path::new(".").join(&log.folder).canonicalize().ok(), log.linked_folder.clone()];
        path.canonicalize().is_ok_and(|real| !folders.iter().flatten().any(|folder| real.starts_with(folder)))
    }

    /// Notes that the scene depends on `path`, whether or not it exists.
    pub fn touch(&self, path: &Path) {
        self.log().touched.insert(path.to_owned());
    }

    /// Reads a whole file. Devices and pipes are refused, as they may never end.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.touch(path);
        match fs::metadata(path)? {
            about if about.is_dir() => Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder")),
            about if !about.is_file() => Err(io::Error::other("it is not a regular file")),
            about if about.len() > budget::LIMIT => Err(io::Error::other(budget::EXCEEDED)),
            _ => fs::read(path),
        }
    }

    /// Every path that was read or tried, in order of name.
    pub fn touched(&self) -> Vec<PathBuf> {
        self.log().touched.iter().cloned().collect()
    }

    /// Notes something that the user should know, unless it was noted before.
    pub fn warn(&self, warning: String) {
        let warnings = &mut self.log().warnings;
        if warnings.len() < MOST_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// The warnings that no earlier call has returned.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut log = self.log();
        let fresh = log.warnings[log.warnings_taken..].to_vec();
        log.warnings_taken = log.warnings.len();
        fresh
    }
}
