//! Every scene in `scripts/` against its pictures in this folder, which insta keeps.

#[path = "../crates/app/tests/suite/support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the suite uses the rest")]
mod support;

use std::path::PathBuf;
use std::{fs, panic};

use insta::internals::SnapshotContents;
use insta::{Comparator, Snapshot};
use scanlua::pipeline::{Framebuffer, Renderer, SimdLevel};
use scanlua::{Scene, decode_png, encode_png};

use crate::support::{Project, files_under, repository};

/// Calls `check` with each scene at each of its times, and the name of that snapshot.
fn for_each_snapshot(mut check: impl FnMut(&str, &mut Scene, f64)) {
    let mut scripts = files_under(&repository().join("scripts"));
    scripts.retain(|path| path.extension().is_some_and(|extension| extension == "lua"));
    let defines_draw = |path: &PathBuf| {
        fs::read_to_string(path).unwrap().lines().any(|it| it.starts_with("function draw(") || it.starts_with("draw ="))
    };
    let scenes: Vec<_> = scripts.into_iter().filter(defines_draw).collect();
    assert!(!scenes.is_empty());
    for path in scenes {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        assert!(!stem.contains('.'), "insta would cut the name {stem} at its dot");
        let mut scene = Scene::load(&path).unwrap();
        for time in scene.snapshot_times().to_vec() {
            let frame = (time * 60.0).round();
            check(&if frame == 0.0 { stem.into() } else { format!("{stem}@{frame}") }, &mut scene, time);
        }
    }
}

/// Compares decoded pixels. Where they differ, it writes the snapshot, the new picture and their difference.
#[derive(Clone)]
struct SamePixels {
    diff_file: PathBuf,
}

impl Comparator for SamePixels {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        let [Some(expected), Some(actual)] = [reference, test].map(|snapshot| match snapshot.contents() {
            SnapshotContents::Binary(Some(png)) => decode_png(png).ok(),
            _ => None,
        }) else {
            return false;
        };
        if expected == actual {
            let _ = fs::remove_file(&self.diff_file);
            return true;
        }
        fs::write(&self.diff_file, encode_png(&side_by_side(&expected, &actual)).unwrap()).unwrap();
        eprintln!("expected, actual and difference: {}", self.diff_file.display());
        false
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(self.clone())
    }
}

fn side_by_side(expected: &Framebuffer, actual: &Framebuffer) -> Framebuffer {
    let (width, height) = (expected.width().max(actual.width()), expected.height().max(actual.height()));
    let mut sheet = Framebuffer::new(3 * width, height);
    for (index, pixel) in (0..).zip(sheet.pixels_mut()) {
        let (x, panel, y) = (index % width, index / width % 3, index / width / 3);
        let [old, new] =
            [expected, actual].map(|it| it.pixels().get((y * it.width() + x) as usize).filter(|_| x < it.width()));
        *pixel = match panel {
            0 => old.copied().unwrap_or(0),
            1 => new.copied().unwrap_or(0),
            _ if old == new => old.map_or(0, |color| color >> 2 & 0x3f_3f3f),
            _ => 0xff_00ff,
        };
    }
    sheet
}

#[test]
fn every_scene_matches_its_snapshots() {
    let mut failed = Vec::new();
    for_each_snapshot(|name, scene, time| {
        let picture = encode_png(&scene.render(time).unwrap()).unwrap();
        let mut settings = insta::Settings::clone_current();
        settings.set_snapshot_path(repository().join("snapshots"));
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let diff_file = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.diff.png"));
        settings.set_comparator(Box::new(SamePixels { diff_file }));
        // One run leaves every changed picture for `cargo insta review`, not just the first.
        let assertion = || settings.bind(|| insta::assert_binary_snapshot!(&format!("{name}.png"), picture));
        if panic::catch_unwind(panic::AssertUnwindSafe(assertion)).is_err() {
            failed.push(name.to_owned());
        }
    });
    assert!(failed.is_empty(), "{failed:?} differ from their snapshots: look at them with `cargo insta review`");
}

#[test]
fn threads_and_vector_widths_change_no_pixel() {
    let mut renderers = Vec::new();
    for simd in [SimdLevel::Baseline, SimdLevel::Avx2, SimdLevel::Avx512] {
        for threads in 1..=3 {
            match Renderer::new(threads, simd) {
                Ok(renderer) => renderers.push((threads, simd, renderer)),
                Err(error) => assert_ne!(simd, SimdLevel::Baseline, "{error}"),
            }
        }
    }
    let mut picture = Framebuffer::default();
    for_each_snapshot(|name, scene, time| {
        let expected = scene.render(time).unwrap();
        for (threads, simd, renderer) in &mut renderers {
            renderer.render(scene.record(time).unwrap(), &mut picture).unwrap();
            assert!(picture == expected, "{name} differs on {threads} threads with {simd:?}");
        }
    });
}

#[test]
fn the_command_reads_the_files_that_insta_keeps() {
    let [scripts, snapshots] = ["scripts", "snapshots"].map(|it| repository().join(it).display().to_string());
    let run = Project::new().run(&["test", &scripts, "--snapshots", &snapshots, "--timeout", "120"]).succeeds();
    assert!(!run.stderr.contains("stale"), "{}", run.stderr);

    // The command, which runs each file to see what it is, finds no scene that the tests above missed.
    let mut scenes = 0;
    for_each_snapshot(|_, scene, time| scenes += usize::from(time == scene.snapshot_times()[0]));
    assert_eq!(run.stderr.lines().filter(|line| line.starts_with("ok ")).count(), scenes);
}

#[test]
fn a_mismatch_writes_a_diff_picture() {
    let project = Project::new();
    let (black, mut dotted) = (Framebuffer::new(4, 2), Framebuffer::new(4, 2));
    dotted.pixels_mut()[5] = 1;
    let snapshot = |name: &str, picture: &Framebuffer| {
        project.write(format!("{name}.snap.png"), encode_png(picture).unwrap());
        let header = "---\nextension: png\nsnapshot_kind: binary\n---\n";
        Snapshot::from_file(&project.write(format!("{name}.snap"), header)).unwrap()
    };
    let comparator = SamePixels { diff_file: project.path("diff.png") };
    assert!(comparator.matches(&snapshot("old", &black), &snapshot("new", &black)));
    assert!(!comparator.matches(&snapshot("old", &black), &snapshot("new", &dotted)));
    let diff = project.picture("diff.png");
    assert_eq!((diff.size(), diff.at(5, 1), diff.at(9, 1), diff.count(0xff_00ff)), ((12, 2), 1, 0xff_00ff, 1));
}
