//! Reads a stored journal back into a tournament.

use std::fmt::Display;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::{panic, thread};

use shiai_tournament::{Event, Tournament};

use crate::Error;
use crate::store::Store;

/// Reads a journal, if there is one, and calls `between_pages` often while it does.
pub(super) fn load(
    store: &mut dyn Store,
    name: &str,
    between_pages: impl Fn(&mut dyn Store) -> Result<(), Error>,
) -> Result<Option<Tournament>, Error> {
    // No game starts until this ends, so reading, parsing and applying go on side by side.
    let ((to_parse, texts), (to_apply, events)) = (sync_channel(1), sync_channel(1));
    thread::scope(|scope| {
        scope.spawn(move || texts.into_iter().try_for_each(|page| to_apply.send(parse(page))));
        let applying = scope.spawn(move || apply(name, events.into_iter().flatten()));
        let read = read(store, name, between_pages, to_parse);
        let state = applying.join().unwrap_or_else(|cause| panic::resume_unwind(cause))?;
        read.map(|()| state)
    })
}

/// Goes on until the journal ends, or nobody takes its pages.
fn read(
    store: &mut dyn Store,
    name: &str,
    between_pages: impl Fn(&mut dyn Store) -> Result<(), Error>,
    pages: SyncSender<Vec<String>>,
) -> Result<(), Error> {
    let mut count = 0;
    loop {
        let page = store.events(name, count)?;
        let Some(first) = page.first() else { return Ok(()) };
        if count == 0 {
            check_version(name, first)?;
        }
        count += page.len() as u64;
        if pages.send(page).is_err() {
            return Ok(());
        }
        between_pages(store)?;
    }
}

fn parse(page: Vec<String>) -> Vec<serde_json::Result<Event>> {
    page.iter().map(|json| serde_json::from_str(json)).collect()
}

fn apply(
    name: &str,
    events: impl Iterator<Item = serde_json::Result<Event>>,
) -> Result<Option<Tournament>, Error> {
    let mut state: Option<Tournament> = None;
    for (number, event) in (1u64..).zip(events) {
        let damaged = |cause: &dyn Display| {
            Error::Fatal(format!("the journal of {name:?} is damaged at event {number}: {cause}"))
        };
        let event = event.map_err(|error| damaged(&error))?;
        let applied = match &mut state {
            Some(state) => state.apply(event),
            None => Tournament::new(event).map(|new| state = Some(new)),
        };
        applied.map_err(|misfit| damaged(&misfit))?;
    }
    Ok(state)
}

/// A newer journal need not even parse, so its version is read by itself.
fn check_version(name: &str, first: &str) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    struct Header {
        version: u32,
    }
    match serde_json::from_str(first) {
        Ok(Header { version }) if version > Event::VERSION => {
            Err(Error::newer(format!("the journal of {name:?}"), version, Event::VERSION))
        }
        _ => Ok(()),
    }
}
