//! The public pages as files, for any web server.

use std::path::Path;
use std::{fs, io};

use crate::{Error, Site, assets, index};

impl Site {
    /// Writes to a new or empty folder, or over an earlier site. Returns how many files that is.
    pub async fn write(&self, folder: &Path) -> Result<usize, Error> {
        let failed = |error: io::Error| {
            Error::Failed(format!("cannot write to {}: {error}", folder.display()))
        };
        // Such as .git, which a static host may need.
        let is_hidden =
            |entry: &fs::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_empty = fs::read_dir(folder)
            .map_or(!folder.exists(), |entries| entries.flatten().all(|entry| is_hidden(&entry)));
        let is_site = fs::read_to_string(folder.join(assets::HOME))
            .is_ok_and(|home| home.contains(assets::MARK));
        if !is_empty && !is_site {
            let cause =
                format!("{} exists, and is neither empty nor an earlier site", folder.display());
            return Err(Error::Usage(format!("{cause}\n  help: name a new folder")));
        }
        self.look().await?;
        fs::create_dir_all(folder).map_err(failed)?;
        // The earlier site stays whole until the new one is.
        let (draft, mut files) =
            (tempfile::TempDir::with_prefix_in(".unfinished-", folder).map_err(failed)?, 0);
        let mut put = |path: &str, bytes: &[u8]| {
            let path = draft.path().join(path);
            files += 1;
            path.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::write(&path, bytes))
                .map_err(failed)
        };
        assets::all().try_for_each(|(path, page)| put(path, &page.plain))?;
        put("api/index.json", self.index(false, false).to_string().as_bytes())?;
        if self.0.feed.lone_game().is_some() {
            put("api/game.json", &self.page("game.json", false).await?.plain)?;
        }
        for name in self.names() {
            for route in self.routes(&name).await? {
                put(
                    &format!("api/{}/{route}", index::id(&name)),
                    &self.page_of(&name, route, false).await?.plain,
                )?;
            }
        }
        for part in [assets::HOME, "assets", "api"] {
            let place = folder.join(part);
            if place.exists() {
                fs::rename(&place, draft.path().join(format!("old-{part}"))).map_err(failed)?;
            }
            fs::rename(draft.path().join(part), place).map_err(failed)?;
        }
        Ok(files)
    }
}
