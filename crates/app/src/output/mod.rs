//! Pictures into files, each of which appears whole or not at all.

mod file;
mod png;

pub use self::png::encode_png;
pub(crate) use self::png::{write_new_png, write_png};
