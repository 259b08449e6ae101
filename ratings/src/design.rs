//! The meetings as a sparse matrix: a row for each one, a column for each entrant that met another.

use std::cmp::Ordering;

use crate::Meeting;

/// An entrant's part in a meeting. It is small because reading these takes most of the time.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    column: u32,
    share: f32,
}

impl Term {
    pub(crate) fn column(self) -> usize {
        self.column as usize
    }

    /// What a unit of its strength adds to the first side's lead. A row's shares sum to 0.
    pub(crate) fn share(self) -> f64 {
        self.share.into()
    }
}

pub(crate) struct Design {
    /// The entrant of each column.
    pub(crate) entrants: Vec<usize>,
    /// The first side's score in each row: 0, 0.5 or 1.
    pub(crate) scores: Vec<f64>,
    terms: Vec<Term>,
    /// Where each row starts in `terms`, and where the last one ends.
    starts: Vec<usize>,
}

impl Design {
    pub(crate) fn new(entrants: usize, meetings: &[Meeting]) -> Self {
        let mut design = Self { entrants: vec![], scores: vec![], terms: vec![], starts: vec![0] };
        let mut columns = vec![None; entrants];
        // Shares as numerators, so that an entrant on both sides cancels exactly.
        let mut parts: Vec<(u32, i64)> = Vec::new();
        for Meeting { sides: [first, second], outcome } in meetings {
            let unknown = first.iter().chain(second).any(|&entrant| entrant as usize >= entrants);
            if unknown || first.is_empty() || second.is_empty() {
                continue;
            }
            parts.clear();
            parts.extend(first.iter().map(|&entrant| (entrant, second.len() as i64)));
            parts.extend(second.iter().map(|&entrant| (entrant, -(first.len() as i64))));
            parts.sort_unstable();

            let start = design.terms.len();
            for same in parts.chunk_by(|a, b| a.0 == b.0) {
                let entrant = same[0].0 as usize;
                let numerator: i64 = same.iter().map(|part| part.1).sum();
                if numerator != 0 {
                    let column = *columns[entrant].get_or_insert_with(|| {
                        design.entrants.push(entrant);
                        design.entrants.len() as u32 - 1
                    });
                    let share = numerator as f32 / (first.len() as f32 * second.len() as f32);
                    design.terms.push(Term { column, share });
                }
            }
            if design.terms.len() > start {
                design.starts.push(design.terms.len());
                design.scores.push(match outcome {
                    Ordering::Less => 0.0,
                    Ordering::Equal => 0.5,
                    Ordering::Greater => 1.0,
                });
            }
        }
        design
    }

    pub(crate) fn columns(&self) -> usize {
        self.entrants.len()
    }

    /// The number of terms, which is the cost of one pass over the meetings.
    pub(crate) fn size(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.starts.windows(2).map(|ends| Row(&self.terms[ends[0]..ends[1]]))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a>(pub(crate) &'a [Term]);

impl Row<'_> {
    /// The first side's strength less the second's.
    pub(crate) fn lead(self, strengths: &[f64]) -> f64 {
        self.0.iter().map(|term| term.share() * strengths[term.column()]).sum()
    }

    /// The lead's variance, were the strengths independent.
    pub(crate) fn variance(self, variances: &[f64]) -> f64 {
        self.0.iter().map(|term| term.share() * term.share() * variances[term.column()]).sum()
    }

    /// Gives each entrant its share of `amount`.
    pub(crate) fn credit(self, amount: f64, totals: &mut [f64]) {
        for term in self.0 {
            totals[term.column()] += term.share() * amount;
        }
    }
}
