//! `scanlua test`: scenes against their snapshots.

mod check;
mod difference;
mod files;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use self::check::Checker;
use self::files::{family, find_scripts, find_snapshots, identity, snapshot_name};
pub(super) use self::report::REPORT;
use super::{tell, tell_warnings};
use crate::cli::{Common, Test};
use crate::playback::{DEFAULT_FPS, Playback};
use crate::script::{self, Files, Source};
use crate::{Error, text};

const DEFAULT_FOLDER: &str = "scripts";

pub(super) fn run(args: &Test, common: &Common) -> Result<(), Error> {
    let paths = if args.paths.is_empty() { &[DEFAULT_FOLDER.into()] } else { &args.paths[..] };
    let searched = paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
    for path in paths {
        fs::metadata(path).map_err(|error| Error::failed(format!("no scenes in {}: {error}", path.display())))?;
    }

    let mut run = Run {
        args,
        common,
        checker: Checker::new(args, common.renderer()?),
        project: by_family(find_scripts(&[DEFAULT_FOLDER.into()]).unwrap_or_default()),
        snapshots: by_family(find_snapshots(&args.snapshots)),
        required: BTreeSet::new(),
        not_loaded: Vec::new(),
        stale: Vec::new(),
    };
    for (family, files) in by_family(find_scripts(paths)?) {
        run.test_family(&family, &files);
    }
    run.judge_not_loaded();
    if run.checker.scenes() == 0 {
        return Err(Error::failed(format!("no scenes in {searched}: a scene is a Lua file that defines `draw`")));
    }

    // Snapshots of scenes that were left out of this run are not stale.
    if paths.iter().any(|path| path.is_dir()) {
        let orphans = run.snapshots.into_iter().filter(|(family, _)| !run.project.contains_key(family));
        run.stale.extend(orphans.flat_map(|(_, snapshots)| snapshots));
    }
    run.stale.iter().for_each(|file| tell(format_args!("stale    {}: no scene has this snapshot", file.display())));
    run.checker.conclude()
}

type Families = BTreeMap<String, Vec<PathBuf>>;

fn by_family(files: Vec<PathBuf>) -> Families {
    let mut families = Families::new();
    files.into_iter().for_each(|file| families.entry(family(&file)).or_default().push(file));
    families
}

struct Run<'a> {
    args: &'a Test,
    common: &'a Common,
    checker: Checker<'a>,
    /// The scripts in the default folder, whether or not they are being tested.
    project: Families,
    /// The snapshots that no tested file has been matched with yet.
    snapshots: Families,
    /// The files that some other file has loaded.
    required: BTreeSet<PathBuf>,
    not_loaded: Vec<NotLoaded>,
    stale: Vec<PathBuf>,
}

/// A helper module or a broken scene. Which it is shows only when all the scenes have run.
struct NotLoaded {
    path: PathBuf,
    error: script::Error,
    /// Snapshots of its name that no working scene has claimed.
    snapshots: Vec<PathBuf>,
}

