//! The `sections` format: neighbours in the standings meet, in armies and roles that even out.

use std::collections::HashMap;

use crate::{EntrantId, Plan, lot};

/// Players at one table: two armies of three.
pub(crate) const TABLE: usize = 6;

const PERMUTATIONS: [[usize; 3]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// Three entrants; once armed, in the order of their weapons.
type Army = [EntrantId; 3];

/// What the seating of earlier sections has been.
pub(crate) struct History {
    together: HashMap<(EntrantId, EntrantId), u32>,
    weapons: Vec<[u32; 3]>,
    moved_first: Vec<u32>,
}

impl History {
    pub(crate) fn new(entrants: usize) -> Self {
        Self {
            together: HashMap::new(),
            weapons: vec![[0; 3]; entrants],
            moved_first: vec![0; entrants],
        }
    }

    pub(crate) fn add(&mut self, table: &[EntrantId]) {
        for (side, army) in table.as_chunks::<3>().0.iter().enumerate() {
            for pair in pairs(army) {
                *self.together.entry(pair).or_default() += 1;
            }
            for (weapon, entrant) in army.iter().enumerate() {
                self.weapons[entrant.index()][weapon] += 1;
                self.moved_first[entrant.index()] += u32::from(side == 0);
            }
        }
    }

    /// The tables of `section`, each in seat order.
    pub(crate) fn pair(&self, plan: &Plan, section: u32, totals: &[i64]) -> Vec<Vec<EntrantId>> {
        let draw = Draw { plan, section };
        let mut order: Vec<EntrantId> = (0..totals.len() as u32).map(EntrantId).collect();
        order.sort_by_cached_key(|&id| (-totals[id.index()], draw.lot("order", &[id])));
        order.as_chunks().0.iter().map(|&six| self.seat(&draw, six)).collect()
    }

    fn seat(&self, draw: &Draw, mut six: [EntrantId; TABLE]) -> Vec<EntrantId> {
        six.sort();
        let splits = (1..TABLE).flat_map(|b| (b + 1..TABLE).map(move |c| (b, c))).map(|(b, c)| {
            let mut rest = (1..TABLE).filter(|&i| i != b && i != c).map(|i| six[i]);
            [[six[0], six[b], six[c]], std::array::from_fn(|_| rest.next().expect("three remain"))]
        });
        let armies = draw.least("armies", splits, |split| {
            let together = |pair| self.together.get(&pair).copied().unwrap_or(0);
            split.iter().flat_map(pairs).map(together).sum()
        });
        let [a, b] = armies.map(|army| {
            let assignments = PERMUTATIONS.iter().map(|order| [order.map(|i| army[i])]);
            draw.least("weapons", assignments, |[army]| {
                army.iter().enumerate().map(|(weapon, id)| self.weapons[id.index()][weapon]).sum()
            })[0]
        });
        let seated = draw.least("first", [[a, b], [b, a]].into_iter(), |[first, _]| {
            first.iter().map(|id| self.moved_first[id.index()]).sum()
        });
        seated.concat()
    }
}

fn pairs(&[a, b, c]: &Army) -> [(EntrantId, EntrantId); 3] {
    [(a, b), (a, c), (b, c)].map(|(x, y)| (x.min(y), x.max(y)))
}

/// The lots of one section.
struct Draw<'a> {
    plan: &'a Plan,
    section: u32,
}

impl Draw<'_> {
    fn lot(&self, purpose: &str, key: &[EntrantId]) -> u64 {
        let names: Vec<&str> = key.iter().map(|id| &*self.plan.entrants[id.index()].name).collect();
        lot(self.plan.seed, purpose, self.section, &names)
    }

    /// The option of least cost. Each tied one gets a lot of its own and the least lot wins, which
    /// is uniform among them.
    fn least<const N: usize>(
        &self,
        purpose: &str,
        options: impl Iterator<Item = [Army; N]>,
        cost: impl Fn(&[Army; N]) -> u32,
    ) -> [Army; N] {
        let costed: Vec<_> = options.map(|option| (cost(&option), option)).collect();
        let least = costed.iter().map(|(cost, _)| *cost).min();
        let tied = costed.into_iter().filter(|(cost, _)| Some(*cost) == least);
        let winner = tied.min_by_key(|(_, option)| self.lot(purpose, option.as_flattened()));
        winner.expect("every step has options").1
    }
}
