use scanlua::pipeline::Framebuffer;

use crate::Result;

/// How far two renderers' pictures of a scene may differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    /// A pixel differs if a channel is off by more than this.
    pub levels: u8,
    /// The share of pixels that may differ.
    pub percent: f64,
}

impl Tolerance {
    /// What a scene's line `-- tolerance: LEVELS PERCENT` says, or else 4 levels in 0.2%.
    pub fn of_scene(source: &str) -> Result<Self> {
        let Some(stated) = source.lines().find_map(|line| line.strip_prefix("-- tolerance:")) else {
            return Ok(Self { levels: 4, percent: 0.2 });
        };
        let mut words = stated.split_whitespace();
        let mut parse = || Some(Self { levels: words.next()?.parse().ok()?, percent: words.next()?.parse().ok()? });
        parse().ok_or_else(|| format!("expected `-- tolerance: LEVELS PERCENT`, not `-- tolerance:{stated}`").into())
    }

    /// The percentage of pixels that differ, or an error if that is too many.
    pub fn check(self, ours: &Framebuffer, theirs: &Framebuffer) -> Result<f64> {
        if (ours.width(), ours.height()) != (theirs.width(), theirs.height()) {
            return Err(format!("the sizes differ: {ours:?} and {theirs:?}").into());
        }
        let differs = |(ours, theirs): &(&u32, &u32)| {
            ours.to_be_bytes().into_iter().zip(theirs.to_be_bytes()).any(|(a, b)| a.abs_diff(b) > self.levels)
        };
        let count = ours.pixels().iter().zip(theirs.pixels()).filter(differs).count();
        let (percent, Self { levels, percent: allowed }) = (100.0 * count as f64 / ours.pixels().len() as f64, self);
        if percent <= allowed {
            Ok(percent)
        } else {
            Err(format!("{percent:.2}% of the pixels differ by over {levels} levels, and {allowed}% may").into())
        }
    }
}
