//! Lets a format be written as it is told: pair this, await the results, then pair that.
//!
//! A script is run from its start whenever the tournament needs to know what comes next. Sections
//! that the journal has are handed back to it, and it stops at the first thing that is missing.

use shiai_rules::Game;

use super::History;
use crate::standings::Merit;
use crate::{EntrantId, GameId, Plan, Section, Tally, lot};

/// A tournament so far.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) game: &'static dyn Game,
    pub(crate) sections: &'a [Section],
    /// How many of the first sections have all their results.
    pub(crate) closed: usize,
    pub(crate) tallies: &'a [Tally],
    pub(crate) history: &'a History,
}

/// Where a script has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outlook {
    Pairing,
    Results,
    Over,
}

impl<'a> Course<'a> {
    pub(crate) fn outlook(self) -> Outlook {
        self.run(Purpose::Outlook).outlook
    }

    pub(crate) fn next_section(self) -> Option<Section> {
        self.run(Purpose::Pair).next
    }

    /// By entrant.
    pub(crate) fn merits(self) -> Vec<Merit> {
        self.run(Purpose::Rank).merits
    }

    fn run(self, purpose: Purpose) -> Script<'a> {
        let ranked = if purpose == Purpose::Rank { self.tallies.len() } else { 0 };
        let mut script = Script {
            course: self,
            purpose,
            at: 0,
            awaited: 0,
            outlook: Outlook::Results,
            next: None,
            merits: vec![Merit::default(); ranked],
        };
        if self.plan.format.run(&mut script).is_ok() {
            script.outlook = Outlook::Over;
        }
        script
    }
}

/// What a run is for. The rest of a script's work is left undone.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Outlook,
    Pair,
    Rank,
}

/// Stops a script.
pub(super) struct Waiting;

pub(super) struct Script<'a> {
    pub(super) course: Course<'a>,
    purpose: Purpose,
    /// The number of the next section.
    at: usize,
    /// What that was when results were last awaited.
    awaited: usize,
    outlook: Outlook,
    next: Option<Section>,
    merits: Vec<Merit>,
}

impl<'a> Script<'a> {
    /// The next section, which `pair` makes if the journal does not have it yet.
    pub(super) fn section(
        &mut self,
        pair: impl FnOnce(&Draw) -> Section,
    ) -> Result<&'a Section, Waiting> {
        if let Some(section) = self.course.sections.get(self.at) {
            self.at += 1;
            return Ok(section);
        }
        self.outlook = Outlook::Pairing;
        if self.purpose == Purpose::Pair {
            let follows_results = self.awaited == self.at;
            self.next = Some(Section { follows_results, ..pair(&self.draw()) });
        }
        Err(Waiting)
    }

    /// Goes on once every game of the sections so far is played.
    pub(super) fn await_results(&mut self) -> Result<(), Waiting> {
        self.awaited = self.at;
        if self.course.closed >= self.at { Ok(()) } else { Err(Waiting) }
    }

    /// Passes over all that the journal has, and returns how many sections that is.
    pub(super) fn skip_paired(&mut self) -> u32 {
        self.at = self.course.sections.len();
        self.at as u32
    }

    /// The lots of the next section.
    pub(super) fn draw(&self) -> Draw<'a> {
        Draw { plan: self.course.plan, section: self.at as u32 }
    }

    /// Sets where these entrants stand, until a later call.
    pub(super) fn rank(
        &mut self,
        entrants: impl IntoIterator<Item = EntrantId>,
        merit: impl Fn(EntrantId) -> Merit,
    ) {
        if self.purpose == Purpose::Rank {
            entrants.into_iter().for_each(|id| self.merits[id.index()] = merit(id));
        }
    }

    pub(super) fn rank_by_total(&mut self) {
        let tallies = self.course.tallies;
        self.rank(self.course.plan.ids(), |id| [0, tallies[id.index()].total, 0, 0, 0]);
    }

    /// The sums of the first `count` sections, whatever has started afresh since.
    pub(super) fn tallies_after(&self, count: usize) -> Vec<Tally> {
        let Course { plan, sections, tallies, .. } = self.course;
        if sections.len() <= count {
            return tallies.to_vec();
        }
        let mut tallies = vec![Tally::default(); tallies.len()];
        for (number, section) in (0..).zip(&sections[..count]) {
            for table in 0..section.tables.len() as u32 {
                section.count(
                    plan,
                    GameId { section: number, table },
                    table % 2 == 1,
                    &mut tallies,
                );
            }
        }
        tallies
    }

    /// Whether it may still go on to the next section.
    pub(super) fn is_in(&self, id: EntrantId) -> bool {
        !self.course.plan.is_withdrawn_in(id, self.at as u32)
    }

    /// Everyone, best seed first. The lists of several earlier rounds take turns, the unseeded
    /// follow by lot, and fillers come last.
    pub(super) fn seeds(&self) -> Seeds {
        let plan = self.course.plan;
        let mut listed = vec![(1, 0, 0); plan.entrants.len()];
        for (list, seeding) in plan.seeding.iter().enumerate() {
            for (number, id) in seeding.names.iter().filter_map(|name| plan.id(name)).enumerate() {
                let own_order = seeding.from.is_none();
                listed[id.index()] = (-1 + i32::from(own_order), number, list);
            }
        }
        let (mut order, draw): (Vec<_>, _) = (plan.ids().collect(), Draw { plan, section: 0 });
        order.sort_by_cached_key(|&id| {
            (plan.entrant(id).filler, listed[id.index()], draw.lot("seeds", &[id]))
        });
        let mut numbers = vec![0; order.len()];
        (0..).zip(&order).for_each(|(number, id)| numbers[id.index()] = number);
        Seeds { order, numbers }
    }
}

