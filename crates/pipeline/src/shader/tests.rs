use fearless_simd::{Level, dispatch};
use glam::{Vec2, Vec3};
use proptest::prelude::*;

use super::primitive::{Elementary, Primitive};
use super::*;
use crate::batch::{Batch, Needs};
use crate::limits;
use crate::scene::mesh::Vertex;
use crate::testing::{check, levels};
use crate::texture::Sampler;

#[rustfmt::skip]
const OPS: [Op; 23] = {
    use Op::*;
    [Add, Sub, Mul, Div, Mod, Neg, Pow, Sin, Cos, Atan, Abs, Sign, Floor, Fract, Sqrt, Exp, Log, Min, Max, Clamp, Mix, Step, Smoothstep]
};

/// Each operation written out plainly. `vector_math` has its own tests, so its functions are taken as they are.
fn model(op: Op, [a, b, c]: [f32; 3]) -> f32 {
    let call = |function, a, b| Primitive::Elementary(function).of(a, b);
    let min = |a: f32, b: f32| if a < b || b.is_nan() { a } else { b };
    let max = |a: f32, b: f32| if a > b || b.is_nan() { a } else { b };
    match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Mod => a - b * (a / b).floor(),
        Op::Neg => -a,
        Op::Pow => call(Elementary::Pow, a, b),
        Op::Sin => call(Elementary::Sin, a, 0.0),
        Op::Cos => call(Elementary::Cos, a, 0.0),
        Op::Atan => call(Elementary::Atan2, a, b),
        Op::Abs => a.abs(),
        Op::Sign => f32::from(a > 0.0) - f32::from(a < 0.0),
        Op::Floor => a.floor(),
        Op::Fract => a - a.floor(),
        Op::Sqrt => a.sqrt(),
        Op::Exp => call(Elementary::Exp2, a * std::f32::consts::LOG2_E, 0.0),
        Op::Log => call(Elementary::Log2, a, 0.0) * std::f32::consts::LN_2,
        Op::Min => min(a, b),
        Op::Max => max(a, b),
        Op::Clamp => min(max(a, b), c),
        Op::Mix => a * (1.0 - c) + b * c,
        Op::Step => f32::from(!b.lt(&a)),
        Op::Smoothstep => {
            let t = min(max((c - a) / (b - a), 0.0), 1.0);
            t * t * (3.0 - 2.0 * t)
        }
    }
}

fn number() -> impl Strategy<Value = f32> {
    let special = prop::sample::select(&[0.0, -0.0, 1.0, -1.0, 2.0, 1e30, 1e-40, f32::INFINITY, f32::NAN, -f32::NAN]);
    prop_oneof![6 => -2f32..2.0, 1 => special]
}

/// The values are three inputs, two uniforms, two constants, and then each step's result.
#[derive(Clone, Debug)]
struct Recipe {
    fixed: [f32; 4],
    /// Each argument is one of the values so far, counted from the last.
    steps: Vec<(Op, [usize; 3])>,
    outputs: [usize; 5],
}

fn recipes() -> impl Strategy<Value = Recipe> {
    let earlier = || prop_oneof![0..3usize, 0..100usize];
    let op = prop_oneof![prop::sample::select(&OPS), prop::sample::select(&[Op::Add, Op::Sub, Op::Mul])];
    let step = (op, prop::array::uniform3(earlier()));
    (prop::array::uniform4(number()), prop::collection::vec(step, 0..60), prop::array::uniform5(earlier()))
        .prop_map(|(fixed, steps, outputs)| Recipe { fixed, steps, outputs })
}

impl Recipe {
    fn follow<T: Copy>(&self, mut values: Vec<T>, mut apply: impl FnMut(Op, [T; 3]) -> T) -> [T; 5] {
        let pick = |values: &[T], back: usize| values[values.len() - 1 - back % values.len()];
        for &(op, arguments) in &self.steps {
            let mut arguments = arguments.map(|back| pick(&values, back));
            if op == Op::Pow {
                // A constant exponent may be multiplied out, which rounds differently, so add a uniform to it.
                arguments[1] = apply(Op::Add, [arguments[1], values[3], values[3]]);
            }
            values.push(apply(op, arguments));
        }
        self.outputs.map(|back| pick(&values, back))
    }

    fn evaluate(&self, inputs: [f32; 3]) -> [f32; 5] {
        self.follow([&inputs[..], &self.fixed].concat(), model)
    }

    fn build(&self) -> Shader {
        let mut builder = Builder::new();
        let uniforms = [builder.uniform(self.fixed[0]), builder.uniform(0.125)];
        let fixed = [uniforms[0].into(), uniforms[1].into(), self.fixed[2].into(), self.fixed[3].into()];
        let values = [&builder.inputs().position[..], &fixed].concat();
        let [r, g, b, alpha, margin] = self.follow(values, |op, all| builder.apply(op, &all[..op.arity()]).unwrap());
        builder.set_position([r, g, b]).unwrap();
        builder.set_color([r, g, b]).unwrap();
        builder.set_alpha(alpha).unwrap();
        builder.discard(margin).unwrap();
        let mut shader = builder.build().unwrap();
        shader.set_uniform(uniforms[1], self.fixed[1]).unwrap();
        shader
    }
}

