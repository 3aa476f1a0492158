//! The scene's source files: compiling them, finding modules, and keeping their text for error messages.

use std::io::ErrorKind;
use std::path::{Component, Path};
use std::rc::Rc;

use mlua::chunk::ChunkMode;
use mlua::{Error, Function, Lua, Result};

use super::Files;
use crate::suggest::did_you_mean;
use crate::text;

/// A source file that was compiled, or failed to be.
pub(super) struct Chunk {
    pub name: String,
    /// What Lua's messages call it: a long name loses its start.
    pub short_name: String,
    pub text: String,
}

/// Every chunk so far, the scene first.
pub(super) fn all(lua: &Lua) -> Vec<Rc<Chunk>> {
    lua.app_data_ref::<Vec<Rc<Chunk>>>().map(|chunks| chunks.clone()).unwrap_or_default()
}

pub(super) fn compile(lua: &Lua, name: &str, text: String) -> Result<Function> {
    let compile = |code: &str| lua.load(code).set_name(format!("@{name}")).set_mode(ChunkMode::Text).into_function();
    let short_name = compile("")?.info().short_src.unwrap_or_default();
    let chunk = Rc::new(Chunk { name: name.to_owned(), short_name, text });
    let mut chunks = all(lua);
    chunks.retain(|known| known.name != name);
    chunks.push(Rc::clone(&chunk));
    lua.set_app_data(chunks);
    // A `#!` line is skipped, but still counted.
    let start = if chunk.text.starts_with('#') { chunk.text.find('\n').unwrap_or(chunk.text.len()) } else { 0 };
    compile(&chunk.text[start..])
}

/// Compiles what `require(name)` means, `name.lua` or else `name/init.lua`. Also gives its path from the scene.
pub(super) fn find_module(lua: &Lua, files: &Files, name: &str) -> Result<(Function, String)> {
    let outside = || Error::runtime(format!("module '{name}' is outside the scene's folder, where require must stay"));
    let stem = name.trim_start_matches("./").replace(['.', '\\'], "/");
    if name.is_empty() {
        return Err(Error::runtime("a module's name cannot be empty"));
    } else if name.contains("..") || !Path::new(&stem).components().all(|part| matches!(part, Component::Normal(_))) {
        return Err(outside());
    }
    for candidate in [format!("{stem}.lua"), format!("{stem}/init.lua")] {
        let path = files.resolve(&candidate);
        if files.leads_outside(&path) {
            files.touch(&path);
            return Err(outside());
        }
        match files.read(&path) {
            Ok(bytes) => return Ok((compile(lua, &path.display().to_string(), text::decode(&bytes))?, candidate)),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
            Err(error) => return Err(Error::runtime(format!("cannot read {}: {error}", path.display()))),
        }
    }
    let path = files.resolve(format!("{stem}.lua"));
    let meant = name.strip_suffix(".lua").map(str::to_owned).or_else(|| {
        let folder = &name[..name.rfind(['.', '/', '\\']).map_or(0, |at| at + 1)];
        Some(format!("{folder}{}", similar_file(&path)?.strip_suffix(".lua")?))
    });
    let suggestion = meant.map(|meant| format!("; did you mean '{meant}'?")).unwrap_or_default();
    Err(Error::runtime(format!("module '{name}' not found: there is no file {}{suggestion}", path.display())))
}

/// The name of a file next to the missing `path` that it may be a slip for.
pub(super) fn similar_file(path: &Path) -> Option<String> {
    let entries = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let names: Vec<_> = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    // The extension is left out where it is the same, or it would make any two short names look alike.
    let ending = path.extension().map(|extension| format!(".{}", extension.display())).unwrap_or_default();
    let stems = names.iter().filter_map(|name| name.strip_suffix(&ending));
    did_you_mean(path.file_stem()?.to_str()?, stems).map(|stem| format!("{stem}{ending}"))
}
