//! PNG and JPEG, decoded to 8-bit sRGB with straight alpha.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use jpeg_decoder::{CodingProcess, PixelFormat};
use scanlua_pipeline::limits;
use scanlua_pipeline::texture::{Sampler, Texture};

use super::host::Tab;
use super::{Error, Host, Memory, Result, invalid};

pub(super) struct Image {
    width: u32,
    height: u32,
    /// Rows of `0xAARRGGBB`, from the top.
    texels: Vec<u32>,
    _memory: Memory,
}

impl Image {
    pub fn load(host: &Host, path: &Path) -> Result<Self> {
        host.read(path).and_then(|bytes| Self::decode(host, &bytes)).map_err(|error| error.within(path.display()))
    }

    /// Turns the want of an image into a warning about `model`. A damaged image stays an error.
    pub fn or_warn(host: &Host, model: &Path, loaded: Result<Self>) -> Result<Option<Self>> {
        if let Err(Error::Unavailable(cause)) = &loaded {
            host.warn(model, format!("drawn without a texture: {cause}"));
            return Ok(None);
        }
        loaded.map(Some)
    }

    /// Goes by the content, as names and stated types are often wrong.
    pub fn decode(host: &Host, bytes: &[u8]) -> Result<Self> {
        let input = BufReader::new(Interruptible { host, bytes: Cursor::new(bytes) });
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Self::decode_png(host, input),
            [0xff, 0xd8, ..] => Self::decode_jpeg(host, input),
            _ => Err(Error::Unavailable("not a PNG or JPEG image".into())),
        }
    }

    fn decode_png(host: &Host, input: impl BufRead + Seek) -> Result<Self> {
        let damaged = |error| match error {
            png::DecodingError::IoError(error) => cut_short("PNG", error),
            other => invalid(format!("damaged PNG: {other}")),
        };
        let mut decoder = png::Decoder::new(input);
        decoder.set_transformations(png::Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        limits::check_size(width, height)?;

        let mut reader = decoder.read_info().map_err(damaged)?;
        let length = reader.output_buffer_size().unwrap_or(usize::MAX);
        let mut scratch = host.tab();
        scratch.add(length)?;
        let mut samples = vec![0; length];
        let frame = reader.next_frame(&mut samples).map_err(damaged)?;
        if (frame.width, frame.height) != (width, height) {
            return Err(invalid("damaged PNG: its first frame does not fill it"));
        }
        if frame.bit_depth == png::BitDepth::Sixteen {
            for i in 0..length / 2 {
                samples[i] = ((u32::from(u16::from_be_bytes([samples[2 * i], samples[2 * i + 1]])) + 128) / 257) as u8;
            }
        }
        Self::new(host, width, height, samples.chunks_exact(frame.color_type.samples()).map(argb))
    }

    fn decode_jpeg(host: &Host, input: impl Read) -> Result<Self> {
        let damaged = |error| match error {
            jpeg_decoder::Error::Io(error) => cut_short("JPEG", error),
            other => invalid(other),
        };
        let mut decoder = jpeg_decoder::Decoder::new(input);
        decoder.read_info().map_err(damaged)?;
        let info = decoder.info().ok_or_else(|| invalid("the JPEG holds no image"))?;
        if info.coding_process == CodingProcess::Lossless {
            return Err(Error::Unavailable("lossless JPEG is not supported".into()));
        }
        let (width, height, channels) = (info.width.into(), info.height.into(), info.pixel_format.pixel_bytes());
        limits::check_size(width, height)?;

        // The decoder holds each sample as a 16-bit coefficient, in a plane, and interleaved.
        let mut scratch = host.tab();
        scratch.add_items::<[u8; 4]>(usize::from(info.width) * usize::from(info.height) * channels)?;
        let samples = decoder.decode().map_err(damaged)?;
        let convert = if info.pixel_format == PixelFormat::CMYK32 { argb_from_cmyk } else { argb };
        Self::new(host, width, height, samples.chunks_exact(channels).map(convert))
    }

    fn new(host: &Host, width: u32, height: u32, texels: impl Iterator<Item = u32>) -> Result<Self> {
        let (mut tab, count) = (host.tab(), width as usize * height as usize);
        let texels = tab.collect(count, texels)?;
        if texels.len() < count {
            return Err(invalid("the image has fewer pixels than it says"));
        }
        Ok(Self { width, height, texels, _memory: tab.close() })
    }

    /// White, with the size of `other`.
    pub fn blank_like(host: &Host, other: &Self) -> Result<Self> {
        Self::new(host, other.width, other.height, std::iter::repeat(u32::MAX))
    }

    pub fn make_opaque(&mut self) {
        self.texels.iter_mut().for_each(|texel| *texel |= 0xff00_0000);
    }

    /// Takes its alpha from `mask`, stretched to fit: from the mask's own alpha, or its green if it is opaque.
    pub fn take_alpha_from(&mut self, mask: &Self) {
        let shift = if mask.texels.iter().all(|texel| texel >> 24 == 0xff) { 16 } else { 0 };
        for (y, row) in (0..).zip(self.texels.chunks_exact_mut(self.width as usize)) {
            let mask_row = y * mask.height / self.height * mask.width;
            for (x, texel) in (0..).zip(row) {
                let alpha = mask.texels[(mask_row + x * mask.width / self.width) as usize] << shift;
                *texel = alpha & 0xff00_0000 | *texel & 0x00ff_ffff;
            }
        }
    }

    pub fn to_texture(&self, sampler: Sampler, tab: &mut Tab) -> Result<Texture> {
        tab.add(Texture::memory_for(self.width, self.height, sampler)?)?;
        Ok(Texture::new(self.width, self.height, &self.texels, sampler)?)
    }
}

fn cut_short(format: &str, error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => invalid(format!("the {format} is truncated")),
        _ => invalid(error),
    }
}

/// From grey or RGB, with or without alpha.
fn argb(samples: &[u8]) -> u32 {
    u32::from_be_bytes(match *samples {
        [] => [0; 4],
        [grey] => [0xff, grey, grey, grey],
        [grey, alpha] => [alpha, grey, grey, grey],
        [red, green, blue] => [0xff, red, green, blue],
        [red, green, blue, alpha, ..] => [alpha, red, green, blue],
    })
}

fn argb_from_cmyk(inks: &[u8]) -> u32 {
    let paper = |ink: usize| u32::from(255 - inks[ink]);
    argb(&[0, 1, 2].map(|ink| ((paper(ink) * paper(3) + 127) / 255) as u8))
}

/// Lets an interrupt stop a decoder, which has no hook of its own.
struct Interruptible<'a> {
    host: &'a Host<'a>,
    bytes: Cursor<&'a [u8]>,
}

impl Read for Interruptible<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.host.proceed().map_err(io::Error::other)?;
        self.bytes.read(buffer)
    }
}

impl Seek for Interruptible<'_> {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}
