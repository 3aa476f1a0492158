//! What the binary's tests cannot reach without a window: reloads and interrupts, and stock Lua as an oracle.

mod interrupts;
mod like_stock;
mod reloads;

use scanlua_pipeline::Frame;

use super::{Carried, Error, Options, Script, Source};

fn try_load(text: &str, options: &Options, carried: Option<&Carried>) -> Result<Script, Error> {
    let text = format!("function draw() end {text}").leak();
    Script::load(&Source::Builtin { name: "scene.lua", text }, options, carried)
}

#[track_caller]
fn load(text: &str, carried: Option<&Carried>) -> Script {
    try_load(text, &Options::default(), carried).unwrap_or_else(|error| panic!("{error}"))
}

fn draw(script: &mut Script) -> Result<(), Error> {
    script.draw(0.0, &mut Frame::default())
}
