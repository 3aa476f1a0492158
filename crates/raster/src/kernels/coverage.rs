//! The samples of a tile that a triangle covers, a block at a time.

use fearless_simd::{Simd, f32x16, i32x16, mask32x16, prelude::*};
use scanlua_math::Rect;

use super::lanes::{LANE, LANE_X, LANE_Y, bits, set_bits};
use super::setup::{SUBPIXELS, sample_offset};
use super::tile::{Block, BlockSet};
use crate::each3;

/// Takes the blocks that a primitive touches.
pub trait Sink<const N: usize> {
    /// `covered` has the lanes of each sample, and may have none.
    fn block<S: Simd>(&mut self, simd: S, block: Block, covered: [mask32x16<S>; N], depth: [f32x16<S>; N]);
}

/// Depth as `base + (change + dx·x + dy·y)`. The small terms are summed first, so that the result is rounded once.
#[derive(Clone, Copy, Debug)]
pub(super) struct DepthPlane {
    pub base: f32,
    pub change: f32,
    pub dx: f32,
    pub dy: f32,
}

/// A triangle's three edge functions, `a·x + b·y + c`, and its depth, with x and y in pixels from its first block.
#[derive(Clone, Copy, Debug)]
pub struct Coverage<const N: usize> {
    pub(super) a: [i32; 3],
    pub(super) b: [i32; 3],
    pub(super) c: [[i32; 3]; N],
    pub(super) depth: DepthPlane,
    /// The blocks of its bounding box.
    pub blocks: Rect,
}

/// The parts of the edge functions and of depth that vary, at the pixels of one block.
#[derive(Clone, Copy)]
struct Values<S: Simd> {
    edges: [i32x16<S>; 3],
    depth: f32x16<S>,
}

impl<const N: usize> Coverage<N> {
    #[inline(always)]
    fn first_block<S: Simd>(&self, simd: S) -> Values<S> {
        let (x, y) = (i32x16::load_array(simd, LANE_X), i32x16::load_array(simd, LANE_Y));
        let (real_x, real_y): (f32x16<S>, f32x16<S>) = (x.to_float(), y.to_float());
        Values {
            edges: each3!(|i| x * self.a[i] + y * self.b[i] + self.c[0][i]),
            depth: real_x * self.depth.dx + real_y * self.depth.dy + self.depth.change,
        }
    }

    /// The values `blocks` blocks further along the axis whose steps for a pixel are given.
    #[inline(always)]
    fn moved<S: Simd>(values: Values<S>, edge_steps: [i32; 3], depth_step: f32, blocks: i32) -> Values<S> {
        Values {
            edges: each3!(|i| values.edges[i] + edge_steps[i].wrapping_mul(4 * blocks)),
            depth: values.depth + depth_step * (4 * blocks) as f32,
        }
    }

    #[inline(always)]
    fn covered<S: Simd>(&self, values: Values<S>) -> [mask32x16<S>; N] {
        let mut covered = [mask32x16::splat(values.depth.simd, false); N];
        for (covered, c) in covered.iter_mut().zip(&self.c) {
            let [first, second, third] = each3!(|i| values.edges[i] + c[i].wrapping_sub(self.c[0][i]));
            *covered = (first | second | third).simd_ge(0);
        }
        covered
    }

    #[inline(always)]
    fn depths<S: Simd>(&self, values: Values<S>) -> [f32x16<S>; N] {
        let mut depths = [values.depth; N];
        for (sample, depth) in depths.iter_mut().enumerate() {
            if N > 1 {
                let from_centre = sample_offset::<N>(sample).as_vec2() / SUBPIXELS as f32 - 0.5;
                *depth += self.depth.dx * from_centre.x + self.depth.dy * from_centre.y;
            }
            *depth += self.depth.base;
        }
        depths
    }

    /// Visits every block of the bounding box, which is quickest for a few.
    #[inline(always)]
    pub fn walk_small<S: Simd>(&self, simd: S, sink: &mut impl Sink<N>) {
        let mut row_start = self.first_block(simd);
        for row in self.blocks.min.y..self.blocks.max.y {
            let mut values = row_start;
            for column in self.blocks.min.x..self.blocks.max.x {
                sink.block(simd, Block::at(column, row), self.covered(values), self.depths(values));
                values = Self::moved(values, self.a, self.depth.dx, 1);
            }
            row_start = Self::moved(row_start, self.b, self.depth.dy, 1);
        }
    }

    /// Tests a row's 16 blocks at once, each at its most inside corner, and visits and returns those that it reaches.
    #[inline(always)]
    pub fn walk_large<S: Simd>(&self, simd: S, sink: &mut impl Sink<N>) -> BlockSet {
        let mut visited = BlockSet::default();
        let (first_block, size) = (self.first_block(simd), self.blocks.size());
        let columns = i32x16::load_array(simd, LANE) * 4;
        let mut most_inside = each3!(|i| {
            let best_sample = self.c.iter().fold(i32::MIN, |best, c| best.max(c[i]));
            columns * self.a[i] + (best_sample + 3 * (self.a[i].max(0) + self.b[i].max(0)))
        });
        for row in 0..size.y {
            let reached =
                bits((most_inside[0] | most_inside[1] | most_inside[2]).simd_ge(0) & columns.simd_lt(4 * size.x));
            most_inside = each3!(|i| most_inside[i] + 4 * self.b[i]);
            // A triangle is convex, so the blocks that it reaches in a row are side by side.
            let Some(first) = set_bits(reached).next() else { continue };
            visited.0[(self.blocks.min.y + row) as usize % 16] = reached << self.blocks.min.x;
            let row_start = Self::moved(first_block, self.b, self.depth.dy, row);
            let mut values = Self::moved(row_start, self.a, self.depth.dx, first as i32);
            for column in first as i32..16 - reached.leading_zeros() as i32 {
                let block = Block::at(self.blocks.min.x + column, self.blocks.min.y + row);
                sink.block(simd, block, self.covered(values), self.depths(values));
                values = Self::moved(values, self.a, self.depth.dx, 1);
            }
        }
        visited
    }
}
