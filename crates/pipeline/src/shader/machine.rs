//! Runs code a pass at a time, each over a whole batch.
//!
//! Choosing the next instruction costs as much as several vector operations, so it pays to cover many lanes with each.
//! Keeping an accumulator in the processor's registers covers too few: with AVX2 it took 1.4 times as long.

use std::cell::Cell;

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use super::code::{Code, Kernel, Operand, Pass};
use super::primitive::{Elementary, Primitive, signed_pow};
use crate::batch::VECTORS;
use crate::texture::Texture;
use crate::vector_math::{self, max, min};

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f32; 16]);

/// Cells, as a pass may write the register that it reads.
type Register = [Cell<Lanes>; VECTORS];

/// A thread's working memory for running shaders.
#[derive(Default)]
pub(crate) struct Registers(Vec<[Lanes; VECTORS]>);

/// A stage's code with all that it reads.
pub(super) struct Machine<'a> {
    code: &'a Code,
    scalars: &'a [f32],
    textures: &'a [Texture],
    registers: &'a [Cell<[Lanes; VECTORS]>],
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, scalars: &'a [f32], textures: &'a [Texture], registers: &'a mut Registers) -> Self {
        if registers.0.len() < code.register_count as usize {
            registers.0.resize(code.register_count as usize, Default::default());
        }
        Self { code, scalars, textures, registers: Cell::from_mut(&mut registers.0[..]).as_slice_of_cells() }
    }

    /// Gives one vector of an input, before each `run`.
    #[inline(always)]
    pub fn set_input(&self, input: usize, vector: usize, values: [f32; 16]) {
        self.register(input as u32)[vector].set(Lanes(values));
    }

    /// One vector of an output, after `run`.
    #[inline(always)]
    pub fn output<S: Simd>(&self, simd: S, output: usize, vector: usize) -> f32x16<S> {
        self.read(simd, self.code.outputs[output], vector)
    }

    /// Computes the first `vectors` of every output.
    #[simd]
    #[inline(never)]
    pub fn run<S: Simd>(&self, simd: S, vectors: usize) {
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let vectors = vectors.min(VECTORS);
        for (Pass { kernel, arguments, scale, offset }, target) in &self.code.passes {
            let (target, scale, offset) = (self.register(*target), self.scalar(*scale), self.scalar(*offset));
            let [a, b, c, d, ..] = arguments;

            // Writes the loop for one kernel. Each argument is a `register`, or `either` that or a scalar, which makes
            // a loop for each case. Closures could not do this, as they may be compiled without the level's instructions.
            macro_rules! pass {
                ($($kind:ident $name:ident),+ => $result:expr) => {
                    pass!($($kind $name)+; [] $result)
                };
                (register $name:ident $($kind:ident $rest:ident)*; [$($column:ident)*] $result:expr) => {{
                    let Operand::Register(index) = *$name else { unreachable!("the graph puts scalars second") };
                    let $name = self.register(index);
                    pass!($($kind $rest)*; [$($column)* $name] $result)
                }};
                (either $name:ident $($kind:ident $rest:ident)*; [$($column:ident)*] $result:expr) => {
                    if matches!($name, Operand::Register(_)) {
                        pass!(register $name $($kind $rest)*; [$($column)*] $result)
                    } else {
                        let $name = f32x16::splat(simd, self.scalar(*$name));
                        pass!($($kind $rest)*; [$($column)*] $result)
                    }
                };
                (; [$($column:ident)*] $result:expr) => {
                    for vector in 0..vectors {
                        $(let $column = f32x16::load_array(simd, $column[vector].get().0);)*
                        target[vector].set(Lanes(($result * scale + offset).to_array()));
                    }
                };
            }

            match *kernel {
                Kernel::MulAdd => pass!(register a, either b, register c => a * b + c),
                Kernel::MulSub => pass!(register a, either b, register c => c - a * b),
                Kernel::Dot => pass!(register a, register b, register c, register d => a * b + c * d),
                Kernel::Sample(texture) => {
                    self.sample(simd, &self.textures[texture as usize], arguments, &target[..vectors])
                }
                Kernel::Apply(primitive) => match primitive {
                    Primitive::Add => pass!(register a, either b => a + b),
                    Primitive::Sub => pass!(register a, register b => a - b),
                    Primitive::Mul => pass!(register a, either b => a * b),
                    Primitive::Div => pass!(either a, either b => a / b),
                    Primitive::Min => pass!(either a, either b => b.is_nan().select(a, min(a, b))),
                    Primitive::Max => pass!(either a, either b => b.is_nan().select(a, max(a, b))),
                    Primitive::Step => pass!(either a, either b => b.simd_lt(a).select(zero, one)),
                    Primitive::Sqrt => pass!(register a => a.sqrt()),
                    Primitive::Abs => pass!(register a => a.abs()),
                    Primitive::Floor => pass!(register a => a.floor()),
                    Primitive::Channel => {
                        let shift = self.scalar(*b) as u32;
                        pass!(register a => channel(a, shift));
                    }
                    Primitive::Elementary(function) => match function {
                        Elementary::Sin => pass!(register a => vector_math::sin(a)),
                        Elementary::Cos => pass!(register a => vector_math::cos(a)),
                        Elementary::Exp2 => pass!(register a => vector_math::exp2(a)),
                        Elementary::Log2 => pass!(register a => vector_math::log2(a)),
                        Elementary::Atan2 => pass!(either a, either b => vector_math::atan2(a, b)),
                        Elementary::Pow => pass!(either a, either b => signed_pow(a, b)),
                    },
                },
            }
        }
    }

    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, texture: &Texture, arguments: &[Operand; 6], results: &[Cell<Lanes>]) {
        let zero = f32x16::splat(simd, 0.0);
        for (vector, result) in results.iter().enumerate() {
            let uv = [self.read(simd, arguments[0], vector), self.read(simd, arguments[1], vector)];
            let mut slopes = [zero; 4];
            for (slope, &argument) in slopes.iter_mut().zip(&arguments[2..]) {
                // The chain rule gives NaN where a flat stretch meets a vertical one, as in sqrt(max(x, 0)).
                *slope = max(self.read(simd, argument, vector).abs(), zero);
            }
            let texels = texture.sample(simd, uv, [slopes[0], slopes[1]], [slopes[2], slopes[3]]);
            result.set(Lanes(f32x16::from_bits(texels).to_array()));
        }
    }

    #[inline(always)]
    fn register(&self, index: u32) -> &'a Register {
        self.registers[index as usize].as_array_of_cells()
    }

    #[inline(always)]
    fn scalar(&self, operand: Operand) -> f32 {
        match operand {
            Operand::Constant(number) => number,
            Operand::Scalar(index) => self.scalars[index as usize],
            Operand::Register(_) => unreachable!("a register is not a scalar"),
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, operand: Operand, vector: usize) -> f32x16<S> {
        match operand {
            Operand::Register(index) => f32x16::load_array(simd, self.register(index)[vector].get().0),
            _ => f32x16::splat(simd, self.scalar(operand)),
        }
    }
}

#[inline(always)]
fn channel<S: Simd>(texel: f32x16<S>, shift: u32) -> f32x16<S> {
    (texel.bitcast::<i32x16<S>>() >> shift & 0xff).to_float::<f32x16<S>>() * (1.0 / 255.0)
}
