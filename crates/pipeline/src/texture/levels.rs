//! An image and its mipmaps, laid out so that one load fetches a whole 2×2 quad.
//!
//! Each texel is stored with the one below it, and a wrapped border goes round each level. For a 2×2 image that
//! repeats, two neighbouring pairs give any quad:
//!
//! ```text
//! a b      db ca db ca
//! c d      bd ac bd ac
//!          db ca db ca
//! ```

use glam::UVec2;

use super::{Filter, Sampler, Wrap};

pub(super) struct Levels {
    /// Of level 0. Each further level has half of it, rounded down, and at least 1.
    pub size: UVec2,
    /// The number of the smallest level.
    pub last: u32,
    /// Where each level begins in `pairs`.
    pub starts: [u32; 16],
    /// For each level, `height + 1` rows of `width + 2`.
    pub pairs: Vec<[u32; 2]>,
}

impl Levels {
    pub fn new(size: UVec2, argb: &[u32], sampler: Sampler) -> Self {
        let last = last_level(size, sampler.filter);
        let pairs = Vec::with_capacity(pair_count(size, sampler.filter));
        let mut levels = Self { size, last, starts: [0; 16], pairs };
        levels.append(size, argb, sampler.wrap);
        let mut smaller = Vec::new();
        for level in 1..=last {
            smaller = halve(level_size(size, level - 1), if level == 1 { argb } else { &smaller });
            levels.starts[level as usize] = levels.pairs.len() as u32;
            levels.append(level_size(size, level), &smaller, sampler.wrap);
        }
        levels
    }

    pub fn memory_for(size: UVec2, filter: Filter) -> usize {
        size_of::<Self>() + pair_count(size, filter) * size_of::<[u32; 2]>()
    }

    #[inline]
    pub fn texel(&self, at: UVec2) -> u32 {
        self.pairs[(at.y * (self.size.x + 2) + at.x + 1) as usize][1]
    }

    fn append(&mut self, size: UVec2, argb: &[u32], wrap: [Wrap; 2]) {
        let (width, height) = (size.x as usize, size.y as usize);
        let ([left, right], [top, bottom]) = (border(width, wrap[0]), border(height, wrap[1]));
        let row = |y: usize| &argb[y * width..][..width];
        for y in 0..=height {
            let (upper, lower) = (row(y.checked_sub(1).unwrap_or(top)), row(if y < height { y } else { bottom }));
            self.pairs.push([upper[left], lower[left]]);
            self.pairs.extend(upper.iter().zip(lower).map(|(&upper, &lower)| [upper, lower]));
            self.pairs.push([upper[right], lower[right]]);
        }
    }
}

/// The texels that lie just before the first and just after the last.
fn border(length: usize, wrap: Wrap) -> [usize; 2] {
    if wrap == Wrap::Repeat { [length - 1, 0] } else { [0, length - 1] }
}

fn last_level(size: UVec2, filter: Filter) -> u32 {
    if filter.has_mipmaps() { size.max_element().ilog2() } else { 0 }
}

fn level_size(size: UVec2, level: u32) -> UVec2 {
    (size >> level).max(UVec2::ONE)
}

fn pair_count(size: UVec2, filter: Filter) -> usize {
    let sizes = (0..=last_level(size, filter)).map(|level| level_size(size, level));
    sizes.map(|size| (size.x as usize + 2) * (size.y as usize + 1)).sum()
}

/// The next level: the four texels around each new centre, mixed. For even sizes that is their mean.
fn halve(size: UVec2, argb: &[u32]) -> Vec<u32> {
    let (columns, rows) = (taps(size.x), taps(size.y));
    let mut smaller = Vec::with_capacity(columns.len() * rows.len());
    for [(upper, upper_weight), (lower, lower_weight)] in rows {
        let [upper, lower] = [upper, lower].map(|y| &argb[y * size.x as usize..][..size.x as usize]);
        smaller.extend(columns.iter().map(|&[(left, left_weight), (right, right_weight)]| {
            // Two channels at a time, 32 bits apart.
            let mix = |shift: u32| {
                let spread =
                    |texel: u32| u64::from(texel >> shift & 0xff) | u64::from(texel >> shift & 0xff_0000) << 16;
                let across = |row: &[u32]| spread(row[left]) * left_weight + spread(row[right]) * right_weight;
                let sum = across(upper) * upper_weight + across(lower) * lower_weight + 0x8000_0000_8000;
                ((sum >> 16 & 0xff | sum >> 32 & 0xff_0000) as u32) << shift
            };
            mix(0) | mix(8)
        }));
    }
    smaller
}

/// For each texel of a halved row or column, the two that it is made from, with their weights in 256ths.
fn taps(length: u32) -> Vec<[(usize, u64); 2]> {
    let (length, half) = (u64::from(length), u64::from(length / 2).max(1));
    let tap = |i: u64| {
        let centre = (2 * i + 1) * length * 128 / half - 128;
        let (first, weight) = (centre / 256, centre % 256);
        [(first as usize, 256 - weight), ((first + 1).min(length - 1) as usize, weight)]
    };
    (0..half).map(tap).collect()
}
