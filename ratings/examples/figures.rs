//! Measures the figures in docs/ratings.md.

#[path = "../tests/ratings/simulation.rs"]
mod simulation;

use std::time::Instant;

use shiai_ratings::{Sprt, rate};
use simulation::{Contest, Field::*, Format::*, Random, compare, holds};

fn main() {
    for (format, entrants, field, draws, runs) in [
        (RoundRobin(2), 8, Normal(200.0), 0.0, 2000),
        (RoundRobin(1), 136, Normal(200.0), 0.0, 50),
        (RoundRobin(1), 136, Normal(200.0), 0.6, 50),
        (RoundRobin(1), 136, Broken(800.0), 0.2, 50),
        (Knockout, 64, Normal(200.0), 0.0, 200),
        (Knockout, 1024, Normal(200.0), 0.0, 20),
        (Sections(100), 96, Normal(100.0), 0.0, 100),
        (Sections(100), 96, Normal(300.0), 0.0, 100),
        (Sections(100), 96, Broken(800.0), 0.0, 100),
        (Sections(10), 600, Normal(300.0), 0.0, 20),
        (Sections(100), 600, Uniform(500.0), 0.2, 10),
        (Sections(100), 600, Broken(800.0), 0.0, 10),
        (Sections(100), 600, Normal(700.0), 0.0, 10),
        (Sections(300), 6000, Normal(300.0), 0.0, 1),
        (Sections(300), 6000, Broken(800.0), 0.0, 1),
        (Sections(100), 12000, Normal(300.0), 0.0, 1),
    ] {
        let contest = Contest { format, entrants, field, draws };
        let (held, reach) = contest.coverage(runs);
        let (_, meetings) = contest.play(&mut Random(1));
        let start = Instant::now();
        std::hint::black_box(rate(entrants, &meetings));
        println!("{contest:?} x {runs}: {held:.1}% held, ±{reach:.0}, {:.1?}", start.elapsed());
    }

    let contest = Contest { format: RoundRobin(1), entrants: 136, field: Star(600.0), draws: 0.0 };
    let (mut held, mut elo) = (0, 0.0);
    for seed in 0..100 {
        let (truth, meetings) = contest.play(&mut Random(seed));
        let star = rate(contest.entrants, &meetings)[0].expect("everyone plays");
        held += u32::from(holds(star, truth[0]));
        elo += star.elo / 100.0;
    }
    println!("{contest:?} x 100: the star averages {elo:.0}, {held}% held");

    for elo in [0.0, 10.0, 20.0, 50.0, 200.0] {
        for draws in [0.0, 0.5, 0.9] {
            let all =
                compare(&Sprt::new(20.0, 0.05), elo, draws, if elo == 0.0 { 2000 } else { 10_000 });
            println!(
                "A leads by {elo}, draws {draws}: B named {:.2}%, {:.0} sets, {:.1}% held",
                all.named_b, all.mean_sets, all.held
            );
        }
    }
}
