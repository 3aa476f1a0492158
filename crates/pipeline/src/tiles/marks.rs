//! The canvas, over a view's 3D.

use fearless_simd::{Simd, prelude::*, u32x16};
use scanlua_math::{Color, Rect};
use scanlua_raster::kernels::tile::{Block, Tile, blocks_around, lanes_within};

use super::Site;
use super::merge::blend_into;
use crate::geometry::bins::Entry;
use crate::{Fragment, Outcome};

pub(super) fn paint<S: Simd, const N: usize>(
    simd: S,
    site: &Site,
    entry: &Entry,
    pixels: Rect,
    tile: &mut Tile<N>,
    history: &mut Vec<Fragment>,
) {
    let (mark, origin) = &site.job.scene.frame.marks[entry.item as usize];
    mark.rasterize(Rect { min: pixels.min + site.origin, max: pixels.max + site.origin }, &mut |rect, argb| {
        let rect = site.local(rect);
        if site.job.scene.inspecting && !rect.is_empty() {
            let (color, outcome) = (Color::from_argb(argb), Outcome::Passed);
            history.push(Fragment { origin: *origin, bounce: 0, depth: None, color, outcome });
        }
        simd.vectorize(
            #[inline(always)]
            || {
                let blocks = blocks_around(rect);
                for row in blocks.min.y..blocks.max.y {
                    for block in (blocks.min.x..blocks.max.x).map(|column| Block::at(column, row)) {
                        for stored in &mut tile.color[block] {
                            blend_into(mark.blend, u32x16::splat(simd, argb), lanes_within(block, rect), stored);
                        }
                    }
                }
            },
        );
    });
}
