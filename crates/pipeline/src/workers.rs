//! Threads and vector instructions.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::Level;

use crate::Error;

const MOST_THREADS: usize = 1024;

/// Which vector instructions to use. The pixels are the same with all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// The widest that the processor has.
    #[default]
    Auto,
    /// What every processor of its family has: SSE2 or NEON.
    Baseline,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

impl SimdLevel {
    pub(crate) fn detect(self) -> Result<Level, Error> {
        let widest = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let (avx2, avx512) = (widest.as_avx2().map(Level::Avx2), widest.as_avx512().map(Level::Avx512));
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let (avx2, avx512) = (None, None);
        let missing = |name| Error::Unsupported(format!("this processor has no {name}"));
        match self {
            Self::Auto => Ok(widest),
            Self::Baseline => Ok(Level::baseline()),
            Self::Avx2 => avx2.ok_or_else(|| missing("AVX2")),
            Self::Avx512 => avx512.ok_or_else(|| missing("AVX-512")),
        }
    }
}

/// Evaluates `$work` with the token of a level. Unlike fearless_simd's own, it leaves out SSE4.2, which would make the
/// build a third longer for processors that are by now rare.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {
        match ($level, $level.as_sse2()) {
            (fearless_simd::Level::Avx512($simd), _) => $work,
            (fearless_simd::Level::Avx2($simd), _) => $work,
            (_, Some($simd)) => $work,
            (_, None) => unreachable!("every x86-64 processor has SSE2"),
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

/// Threads that take jobs from a queue, each with working memory of its own.
pub(crate) struct Workers<T> {
    /// The calling thread works too, so that it neither sleeps nor has to be woken.
    others: Option<rayon::ThreadPool>,
    memories: Vec<T>,
    /// While it is true, no further job starts.
    pub stop: Arc<AtomicBool>,
}

impl<T: Default + Send> Workers<T> {
    pub fn new(threads: usize) -> Result<Self, Error> {
        if threads > MOST_THREADS {
            return Err(Error::Limit { what: "threads", limit: MOST_THREADS });
        }
        let threads = if threads == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { threads };
        let others = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build())
            .transpose()
            .map_err(|error| Error::Unsupported(format!("cannot start {threads} threads: {error}")))?;
        Ok(Self { others, memories: (0..threads).map(|_| T::default()).collect(), stop: Arc::default() })
    }

    pub fn count(&self) -> usize {
        self.memories.len()
    }

    /// Starts the jobs in order, and returns when all are done.
    pub fn for_each<J>(
        &mut self,
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(&mut T, J) + Sync,
    ) -> Result<(), Error> {
        let needed = jobs.len().min(self.memories.len());
        let jobs = Mutex::new(jobs);
        let jobs_left = || jobs.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || if self.stop.load(Ordering::Relaxed) { None } else { jobs_left().next() };
        let drain = |memory: &mut T| std::iter::from_fn(next).for_each(|job| work(memory, job));
        match (&mut self.memories[..needed], &self.others) {
            ([own, rest @ ..], Some(others)) if !rest.is_empty() => others.in_place_scope(|scope| {
                rest.iter_mut().for_each(|memory| scope.spawn(|_| drain(memory)));
                drain(own);
            }),
            (memories, _) => memories.iter_mut().for_each(drain),
        }
        if jobs_left().len() == 0 { Ok(()) } else { Err(Error::Stopped) }
    }
}
