//! A software 3D renderer driven from Lua.

mod input;
mod output;
mod script;
mod suggest;
mod text;

pub use output::encode_png;
pub use scanlua_pipeline as pipeline;
