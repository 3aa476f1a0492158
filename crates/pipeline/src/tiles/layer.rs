//! A tile's buffers for one pass, and how fragments enter them.

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*, u32x16};
use glam::IVec2;
use scanlua_math::Rect;
use scanlua_raster::Compare;
use scanlua_raster::kernels::coverage::Sink;
use scanlua_raster::kernels::lanes::{bits, mask};
use scanlua_raster::kernels::tile::{Block, PerBlock, Samples, Tests, Tile};

use super::pending::{Pending, Span};
use super::translucent::Translucent;
use crate::geometry::placed::Placed;
use crate::geometry::style::Route;

pub(crate) struct Layer<const N: usize> {
    pub tile: Tile<N>,
    /// The samples that the pass may draw in.
    pub open: Samples<N>,
    pub pending: Pending<N>,
    pub translucent: Translucent<N>,
}

impl<const N: usize> Default for Layer<N> {
    fn default() -> Self {
        let (pending, translucent) = Default::default();
        Self { tile: Tile::default(), open: PerBlock([[0; N]; 256]), pending, translucent }
    }
}

/// A [`Writer`] that is compiled for any tests and any route. The others spare the common cases its branches.
pub(crate) const ANY: u8 = 0;
/// One for the plain z-buffer and opaque draws.
pub(crate) const NEAREST: u8 = 1;
/// One for the plain z-buffer alone.
pub(crate) const DEPTH_ONLY: u8 = 2;
/// One for blended draws that are tested against it.
pub(crate) const BLENDED: u8 = 3;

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

    /// All samples of one pixel within the pass's scissor.
    #[inline(always)]
    pub fn pixel<S: Simd>(&mut self, simd: S, pixel: IVec2, depth: f32) {
        let (block, lane) = Block::of_pixel(pixel);
        if MODE != NEAREST {
            return self.block(simd, block, [mask(simd, 1 << lane); N], [f32x16::splat(simd, depth); N]);
        }
        let Layer { tile, pending, .. } = &mut *self.layer;
        for sample in 0..N {
            let (stored, owner) = (&mut tile.depth[block][sample][lane], &mut pending.owners[block][sample][lane]);
            // Positive numbers compare as their bits do, and integers are far quicker to select from.
            let (new, old) = (depth.to_bits().cast_signed(), stored.to_bits().cast_signed());
            *stored = f32::from_bits(new.min(old).cast_unsigned());
            *owner = std::hint::select_unpredictable(new < old, self.id, *owner);
        }
    }
}

impl<const N: usize, const MODE: u8> Sink<N> for Writer<'_, N, MODE> {
    #[inline(always)]
    fn block<S: Simd>(&mut self, simd: S, block: Block, covered: [mask32x16<S>; N], depth: [f32x16<S>; N]) {
        let Layer { tile, open, pending, .. } = &mut *self.layer;
        let (tests, route) = match MODE {
            NEAREST => (&Tests::NEAREST, Route::Opaque),
            DEPTH_ONLY => (&Tests::NEAREST, Route::Invisible),
            BLENDED => (&Tests { depth_write: self.tests.depth_write, ..Tests::NEAREST }, Route::Blended),
            _ => (&self.tests, self.route),
        };
        let mut span = Span { block, samples: [0; N], id: self.id };
        for sample in 0..N {
            let covered = covered[sample] & mask(simd, open[block][sample]);
            let passed = tile.test_and_write(tests, block, sample, covered, depth[sample]);
            if route == Route::Opaque {
                let owners = &mut pending.owners[block][sample];
                passed.select(u32x16::splat(simd, self.id), u32x16::load_array_ref(simd, owners)).store_array(owners);
            }
            span.samples[sample] = bits(passed);
        }
        if route >= Route::Blended && span.lanes() != 0 {
            pending.spans.push(span);
            if route >= Route::Late {
                pending.depths.push(std::array::from_fn(|sample| *depth[sample]));
            }
        }
    }
}
