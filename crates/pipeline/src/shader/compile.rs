//! From a graph to code: drop what is unused, hoist what is uniform, fuse the rest into passes, and give out registers.

use super::code::{Code, Kernel, Operand, Pass, Step};
use super::graph::{Graph, Node, Term, input};
use super::primitive::Primitive;

/// Adding -0 changes no number, whereas adding 0 changes -0.
const NO_OFFSET: Term = Term::Constant((-0f32).to_bits());

pub(super) fn compile(graph: &Graph, outputs: &[Term]) -> Code {
    let mut uses = vec![0; graph.nodes.len()];
    outputs.iter().filter_map(|term| term.node()).for_each(|node| uses[node] += 1);
    for (index, node) in graph.nodes.iter().enumerate().rev() {
        if uses[index] > 0 {
            node.sources().for_each(|source| uses[source] += 1);
        }
    }
    let reads = std::array::from_fn(|input| uses[input] > 0);
    let code = Code { reads, register_count: input::COUNT as u32, ..Code::default() };
    let (passes, places) = (vec![None; uses.len()], vec![Place::Nowhere; uses.len()]);
    let mut compiler = Compiler { graph, uses, passes, places, code };
    for index in 0..graph.nodes.len() {
        if compiler.uses[index] > 0 {
            compiler.translate(index);
        }
    }
    compiler.allocate();
    compiler.code.outputs = outputs.iter().map(|&term| compiler.operand(term)).collect();
    compiler.code
}

/// Where a node's value is.
#[derive(Clone, Copy)]
enum Place {
    Nowhere,
    Step(u32),
    Scalar(u32),
    Register(u32),
}

struct Compiler<'a> {
    graph: &'a Graph,
    /// For each node: how many readers it has left, the pass that computes it, and its place.
    uses: Vec<u32>,
    passes: Vec<Option<Pass<Term>>>,
    places: Vec<Place>,
    code: Code,
}

impl Compiler<'_> {
    fn translate(&mut self, index: usize) {
        match self.graph.nodes[index] {
            Node::Input => self.places[index] = Place::Register(index as u32),
            Node::Uniform(uniform) => self.places[index] = Place::Step(self.add_step(Step::Uniform(uniform))),
            Node::Apply(primitive, terms) if !self.graph.varies(Term::Node(index as u32)) => {
                let steps = terms.map(|term| match term.node().map(|source| self.places[source]) {
                    Some(Place::Step(step)) => step,
                    _ => self.add_step(Step::Constant(term.constant().unwrap_or_default())),
                });
                self.places[index] = Place::Step(self.add_step(Step::Apply(primitive, steps)));
            }
            Node::Apply(primitive, [a, b]) => {
                let fused = self.fuse(primitive, a, b);
                self.passes[index] = fused.or_else(|| Some(pass(Kernel::Apply(primitive), &[a, b])));
            }
            Node::Sample(texture, terms) => self.passes[index] = Some(pass(Kernel::Sample(texture), &terms)),
        }
    }

    fn add_step(&mut self, step: Step) -> u32 {
        self.code.steps.push(step);
        self.code.steps.len() as u32 - 1
    }

    /// A pass that also does the work of one or both arguments' passes, if there is such.
    fn fuse(&mut self, primitive: Primitive, a: Term, b: Term) -> Option<Pass<Term>> {
        let graph = self.graph;
        let is_plain = |pass: &Pass<Term>| (pass.scale, pass.offset) == (Term::ONE, NO_OFFSET);
        let is_product = |pass: &Pass<Term>| is_plain(pass) && pass.kernel == Kernel::Apply(Primitive::Mul);
        let is_varying_product = |pass: &Pass<Term>| is_product(pass) && graph.varies(pass.arguments[1]);
        let with = |kernel, Pass { arguments: [x, y, ..], .. }, z| pass(kernel, &[x, y, z]);
        match primitive {
            Primitive::Mul if !graph.varies(b) => Some(Pass { scale: b, ..self.absorb(a, is_plain)? }),
            Primitive::Add if !graph.varies(b) => {
                Some(Pass { offset: b, ..self.absorb(a, |pass| pass.offset == NO_OFFSET)? })
            }
            Primitive::Sub => Some(with(Kernel::MulSub, self.absorb(b, is_product)?, a)),
            Primitive::Add => {
                let (product, addend) =
                    self.absorb(a, is_product).zip(Some(b)).or_else(|| self.absorb(b, is_product).zip(Some(a)))?;
                let second = is_varying_product(&product).then(|| self.absorb(addend, is_varying_product)).flatten();
                Some(match second {
                    Some(second) => pass(Kernel::Dot, &[&product.arguments[..2], &second.arguments[..2]].concat()),
                    None => with(Kernel::MulAdd, product, addend),
                })
            }
            _ => None,
        }
    }

    /// Takes away the pass of a term that has only one reader.
    fn absorb(&mut self, term: Term, suits: impl Fn(&Pass<Term>) -> bool) -> Option<Pass<Term>> {
        let node = term.node().filter(|&node| self.uses[node] == 1)?;
        self.passes[node].take_if(|pass| suits(pass))
    }

    /// The last register freed is taken first, while it is still in the cache.
    fn allocate(&mut self) {
        let mut free = Vec::new();
        for index in 0..self.passes.len() {
            let Some(Pass { kernel, arguments, scale, offset }) = self.passes[index] else { continue };
            let (scale, offset) = (self.operand(scale), self.operand(offset));
            let pass = Pass { kernel, arguments: arguments.map(|term| self.operand(term)), scale, offset };
            for source in arguments.into_iter().filter_map(Term::node) {
                self.uses[source] -= 1;
                if let (0, Place::Register(register)) = (self.uses[source], self.places[source]) {
                    free.push(register);
                }
            }
            let register = free.pop().unwrap_or(self.code.register_count);
            self.code.register_count = self.code.register_count.max(register + 1);
            self.places[index] = Place::Register(register);
            self.code.passes.push((pass, register));
        }
    }

    fn operand(&mut self, term: Term) -> Operand {
        let node = match term {
            Term::Constant(bits) => return Operand::Constant(f32::from_bits(bits)),
            Term::Node(node) => node as usize,
        };
        if let Place::Step(step) = self.places[node] {
            self.places[node] = Place::Scalar(self.code.kept_steps.len() as u32);
            self.code.kept_steps.push(step);
        }
        match self.places[node] {
            Place::Register(register) => Operand::Register(register),
            Place::Scalar(scalar) => Operand::Scalar(scalar),
            Place::Nowhere | Place::Step(_) => unreachable!("a node is placed before those that read it"),
        }
    }
}

fn pass(kernel: Kernel, terms: &[Term]) -> Pass<Term> {
    let arguments = std::array::from_fn(|i| terms.get(i).copied().unwrap_or(Term::ZERO));
    Pass { kernel, arguments, scale: Term::ONE, offset: NO_OFFSET }
}
