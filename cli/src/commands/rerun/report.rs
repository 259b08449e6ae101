//! What reruns have shown, for a reader.

use shiai_archive::{Answer, Cause, Comparison, Divergence, Spread};
use shiai_rules::{Game, moment};

use crate::failure::Outcome;
use crate::output::{Table, count, print};

pub(super) fn ranks(spread: &[Spread], seeds: u32) -> Outcome {
    let mut table = Table::new(&[">rank", "name", ">best", ">median", ">worst", ">qualified", ""]);
    let has_cut = spread.iter().any(|line| line.qualifies);
    for line in spread {
        let (qualified, mark) = (
            if has_cut { format!("{} of {seeds}", line.qualified) } else { "-".into() },
            if line.qualifies { "qualifies" } else { "" },
        );
        table.row(&[
            &line.rank,
            &line.name,
            &line.best,
            &line.median,
            &line.worst,
            &qualified,
            &mark,
        ]);
    }
    table.print()?;
    print(format!(
        "\nthe first and last columns are the original's; the rest are of {}",
        count(seeds, "other seed")
    ))
}

pub(super) fn divergences(comparison: &Comparison, game: &dyn Game, same_tables: bool) -> Outcome {
    if same_tables {
        print(format!(
            "{} of {} diverged\n\n",
            comparison.divergences.len(),
            count(comparison.games, "game")
        ))?;
        let mut table = Table::new(&["entrant", ">diverged first", ">games", "causes"]);
        for one in &comparison.entrants {
            let causes: Vec<_> = one
                .causes
                .iter()
                .map(|(&cause, times)| format!("{times} x {}", words(cause)))
                .collect();
            table.row(&[&one.name, &one.diverged_first, &one.games, &causes.join("; ")]);
        }
        table.print().and_then(|()| print(""))?;
    }
    let Some(Divergence { game: id, turn, seat, entrant, cause, original, rerun }) =
        comparison.divergences.first()
    else {
        return Ok(());
    };
    let who = entrant
        .as_ref()
        .zip(*seat)
        .map(|(name, seat)| format!(", {}: {name} as {}", moment(*turn), game.seat_name(seat)));
    print(format!(
        "first divergence: {id}{}\n  cause:    {}",
        who.unwrap_or_default(),
        words(*cause)
    ))?;
    for (label, answer) in [("original:", original), ("rerun:", rerun)] {
        if let Some(Answer { reply, verdict, wall_us }) = answer {
            let what = reply.as_ref().map_or(verdict.to_string(), |reply| format!("{reply:?}"));
            print(format!("  {label:9} {what} after {:.1} ms", *wall_us as f64 / 1e3))?;
        }
    }
    Ok(())
}

fn words(cause: Cause) -> &'static str {
    match cause {
        Cause::Answer => "a different answer to the same input",
        Cause::Timing => "timing: it was in time only once",
        Cause::Clock => "a different answer to input that differed only in the time left",
        Cause::Build => "it could be built only once",
        Cause::Referee => "the referee made another game of the same replies",
    }
}