impl Run<'_> {
    /// Namesakes are loaded together, so that a clash is found before any snapshot is written.
    fn test_family(&mut self, family: &str, files: &[PathBuf]) {
        let (mut scenes, mut failures) = (Vec::new(), Vec::new());
        for path in files {
            let options = self.common.script_options();
            match Playback::load(&Source::File(path.clone()), &options, DEFAULT_FPS) {
                Ok(scene) => scenes.push((path, scene, options.files.clone())),
                Err(error) => failures.push((path, error)),
            }
            self.note_required(path, &options.files);
        }

        let mut unclaimed = self.snapshots.remove(family).unwrap_or_default();
        let mut claims: Vec<_> = scenes.iter().map(|(path, scene, _)| Claim::of(path, Some(scene))).collect();
        if self.args.update && !scenes.is_empty() {
            let broken = failures.iter().filter(|(path, error)| !is_module(path, error) && !self.is_required(path));
            claims.extend(broken.map(|(path, _)| Claim::of(path, None)).chain(self.claims_outside(family, files)));
        }
        for (index, (path, mut scene, files)) in scenes.into_iter().enumerate() {
            let claim = &claims[index];
            unclaimed.retain(|snapshot| !claim.covers(snapshot));
            match claims.iter().find(|other| other.scene != *path && !other.names.is_disjoint(&claim.names)) {
                Some(rival) => self.checker.fail(path, &clash(path, &rival.scene)),
                None => self.checker.check(path, &mut scene),
            }
            self.note_required(path, &files);
            tell_warnings(&files);
        }
        for (path, error) in failures {
            self.not_loaded.push(NotLoaded { path: path.clone(), error, snapshots: std::mem::take(&mut unclaimed) });
        }
        let is_tested = |path: &PathBuf| files.iter().any(|file| identity(file) == identity(path));
        if self.project.get(family).is_none_or(|namesakes| namesakes.iter().all(is_tested)) {
            self.stale.extend(unclaimed);
        }
    }

    /// The project's scenes of this family that are left out of the run, whose snapshots must not be replaced.
    fn claims_outside(&self, family: &str, tested: &[PathBuf]) -> Vec<Claim> {
        let tested: BTreeSet<_> = tested.iter().map(|path| identity(path)).collect();
        let namesakes = self.project.get(family).filter(|_| self.args.snapshots == Path::new("snapshots"));
        let load = |path: &PathBuf| {
            let scene = Playback::load(&Source::File(path.clone()), &self.common.script_options(), DEFAULT_FPS);
            Some(Claim::of(path, Some(&scene.ok()?)))
        };
        namesakes.into_iter().flatten().filter(|path| !tested.contains(&identity(path))).filter_map(load).collect()
    }

    fn note_required(&mut self, script: &Path, files: &Files) {
        let itself = identity(script);
        self.required.extend(files.touched().iter().map(|path| identity(path)).filter(|path| *path != itself));
    }

    fn is_required(&self, path: &Path) -> bool {
        self.required.contains(&identity(path))
    }

    /// A helper is a file that another one requires, or one that runs well and has never had a snapshot.
    fn judge_not_loaded(&mut self) {
        for NotLoaded { path, error, snapshots } in std::mem::take(&mut self.not_loaded) {
            if snapshots.is_empty() && self.is_required(&path) {
                continue;
            } else if snapshots.is_empty() && is_module(&path, &error) {
                tell(format_args!("skipped  {}: it has no `draw`, so it is a helper module", path.display()));
            } else {
                self.checker.fail(&path, &error);
            }
        }
    }
}

/// Whether a file that is no working scene shows no sign of being meant as one.
fn is_module(path: &Path, error: &script::Error) -> bool {
    if !error.missing_draw {
        return false;
    }
    let text = text::decode(&fs::read(path).unwrap_or_default());
    let has_line = |start: &str| text.lines().any(|line| line.starts_with(start));
    has_line("return") || !["gfx.window", "function update(", "local function draw("].into_iter().any(has_line)
}

/// The snapshots that a scene wants, by their names in lower case.
struct Claim {
    scene: PathBuf,
    names: BTreeSet<String>,
}

impl Claim {
    /// A scene that cannot say which frames it wants is taken to want the first.
    fn of(path: &Path, scene: Option<&Playback>) -> Self {
        let frames = scene.and_then(|scene| scene.snapshot_frames().ok()).unwrap_or([0].into());
        let names = frames.into_iter().map(|frame| snapshot_name(path, frame).to_string_lossy().to_lowercase());
        Self { scene: path.to_owned(), names: names.collect() }
    }

    fn covers(&self, snapshot: &Path) -> bool {
        self.names.contains(&snapshot.file_name().unwrap_or_default().to_string_lossy().to_lowercase())
    }
}

fn clash(scene: &Path, rival: &Path) -> String {
    format!(
        "{} and {} would share a snapshot; rename one, or test each folder with its own --snapshots",
        scene.display(),
        rival.display()
    )
}
