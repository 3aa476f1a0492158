//! The colour, depth and stencil of one tile, which stay in cache from its clear to its store.

use fearless_simd::{Simd, f32x16, mask32x16, prelude::*, u32x16};
use glam::IVec2;
use scanlua_math::Rect;

use crate::{Compare, Stencil, StencilOp};

/// A tile's side in pixels.
pub const TILE: i32 = 64;
/// A tile's pixels, in its own coordinates.
pub const WHOLE_TILE: Rect = Rect::new(0, 0, TILE, TILE);

/// A block's place in its tile: 16 × row + column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block(pub u8);

impl Block {
    /// The block in this column and row.
    #[inline(always)]
    pub fn at(column: i32, row: i32) -> Self {
        Self((row * 16 + column) as u8)
    }

    /// The block and the lane of a pixel of the tile.
    #[inline(always)]
    pub fn of_pixel(pixel: IVec2) -> (Self, usize) {
        (Self::at(pixel.x >> 2, pixel.y >> 2), ((pixel.y & 3) * 4 + (pixel.x & 3)) as usize)
    }

    /// Its top-left pixel in the tile.
    #[inline(always)]
    pub fn origin(self) -> IVec2 {
        IVec2::new((self.0 % 16).into(), (self.0 / 16).into()) * 4
    }

    /// Every block of a tile.
    #[inline(always)]
    pub fn all() -> impl Iterator<Item = Self> {
        (0..256).map(|index| Self(index as u8))
    }
}

/// The columns and rows of the blocks that hold `pixels`.
#[inline(always)]
pub fn blocks_around(pixels: Rect) -> Rect {
    Rect { min: pixels.min >> 2, max: (pixels.max + 3) >> 2 }
}

/// A set of blocks: a bit for each column, in each row.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlockSet(pub [u16; 16]);

impl BlockSet {
    /// Adds these columns and rows.
    #[inline(always)]
    pub fn insert(&mut self, blocks: Rect) {
        let columns = (1u32 << blocks.max.x.clamp(0, 16)).saturating_sub(1 << blocks.min.x.clamp(0, 16)) as u16;
        for (row, set) in (0..).zip(&mut self.0) {
            *set |= if (row >= blocks.min.y as i16) & (row < blocks.max.y as i16) { columns } else { 0 };
        }
    }
}

/// One `T` for each block of a tile.
#[derive(Clone)]
#[repr(align(64))]
pub struct PerBlock<T>(pub [T; 256]);

impl<T> std::ops::Index<Block> for PerBlock<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, block: Block) -> &T {
        &self.0[usize::from(block.0)]
    }
}

impl<T> std::ops::IndexMut<Block> for PerBlock<T> {
    #[inline(always)]
    fn index_mut(&mut self, block: Block) -> &mut T {
        &mut self.0[usize::from(block.0)]
    }
}

/// One `T` for each sample of a tile, by block, sample and lane.
pub type Plane<T, const N: usize> = PerBlock<[[T; 16]; N]>;

/// A set of samples: a bit for each lane.
pub type Samples<const N: usize> = PerBlock<[u16; N]>;

impl<T: Copy, const N: usize> Plane<T, N> {
    /// A plane that holds `value` everywhere.
    pub fn filled(value: T) -> Box<Self> {
        Box::new(Self([[[value; 16]; N]; 256]))
    }

    /// Sets the samples of `pixels`.
    #[inline(always)]
    pub fn fill(&mut self, pixels: Rect, value: T) {
        if pixels == WHOLE_TILE {
            return self.0.as_flattened_mut().as_flattened_mut().fill(value);
        }
        for y in pixels.min.y..pixels.max.y {
            for x in pixels.min.x..pixels.max.x {
                let (block, lane) = Block::of_pixel(IVec2::new(x, y));
                self[block].iter_mut().for_each(|sample| sample[lane] = value);
            }
        }
    }
}

/// The lanes of `block` that lie in `pixels`.
#[inline(always)]
pub fn lanes_within(block: Block, pixels: Rect) -> u16 {
    let [from, to] =
        [pixels.min, pixels.max].map(|corner| (corner - block.origin()).clamp(IVec2::ZERO, IVec2::splat(4)));
    let between = |from: i32, to: i32| (1u32 << to).saturating_sub(1 << from);
    ((between(from.x, to.x) * 0x1111) & between(from.y * 4, to.y * 4)) as u16
}

impl<const N: usize> Samples<N> {
    /// The samples of `pixels`.
    #[inline(always)]
    pub fn within(pixels: Rect) -> Self {
        let mut samples = Self([[u16::MAX; N]; 256]);
        if pixels != WHOLE_TILE {
            let (columns, rows) = (
                std::array::from_fn::<_, 16, _>(|x| {
                    lanes_within(Block::at(x as i32, 0), Rect::new(pixels.min.x, 0, pixels.size().x, 4))
                }),
                std::array::from_fn::<_, 16, _>(|y| {
                    lanes_within(Block::at(0, y as i32), Rect::new(0, pixels.min.y, 4, pixels.size().y))
                }),
            );
            for (blocks, row) in samples.0.chunks_exact_mut(16).zip(rows) {
                blocks.iter_mut().zip(columns).for_each(|(block, column)| *block = [column & row; N]);
            }
        }
        samples
    }
}

