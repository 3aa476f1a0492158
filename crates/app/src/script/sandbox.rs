//! Builds the Lua state that a scene runs in. The files in `lua/` are the part of it that is written in Lua.

use std::io::{self, Write};

use mlua::chunk::ChunkMode;
use mlua::{Function, Lua, LuaOptions, LuaString, Result, StdLib, Table, Thread, Value};

use super::raw::{self, When};
use super::{Options, chunks, failure, math, strings};

/// What Lua's messages call the files in `lua/`.
pub(super) const PRELUDE_NAME: &str = "[sandbox]";

/// Each gets the table `host`, through which they and Rust share what scripts must not reach.
const PRELUDE: [&str; 5] = [
    include_str!("lua/base.lua"),
    include_str!("lua/tables.lua"),
    include_str!("lua/order.lua"),
    include_str!("lua/coroutines.lua"),
    include_str!("lua/finalizers.lua"),
];

/// The parts of the standard library that reach outside, by the table they are in.
pub(super) const REMOVED: [(&str, &[&str]); 3] = [
    ("_G", &["debug", "dofile", "io", "loadfile", "package"]),
    ("os", &["execute", "exit", "getenv", "remove", "rename", "setlocale", "tmpname"]),
    ("string", &["dump"]),
];

/// A fresh state, and its table `host`.
pub(super) fn create(options: &Options) -> Result<(Lua, Table)> {
    let libraries = StdLib::COROUTINE | StdLib::MATH | StdLib::OS | StdLib::STRING | StdLib::TABLE | StdLib::UTF8;
    let lua = Lua::new_with(libraries, LuaOptions::new())?;
    let library = |name: &str| lua.globals().get::<Table>(name);
    for (table, names) in REMOVED {
        let table = library(table)?;
        names.iter().try_for_each(|name| table.set(*name, Value::Nil))?;
    }
    let host = create_host(&lua, options)?;
    strings::install(&lua, &host)?;
    for text in PRELUDE {
        lua.load(text).set_name(format!("={PRELUDE_NAME}")).set_mode(ChunkMode::Text).call::<()>(&host)?;
    }
    math::install(&lua)?;
    for (table, name, when) in [
        ("table", "insert", When::MoreArgumentsThan2),
        ("table", "remove", When::MoreArgumentsThan1),
        ("_G", "setmetatable", When::MetatableHasFinalizer),
    ] {
        let table = library(table)?;
        table.set(name, raw::detour(&lua, table.get(name)?, host.get(name)?, when)?)?;
    }
    Ok((lua, host))
}

fn create_host(lua: &Lua, options: &Options) -> Result<Table> {
    let stock = |library: &str, name: &str| lua.globals().get::<Table>(library)?.get::<Function>(name);
    let host = lua.create_table()?;
    host.set("name", PRELUDE_NAME)?;
    host.set("stock_sort", stock("table", "sort")?)?;
    host.set("resume", raw::stoppable(lua, stock("coroutine", "resume")?)?)?;
    host.set("close", raw::stoppable(lua, stock("coroutine", "close")?)?)?;
    host.set("is_stopping", lua.create_function(|_, ()| Ok(raw::is_stopping()))?)?;
    host.set("traceback", lua.create_function(|lua, coroutine: Thread| raw::traceback(lua, &coroutine))?)?;
    host.set("plain", lua.create_function(failure::plain)?)?;
    let to_stderr = options.prints_to_stderr;
    host.set("print", lua.create_function(move |_, line| print(&line, to_stderr))?)?;
    let (warnings, modules) = (options.files.clone(), options.files.clone());
    let warn = move |_: &Lua, text: LuaString| {
        warnings.warn(failure::readable(&text.to_string_lossy()));
        Ok(())
    };
    host.set("warn", lua.create_function(warn)?)?;
    let find_module = move |lua: &Lua, name: LuaString| chunks::find_module(lua, &modules, &name.to_string_lossy());
    host.set("find_module", lua.create_function(find_module)?)?;
    Ok(host)
}

fn print(line: &LuaString, to_stderr: bool) -> Result<()> {
    let output: &mut dyn Write = if to_stderr { &mut io::stderr().lock() } else { &mut io::stdout().lock() };
    // A reader that has gone away, as `head` does, is no reason to stop rendering.
    let _ = output.write_all(&line.as_bytes()).and_then(|()| output.write_all(b"\n"));
    Ok(())
}
