/// The sizes past which a job is refused.
pub mod limits {
    /// The width or height of a frame or a texture.
    pub const SIDE: u32 = 16_384;
    /// The pixels of a frame or a texture.
    pub const PIXELS: u64 = 1 << 27;
    /// The triangles, lines or points of a mesh.
    pub const PRIMITIVES: usize = 50_000_000;
    /// The corners of a concave polygon. Clipping ears cannot be interrupted, and its time may grow with their square.
    pub const CONCAVE_CORNERS: usize = 20_000;
    /// The draws of a frame, canvas marks included.
    pub const DRAWS: usize = 4_000_000;
    /// The lights on one draw.
    pub const LIGHTS: usize = 8;
    /// How many mirrors deep reflections go.
    pub const BOUNCES: u32 = 16;
    /// The mirror images of a frame.
    pub const MIRROR_VIEWS: usize = 4096;
    /// The triangles, lines and points of a view that is drawn from a BSP tree.
    pub const BSP_PRIMITIVES: usize = 500_000;
    /// The pieces that the tree's planes cut them into.
    pub const BSP_PIECES: usize = 2_000_000;
    /// The times in a frame, its mirrors and its shadows that up to 16 primitives of a draw touch a tile of 64×64 pixels.
    pub const TILE_VISITS: usize = 50_000_000;
    /// The surfaces with shadows that a frame shows, directly or in mirrors.
    pub const SHADOW_VIEWS: usize = 65_536;
    /// The lights with shadow maps in a frame, counted once for each view.
    pub const SHADOW_LIGHTS: usize = 1024;
    /// The texels of all their maps.
    pub const SHADOW_TEXELS: usize = 1 << 28;
    /// The operations of a shader, on single numbers.
    pub const SHADER_OPERATIONS: usize = 20_000;

    /// Refuses a frame or texture that is empty or too large.
    pub fn check_size(width: u32, height: u32) -> Result<(), super::Error> {
        let fits = [width, height].iter().all(|side| (1..=SIDE).contains(side))
            && u64::from(width) * u64::from(height) <= PIXELS;
        if fits { Ok(()) } else { Err(super::Error::Size { width, height }) }
    }
}

/// Why something could not be built or rendered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A frame or texture is empty or too large.
    #[error(
        "{width}x{height} is outside the size limit: 1 to {} pixels a side, and {} in all",
        limits::SIDE,
        limits::PIXELS
    )]
    Size {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
    },
    /// A count is past one of the [`limits`].
    #[error("more than the limit of {limit} {what}")]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The most that there may be.
        limit: usize,
    },
    /// An index names no vertex.
    #[error("index {index} (counted from 0) is out of range for {vertices} vertices")]
    Index {
        /// The index.
        index: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// Anything else that is wrong with the input.
    #[error("{0}")]
    Invalid(String),
    /// The [stop flag](crate::Renderer::stop_flag) was raised.
    #[error("rendering was stopped")]
    Stopped,
    /// The machine cannot do what was asked.
    #[error("{0}")]
    Unsupported(String),
}
