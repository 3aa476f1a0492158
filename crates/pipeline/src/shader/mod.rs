//! Small programs that move vertices and colour fragments.

use fearless_simd::Simd;

use crate::batch::{Batch, Needs};
use crate::scene::mesh::Vertex;

/// A program with the values of its uniforms. Clones share it.
#[derive(Clone, Debug)]
pub struct Shader {}

/// A thread's working memory for running shaders.
#[derive(Default)]
pub(crate) struct Registers {}

impl Shader {
    /// What the fragment program reads, if there is one.
    pub(crate) fn fragment_needs(&self) -> Option<Needs> {
        None
    }

    /// Whether the fragment program may give an alpha other than the one it was given, or 1.
    pub(crate) fn sets_alpha(&self) -> bool {
        false
    }

    /// Whether the fragment program may drop fragments.
    pub(crate) fn discards(&self) -> bool {
        false
    }

    /// Whether there is a vertex program.
    pub fn moves_vertices(&self) -> bool {
        false
    }

    /// Whether the vertex program gives normals.
    pub(crate) fn sets_normals(&self) -> bool {
        false
    }

    /// Runs the vertex program in place.
    pub(crate) fn run_vertex<S: Simd>(&self, _simd: S, _vertices: &mut [Vertex], _registers: &mut Registers) {}

    /// Runs the fragment program: replaces `batch.color`, and clears the bits of `batch.kept` that it discards.
    pub(crate) fn run_fragment<S: Simd>(&self, _simd: S, _batch: &mut Batch, _registers: &mut Registers) {}
}
