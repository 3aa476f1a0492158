use std::io::{self, Cursor, ErrorKind};
use std::path::{Path, PathBuf};

use png::{ColorType, Compression, Decoder, Encoder, Transformations};
use scanlua_pipeline::{Framebuffer, limits};

use super::file;

/// A picture as the bytes of a compact PNG file.
///
/// # Errors
/// If the picture has no pixels.
pub fn encode_png(picture: &Framebuffer) -> io::Result<Vec<u8>> {
    encode(picture, Compression::Balanced)
}

/// The pixels of a PNG file of any colour type, so that two files can be compared whatever encoded them.
///
/// # Errors
/// If `bytes` are no PNG, or the picture is larger than a frame may be, or is not opaque.
pub fn decode_png(bytes: &[u8]) -> io::Result<Framebuffer> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::ALPHA | Transformations::STRIP_16);
    let mut reader = decoder.read_info()?;
    let (width, height) = reader.info().size();
    limits::check_size(width, height).map_err(io::Error::other)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let channels = reader.next_frame(&mut samples)?.color_type.samples();
    let mut picture = Framebuffer::new(width, height);
    for (pixel, samples) in picture.pixels_mut().iter_mut().zip(samples.chunks_exact(channels)) {
        *pixel = match *samples {
            [red, green, blue, 255] => u32::from_be_bytes([0, red, green, blue]),
            [grey, 255] => u32::from_be_bytes([0, grey, grey, grey]),
            _ => return Err(io::Error::other("it has transparent pixels")),
        };
    }
    Ok(picture)
}

/// Writes a PNG quickly, in place of any file at `path`. An error names the file.
pub(crate) fn write_png(path: &Path, picture: &Framebuffer) -> io::Result<()> {
    file::replace(path, &*encode(picture, Compression::Fast)?)
}

/// Writes `STEM.png`, or the first of `STEM-2.png`, `STEM-3.png`, … that is free, and returns its path.
pub(crate) fn write_new_png(stem: impl AsRef<Path>, picture: &Framebuffer) -> io::Result<PathBuf> {
    let bytes = encode(picture, Compression::Fast)?;
    let mut number = 0_u64;
    loop {
        number += 1;
        let mut name = stem.as_ref().as_os_str().to_owned();
        name.push(if number == 1 { ".png".into() } else { format!("-{number}.png") });
        let path = PathBuf::from(name);
        if path.symlink_metadata().is_ok() {
            continue;
        }
        match file::create(&path, &*bytes) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            written => return written.map(|()| path),
        }
    }
}

fn encode(picture: &Framebuffer, compression: Compression) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, picture.width(), picture.height());
    encoder.set_color(ColorType::Rgb);
    encoder.set_compression(compression);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.to_rgb())?;
    writer.finish()?;
    Ok(bytes)
}
