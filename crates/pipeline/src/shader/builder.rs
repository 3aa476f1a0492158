//! Writing a shader, one operation at a time.

use std::sync::atomic::{AtomicU64, Ordering};

use super::graph::{Graph, Node, Term, input};
use super::primitive::Primitive;
use super::stages::{FragmentStage, VertexStage};
use super::{Op, Program, Shader};
use crate::texture::Texture;
use crate::{Error, limits};

/// Tells one builder's values from another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BuilderId(u64);

impl BuilderId {
    fn check(self, owner: Self) -> Result<(), Error> {
        if self == owner { Ok(()) } else { Err(Error::Invalid("a value or uniform belongs to another shader".into())) }
    }
}

/// A number that a shader will compute. A constant is made from an `f32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    /// A constant has none.
    owner: Option<BuilderId>,
    term: Term,
}

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        Self { owner: None, term: number.into() }
    }
}

/// A number that may change from draw to draw, through [`Shader::set_uniform`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uniform {
    owner: BuilderId,
    index: u32,
    term: Term,
}

impl Uniform {
    pub(super) fn index_in(self, builder: BuilderId) -> Result<usize, Error> {
        builder.check(self.owner).map(|()| self.index as usize)
    }
}

impl From<Uniform> for Value {
    fn from(uniform: Uniform) -> Self {
        Self { owner: Some(uniform.owner), term: uniform.term }
    }
}

/// A texture that may change from draw to draw, through [`Shader::set_texture`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureUniform {
    owner: BuilderId,
    index: u32,
}

impl TextureUniform {
    pub(super) fn index_in(self, builder: BuilderId) -> Result<usize, Error> {
        builder.check(self.owner).map(|()| self.index as usize)
    }
}

/// What a program starts from. A vertex has only `position`, `normal` and `uv`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Inputs {
    /// A vertex's in model space, and a fragment's in world space.
    pub position: [Value; 3],
    /// In the same space. A fragment's has unit length.
    pub normal: [Value; 3],
    /// The texture coordinate.
    pub uv: [Value; 2],
    /// The pixel's centre.
    pub pixel: [Value; 2],
    /// The camera's position; mirrored, in a mirror.
    pub eye: [Value; 3],
    /// Colour × vertex colour × texel, in sRGB.
    pub color: [Value; 3],
    /// The alpha of the same product.
    pub alpha: Value,
    /// What the built-in lighting gives, in sRGB.
    pub shaded: [Value; 3],
}

