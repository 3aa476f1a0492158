//! The shadows and the mirror image of a surface, rendered only where a tile shows it.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};
use fearless_simd_macros::simd;
use scanlua_raster::kernels::blend::channel;
use scanlua_raster::kernels::lanes::{bits, mask};
use scanlua_raster::kernels::tile::{Block, PerBlock, Plane, Samples, WHOLE_TILE};

use super::Site;
use super::layer::Layer;
use super::pass::{Workspace, render_pass};
use super::pending::Pending;
use crate::passes::Effect;

pub(super) struct Backdrop<const N: usize> {
    pub surface: u32,
    shadowed: Samples<N>,
    /// The shares of the surface's own colour, out of and in shadow.
    own: [f32; 2],
    reflect: f32,
}

impl<const N: usize> Backdrop<N> {
    /// For the surface's runs from `first_run` on. Leaves the mirror image in the first of `deeper`.
    #[simd]
    pub fn render<S: Simd>(
        simd: S,
        site: &Site,
        effect: &Effect,
        (pending, first_run): (&Pending<N>, usize),
        deeper: &mut [Layer<N>],
        workspace: &mut Workspace,
    ) -> Self {
        let frame = site.job.scene.frame;
        let (surface, draws) = &frame.surfaces[effect.surface as usize];
        let reflect = if effect.mirror_pass.is_some() { surface.reflect.min(1.0) } else { 0.0 };
        let own = [1.0 - reflect, (1.0 - reflect) * (1.0 - surface.shadow.clamp(0.0, 1.0))];
        let mut backdrop = Self { surface: effect.surface, shadowed: PerBlock([[0; N]; 256]), own, reflect };

        let open = &mut deeper[0].open;
        open.0.fill([0; N]);
        for run in pending.runs[first_run..].iter().filter(|run| draws.contains(&(run.draw as usize))) {
            for span in pending.spans_of(run) {
                (0..N).for_each(|sample| open[span.block][sample] |= span.samples[sample]);
            }
        }
        let has_casters = |&pass: &usize| !site.job.bins.entries(site.tile, pass).0.is_empty();
        if let Some(pass) = effect.shadow_pass.filter(has_casters) {
            deeper[0].tile.depth.fill(WHOLE_TILE, f32::INFINITY);
            render_pass(simd, site, pass, deeper, workspace);
            for block in Block::all() {
                for (shadowed, depth) in backdrop.shadowed[block].iter_mut().zip(&deeper[0].tile.depth[block]) {
                    *shadowed = bits(f32x16::load_array_ref(simd, depth).simd_lt(f32::INFINITY));
                }
            }
        }
        if let Some(pass) = effect.mirror_pass {
            deeper[0].tile.clear(WHOLE_TILE, frame.view(site.job.passes.all[pass].view).background.to_argb());
            render_pass(simd, site, pass, deeper, workspace);
        }
        backdrop
    }

    /// The surface's colour with its shadows and its mirror image.
    #[inline(always)]
    pub fn compose<S: Simd>(&self, own: u32x16<S>, mirror: &Plane<u32, N>, block: Block, sample: usize) -> u32x16<S> {
        let (simd, shadowed) = (own.simd, self.shadowed[block][sample]);
        if shadowed == 0 && self.reflect == 0.0 {
            return own;
        }
        let share = mask(simd, shadowed).select(f32x16::splat(simd, self.own[1]), f32x16::splat(simd, self.own[0]));
        let image = u32x16::load_array_ref(simd, &mirror[block][sample]);
        let mut result = own & 0xff00_0000;
        for shift in [0, 8, 16] {
            let mixed = channel(own, shift) * share + channel(image, shift) * self.reflect + 0.5;
            result |= mixed.to_int::<i32x16<S>>().bitcast::<u32x16<S>>() << shift;
        }
        result
    }
}