/// The stencil and depth tests of a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tests {
    /// Comes first.
    pub stencil: Option<Stencil>,
    /// Compares a fragment's depth with the stored one.
    pub depth: Compare,
    /// Whether fragments that pass store their depth.
    pub depth_write: bool,
}

impl Tests {
    /// The plain z-buffer.
    pub const NEAREST: Self = Self { stencil: None, depth: Compare::Less, depth_write: true };
}

/// Whether `new` passes against `stored`, in each lane.
#[inline(always)]
fn compare<S: Simd, V: SimdBase<S, Mask = mask32x16<S>>>(simd: S, test: Compare, new: V, stored: V) -> mask32x16<S> {
    match test {
        Compare::Less => new.simd_lt(stored),
        Compare::LessOrEqual => new.simd_le(stored),
        Compare::Equal => new.simd_eq(stored),
        Compare::NotEqual => !new.simd_eq(stored),
        Compare::GreaterOrEqual => new.simd_ge(stored),
        Compare::Greater => new.simd_gt(stored),
        Compare::Never => mask32x16::splat(simd, false),
        Compare::Always => mask32x16::splat(simd, true),
    }
}

/// The buffers of 64×64 pixels.
pub struct Tile<const N: usize> {
    /// `0x??RRGGBB`.
    pub color: Box<Plane<u32, N>>,
    /// From 0 at the near plane to 1 at the far one.
    pub depth: Box<Plane<f32, N>>,
    /// From 0 to 255.
    pub stencil: Box<Plane<u32, N>>,
    /// Most scenes never use the stencil, and are spared its clear.
    stencil_is_clear: bool,
}

impl<const N: usize> Default for Tile<N> {
    fn default() -> Self {
        Self { color: Plane::filled(0), depth: Plane::filled(1.0), stencil: Plane::filled(0), stencil_is_clear: true }
    }
}

impl<const N: usize> Tile<N> {
    /// Clears all three buffers within `pixels`.
    #[inline(always)]
    pub fn clear(&mut self, pixels: Rect, color: u32) {
        self.color.fill(pixels, color);
        self.depth.fill(pixels, 1.0);
        if !self.stencil_is_clear {
            self.stencil.fill(pixels, 0);
            self.stencil_is_clear = pixels == WHOLE_TILE;
        }
    }

    /// The lanes that pass the stencil test.
    #[inline(always)]
    pub fn pass_stencil<S: Simd>(&self, simd: S, tests: &Tests, block: Block, sample: usize) -> mask32x16<S> {
        let Some(stencil) = tests.stencil else { return mask32x16::splat(simd, true) };
        let stored = u32x16::load_array_ref(simd, &self.stencil[block][sample]) & u32::from(stencil.mask);
        compare(simd, stencil.test, u32x16::splat(simd, (stencil.reference & stencil.mask).into()), stored)
    }

    /// The lanes that pass the depth test.
    #[inline(always)]
    pub fn pass_depth<S: Simd>(&self, tests: &Tests, block: Block, sample: usize, depth: f32x16<S>) -> mask32x16<S> {
        compare(depth.simd, tests.depth, depth, f32x16::load_array_ref(depth.simd, &self.depth[block][sample]))
    }

    /// Tests the `covered` lanes, updates depth and stencil where they pass, and returns those that did.
    #[inline(always)]
    pub fn test_and_write<S: Simd>(
        &mut self,
        tests: &Tests,
        block: Block,
        sample: usize,
        covered: mask32x16<S>,
        depth: f32x16<S>,
    ) -> mask32x16<S> {
        let simd = depth.simd;
        let passed =
            covered & self.pass_stencil(simd, tests, block, sample) & self.pass_depth(tests, block, sample, depth);
        if tests.depth_write {
            // On floats this becomes AVX's masked store, which halves the speed of rasterizing on AMD processors.
            let stored: &mut [u32; 16] = bytemuck::cast_mut(&mut self.depth[block][sample]);
            passed.select(depth.to_bits(), u32x16::load_array_ref(simd, stored)).store_array(stored);
        }
        if let Some(stencil) = tests.stencil {
            let stored = &mut self.stencil[block][sample];
            let old = u32x16::load_array_ref(simd, stored);
            let new = match stencil.pass {
                StencilOp::Keep => return passed,
                StencilOp::Replace => u32x16::splat(simd, stencil.reference.into()),
                StencilOp::Increment => (old + 1).min(255),
                StencilOp::Decrement => old.max(1) - 1,
                StencilOp::Zero => u32x16::splat(simd, 0),
                StencilOp::Invert => old ^ 255,
            };
            passed.select(new, old).store_array(stored);
            self.stencil_is_clear = false;
        }
        passed
    }

    /// Leaves the mean of each pixel's samples in its first, as `0x00RRGGBB`.
    #[inline(always)]
    pub fn resolve<S: Simd>(&mut self, simd: S) {
        let half = u32x16::splat(simd, N as u32 / 2 * 0x0001_0001);
        for samples in &mut self.color.0 {
            let (mut red_blue, mut green) = (half, half);
            for sample in &*samples {
                let color = u32x16::load_array_ref(simd, sample);
                red_blue += color & 0x00ff_00ff;
                green += (color >> 8) & 0xff;
            }
            let mean = ((red_blue >> N.ilog2()) & 0x00ff_00ff) | (((green >> N.ilog2()) & 0xff) << 8);
            mean.store_array(&mut samples[0]);
        }
    }
}
