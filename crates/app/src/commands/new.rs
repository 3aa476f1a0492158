//! `scanlua new`: a project to start from.

use std::path::{Path, PathBuf};
use std::{fs, io};

use scanlua_pipeline::{Framebuffer, Show};

use super::{play, tell};
use crate::Error;
use crate::cli::Common;
use crate::output::{self, encode_png};
use crate::playback::DEFAULT_FPS;
use crate::script::{self, Source};

const SCENE: &str = include_str!("../../templates/scene.lua");
const WORKFLOW: &str = include_str!("../../templates/workflow.yml");
const LUARC: &str = include_str!("../../templates/luarc.json");
const DEFINITIONS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/definitions.rs"));

pub(super) fn run(folder: &Path, common: &Common) -> Result<(), Error> {
    let mut files: Vec<(PathBuf, Vec<u8>)> = vec![
        (folder.join("scripts/scene.lua"), SCENE.into()),
        (folder.join("snapshots/scene.snap.png"), snapshot(common)?),
        (folder.join(".github/workflows/scanlua.yml"), WORKFLOW.replace("@VERSION@", env!("CARGO_PKG_VERSION")).into()),
        (folder.join(".luarc.json"), LUARC.into()),
    ];
    files.extend(DEFINITIONS.iter().map(|&(name, text)| (folder.join(".scanlua").join(name), text.into())));
    if let Some((taken, _)) = files.iter().find(|(path, _)| exists(path)) {
        return Err(Error::failed(format!("{} already exists, so nothing was written", taken.display())));
    }
    let ignore = folder.join(".gitignore");
    if !exists(&ignore) {
        files.push((ignore, format!("/{}\n", super::test::REPORT).into()));
    }

    let mut made = Vec::new();
    if let Err(error) = files.iter().try_for_each(|(path, contents)| create(path, contents, &mut made)) {
        for path in made.iter().rev() {
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
        return Err(error.into());
    }
    tell(format_args!(
        "made a project in {}. From there:\n  \
         scanlua scripts/scene.lua    shows the scene while you edit it\n  \
         scanlua test                 checks it against its snapshot\n\
         For CI, set the variable SCANLUA_GIT that .github/workflows/scanlua.yml describes.",
        folder.display()
    ));
    Ok(())
}

/// What a plain `scanlua test` will expect, whatever `--size` and `--show` say now.
fn snapshot(common: &Common) -> Result<Vec<u8>, Error> {
    let (mut renderer, mut picture) = (common.renderer()?, Framebuffer::default());
    renderer.set_show(Show::Color);
    let source = Source::Builtin { name: "scene.lua", text: SCENE };
    play(&source, &script::Options::default(), DEFAULT_FPS, |scene| scene.render(0, &mut renderer, &mut picture))?;
    Ok(encode_png(&picture)?)
}

/// A broken link counts.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Writes a new file and the folders above it, and lists each in `made`.
fn create(path: &Path, contents: &[u8], made: &mut Vec<PathBuf>) -> io::Result<()> {
    let folders: Vec<_> = path.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty()).collect();
    for folder in folders.into_iter().rev().filter(|folder| !exists(folder)) {
        fs::create_dir(folder).map_err(|error| output::cannot_write(path, error))?;
        made.push(folder.to_owned());
    }
    output::create(path, contents)?;
    made.push(path.to_owned());
    Ok(())
}
