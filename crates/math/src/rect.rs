use glam::IVec2;

/// The pixels from `min` up to, but not including, `max`. y points down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// The top-left pixel.
    pub min: IVec2,
    /// One past the bottom-right pixel.
    pub max: IVec2,
}

impl Rect {
    /// The rectangle with this top-left pixel and size.
    #[inline]
    pub const fn new(left: i32, top: i32, width: i32, height: i32) -> Self {
        Self { min: IVec2::new(left, top), max: IVec2::new(left.saturating_add(width), top.saturating_add(height)) }
    }

    /// Width and height; never negative.
    #[inline]
    pub fn size(self) -> IVec2 {
        self.max.saturating_sub(self.min).max(IVec2::ZERO)
    }

    /// Whether it holds no pixel.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.min.x >= self.max.x || self.min.y >= self.max.y
    }

    /// Whether it holds `pixel`.
    #[inline]
    pub fn contains(self, pixel: IVec2) -> bool {
        pixel.cmpge(self.min).all() && pixel.cmplt(self.max).all()
    }

    /// The least rectangle around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { min: self.min.min(other.min), max: self.max.max(other.max) },
        }
    }

    /// The pixels that both hold.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }
}
