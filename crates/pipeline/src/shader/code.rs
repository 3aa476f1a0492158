//! A compiled stage: what is computed once for a draw, and the instructions for the rest.

use super::graph::input;
use super::primitive::Primitive;

/// Where a number is found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    /// It differs from lane to lane. The first registers hold the inputs.
    Register(u32),
    /// One of those that [`Code::scalars`] gives.
    Scalar(u32),
    Constant(f32),
}

/// A function of the arguments a, b, c and so on. A product is rounded before it is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Apply(Primitive),
    /// `a * b + c`
    MulAdd,
    /// `c - a * b`
    MulSub,
    /// `a * b + c * d`
    Dot,
    /// This texture's packed texel, neither scaled nor offset.
    Sample(u32),
}

/// One pass over a batch, which gives `kernel(arguments) * scale + offset`.
///
/// A pass is bound by its stores, so the last two operations come free and absorb most arithmetic with constants.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pass<T> {
    pub kernel: Kernel,
    pub arguments: [T; 6],
    pub scale: T,
    pub offset: T,
}

/// A step towards a value that is the same for a whole draw.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Constant(f32),
    Uniform(u32),
    /// Of two earlier steps.
    Apply(Primitive, [u32; 2]),
}

#[derive(Debug, Default)]
pub(super) struct Code {
    /// Each with the register for its result.
    pub passes: Vec<(Pass<Operand>, u32)>,
    pub outputs: Vec<Operand>,
    /// Which inputs are read.
    pub reads: [bool; input::COUNT],
    pub register_count: u32,
    pub steps: Vec<Step>,
    /// The steps whose results passes or outputs read.
    pub kept_steps: Vec<u32>,
}

impl Code {
    /// Computes what depends only on uniforms.
    pub fn scalars(&self, uniforms: &[f32]) -> Vec<f32> {
        let mut results = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            results.push(match step {
                Step::Constant(number) => number,
                Step::Uniform(index) => uniforms[index as usize],
                Step::Apply(primitive, [a, b]) => primitive.of(results[a as usize], results[b as usize]),
            });
        }
        self.kept_steps.iter().map(|&step| results[step as usize]).collect()
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        size_of_val(&*self.passes) + size_of_val(&*self.steps) + size_of_val(&*self.kept_steps)
    }
}
