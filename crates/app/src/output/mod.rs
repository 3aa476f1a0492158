//! Pictures into files, each of which appears whole or not at all.

mod file;
mod gif;
mod mp4;
mod png;
mod target;

pub(crate) use self::file::{cannot_write, create, replace};
pub(crate) use self::gif::MAX_GIF_FPS;
pub use self::png::{decode_png, encode_png};
pub(crate) use self::png::{write_new_png, write_png};
pub(crate) use self::target::{Format, Target, Writer};
