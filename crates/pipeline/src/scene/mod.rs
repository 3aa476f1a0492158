//! The plain data that describes a picture.

pub(crate) mod camera;
pub(crate) mod frame;
pub(crate) mod light;
pub(crate) mod mesh;
pub(crate) mod settings;
