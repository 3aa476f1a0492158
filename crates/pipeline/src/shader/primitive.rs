//! The few operations that the machine knows. Every [`Op`](super::Op) is made of them.

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};
use fearless_simd_macros::simd;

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
    Square,
    Sqrt,
    Abs,
    Floor,
    /// The byte of a texel that begins at this bit, in 0..1.
    Channel(u8),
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
            Self::Square => a * a,
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Channel(shift) => f32::from((a.to_bits() >> shift) as u8) * (1.0 / 255.0),
            Self::Elementary(function) => dispatch!(Level::baseline(), simd => {
                let mut result = [f32x16::splat(simd, a)];
                function.apply(simd, &mut result, &[f32x16::splat(simd, b)]);
                result[0][0]
            }),
        }
    }
}

impl Elementary {
    /// Replaces each of `a` with the result.
    #[simd]
    #[inline(never)]
    pub fn apply<S: Simd>(self, _: S, a: &mut [f32x16<S>], b: &[f32x16<S>]) {
        for (a, &b) in a.iter_mut().zip(b) {
            *a = match self {
                Self::Sin => vector_math::sin(*a),
                Self::Cos => vector_math::cos(*a),
                Self::Atan2 => vector_math::atan2(*a, b),
                Self::Exp2 => vector_math::exp2(*a),
                Self::Log2 => vector_math::log2(*a),
                Self::Pow => signed_pow(*a, b),
            };
        }
    }
}

/// As in Lua and C, a negative number has its whole powers.
#[inline(always)]
fn signed_pow<S: Simd>(base: f32x16<S>, exponent: f32x16<S>) -> f32x16<S> {
    let (is_whole, half) = (exponent.floor().simd_eq(exponent), exponent * 0.5);
    let power = vector_math::pow(is_whole.select(base.abs(), base), exponent);
    (base.simd_lt(0.0) & half.floor().simd_lt(half)).select(-power, power)
}
