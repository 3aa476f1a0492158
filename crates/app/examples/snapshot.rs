//! Snapshot-tests a Lua scene with insta. In a project of your own, `main` would be a `#[test]`.
//!
//!     cargo run --example snapshot

use insta::internals::SnapshotContents;
use insta::{Comparator, Snapshot};
use scanlua::pipeline::Framebuffer;
use scanlua::{Scene, decode_png, encode_png};

/// Compares pixels, not bytes, so that a new PNG encoder fails no test.
struct SamePixels;

impl Comparator for SamePixels {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        pixels(reference).is_some_and(|expected| Some(expected) == pixels(test))
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(Self)
    }
}

fn pixels(snapshot: &Snapshot) -> Option<Framebuffer> {
    match snapshot.contents() {
        SnapshotContents::Binary(Some(png)) => decode_png(png).ok(),
        _ => None,
    }
}

fn main() -> Result<(), scanlua::Error> {
    let picture = Scene::load(concat!(env!("CARGO_MANIFEST_DIR"), "/templates/scene.lua"))?.render(0.5)?;
    let png = encode_png(&picture)?;
    insta::with_settings!({ comparator => Box::new(SamePixels), prepend_module_to_snapshot => false }, {
        insta::assert_binary_snapshot!("scene.png", png);
    });
    println!("the scene matches its snapshot");
    Ok(())
}

#[test]
fn the_scene_matches_its_snapshot() -> Result<(), scanlua::Error> {
    main()
}
