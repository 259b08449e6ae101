//! The house players of the 2011 game, played in-process through the rules.

use std::io::{self, ErrorKind};
use std::time::Duration;

use serde_json::{Value, json};
use shiai_bots::{exists, names, player, serve};
use shiai_rules::random::Random;
use shiai_rules::{Reading, Step};

const GAME: &str = "samurai-dogs-2011";

struct Played {
    /// All that seat 0 was sent, and all that it wrote.
    input: String,
    output: String,
    scores: Vec<i64>,
}

/// Plays with `seed + seat` for each seat. Panics at any fault.
fn play(names: [&str; 4], setup: &Value, seed: u32) -> Played {
    let mut players = [0, 1, 2, 3].map(|seat| player(GAME, names[seat], seed + seat as u32));
    let mut play = shiai_rules::game(GAME).unwrap().start(setup).unwrap();
    let (mut input, mut output) = (String::new(), String::new());
    while let Some(Step::Ask(mut ask)) = play.step() {
        let mut unread = &ask.message[..];
        let answer = players[ask.seat].as_mut().unwrap().answer(&mut unread).unwrap().unwrap();
        assert!(unread.is_empty());
        let Ok(Reading::Done { reply, used }) = ask.reader.feed(answer.as_bytes()) else {
            panic!("{answer:?} is no reply");
        };
        assert!(used == answer.len() && answer.starts_with(&reply), "{answer:?}");
        play.reply(&reply, Duration::ZERO).unwrap();
        if ask.seat == 0 {
            input += str::from_utf8(&ask.message).unwrap();
            output += &answer;
        }
    }
    Played { input, output, scores: play.scores().iter().map(|score| score.total()).collect() }
}

#[test]
fn exactly_the_listed_players_exist() {
    assert_eq!(names(GAME), ["idle", "random", "greedy", "hunter"]);
    assert!(names(GAME).iter().all(|name| exists(GAME, name)));
    assert!(!exists(GAME, "champion"));
}

#[test]
fn each_player_outscores_three_of_the_one_before_it() {
    for pair in names(GAME).windows(2) {
        let (mut stronger, mut all) = (0, 0);
        for seat in 0..4 {
            let mut table = [pair[0]; 4];
            table[seat] = pair[1];
            let scores = play(table, &json!({}), 4 * seat as u32).scores;
            stronger += scores[seat];
            all += scores.iter().sum::<i64>();
        }
        // An equal player would get a quarter.
        assert!(10 * stronger > 3 * all, "{pair:?}: the stronger got {stronger} of {all}");
    }
}

#[test]
fn the_seed_decides_the_game() {
    for name in &names(GAME)[1..] {
        let input = |seed| play([name; 4], &json!({"turns": 10}), seed).input;
        assert!(input(1) == input(1) && input(1) != input(2), "{name}");
    }
}

/// A failure here means that published tournaments with house players no longer rerun alike.
#[test]
fn a_seed_gives_the_same_game_in_every_release() {
    let scores = play(["hunter", "greedy", "random", "idle"], &json!({}), 2011).scores;
    assert_eq!(scores, [2369, 2047, 144, 0]);
}

/// Any maze of these cells, with the starts side by side on row 1.
fn scattered(cells: &[u8], random: &mut Random) -> Value {
    let mut cell = |x, y| match (x, y) {
        (0 | 16, _) | (_, 0 | 16) => '*',
        (..=8, 1) => ' ',
        _ => cells[random.below(cells.len() as u32) as usize].into(),
    };
    let rows: Vec<String> = (0..17).map(|y| (0..17).map(|x| cell(x, y)).collect()).collect();
    let [samurai, dogs] = [1, 2].map(|first| [0, 2, 4, 6].map(|x| [first + x, 1, 0]));
    json!({"rows": rows, "samurai": samurai, "dogs": dogs, "turns": 20})
}

#[test]
fn games_run_their_course_on_any_map() {
    for (cells, seed) in ["*", " ", "p", "b", "**s", "* sbp", "** sb"].into_iter().zip(0..) {
        let setup = scattered(cells.as_bytes(), &mut Random::new(seed.into()));
        let played = play(["hunter", "greedy", "random", "idle"], &setup, seed);
        assert_eq!(played.output.lines().count(), 40, "{setup}");
    }
}

fn served(input: &str) -> io::Result<String> {
    let mut output = Vec::new();
    serve(player(GAME, "hunter", 0).unwrap().as_mut(), input.as_bytes(), &mut output)?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn serve_answers_each_whole_message_until_the_end() {
    let Played { input, output, .. } = play(["hunter"; 4], &json!({"turns": 3}), 0);
    assert_eq!(served(&input).unwrap(), output);
    assert_eq!(served(&input[..input.len() - 1]).unwrap().lines().count(), 5);
    assert_eq!(served("").unwrap(), "");
}

#[test]
fn text_of_another_protocol_is_an_error() {
    let input = play(["idle"; 4], &json!({"turns": 1}), 0).input;
    for (line, replacement) in [
        (0, "hello"),
        (1, "4"),
        (2, "15 15"),
        (4, "sssssssssssssssss"),
        (20, "0 -1 -1 0 1 5"),
        (21, "0 0 0 0"),
        (22, "0 1 1 0 3 0"),
    ] {
        let mut lines: Vec<_> = input.lines().collect();
        lines[line] = replacement;
        let error = served(&lines.join("\n")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData, "{replacement}");
    }
}
