//! A tile's buffers for one pass, with the fragments that wait to be shaded.
//!
//! Rasterizing shades nothing. An opaque primitive writes its id into the samples that it wins; any other leaves a list
//! of spans. A flush then shades run after run, in call order, so each opaque pixel is shaded once however often it
//! was overdrawn.

use std::ops::Range;

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};
use glam::IVec2;
use scanlua_math::Rect;
use scanlua_raster::Compare;
use scanlua_raster::kernels::coverage::Sink;
use scanlua_raster::kernels::lanes::{bits, mask};
use scanlua_raster::kernels::tile::{Block, PerBlock, Plane, Samples, Tests, Tile};

use super::translucent::Translucent;
use crate::geometry::placed::Placed;
use crate::geometry::style::Route;

/// The samples of one block that are shaded together.
#[derive(Clone, Copy)]
pub(crate) struct Span<const N: usize> {
    pub block: Block,
    pub samples: [u16; N],
    pub id: u32,
}

impl<const N: usize> Span<N> {
    /// The pixels with any of its samples.
    #[inline(always)]
    pub fn lanes(&self) -> u16 {
        self.samples.iter().fold(0, |lanes, sample| lanes | sample)
    }
}

/// One large triangle, or any number of small primitives, of one draw.
pub(crate) struct Run {
    pub draw: u32,
    pub route: Route,
    pub is_large: bool,
    pub ids: Range<u32>,
    pub blocks: Rect,
    /// Its first span; the next run's first ends them.
    first_span: usize,
}

/// What the next flush has to shade.
pub(crate) struct Pending<const N: usize> {
    pub runs: Vec<Run>,
    /// The id of the opaque primitive on top. Ids only grow, so it needs no clearing.
    owners: Box<Plane<u32, N>>,
    first_id: u32,
    /// Ids come in groups of 16, one for each lane of a packet. This is each group's first primitive.
    groups: Vec<u32>,
    spans: Vec<Span<N>>,
    /// Those of the last spans, which are still untested.
    depths: Vec<[[f32; 16]; N]>,
}

impl<const N: usize> Pending<N> {
    /// Whether a flush is due, to keep these lists in cache.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.spans.len() > 2048 || self.groups.len() > 1 << 16 || self.runs.len() > 1024
    }

    pub fn clear(&mut self) {
        self.first_id += self.groups.len() as u32 * 16;
        if self.first_id > u32::MAX / 2 {
            (self.owners, self.first_id) = (Plane::filled(0), 16);
        }
        self.runs.clear();
        self.groups.clear();
        self.spans.clear();
        self.depths.clear();
    }

    /// Announces up to 16 primitives from `primitive` on, within `blocks`, and gives the first one's id.
    #[inline(always)]
    pub fn announce(&mut self, placed: &Placed, primitive: u32, blocks: Rect, is_large: bool) -> u32 {
        let (id, route) = (self.first_id + self.groups.len() as u32 * 16, placed.style.route);
        if route == Route::Invisible {
            return 0;
        }
        self.groups.push(primitive);
        match self.runs.last_mut() {
            Some(run) if run.draw == placed.index && !run.is_large && !is_large => {
                run.ids.end = id + 16;
                run.blocks = Rect { min: run.blocks.min.min(blocks.min), max: run.blocks.max.max(blocks.max) };
            }
            _ => {
                let first_span = self.spans.len();
                self.runs.push(Run { draw: placed.index, route, is_large, ids: id..id + 16, blocks, first_span });
            }
        }
        id
    }

    #[inline(always)]
    pub fn primitive(&self, id: u32) -> u32 {
        self.groups[(id - self.first_id) as usize / 16] + id % 16
    }

    /// The spans of a run. An opaque run's are what it still owns, and are gathered in `found`.
    #[inline(always)]
    pub fn spans<'a, S: Simd>(&'a self, simd: S, index: usize, found: &'a mut Vec<Span<N>>) -> &'a [Span<N>] {
        let run = &self.runs[index];
        if run.route != Route::Opaque {
            return &self.spans
                [run.first_span..self.runs.get(index + 1).map_or(self.spans.len(), |next| next.first_span)];
        }
        found.resize(256 * N + 1, Span { block: Block(0), samples: [0; N], id: 0 });
        let mut count = 0;
        for row in run.blocks.min.y..run.blocks.max.y {
            for block in (run.blocks.min.x..run.blocks.max.x).map(|column| Block::at(column, row)) {
                let (mut owners, mut owned) = ([u32x16::splat(simd, 0); N], [0; N]);
                for sample in 0..N {
                    owners[sample] = u32x16::load_array_ref(simd, &self.owners[block][sample]);
                    owned[sample] = bits((owners[sample] - run.ids.start).simd_lt(run.ids.len() as u32));
                }
                // A pixel is shaded once for each primitive that owns any of its samples.
                for first in 0..N {
                    let mut samples = [0; N];
                    samples[first] = owned[first];
                    for other in first + 1..N {
                        samples[other] = owned[first] & bits(owners[other].simd_eq(owners[first]));
                        owned[other] &= !samples[other];
                    }
                    found[count] = Span { block, samples, id: run.ids.start };
                    count += usize::from(samples[first] != 0);
                }
            }
        }
        &found[..count]
    }

    /// The depths of a run that is tested late, and of those after it.
    #[inline(always)]
    pub fn depths_of(&self, index: usize) -> &[[[f32; 16]; N]] {
        &self.depths[self.depths.len() - (self.spans.len() - self.runs[index].first_span)..]
    }

    /// The id in each lane of a span.
    #[inline(always)]
    pub fn ids<S: Simd>(&self, simd: S, route: Route, span: &Span<N>) -> u32x16<S> {
        if route == Route::Opaque {
            let first = span.samples.iter().position(|&lanes| lanes != 0).unwrap_or(0);
            u32x16::load_array_ref(simd, &self.owners[span.block][first])
        } else {
            u32x16::splat(simd, span.id)
        }
    }
}

