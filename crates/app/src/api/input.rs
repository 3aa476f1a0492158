//! `input`: the keyboard and the mouse.

use mlua::Result;

use super::args::unknown;
use super::{Call, Module};
use crate::input::KEY_NAMES;

pub(super) fn register(input: &Module) -> Result<()> {
    input.function("down", |call| Ok(call.recorder()?.input.down.contains(&key(call)?)))?;
    input.function("pressed", |call| Ok(call.recorder()?.input.pressed.contains(&key(call)?)))?;
    input.function("mouse", |call| Ok(<(f64, f64)>::from(call.recorder()?.input.mouse)))?;
    input.function("mouse_delta", |call| Ok(<(f64, f64)>::from(call.recorder()?.input.mouse_delta)))?;
    input.function("scroll", |call| Ok(call.recorder()?.input.scroll.y))
}

fn key(call: &Call) -> Result<String> {
    let name = call.arg(1, "the key").string()?;
    if KEY_NAMES.contains(&name.as_str()) { Ok(name) } else { Err(unknown("key", &name, KEY_NAMES)) }
}
