//! Stops a script that runs too long, or that someone interrupts.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::raw::{self, Poker};

/// How often a running script is looked at. Polling spares each frame the cost of waking a thread.
const TICK: Duration = Duration::from_millis(4);
/// After this many ticks with no call, the watchdog sleeps until the next one.
const TICKS_AWAKE: u32 = 8;
/// A longer tick means that the process was suspended, which is not the script's doing.
const LONGEST_TICK: Duration = Duration::from_millis(500);

/// Stops scripts from any thread. Clones share one flag, which stays raised until it is cleared.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops the call that is running within a few milliseconds, and refuses later ones.
    pub fn raise(&self) {
        self.0.store(true, Ordering::SeqCst);
    }

    /// Lets scripts run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::SeqCst);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }
}

/// Why a script was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Interrupted,
    OutOfTime,
}

/// Watches the calls that the thread which made it runs through [`watch`](Self::watch).
pub(super) struct Watchdog {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

struct Shared {
    state: Mutex<State>,
    wake: Condvar,
    interrupt: Interrupt,
    stop_flag: Arc<AtomicBool>,
}

#[derive(Default)]
struct State {
    call: Option<Call>,
    idle_ticks: u32,
    is_closed: bool,
}

struct Call {
    last_seen: Instant,
    time_left: Duration,
    stop: Option<Stop>,
}

impl Watchdog {
    pub fn start(interrupt: Interrupt) -> io::Result<Self> {
        let shared =
            Arc::new(Shared { state: Mutex::default(), wake: Condvar::new(), interrupt, stop_flag: raw::stop_flag() });
        let (watched, poker) = (Arc::clone(&shared), Poker::of_this_thread());
        let thread = thread::Builder::new().name("watchdog".into()).spawn(move || watched.patrol(&poker))?;
        Ok(Self { shared, thread: Some(thread) })
    }

    /// Runs `job`, making its Lua code fail if it has to stop. Gives no result if it was interrupted beforehand.
    pub fn watch<T>(&self, time_left: &mut Duration, job: impl FnOnce() -> T) -> (Option<T>, Option<Stop>) {
        if self.shared.interrupt.is_raised() {
            return (None, Some(Stop::Interrupted));
        }
        let mut state = self.shared.state();
        state.call = Some(Call { last_seen: Instant::now(), time_left: *time_left, stop: None });
        if std::mem::take(&mut state.idle_ticks) >= TICKS_AWAKE {
            self.shared.wake.notify_one();
        }
        drop(state);
        let result = job();
        let call = self.shared.end_call();
        *time_left = call.as_ref().map_or(*time_left, |call| call.time_left);
        (Some(result), call.and_then(|call| call.stop))
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end_call(&self) -> Option<Call> {
        let call = self.state().call.take();
        self.stop_flag.store(false, Ordering::SeqCst);
        call
    }

    fn patrol(&self, poker: &Poker) {
        let mut state = self.state();
        while !state.is_closed {
            if let Some(call) = &mut state.call {
                let now = Instant::now();
                call.time_left = call.time_left.saturating_sub((now - call.last_seen).min(LONGEST_TICK));
                call.last_seen = now;
                let interrupted = self.interrupt.is_raised().then_some(Stop::Interrupted);
                call.stop = call.stop.or(interrupted).or(call.time_left.is_zero().then_some(Stop::OutOfTime));
                // A poke can be lost while Lua switches coroutines, so it is repeated until the call ends.
                if call.stop.is_some() {
                    self.stop_flag.store(true, Ordering::SeqCst);
                    poker.poke();
                }
            } else {
                state.idle_ticks = state.idle_ticks.saturating_add(1);
            }
            state = if state.idle_ticks < TICKS_AWAKE {
                self.wake.wait_timeout(state, TICK).unwrap_or_else(PoisonError::into_inner).0
            } else {
                self.wake.wait(state).unwrap_or_else(PoisonError::into_inner)
            };
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.shared.end_call();
        self.shared.state().is_closed = true;
        self.shared.wake.notify_one();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
