//! GLSL's functions, in terms of the machine's primitives.

use std::f32::consts::{LN_2, LOG2_E};

use super::graph::{Graph, Term};
use super::primitive::{Elementary, Primitive};

/// An operation on numbers. Those that GLSL has take its arguments, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Op {
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a / b`
    Div,
    /// `a - b * floor(a / b)`
    Mod,
    /// `-x`
    Neg,
    /// `a` to the power of `b`. NaN where `a` is negative and `b` is not whole.
    Pow,
    /// The sine of radians.
    Sin,
    /// The cosine of radians.
    Cos,
    /// `atan(y, x)`, in -π..π.
    Atan,
    /// `x` without its sign.
    Abs,
    /// -1, 0 or 1.
    Sign,
    /// `x` rounded down.
    Floor,
    /// `x - floor(x)`
    Fract,
    /// The square root.
    Sqrt,
    /// e to the power of `x`.
    Exp,
    /// The natural logarithm.
    Log,
    /// The lesser of two. If one is NaN, the other.
    Min,
    /// The greater of two. If one is NaN, the other.
    Max,
    /// `min(max(x, low), high)`
    Clamp,
    /// `a * (1 - t) + b * t`, of `a`, `b` and `t`.
    Mix,
    /// 0 where `x < edge` and otherwise 1, of `edge` and `x`.
    Step,
    /// An S-curve from 0 to 1, of `start`, `end` and `x`.
    Smoothstep,
}

impl Op {
    /// How many arguments it takes.
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Neg | Sin | Cos | Abs | Sign | Floor | Fract | Sqrt | Exp | Log => 1,
            Add | Sub | Mul | Div | Mod | Pow | Atan | Min | Max | Step => 2,
            Clamp | Mix | Smoothstep => 3,
        }
    }
}

impl Graph {
    pub fn apply(&mut self, op: Op, [a, b, c]: [Term; 3]) -> Term {
        match op {
            Op::Add => self.add(a, b),
            Op::Sub => self.sub(a, b),
            Op::Mul => self.mul(a, b),
            Op::Div => self.div(a, b),
            Op::Neg => self.mul(a, -1.0),
            Op::Pow => self.pow(a, b),
            Op::Sin => self.elementary(Elementary::Sin, a),
            Op::Cos => self.elementary(Elementary::Cos, a),
            Op::Atan => self.binary(Primitive::Elementary(Elementary::Atan2), a, b),
            Op::Abs => self.unary(Primitive::Abs, a),
            Op::Sign => self.sign(a),
            Op::Floor => self.unary(Primitive::Floor, a),
            Op::Fract => self.modulo(a, Term::ONE),
            Op::Mod => self.modulo(a, b),
            Op::Sqrt => self.unary(Primitive::Sqrt, a),
            Op::Min => self.binary(Primitive::Min, a, b),
            Op::Max => self.binary(Primitive::Max, a, b),
            Op::Clamp => self.clamp(a, b, c),
            Op::Mix => self.mix(a, b, c),
            Op::Step => self.binary(Primitive::Step, a, b),
            Op::Exp => {
                let exponent = self.mul(a, LOG2_E);
                self.elementary(Elementary::Exp2, exponent)
            }
            Op::Log => self.log(a),
            Op::Smoothstep => self.smoothstep(a, b, c),
        }
    }

    pub fn sign(&mut self, x: Term) -> Term {
        let (not_negative, not_positive) = (self.binary(Primitive::Step, 0.0, x), self.binary(Primitive::Step, x, 0.0));
        self.sub(not_negative, not_positive)
    }

    pub fn log(&mut self, x: Term) -> Term {
        let log2 = self.elementary(Elementary::Log2, x);
        self.mul(log2, LN_2)
    }

    pub fn mix(&mut self, a: Term, b: Term, t: Term) -> Term {
        let rest = self.sub(1.0, t);
        let (a, b) = (self.mul(a, rest), self.mul(b, t));
        self.add(a, b)
    }

    pub fn pow(&mut self, base: Term, exponent: Term) -> Term {
        match exponent.constant() {
            Some(0.5) => self.unary(Primitive::Sqrt, base),
            // Multiplying is both quicker and more exact.
            Some(whole @ 0.0..=256.0) if whole.fract() == 0.0 => (0..=8).rev().fold(Term::ONE, |power, bit| {
                let squared = self.mul(power, power);
                if whole as u32 >> bit & 1 == 1 { self.mul(squared, base) } else { squared }
            }),
            _ => self.binary(Primitive::Elementary(Elementary::Pow), base, exponent),
        }
    }

    fn modulo(&mut self, a: Term, b: Term) -> Term {
        let quotient = self.div(a, b);
        let times = self.unary(Primitive::Floor, quotient);
        let multiple = self.mul(b, times);
        self.sub(a, multiple)
    }

    fn clamp(&mut self, x: Term, low: Term, high: Term) -> Term {
        let raised = self.binary(Primitive::Max, x, low);
        self.binary(Primitive::Min, raised, high)
    }

    fn smoothstep(&mut self, start: Term, end: Term, x: Term) -> Term {
        let (length, along) = (self.sub(end, start), self.sub(x, start));
        let fraction = self.div(along, length);
        let t = self.clamp(fraction, Term::ZERO, Term::ONE);
        let twice = self.mul(t, 2.0);
        let (rest, square) = (self.sub(3.0, twice), self.mul(t, t));
        self.mul(square, rest)
    }
}
