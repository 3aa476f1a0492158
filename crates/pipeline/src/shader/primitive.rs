//! The few operations that the machine knows. Every [`Op`](super::Op) is made of them.

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use crate::vector_math;

/// A function of two numbers, `a` and `b`. Some ignore `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Primitive {
    Add,
    Sub,
    Mul,
    Div,
    /// Like `Max`, it prefers a number to NaN.
    Min,
    Max,
    /// 0 where `b < a`, and otherwise 1.
    Step,
    Sqrt,
    Abs,
    Floor,
    /// The byte of the texel `a` that begins at bit `b`, in 0..1.
    Channel,
    Elementary(Elementary),
}

/// The primitives that take tens of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Elementary {
    Sin,
    Cos,
    Atan2,
    Exp2,
    Log2,
    Pow,
}

impl Primitive {
    /// What the machine gives in each lane, to the bit.
    pub fn of(self, a: f32, b: f32) -> f32 {
        let pick = |first: bool| if first || b.is_nan() { a } else { b };
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Min => pick(a < b),
            Self::Max => pick(a > b),
            Self::Step => 1.0 - f32::from(b < a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Channel => f32::from((a.to_bits() >> b as u32) as u8) * (1.0 / 255.0),
            Self::Elementary(function) => dispatch!(Level::baseline(), simd => {
                let (a, b) = (f32x16::splat(simd, a), f32x16::splat(simd, b));
                match function {
                    Elementary::Sin => vector_math::sin(a)[0],
                    Elementary::Cos => vector_math::cos(a)[0],
                    Elementary::Atan2 => vector_math::atan2(a, b)[0],
                    Elementary::Exp2 => vector_math::exp2(a)[0],
                    Elementary::Log2 => vector_math::log2(a)[0],
                    Elementary::Pow => signed_pow(a, b)[0],
                }
            }),
        }
    }
}

/// As in Lua and C, a negative number has its whole powers.
#[inline(always)]
pub(super) fn signed_pow<S: Simd>(base: f32x16<S>, exponent: f32x16<S>) -> f32x16<S> {
    let (is_whole, half) = (exponent.floor().simd_eq(exponent), exponent * 0.5);
    let power = vector_math::pow(is_whole.select(base.abs(), base), exponent);
    (base.simd_lt(0.0) & half.floor().simd_lt(half)).select(-power, power)
}
