//! The prior's spread, chosen so that the results are likeliest (empirical Bayes).
//!
//! No fixed spread will do when neighbours in the standings meet. The top then hardly ever plays
//! the bottom, so a prior that is too wide or too narrow stretches or squeezes the whole scale.
//! The search is over the *level*, the logarithm of the prior's variance.

use crate::{
    ELO,
    design::Design,
    fit::Fit,
    precision::{Precision, dot},
    variance,
};

/// The spread is estimated as if this many more entrants were known to be `USUAL` from the mean.
const ASSUMED: f64 = 2.0;
const USUAL: f64 = 400.0 / ELO;

/// Results without one upset would call for an endless spread.
const WIDEST: f64 = 1000.0 / ELO;

/// The prior is weakened in full if that moves strengths by less than this many deviations.
const LEEWAY: f64 = 0.25;

/// The change of level over which slopes are measured.
const STEP: f64 = 0.1;

const MAX_TRIALS: usize = 20;

/// The final fit, and the variance that doubt about the spread adds to each strength.
pub(crate) fn estimate(design: &Design) -> (Fit<'_>, Vec<f64>) {
    let best = search(design);
    let near = Trial::new(design, best.level - STEP, &best.fit.strengths);
    let pairs = best.fit.strengths.iter().zip(&near.fit.strengths);
    let squared_slopes: Vec<f64> = pairs.map(|(a, b)| ((a - b) / STEP).powi(2)).collect();

    let curvature = best.evidence / 2.0 * (near.pull - best.pull) / STEP;
    // The level is never less certain than the assumed entrants alone make it.
    let doubt = 1.0 / curvature.max(ASSUMED / 2.0);
    let doubts = squared_slopes.iter().map(|square| doubt * square).collect();

    // A prior that suits the field holds back an entrant far outside it. So where the results fix
    // the scale by themselves, as in a round robin, it is weakened again, as far as `USUAL`.
    let Precision { prior, ref diagonal, .. } = best.fit.precision;
    let shift = (dot(&squared_slopes, diagonal) / design.columns() as f64).sqrt();
    let weaker = (prior * (1.0 - (LEEWAY / shift).powi(2))).max(1.0 / (USUAL * USUAL));
    (Fit::new(design, weaker.min(prior), &best.fit.strengths), doubts)
}

/// Finds the level without pull by the secant method, within a bracket that only narrows.
fn search(design: &Design) -> Trial<'_> {
    // A few meetings each, as in a knockout, cannot show that a field is unusually wide.
    let each = design.size() as f64 / design.columns() as f64;
    let highest = 2.0 * (USUAL / 2.0 * each.sqrt()).clamp(USUAL, WIDEST).ln();
    let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
    let mut trial = Trial::new(design, 2.0 * (USUAL / 2.0).ln(), &vec![0.0; design.columns()]);
    let mut fall = 0.5;
    for _ in 0..MAX_TRIALS {
        *(if trial.pull > 0.0 { &mut below } else { &mut above }) = trial.level;
        let mut level = (trial.level + (trial.pull / fall).clamp(-1.5, 1.5)).min(highest);
        if level < below || level > above {
            level = below.midpoint(above);
        }
        if (level - trial.level).abs() < 0.005 {
            break;
        }
        let next = Trial::new(design, level, &trial.fit.strengths);
        fall = ((trial.pull - next.pull) / (level - trial.level)).max(0.01);
        trial = next;
    }
    trial
}

struct Trial<'a> {
    level: f64,
    fit: Fit<'a>,
    /// How many strengths the results settle, as opposed to the prior, plus the assumed ones.
    evidence: f64,
    /// The level that this fit suggests, less its own.
    pull: f64,
}

impl<'a> Trial<'a> {
    fn new(design: &'a Design, level: f64, start: &[f64]) -> Self {
        let prior = (-level).exp();
        let fit = Fit::new(design, prior, start);
        let settled = (design.columns() - 1) as f64 - prior * variance::total(&fit.precision);
        let evidence = settled.max(0.0) + ASSUMED;
        let squares = dot(&fit.strengths, &fit.strengths) + ASSUMED * USUAL * USUAL;
        Self { level, fit, evidence, pull: (squares / evidence).ln() - level }
    }
}
