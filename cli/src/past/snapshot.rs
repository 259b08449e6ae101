//! Makes archives of tournaments that are in a store.

use std::fs::File;
use std::path::Path;

use shiai_archive::{Archive, Contents, Entry, Writer};
use shiai_proto::v1::JournalRequest;
use shiai_tournament::Event;

use crate::cluster::Cluster;
use crate::failure::{Failure, Outcome};

/// A file that is gone once it is closed.
fn nameless() -> Outcome<File> {
    tempfile::tempfile().map_err(|error| {
        Failure::job(format!("cannot create a temporary file: {error}")).help("set TMPDIR")
    })
}

/// An archive that `write` makes, for this process alone.
pub async fn temporary(write: impl AsyncFnOnce(File) -> Outcome) -> Outcome<Archive> {
    let file = nameless()?;
    write(file.try_clone().map_err(Failure::job)?).await?;
    Ok(Archive::of(file, Path::new("a temporary file"))?)
}

/// Begins an archive with the whole journal of a tournament in a store.
pub async fn write_journal(
    cluster: &mut Cluster,
    name: &str,
    begin: impl FnOnce(Event) -> Result<Writer, shiai_archive::Error>,
) -> Outcome<Writer> {
    let request = JournalRequest { name: name.into(), ..JournalRequest::default() };
    let mut journal = cluster.leader().await?.admin().read_journal(request).await?.into_inner();
    let mut next = async || -> Outcome<Option<Entry>> {
        let Some(line) = journal.message().await? else { return Ok(None) };
        let entry = Entry::from_parts(&line.event_json, &line.attachment);
        entry
            .map(Some)
            .map_err(|error| Failure::job(format!("the stored journal is damaged: {error}")))
    };
    let mut writer =
        begin(next().await?.ok_or_else(|| Failure::job("the journal is empty"))?.event)?;
    while let Some(entry) = next().await? {
        writer.add(entry)?;
    }
    Ok(writer)
}

/// All of a tournament in a store but its programs.
pub async fn snapshot(cluster: &mut Cluster, name: &str) -> Outcome<Archive> {
    temporary(async |file| {
        let begin =
            |first| Writer::new(file, first, Contents { programs: false, private: true }, true);
        Ok(write_journal(cluster, name, begin).await?.finish().map(drop)?)
    })
    .await
}
