//! The variance of each strength about the mean of all: the diagonal of the precision's inverse.

use crate::precision::{Precision, add, dot};

/// Up to this many entrants the matrix is inverted. The time for that grows with the cube.
const EXACT: usize = 300;

pub(crate) fn of_strengths(precision: &Precision) -> Vec<f64> {
    // Where meetings are many, samples cost more and have less to add.
    find(precision, (10_000_000 / precision.design.size()).clamp(8, 64))
}

/// Their sum, in which the errors of sampling mostly cancel.
pub(crate) fn total(precision: &Precision) -> f64 {
    find(precision, (200_000 / precision.design.size()).clamp(1, 16)).iter().sum()
}

fn find(precision: &Precision, samples: usize) -> Vec<f64> {
    if precision.design.columns() <= EXACT { exact(precision) } else { sampled(precision, samples) }
}

fn exact(precision: &Precision) -> Vec<f64> {
    let n = precision.design.columns();
    // Only the prior holds the mean. Pinning it keeps its large variance from swamping the rest.
    let pin = precision.diagonal.iter().sum::<f64>() / n as f64;
    let mut matrix = vec![vec![pin / n as f64; n]; n];
    for (row, weight) in precision.design.rows().zip(&precision.weights) {
        for a in row.0 {
            row.credit(weight * a.share(), &mut matrix[a.column()]);
        }
    }

    // Each row in turn becomes that of the Cholesky factor's inverse. The columns' squares then
    // sum to the variances.
    let mut variances = vec![-1.0 / (n as f64 * (precision.prior + pin)); n];
    let mut inverse: Vec<Vec<f64>> = Vec::with_capacity(n);
    for (i, entries) in matrix.iter().enumerate() {
        let factor: Vec<f64> = inverse.iter().map(|earlier| dot(earlier, entries)).collect();
        let pivot = (precision.prior + (entries[i] - dot(&factor, &factor)).max(0.0)).sqrt();
        let mut row = vec![0.0; i + 1];
        row[i] = 1.0 / pivot;
        for (earlier, factor) in inverse.iter().zip(factor) {
            add(&mut row, -factor / pivot, earlier);
        }
        variances.iter_mut().zip(&row).for_each(|(variance, x)| *variance += x * x);
        inverse.push(row);
    }
    variances
}

/// A strength's variance is what it would be if all others were known, which is exact and usually
/// most of it, plus what it inherits from their errors. Only the latter is sampled: noise whose
/// covariance is the precision solves to errors whose covariance is the inverse.
fn sampled(precision: &Precision, samples: usize) -> Vec<f64> {
    let n = precision.design.columns();
    // Measuring from the mean takes a little off.
    let own = 1.0 - 2.0 / n as f64;
    let mut variances: Vec<f64> = precision.diagonal.iter().map(|d| own / d).collect();
    let mut signs = Signs(0);
    for _ in 0..samples {
        let mut noise: Vec<f64> = (0..n).map(|_| signs.draw() * precision.prior.sqrt()).collect();
        for (row, weight) in precision.design.rows().zip(&precision.weights) {
            row.credit(signs.draw() * weight.sqrt(), &mut noise);
        }
        let errors = precision.solve(&noise, 0.2);
        for (i, variance) in variances.iter_mut().enumerate() {
            *variance += (errors[i] - noise[i] / precision.diagonal[i]).powi(2) / samples as f64;
        }
    }
    variances
}

/// A fixed stream of 1 and -1: the top bits of SplitMix64.
struct Signs(u64);

impl Signs {
    fn draw(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z >> 63) as f64 * 2.0 - 1.0
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Ordering;

    use super::*;
    use crate::{Meeting, design::Design};

    fn design(entrants: u32, pairs: impl Iterator<Item = (u32, u32)>) -> Design {
        let meeting = |(a, b)| Meeting { sides: [vec![a], vec![b]], outcome: Ordering::Equal };
        Design::new(entrants as usize, &pairs.map(meeting).collect::<Vec<_>>())
    }

    fn groups(entrants: u32, size: u32) -> impl Iterator<Item = (u32, u32)> {
        (0..entrants).flat_map(move |a| (a / size * size..a).map(move |b| (a, b)))
    }

    #[test]
    fn a_round_robin_has_the_variance_that_algebra_gives() {
        let design = design(10, groups(10, 10));
        let variances = exact(&Precision::new(&design, vec![0.25; 45], 0.5));
        assert_eq!(variances.len(), 10);
        assert!(variances.iter().all(|v| (v - 0.9 / (10.0 * 0.25 + 0.5)).abs() < 1e-12));
    }

    #[test]
    fn sampling_agrees_with_inverting_however_entrants_are_linked() {
        let linked = groups(240, 6).chain((1..40).map(|group| (group * 6, group / 2 * 6)));
        for (name, design, tolerance) in [
            ("round robin", design(240, groups(240, 240)), 0.002),
            ("two halves", design(240, groups(240, 120)), 0.15),
            ("linked groups", design(240, linked), 0.08),
            ("chain", design(240, (1..240).map(|a| (a - 1, a))), 0.05),
        ] {
            let precision = Precision::new(&design, vec![0.25; design.scores.len()], 0.2);
            let pairs = sampled(&precision, 64).into_iter().zip(exact(&precision));
            let error = pairs.map(|(a, b)| ((a / b).sqrt() - 1.0).abs()).sum::<f64>() / 240.0;
            assert!(error < tolerance, "{name}: widths are off by {error}");
        }
    }
}
