//! The posterior's curvature, which is the inverse of the strengths' covariance.
//!
//! As a table it would take a gigabyte for 12,000 entrants, so it is kept as a weight for each
//! meeting, and only ever multiplied by vectors.

use crate::design::Design;

/// Bounds the time on any input. A tournament needs a few dozen.
const MAX_ITERATIONS: usize = 300;

pub(crate) struct Precision<'a> {
    pub(crate) design: &'a Design,
    /// What each meeting tells about its lead.
    pub(crate) weights: Vec<f64>,
    /// One over the prior's variance. No eigenvalue is less.
    pub(crate) prior: f64,
    pub(crate) diagonal: Vec<f64>,
}

impl<'a> Precision<'a> {
    pub(crate) fn new(design: &'a Design, weights: Vec<f64>, prior: f64) -> Self {
        let mut diagonal = vec![prior; design.columns()];
        for (row, weight) in design.rows().zip(&weights) {
            for term in row.0 {
                diagonal[term.column()] += weight * term.share() * term.share();
            }
        }
        Self { design, weights, prior, diagonal }
    }

    /// At most the squared length, in standard deviations, of the solution for `target`.
    pub(crate) fn reach(&self, target: &[f64]) -> f64 {
        dot(target, target) / self.prior
    }

    /// Solves for `target` by conjugate gradients, until the error's `reach` is within `tolerance`.
    /// The target's mean is left out, and the solution has none.
    pub(crate) fn solve(&self, target: &[f64], tolerance: f64) -> Vec<f64> {
        let mut rest = centred(target.to_vec());
        let mut solution = vec![0.0; rest.len()];
        let mut direction = vec![0.0; rest.len()];
        let mut last_size = f64::INFINITY;
        for _ in 0..MAX_ITERATIONS {
            if self.reach(&rest) <= tolerance {
                break;
            }
            let guess = centred(rest.iter().zip(&self.diagonal).map(|(r, d)| r / d).collect());
            let size = dot(&rest, &guess);
            for (direction, guess) in direction.iter_mut().zip(guess) {
                *direction = guess + size / last_size * *direction;
            }
            let image = centred(self.times(&direction));
            let length = size / dot(&direction, &image);
            add(&mut solution, length, &direction);
            add(&mut rest, -length, &image);
            last_size = size;
        }
        solution
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut image: Vec<f64> = vector.iter().map(|x| self.prior * x).collect();
        for (row, weight) in self.design.rows().zip(&self.weights) {
            row.credit(weight * row.lead(vector), &mut image);
        }
        image
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn add(vector: &mut [f64], times: f64, other: &[f64]) {
    for (x, other) in vector.iter_mut().zip(other) {
        *x += times * other;
    }
}

pub(crate) fn centred(mut vector: Vec<f64>) -> Vec<f64> {
    let mean = vector.iter().sum::<f64>() / vector.len() as f64;
    vector.iter_mut().for_each(|x| *x -= mean);
    vector
}
