//! A software 3D renderer driven from Lua.

mod output;

pub use output::encode_png;
pub use scanlua_pipeline as pipeline;
