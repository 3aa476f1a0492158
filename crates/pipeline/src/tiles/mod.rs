//! From bins to pixels, one tile at a time.

mod backdrop;
mod layer;
mod marks;
mod merge;
mod pass;
pub(crate) mod pending;
mod rasterize;
mod rays;
mod translucent;

use std::ops::DerefMut;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use fearless_simd::{Simd, prelude::*, u32x4};
use fearless_simd_macros::simd;
use glam::IVec2;
use scanlua_math::{Color, Rect};
use scanlua_raster::kernels::tile::{Block, Plane, Samples, TILE, WHOLE_TILE};

use self::layer::Layer;
use self::pass::{Workspace, render_pass};
use crate::geometry::Scene;
use crate::geometry::bins::Bins;
use crate::passes::Passes;
use crate::shading::shadow_map::ShadowMaps;
use crate::visibility::views::Structures;
use crate::{Fragment, Outcome, Show};

/// Everything that tiles read.
pub(crate) struct Job<'a> {
    pub scene: Scene<'a>,
    pub passes: &'a Passes,
    pub bins: &'a Bins,
    pub structures: &'a Structures,
    pub shadow_maps: &'a ShadowMaps,
}

/// One tile of a job.
pub(crate) struct Site<'a> {
    pub job: &'a Job<'a>,
    pub tile: u32,
    /// Its top-left pixel in the image.
    pub origin: IVec2,
}

impl<'a> Site<'a> {
    fn new(job: &'a Job, tile: u32) -> Self {
        Self { job, tile, origin: job.bins.grid().position(tile) * TILE }
    }

    /// The tile's part of `pixels`, in its own coordinates.
    #[inline]
    fn local(&self, pixels: Rect) -> Rect {
        Rect { min: pixels.min - self.origin, max: pixels.max - self.origin }.intersect(WHOLE_TILE)
    }

    /// The tile's part of the image.
    fn extent(&self) -> Rect {
        self.local(Rect { min: IVec2::ZERO, max: self.job.passes.size.as_ivec2() })
    }

    /// Copies the `kept` bits of each pixel's first sample into the image's rows that hold the tile.
    #[inline(always)]
    fn store<S: Simd, T: Pod, const N: usize>(&self, simd: S, plane: &Plane<T, N>, kept: u32, band: &mut [u32]) {
        let columns = self.origin.x as usize..(self.origin.x + self.extent().max.x) as usize;
        for (y, row) in band.chunks_exact_mut(self.job.passes.size.x as usize).enumerate() {
            for (group, pixels) in row[columns.clone()].chunks_mut(16).enumerate() {
                // One row of four blocks fills a cache line.
                let mut quads = [u32x4::splat(simd, 0); 4];
                for (column, quad) in quads.iter_mut().enumerate() {
                    let block = &plane[Block::at((group * 4 + column) as i32, y as i32 / 4)][0];
                    *quad = u32x4::from_slice(simd, cast_slice(&block[y % 4 * 4..][..4]));
                }
                let line = quads[0].combine(quads[1]).combine(quads[2].combine(quads[3])) & kept;
                match pixels.first_chunk_mut() {
                    Some(whole) => line.store_array(whole),
                    None => pixels.copy_from_slice(&line.as_slice()[..pixels.len()]),
                }
            }
        }
    }
}

/// One thread's tile buffers.
#[derive(Default)]
pub(crate) struct TileRenderer<const N: usize> {
    /// The first is the picture's; each further one holds a mirror image or a shadow for the one before.
    layers: Vec<Layer<N>>,
    workspace: Box<Workspace>,
}

impl<const N: usize> TileRenderer<N> {
    #[simd]
    pub fn render<'b, S: Simd, B: DerefMut<Target = &'b mut [u32]>>(
        &mut self,
        simd: S,
        job: &Job,
        tile: u32,
        band: impl FnOnce() -> B,
    ) {
        let site = Site::new(job, tile);
        self.render_views(simd, &site, site.extent());
        let tile = &mut self.layers[0].tile;
        if N > 1 {
            tile.resolve(simd);
        }
        match job.scene.show {
            Show::Depth => site.store(simd, &tile.depth, u32::MAX, &mut band()),
            Show::Stencil => site.store(simd, &tile.stencil, u32::MAX, &mut band()),
            _ => site.store(simd, &tile.color, 0x00ff_ffff, &mut band()),
        }
    }

    /// A tile of a shadow map.
    #[simd]
    pub fn render_depth<'b, S: Simd, B: DerefMut<Target = &'b mut [f32]>>(
        &mut self,
        simd: S,
        job: &Job,
        tile: u32,
        band: impl FnOnce() -> B,
    ) {
        let site = Site::new(job, tile);
        self.make_layers(job);
        self.layers[0].tile.depth.fill(WHOLE_TILE, 1.0);
        self.layers[0].open = Samples::within(WHOLE_TILE);
        render_pass(simd, &site, 0, &mut self.layers, &mut self.workspace);
        site.store(simd, &self.layers[0].tile.depth, u32::MAX, cast_slice_mut(&mut band()));
    }

    pub fn inspect<S: Simd>(&mut self, simd: S, job: &Job, pixel: IVec2) -> Vec<Fragment> {
        let site = Site::new(job, job.bins.grid().tile(pixel / TILE));
        self.render_views(simd, &site, site.local(Rect::new(pixel.x, pixel.y, 1, 1)));
        std::mem::take(&mut self.workspace.history)
    }

    fn make_layers(&mut self, job: &Job) {
        let needed = job.passes.depth() + 1;
        self.layers.resize_with(self.layers.len().max(needed), Layer::default);
    }

    /// Leaves the tile's `wanted` pixels in the first layer.
    #[simd]
    fn render_views<S: Simd>(&mut self, simd: S, site: &Site, wanted: Rect) {
        let Job { scene, passes, bins, .. } = site.job;
        self.make_layers(site.job);
        let pixels_of = |view: usize| site.local(passes.all[view].scissor).intersect(wanted);
        let wipes_tile = |&view: &usize| scene.frame.view(view).clear.is_some() && pixels_of(view) == wanted;
        let last_wipe = (0..scene.frame.view_count()).rfind(wipes_tile).filter(|_| !scene.inspecting);
        if last_wipe.is_none() {
            self.layers[0].tile.clear(WHOLE_TILE, 0);
        }
        for index in last_wipe.unwrap_or(0)..scene.frame.view_count() {
            let (view, pixels, layer) = (scene.frame.view(index), pixels_of(index), &mut self.layers[0]);
            if pixels.is_empty() {
                continue;
            }
            if let Some(origin) = view.clear {
                let color = scene.show.background(view.background);
                layer.tile.clear(if pixels == wanted { WHOLE_TILE } else { pixels }, color);
                if scene.inspecting {
                    let (color, outcome) = (Color { a: 1.0, ..view.background }, Outcome::Cleared);
                    self.workspace.history.push(Fragment { origin, bounce: 0, depth: Some(1.0), color, outcome });
                }
            }
            layer.open = Samples::within(pixels);
            render_pass(simd, site, index, &mut self.layers, &mut self.workspace);
            for entry in bins.entries(site.tile, index).1 {
                marks::paint(simd, site, entry, pixels, &mut self.layers[0].tile, &mut self.workspace.history);
            }
        }
    }
}
