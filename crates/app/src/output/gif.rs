use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};

use gif::{Encoder, EncodingError, Frame, Repeat};
use scanlua_pipeline::Framebuffer;

use super::{Writer, file};

/// A GIF counts in hundredths of a second, and browsers hold a frame of just one for ten.
pub(crate) const MAX_GIF_FPS: f64 = 50.0;

/// The palette is learnt from one pixel in this many.
const PALETTE_SAMPLING: i32 = 10;

/// A looping GIF with a palette for each frame.
pub(super) struct Gif {
    path: PathBuf,
    fps: f64,
    frames: u32,
    /// Started by the first frame, which gives the size.
    encoder: Option<Encoder<BufWriter<File>>>,
}

impl Gif {
    pub fn new(path: &Path, fps: f64) -> Self {
        Self { path: path.to_owned(), fps: fps.min(MAX_GIF_FPS), frames: 0, encoder: None }
    }

    fn encode(&mut self, picture: &Framebuffer) -> Result<(), EncodingError> {
        // The size limit of a frame is well within 16 bits.
        let (width, height) = (picture.width() as u16, picture.height() as u16);
        let mut frame = Frame::from_rgb_speed(width, height, &picture.to_rgb(), PALETTE_SAMPLING);
        // Rounding each frame's start, not its length, keeps the whole in time.
        let start = |number: u32| (f64::from(number) * 100.0 / self.fps).round();
        frame.delay = (start(self.frames + 1) - start(self.frames)) as u16;
        self.frames += 1;
        let encoder = match &mut self.encoder {
            Some(encoder) => encoder,
            None => {
                // A file with no name leaves nothing behind, even if the process is killed.
                let spool = BufWriter::new(file::draft(&self.path)?.into_file());
                let encoder = self.encoder.insert(Encoder::new(spool, width, height, &[])?);
                encoder.set_repeat(Repeat::Infinite)?;
                encoder
            }
        };
        encoder.write_frame(&frame)
    }
}

impl Writer for Gif {
    fn add(&mut self, _: u32, picture: &Framebuffer) -> io::Result<()> {
        self.encode(picture).map_err(|error| file::cannot_write(&self.path, io::Error::other(error)))
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        let Some(encoder) = self.encoder else { return Ok(()) };
        let flush = || {
            let mut spool = encoder.into_inner().map_err(io::Error::other)?.into_inner()?;
            spool.rewind().map(|()| spool)
        };
        file::replace(&self.path, flush().map_err(|error| file::cannot_write(&self.path, error))?)
    }
}
