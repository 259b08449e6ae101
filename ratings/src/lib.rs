//! How strong programs are, and how sure that is. Pure functions, with no I/O.
//!
//! [`rate`] fits a Bradley-Terry model: a side's expected score, with a draw as half a win, is the
//! logistic function of its lead in strength. The prior on strengths is normal, with a spread that
//! is estimated too, and the intervals come from the posterior's curvature. [`Sprt`]
//! tells which of two programs is stronger, as soon as their results allow.
//!
//! Inside the crate a *strength* is in natural log odds; only a [`Rating`] is in Elo.

mod design;
mod draws;
mod fit;
mod precision;
mod spread;
mod sprt;
mod variance;

use std::cmp::Ordering;

use design::Design;
pub use sprt::Sprt;

/// The most entrants that [`rate`] takes. It ignores the rest.
pub const MAX_ENTRANTS: usize = 1 << 20;

/// Elo in one unit of strength.
const ELO: f64 = 400.0 / std::f64::consts::LN_10;

/// Standard deviations from the middle to each end of a 95% interval.
const Z: f64 = 1.959_964;

/// A match, or a game that belongs to no match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meeting {
    /// Entrants' indexes. A side's strength is the mean of theirs.
    pub sides: [Vec<u32>; 2],
    /// `Greater` if the first side won, `Equal` for a draw.
    pub outcome: Ordering,
}

/// An estimate and its 95% interval, in Elo. All three are finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rating {
    pub elo: f64,
    pub low: f64,
    pub high: f64,
}

impl Rating {
    /// `elo`, `low` and `high` in whole Elo, as they are published.
    pub fn rounded(self) -> [i32; 3] {
        [self.elo, self.low, self.high].map(|elo| elo.round() as i32)
    }
}

/// Each entrant's rating, or `None` if it never met another. The ratings average 0.
///
/// A meeting is ignored if a side is empty, an index is out of range, or the sides are the same.
pub fn rate(entrants: usize, meetings: &[Meeting]) -> Vec<Option<Rating>> {
    let mut ratings = vec![None; entrants.min(MAX_ENTRANTS)];
    let design = Design::new(ratings.len(), meetings);
    if design.entrants.is_empty() {
        return ratings;
    }
    let (fit, doubts) = spread::estimate(&design);
    let variances = variance::of_strengths(&fit.precision);
    let variances = draws::adjust(&fit, &variances);
    for (column, &entrant) in design.entrants.iter().enumerate() {
        let elo = ELO * fit.strengths[column];
        let reach = ELO * Z * (variances[column] + doubts[column]).sqrt();
        ratings[entrant] = Some(Rating { elo, low: elo - reach, high: elo + reach });
    }
    ratings
}

fn logistic(lead: f64) -> f64 {
    1.0 / (1.0 + (-lead).exp())
}
