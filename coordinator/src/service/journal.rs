//! Whole journals, out and in.

use std::hash::{BuildHasher, RandomState};

use shiai_archive::{Entry, audit, by_the_rules};
use shiai_proto::v1::import_request::Part;
use shiai_proto::v1::{ImportRequest, JournalEntry, JournalRequest, SubmitReply};
use shiai_tournament::{Event, Format, Import, Job, Tournament};
use tokio::task::block_in_place;
use tonic::{Status, Streaming};

use super::Service;
use super::admin::check_plan;
use super::list::{Lines, damaged};
use crate::engine::Page;
use crate::vet::{pack, unpack};

/// Each page is one turn of the engine, and one write.
const PAGE_EVENTS: usize = 128;
const PAGE_BYTES: usize = 4 << 20;

impl Service {
    pub(super) async fn send_journal(
        self,
        request: JournalRequest,
        lines: Lines<JournalEntry>,
    ) -> Result<(), Status> {
        let JournalRequest { name, after, events_only } = request;
        let (name, length, import) = self
            .engine
            .ask(move |engine| {
                engine
                    .tournament(&name)
                    .map(|it| (it.plan().name.clone(), it.events(), it.import()))
            })
            .await?;
        if import == Import::Incomplete {
            return Err(Status::failed_precondition(format!(
                "the import of {name:?} is not complete"
            )));
        }
        let mut sent = after;
        while sent < length {
            let asked = name.clone();
            let mut events = self.engine.ask(move |engine| engine.events(&asked, sent)).await?;
            events.truncate((length - sent) as usize);
            if events.is_empty() {
                return Err(Status::aborted("the journal has changed while it was read"));
            }
            sent += events.len() as u64;
            if events_only {
                for event_json in events.drain(..) {
                    lines.send(JournalEntry { event_json, attachment: Vec::new() }).await?;
                }
            }
            for page in events.chunks(PAGE_EVENTS) {
                let job =
                    |json: &String| serde_json::from_str(json).map(|event: Event| event.closes());
                let jobs: Vec<Option<Job>> =
                    page.iter().map(job).collect::<Result<_, _>>().map_err(damaged)?;
                let name = name.clone();
                let records = self.engine.ask(move |engine| {
                    jobs.into_iter()
                        .map(|job| engine.record(&name, job))
                        .collect::<Result<Vec<_>, _>>()
                });
                for (json, packed) in page.iter().zip(records.await?) {
                    let attachment =
                        packed.map_or(Ok(Vec::new()), |packed| unpack(&packed)).map_err(damaged)?;
                    lines.send(JournalEntry { event_json: json.clone(), attachment }).await?;
                }
            }
        }
        Ok(())
    }

    pub(super) async fn receive_journal(
        &self,
        mut parts: Streaming<ImportRequest>,
    ) -> Result<SubmitReply, Status> {
        let Part::Entry(first) = next(&mut parts).await? else {
            return Err(Status::invalid_argument("the journal is empty"));
        };
        let first = read(&first)?.event;
        let copy = Tournament::new(first.clone()).map_err(refusal)?;
        check_plan(copy.plan())?;
        let (name, importer) = (copy.plan().name.clone(), RandomState::new().hash_one(0));
        if !self.engine.change(move |engine, _| engine.begin_import(first, importer)).await? {
            let progress = self.engine.ask(move |engine| engine.progress(&name)).await?;
            return Ok(SubmitReply { resumed: true, progress: Some(progress) });
        }
        let received = self.receive_rest(copy, importer, parts).await;
        self.engine
            .change(move |engine, _| {
                let ended = received.and_then(|play| engine.end_import(&name, importer, play));
                ended.inspect_err(|_| engine.drop_import(&name, importer))
            })
            .await
    }

    /// Tries each entry on a `copy` first, so that the engine gets only what fits. Returns whether the
    /// tournament is to be played on.
    async fn receive_rest(
        &self,
        mut copy: Tournament,
        importer: u64,
        mut parts: Streaming<ImportRequest>,
    ) -> Result<bool, Status> {
        let (mut page, mut bytes) = (Page::new(), 0);
        let play = loop {
            let end = match next(&mut parts).await? {
                Part::End(end) => Some(end),
                Part::Entry(entry) => {
                    bytes += entry.event_json.len() + entry.attachment.len();
                    page.push(block_in_place(|| admit(&mut copy, &entry))?);
                    None
                }
            };
            if end.is_some() || page.len() == PAGE_EVENTS || bytes > PAGE_BYTES {
                let (name, page) = (copy.plan().name.clone(), std::mem::take(&mut page));
                self.engine.change(move |engine, _| engine.import(&name, importer, page)).await?;
                bytes = 0;
            }
            if let Some(end) = end {
                break end.play;
            }
        };
        let (ours, theirs) = (copy.game().rules_version(), copy.rules_version());
        if matches!(copy.plan().format, Format::Given { sections, .. } if copy.sections().len() < sections as usize)
        {
            return Err(refusal("some of its given tables are missing"));
        } else if ours != theirs {
            return Err(refusal(format!(
                "it has version {theirs} of the rules, and this shiai {ours}"
            )));
        } else if play {
            self.require_blobs(copy.blobs_needed()).await?;
        }
        Ok(play)
    }
}

fn admit(copy: &mut Tournament, given: &JournalEntry) -> Result<(Event, Vec<u8>), Status> {
    let entry = read(given)?;
    audit(copy, &entry, &mut by_the_rules).map_err(refusal)?;
    copy.apply(entry.event.clone()).map_err(refusal)?;
    Ok((entry.event, pack(&given.attachment)))
}

async fn next(parts: &mut Streaming<ImportRequest>) -> Result<Part, Status> {
    let part = parts.message().await?.and_then(|request| request.part);
    part.ok_or_else(|| Status::invalid_argument("the journal breaks off"))
}

fn read(entry: &JournalEntry) -> Result<Entry, Status> {
    Entry::from_parts(&entry.event_json, &entry.attachment).map_err(refusal)
}

fn refusal(cause: impl std::fmt::Display) -> Status {
    Status::failed_precondition(format!("the journal cannot be imported: {cause}"))
}
