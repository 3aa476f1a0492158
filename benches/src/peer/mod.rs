//! Plays a [`Frame`] on llvmpipe, Mesa's software OpenGL, as a careful OpenGL programmer would.
//!
//! Whatever can be done beforehand is, and is not timed: uploading, compiling a program for each set of features,
//! culling draws by their bounds and computing uniforms. The clock runs from the first OpenGL call to the last pixel.

mod agreement;
mod commands;
mod gl;
mod program;
mod refusal;
mod translate;

use std::time::Duration;

use scanlua::pipeline::{Antialias, Frame, Framebuffer, replay};

use crate::Result;
pub use agreement::Tolerance;
use gl::Gl;
pub use gl::check_installed;
pub use refusal::refusal;

/// An OpenGL context. It keeps every mesh and texture that it has seen.
pub struct Peer(Gl);

impl Peer {
    /// Loads Mesa, and makes a target for frames with this one's size and antialiasing.
    ///
    /// A thread can have one at a time. Mesa reads `LP_NATIVE_VECTOR_WIDTH` and `LP_NUM_THREADS` once in a process.
    pub fn new(frame: &Frame) -> Result<Self> {
        Gl::new(frame.size(), replay::antialias(frame) != Antialias::Off).map(Self)
    }

    /// Mesa's name for the renderer, and its version.
    pub fn name(&self) -> String {
        self.0.name()
    }

    /// Renders `frame`, and says how long OpenGL took.
    pub fn play(&mut self, frame: &Frame) -> Result<Duration> {
        if let Some(what) = refusal(frame) {
            return Err(format!("the peer cannot play {what}").into());
        }
        let commands = translate::translate(frame, &mut self.0)?;
        self.0.play(&commands)
    }

    /// The latest frame.
    pub fn picture(&self) -> Framebuffer {
        self.0.picture()
    }
}
