use glam::{IVec2, UVec2};

use super::font::{GLYPH_SIZE, glyph};
use super::mask::Mask;

/// Tab stops are this many characters apart.
const TAB: usize = 4;

/// The canvas pixels that `text` takes: [`GLYPH_SIZE`] times its longest line and its number of lines.
pub fn text_size(text: &str) -> UVec2 {
    Text::new(text).size()
}

/// Characters by line and column, so that a tile finds its own without reading the rest.
#[derive(Clone, Debug)]
pub(super) struct Text {
    characters: Box<[char]>,
    /// Where each line ends in `characters`.
    line_ends: Box<[usize]>,
}

impl Text {
    pub fn new(text: &str) -> Self {
        let mut characters = Vec::with_capacity(text.len());
        let lay_out = |line: &str| {
            let start = characters.len();
            for character in line.chars() {
                match character {
                    '\t' => characters.resize(start + (characters.len() - start + 1).next_multiple_of(TAB), ' '),
                    '\u{feff}' => {}
                    _ => characters.push(character),
                }
            }
            characters.len()
        };
        let line_ends = text.lines().map(lay_out).collect();
        Self { characters: characters.into(), line_ends }
    }

    pub fn size(&self) -> UVec2 {
        let columns = (0..self.line_ends.len()).map(|line| self.line(line).len()).max().unwrap_or(0);
        let counts = [columns, self.line_ends.len()].map(|count| u32::try_from(count).unwrap_or(u32::MAX));
        UVec2::from(counts).saturating_mul(GLYPH_SIZE).min(IVec2::MAX.as_uvec2())
    }

    /// `corner` is its top-left cell, and the mask is within its box.
    pub fn cover(&self, corner: IVec2, mask: &mut Mask) {
        let (block, size) = (mask.block(), GLYPH_SIZE.as_ivec2());
        let (first, last) = ((block.min - corner) / size, (block.max - 1 - corner) / size);
        for line in first.y..=last.y {
            let characters = self.line(line as usize).iter().skip(first.x as usize);
            for (column, &character) in (first.x..=last.x).zip(characters) {
                let (glyph, at) = (glyph(character), corner + IVec2::new(column, line) * size);
                for y in at.y.max(block.min.y)..at.y.saturating_add(size.y).min(block.max.y) {
                    mask.stamp(at.x, y, glyph[(y - at.y) as usize].into());
                }
            }
        }
    }

    fn line(&self, line: usize) -> &[char] {
        let start = line.checked_sub(1).map_or(0, |previous| self.line_ends[previous]);
        &self.characters[start..self.line_ends[line]]
    }
}
