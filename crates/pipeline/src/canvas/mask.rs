use std::ops::Range;

use glam::IVec2;
use scanlua_math::Rect;

const SIDE: usize = u64::BITS as usize;

/// A bit for each cell of a block. Figures are gathered here first, so that parts which overlap still blend once.
pub(super) struct Mask {
    block: Rect,
    /// Bit 0 is the leftmost cell.
    rows: [u64; SIDE],
}

impl Mask {
    /// Empty masks that tile `cells`.
    pub fn covering(cells: Rect) -> impl Iterator<Item = Self> {
        let starts = move |axis: usize| (cells.min[axis]..cells.max[axis]).step_by(SIDE);
        let block = move |x, y| Rect::new(x, y, SIDE as i32, SIDE as i32).intersect(cells);
        starts(1).flat_map(move |y| starts(0).map(move |x| Self { block: block(x, y), rows: [0; SIDE] }))
    }

    pub fn block(&self) -> Rect {
        self.block
    }

    pub fn rows(&self) -> Range<i32> {
        self.block.min.y..self.block.max.y
    }

    /// `cell` must be in the block.
    pub fn set(&mut self, cell: IVec2) {
        *self.row(cell.y) |= 1 << (cell.x - self.block.min.x);
    }

    /// Sets the cells of row `y` that `bits` has, with bit 0 at column `x`, which is less than 64 cells away.
    pub fn stamp(&mut self, x: i32, y: i32, bits: u64) {
        let offset = x - self.block.min.x;
        *self.row(y) |= if offset < 0 { bits >> -offset } else { bits << offset };
    }

    /// Flips row `y` from column `x` rightward: what an edge does to the inside of a shape.
    pub fn toggle_from(&mut self, x: i64, y: i32) {
        let offset = x.saturating_sub(self.block.min.x.into()).clamp(0, SIDE as i64);
        *self.row(y) ^= u64::MAX.unbounded_shl(offset as u32);
    }

    pub fn toggle_rect(&mut self, cells: Rect) {
        let Rect { min, max } = cells.intersect(self.block);
        for y in min.y..max.y {
            self.toggle_from(min.x.into(), y);
            self.toggle_from(max.x.max(min.x).into(), y);
        }
    }

    /// Hands `fill` the cells that are set, as disjoint rectangles.
    pub fn drain(self, mut fill: impl FnMut(Rect)) {
        let size = self.block.size();
        let mut y = self.block.min.y;
        for alike in self.rows[..size.y as usize].chunk_by(u64::eq) {
            let mut bits = alike[0] & u64::MAX >> (SIDE as i32 - size.x);
            while bits != 0 {
                let start = bits.trailing_zeros();
                let length = (bits >> start).trailing_ones();
                fill(Rect::new(self.block.min.x + start as i32, y, length as i32, alike.len() as i32));
                bits &= u64::MAX.unbounded_shl(start + length);
            }
            y += alike.len() as i32;
        }
    }

    fn row(&mut self, y: i32) -> &mut u64 {
        &mut self.rows[(y - self.block.min.y) as usize]
    }
}
