//! The 7×13 "fixed" font of X11, which is in the public domain, from the embedded-graphics crate.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use embedded_graphics::geometry::{OriginDimensions, Point};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::mapping::{self, StrGlyphMapping};
use embedded_graphics::mono_font::{
    MonoFont, iso_8859_1, iso_8859_2, iso_8859_5, iso_8859_7, iso_8859_9, iso_8859_13, iso_8859_15,
};
use embedded_graphics::pixelcolor::BinaryColor;
use glam::UVec2;

/// The canvas pixels that each character takes, with the gaps around it.
pub const GLYPH_SIZE: UVec2 = UVec2::new(7, 13);

/// Rows from the top, with bit 0 on the left.
pub(super) type Glyph = [u8; GLYPH_SIZE.y as usize];

/// Stands for a character that the font lacks.
static BOX: Glyph = [0, 0, 0x3e, 0x22, 0x22, 0x22, 0x22, 0x22, 0x22, 0x22, 0x3e, 0, 0];

/// What labels and key hints often need, and no page has.
const SYMBOLS: [(char, Glyph); 5] = [
    ('←', [0, 0, 0, 0, 0x04, 0x02, 0x3f, 0x02, 0x04, 0, 0, 0, 0]),
    ('→', [0, 0, 0, 0, 0x08, 0x10, 0x3f, 0x10, 0x08, 0, 0, 0, 0]),
    ('↑', [0, 0, 0x08, 0x1c, 0x2a, 0x08, 0x08, 0x08, 0x08, 0x08, 0x08, 0, 0]),
    ('↓', [0, 0, 0x08, 0x08, 0x08, 0x08, 0x08, 0x08, 0x2a, 0x1c, 0x08, 0, 0]),
    ('…', [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x2a, 0, 0]),
];

/// Latin-1, then the other Latin alphabets, Cyrillic and Greek.
const PAGES: [(MonoFont<'_>, StrGlyphMapping<'_>); 7] = [
    (iso_8859_1::FONT_7X13, mapping::ISO_8859_1),
    (iso_8859_2::FONT_7X13, mapping::ISO_8859_2),
    (iso_8859_9::FONT_7X13, mapping::ISO_8859_9),
    (iso_8859_13::FONT_7X13, mapping::ISO_8859_13),
    (iso_8859_15::FONT_7X13, mapping::ISO_8859_15),
    (iso_8859_5::FONT_7X13, mapping::ISO_8859_5),
    (iso_8859_7::FONT_7X13, mapping::ISO_8859_7),
];

static GLYPHS: LazyLock<BTreeMap<char, Glyph>> = LazyLock::new(|| {
    let mut glyphs = BTreeMap::from(SYMBOLS);
    for (font, characters) in &PAGES {
        for (index, character) in (0..).zip(characters.chars()).filter(|(_, character)| !character.is_control()) {
            glyphs.entry(character).or_insert_with(|| cut_out(font, index));
        }
    }
    glyphs
});

fn cut_out(font: &MonoFont<'_>, index: u32) -> Glyph {
    let per_row = font.image.size().width / GLYPH_SIZE.x;
    let corner = (UVec2::new(index % per_row, index / per_row) * GLYPH_SIZE).as_ivec2();
    let is_set = |x, y| font.image.pixel(Point::new(corner.x + x, corner.y + y)) == Some(BinaryColor::On);
    std::array::from_fn(|y| (0..GLYPH_SIZE.x as i32).map(|x| u8::from(is_set(x, y as i32)) << x).sum())
}

pub(super) fn glyph(character: char) -> &'static Glyph {
    let character = match character {
        '‐' | '–' | '−' => '-',
        '—' => '―',
        other => other,
    };
    GLYPHS.get(&character).unwrap_or(&BOX)
}
