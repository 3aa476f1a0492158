//! The two places where a shader runs: on a mesh's vertices, and on a batch of fragments.

use std::ops::Range;

use fearless_simd::{Simd, f32x16, prelude::*};
use fearless_simd_macros::simd;
use glam::Vec3;

use super::Shader;
use super::builder::ALPHA;
use super::code::Code;
use super::compile::compile;
use super::graph::{Graph, Node, Term, input};
use super::machine::{Machine, Registers};
use crate::Error;
use crate::batch::{Batch, Column, Needs, VECTORS};
use crate::scene::mesh::Vertex;
use crate::vector_math::saturate;

/// Its outputs are a position, and then perhaps a normal.
pub(super) struct VertexStage {
    pub code: Code,
}

impl VertexStage {
    pub fn new(graph: &Graph, position: [Term; 3], normal: Option<[Term; 3]>) -> Result<Self, Error> {
        let mut graph = graph.clone();
        for node in &mut graph.nodes {
            if let Node::Sample(_, [_, _, slopes @ ..]) = node {
                *slopes = [Term::ZERO; 4];
            }
        }
        let outputs: Vec<Term> = position.into_iter().chain(normal.into_iter().flatten()).collect();
        let code = compile(&graph, &outputs);
        if code.reads[input::VERTEX_COUNT..].contains(&true) {
            return Err(Error::Invalid("of the inputs, a vertex has only its position, normal and uv".into()));
        }
        Ok(Self { code })
    }
}

/// Its outputs are red, green, blue and alpha, and then perhaps a number that is negative for those to discard.
pub(super) struct FragmentStage {
    pub code: Code,
    needs: Needs,
    sets_alpha: bool,
    discards: bool,
}

impl FragmentStage {
    pub fn new(graph: &Graph, color: [Term; 3], alpha: Option<Term>, margin: Option<Term>) -> Self {
        let margin = margin.filter(|margin| margin.constant().is_none_or(|margin| margin < 0.0));
        let outputs: Vec<Term> = color.into_iter().chain([alpha.unwrap_or(ALPHA)]).chain(margin).collect();
        let code = compile(graph, &outputs);
        let reads = |inputs: Range<usize>| code.reads[inputs].contains(&true);
        let position_slopes = input::POSITION_SLOPES.into_iter().any(reads);
        let uv_slopes = input::UV_SLOPES.into_iter().any(reads);
        let needs = Needs {
            position: reads(input::POSITION),
            normal: reads(input::NORMAL),
            uv: reads(input::UV),
            derivatives: position_slopes || uv_slopes,
            color: reads(input::COLOR),
            shaded: reads(input::SHADED),
        };
        Self { code, needs, sets_alpha: alpha.is_some_and(|alpha| alpha != Term::ONE), discards: margin.is_some() }
    }
}

impl Shader {
    /// What the fragment program reads, if there is one.
    pub(crate) fn fragment_needs(&self) -> Option<Needs> {
        self.0.program.fragment.as_ref().map(|stage| stage.needs)
    }

    /// Whether the fragment program may give an alpha other than the one it was given, or 1.
    pub(crate) fn sets_alpha(&self) -> bool {
        self.0.program.fragment.as_ref().is_some_and(|stage| stage.sets_alpha)
    }

    /// Whether the fragment program may drop fragments.
    pub(crate) fn discards(&self) -> bool {
        self.0.program.fragment.as_ref().is_some_and(|stage| stage.discards)
    }

    /// Whether the vertex program gives normals.
    pub(crate) fn sets_normals(&self) -> bool {
        self.0.program.vertex.as_ref().is_some_and(|stage| stage.code.outputs.len() > 3)
    }

