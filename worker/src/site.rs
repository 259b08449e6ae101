//! What one process has for running programs.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use shiai_proto::BlobFolder;
use shiai_sandbox::{Cores, Host, View};
use shiai_tournament::Toolchains;

use crate::cache::Cache;
use crate::toolchains;

/// How much it matters that programs are isolated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isolation {
    Required,
    /// For shiai's own well-behaved players.
    WherePossible,
    Off,
}

#[derive(Debug, thiserror::Error)]
pub enum SiteError {
    #[error("programs cannot be isolated here: {0}")]
    NoIsolation(shiai_sandbox::Error),
    #[error(transparent)]
    Sandbox(#[from] shiai_sandbox::Error),
    #[error("cannot use {}: {}", .0.display(), .1)]
    Folder(PathBuf, io::Error),
}

/// Shared by all slots.
#[derive(Clone)]
pub struct Site {
    pub(crate) host: Host,
    pub(crate) cores: Cores,
    pub(crate) cache: Arc<Cache>,
    pub(crate) toolchains: Toolchains,
}

impl Site {
    /// Keeps programs in the folder `cache`, which it hides from them.
    pub fn open(mut view: View, isolation: Isolation, cache: &Path) -> Result<Self, SiteError> {
        let blobs =
            BlobFolder::open(cache).map_err(|error| SiteError::Folder(cache.into(), error))?;
        view.hidden.push(cache.into());
        let host = match (isolation != Isolation::Off).then(|| Host::isolated(&view)) {
            Some(Ok(host)) => host,
            Some(Err(error @ shiai_sandbox::Error::View { .. })) => return Err(error.into()),
            Some(Err(error)) if isolation == Isolation::Required => {
                return Err(SiteError::NoIsolation(error));
            }
            Some(Err(error)) => {
                tracing::warn!(
                    "going on without a sandbox, as only house players take part: {error}"
                );
                Host::unprotected()
            }
            None => {
                tracing::warn!("programs run without a sandbox, with all the rights of this user");
                Host::unprotected()
            }
        };
        let sandboxed = host.controls().is_some();
        let view = if sandboxed { view } else { View::default() };
        let toolchains = toolchains::identify(&view, sandboxed)
            .map_err(|error| SiteError::Folder(view.root_fs.unwrap_or_default(), error))?;
        Ok(Self { host, cores: Cores::detect()?, cache: Arc::new(Cache::new(blobs)), toolchains })
    }

    /// How many slots to run when `wanted` are asked for. Each needs a core of its own.
    pub fn slots(&self, wanted: Option<usize>) -> usize {
        let cores = self.cores.all().len();
        if let Some(wanted) = wanted.filter(|&wanted| wanted > cores) {
            tracing::warn!("running {cores} slots and not {wanted}, since each needs its own core");
        }
        wanted.unwrap_or_else(|| self.cores.default_slots()).min(cores)
    }

    /// For a cache that holds no blob's only copy.
    pub fn prune_cache(&self) {
        self.cache.prune();
    }
}
