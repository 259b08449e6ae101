//! Players of known strength. The `figures` example uses these too.

use std::cmp::Ordering;

use shiai_ratings::{Meeting, Rating, Sprt, rate};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// A number in `0.0..1.0`.
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.unit()).ln()).sqrt() * (std::f64::consts::TAU * self.unit()).cos()
    }

    fn shuffle(&mut self, items: &mut [u32]) {
        for last in (1..items.len()).rev() {
            items.swap(last, (self.unit() * (last + 1) as f64) as usize);
        }
    }

    /// The outcome for a side that leads by `elo`. `draws` is their rate between equals; it falls
    /// with the lead, and leaves the expected score as it is.
    pub fn outcome(&mut self, elo: f64, draws: f64) -> Ordering {
        let score = 1.0 / (1.0 + 10f64.powf(-elo / 400.0));
        let half = draws * score.min(1.0 - score);
        match self.unit() {
            x if x < score - half => Ordering::Greater,
            x if x < score + half => Ordering::Equal,
            _ => Ordering::Less,
        }
    }
}

/// How true ratings are distributed.
#[derive(Clone, Copy, Debug)]
pub enum Field {
    /// With this standard deviation.
    Normal(f64),
    /// Up to this far from the mean.
    Uniform(f64),
    /// Normal with a deviation of 150, but every fifth entrant is this much weaker.
    Broken(f64),
    /// Normal with a deviation of 150, but the first entrant is this far above the mean.
    Star(f64),
}

#[derive(Clone, Copy, Debug)]
pub enum Format {
    /// Every pair meets this often.
    RoundRobin(usize),
    /// This many sections of three a side, in which neighbours by running total meet.
    Sections(usize),
    Knockout,
}

#[derive(Clone, Copy, Debug)]
pub struct Contest {
    pub format: Format,
    pub entrants: usize,
    pub field: Field,
    pub draws: f64,
}

impl Contest {
    /// The true ratings, which average 0, and the meetings.
    pub fn play(self, random: &mut Random) -> (Vec<f64>, Vec<Meeting>) {
        let truth = self.truth(random);
        let mut meetings = Vec::new();
        let mut meet = |first: &[u32], second: &[u32], random: &mut Random| {
            let mean = |side: &[u32]| {
                side.iter().map(|&i| truth[i as usize]).sum::<f64>() / side.len() as f64
            };
            let outcome = random.outcome(mean(first) - mean(second), self.draws);
            meetings.push(Meeting { sides: [first.to_vec(), second.to_vec()], outcome });
            outcome
        };
        let mut order: Vec<u32> = (0..self.entrants as u32).collect();
        match self.format {
            Format::RoundRobin(times) => {
                for a in order.repeat(times) {
                    for b in 0..a {
                        meet(&[a], &[b], random);
                    }
                }
            }
            Format::Sections(sections) => {
                let mut totals = vec![0; self.entrants];
                for _ in 0..sections {
                    random.shuffle(&mut order);
                    order.sort_by_key(|&i| totals[i as usize]);
                    for table in order.as_chunks_mut::<6>().0 {
                        random.shuffle(table);
                        let points = meet(&table[..3], &table[3..], random) as i32;
                        for (seat, &i) in table.iter().enumerate() {
                            totals[i as usize] += if seat < 3 { points } else { -points };
                        }
                    }
                }
            }
            Format::Knockout => {
                while order.len() > 1 {
                    let winner =
                        |&[a, b]: &[u32; 2]| if meet(&[a], &[b], random).is_ge() { a } else { b };
                    order = order.as_chunks().0.iter().map(winner).collect();
                }
            }
        }
        (truth, meetings)
    }

    /// Over `runs` contests, the percentage of intervals that hold the truth, and their mean reach.
    pub fn coverage(self, runs: usize) -> (f64, f64) {
        let mut random = Random(1);
        let (mut held, mut reach) = (0.0, 0.0);
        for _ in 0..runs {
            let (truth, meetings) = self.play(&mut random);
            for (rating, truth) in rate(self.entrants, &meetings).into_iter().zip(truth) {
                let rating = rating.expect("everyone plays");
                held += f64::from(holds(rating, truth));
                reach += rating.high - rating.elo;
            }
        }
        let all = (runs * self.entrants) as f64;
        (100.0 * held / all, reach / all)
    }

    fn truth(self, random: &mut Random) -> Vec<f64> {
        let one = |i| match self.field {
            Field::Normal(deviation) => deviation * random.normal(),
            Field::Uniform(reach) => reach * (2.0 * random.unit() - 1.0),
            Field::Broken(gap) if i % 5 == 0 => 150.0 * random.normal() - gap,
            Field::Star(lead) if i == 0 => lead,
            Field::Broken(_) | Field::Star(_) => 150.0 * random.normal(),
        };
        let truth: Vec<f64> = (0..self.entrants).map(one).collect();
        let mean = truth.iter().sum::<f64>() / self.entrants as f64;
        truth.iter().map(|elo| elo - mean).collect()
    }
}

pub fn holds(rating: Rating, truth: f64) -> bool {
    (rating.low..=rating.high).contains(&truth)
}

/// What came of many tests, each played until it decided.
pub struct Comparisons {
    /// The percentage that named B.
    pub named_b: f64,
    pub mean_sets: f64,
    /// The percentage whose last interval held the truth.
    pub held: f64,
}

/// Runs copies of `test` on an A that leads by `elo`.
pub fn compare(test: &Sprt, elo: f64, draws: f64, runs: usize) -> Comparisons {
    let mut random = Random(1);
    let mut all = Comparisons { named_b: 0.0, mean_sets: 0.0, held: 0.0 };
    let percent = 100.0 / runs as f64;
    for _ in 0..runs {
        let mut test = test.clone();
        while test.decision().is_none() {
            test.add(random.outcome(elo, draws));
        }
        all.named_b += percent * f64::from(test.decision() == Some(Ordering::Less));
        all.mean_sets += test.sets() as f64 / runs as f64;
        all.held += percent * f64::from(holds(test.elo().expect("sets were played"), elo));
    }
    all
}
