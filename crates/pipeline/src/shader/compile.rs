//! From a graph to the machine's instructions: what to compute, in which order, and where to keep it.

use super::graph::{Node, Term, input};
use super::primitive::Primitive;

/// Where a number is found.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    /// It differs from lane to lane.
    Register(u32),
    /// One of those that [`Code::scalars`] gives.
    Scalar(u32),
    Constant(f32),
}

/// `accumulator = action(accumulator, operand)`, with a load before and a store after only where they are needed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub load: Option<Operand>,
    pub action: Action,
    pub operand: Operand,
    pub store: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Apply(Primitive),
    /// The accumulator is the second argument.
    ApplySwapped(Primitive),
    /// One of [`Code::lookups`].
    Sample(u32),
}

/// A texture, and the arguments of its `sample`.
#[derive(Debug)]
pub(super) struct Lookup {
    pub texture: usize,
    pub arguments: [Operand; 6],
}

/// A step towards a value that depends only on uniforms. A `Scalar` operand here names an earlier step.
#[derive(Clone, Copy, Debug)]
enum Step {
    Uniform(u32),
    Apply(Primitive, [Operand; 2]),
}

/// One stage of a shader, ready to run.
#[derive(Debug, Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub lookups: Vec<Lookup>,
    pub outputs: Vec<Operand>,
    pub register_count: usize,
    /// Which inputs are read.
    pub reads: [bool; input::COUNT],
    steps: Vec<Step>,
    /// The steps whose results instructions or outputs read.
    kept_steps: Vec<u32>,
}

impl Code {
    pub fn new(nodes: &[Node], outputs: &[Term]) -> Self {
        let mut uses = vec![0; nodes.len()];
        outputs.iter().filter_map(|term| term.node()).for_each(|node| uses[node] += 1);
        for (index, node) in nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                node.sources().for_each(|source| uses[source] += 1);
            }
        }
        let code =
            Self { reads: std::array::from_fn(|i| uses[i] > 0), register_count: input::COUNT, ..Self::default() };
        let mut compiler = Compiler { nodes, uses, places: Vec::new(), free: Vec::new(), code };
        compiler.hoist_uniforms();
        let order = compiler.schedule();
        for (position, &index) in order.iter().enumerate() {
            let previous = position.checked_sub(1).map(|previous| order[previous]);
            compiler.emit(index, previous, order.get(position + 1).copied());
        }
        compiler.code.outputs = outputs.iter().map(|&term| compiler.operand(term)).collect();
        compiler.code
    }

    /// Computes what depends only on uniforms.
    pub fn scalars(&self, uniforms: &[f32]) -> Vec<f32> {
        let mut results = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            let number = |operand| match operand {
                Operand::Constant(number) => number,
                Operand::Scalar(step) | Operand::Register(step) => results[step as usize],
            };
            let result = match step {
                Step::Uniform(index) => uniforms[index as usize],
                Step::Apply(primitive, [a, b]) => primitive.of(number(a), number(b)),
            };
            results.push(result);
        }
        self.kept_steps.iter().map(|&step| results[step as usize]).collect()
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.instructions) + size_of_val(&*self.lookups) + size_of_val(&*self.steps)
    }
}

/// Where a node's value is.
#[derive(Clone, Copy)]
enum Place {
    /// Not computed yet, never needed, or only ever in the accumulator.
    Nowhere,
    Step(u32),
    Known(Operand),
}

struct Compiler<'a> {
    nodes: &'a [Node],
    /// How many readers each node still has.
    uses: Vec<u32>,
    places: Vec<Place>,
    /// The last one freed is taken first, while it is still in the cache.
    free: Vec<u32>,
    code: Code,
}

