//! Runs instructions on a group of vectors, with the accumulator in the processor's registers throughout.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*};
use fearless_simd_macros::simd;

use super::compile::{Action, Code, Lookup, Operand};
use super::primitive::{Elementary, Primitive};
use crate::texture::Texture;
use crate::vector_math::{max, min};

const WIDEST_GROUP: usize = 8;

/// How many vectors of 16 run together: as many as fill eight of the processor's registers.
pub(super) const fn group<S: Simd>() -> usize {
    WIDEST_GROUP * S::f32s::LEN / 16
}

/// One number for each lane of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Register(pub [[f32; 16]; WIDEST_GROUP]);

/// A thread's working memory for running shaders.
#[derive(Default)]
pub(crate) struct Registers(Vec<Register>);

type Accumulator<S> = [f32x16<S>; WIDEST_GROUP];

/// A stage's code with all that it reads. The caller fills the input registers.
pub(super) struct Machine<'a> {
    code: &'a Code,
    scalars: &'a [f32],
    textures: &'a [Texture],
    pub registers: &'a mut [Register],
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, scalars: &'a [f32], textures: &'a [Texture], registers: &'a mut Registers) -> Self {
        if registers.0.len() < code.register_count {
            registers.0.resize(code.register_count, Register::default());
        }
        Self { code, scalars, textures, registers: &mut registers.0 }
    }

    /// One vector of one of the code's outputs, after `run`.
    #[inline(always)]
    pub fn output<S: Simd>(&self, simd: S, output: usize, vector: usize) -> f32x16<S> {
        self.read(simd, self.code.outputs[output], vector)
    }

    /// Only the first `vectors` of the group need be right.
    #[simd]
    #[inline(never)]
    pub fn run<S: Simd>(&mut self, simd: S, vectors: usize) {
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let (scalars, mut held) = (self.scalars, [zero; WIDEST_GROUP]);

        // Macros rather than closures, which might be compiled without the level's instructions.
        macro_rules! each {
            (|$a:pat_param| $result:expr) => {
                for i in 0..group::<S>() {
                    let $a = held[i];
                    held[i] = $result;
                }
            };
            ($operand:expr, |$a:pat_param, $b:ident| $result:expr) => {
                if let Operand::Register(register) = $operand {
                    let register = &self.registers[register as usize];
                    for i in 0..group::<S>() {
                        let ($a, $b) = (held[i], f32x16::load_array_ref(simd, &register.0[i]));
                        held[i] = $result;
                    }
                } else {
                    let $b = f32x16::splat(simd, scalar($operand, scalars));
                    each!(|$a| $result);
                }
            };
        }
        // A copy is handed out, as the accumulator could not stay in registers if it had an address.
        macro_rules! call {
            (|$copy:ident| $call:expr) => {{
                let mut $copy = [zero; WIDEST_GROUP];
                for i in 0..group::<S>() {
                    $copy[i] = held[i];
                }
                $call;
                for i in 0..group::<S>() {
                    held[i] = $copy[i];
                }
            }};
        }

        for instruction in &self.code.instructions {
            use Action::{Apply, ApplySwapped};
            use Primitive::*;
            if let Some(source) = instruction.load {
                each!(source, |_, b| b);
            }
            let operand = instruction.operand;
            match instruction.action {
                Apply(Add) | ApplySwapped(Add) => each!(operand, |a, b| a + b),
                Apply(Mul) | ApplySwapped(Mul) => each!(operand, |a, b| a * b),
                Apply(Sub) => each!(operand, |a, b| a - b),
                ApplySwapped(Sub) => each!(operand, |b, a| a - b),
                Apply(Div) => each!(operand, |a, b| a / b),
                ApplySwapped(Div) => each!(operand, |b, a| a / b),
                Apply(Min) => each!(operand, |a, b| b.is_nan().select(a, min(a, b))),
                ApplySwapped(Min) => each!(operand, |b, a| b.is_nan().select(a, min(a, b))),
                Apply(Max) => each!(operand, |a, b| b.is_nan().select(a, max(a, b))),
                ApplySwapped(Max) => each!(operand, |b, a| b.is_nan().select(a, max(a, b))),
                Apply(Step) => each!(operand, |a, b| b.simd_lt(a).select(zero, one)),
                ApplySwapped(Step) => each!(operand, |b, a| b.simd_lt(a).select(zero, one)),
                Apply(Square) | ApplySwapped(Square) => each!(|a| a * a),
                Apply(Sqrt) | ApplySwapped(Sqrt) => each!(|a| a.sqrt()),
                Apply(Abs) | ApplySwapped(Abs) => each!(|a| a.abs()),
                Apply(Floor) | ApplySwapped(Floor) => each!(|a| a.floor()),
                Apply(Channel(shift)) | ApplySwapped(Channel(shift)) => each!(|a| channel(a, shift)),
                Apply(Elementary(function)) | ApplySwapped(Elementary(function)) => {
                    let swapped = matches!(instruction.action, ApplySwapped(_));
                    call!(|copy| self.elementary(simd, function, swapped, &mut copy, operand, vectors))
                }
                Action::Sample(lookup) => {
                    call!(|copy| self.sample(simd, &self.code.lookups[lookup as usize], &mut copy[..vectors]))
                }
            }
            if let Some(register) = instruction.store {
                let register = &mut self.registers[register as usize];
                for i in 0..group::<S>() {
                    held[i].store_array(&mut register.0[i]);
                }
            }
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, operand: Operand, vector: usize) -> f32x16<S> {
        match operand {
            Operand::Register(register) => f32x16::load_array_ref(simd, &self.registers[register as usize].0[vector]),
            _ => f32x16::splat(simd, scalar(operand, self.scalars)),
        }
    }

    #[inline(always)]
    fn elementary<S: Simd>(
        &self,
        simd: S,
        function: Elementary,
        swapped: bool,
        held: &mut Accumulator<S>,
        operand: Operand,
        vectors: usize,
    ) {
        let mut other = *held;
        if matches!(function, Elementary::Atan2 | Elementary::Pow) {
            let read_into = if swapped { &mut *held } else { &mut other };
            for (vector, value) in read_into[..vectors].iter_mut().enumerate() {
                *value = self.read(simd, operand, vector);
            }
        }
        function.apply(simd, &mut held[..vectors], &other);
    }

    #[inline(always)]
    fn sample<S: Simd>(&self, simd: S, lookup: &Lookup, texels: &mut [f32x16<S>]) {
        let zero = f32x16::splat(simd, 0.0);
        for (vector, texel) in texels.iter_mut().enumerate() {
            let mut arguments = [zero; 6];
            for (i, argument) in arguments.iter_mut().enumerate() {
                let value = self.read(simd, lookup.arguments[i], vector);
                // The chain rule gives NaN where a flat stretch meets a vertical one, as in sqrt(max(x, 0)).
                *argument = if i < 2 { value } else { max(value.abs(), zero) };
            }
            let [u, v, u_dx, v_dx, u_dy, v_dy] = arguments;
            *texel = self.textures[lookup.texture].sample(simd, [u, v], [u_dx, v_dx], [u_dy, v_dy]).bitcast();
        }
    }
}

#[inline(always)]
fn scalar(operand: Operand, scalars: &[f32]) -> f32 {
    match operand {
        Operand::Constant(number) => number,
        Operand::Scalar(index) | Operand::Register(index) => scalars[index as usize],
    }
}

#[inline(always)]
fn channel<S: Simd>(texel: f32x16<S>, shift: u8) -> f32x16<S> {
    (texel.bitcast::<i32x16<S>>() >> u32::from(shift) & 0xff).to_float::<f32x16<S>>() * (1.0 / 255.0)
}
