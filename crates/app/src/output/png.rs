use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use png::{ColorType, Compression, Encoder};
use scanlua_pipeline::Framebuffer;

use super::file;

/// A picture as the bytes of a compact PNG file.
///
/// # Errors
/// If the picture has no pixels.
pub fn encode_png(picture: &Framebuffer) -> io::Result<Vec<u8>> {
    encode(picture, Compression::Balanced)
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