fn shade(level: Level, shader: &Shader, batch: &mut Batch) {
    dispatch!(level, simd => shader.run_fragment(simd, batch, &mut Registers::default()));
}

fn displace(level: Level, shader: &Shader, vertices: &mut [Vertex]) {
    dispatch!(level, simd => shader.run_vertex(simd, vertices, &mut Registers::default()));
}

/// The colour of one fragment, whose uv changes by `slope` to the right and not at all downwards.
fn shade_one(shader: &Shader, uv: [f32; 2], slope: f32) -> [f32; 4] {
    let mut batch = Batch { vectors: 1, ..Batch::default() };
    (batch.uv[0].0[0][0], batch.uv[1].0[0][0], batch.uv_dx[0].0[0][0]) = (uv[0], uv[1], slope);
    shade(Level::new(), shader, &mut batch);
    batch.color.map(|column| column.0[0][0])
}

/// A shader whose three colours are one function of u.
fn grey(function: impl FnOnce(&mut Builder, Value) -> Result<Value, Error>) -> Shader {
    let mut builder = Builder::new();
    let u = builder.inputs().uv[0];
    let value = function(&mut builder, u).unwrap();
    builder.set_color([value; 3]).unwrap();
    builder.build().unwrap()
}

fn fragment_code(shader: &Shader) -> &code::Code {
    &shader.0.program.fragment.as_ref().unwrap().code
}

#[test]
fn random_programs_match_a_scalar_evaluation_on_every_level() {
    let points = prop::collection::vec(prop::array::uniform3(number()), 1..=256);
    check(2000, (recipes(), points), |(recipe, points)| {
        let shader = recipe.build();
        let expected: Vec<_> = points.iter().map(|&point| recipe.evaluate(point)).collect();
        for level in levels() {
            let mut batch = Batch { vectors: points.len().div_ceil(16), kept: [u16::MAX; _], ..Batch::default() };
            for (i, point) in points.iter().enumerate() {
                (0..3).for_each(|axis| batch.position[axis].0[i / 16][i % 16] = point[axis]);
            }
            shade(level, &shader, &mut batch);
            let mut vertices: Vec<_> =
                points.iter().map(|&point| Vertex::new(point.into(), Vec3::Y, Vec2::X)).collect();
            displace(level, &shader, &mut vertices);

            for (i, (expected, vertex)) in expected.iter().zip(vertices).enumerate() {
                for (column, &value) in batch.color.iter().zip(expected) {
                    let clamped = if value > 0.0 { value.min(1.0) } else { 0.0 };
                    assert_eq!(column.0[i / 16][i % 16].to_bits(), clamped.to_bits(), "{level:?}");
                }
                assert_eq!(batch.kept[i / 16] >> (i % 16) & 1 == 0, expected[4] < 0.0, "{level:?}");
                let position = Some(Vec3::from_slice(expected)).filter(|point| point.is_finite()).unwrap_or(Vec3::NAN);
                assert_eq!(vertex.position().to_array().map(f32::to_bits), position.to_array().map(f32::to_bits));
                assert_eq!((vertex.normal(), vertex.uv()), (Vec3::Y, Vec2::X));
            }
        }
    });
}

#[test]
fn powers_are_right_whether_or_not_the_exponent_is_constant() {
    for (base, exponent) in [(-0.9, 2.0), (-0.9, 7.0), (0.99, 256.0), (0.3, 0.5), (0.0, 0.0), (-1.5, -3.0), (0.5, 2.2)]
    {
        for is_constant in [true, false] {
            let shader = grey(|builder, u| {
                let exponent = if is_constant { exponent.into() } else { builder.uniform(exponent).into() };
                let power = builder.apply(Op::Pow, &[u, exponent])?;
                builder.apply(Op::Mix, &[0.5.into(), 1.0.into(), power])
            });
            let expected = 0.5 + 0.5 * libm::powf(base, exponent);
            assert!((shade_one(&shader, [base, 0.0], 0.0)[0] - expected).abs() < 2e-6, "{base}^{exponent}");
        }
    }
}

#[test]
fn only_what_differs_between_fragments_is_computed_for_each() {
    let shader = grey(|builder, u| {
        let (time, shaded) = (builder.uniform(2.0).into(), builder.inputs().shaded[0]);
        builder.apply(Op::Sqrt, &[shaded])?;
        let constant = builder.apply(Op::Sub, &[3.0.into(), 2.0.into()])?;
        let hoisted = builder.apply(Op::Div, &[constant, time])?;
        let (once, again) = (builder.apply(Op::Mul, &[u, hoisted])?, builder.apply(Op::Mul, &[hoisted, u])?);
        builder.apply(Op::Add, &[once, again])
    });
    assert_eq!(fragment_code(&shader).passes.len(), 2);
    assert_eq!(shader.fragment_needs(), Some(Needs { uv: true, color: true, ..Needs::default() }));
    assert!(!shader.sets_alpha() && !shader.discards() && !shader.moves_vertices());
    assert_eq!(shade_one(&shader, [0.75, 0.0], 0.0)[0], 0.75);
}

