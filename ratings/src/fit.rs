//! The strengths under a given prior, by Newton's method.

use std::f64::consts::FRAC_PI_8;

use crate::{
    design::Design,
    draws::Scatter,
    logistic,
    precision::{Precision, add, centred},
};

/// Bounds the time on any input.
const MAX_STEPS: usize = 100;

/// The mean square of the strengths' errors, in standard deviations, at which the fit ends.
const TOLERANCE: f64 = 2e-7;

pub(crate) struct Fit<'a> {
    /// By column. They average 0.
    pub(crate) strengths: Vec<f64>,
    pub(crate) dispersion: f64,
    pub(crate) precision: Precision<'a>,
    /// Of the log posterior.
    slope: Vec<f64>,
}

impl<'a> Fit<'a> {
    /// Climbs from `start`, which must average 0. `prior` is one over the prior's variance.
    pub(crate) fn new(design: &'a Design, prior: f64, start: &[f64]) -> Self {
        let softenings = softenings(design, prior);
        let tolerance = TOLERANCE * design.columns() as f64;
        let mut fit = Self::at(design, prior, &softenings, start.to_vec());
        for _ in 0..MAX_STEPS {
            let distance = fit.precision.reach(&fit.slope);
            if distance <= tolerance {
                break;
            }
            let step = fit.precision.solve(&fit.slope, (distance / 1e3).max(tolerance / 2.0));
            // A meeting's weight changes at most e-fold for each unit of lead, so a step of this
            // length is sure to climb.
            let most = design.rows().map(|row| row.lead(&step).abs()).fold(0.0, f64::max);
            add(&mut fit.strengths, if most <= 1.5 { 1.0 } else { most.ln_1p() / most }, &step);
            fit = Self::at(design, prior, &softenings, fit.strengths);
        }
        fit
    }

    fn at(design: &'a Design, prior: f64, softenings: &[f64], strengths: Vec<f64>) -> Self {
        let mut slope = vec![0.0; design.columns()];
        let mut weights = Vec::with_capacity(design.scores.len());
        let mut scatter = Scatter::default();
        for ((row, &score), softening) in design.rows().zip(&design.scores).zip(softenings) {
            let expected = logistic(softening * row.lead(&strengths));
            row.credit(score - expected, &mut slope);
            weights.push(softening * expected * (1.0 - expected));
            scatter.add(score, expected);
        }
        let dispersion = scatter.dispersion();
        slope.iter_mut().chain(&mut weights).for_each(|x| *x /= dispersion);
        add(&mut slope, -prior, &strengths);
        let precision = Precision::new(design, weights, prior);
        Self { strengths, dispersion, precision, slope: centred(slope) }
    }
}

/// A lead that is itself in doubt predicts a score nearer to a half, as if it were this much of
/// itself (MacKay's approximation). Without that a field with few meetings looks too narrow.
///
/// The doubt is that of even meetings. Were it to follow the fit, a clean sweep would never settle.
fn softenings(design: &Design, prior: f64) -> Vec<f64> {
    let mut scatter = Scatter::default();
    design.scores.iter().for_each(|&score| scatter.add(score, 0.5));
    let weights = vec![0.25 / scatter.dispersion(); design.scores.len()];
    let even = Precision::new(design, weights, prior);
    let variances: Vec<f64> = even.diagonal.iter().map(|d| 1.0 / d).collect();
    design.rows().map(|row| 1.0 / (1.0 + FRAC_PI_8 * row.variance(&variances)).sqrt()).collect()
}
