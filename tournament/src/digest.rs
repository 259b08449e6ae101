//! The digest: one hash for everything that decides a result, and nothing that merely happened.

use shiai_rules::Record;

use crate::{GameId, Hash, Hasher};

/// The hash of the compact JSON `[game, setup, [[seat, reply], ..], [verdict, ..],
/// [[occupation, winning], ..]]`, with the setup's keys in order.
pub(crate) fn of_record(record: &Record) -> Hash {
    let replies: Vec<_> = record.turns.iter().map(|turn| (turn.seat, &turn.reply)).collect();
    let verdicts: Vec<_> = record.seats.iter().map(|seat| seat.verdict).collect();
    let scores: Vec<_> = record.scores.iter().map(|s| (s.occupation, s.winning)).collect();
    let mut setup = record.setup.clone();
    setup.sort_all_objects();
    Hash::of(&json(&(&record.game, setup, replies, verdicts, scores)))
}

/// Adds the line `[section, table, [name, ..], digest]` to a tournament's digest.
pub(crate) fn add_game(
    hasher: &mut Hasher,
    game: GameId,
    names: &[impl serde::Serialize],
    digest: Hash,
) {
    hasher.update(&json(&(game.section, game.table, names, digest)));
    hasher.update(b"\n");
}

fn json(value: &impl serde::Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("these values have only string keys")
}

#[cfg(test)]
mod tests {
    use shiai_rules::{Score, SeatRecord, Turn, Verdict};

    use super::*;

    #[test]
    fn a_record_is_hashed_as_documented_without_times_or_stderr() {
        let turn = |seat, reply| Turn { seat, reply, wall_us: 7, cpu_us: 5 };
        let late = SeatRecord {
            seed: 9,
            verdict: Verdict::Timeout,
            reason: "late".into(),
            stderr: "noise".into(),
            waived: vec![(0, 3)],
        };
        let record = Record {
            version: 1,
            game: "g".into(),
            setup: serde_json::json!({"b": 1, "a": [2]}),
            turns: vec![turn(0, Some("1 0".into())), turn(1, None)],
            seats: vec![SeatRecord::default(), late],
            frames: vec![(0, "seen".into())],
            scores: vec![Score { occupation: 5, winning: 300 }, Score::default()],
        };
        let text = r#"["g",{"a":[2],"b":1},[[0,"1 0"],[1,null]],["ok","timeout"],[[5,300],[0,0]]]"#;
        assert_eq!(of_record(&record), Hash::of(text.as_bytes()));

        let (mut hasher, digest) = (Hasher::default(), of_record(&record));
        add_game(&mut hasher, GameId { section: 2, table: 1 }, &["侍", "b"], digest);
        let line = format!("[2,1,[\"侍\",\"b\"],\"{digest}\"]\n");
        assert_eq!(hasher.finish(), Hash::of(line.as_bytes()));
    }
}
