//! Finds files by the names that people and exporters write, often on another system.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use super::Host;
use crate::text;

/// `path`, or else the file that it names once backslashes and letter case are forgiven.
pub(super) fn locate(host: &Host, path: &Path) -> PathBuf {
    existing(host, path).unwrap_or_else(|| path.to_owned())
}

/// The file that `owner` calls `name`. If there is none, the place where it should be.
pub(super) fn beside(host: &Host, owner: &Path, name: &str) -> PathBuf {
    let folder = owner.parent().unwrap_or(Path::new(""));
    let name = name.trim_matches('"').replace('\\', "/");
    let file_name = name.rsplit('/').next().unwrap_or_default();
    // On Windows, opening `//server/share` would connect to that server.
    let relative = if name.starts_with("//") { file_name } else { &name };
    let written = folder.join(relative);
    // Exporters write paths of the author's machine, and the files then travel together.
    let places = [&written, &folder.join(file_name), &folder.join("textures").join(file_name)];
    let by_links_target = || existing(host, &owner.canonicalize().ok()?.parent()?.join(relative));
    places.iter().find_map(|place| existing(host, place)).or_else(by_links_target).unwrap_or(written)
}

fn existing(host: &Host, path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return Some(path.to_owned());
    }
    let path = path.to_str().map_or_else(|| path.to_owned(), |text| text.replace('\\', "/").into());
    path.components().try_fold(PathBuf::new(), |folder, component| {
        let exact = folder.join(component);
        match component {
            Component::Normal(name) if !exact.exists() => {
                host.proceed().ok()?;
                entry_like(&folder, name)
            }
            _ => Some(exact),
        }
    })
}

/// The entry of `folder` that differs from `name` only in letter case or encoding; the least, if there are several.
fn entry_like(folder: &Path, name: &OsStr) -> Option<PathBuf> {
    let fold = |name: &OsStr| text::decode(name.as_encoded_bytes()).to_lowercase();
    let wanted = fold(name);
    let names = Path::new(".").join(folder).read_dir().ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|entry| fold(entry) == wanted).min().map(|entry| folder.join(entry))
}
