//! SamurAI 3x3 2016, tested through the `Game` interface alone.

mod actions;
mod course;
mod driver;
mod logs;
mod properties;
#[path = "../reading/mod.rs"]
mod reading;
mod replies;
mod settings;
