//! What an output's name asks for, and the writer for it.

use std::io;
use std::path::{Path, PathBuf};

use scanlua_pipeline::Framebuffer;

use super::{file, gif::Gif, mp4::Mp4, write_png};

/// Takes the frames of an export in order. Dropped unfinished, it leaves no partial file.
pub(crate) trait Writer: Send {
    fn add(&mut self, number: u32, picture: &Framebuffer) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Format {
    Png,
    /// PNGs named `before`, the frame's number padded to `digits`, and `after`.
    Sequence {
        before: String,
        digits: usize,
        after: String,
    },
    Gif,
    Mp4,
}

#[derive(Clone)]
pub(crate) struct Target {
    pub path: PathBuf,
    pub format: Format,
}

impl Target {
    pub fn parse(path: &Path) -> Result<Self, String> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let format = match name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).as_deref() {
            Some("png") => png_format(&name)?,
            Some("gif") => Format::Gif,
            Some("mp4") => Format::Mp4,
            _ => return Err(format!("the output {} must end in .png, .gif or .mp4", path.display())),
        };
        Ok(Self { path: path.to_owned(), format })
    }

    /// Fails now, before any rendering, if the frames from `first` on could not be written.
    pub fn open(&self, first: u32, fps: f64) -> io::Result<Box<dyn Writer>> {
        file::check(&self.path_of(first))?;
        Ok(match self.format {
            Format::Png | Format::Sequence { .. } => Box::new(self.clone()),
            Format::Gif => Box::new(Gif::new(&self.path, fps)),
            Format::Mp4 => Box::new(Mp4::new(&self.path, fps)?),
        })
    }

    /// The file that holds a frame.
    pub fn path_of(&self, number: u32) -> PathBuf {
        match &self.format {
            Format::Sequence { before, digits, after } => {
                self.path.with_file_name(format!("{before}{number:0digits$}{after}"))
            }
            _ => self.path.clone(),
        }
    }
}

impl Writer for Target {
    fn add(&mut self, number: u32, picture: &Framebuffer) -> io::Result<()> {
        write_png(&self.path_of(number), picture)
    }
}

/// `%d` or `%04d` makes a sequence. Any other `%` is itself.
fn png_format(name: &str) -> Result<Format, String> {
    let mut sequences = name.match_indices('%').filter_map(|(at, _)| {
        let (width, after) = name[at + 1..].split_once('d')?;
        let digits = match width.as_bytes() {
            [] => 0,
            [digit @ b'1'..=b'9'] | [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
            _ => return None,
        };
        Some(Format::Sequence { before: name[..at].into(), digits, after: after.into() })
    });
    match (sequences.next(), sequences.next()) {
        (format, None) => Ok(format.unwrap_or(Format::Png)),
        _ => Err(format!("the output {name} has more than one place for the frame's number")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_pattern_in_the_file_name_is_replaced() {
        for (pattern, frame_seven) in [
            ("f-%04d.png", "f-0007.png"),
            ("%d.PNG", "7.PNG"),
            ("100%-%2d.png", "100%-07.png"),
            ("100% done.png", "100% done.png"),
            ("my%20dog.png", "my%20dog.png"),
            ("%04d/a.png", "%04d/a.png"),
            ("%04d.gif", "%04d.gif"),
        ] {
            assert_eq!(Target::parse(Path::new(pattern)).unwrap().path_of(7), Path::new(frame_seven));
        }
    }
}