    /// Runs the vertex program in place. A position that is not finite becomes NaN, and such a normal zero.
    #[simd]
    pub(crate) fn run_vertex<S: Simd>(&self, simd: S, vertices: &mut [Vertex], registers: &mut Registers) {
        let Some(VertexStage { code }) = &self.0.program.vertex else { return };
        let scalars = self.0.vertex_scalars.get_or_init(|| code.scalars(&self.0.numbers));
        let machine = Machine::new(code, scalars, &self.0.textures, registers);
        let sets_normals = self.sets_normals();
        for vertices in vertices.chunks_mut(16 * VECTORS) {
            for (vector, vertices) in vertices.chunks(16).enumerate() {
                let mut inputs = [[0.0; 16]; input::VERTEX_COUNT];
                for (lane, vertex) in vertices.iter().enumerate() {
                    let ([x, y, z, u], [normal_x, normal_y, normal_z, v]) = (vertex.position_u, vertex.normal_v);
                    for (input, value) in inputs.iter_mut().zip([x, y, z, normal_x, normal_y, normal_z, u, v]) {
                        input[lane] = value;
                    }
                }
                for (input, values) in inputs.into_iter().enumerate() {
                    machine.set_input(input, vector, values);
                }
            }
            machine.run(simd, vertices.len().div_ceil(16));
            for (vector, vertices) in vertices.chunks_mut(16).enumerate() {
                let mut results = [[0.0; 16]; 6];
                for (output, result) in results.iter_mut().enumerate().take(code.outputs.len()) {
                    machine.output(simd, output, vector).store_array(result);
                }
                for (lane, vertex) in vertices.iter_mut().enumerate() {
                    let result = |first: usize, otherwise: Vec3| {
                        let result =
                            Vec3::new(results[first][lane], results[first + 1][lane], results[first + 2][lane]);
                        if result.is_finite() { result } else { otherwise }
                    };
                    let normal = if sets_normals { result(3, Vec3::ZERO) } else { vertex.normal() };
                    *vertex = Vertex::new(result(0, Vec3::NAN), normal, vertex.uv());
                }
            }
        }
    }

    /// Runs the fragment program: replaces `batch.color` with numbers in 0..1, and clears the bits of `batch.kept`
    /// that it discards.
    #[simd]
    pub(crate) fn run_fragment<S: Simd>(&self, simd: S, batch: &mut Batch, registers: &mut Registers) {
        let Some(FragmentStage { code, discards, .. }) = &self.0.program.fragment else { return };
        let scalars = self.0.fragment_scalars.get_or_init(|| code.scalars(&self.0.numbers));
        let machine = Machine::new(code, scalars, &self.0.textures, registers);
        let vectors = batch.vectors.min(VECTORS);
        for (inputs, columns) in input_columns(batch) {
            for (input, column) in inputs.zip(columns).filter(|&(input, _)| code.reads[input]) {
                for vector in 0..vectors {
                    machine.set_input(input, vector, column.0[vector]);
                }
            }
        }
        // A line or a point may have no normal, which is then zero rather than NaN.
        for (input, column) in input::NORMAL.zip(&batch.normal).filter(|&(input, _)| code.reads[input]) {
            for vector in 0..vectors {
                let value = column.get(simd, vector);
                machine.set_input(input, vector, *value.is_nan().select(f32x16::splat(simd, 0.0), value));
            }
        }
        for (input, value) in input::EYE.zip(batch.eye.to_array()).filter(|&(input, _)| code.reads[input]) {
            for vector in 0..vectors {
                machine.set_input(input, vector, [value; 16]);
            }
        }
        machine.run(simd, vectors);
        for (channel, column) in batch.color.iter_mut().enumerate() {
            for vector in 0..vectors {
                column.set(vector, saturate(machine.output(simd, channel, vector)));
            }
        }
        if *discards {
            for vector in 0..vectors {
                batch.kept[vector] &= !machine.output(simd, 4, vector).simd_lt(0.0).to_bitmask() as u16;
            }
        }
    }
}

#[inline(always)]
fn input_columns(batch: &Batch) -> [(Range<usize>, &[Column]); 9] {
    let ([position_dx, position_dy], [uv_dx, uv_dy]) = (input::POSITION_SLOPES, input::UV_SLOPES);
    [
        (input::POSITION, &batch.position),
        (input::UV, &batch.uv),
        (input::PIXEL, &batch.pixel),
        (input::COLOR, &batch.color),
        (input::SHADED, &batch.shaded),
        (position_dx, &batch.position_dx),
        (position_dy, &batch.position_dy),
        (uv_dx, &batch.uv_dx),
        (uv_dy, &batch.uv_dy),
    ]
}
