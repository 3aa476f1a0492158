//! Which files may be scenes, and which snapshots are theirs.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

const SUFFIX: &str = ".snap.png";

/// `NAME.snap.png` for frame 0, and `NAME@FRAME.snap.png` for the others.
pub(super) fn snapshot_name(scene: &Path, frame: u32) -> OsString {
    let mut name = scene.file_stem().unwrap_or_default().to_owned();
    name.push(if frame == 0 { SUFFIX.into() } else { format!("@{frame}{SUFFIX}") });
    name
}

/// What the scenes that could lay claim to one snapshot have in common. Some file systems ignore letter case.
pub(super) fn family(scene_or_snapshot: &Path) -> String {
    let name = scene_or_snapshot.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut stem = name.strip_suffix(SUFFIX).or_else(|| Some(name.rsplit_once('.')?.0)).unwrap_or(&name);
    while let Some((before, frame)) = stem.rsplit_once('@')
        && frame.parse::<u32>().is_ok()
    {
        stem = before;
    }
    stem.to_owned()
}

/// One name for a file, however it was reached. A link to a file is a file of its own: it has its own snapshot.
pub(super) fn identity(file: &Path) -> PathBuf {
    let folder = Path::new(".").join(file.parent().unwrap_or(file));
    folder.canonicalize().unwrap_or(folder).join(file.file_name().unwrap_or_default())
}

/// The files among `paths`, and the Lua files in the folders among them, but for hidden ones. Each comes once.
pub(super) fn find_scripts(paths: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut entered) = (Vec::new(), BTreeSet::new());
    let mut pending: Vec<_> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if !path.is_dir() {
            found.push(path);
        } else if entered.insert(path.canonicalize()?) {
            let is_hidden = |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
            let is_lua = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("lua"));
            pending.extend(list(&path)?.into_iter().rev().filter(|it| !is_hidden(it) && (is_lua(it) || it.is_dir())));
        }
    }
    let mut seen = BTreeSet::new();
    found.retain(|file| seen.insert(identity(file)));
    Ok(found)
}

pub(super) fn find_snapshots(folder: &Path) -> Vec<PathBuf> {
    let mut files = list(folder).unwrap_or_default();
    files.retain(|file| file.as_os_str().as_encoded_bytes().ends_with(SUFFIX.as_bytes()));
    files
}

fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths: io::Result<Vec<_>> = fs::read_dir(folder).and_then(|it| it.map(|entry| Ok(entry?.path())).collect());
    let mut paths = paths.map_err(|error| io::Error::other(format!("cannot read {}: {error}", folder.display())))?;
    paths.sort();
    Ok(paths)
}
