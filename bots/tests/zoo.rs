//! The zoo's names, and its reference game against games driven by hand.

use std::collections::HashSet;
use std::time::Duration;

use serde_json::Value;
use shiai_bots::zoo::{Expected, MEMBERS, expected, is_member, thinker};
use shiai_bots::{exists, names, player, run};
use shiai_rules::{GAMES, Game, Reading, Score, Step, Verdict};

const LIMIT: Duration = Duration::from_millis(20);

fn drill(game: &dyn Game) -> Value {
    game.setup(&game.drill_settings(LIMIT), &Default::default())
}

fn seeds(game: &dyn Game) -> Vec<u32> {
    (7..).take(game.seats().len()).collect()
}

/// `program` as the first player, among `greedy` ones.
fn among_greedy(game: &dyn Game, program: &str) -> Expected {
    let mut programs = vec!["greedy"; game.players()];
    programs[0] = program;
    expected(game, &drill(game), &programs, &seeds(game)).unwrap()
}

/// The scores of `greedy` players, of which the first is out at this ask, from 1.
fn scores_if_out_at(game: &dyn Game, fatal: Option<u32>) -> Vec<Score> {
    let greedy = |seed| (player(game.id(), "greedy", seed).unwrap(), 0);
    let mut seats: Vec<_> = seeds(game).into_iter().map(greedy).collect();
    let mut play = game.start(&drill(game)).unwrap();
    while let Some(step) = play.step() {
        let Step::Ask(mut ask) = step else { continue };
        let (player, asks) = &mut seats[ask.seat];
        *asks += 1;
        if game.seats()[ask.seat] == 0 && Some(*asks) == fatal {
            play.fault();
            continue;
        }
        let text = player.answer(&mut &ask.message[..]).unwrap().unwrap();
        let Ok(Reading::Done { reply, .. }) = ask.reader.feed(text.as_bytes()) else {
            panic!("{text:?} is no reply");
        };
        play.reply(&reply, Duration::ZERO).unwrap();
    }
    play.scores()
}

fn outcome(game: &dyn Game, fatal: Option<u32>, verdict: Verdict) -> Expected {
    let of_player = |&player| if player == 0 { verdict } else { Verdict::Ok };
    let verdicts = game.seats().iter().map(of_player).collect();
    Expected { scores: scores_if_out_at(game, fatal), verdicts }
}

#[test]
fn every_member_has_a_name_of_its_own_in_every_game() {
    let limits = [Duration::ZERO, LIMIT, Duration::MAX];
    let programs: HashSet<_> = (MEMBERS.iter())
        .flat_map(|member| limits.map(|limit| member.program(limit)))
        .chain(MEMBERS.iter().map(|member| format!("zoo-{}", member.name)))
        .chain(limits.map(thinker))
        .collect();
    assert_eq!(programs.len(), 4 * MEMBERS.len() + 3);
    for program in &programs {
        assert!(is_member(program) && !exists("go", program), "{program}");
        for game in GAMES {
            assert!(exists(game.id(), program) && !names(game.id()).contains(&&**program));
        }
    }
}

#[test]
fn a_name_holds_the_limit_or_the_effort() {
    let late = MEMBERS.iter().find(|member| member.name == "late").unwrap();
    assert_eq!(late.program(Duration::from_micros(99_001)), "zoo-late-100");
    assert_eq!(thinker(Duration::from_millis(16)), "zoo-think-16000");
}

#[test]
fn other_names_are_not_from_the_zoo() {
    let malformed = ["zoo-late-", "zoo-late-0", "zoo-late-+5", "zoo-late-600001", "zoo-late-1-1"];
    let unknown = ["late", "zoo-", "zoo-lion", "zoo-greedy", "zoo-think", "zoo-think-4294967296"];
    let game = GAMES[0].id();
    for name in malformed.into_iter().chain(unknown) {
        assert!(!is_member(name) && !exists(game, name), "{name}");
        assert!(run(game, name, 0).unwrap_err().to_string().contains(name));
    }
    assert!(!is_member("greedy"));
}

#[test]
fn a_member_is_expected_to_play_greedy_until_it_is_out() {
    for &game in GAMES {
        for member in MEMBERS {
            let fatal = match member.name {
                "chatty" | "ponder" => None,
                "deaf" | "hog" => Some(1),
                _ => Some(3),
            };
            let found = among_greedy(game, &member.program(LIMIT));
            assert_eq!(found, outcome(game, fatal, member.verdict), "{}", member.name);
        }
        // In 2011 the second ask is for the dog, whose first step scores nothing.
        let near = if game.id() == "samurai-dogs-2011" { 4 } else { 2 };
        let scores = [None, Some(1), Some(near), Some(3)].map(|at| scores_if_out_at(game, at));
        assert!(scores[..3].iter().all(|other| *other != scores[3]), "the ask must show");
    }
}

#[test]
fn a_member_that_was_told_too_short_a_limit_is_in_time() {
    for &game in GAMES {
        for name in ["zoo-late-1", "zoo-late-once-1", "zoo-drip-1"] {
            assert_eq!(among_greedy(game, name), outcome(game, None, Verdict::Ok), "{name}");
        }
        assert_eq!(among_greedy(game, "zoo-late"), outcome(game, Some(3), Verdict::Timeout));
    }
}

#[test]
fn a_thinker_is_out_after_the_greeting_if_it_needs_the_whole_limit() {
    for &game in GAMES {
        let with = |cpu| among_greedy(game, &thinker(cpu));
        assert_eq!(with(LIMIT - Duration::from_micros(1)), outcome(game, None, Verdict::Ok));
        for cpu in [LIMIT, 1000 * LIMIT] {
            assert_eq!(with(cpu), outcome(game, Some(2), Verdict::Timeout));
        }
    }
}

#[test]
fn a_table_that_cannot_be_played_is_an_error() {
    for &game in GAMES {
        let (setup, seeds, greedy) = (drill(game), seeds(game), vec!["greedy"; game.players()]);
        assert!(expected(game, &setup, &greedy[1..], &seeds).is_err());
        assert!(expected(game, &setup, &greedy, &seeds[1..]).is_err());
        assert!(expected(game, &Value::from(3), &greedy, &seeds).is_err());
        let error = expected(game, &setup, &vec!["lion"; game.players()], &seeds).unwrap_err();
        assert!(error.message.contains("lion"), "{error}");
    }
}
