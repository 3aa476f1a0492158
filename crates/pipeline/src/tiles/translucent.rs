//! Exact transparency: a list of fragments for each sample, blended from back to front when the pass ends.

use scanlua_raster::Blend;
use scanlua_raster::kernels::tile::{Block, Tile};

const BLENDS: [Blend; 4] = [Blend::Alpha, Blend::Add, Blend::Multiply, Blend::Replace];

/// A sample with this many fragments is blended early, which bounds a tile's memory.
const MOST_LAYERS: usize = 1024;

#[derive(Default)]
pub(crate) struct Translucent<const N: usize> {
    /// 30 bits of depth, 2 of blend and 32 of colour, so that equal depths do not sort by call order. Empty until needed.
    lists: Vec<Vec<u64>>,
    used: Vec<usize>,
}

impl<const N: usize> Translucent<N> {
    /// A sample's place in a tile's planes.
    #[inline]
    pub fn slot(block: Block, sample: usize, lane: usize) -> usize {
        (usize::from(block.0) * N + sample) * 16 + lane
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    #[inline]
    pub fn push(&mut self, tile: &mut Tile<N>, slot: usize, (depth, wins_ties): (f32, bool), blend: Blend, argb: u32) {
        if self.lists.is_empty() {
            self.lists.resize(256 * N * 16, Vec::new());
        }
        match self.lists[slot].len() {
            0 => self.used.push(slot),
            MOST_LAYERS => self.settle(tile, slot),
            _ => {}
        }
        // The bits of positive numbers sort as the numbers do, and up to 1 there are 30.
        let depth = if depth > 0.0 { depth.min(1.0).to_bits() - u32::from(wins_ties) } else { 0 };
        let blend = BLENDS.iter().position(|&known| known == blend).unwrap_or(0) as u64;
        self.lists[slot].push(u64::from(depth) << 34 | blend << 32 | u64::from(argb));
    }

    /// Blends what one sample has so far.
    pub fn settle(&mut self, tile: &mut Tile<N>, slot: usize) {
        let (list, depth) = (&mut self.lists[slot], tile.depth.0.as_flattened().as_flattened()[slot]);
        let color = &mut tile.color.0.as_flattened_mut().as_flattened_mut()[slot];
        list.sort_unstable();
        // Something opaque may have come in front since a fragment was tested.
        for fragment in list.drain(..).rev().filter(|fragment| f32::from_bits((fragment >> 34) as u32) < depth) {
            *color = BLENDS[(fragment >> 32) as usize % 4].apply(fragment as u32, *color);
        }
    }

    pub fn compose(&mut self, tile: &mut Tile<N>) {
        while let Some(slot) = self.used.pop() {
            self.settle(tile, slot);
        }
    }
}
