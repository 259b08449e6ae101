//! What a coordinator remembers outside Redis, so that it notices when Redis has forgotten.
//!
//! Each tournament has a file with its plan and one with the extent that its journal has reached.
//! An empty file says that another coordinator has led since, and knows better.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use shiai_tournament::{Hash, Import, Plan};

use crate::Error;
use crate::engine::{Engine, Halt, extent};
use crate::state_folder::{read_json, write_json};

const SAVE_EVERY: Duration = Duration::from_secs(1);
const STANDBY: &str = "standby";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Mark {
    name: String,
    /// How often the name had been deleted, which tells a later tournament from this one.
    deletions: u64,
    events: u64,
    halt: Option<Halt>,
}

#[derive(Serialize, Deserialize)]
struct Kept<P> {
    plan: P,
    /// Its journal began elsewhere, so the plan alone does not restore it.
    #[serde(default)]
    imported: bool,
}

pub(crate) struct Memo {
    folder: PathBuf,
    /// Each with the extent that its file has.
    marks: BTreeMap<String, (Mark, u64)>,
    /// The marks are of an earlier term. They are needed until this one has stored its recovery.
    outdated: bool,
    saved: Option<Instant>,
    standby: bool,
}

impl Memo {
    pub(crate) fn new(state: &Path) -> Self {
        let folder = state.join("memo");
        let standby = folder.join(STANDBY).exists();
        Self { folder, marks: BTreeMap::new(), outdated: false, saved: None, standby }
    }

    pub(crate) fn is_standby(&self) -> bool {
        self.standby
    }

    pub(crate) fn set_standby(&mut self, standby: bool) -> Result<(), Error> {
        let path = self.folder.join(STANDBY);
        match (std::mem::replace(&mut self.standby, standby), standby) {
            (false, true) => fs::create_dir_all(&self.folder)
                .and_then(|()| fs::write(&path, ""))
                .map_err(Error::at(&path))?,
            // A coordinator that shares the folder may have removed it.
            (true, false) => _ = fs::remove_file(&path),
            _ => {}
        }
        Ok(())
    }

    fn path(&self, name: &str, kind: &str) -> PathBuf {
        self.folder.join(format!("{}.{kind}", Hash::of(name.as_bytes())))
    }

    /// Tells a newly loaded engine what it should have found.
    pub(crate) fn remind(&mut self, engine: &mut Engine, only: Option<&str>) -> Result<(), Error> {
        fs::create_dir_all(&self.folder).map_err(Error::at(&self.folder))?;
        self.outdated = true;
        for file in fs::read_dir(&self.folder).map_err(Error::at(&self.folder))?.flatten() {
            let path = file.path();
            let is_mark = path.extension().is_some_and(|kind| kind == "mark");
            let mark = if is_mark { read_json::<Mark>(&path)? } else { None };
            let Some(mark) = mark.filter(|mark| only.is_none_or(|name| name == mark.name)) else {
                continue;
            };
            if engine.store().deletions(&mark.name)? > mark.deletions {
                self.forget(&mark.name);
            } else if let Some(Kept::<Plan> { plan, imported }) =
                read_json(&self.path(&mark.name, "plan"))?
            {
                let unsaved =
                    self.marks.get(&mark.name).filter(|(own, _)| own.deletions == mark.deletions);
                let latest = unsaved.map(|(own, _)| own).filter(|own| own.events > mark.events);
                let Mark { events, halt, .. } = *latest.unwrap_or(&mark);
                engine.recover(plan, imported, events, halt)?;
            }
        }
        Ok(())
    }

    /// Notes what the engine has stored. A new tournament is written down at once.
    pub(crate) fn note(&mut self, engine: &mut Engine, now: Instant) -> Result<(), Error> {
        if std::mem::take(&mut self.outdated) {
            self.marks.clear();
        }
        for name in engine.last_deleted() {
            self.marks.remove(name);
            self.forget(name);
        }
        let extents: Vec<_> = engine
            .tournaments()
            .map(|state| (state.plan().name.clone(), extent(state), Halt::of(state)))
            .collect();
        let mut due = self.saved.is_none_or(|saved| now >= saved + SAVE_EVERY);
        for (name, events, halt) in extents {
            if let Some((mark, _)) = self.marks.get_mut(&name) {
                (mark.events, mark.halt) = (events, halt);
                continue;
            }
            let state = engine.tournaments().find(|state| state.plan().name == name);
            let kept = state
                .map(|state| Kept { plan: state.plan(), imported: state.import() != Import::None });
            write_json(&self.path(&name, "plan"), &kept)?;
            let mark = Mark { deletions: engine.store().deletions(&name)?, name, events, halt };
            self.marks.insert(mark.name.clone(), (mark, 0));
            due = true;
        }
        if due { self.save(now) } else { Ok(()) }
    }

    pub(crate) fn save(&mut self, now: Instant) -> Result<(), Error> {
        for (mark, _) in self.marks.values().filter(|(mark, saved)| mark.events != *saved) {
            write_json(&self.path(&mark.name, "mark"), mark)?;
        }
        self.marks.values_mut().for_each(|(mark, saved)| *saved = mark.events);
        self.saved = Some(now);
        Ok(())
    }

    fn forget(&self, name: &str) {
        for kind in ["mark", "plan"] {
            // One that stays is out of date, and is known for that next time.
            let _ = fs::remove_file(self.path(name, kind));
        }
    }
}
