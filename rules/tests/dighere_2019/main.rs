//! Dig Here 2019, tested through the `Game` interface alone.

mod course;
mod driver;
mod fields;
mod logs;
mod messages;
mod pictures;
mod properties;
#[path = "../reading/mod.rs"]
mod reading;
mod replies;
mod settings;
mod steps;
