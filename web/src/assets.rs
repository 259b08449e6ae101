//! The files of `assets/`, inside the binary.

use std::sync::{Arc, LazyLock};

use crate::page::Page;

pub(crate) const HOME: &str = "index.html";
/// By which a site in a folder is known.
pub(crate) const MARK: &str = r#"<meta name="generator" content="shiai">"#;

macro_rules! assets {
    ($($name:literal),* $(,)?) => {
        [
            (HOME, include_str!("../assets/index.html")),
            $((concat!("assets/", $name), include_str!(concat!("../assets/", $name)))),*
        ]
    };
}

static ASSETS: LazyLock<Vec<(&str, Arc<Page>)>> = LazyLock::new(|| {
    let files = assets![
        "api.js",
        "chart.js",
        "dom.js",
        "icon.svg",
        "live.js",
        "main.js",
        "parts.css",
        "parts.js",
        "replay/board.js",
        "replay/player.js",
        "replay/reel.js",
        "replay/replay.css",
        "replay/replay.js",
        "theme.css",
        "views/bracket.js",
        "views/cluster.js",
        "views/cross.js",
        "views/entrant.js",
        "views/leaderboard.js",
        "views/organiser.js",
        "views/section.js",
        "views/shell.js",
        "views/tournaments.js",
        "views/views.css",
        "words.js",
    ];
    files.into_iter().map(|(path, text)| (path, Page::new(text))).collect()
});

pub(crate) fn all() -> impl Iterator<Item = (&'static str, &'static Arc<Page>)> {
    ASSETS.iter().map(|(path, page)| (*path, page))
}

/// With its content type.
pub(crate) fn find(path: &str) -> Option<(&'static str, &'static Arc<Page>)> {
    let kind = match path.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        _ => "image/svg+xml",
    };
    all().find(|(known, _)| *known == path).map(|(_, page)| (kind, page))
}
