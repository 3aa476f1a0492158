//! Exact transparency: a list of fragments for each sample, blended from back to front when the pass ends.

use scanlua_raster::Blend;
use scanlua_raster::kernels::tile::{Block, Tile};

#[derive(Default)]
pub(crate) struct Translucent<const N: usize> {
    /// Depth above colour, so that equal depths sort by colour and not by call order. Empty until it is needed.
    lists: Vec<Vec<u64>>,
    used: Vec<usize>,
}

impl<const N: usize> Translucent<N> {
    #[inline]
    pub fn push(&mut self, (block, sample, lane): (Block, usize, usize), depth: f32, wins_ties: bool, argb: u32) {
        if self.lists.is_empty() {
            self.lists.resize(256 * N * 16, Vec::new());
        }
        let index = (usize::from(block.0) * N + sample) * 16 + lane;
        if self.lists[index].is_empty() {
            self.used.push(index);
        }
        // The bits of positive numbers sort as the numbers do.
        let depth = if depth > 0.0 { depth.to_bits() - u32::from(wins_ties) } else { 0 };
        self.lists[index].push(u64::from(depth) << 32 | u64::from(argb));
    }

    pub fn compose(&mut self, tile: &mut Tile<N>) {
        let (colors, depths) =
            (tile.color.0.as_flattened_mut().as_flattened_mut(), tile.depth.0.as_flattened().as_flattened());
        for index in self.used.drain(..) {
            let list = &mut self.lists[index];
            list.sort_unstable();
            // Something opaque may have come in front since a fragment was tested.
            for fragment in
                list.drain(..).rev().filter(|fragment| f32::from_bits((fragment >> 32) as u32) < depths[index])
            {
                colors[index] = Blend::Alpha.apply(fragment as u32, colors[index]);
            }
        }
    }
}
