//! The stages of a frame, in order.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::Level;
use glam::UVec2;
use scanlua_raster::Framebuffer;
use scanlua_raster::kernels::tile::TILE;

use crate::geometry::bins::Bins;
use crate::geometry::displace::Displaced;
use crate::geometry::{Scene, Scratch};
use crate::passes::Passes;
use crate::shading::shadow_map::ShadowMaps;
use crate::tiles::{Job, TileRenderer};
use crate::visibility::views::Structures;
use crate::workers::{Workers, dispatch};
use crate::{Antialias, Error, Fragment, Frame, Show, SimdLevel};

/// One thread's working memory.
#[derive(Default)]
struct Memory {
    geometry: Scratch,
    one_sample: TileRenderer<1>,
    four_samples: TileRenderer<4>,
}

/// Turns frames into pictures. It keeps its threads and its memory from one frame to the next.
pub struct Renderer {
    workers: Workers<Memory>,
    level: Level,
    show: Show,
    displaced: Displaced,
    structures: Structures,
    shadow_maps: ShadowMaps,
    passes: Passes,
    bins: Bins,
}

impl Renderer {
    /// `threads` of 0 means one for each core.
    pub fn new(threads: usize, simd: SimdLevel) -> Result<Self, Error> {
        Ok(Self {
            level: simd.detect()?,
            workers: Workers::new(threads)?,
            show: Show::Color,
            displaced: Displaced::default(),
            structures: Structures::default(),
            shadow_maps: ShadowMaps::default(),
            passes: Passes::default(),
            bins: Bins::default(),
        })
    }

    /// Chooses what later pictures show.
    pub fn set_show(&mut self, show: Show) {
        self.show = show;
    }

    /// A flag for another thread to raise. While it is true, rendering soon ends in [`Error::Stopped`].
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.workers.stop.clone()
    }

    /// Renders `frame` into `picture`, which takes the frame's size. Any error but a stop leaves `picture` as it was.
    pub fn render(&mut self, frame: &Frame, picture: &mut Framebuffer) -> Result<(), Error> {
        self.prepare(frame, self.show, false)?;
        if (picture.width(), picture.height()) != frame.size().into() {
            *picture = Framebuffer::new(frame.size().x, frame.size().y);
        }
        let scene = Scene { frame, displaced: &self.displaced, show: self.show, inspecting: false };
        let (passes, bins, structures) = (&self.passes, &self.bins, &self.structures);
        let job = Job { scene, passes, bins, structures, shadow_maps: &self.shadow_maps };
        let (level, bands) = (self.level, bands(picture.pixels_mut(), frame.size()));
        self.workers.for_each(bins.fullest_first(), |memory, tile| {
            let band = || lock(&bands[bins.grid().position(tile).y as usize]);
            dispatch!(level, simd => match frame.antialias {
                Antialias::Off => memory.one_sample.render(simd, &job, tile, band),
                Antialias::FourSamples => memory.four_samples.render(simd, &job, tile, band),
            });
        })?;
        drop(bands);
        self.show.colorize(picture.pixels_mut());
        Ok(())
    }

    /// Everything that touched `pixel`, in order. What a mirror shows comes before the mirror itself.
    pub fn inspect(&mut self, frame: &Frame, pixel: UVec2) -> Result<Vec<Fragment>, Error> {
        if !pixel.cmplt(frame.size()).all() {
            let (UVec2 { x, y }, UVec2 { x: width, y: height }) = (pixel, frame.size());
            return Err(Error::Invalid(format!("pixel {x},{y} is outside the frame of {width}x{height}")));
        }
        self.prepare(frame, Show::Color, true)?;
        let scene = Scene { frame, displaced: &self.displaced, show: Show::Color, inspecting: true };
        let (passes, bins, structures) = (&self.passes, &self.bins, &self.structures);
        let job = Job { scene, passes, bins, structures, shadow_maps: &self.shadow_maps };
        Ok(dispatch!(self.level, simd => match frame.antialias {
            Antialias::Off => TileRenderer::<1>::default().inspect(simd, &job, pixel.as_ivec2()),
            Antialias::FourSamples => TileRenderer::<4>::default().inspect(simd, &job, pixel.as_ivec2()),
        }))
    }

    /// Everything before the frame's tiles: vertex shaders, shadow maps, passes, geometry and bins.
    fn prepare(&mut self, frame: &Frame, show: Show, inspecting: bool) -> Result<(), Error> {
        let Self { workers, level, displaced, structures, shadow_maps, passes, bins, .. } = self;
        let level = *level;
        workers.for_each(displaced.plan(frame)?, |memory, job| {
            dispatch!(level, simd => job.run(simd, &mut memory.geometry.registers));
        })?;
        let scene = Scene { frame, displaced, show, inspecting };
        structures.update(&scene)?;
        let bin = |workers: &mut Workers<Memory>, bins: &mut Bins, passes: &Passes| {
            workers.for_each(bins.plan(&scene, passes, structures, workers.count()), |memory, chunk| {
                dispatch!(level, simd => chunk.fill(simd, &scene, passes, structures, &mut memory.geometry));
            })?;
            bins.collect()
        };

        let no_maps = ShadowMaps::default();
        for face in shadow_maps.plan(&scene)? {
            passes.plan_one(face.pass());
            bin(workers, bins, passes)?;
            let job = Job { scene, passes, bins, structures, shadow_maps: &no_maps };
            let bands = bands(face.depths_mut(), passes.size);
            workers.for_each(bins.fullest_first(), |memory, tile| {
                let band = || lock(&bands[bins.grid().position(tile).y as usize]);
                dispatch!(level, simd => memory.one_sample.render_depth(simd, &job, tile, band));
            })?;
        }

        passes.plan(&scene)?;
        bin(workers, bins, passes)
    }
}

/// An image's rows of tiles. A tile locks its band only to copy itself out.
fn bands<T>(image: &mut [T], size: UVec2) -> Vec<Mutex<&mut [T]>> {
    image.chunks_mut(size.x as usize * TILE as usize).map(Mutex::new).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
