//! Small programs that move vertices and colour fragments.
//!
//! A [`Builder`] collects operations on numbers into a graph. That is compiled to passes, each of which does a few
//! operations for 256 vertices or fragments.
//!
//! ```
//! use scanlua_pipeline::shader::{Builder, Op};
//!
//! let mut builder = Builder::new();
//! let (inputs, time) = (builder.inputs(), builder.uniform(0.0));
//! let moved = builder.apply(Op::Add, &[inputs.uv[0], time.into()])?;
//! let stripes = builder.apply(Op::Fract, &[moved])?;
//! builder.set_color([stripes, 0.5.into(), inputs.shaded[2]])?;
//!
//! let mut shader = builder.build()?;
//! shader.set_uniform(time, 0.25)?;
//! # Ok::<(), scanlua_pipeline::Error>(())
//! ```

mod builder;
mod code;
mod compile;
mod derivative;
mod graph;
mod machine;
mod op;
mod primitive;
mod stages;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use builder::{Builder, Inputs, TextureUniform, Uniform, Value};
pub(crate) use machine::Registers;
pub use op::Op;

use crate::Error;
use crate::texture::Texture;
use builder::BuilderId;
use stages::{FragmentStage, VertexStage};

/// A program with the values of its uniforms. Clones share the program, and each has its own values.
#[derive(Clone)]
pub struct Shader(Arc<Instance>);

/// A shader equals its clones, until a uniform of either is set.
impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone)]
struct Instance {
    program: Arc<Program>,
    numbers: Vec<f32>,
    textures: Vec<Texture>,
    /// What each stage computes from `numbers` alone, worked out on first use.
    vertex_scalars: OnceLock<Vec<f32>>,
    fragment_scalars: OnceLock<Vec<f32>>,
}

struct Program {
    builder: BuilderId,
    vertex: Option<VertexStage>,
    fragment: Option<FragmentStage>,
}

impl Shader {
    fn new(program: Program, numbers: Vec<f32>, textures: Vec<Texture>) -> Self {
        let (vertex_scalars, fragment_scalars) = Default::default();
        Self(Arc::new(Instance { program: Arc::new(program), numbers, textures, vertex_scalars, fragment_scalars }))
    }

    /// Changes a number. The uniform must come from this shader's builder.
    pub fn set_uniform(&mut self, uniform: Uniform, value: f32) -> Result<(), Error> {
        let index = uniform.index_in(self.0.program.builder)?;
        if self.0.numbers[index].to_bits() != value.to_bits() {
            let instance = Arc::make_mut(&mut self.0);
            instance.numbers[index] = value;
            (instance.vertex_scalars, instance.fragment_scalars) = Default::default();
        }
        Ok(())
    }

    /// Changes a texture. The uniform must come from this shader's builder.
    pub fn set_texture(&mut self, uniform: TextureUniform, texture: Texture) -> Result<(), Error> {
        let index = uniform.index_in(self.0.program.builder)?;
        Arc::make_mut(&mut self.0).textures[index] = texture;
        Ok(())
    }

    /// Whether there is a vertex program.
    pub fn moves_vertices(&self) -> bool {
        self.0.program.vertex.is_some()
    }

    /// The bytes that it holds, without its textures.
    pub fn memory(&self) -> usize {
        let Program { vertex, fragment, .. } = &*self.0.program;
        let codes = vertex.iter().map(|stage| &stage.code).chain(fragment.iter().map(|stage| &stage.code));
        size_of::<Program>() + size_of_val(&*self.0.numbers) + codes.map(code::Code::memory).sum::<usize>()
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Instance { numbers, textures, .. } = &*self.0;
        f.debug_struct("Shader").field("numbers", numbers).field("textures", textures).finish_non_exhaustive()
    }
}
