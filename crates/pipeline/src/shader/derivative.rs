//! How a value changes from one pixel to the next, which chooses a texture's mipmap.
//!
//! A GPU subtracts neighbouring pixels, and so draws a blurred seam wherever `fract` or `atan` jumps. The chain rule
//! needs no neighbours and sees no jumps.

use std::f32::consts::{LN_2, LOG2_E};

use super::graph::{Graph, Node, Term, input};
use super::primitive::{Elementary, Primitive};

impl Graph {
    /// Along x and along y. Normals, colours and texels count as constant.
    pub fn slopes_of(&mut self, term: Term) -> [Term; 2] {
        // A list in place of recursion, as a chain may be thousands of nodes long.
        let mut pending = Vec::from_iter(term.node());
        while let Some(&index) = pending.last() {
            let node = self.nodes[index];
            let unknown = node.sources().find(|source| !self.slopes.contains_key(source));
            if let Some(source) = unknown {
                pending.push(source);
                continue;
            }
            let slopes = [0, 1].map(|axis| match node {
                Node::Input => input_slope(index, axis),
                Node::Uniform(_) | Node::Sample(..) => Term::ZERO,
                Node::Apply(primitive, terms) => {
                    let slopes = terms.map(|term| self.known_slopes(term)[axis]);
                    self.chain(primitive, Term::Node(index as u32), terms, slopes)
                }
            });
            self.slopes.insert(index, slopes);
            pending.pop();
        }
        self.known_slopes(term)
    }

    fn known_slopes(&self, term: Term) -> [Term; 2] {
        term.node().map_or([Term::ZERO; 2], |node| self.slopes[&node])
    }

    fn chain(&mut self, primitive: Primitive, result: Term, terms: [Term; 2], slopes: [Term; 2]) -> Term {
        let mut sum = Term::ZERO;
        for (side, slope) in slopes.into_iter().enumerate().filter(|&(_, slope)| slope != Term::ZERO) {
            let partial = self.partial(primitive, result, terms, side == 0);
            if partial != Term::ZERO {
                let share = self.mul(partial, slope);
                sum = if sum == Term::ZERO { share } else { self.add(sum, share) };
            }
        }
        sum
    }

    /// The derivative of `result`, which is `primitive` of `a` and `b`, by one of the two.
    fn partial(&mut self, primitive: Primitive, result: Term, [a, b]: [Term; 2], by_a: bool) -> Term {
        let (own, other, sign) = if by_a { (a, b, 1.0) } else { (b, a, -1.0) };
        let (factor, scale) = match primitive {
            Primitive::Step | Primitive::Floor | Primitive::Channel => return Term::ZERO,
            Primitive::Add => (Term::ONE, 1.0),
            Primitive::Sub => (Term::ONE, sign),
            Primitive::Mul => (other, 1.0),
            Primitive::Div => (self.div(if by_a { Term::ONE } else { result }, b), sign),
            Primitive::Min => (self.binary(Primitive::Step, own, other), 1.0),
            Primitive::Max => (self.binary(Primitive::Step, other, own), 1.0),
            Primitive::Sqrt => (self.div(0.5, result), 1.0),
            Primitive::Abs => (self.sign(a), 1.0),
            Primitive::Elementary(Elementary::Sin) => (self.elementary(Elementary::Cos, a), 1.0),
            Primitive::Elementary(Elementary::Cos) => (self.elementary(Elementary::Sin, a), -1.0),
            Primitive::Elementary(Elementary::Exp2) => (result, LN_2),
            Primitive::Elementary(Elementary::Log2) => (self.div(LOG2_E, a), 1.0),
            Primitive::Elementary(Elementary::Atan2) => {
                let (a_squared, b_squared) = (self.mul(a, a), self.mul(b, b));
                let radius_squared = self.add(a_squared, b_squared);
                (self.div(other, radius_squared), sign)
            }
            Primitive::Elementary(Elementary::Pow) => {
                let rate = if by_a { self.div(b, a) } else { self.log(a) };
                (self.mul(result, rate), 1.0)
            }
        };
        self.mul(factor, scale)
    }
}

fn input_slope(index: usize, axis: usize) -> Term {
    if input::POSITION.contains(&index) {
        Term::Node((input::POSITION_SLOPES[axis].start + index - input::POSITION.start) as u32)
    } else if input::UV.contains(&index) {
        Term::Node((input::UV_SLOPES[axis].start + index - input::UV.start) as u32)
    } else {
        f32::from(index == input::PIXEL.start + axis).into()
    }
}
