use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, Stdio};

use scanlua_pipeline::Framebuffer;
use tempfile::TempPath;

use super::{Writer, file};

/// Players want 4:2:0 colour, which needs even sides: an odd one gets its last row or column twice.
fn filters(picture: &Framebuffer) -> String {
    let (right, bottom) = (picture.width() % 2, picture.height() % 2);
    format!(
        "format=gbrp,pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear,\
         scale=out_color_matrix=bt709,format=yuv420p"
    )
}

/// An H.264 film, which ffmpeg encodes from raw frames on its standard input. It never sees the user's file name.
pub(super) struct Mp4 {
    path: PathBuf,
    fps: f64,
    spool: File,
    /// Linux lets ffmpeg seek in a spool that has no name, and so leaves nothing behind if we are killed.
    spool_name: Option<TempPath>,
    /// A file, as a full pipe would stall ffmpeg.
    log: File,
    /// Started by the first frame, which gives the size.
    ffmpeg: Option<Child>,
}

impl Mp4 {
    pub fn new(path: &Path, fps: f64) -> io::Result<Self> {
        let draft = || file::draft(path).map_err(|error| file::cannot_write(path, error));
        let (spool, name) = draft()?.into_parts();
        let spool_name = cfg!(not(target_os = "linux")).then_some(name);
        Ok(Self { path: path.to_owned(), fps, spool, spool_name, log: draft()?.into_file(), ffmpeg: None })
    }

    fn start(&self, picture: &Framebuffer) -> io::Result<Child> {
        Command::new("ffmpeg")
            .args(["-loglevel", "error", "-y", "-f", "rawvideo", "-pixel_format", "rgb24"])
            .args(["-video_size", &format!("{}x{}", picture.width(), picture.height())])
            .args(["-framerate", &self.fps.to_string(), "-i", "pipe:0", "-vf", &filters(picture)])
            .args(["-colorspace", "bt709", "-color_primaries", "bt709", "-color_trc", "iec61966-2-1"])
            .args(["-c:v", "libx264", "-crf", "18", "-movflags", "+faststart", "-f", "mp4"])
            .arg(path::absolute(self.spool_name.as_deref().unwrap_or(Path::new("/dev/stdout")))?)
            .stdin(Stdio::piped())
            .stdout(self.spool.try_clone()?)
            .stderr(self.log.try_clone()?)
            .spawn()
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => io::Error::other(
                    "MP4 needs ffmpeg, which is not on the PATH; install it, or write a .gif or NAME-%04d.png",
                ),
                _ => io::Error::other(format!("cannot start ffmpeg: {error}")),
            })
    }

    fn send(&mut self, picture: &Framebuffer) -> io::Result<()> {
        let ffmpeg = match &mut self.ffmpeg {
            Some(ffmpeg) => ffmpeg,
            None => self.ffmpeg.insert(self.start(picture)?),
        };
        let sent = ffmpeg.stdin.as_mut().map_or(Ok(()), |input| input.write_all(&picture.to_rgb()));
        // ffmpeg's own words say more than "broken pipe".
        sent.or_else(|_| self.wait().and(Err(io::Error::other("ffmpeg stopped reading"))))
    }

    /// Ends ffmpeg's input, and waits for its verdict.
    fn wait(&mut self) -> io::Result<()> {
        let Some(mut ffmpeg) = self.ffmpeg.take() else { return Ok(()) };
        let status = ffmpeg.wait()?;
        let mut log = Vec::new();
        self.log.rewind()?;
        self.log.read_to_end(&mut log)?;
        // On a full disk, ffmpeg 5 complains and still exits with 0.
        let log = String::from_utf8_lossy(&log);
        if !status.success() || log.contains("Error writing trailer") || self.spool.metadata()?.len() == 0 {
            return Err(io::Error::other(format!("ffmpeg failed ({status})\n{log}").trim_end()));
        }
        self.spool.rewind()
    }
}

impl Writer for Mp4 {
    fn add(&mut self, _: u32, picture: &Framebuffer) -> io::Result<()> {
        self.send(picture).map_err(|error| file::cannot_write(&self.path, error))
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.wait().map_err(|error| file::cannot_write(&self.path, error))?;
        file::replace(&self.path, &self.spool)
    }
}

impl Drop for Mp4 {
    fn drop(&mut self) {
        if let Some(ffmpeg) = &mut self.ffmpeg {
            let _ = ffmpeg.kill();
            let _ = ffmpeg.wait();
        }
    }
}
