//! From spans to colours: interpolate, texture, light, and run the fragment shader, a batch at a time.

mod gather;
mod gradients;
mod lighting;
pub(crate) mod material;
pub(crate) mod shadow_map;

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use glam::IVec2;
use scanlua_raster::kernels::lanes::{LANE_X, LANE_Y, mask};

use self::gradients::Gradients;
use self::material::Material;
use crate::batch::{Batch, VECTORS};
use crate::shader::Registers;
use crate::tiles::pending::{Pending, Run, Span};

/// What shading decided about a fragment, as a lane's value.
pub(crate) struct Fate;

impl Fate {
    pub const KEPT: u32 = 0;
    pub const DISCARDED: u32 = 1;
    pub const CUT_OFF: u32 = 2;
}

/// The `0xAARRGGBB` of a run's fragments, read in the order of its spans.
#[derive(Clone, Copy)]
pub(crate) struct Colors<'a> {
    layout: Layout,
    argb: &'a [u32],
    /// Empty if all are kept.
    fates: &'a [u32],
    position: usize,
}

#[derive(Clone, Copy)]
enum Layout {
    /// One colour for all.
    Solid(u32),
    /// A vector for each span.
    Blocks,
    /// The spans' lanes side by side, so that tiny triangles fill whole vectors.
    Packed,
}

impl Colors<'_> {
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, values: &[u32], lanes: u16) -> u32x16<S> {
        let values = u32x16::from_slice(simd, &values[self.position..][..16]);
        if matches!(self.layout, Layout::Packed) { values.expand(mask(simd, lanes)) } else { values }
    }

    /// The next span's [`Fate`]s.
    #[inline(always)]
    pub fn peek_fates<S: Simd>(&self, simd: S, lanes: u16) -> u32x16<S> {
        if self.fates.is_empty() { u32x16::splat(simd, Fate::KEPT) } else { self.read(simd, self.fates, lanes) }
    }

    /// The next span's colours.
    #[inline(always)]
    pub fn next<S: Simd>(&mut self, simd: S, lanes: u16) -> u32x16<S> {
        if let Layout::Solid(argb) = self.layout {
            return u32x16::splat(simd, argb);
        }
        let colors = self.read(simd, self.argb, lanes);
        self.position += if matches!(self.layout, Layout::Packed) { lanes.count_ones() as usize } else { 16 };
        colors
    }
}

/// A thread's working memory for shading.
#[derive(Default)]
pub(crate) struct Shading {
    batch: Batch,
    registers: Registers,
    /// Of packed fragments: `y << 8 | x` in the tile, and the primitive's id.
    pixels: Vec<u32>,
    ids: Vec<u32>,
    /// The vertices of their primitives.
    corners: Vec<[u32; 3]>,
    fetched: gather::Fetched,
    argb: Vec<[u32; 16]>,
    fates: Vec<[u32; 16]>,
}

/// Lengthens a list that is only ever overwritten, so that it is not cleared for each run.
#[inline(always)]
fn grow<T: Clone + Default>(list: &mut Vec<T>, length: usize) {
    if list.len() < length {
        list.resize(length, T::default());
    }
}

impl Shading {
    #[simd]
    pub fn shade<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        material: &Material,
        tile_origin: IVec2,
        (pending, run, spans): (&Pending<N>, &Run, &[Span<N>]),
    ) -> Colors<'_> {
        let layout = if let Some(argb) = material.solid {
            Layout::Solid(argb)
        } else {
            grow(&mut self.argb, spans.len() + VECTORS);
            grow(&mut self.fates, spans.len() + VECTORS);
            if run.is_large {
                let gradients = Gradients::new(material, pending.primitive(run.ids.start), tile_origin, run.blocks);
                self.shade_large(simd, material, &gradients, spans)
            } else {
                self.shade_small(simd, material, tile_origin, (pending, run, spans))
            }
        };
        let fates = if material.discards { self.fates.as_flattened() } else { &[] };
        Colors { layout, argb: self.argb.as_flattened(), fates, position: 0 }
    }

    #[inline(always)]
    fn shade_large<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        material: &Material,
        gradients: &Gradients,
        spans: &[Span<N>],
    ) -> Layout {
        let is_solid = gradients.is_even(material);
        if material.is_only_tinted() && !is_solid {
            gradients.tint(simd, spans, &mut self.argb);
            return Layout::Blocks;
        }
        for (index, spans) in spans[..if is_solid { 1 } else { spans.len() }].chunks(VECTORS).enumerate() {
            gradients.interpolate(simd, material, spans, &mut self.batch);
            self.finish_batch(simd, material, index);
        }
        if is_solid { Layout::Solid(self.argb[0][spans[0].lanes().trailing_zeros() as usize]) } else { Layout::Blocks }
    }

    #[inline(always)]
    fn shade_small<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        material: &Material,
        tile_origin: IVec2,
        (pending, run, spans): (&Pending<N>, &Run, &[Span<N>]),
    ) -> Layout {
        grow(&mut self.pixels, spans.len() * 16 + 16);
        grow(&mut self.ids, spans.len() * 16 + 16);
        let in_block: u32x16<S> = (i32x16::load_array(simd, LANE_Y) << 8 | i32x16::load_array(simd, LANE_X)).bitcast();
        let mut count = 0;
        for span in spans {
            let (lanes, origin) = (mask(simd, span.lanes()), span.block.origin());
            (in_block + (origin.y << 8 | origin.x) as u32).compress(lanes).store_slice(&mut self.pixels[count..][..16]);
            pending.ids(simd, run.route, span).compress(lanes).store_slice(&mut self.ids[count..][..16]);
            count += span.lanes().count_ones() as usize;
        }
        let (last_pixel, last_id) = (self.pixels[count - 1], self.ids[count - 1]);
        self.pixels[count..][..16].fill(last_pixel);
        self.ids[count..][..16].fill(last_id);
        let primitives = &material.placed.part.geometry.primitives[..];
        self.corners.clear();
        self.corners.extend(
            self.ids[..count.next_multiple_of(16)].iter().map(|&id| primitives[pending.primitive(id) as usize]),
        );

        let (vectors, centre) = (count.div_ceil(16), tile_origin.as_vec2() + 0.5);
        for (index, first) in (0..vectors).step_by(VECTORS).enumerate() {
            self.batch.vectors = VECTORS.min(vectors - first);
            for (vector, pixels) in self.pixels.as_chunks().0[first..][..self.batch.vectors].iter().enumerate() {
                let pixels: i32x16<S> = u32x16::load_array_ref(simd, pixels).bitcast();
                self.batch.pixel[0].set(vector, (pixels & 255).to_float::<f32x16<S>>() + centre.x);
                self.batch.pixel[1].set(vector, (pixels >> 8).to_float::<f32x16<S>>() + centre.y);
            }
            let corners = &self.corners.as_chunks().0[first..][..self.batch.vectors];
            gather::interpolate(simd, material, corners, &mut self.fetched, &mut self.batch);
            self.finish_batch(simd, material, index);
        }
        Layout::Packed
    }

    #[inline(always)]
    fn finish_batch<S: Simd>(&mut self, simd: S, material: &Material, index: usize) {
        let (argb, fates) = (&mut self.argb[index * VECTORS..], &mut self.fates[index * VECTORS..]);
        material.shade(simd, &mut self.batch, &mut self.registers, argb, fates);
    }
}
