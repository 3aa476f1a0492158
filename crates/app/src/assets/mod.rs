//! Images and models: from the bytes of a file to textures and meshes.

mod animation;
mod gltf;
mod host;
mod image;
mod material;
mod model;
mod obj;
mod paths;
mod shape;
pub(crate) mod viewer;

use std::fmt::Display;
use std::path::Path;

use scanlua_pipeline::limits;
use scanlua_pipeline::texture::{Sampler, Texture};

use crate::text::{printable, shortened};
pub(crate) use host::Host;
use host::Memory;
pub(crate) use model::{Model, Moment, Piece, Pose};

/// Why an image or a model could not be loaded.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// The file is missing, or in a format that is not read. A model can do without such a texture.
    #[error("{0}")]
    Unavailable(String),
    #[error("{0}")]
    Invalid(String),
}

type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The same error, said of a file or of a place in one.
    pub fn within(self, place: impl Display) -> Self {
        match self {
            Self::Unavailable(cause) => Self::Unavailable(format!("{place}: {cause}")),
            Self::Invalid(cause) => Self::Invalid(format!("{place}: {cause}")),
        }
    }
}

impl From<scanlua_pipeline::Error> for Error {
    fn from(error: scanlua_pipeline::Error) -> Self {
        invalid(error)
    }
}

impl From<Error> for mlua::Error {
    fn from(error: Error) -> Self {
        Self::runtime(error)
    }
}

fn invalid(cause: impl Display) -> Error {
    Error::Invalid(cause.to_string())
}

fn check_primitives(count: usize) -> Result<()> {
    check_limit(count, limits::PRIMITIVES, "triangles, lines or points in a model")
}

fn check_limit(count: usize, limit: usize, what: &'static str) -> Result<()> {
    if count > limit { Err(scanlua_pipeline::Error::Limit { what, limit }.into()) } else { Ok(()) }
}

/// A word from a file, made short and harmless enough for a message.
fn quoted(word: &str) -> String {
    format!("\"{}\"", printable(&shortened(word, 60)).replace('\n', " "))
}

#[derive(Clone, Copy)]
enum Format {
    Obj,
    Gltf,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "obj" => Some(Self::Obj),
            "gltf" | "glb" => Some(Self::Gltf),
            _ => None,
        }
    }
}

/// Reads an OBJ, glTF or GLB file, with the files that it names.
pub(crate) fn load_model(host: &Host, path: &Path) -> Result<Model> {
    let path = &paths::locate(host, path);
    let model = host.read(path).and_then(|file| match Format::of(path) {
        Some(Format::Obj) => obj::load(host, path, file),
        Some(Format::Gltf) => gltf::load(host, path, file),
        None => Err(invalid("a model must be an .obj, .gltf or .glb file")),
    });
    model.map_err(|error| error.within(path.display()))
}

/// Reads a PNG or JPEG file.
pub(crate) fn load_texture(host: &Host, path: &Path, sampler: Sampler) -> Result<Texture> {
    let image = image::Image::load(host, &paths::locate(host, path))?;
    image.to_texture(sampler, &mut host.tab()).map_err(|error| error.within(path.display()))
}
