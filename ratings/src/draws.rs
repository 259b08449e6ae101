//! Draws make scores vary less than wins and losses alone would, so each meeting says more.
//!
//! A score with mean `p` and a chance `d` of a draw has variance `p(1 - p) - d/4`. Its ratio to
//! `p(1 - p)` is the *dispersion*, which can thus be measured without a model of when draws happen.

use crate::{fit::Fit, logistic};

/// Even, decisive meetings that are assumed beforehand, so that a few draws prove little.
const ASSUMED: f64 = 4.0;

/// How many even meetings of the whole field's kind are added to an entrant's own.
const BORROWED: f64 = 8.0;

/// Keeps the equations well conditioned when nearly everything is drawn.
const LEAST: f64 = 0.01;

/// Sums over some meetings.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scatter {
    /// Of the scores less their expected values.
    pub(crate) squares: f64,
    pub(crate) draws: f64,
}

impl Scatter {
    pub(crate) fn add(&mut self, score: f64, expected: f64) {
        self.squares += (score - expected) * (score - expected);
        self.draws += f64::from(score == 0.5);
    }

    pub(crate) fn dispersion(self) -> f64 {
        self.dispersion_with(ASSUMED, 1.0)
    }

    /// The dispersion after `more` even meetings whose own is `theirs`.
    fn dispersion_with(self, more: f64, theirs: f64) -> f64 {
        let seen = 4.0 * self.squares;
        ((seen + more * theirs) / (seen + self.draws + more)).max(LEAST)
    }
}

/// Corrects `variances` for entrants that draw more or less often than the field.
pub(crate) fn adjust(fit: &Fit, variances: &[f64]) -> Vec<f64> {
    let design = fit.precision.design;
    let mut scatters = vec![Scatter::default(); design.columns()];
    for (row, &score) in design.rows().zip(&design.scores) {
        let expected = logistic(row.lead(&fit.strengths));
        for term in row.0 {
            scatters[term.column()].add(score, expected);
        }
    }
    let adjusted = variances.iter().zip(scatters).zip(&fit.precision.diagonal);
    adjusted
        .map(|((&variance, scatter), diagonal)| {
            // Only the part that comes from its own results depends on its own draws.
            let own = ((diagonal - fit.precision.prior) / (diagonal * diagonal)).min(variance);
            let ratio = scatter.dispersion_with(BORROWED, fit.dispersion) / fit.dispersion;
            variance + own * (ratio - 1.0)
        })
        .collect()
}
