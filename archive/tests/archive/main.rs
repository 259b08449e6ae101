//! Archives of tournaments that house players have played in this process.

mod damage;
mod derived;
mod files;
mod forgeries;
mod play;
mod privacy;
mod terms;
