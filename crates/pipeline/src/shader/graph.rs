//! A shader as a graph in which nothing is computed twice, and nothing that is known beforehand.

use std::collections::HashMap;
use std::ops::Range;

use super::primitive::{Elementary, Primitive};

/// Which of the first nodes, and of the first registers, hold each input.
pub(super) mod input {
    use super::Range;

    pub const POSITION: Range<usize> = 0..3;
    pub const NORMAL: Range<usize> = 3..6;
    pub const UV: Range<usize> = 6..8;
    /// A vertex has only those above.
    pub const VERTEX_COUNT: usize = 8;
    pub const PIXEL: Range<usize> = 8..10;
    pub const COLOR: Range<usize> = 10..14;
    pub const ALPHA: usize = 13;
    pub const SHADED: Range<usize> = 14..17;
    pub const EYE: Range<usize> = 17..20;
    /// The change to the next pixel on the right, and to the next below.
    pub const POSITION_SLOPES: [Range<usize>; 2] = [20..23, 23..26];
    pub const UV_SLOPES: [Range<usize>; 2] = [26..28, 28..30];
    pub const COUNT: usize = 30;
}

/// A number in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    /// The bits of an `f32`.
    Constant(u32),
    Node(u32),
}

impl Term {
    pub const ZERO: Self = Self::Constant(0);
    pub const ONE: Self = Self::Constant(1f32.to_bits());

    pub fn constant(self) -> Option<f32> {
        if let Self::Constant(bits) = self { Some(f32::from_bits(bits)) } else { None }
    }

    pub fn node(self) -> Option<usize> {
        if let Self::Node(node) = self { Some(node as usize) } else { None }
    }
}

impl From<f32> for Term {
    fn from(number: f32) -> Self {
        // Processors disagree on which NaN they make, and that must not change what is merged.
        Self::Constant(if number.is_nan() { f32::NAN } else { number }.to_bits())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Input,
    Uniform(u32),
    Apply(Primitive, [Term; 2]),
    /// A texture's packed texel, from u and v, their slopes along x, and their slopes along y.
    Sample(u32, [Term; 6]),
}

impl Node {
    /// The nodes that it reads, which all come before it.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        let terms: &[Term] = match self {
            Self::Input | Self::Uniform(_) => &[],
            Self::Apply(_, terms) => terms,
            Self::Sample(_, terms) => terms,
        };
        terms.iter().filter_map(|term| term.node())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// Whether each node may differ within a draw.
    varying: Vec<bool>,
    known: HashMap<Node, Term>,
    /// The slopes along x and y of the nodes that texture coordinates depend on.
    pub slopes: HashMap<usize, [Term; 2]>,
}

impl Graph {
    pub fn new() -> Self {
        let (nodes, varying) = (vec![Node::Input; input::COUNT], vec![true; input::COUNT]);
        Self { nodes, varying, known: HashMap::new(), slopes: HashMap::new() }
    }

    pub fn varies(&self, term: Term) -> bool {
        term.node().is_some_and(|node| self.varying[node])
    }

    pub fn insert(&mut self, node: Node) -> Term {
        *self.known.entry(node).or_insert_with(|| {
            self.varying.push(matches!(node, Node::Sample(..)) || node.sources().any(|source| self.varying[source]));
            self.nodes.push(node);
            Term::Node(self.nodes.len() as u32 - 1)
        })
    }

    /// Rewrites only where the result keeps its bits: `x * 0` may be NaN, and `x + 0` turns -0 into 0.
    ///
    /// What does not vary ends up second in a sum or a product, and never in a difference with what does.
    pub fn binary(&mut self, primitive: Primitive, a: impl Into<Term>, b: impl Into<Term>) -> Term {
        use Primitive::{Add, Div, Mul, Sub};
        match (primitive, a.into(), b.into()) {
            (_, Term::Constant(a), Term::Constant(b)) => primitive.of(f32::from_bits(a), f32::from_bits(b)).into(),
            (Add | Mul, a, b) if (self.varies(a), a.node()) < (self.varies(b), b.node()) => {
                self.binary(primitive, b, a)
            }
            (Mul | Div, a, Term::ONE) | (Sub, a, Term::ZERO) => a,
            (Sub, a, b) if self.varies(a) != self.varies(b) => {
                let negated = self.mul(b, -1.0);
                self.add(a, negated)
            }
            (_, a, b) => self.insert(Node::Apply(primitive, [a, b])),
        }
    }

    pub fn unary(&mut self, primitive: Primitive, a: Term) -> Term {
        self.binary(primitive, a, Term::ZERO)
    }

    pub fn elementary(&mut self, function: Elementary, a: Term) -> Term {
        self.unary(Primitive::Elementary(function), a)
    }

    pub fn add(&mut self, a: impl Into<Term>, b: impl Into<Term>) -> Term {
        self.binary(Primitive::Add, a, b)
    }

    pub fn sub(&mut self, a: impl Into<Term>, b: impl Into<Term>) -> Term {
        self.binary(Primitive::Sub, a, b)
    }

    pub fn mul(&mut self, a: impl Into<Term>, b: impl Into<Term>) -> Term {
        self.binary(Primitive::Mul, a, b)
    }

    pub fn div(&mut self, a: impl Into<Term>, b: impl Into<Term>) -> Term {
        self.binary(Primitive::Div, a, b)
    }
}
