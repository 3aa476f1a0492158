//! Races scanlua against llvmpipe on the same recorded frames.
//!
//!     cargo run --release --example peer

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use clap::{Parser, value_parser};
use scanlua::pipeline::Framebuffer;
use scanlua::{Scene, decode_png, encode_png};
use scanlua_benches::peer::{self, Peer, Tolerance};
use scanlua_benches::{Machine, Result, median, run_command, scene_name, scene_paths, time_scene};

/// Times scenes on scanlua and on llvmpipe in turn, and checks that the pictures agree. Scripts are not timed.
#[derive(Parser)]
struct Args {
    /// Lua files, or the names of scenes in benches/scenes [default: all of those that the peer can play]
    scenes: Vec<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    /// Turns that each side takes
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..=1000))]
    rounds: u32,
    /// Timed frames in a turn
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// Where both sides' last pictures go
    #[arg(long, value_name = "DIR", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/peer"))]
    pictures: PathBuf,
    /// Takes one turn as the peer: Mesa reads its vector width once in a process, and may crash at the wider one
    #[arg(long, hide = true, requires = "scenes")]
    as_peer: bool,
}

/// One side's turn.
struct Turn {
    milliseconds: f64,
    picture: Framebuffer,
}

fn main() -> ExitCode {
    let args = Args::parse();
    run_command(|| if args.as_peer { args.play_as_peer(&args.scenes[0]) } else { args.race_all() })
}

impl Args {
    fn race_all(&self) -> Result {
        peer::check_installed()?;
        let paths = self.chosen_scenes()?;
        fs::create_dir_all(&self.pictures).map_err(|error| format!("{}: {error}", self.pictures.display()))?;
        let (simd, threads) = (self.machine.simd, self.machine.thread_count());
        println!("scanlua ({simd:?}) against {}. Threads: {threads}.\n", Peer::new(&Default::default())?.name());
        println!("| Scene | scanlua, ms | llvmpipe, ms | Ratio | llvmpipe's vectors | Pixels that differ |");
        println!("|---|--:|--:|--:|--:|--:|");
        let (mut ratios, mut left_out) = (Vec::new(), Vec::new());
        for path in paths {
            let (name, mut scene) = (scene_name(&path), Scene::load(&path)?);
            match peer::refusal(scene.record(0.0)?) {
                Some(what) if self.scenes.is_empty() => left_out.push(format!("{name} ({what})")),
                Some(what) => return Err(format!("{name}: the peer cannot play {what}").into()),
                None => ratios.push(self.race(&path, &mut scene).map_err(|error| format!("{name}: {error}"))?),
            }
        }
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("| **Geometric mean** | | | **{mean:.2}×** | | |");
        if !left_out.is_empty() {
            println!("\nThe peer cannot play: {}.", left_out.join(", "));
        }
        Ok(())
    }

    fn chosen_scenes(&self) -> Result<Vec<PathBuf>> {
        let known = scene_paths()?;
        let find = |word: &PathBuf| {
            let named = known.iter().find(|path| path.file_stem() == Some(word.as_os_str()));
            named.or(word.is_file().then_some(word)).cloned().ok_or_else(|| {
                let names: Vec<_> = known.iter().map(|path| scene_name(path)).collect();
                format!("{} is neither a file nor one of {}", word.display(), names.join(", ")).into()
            })
        };
        if self.scenes.is_empty() { Ok(known) } else { self.scenes.iter().map(find).collect() }
    }

    /// Prints a scene's row, and returns how many times as fast scanlua is.
    fn race(&self, path: &Path, scene: &mut Scene) -> Result<f64> {
        let tolerance = Tolerance::of_scene(&String::from_utf8_lossy(&fs::read(path)?))?;
        let mut easel = self.machine.easel()?;
        time_scene(scene, self.frames, |frame| easel.render(frame))?;
        let expected = easel.picture.clone();
        fs::write(self.picture_path(path, "scanlua"), encode_png(&expected)?)?;
        let peer_turn = |width| -> Result<(f64, f64)> {
            let Turn { milliseconds, picture } = self.spawn_peer(path, width)?;
            let hint = |error| format!("{error}; see the pictures in {}", self.pictures.display());
            Ok((milliseconds, tolerance.check(&expected, &picture).map_err(hint)?))
        };

        // llvmpipe gets whichever width is faster on this scene, unless the wider one crashes or draws wrongly.
        let (narrow, _) = peer_turn(256)?;
        let width = if has_avx512() && peer_turn(512).is_ok_and(|(wide, _)| wide < narrow) { 512 } else { 256 };
        let (mut ours, mut theirs, mut differing) = (Vec::new(), Vec::new(), 0.0);
        for _ in 0..self.rounds {
            ours.push(time_scene(scene, self.frames, |frame| easel.render(frame))?);
            let (milliseconds, percent) = peer_turn(width)?;
            theirs.push(milliseconds);
            differing = percent;
        }
        let ratio = median(ours.iter().zip(&theirs).map(|(ours, theirs)| theirs / ours));
        let (name, ours, theirs) = (scene_name(path), median(ours), median(theirs));
        println!("| {name} | {ours:.2} | {theirs:.2} | {ratio:.2}× | {width} bits | {differing:.3}% |");
        Ok(ratio)
    }

    fn spawn_peer(&self, path: &Path, vector_width: u32) -> Result<Turn> {
        let mut command = Command::new(env::current_exe()?);
        command.args(["--as-peer", "--frames", &self.frames.to_string(), "--pictures"]).arg(&self.pictures);
        command.arg("--").arg(path).env("LP_NATIVE_VECTOR_WIDTH", vector_width.to_string());
        // These are its rasterizer's threads. It runs geometry on the calling thread, besides.
        command.envs(self.machine.threads.map(|threads| ("LP_NUM_THREADS", threads.to_string())));
        let output = command.output()?;
        if !output.status.success() {
            let (status, message) = (output.status, String::from_utf8_lossy(&output.stderr));
            return Err(format!("the peer failed ({status})\n{}", message.trim_end()).into());
        }
        // The scene may have printed before it.
        let milliseconds = String::from_utf8_lossy(&output.stdout).lines().last().unwrap_or_default().parse()?;
        Ok(Turn { milliseconds, picture: decode_png(&fs::read(self.picture_path(path, "llvmpipe"))?)? })
    }

    fn play_as_peer(&self, path: &Path) -> Result {
        let mut scene = Scene::load(path)?;
        let mut peer = Peer::new(scene.record(0.0)?)?;
        let milliseconds = time_scene(&mut scene, self.frames, |frame| peer.play(frame))?;
        fs::write(self.picture_path(path, "llvmpipe"), encode_png(&peer.picture())?)?;
        println!("{milliseconds}");
        Ok(())
    }

    fn picture_path(&self, scene: &Path, side: &str) -> PathBuf {
        self.pictures.join(format!("{}.{side}.png", scene_name(scene)))
    }
}

fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512f");
    #[cfg(not(target_arch = "x86_64"))]
    false
}
