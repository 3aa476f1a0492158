//! Shaded fragments meet the tile.

use fearless_simd::{Simd, f32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use scanlua_math::Color;
use scanlua_raster::kernels::blend;
use scanlua_raster::kernels::lanes::{bits, mask, set_bits};
use scanlua_raster::kernels::tile::{Plane, Tile};
use scanlua_raster::{Blend, Compare};

use super::backdrop::Backdrop;
use super::pending::Span;
use super::translucent::Translucent;
use crate::geometry::placed::Placed;
use crate::geometry::style::Route;
use crate::shading::{Colors, Fate};
use crate::{Fragment, Outcome};

#[inline(always)]
pub(super) fn blend_into<S: Simd>(blend: Blend, source: u32x16<S>, lanes: u16, stored: &mut [u32; 16]) {
    let old = u32x16::load_array_ref(source.simd, stored);
    mask(source.simd, lanes).select(blend::apply(blend, source, old), old).store_array(stored);
}

/// One run's colours, to be read span by span.
pub(super) struct Merge<'a, const N: usize> {
    pub placed: &'a Placed<'a>,
    pub colors: Colors<'a>,
    /// For a surface: its backdrop and its mirror image.
    pub behind: Option<(&'a Backdrop<N>, &'a Plane<u32, N>)>,
}

impl<const N: usize> Merge<'_, N> {
    #[inline(always)]
    fn at_sample<S: Simd>(&self, color: u32x16<S>, span: &Span<N>, sample: usize) -> u32x16<S> {
        match self.behind {
            Some((backdrop, mirror)) => backdrop.compose(color, mirror, span.block, sample),
            None => color,
        }
    }

    /// For spans that have passed their tests.
    #[simd]
    pub fn blend<S: Simd>(self, simd: S, spans: &[Span<N>], tile: &mut Tile<N>) {
        // The two common blends get loops of their own.
        match self.placed.style.blend {
            Some(Blend::Replace) => self.blend_with(simd, Blend::Replace, spans, &mut tile.color),
            Some(Blend::Alpha) => self.blend_with(simd, Blend::Alpha, spans, &mut tile.color),
            Some(blend) => self.blend_with(simd, blend, spans, &mut tile.color),
            None => {}
        }
    }

    #[inline(always)]
    fn blend_with<S: Simd>(self, simd: S, blend: Blend, spans: &[Span<N>], plane: &mut Plane<u32, N>) {
        let mut colors = self.colors;
        for span in spans {
            let color = colors.next(simd, span.lanes());
            for (sample, stored) in plane[span.block].iter_mut().enumerate() {
                blend_into(blend, self.at_sample(color, span, sample), span.samples[sample], stored);
            }
        }
    }

    /// For spans that are tested late.
    #[simd]
    pub fn test_and_blend<'s, S: Simd>(
        mut self,
        simd: S,
        route: Route,
        spans: impl Iterator<Item = (&'s Span<N>, &'s [[f32; 16]; N])>,
        tile: &mut Tile<N>,
        translucent: &mut Translucent<N>,
        history: &mut Vec<Fragment>,
    ) {
        let (tests, blend) = (&self.placed.style.tests, self.placed.style.blend);
        let ignores_depth = !(self.placed.settings.is_z_buffered() && tests.depth_write);
        for (span, depths) in spans {
            let (fates, color) = (self.colors.peek_fates(simd, span.lanes()), self.colors.next(simd, span.lanes()));
            if self.placed.is_inspected {
                history.push(self.describe(route, span, depths, (color, fates), tile));
            }
            let kept = if route == Route::Culled { 0 } else { bits(fates.simd_eq(Fate::KEPT)) };
            for (sample, depth) in depths.iter().enumerate() {
                let (color, depth) = (self.at_sample(color, span, sample), f32x16::load_array_ref(simd, depth));
                let covered = mask(simd, span.samples[sample] & kept);
                let passed = bits(tile.test_and_write(tests, span.block, sample, covered, depth));
                let Some(blend) = blend else { continue };
                let slots = set_bits(passed).map(|lane| (lane, Translucent::<N>::slot(span.block, sample, lane)));
                if route == Route::Sorted {
                    let wins_ties = tests.depth == Compare::LessOrEqual;
                    slots.for_each(|(lane, slot)| {
                        translucent.push(tile, slot, (depth[lane], wins_ties), blend, color[lane])
                    });
                } else {
                    if ignores_depth && !translucent.is_empty() {
                        slots.for_each(|(_, slot)| translucent.settle(tile, slot));
                    }
                    blend_into(blend, color, passed, &mut tile.color[span.block][sample]);
                }
            }
        }
    }

    /// The inspected pixel's fragment, at the sample that fares best.
    #[inline(never)]
    fn describe<S: Simd>(
        &self,
        route: Route,
        span: &Span<N>,
        depths: &[[f32; 16]; N],
        (color, fates): (u32x16<S>, u32x16<S>),
        tile: &Tile<N>,
    ) -> Fragment {
        let (simd, tests, lane) = (color.simd, &self.placed.style.tests, span.lanes().trailing_zeros() as usize);
        let outcome_at = |sample: usize| {
            let fails = |passing| bits(passing) >> lane & 1 == 0;
            match fates[lane] {
                _ if route == Route::Culled => Outcome::Culled,
                Fate::DISCARDED => Outcome::Discarded,
                Fate::CUT_OFF => Outcome::FailedAlpha,
                _ if fails(tile.pass_stencil(simd, tests, span.block, sample)) => Outcome::FailedStencil,
                _ if fails(tile.pass_depth(tests, span.block, sample, f32x16::load_array(simd, depths[sample]))) => {
                    Outcome::FailedDepth
                }
                _ => Outcome::Passed,
            }
        };
        let covered = (0..N).filter(|&sample| span.samples[sample] != 0);
        let sample = covered.min_by_key(|&sample| outcome_at(sample) != Outcome::Passed).unwrap_or(0);
        Fragment {
            origin: self.placed.draw.origin,
            bounce: self.placed.pass.bounce,
            depth: Some(depths[sample][lane]),
            color: Color::from_argb(self.at_sample(color, span, sample)[lane]),
            outcome: outcome_at(sample),
        }
    }
}
