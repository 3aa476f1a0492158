//! A software 3D renderer driven from Lua, with the same pixels on every machine.
//!
//! Most people want the `scanlua` command. From Rust, [`Scene`] runs a Lua scene, and [`pipeline`] renders a
//! [`Frame`](pipeline::Frame) that was built with no Lua at all.
//!
//! ```no_run
//! let picture = scanlua::Scene::load("scripts/showcase.lua")?.render(1.5)?;
//! std::fs::write("showcase.png", scanlua::encode_png(&picture)?)?;
//! # Ok::<(), scanlua::Error>(())
//! ```

mod api;
mod assets;
mod cli;
mod commands;
mod controls;
mod error;
mod input;
mod live;
mod output;
mod playback;
mod scene;
mod script;
mod suggest;
mod text;

pub use commands::command_line;
pub use error::Error;
pub use output::{decode_png, encode_png};
pub use scanlua_pipeline as pipeline;
pub use scene::Scene;
