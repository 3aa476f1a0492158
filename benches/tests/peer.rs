//! The peer plays a frame as scanlua does, or says that it cannot.

use scanlua::Scene;
use scanlua::pipeline::Framebuffer;
use scanlua_benches::peer::{self, Peer, Tolerance};
use scanlua_benches::{Result, scene_name, scene_paths};

#[test]
fn the_pictures_agree() -> Result {
    if let Err(missing) = peer::check_installed() {
        assert!(!std::env::var("CI").is_ok_and(|ci| ci == "true"), "{missing}");
        eprintln!("skipped: {missing}");
        return Ok(());
    }
    let mut scene = Scene::load("tests/scenes/everything.lua")?;
    let mut peer = Peer::new(scene.record(0.0)?)?;
    // The second time finds everything uploaded, and the state as the first left it.
    for _ in 0..2 {
        peer.play(scene.record(0.0)?)?;
        Tolerance::of_scene(include_str!("scenes/everything.lua"))?.check(&scene.render(0.0)?, &peer.picture())?;
    }
    Ok(())
}

#[test]
fn what_it_cannot_play_is_named() -> Result {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("scene.lua");
    for (setup, named) in [
        ("canvas.rect(0, 0, 9, 9)", "the canvas"),
        ("gfx.light { position = { 1, 2, 3 }, shadows = true }", "shadow maps"),
        ("gfx.set { line_width = 3 }", "wide lines or points"),
        ("gfx.camera { transparency = 'exact' }", "exact transparency"),
    ] {
        std::fs::write(&path, format!("function draw() {setup}; gfx.cube() end"))?;
        assert_eq!(peer::refusal(Scene::load(&path)?.record(0.0)?), Some(named));
    }
    Ok(())
}

#[test]
fn every_benchmark_scene_runs_and_only_shaders_are_refused() -> Result {
    for path in scene_paths()? {
        let has_shader = std::fs::read_to_string(&path)?.contains("gfx.new_shader");
        let refusal = peer::refusal(Scene::load(&path)?.record(0.0)?);
        assert_eq!(refusal, has_shader.then_some("shaders"), "{}", scene_name(&path));
    }
    Ok(())
}

#[test]
fn a_scene_states_how_far_pictures_may_differ() -> Result {
    let (black, mut spotted) = (Framebuffer::new(10, 10), Framebuffer::new(10, 10));
    spotted.pixels_mut()[..3].copy_from_slice(&[0x09_0000, 0x00_0009, 0x08_0808]);
    let check = |source| Tolerance::of_scene(source)?.check(&black, &spotted);
    assert_eq!(check("-- A scene.\r\n-- tolerance: 8 2\r\n")?, 2.0);
    assert_eq!(check("").unwrap_err().to_string(), "3.00% of the pixels differ by over 4 levels, and 0.2% may");
    assert!(check("-- tolerance: 8 1.9").is_err());
    assert!(check("-- tolerance: loose").unwrap_err().to_string().contains("LEVELS PERCENT"));
    Ok(())
}
