use std::io::Cursor;
use std::path::Path;

/// A decoded PNG. Colours are `0xRRGGBB`.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Row by row from the top.
    pub pixels: Vec<u32>,
}

impl Picture {
    #[track_caller]
    pub fn read(path: &Path) -> Self {
        match std::fs::read(path) {
            Ok(bytes) => Self::decode(&bytes),
            Err(error) => panic!("{}: {error}", path.display()),
        }
    }

    #[track_caller]
    pub fn decode(png: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(png));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        let pixels = bytes.chunks(info.color_type.samples()).map(|pixel| match *pixel {
            [r, g, b, ..] => u32::from_be_bytes([0, r, g, b]),
            _ => u32::from(pixel[0]) * 0x01_01_01,
        });
        Self { width: info.width, height: info.height, pixels: pixels.collect() }
    }

    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    #[track_caller]
    pub fn at(&self, x: u32, y: u32) -> u32 {
        assert!(x < self.width && y < self.height, "({x}, {y}) is outside {self:?}");
        self.pixels[(y * self.width + x) as usize]
    }

    /// The red, green and blue of a pixel.
    #[track_caller]
    pub fn rgb(&self, x: u32, y: u32) -> [u8; 3] {
        let [_, rgb @ ..] = self.at(x, y).to_be_bytes();
        rgb
    }

    /// How many pixels have this colour.
    pub fn count(&self, color: u32) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == color).count()
    }

    /// How many pixels differ from `other`'s by more than `levels` in some channel.
    #[track_caller]
    pub fn differing(&self, other: &Self, levels: u8) -> usize {
        assert_eq!(self.size(), other.size());
        let differ = |a: u32, b: u32| a.to_be_bytes().iter().zip(b.to_be_bytes()).any(|(a, b)| a.abs_diff(b) > levels);
        self.pixels.iter().zip(&other.pixels).filter(|(a, b)| differ(**a, **b)).count()
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.width, self.height)
    }
}
