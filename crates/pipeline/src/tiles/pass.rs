//! One pass over one tile: rasterize, then shade what is left.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Site;
use super::backdrop::Backdrop;
use super::layer::Layer;
use super::merge::Merge;
use super::rasterize::{prefetch, rasterize};
use super::rays::{self, Hit};
use crate::Fragment;
use crate::geometry::bins::Entry;
use crate::geometry::placed::Placed;
use crate::geometry::style::Route;
use crate::shading::Shading;
use crate::shading::material::Material;

/// Working memory that all of a thread's layers share.
#[derive(Default)]
pub(super) struct Workspace {
    shading: Shading,
    hits: Vec<Hit>,
    pub history: Vec<Fragment>,
}

/// Draws into the first layer, within its open samples.
#[simd]
pub(super) fn render_pass<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    index: usize,
    layers: &mut [Layer<N>],
    workspace: &mut Workspace,
) {
    let (scene, pass) = (&site.job.scene, &site.job.passes.all[index]);
    let mut entries = site.job.bins.entries(site.tile, index).0;
    if let Some((tree, turn)) = site.job.structures.ray_tree(pass).zip(site.job.structures.first_draw(pass)) {
        let before;
        (before, entries) = entries.split_at(entries.partition_point(|entry| (entry.draw as usize) < turn));
        draw_entries(simd, site, index, before, layers, workspace);
        // A flush may render a mirror image, whose rays need a list of their own.
        let mut hits = std::mem::take(&mut workspace.hits);
        rays::cast(simd, site, pass, &tree, &layers[0].open, &mut hits);
        for hits in hits.chunk_by(|a, b| a.draw == b.draw) {
            let placed = Placed::new(scene, pass, hits[0].draw);
            rays::write(simd, &placed, hits, &mut layers[0]);
            if placed.style.route >= Route::Late {
                flush(simd, site, index, layers, workspace);
            }
        }
        workspace.hits = hits;
    }
    draw_entries(simd, site, index, entries, layers, workspace);
    flush(simd, site, index, layers, workspace);
    let Layer { translucent, tile, .. } = &mut layers[0];
    translucent.compose(tile);
}

#[simd]
fn draw_entries<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    index: usize,
    entries: &[Entry],
    layers: &mut [Layer<N>],
    workspace: &mut Workspace,
) {
    let (scene, pass) = (&site.job.scene, &site.job.passes.all[index]);
    for entries in entries.chunk_by(|a, b| a.draw == b.draw) {
        let mut placed = Placed::new(scene, pass, entries[0].draw);
        for (position, entry) in entries.iter().enumerate() {
            prefetch(simd, &placed, entries.get(position + 2));
            rasterize(simd, site, &placed, entry, &mut layers[0]);
            if layers[0].pending.is_full() {
                flush(simd, site, index, layers, workspace);
            }
        }
        // These write their depth only once shaded, and what follows is tested against it.
        if placed.style.route >= Route::Late {
            flush(simd, site, index, layers, workspace);
        }
        if scene.inspecting && placed.keep_only_culled() {
            entries.iter().for_each(|entry| rasterize(simd, site, &placed, entry, &mut layers[0]));
            flush(simd, site, index, layers, workspace);
        }
    }
}

/// Shades the first layer's pending runs and merges them into its tile.
#[simd]
fn flush<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    index: usize,
    layers: &mut [Layer<N>],
    workspace: &mut Workspace,
) {
    let (job, pass) = (site.job, &site.job.passes.all[index]);
    let Some((Layer { tile, pending, translucent, .. }, deeper)) = layers.split_first_mut() else { return };
    pending.claim(simd);
    let (mut backdrop, mut material): (Option<Backdrop<N>>, Option<Material>) = (None, None);
    for (position, run) in pending.runs.iter().enumerate() {
        let spans = pending.spans_of(run);
        if spans.is_empty() {
            continue;
        }
        let material = match &material {
            Some(material) if material.placed.index == run.draw => material,
            _ => material.insert(Material::new(job, Placed::new(&job.scene, pass, run.draw))),
        };
        let effect = material.placed.draw.surface.and_then(|surface| job.passes.effect(pass, surface));
        if let Some(effect) = effect
            && backdrop.as_ref().is_none_or(|ready| ready.surface != effect.surface)
        {
            backdrop = Some(Backdrop::render(simd, site, effect, (pending, position), deeper, workspace));
        }
        let colors = workspace.shading.shade(simd, material, site.origin, (pending, run, spans));
        let behind = effect.and(backdrop.as_ref()).zip(deeper.first().map(|layer| &*layer.tile.color));
        let merge = Merge { placed: &material.placed, colors, behind };
        if run.route >= Route::Late {
            let spans = spans.iter().zip(pending.depths_of(run));
            merge.test_and_blend(simd, run.route, spans, tile, translucent, &mut workspace.history);
        } else {
            merge.blend(simd, spans, tile);
        }
    }
    pending.clear();
}
