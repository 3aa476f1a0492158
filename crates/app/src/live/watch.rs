//! Tells when a scene's files have been saved.
//!
//! What counts as a save is decided by looking at the files, ten times a second. Events from the file system only
//! bring the next look forward, so nothing depends on their coming, or on which ones an editor causes.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant, SystemTime};

use notify::event::{AccessKind, ModifyKind};
use notify::{EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

const POLL: Duration = Duration::from_millis(100);
/// How long changed files must stand still before they count as saved.
const SETTLE: Duration = Duration::from_millis(10);
/// The same, while their writer has them open.
const SETTLE_OPEN: Duration = Duration::from_millis(500);
/// The same, while one is empty or gone: editors pass through both on the way to a save.
const SETTLE_EMPTY: Duration = Duration::from_millis(1500);
/// Lua files up to this size are compared by their bytes too, as some clocks tick only every two seconds.
const COMPARED_BYTES: u64 = 1 << 20;

type PathList = Box<dyn Fn() -> Vec<PathBuf> + Send>;

/// Watches files, from a thread that ends when this is dropped.
pub(crate) struct Watcher {
    messages: Sender<Message>,
}

enum Message {
    Follow { paths: PathList, started: Sender<()> },
    Event(notify::Event),
    Stop,
}

impl Watcher {
    /// Calls `on_save` once for each save, on the watcher's thread.
    pub(crate) fn spawn(on_save: impl FnMut() + Send + 'static) -> Self {
        Self::start(true, on_save)
    }

    fn start(use_events: bool, on_save: impl FnMut() + Send + 'static) -> Self {
        let (messages, inbox) = mpsc::channel();
        let folders = use_events.then(|| Folders::new(messages.clone())).flatten();
        std::thread::spawn(move || Vigil::new(folders).run(&inbox, on_save));
        Self { messages }
    }

    /// Watches whatever `paths` lists from now on. The list may grow, and may name files that do not exist.
    ///
    /// Call this just before each load: a save that comes while the load reads its files is then never missed.
    pub(crate) fn follow(&self, paths: impl Fn() -> Vec<PathBuf> + Send + 'static) {
        let (started, wait) = mpsc::channel();
        if self.messages.send(Message::Follow { paths: Box::new(paths), started }).is_ok() {
            wait.recv().ok();
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.messages.send(Message::Stop).ok();
    }
}

/// What tells one version of a file from the next.
#[derive(Clone, PartialEq)]
struct Stamp {
    /// Where its links lead.
    target: PathBuf,
    length: u64,
    modified: Option<SystemTime>,
    bytes: Option<Vec<u8>>,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let target = path.canonicalize().ok()?;
        let metadata = fs::metadata(&target).ok().filter(fs::Metadata::is_file)?;
        let compare = metadata.len() <= COMPARED_BYTES && path.extension().is_some_and(|it| it == "lua");
        let bytes = compare.then(|| fs::read(&target).ok()).flatten();
        Some(Self { target, length: metadata.len(), modified: metadata.modified().ok(), bytes })
    }
}

type Stamps = BTreeMap<PathBuf, Option<Stamp>>;

/// The watcher's thread.
struct Vigil {
    paths: PathList,
    folders: Option<Folders>,
    load_started: SystemTime,
    /// The files as the latest load found them.
    loaded: Stamps,
    /// The files at the latest look, and since when they have been so.
    seen: Stamps,
    still_since: Instant,
    being_written: bool,
}

impl Vigil {
    fn new(folders: Option<Folders>) -> Self {
        Self {
            paths: Box::new(Vec::new),
            folders,
            load_started: SystemTime::now(),
            loaded: Stamps::new(),
            seen: Stamps::new(),
            still_since: Instant::now(),
            being_written: false,
        }
    }

    fn run(mut self, inbox: &Receiver<Message>, mut on_save: impl FnMut()) {
        let mut next_look = Instant::now() + POLL;
        loop {
            match inbox.recv_timeout(next_look.saturating_duration_since(Instant::now())) {
                Ok(Message::Follow { paths, started }) => {
                    self.loaded = stamp_all((self.paths)());
                    (self.paths, self.load_started) = (paths, SystemTime::now());
                    started.send(()).ok();
                    next_look = Instant::now() + SETTLE;
                }
                Ok(Message::Event(event)) => {
                    if self.note(&event) {
                        next_look = next_look.min(Instant::now() + Duration::from_millis(1));
                    }
                }
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if Instant::now() >= next_look {
                next_look = self.look(&mut on_save);
            }
        }
    }

    /// Whether `event` may concern a watched file.
    fn note(&mut self, event: &notify::Event) -> bool {
        let watched = |name: &OsStr| locations(&self.seen).any(|path| path.file_name() == Some(name));
        let relevant = event.paths.iter().filter_map(|path| path.file_name()).any(watched);
        match event.kind {
            // Only Linux tells when a writer closes its file.
            EventKind::Modify(ModifyKind::Data(_)) if relevant => self.being_written = cfg!(target_os = "linux"),
            EventKind::Access(AccessKind::Close(_)) if relevant => self.being_written = false,
            _ => {}
        }
        relevant
    }

    /// Reports a finished save, if there is one, and says when to look again.
    fn look(&mut self, on_save: &mut impl FnMut()) -> Instant {
        let stamps = stamp_all((self.paths)());
        let now = Instant::now();
        for (path, stamp) in &stamps {
            // A file that is new to the list may have been written after the load read it.
            let modified = stamp.as_ref().and_then(|stamp| stamp.modified);
            let raced = || modified.is_some_and(|time| (self.load_started..SystemTime::now()).contains(&time));
            self.loaded.entry(path.clone()).or_insert_with(|| stamp.clone().filter(|_| !raced()));
        }
        if stamps != self.seen {
            (self.seen, self.still_since) = (stamps, now);
            if let Some(folders) = &mut self.folders {
                folders.watch_around(&self.seen);
            }
        }
        let changed = self.seen.iter().filter(|(path, stamp)| self.loaded.get(*path) != Some(stamp));
        let patience = changed.map(|(_, stamp)| match stamp {
            None | Some(Stamp { length: 0, .. }) => SETTLE_EMPTY,
            Some(_) if self.being_written => SETTLE_OPEN,
            Some(_) => SETTLE,
        });
        match patience.max().map(|patience| self.still_since + patience) {
            Some(settled) if settled > now => return settled.min(now + POLL),
            Some(_) => {
                self.loaded.extend(self.seen.clone());
                self.being_written = false;
                on_save();
            }
            None => {}
        }
        now + POLL
    }
}

fn stamp_all(paths: Vec<PathBuf>) -> Stamps {
    paths.into_iter().map(|path| (path.clone(), Stamp::of(&path))).collect()
}

/// Each file's path, and where its links lead.
fn locations(stamps: &Stamps) -> impl Iterator<Item = &PathBuf> {
    stamps.keys().chain(stamps.values().flatten().map(|stamp| &stamp.target))
}

/// Events from the folders that hold the files. A watch on a file itself would end when an editor replaces it.
struct Folders {
    watcher: RecommendedWatcher,
    watched: BTreeSet<PathBuf>,
}

impl Folders {
    fn new(messages: Sender<Message>) -> Option<Self> {
        let forward = move |event: notify::Result<notify::Event>| {
            if let Ok(event) = event {
                messages.send(Message::Event(event)).ok();
            }
        };
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
        Some(Self { watcher: RecommendedWatcher::new(forward, config).ok()?, watched: BTreeSet::new() })
    }

    /// Failures are left to polling.
    fn watch_around(&mut self, stamps: &Stamps) {
        let folder = |path: &PathBuf| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
        let wanted: BTreeSet<_> = locations(stamps).filter_map(folder).collect();
        for folder in self.watched.difference(&wanted) {
            self.watcher.unwatch(folder).ok();
        }
        // Also those already watched, as a folder may have been deleted and made again.
        for folder in &wanted {
            self.watcher.watch(folder, RecursiveMode::NonRecursive).ok();
        }
        self.watched = wanted;
    }
}

#[cfg(test)]
mod tests {
    use std::fs::File;

    use super::*;

    /// Checks that each of `saves` is reported, once.
    fn reports_each(use_events: bool, saves: &[fn(&Path)]) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scenes/scene.lua");
        let (saved, reports) = mpsc::channel();
        let watcher = Watcher::start(use_events, move || saved.send(()).unwrap());
        // The second load starts from what the first one tried.
        for _ in 0..2 {
            let path = path.clone();
            watcher.follow(move || vec![path.clone()]);
        }
        for save in saves {
            save(&path);
            reports.recv_timeout(Duration::from_secs(60)).unwrap();
        }
        assert!(reports.recv_timeout(3 * POLL).is_err());
    }

    fn create(path: &Path) {
        fs::create_dir(path.parent().unwrap()).unwrap();
        fs::write(path, "first").unwrap();
    }

    #[test]
    fn polling_alone_finds_every_change() {
        let overwrite = |path: &Path| fs::write(path, "other").unwrap();
        let empty = |path: &Path| fs::write(path, "").unwrap();
        let delete = |path: &Path| fs::remove_dir_all(path.parent().unwrap()).unwrap();
        reports_each(false, &[create, overwrite, empty, delete, create]);
    }

    #[test]
    fn a_save_that_keeps_the_length_and_the_time_is_found() {
        let disguised = |path: &Path| {
            let other = path.with_extension("new");
            fs::write(&other, "other").unwrap();
            let file = File::options().write(true).open(&other).unwrap();
            file.set_modified(path.metadata().unwrap().modified().unwrap()).unwrap();
            fs::rename(other, path).unwrap();
        };
        reports_each(true, &[create, disguised]);
    }
}