pub(crate) struct Layer<const N: usize> {
    pub tile: Tile<N>,
    /// The samples that the pass may draw in.
    pub open: Samples<N>,
    pub pending: Pending<N>,
    pub translucent: Translucent<N>,
}

impl<const N: usize> Default for Layer<N> {
    fn default() -> Self {
        let (runs, groups, spans, depths) = Default::default();
        let pending = Pending { runs, owners: Plane::filled(0), first_id: 16, groups, spans, depths };
        Self { tile: Tile::default(), open: PerBlock([[0; N]; 256]), pending, translucent: Translucent::default() }
    }
}

/// A [`Writer`] that is compiled for any tests and any route.
pub(crate) const ANY: u8 = 0;
/// One for the plain z-buffer and opaque draws.
pub(crate) const NEAREST: u8 = 1;
/// One for the plain z-buffer alone.
pub(crate) const DEPTH_ONLY: u8 = 2;

/// Takes one primitive's fragments along their route, as far as it goes before shading.
pub(crate) struct Writer<'a, const N: usize, const MODE: u8> {
    layer: &'a mut Layer<N>,
    tests: Tests,
    route: Route,
    pub id: u32,
}

impl<'a, const N: usize, const MODE: u8> Writer<'a, N, MODE> {
    #[inline(always)]
    pub fn new(layer: &'a mut Layer<N>, placed: &Placed, primitive: u32, blocks: Rect, is_large: bool) -> Self {
        let id = if MODE == DEPTH_ONLY { 0 } else { layer.pending.announce(placed, primitive, blocks, is_large) };
        let mut tests = placed.style.tests;
        if placed.style.route >= Route::Late {
            // Depth only falls under these two, so what fails now would fail after shading too.
            let is_safe = matches!(tests.depth, Compare::Less | Compare::LessOrEqual) && !placed.is_inspected;
            tests =
                Tests { stencil: None, depth: if is_safe { tests.depth } else { Compare::Always }, depth_write: false };
        }
        Self { layer, tests, route: placed.style.route, id }
    }

    /// All samples of one pixel of the tile.
    #[inline(always)]
    pub fn pixel<S: Simd>(&mut self, simd: S, pixel: IVec2, depth: f32) {
        let (block, lane) = Block::of_pixel(pixel);
        if MODE != NEAREST {
            return self.block(simd, block, [1 << lane; N], [f32x16::splat(simd, depth); N]);
        }
        let Layer { tile, open, pending, .. } = &mut *self.layer;
        for sample in 0..N {
            let (stored, owner) = (&mut tile.depth[block][sample][lane], &mut pending.owners[block][sample][lane]);
            let passes = (depth < *stored) & (open[block][sample] >> lane & 1 != 0);
            *stored = f32::from_bits(std::hint::select_unpredictable(passes, depth.to_bits(), stored.to_bits()));
            *owner = std::hint::select_unpredictable(passes, self.id, *owner);
        }
    }
}

impl<const N: usize, const MODE: u8> Sink<N> for Writer<'_, N, MODE> {
    #[inline(always)]
    fn block<S: Simd>(&mut self, simd: S, block: Block, covered: [u16; N], depth: [f32x16<S>; N]) {
        let Layer { tile, open, pending, .. } = &mut *self.layer;
        let (tests, route) = match MODE {
            NEAREST => (&Tests::NEAREST, Route::Opaque),
            DEPTH_ONLY => (&Tests::NEAREST, Route::Invisible),
            _ => (&self.tests, self.route),
        };
        let mut span = Span { block, samples: covered, id: self.id };
        for sample in 0..N {
            let passed =
                tile.test_and_write(tests, block, sample, covered[sample] & open[block][sample], depth[sample]);
            if route == Route::Opaque {
                let owners = &mut pending.owners[block][sample];
                mask(simd, passed)
                    .select(u32x16::splat(simd, self.id), u32x16::load_array_ref(simd, owners))
                    .store_array(owners);
            }
            span.samples[sample] = passed;
        }
        if route >= Route::Blended && span.lanes() != 0 {
            pending.spans.push(span);
            if route >= Route::Late {
                pending.depths.push(depth.map(|sample| *sample));
            }
        }
    }
}
