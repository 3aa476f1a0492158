//! From spans to colours: interpolate, texture, light, and run the fragment shader, a batch at a time.

mod gather;
mod gradients;
mod lighting;
pub(crate) mod material;
mod shadow_fit;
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
    pixels: Vec<i32>,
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
        let layout = match material.solid {
            Some(argb) => Layout::Solid(argb),
            None => self.shade_fragments(simd, material, tile_origin, (pending, run, spans)),
        };
        let fates = if material.discards { self.fates.as_flattened() } else { &[] };
        Colors { layout, argb: self.argb.as_flattened(), fates, position: 0 }
    }

    #[inline(always)]
    fn shade_fragments<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        material: &Material,
        tile_origin: IVec2,
        (pending, run, spans): (&Pending<N>, &Run, &[Span<N>]),
    ) -> Layout {
        let gradients =
            run.is_large.then(|| Gradients::new(material, pending.primitive(run.ids.start), tile_origin, run.blocks));
        let is_even = gradients.as_ref().is_some_and(|gradients| gradients.is_even(material));
        let spans = if is_even { &spans[..1] } else { spans };
        let fragments: usize = spans.iter().map(|span| span.lanes().count_ones() as usize).sum();
        // Packing costs about a quarter of what shading does.
        let is_packed = !run.is_large || is_even || fragments < spans.len() * 12;
        let vectors = if is_packed { fragments.div_ceil(16) } else { spans.len() };
        grow(&mut self.argb, vectors + VECTORS);
        grow(&mut self.fates, vectors + VECTORS);
        if is_packed {
            self.pack(simd, material, (pending, run, spans));
        }

        let centre = tile_origin.as_vec2() + 0.5;
        for first in (0..vectors).step_by(VECTORS) {
            let (batch, vectors) = (&mut self.batch, first..vectors.min(first + VECTORS));
            batch.vectors = vectors.len();
            for vector in vectors.clone() {
                let pixels = if is_packed {
                    i32x16::from_slice(simd, &self.pixels[vector * 16..][..16])
                } else {
                    pixels_of(simd, &spans[vector])
                };
                batch.pixel[0].set(vector, (pixels & 255).to_float::<f32x16<S>>() + centre.x);
                batch.pixel[1].set(vector, (pixels >> 8).to_float::<f32x16<S>>() + centre.y);
            }
            match &gradients {
                Some(gradients) if material.is_only_tinted() => {
                    gradients.tint(simd, batch, &mut self.argb[vectors]);
                    continue;
                }
                Some(gradients) => gradients.interpolate(simd, material, batch),
                None => {
                    gather::interpolate(simd, material, &self.corners.as_chunks().0[vectors], &mut self.fetched, batch)
                }
            }
            material.shade(simd, batch, &mut self.registers, &mut self.argb[first..], &mut self.fates[first..]);
        }
        match (is_even, is_packed) {
            (true, _) => Layout::Solid(self.argb[0][0]),
            (_, true) => Layout::Packed,
            _ => Layout::Blocks,
        }
    }

    /// Lists the spans' pixels side by side and, for small primitives, their vertices.
    #[inline(always)]
    fn pack<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        material: &Material,
        (pending, run, spans): (&Pending<N>, &Run, &[Span<N>]),
    ) {
        grow(&mut self.pixels, spans.len() * 16 + 16);
        grow(&mut self.ids, spans.len() * 16 + 16);
        let (pixels, ids, mut count) = (&mut self.pixels[..], &mut self.ids[..], 0);
        for span in spans {
            let lanes = mask(simd, span.lanes());
            pixels_of(simd, span).compress(lanes).store_slice(&mut pixels[count..][..16]);
            if !run.is_large {
                pending.ids(simd, run.route, span).compress(lanes).store_slice(&mut ids[count..][..16]);
            }
            count += span.lanes().count_ones() as usize;
        }
        let (last_pixel, last_id) = (pixels[count - 1], ids[count - 1]);
        pixels[count..][..16].fill(last_pixel);
        if !run.is_large {
            ids[count..][..16].fill(last_id);
            let (ids, primitives) = (&ids[..count.next_multiple_of(16)], &material.placed.part.geometry.primitives[..]);
            grow(&mut self.corners, ids.len());
            for (corners, &id) in self.corners.iter_mut().zip(ids) {
                *corners = primitives[pending.primitive(id) as usize];
            }
        }
    }
}

/// `y << 8 | x` in the tile, for each lane of a span's block.
#[inline(always)]
fn pixels_of<S: Simd, const N: usize>(simd: S, span: &Span<N>) -> i32x16<S> {
    let origin = span.block.origin();
    (i32x16::load_array(simd, LANE_Y) << 8 | i32x16::load_array(simd, LANE_X)) + (origin.y << 8 | origin.x)
}