/// Collects the operations of a [`Shader`]. Whatever no result depends on is dropped.
#[derive(Debug)]
pub struct Builder {
    id: BuilderId,
    graph: Graph,
    operations: usize,
    numbers: Vec<f32>,
    textures: Vec<Texture>,
    position: Option<[Term; 3]>,
    normal: Option<[Term; 3]>,
    color: Option<[Term; 3]>,
    alpha: Option<Term>,
    /// The least of the values given to `discard`.
    margin: Option<Term>,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// A shader that changes nothing yet.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self {
            id: BuilderId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            graph: Graph::new(),
            operations: 0,
            numbers: Vec::new(),
            textures: Vec::new(),
            position: None,
            normal: None,
            color: None,
            alpha: None,
            margin: None,
        }
    }

    /// The values that differ for each vertex or fragment.
    pub fn inputs(&self) -> Inputs {
        Inputs {
            position: self.values(inputs_from(input::POSITION.start)),
            normal: self.values(inputs_from(input::NORMAL.start)),
            uv: self.values(inputs_from(input::UV.start)),
            pixel: self.values(inputs_from(input::PIXEL.start)),
            eye: self.values(inputs_from(input::EYE.start)),
            color: self.values(inputs_from(input::COLOR.start)),
            alpha: self.value(ALPHA),
            shaded: self.values(inputs_from(input::SHADED.start)),
        }
    }

    /// Adds a number, with the value that it has until it is set.
    pub fn uniform(&mut self, default: f32) -> Uniform {
        let index = self.numbers.len() as u32;
        self.numbers.push(default);
        Uniform { owner: self.id, index, term: self.graph.insert(Node::Uniform(index)) }
    }

    /// Adds a texture, with the image that it has until it is set.
    pub fn texture(&mut self, default: Texture) -> TextureUniform {
        self.textures.push(default);
        TextureUniform { owner: self.id, index: self.textures.len() as u32 - 1 }
    }

    /// The result of an operation. Only one that is new and not constant counts towards the limit.
    pub fn apply(&mut self, op: Op, arguments: &[Value]) -> Result<Value, Error> {
        if arguments.len() != op.arity() {
            return Err(Error::Invalid(format!("{op:?} takes {} arguments, not {}", op.arity(), arguments.len())));
        }
        let terms = self.terms([0, 1, 2].map(|i| arguments.get(i).copied().unwrap_or(0.0.into())))?;
        self.count(|graph| graph.apply(op, terms)).map(|term| self.value(term))
    }

    /// Red, green, blue and alpha at `uv`. A vertex program reads the full-size image.
    pub fn sample(&mut self, texture: TextureUniform, uv: [Value; 2]) -> Result<[Value; 4], Error> {
        let (texture, [u, v]) = (texture.index_in(self.id)? as u32, self.terms(uv)?);
        let channels = self.count(|graph| {
            let ([u_dx, u_dy], [v_dx, v_dy]) = (graph.slopes_of(u), graph.slopes_of(v));
            let texel = graph.insert(Node::Sample(texture, [u, v, u_dx, v_dx, u_dy, v_dy]));
            [16.0, 8.0, 0.0, 24.0].map(|shift| graph.binary(Primitive::Channel, texel, shift))
        })?;
        Ok(self.values(channels))
    }

    /// Drops the fragments for which `value` is negative.
    pub fn discard(&mut self, value: Value) -> Result<(), Error> {
        let ([term], earlier) = (self.terms([value])?, self.margin);
        let least = self.count(|graph| earlier.map_or(term, |earlier| graph.binary(Primitive::Min, earlier, term)))?;
        self.margin = Some(least);
        Ok(())
    }

    /// Moves each vertex to this model-space position.
    pub fn set_position(&mut self, position: [Value; 3]) -> Result<(), Error> {
        self.terms(position).map(|terms| self.position = Some(terms))
    }

    /// Gives each vertex this model-space normal.
    pub fn set_normal(&mut self, normal: [Value; 3]) -> Result<(), Error> {
        self.terms(normal).map(|terms| self.normal = Some(terms))
    }

    /// Gives each fragment this sRGB colour, clamped to 0..1, in place of the built-in lighting's. NaN gives 0.
    pub fn set_color(&mut self, color: [Value; 3]) -> Result<(), Error> {
        self.terms(color).map(|terms| self.color = Some(terms))
    }

    /// Gives each fragment this alpha, clamped likewise.
    pub fn set_alpha(&mut self, alpha: Value) -> Result<(), Error> {
        self.terms([alpha]).map(|[term]| self.alpha = Some(term))
    }

    /// Compiles the shader. Fails if a position or normal depends on an input that vertices lack.
    pub fn build(self) -> Result<Shader, Error> {
        let graph = &self.graph;
        let vertex = (self.position.is_some() || self.normal.is_some())
            .then(|| VertexStage::new(graph, self.position.unwrap_or(inputs_from(input::POSITION.start)), self.normal))
            .transpose()?;
        let fragment = (self.color.is_some() || self.alpha.is_some() || self.margin.is_some()).then(|| {
            let color = self.color.unwrap_or(inputs_from(input::SHADED.start));
            FragmentStage::new(graph, color, self.alpha.filter(|&alpha| alpha != ALPHA), self.margin)
        });
        Ok(Shader::new(Program { builder: self.id, vertex, fragment }, self.numbers, self.textures))
    }

    fn count<T>(&mut self, operation: impl FnOnce(&mut Graph) -> T) -> Result<T, Error> {
        let too_many = Error::Limit { what: "operations in a shader", limit: limits::SHADER_OPERATIONS };
        if self.operations > limits::SHADER_OPERATIONS {
            return Err(too_many);
        }
        let before = self.graph.nodes.len();
        let result = operation(&mut self.graph);
        self.operations += usize::from(self.graph.nodes.len() > before);
        if self.operations > limits::SHADER_OPERATIONS { Err(too_many) } else { Ok(result) }
    }

    fn value(&self, term: Term) -> Value {
        Value { owner: term.node().map(|_| self.id), term }
    }

    fn values<const N: usize>(&self, terms: [Term; N]) -> [Value; N] {
        terms.map(|term| self.value(term))
    }

    fn terms<const N: usize>(&self, values: [Value; N]) -> Result<[Term; N], Error> {
        values.iter().filter_map(|value| value.owner).try_for_each(|owner| self.id.check(owner))?;
        Ok(values.map(|value| value.term))
    }
}

pub(super) const ALPHA: Term = Term::Node(input::ALPHA as u32);

fn inputs_from<const N: usize>(first: usize) -> [Term; N] {
    std::array::from_fn(|i| Term::Node((first + i) as u32))
}