impl Compiler<'_> {
    /// Places the inputs, and turns each node that depends only on uniforms into a step.
    fn hoist_uniforms(&mut self) {
        for (index, node) in self.nodes.iter().enumerate() {
            let as_step = |term: Term| match term {
                Term::Constant(bits) => Some(Operand::Constant(f32::from_bits(bits))),
                Term::Node(source) => match self.places[source as usize] {
                    Place::Step(step) => Some(Operand::Scalar(step)),
                    _ => None,
                },
            };
            let step = match *node {
                _ if self.uses[index] == 0 => None,
                Node::Uniform(uniform) => Some(Step::Uniform(uniform)),
                Node::Apply(primitive, [a, b]) => {
                    as_step(a).zip(as_step(b)).map(|(a, b)| Step::Apply(primitive, [a, b]))
                }
                Node::Input | Node::Sample(..) => None,
            };
            self.places.push(match (node, step) {
                (Node::Input, _) => Place::Known(Operand::Register(index as u32)),
                (_, Some(_)) => Place::Step(self.code.steps.len() as u32),
                (_, None) => Place::Nowhere,
            });
            self.code.steps.extend(step);
        }
    }

    /// Orders the other nodes as they were written, which keeps few values alive, except that a node which can take
    /// the last result straight from the accumulator goes next.
    fn schedule(&self) -> Vec<usize> {
        let mut pending: Vec<bool> = (self.places.iter().zip(&self.uses))
            .map(|(place, &uses)| uses > 0 && matches!(place, Place::Nowhere))
            .collect();
        let mut readings: Vec<(usize, usize)> = (self.nodes.iter().enumerate())
            .filter(|&(index, _)| pending[index])
            .flat_map(|(index, node)| node.sources().map(move |source| (source, index)))
            .collect();
        readings.sort_unstable();
        let mut order = Vec::new();
        for first in 0..self.nodes.len() {
            let mut next = pending[first].then_some(first);
            while let Some(index) = next {
                pending[index] = false;
                order.push(index);
                let from = readings.partition_point(|&(source, _)| source < index);
                let mut readers =
                    readings[from..].iter().take_while(|reading| reading.0 == index).map(|reading| reading.1);
                next = readers.find(|&reader| self.nodes[reader].sources().all(|source| !pending[source]));
            }
        }
        order
    }

    fn emit(&mut self, index: usize, previous: Option<usize>, next: Option<usize>) {
        let (load, action, operand) = match self.nodes[index] {
            Node::Apply(primitive, [a, b]) => match previous.map(|previous| Term::Node(previous as u32)) {
                Some(held) if held == a => (None, Action::Apply(primitive), self.operand(b)),
                Some(held) if held == b => (None, Action::ApplySwapped(primitive), self.operand(a)),
                _ => (Some(self.operand(a)), Action::Apply(primitive), self.operand(b)),
            },
            Node::Sample(texture, terms) => {
                let arguments = terms.map(|term| self.operand(term));
                self.code.lookups.push(Lookup { texture: texture as usize, arguments });
                (None, Action::Sample(self.code.lookups.len() as u32 - 1), Operand::Constant(0.0))
            }
            Node::Input | Node::Uniform(_) => unreachable!("these are placed before scheduling"),
        };
        for source in self.nodes[index].sources() {
            self.uses[source] -= 1;
            if let (0, Place::Known(Operand::Register(register))) = (self.uses[source], self.places[source]) {
                self.free.push(register);
            }
        }
        let is_handed_on = self.uses[index] == 1
            && next.is_some_and(
                |next| matches!(self.nodes[next], Node::Apply(_, terms) if terms.contains(&Term::Node(index as u32))),
            );
        let store = (!is_handed_on).then(|| self.allocate(index));
        self.code.instructions.push(Instruction { load, action, operand, store });
    }

    fn allocate(&mut self, node: usize) -> u32 {
        let register = self.free.pop().unwrap_or_else(|| {
            self.code.register_count += 1;
            self.code.register_count as u32 - 1
        });
        self.places[node] = Place::Known(Operand::Register(register));
        register
    }

    fn operand(&mut self, term: Term) -> Operand {
        let node = match term {
            Term::Constant(bits) => return Operand::Constant(f32::from_bits(bits)),
            Term::Node(node) => node as usize,
        };
        if let Place::Step(step) = self.places[node] {
            self.places[node] = Place::Known(Operand::Scalar(self.code.kept_steps.len() as u32));
            self.code.kept_steps.push(step);
        }
        match self.places[node] {
            Place::Known(operand) => operand,
            _ => unreachable!("a value is stored unless its one reader comes next"),
        }
    }
}
