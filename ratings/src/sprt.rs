//! Wald's sequential probability ratio test of "A is stronger by the margin" against "B is".
//!
//! The hypotheses mirror each other, so a draw is as likely under both and carries no evidence.
//! What is left is a walk: a step up for a win, a step down for a loss. Without draws a win's odds
//! are those of the margin, and the walk ends on the wrong side with at most the error rate. Draws
//! only help, since the same expected score then needs better odds in the decisive sets.

use std::cmp::Ordering;

use crate::{ELO, Rating, Z, draws::Scatter};

/// Which of two programs, A and B, is stronger.
///
/// If one is stronger by at least the margin, the other is named with at most the error rate,
/// whatever the rate of draws and wherever the caller gives up. The sets must be independent.
#[derive(Clone, Debug, PartialEq)]
pub struct Sprt {
    step: f64,
    bound: f64,
    wins: u64,
    draws: u64,
    losses: u64,
    decision: Option<Ordering>,
}

impl Sprt {
    /// The margin should be positive and the error rate between 0 and 0.5. If either is 0, negative
    /// or NaN the test never decides; at a rate of 0.5 or more, the first decisive set does.
    pub fn new(margin_elo: f64, error_rate: f64) -> Self {
        let step = if margin_elo > 0.0 { margin_elo.min(1e6) / ELO } else { 0.0 };
        let rate = if error_rate > 0.0 { error_rate.min(0.5) } else { 0.0 };
        let bound = (1.0 - rate).ln() - rate.ln();
        Self { step, bound, wins: 0, draws: 0, losses: 0, decision: None }
    }

    /// Counts a set: `Greater` if A won it, `Equal` for a draw.
    pub fn add(&mut self, outcome: Ordering) {
        match outcome {
            Ordering::Greater => self.wins += 1,
            Ordering::Equal => self.draws += 1,
            Ordering::Less => self.losses += 1,
        }
        let llr = self.llr();
        if self.decision.is_none() && llr != 0.0 && llr.abs() >= self.bound {
            self.decision = Some(self.wins.cmp(&self.losses));
        }
    }

    /// `Greater` if A is stronger, `Less` if B is. Once made it stands, even if more sets are added.
    pub fn decision(&self) -> Option<Ordering> {
        self.decision
    }

    /// Whether there have been only draws, and so many that a lead of the margin would have ended
    /// one of them otherwise, but for the error rate. The test itself would go on for ever.
    pub fn is_drawn(&self) -> bool {
        // With that lead, at least this share of the sets is decisive.
        let decisive = (self.step / 2.0).tanh();
        let error_rate = 1.0 / (1.0 + self.bound.exp());
        self.draws == self.sets() && (1.0 - decisive).powf(self.draws as f64) <= error_rate
    }

    /// The log likelihood ratio, positive in A's favour.
    pub fn llr(&self) -> f64 {
        self.step * (self.wins as f64 - self.losses as f64)
    }

    /// The test decides when the ratio reaches this or its negative.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    pub fn wins(&self) -> u64 {
        self.wins
    }

    pub fn draws(&self) -> u64 {
        self.draws
    }

    pub fn losses(&self) -> u64 {
        self.losses
    }

    pub fn sets(&self) -> u64 {
        self.wins + self.draws + self.losses
    }

    /// A's lead over B, once there is a set. The interval is Wilson's, narrowed for draws. It does
    /// not allow for the test's having stopped at a moment that flatters the winner.
    pub fn elo(&self) -> Option<Rating> {
        if self.sets() == 0 {
            return None;
        }
        // Half a win and half a loss keep a clean sweep finite.
        let (wins, losses) = (self.wins as f64 + 0.5, self.losses as f64 + 0.5);
        let draws = self.draws as f64;
        let (won, lost) = (wins + draws / 2.0, losses + draws / 2.0);
        let information = won * lost / (won + lost);
        let scatter = Scatter { squares: information - draws / 4.0, draws };
        // In log odds, Wilson's interval is symmetric and this simple.
        let reach = ELO * 2.0 * (Z / 2.0 * (scatter.dispersion() / information).sqrt()).asinh();
        let elo = ELO * (won.ln() - lost.ln());
        Some(Rating { elo, low: elo - reach, high: elo + reach })
    }
}
