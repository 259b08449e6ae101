//! SamurAI 3x3 2015, tested through the `Game` interface alone.

mod actions;
mod course;
mod driver;
mod logs;
mod messages;
mod pictures;
mod properties;
#[path = "../reading/mod.rs"]
mod reading;
mod replay;
mod replies;
mod settings;
