//! Plays two programs against each other until a sequential test has told them apart.
//!
//! A *set* is two games with the same setup and seeds, and the sides swapped. Sets are counted in
//! order, however many slots play them, so that short games do not get in first.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{self, AtomicU32};
use std::sync::mpsc;

use shiai_ratings::Sprt;
use shiai_rules::Verdict;
use shiai_tournament::{Hash, Hasher, lot};
use shiai_worker::{Cancel, Slot};

use crate::arena::Arena;
use crate::failure::Outcome;

/// No fewer sets show that more would tell nothing.
const REPEATS: u64 = 8;

pub struct Duel {
    pub test: Sprt,
    /// For A and B, the games in which it had a verdict against it.
    pub disqualifications: [Vec<Disqualification>; 2],
    courses: HashSet<Hash>,
}

pub struct Disqualification {
    /// The verdict, the seat and the evidence.
    pub account: String,
    /// With these two, `shiai play` has the same game.
    pub seed: u64,
    pub players: Vec<usize>,
}

struct Set {
    /// A's scores less B's.
    lead: i64,
    disqualifications: [Vec<Disqualification>; 2],
    /// Of its replies and scores.
    course: Hash,
}

impl Duel {
    pub fn new(test: Sprt) -> Self {
        Self { test, disqualifications: Default::default(), courses: HashSet::new() }
    }

    pub fn distinct_sets(&self) -> u64 {
        self.courses.len() as u64
    }

    /// Repeats of one set are no evidence.
    pub fn is_repetitive(&self) -> bool {
        self.distinct_sets() == 1 && self.test.sets() > 1
    }

    pub fn decision(&self) -> Option<Ordering> {
        self.test.decision().filter(|_| !self.is_repetitive())
    }

    fn is_over(&self) -> bool {
        let is_futile = self.is_repetitive() || self.test.is_drawn();
        self.decision().is_some() || is_futile && self.test.sets() >= REPEATS
    }

    /// Plays at most `sets`, with the arena's two programs. After an error, the sets so far stand.
    pub fn play(
        &mut self,
        arena: &Arena,
        slots: usize,
        sets: u32,
        cancel: &Cancel,
        mut watch: impl FnMut(&Self),
    ) -> Outcome {
        let (next, (sender, results)) = (&AtomicU32::new(0), mpsc::channel());
        std::thread::scope(|threads| {
            for (number, sender) in std::iter::repeat_n(sender, slots).enumerate() {
                threads.spawn(move || {
                    let mut slot = Slot::new(&arena.site, number);
                    let draws =
                        std::iter::repeat_with(|| next.fetch_add(1, atomic::Ordering::Relaxed));
                    let mut draws = draws.take_while(|&draw| draw < sets);
                    draws.try_for_each(|draw| {
                        sender.send((draw, play_set(arena, &mut slot, draw, cancel))).ok()
                    })
                });
            }
            let mut early = BTreeMap::new();
            let counted = results.into_iter().try_for_each(|(draw, set)| {
                early.insert(u64::from(draw), set.map_err(Some)?);
                while let Some(set) = early.remove(&self.test.sets()) {
                    self.add(set);
                    watch(self);
                    if self.is_over() {
                        return Err(None);
                    }
                }
                Ok(())
            });
            cancel.cancel();
            counted.err().flatten().map_or(Ok(()), Err)
        })
    }

    fn add(&mut self, set: Set) {
        self.test.add(set.lead.cmp(&0));
        self.courses.insert(set.course);
        for (all, more) in self.disqualifications.iter_mut().zip(set.disqualifications) {
            all.extend(more);
        }
    }
}

fn play_set(arena: &Arena, slot: &mut Slot, draw: u32, cancel: &Cancel) -> Outcome<Set> {
    let seed = if draw == 0 { arena.seed } else { lot(arena.seed, "set", draw, &[]) };
    let (mut lead, mut disqualifications, mut course) = (0, [vec![], vec![]], Hasher::default());
    for swap in 0..2 {
        let players: Vec<usize> = arena.game.sides().iter().map(|side| (side + swap) % 2).collect();
        let record = arena.play(slot, &players, seed, cancel)?;
        for (&who, score) in players.iter().zip(&record.scores) {
            lead += if who == 0 { score.total() } else { -score.total() };
        }
        for (who, list) in disqualifications.iter_mut().enumerate() {
            let out = record.seats.iter().enumerate().find(|&(number, seat)| {
                players[arena.game.seats()[number]] == who && seat.verdict != Verdict::Ok
            });
            list.extend(out.map(|(number, seat)| {
                let name = arena.game.seat_name(number);
                let account = format!("{} as {name}: {}", seat.verdict, seat.reason);
                Disqualification { account, seed, players: players.clone() }
            }));
        }
        let replies: Vec<_> = record.turns.iter().map(|turn| &turn.reply).collect();
        course.update(format!("{replies:?}{:?}", record.scores).as_bytes());
    }
    Ok(Set { lead, disqualifications, course: course.finish() })
}