#[test]
fn a_clone_keeps_its_own_uniforms() {
    let mut uniform = None;
    let first = grey(|builder, _| {
        let value = (*uniform.insert(builder.uniform(0.25))).into();
        builder.apply(Op::Sqrt, &[value])
    });
    assert_eq!(shade_one(&first, [0.0; 2], 0.0)[0], 0.5);
    let mut second = first.clone();
    second.set_uniform(uniform.unwrap(), 1.0).unwrap();
    assert_eq!([&first, &second].map(|shader| shade_one(shader, [0.0; 2], 0.0)[0]), [0.5, 1.0]);
}

fn checker() -> Texture {
    Texture::new(2, 2, &[0xff00_0000, 0xffff_ffff, 0xffff_ffff, 0xff00_0000], Sampler::default()).unwrap()
}

#[test]
fn the_mipmap_follows_the_coordinate_that_is_sampled() {
    let sampled = |scale: f32| {
        grey(|builder, u| {
            let scaled = builder.apply(Op::Mul, &[u, scale.into()])?;
            let (texture, tiled) = (builder.texture(checker()), builder.apply(Op::Fract, &[scaled])?);
            Ok(builder.sample(texture, [tiled, 0.25.into()])?[0])
        })
    };
    assert!(sampled(1.0).fragment_needs().unwrap().derivatives);
    assert_eq!(shade_one(&sampled(1.0), [0.75, 0.0], 0.25)[0], 1.0);
    assert_eq!((shade_one(&sampled(5.0), [0.75, 0.0], 0.25)[0] * 255.0).round(), 128.0);
}

#[test]
fn slopes_match_finite_differences() {
    for op in OPS {
        for side in 0..op.arity() {
            let (at, step) = ([0.3, 0.8, 0.55], 1e-3);
            let mut graph = graph::Graph::new();
            let mut terms = at.map(graph::Term::from);
            terms[side] = graph::Term::Node(graph::input::PIXEL.start as u32);
            let result = graph.apply(op, terms);
            let [slope, across] = graph.slopes_of(result);
            let mut values: Vec<f32> = Vec::new();
            let value =
                |term: graph::Term, values: &[f32]| term.constant().unwrap_or_else(|| values[term.node().unwrap()]);
            for node in &graph.nodes {
                values.push(match *node {
                    graph::Node::Apply(primitive, [a, b]) => primitive.of(value(a, &values), value(b, &values)),
                    _ => at[side],
                });
            }
            let moved = |by: f32| model(op, std::array::from_fn(|i| at[i] + if i == side { by } else { 0.0 }));
            let expected = (moved(step) - moved(-step)) / (2.0 * step);
            assert!((value(slope, &values) - expected).abs() < 2e-3, "{op:?} by argument {side}");
            assert_eq!(across, graph::Term::ZERO);
        }
    }
}

#[test]
fn a_vertex_reads_the_full_size_image_and_no_fragment_input() {
    let mut builder = Builder::new();
    let (inputs, texture) = (builder.inputs(), builder.texture(checker()));
    let [red, ..] = builder.sample(texture, inputs.uv).unwrap();
    builder.set_normal([red, 2.0.into(), inputs.position[0]]).unwrap();
    let mut vertices = [Vertex::new(Vec3::splat(3.0), Vec3::Y, Vec2::new(0.75, 0.25))];
    displace(Level::new(), &builder.build().unwrap(), &mut vertices);
    assert_eq!((vertices[0].position(), vertices[0].normal()), (Vec3::splat(3.0), Vec3::new(1.0, 2.0, 3.0)));

    let mut builder = Builder::new();
    builder.set_position(builder.inputs().eye).unwrap();
    assert!(builder.build().is_err());
}

#[test]
fn the_longest_program_runs_in_few_registers_and_one_more_operation_is_refused() {
    let shader = grey(|builder, u| {
        let mut sum = u;
        for _ in 1..limits::SHADER_OPERATIONS {
            sum = builder.apply(Op::Add, &[sum, u])?;
        }
        let texture = builder.texture(checker());
        let [red, ..] = builder.sample(texture, [sum, 0.25.into()])?;
        let refusal = builder.apply(Op::Neg, &[red]).unwrap_err();
        assert_eq!(refusal.to_string(), "more than the limit of 20000 operations in a shader");
        Ok(red)
    });
    assert!(fragment_code(&shader).register_count < 40);
    assert_eq!(shade_one(&shader, [0.75 / 20_000.0, 0.0], 0.0)[0], 1.0);
}

#[test]
fn values_of_another_builder_are_refused() {
    let (mut ours, mut theirs) = (Builder::new(), Builder::new());
    let (uniform, texture) = (theirs.uniform(1.0), theirs.texture(checker()));
    assert!(ours.apply(Op::Sin, &[uniform.into()]).is_err());
    assert!(ours.apply(Op::Sin, &[]).is_err());
    assert!(ours.sample(texture, ours.inputs().uv).is_err());
    assert!(ours.set_color(theirs.inputs().color).is_err());
    assert!(ours.build().unwrap().set_uniform(uniform, 2.0).is_err());
}