pub(super) struct Seeds {
    pub(super) order: Vec<EntrantId>,
    numbers: Vec<i64>,
}

impl Seeds {
    /// Greater for a better seed, and never above 0.
    pub(super) fn merit(&self, id: EntrantId) -> i64 {
        -self.numbers[id.index()]
    }
}

/// Deals entrants to groups back and forth, so that the groups are equally strong.
pub(super) fn snake(entrants: &[EntrantId], groups: usize) -> Vec<Vec<EntrantId>> {
    let mut dealt = vec![Vec::new(); groups];
    let turns = (0..groups).chain((0..groups).rev()).cycle();
    entrants.iter().zip(turns).for_each(|(&id, group)| dealt[group].push(id));
    dealt
}

/// The lots of one section.
pub(super) struct Draw<'a> {
    pub(super) plan: &'a Plan,
    pub(super) section: u32,
}

impl Draw<'_> {
    pub(super) fn lot(&self, purpose: &str, key: &[EntrantId]) -> u64 {
        let names: Vec<&str> = key.iter().map(|&id| &*self.plan.entrant(id).name).collect();
        lot(self.plan.seed, purpose, self.section, &names)
    }

    /// Seats the players of this section's `table` by lot.
    pub(super) fn seat(&self, table: usize, players: &[EntrantId]) -> Vec<EntrantId> {
        let (mut seated, table) = (players.to_vec(), table.to_string());
        seated.sort_by_cached_key(|&id| {
            lot(self.plan.seed, "seats", self.section, &[&table, &self.plan.entrant(id).name])
        });
        seated
    }

    /// The option of least cost. Each tied one gets a lot of its own, keyed by its `members`, and
    /// the least lot wins, which is uniform among them.
    pub(super) fn least<T>(
        &self,
        purpose: &str,
        options: impl IntoIterator<Item = T>,
        members: impl Fn(&T) -> &[EntrantId],
        cost: impl Fn(&T) -> u32,
    ) -> T {
        let costed: Vec<_> = options.into_iter().map(|option| (cost(&option), option)).collect();
        let least = costed.iter().map(|(cost, _)| *cost).min();
        let tied = costed.into_iter().filter(|(cost, _)| Some(*cost) == least);
        let winner = tied.min_by_key(|(_, option)| self.lot(purpose, members(option)));
        winner.expect("every step has options").1
    }
}

impl Section {
    /// An empty one. Unless `number` is 0, it is that number's `extra` of the one with this title.
    pub(super) fn titled(title: &str, number: u32, extra: &str) -> Self {
        let title = if number == 0 { title.into() } else { format!("{title}, {extra} {number}") };
        Self { title, extra: number > 0, ..Self::default() }
    }
}
