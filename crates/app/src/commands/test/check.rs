//! Checks one scene after another, and keeps the score.

use std::fmt::Display;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use scanlua_pipeline::{Framebuffer, Renderer};

use super::difference::Difference;
use super::files::snapshot_name;
use super::report::{Pictures, REPORT, Report};
use crate::Error;
use crate::cli::Test;
use crate::commands::{counted, tell};
use crate::output::{self, decode_png, encode_png};
use crate::playback::Playback;
use crate::script::Files;

pub(super) struct Checker<'a> {
    args: &'a Test,
    renderer: Renderer,
    report: Report,
    passed: usize,
    updated: usize,
    failed: usize,
}

/// How a scene compares with its snapshots.
#[derive(Default)]
struct Findings {
    mismatches: usize,
    /// Under `--update`, the snapshots to write once the whole scene has run.
    accepted: Vec<(PathBuf, Vec<u8>)>,
}

impl<'a> Checker<'a> {
    pub fn new(args: &'a Test, renderer: Renderer) -> Self {
        Self { args, renderer, report: Report::default(), passed: 0, updated: 0, failed: 0 }
    }

    pub fn scenes(&self) -> usize {
        self.passed + self.updated + self.failed
    }

    pub fn check(&mut self, path: &Path, scene: &mut Playback) {
        match self.compare(path, scene).and_then(|findings| self.save(findings)) {
            Err(error) => self.fail(path, &error),
            Ok(Findings { mismatches: 1.., .. }) => self.failed += 1,
            Ok(Findings { accepted, .. }) if !accepted.is_empty() => self.updated += 1,
            Ok(_) => {
                tell(format_args!("ok       {}", path.display()));
                self.passed += 1;
            }
        }
    }

    pub fn fail(&mut self, path: &Path, cause: &dyn Display) {
        self.note_failure(&path.display().to_string(), &cause.to_string(), &Pictures::default());
        self.failed += 1;
    }

    /// Tells the score, and writes the report of the failures or removes that of an earlier run.
    pub fn conclude(self) -> Result<(), Error> {
        let counts = [(self.passed, "passed"), (self.updated, "updated"), (self.failed, "failed")];
        let counts: Vec<_> = counts.iter().filter(|it| it.0 > 0).map(|(count, how)| format!("{count} {how}")).collect();
        let score = format!("{}: {}", counted(self.scenes(), "scene"), counts.join(", "));
        if self.failed == 0 {
            let _ = fs::remove_file(REPORT);
            tell(score);
            return Ok(());
        }
        Err(Error::failed(match self.report.write(&score) {
            Ok(()) => format!("{score}; see {REPORT}"),
            Err(error) => format!("{score}; {error}"),
        }))
    }

    fn compare(&mut self, path: &Path, scene: &mut Playback) -> Result<Findings, Error> {
        let Test { update, tolerance, ref snapshots, .. } = *self.args;
        let (mut findings, mut actual) = (Findings::default(), Framebuffer::default());
        let frames = scene.snapshot_frames()?;
        if frames.is_empty() {
            // It wants no pictures kept, but must still run.
            scene.render(0, &mut self.renderer, &mut actual)?;
        }
        for frame in frames {
            scene.render(frame, &mut self.renderer, &mut actual)?;
            let file = snapshots.join(snapshot_name(path, frame));
            let expected = Files::default().read(&file).and_then(|bytes| decode_png(&bytes));
            let Some(complaint) = complaint(&file, &expected, &actual, tolerance) else { continue };
            if update {
                findings.accepted.push((file, encode_png(&actual)?));
                continue;
            }
            let expected = expected.as_ref().ok();
            let difference = expected.and_then(|expected| Difference::picture(expected, &actual, tolerance));
            let title = format!("{}, frame {frame}", path.display());
            let pictures = Pictures { expected, actual: Some(&actual), difference: difference.as_ref() };
            self.note_failure(&title, &complaint, &pictures);
            findings.mismatches += 1;
        }
        Ok(findings)
    }

    fn save(&self, findings: Findings) -> Result<Findings, Error> {
        for (file, png) in &findings.accepted {
            fs::create_dir_all(&self.args.snapshots).map_err(|error| output::cannot_write(file, error))?;
            output::replace(file, &png[..])?;
            tell(format_args!("updated  {}", file.display()));
        }
        Ok(findings)
    }

    fn note_failure(&mut self, title: &str, message: &str, pictures: &Pictures) {
        tell(format_args!("FAILED   {title}\n    {}", message.replace('\n', "\n    ")));
        self.report.add(title, message, pictures);
    }
}

/// What is wrong, if `actual` is not the snapshot in `file`.
fn complaint(file: &Path, expected: &io::Result<Framebuffer>, actual: &Framebuffer, tolerance: u8) -> Option<String> {
    let file = file.display();
    Some(match expected {
        Ok(expected) => {
            let difference = Difference::between(expected, actual, tolerance)?;
            format!("{file}: {difference}\nif the change is meant, accept it with `scanlua test --update`")
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            format!("the snapshot {file} is missing; make it with `scanlua test --update`")
        }
        Err(error) => format!("cannot read the snapshot {file}: {error}\nmake it again with `scanlua test --update`"),
    })
}
