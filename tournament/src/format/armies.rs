//! Seats six as two armies of three, so that team-mates, weapons and first moves even out.

use std::collections::HashMap;

use super::script::Draw;
use crate::EntrantId;

/// Players at one table.
pub(super) const TABLE: usize = 6;

const PERMUTATIONS: [[usize; 3]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// Three entrants; once armed, in the order of their weapons.
type Army = [EntrantId; 3];

/// What the seating of earlier sections has been.
pub(crate) struct Armies {
    together: HashMap<(EntrantId, EntrantId), u32>,
    weapons: Vec<[u32; 3]>,
    moved_first: Vec<u32>,
}

impl Armies {
    pub(super) fn new(entrants: usize) -> Self {
        Self {
            together: HashMap::new(),
            weapons: vec![[0; 3]; entrants],
            moved_first: vec![0; entrants],
        }
    }

    pub(super) fn add(&mut self, table: &[EntrantId]) {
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

    /// Puts a table into seat order.
    pub(super) fn seat(&self, draw: &Draw, mut six: [EntrantId; TABLE]) -> Vec<EntrantId> {
        six.sort();
        let armies = draw.least(
            "armies",
            splits(six),
            |split| split.as_flattened(),
            |split| {
                let together = |pair| self.together.get(&pair).copied().unwrap_or(0);
                split.iter().flat_map(pairs).map(together).sum()
            },
        );
        let [a, b] = armies.map(|army| {
            draw.least(
                "weapons",
                assignments(army),
                |army| &army[..],
                |army| {
                    army.iter()
                        .enumerate()
                        .map(|(weapon, id)| self.weapons[id.index()][weapon])
                        .sum()
                },
            )
        });
        let seated = draw.least(
            "first",
            [[a, b], [b, a]],
            |both| both.as_flattened(),
            |[first, _]| first.iter().map(|id| self.moved_first[id.index()]).sum(),
        );
        seated.concat()
    }
}

fn pairs(&[a, b, c]: &Army) -> [(EntrantId, EntrantId); 3] {
    [(a, b), (a, c), (b, c)].map(|(x, y)| (x.min(y), x.max(y)))
}

/// The ten ways to split six into threes. The first of them is always in the first army.
pub(super) fn splits(six: [EntrantId; TABLE]) -> impl Iterator<Item = [Army; 2]> {
    (1..TABLE).flat_map(|b| (b + 1..TABLE).map(move |c| (b, c))).map(move |(b, c)| {
        let mut rest = (1..TABLE).filter(|&i| i != b && i != c).map(|i| six[i]);
        [[six[0], six[b], six[c]], std::array::from_fn(|_| rest.next().expect("three remain"))]
    })
}

/// The six ways to arm three.
pub(super) fn assignments(army: Army) -> [Army; 6] {
    PERMUTATIONS.map(|order| order.map(|i| army[i]))
}
