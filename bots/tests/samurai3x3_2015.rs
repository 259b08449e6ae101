//! The house players of SamurAI 3x3 2015, played in-process through the rules.

use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use serde_json::{Value, json};
use shiai_bots::{exists, names, player, serve};
use shiai_rules::{Reading, Step};

const GAME: &str = "samurai3x3-2015";

struct Played {
    /// By seat: everything that it was sent.
    inputs: [Vec<u8>; 6],
    /// By seat: each of its replies.
    replies: [Vec<String>; 6],
    scores: Vec<i64>,
}

/// Plays one army against another, with `seed + seat` for each seat. Panics at any fault.
fn play(armies: [&str; 2], setup: &Value, seed: u32) -> Played {
    let mut players =
        [0, 1, 2, 3, 4, 5].map(|seat| player(GAME, armies[seat / 3], seed + seat as u32).unwrap());
    let mut play = shiai_rules::game(GAME).unwrap().start(setup).unwrap();
    let (mut inputs, mut replies): ([Vec<u8>; 6], [Vec<String>; 6]) = Default::default();
    while let Some(step) = play.step() {
        let (seat, message, reader) = match step {
            Step::Ask(ask) => (ask.seat, ask.message, Some(ask.reader)),
            Step::Tell { seat, message } => (seat, message, None),
        };
        let mut unread = &message[..];
        let answer = players[seat].answer(&mut unread).unwrap();
        assert!(unread.is_empty());
        assert_eq!(answer.is_some(), reader.is_some());
        inputs[seat].extend(message);
        if let Some((answer, mut reader)) = answer.zip(reader) {
            let Ok(Reading::Done { reply, .. }) = reader.feed(answer.as_bytes()) else {
                panic!("{answer:?} is no reply");
            };
            assert_eq!(answer, format!("{reply}\n"));
            play.reply(&reply, Duration::ZERO).unwrap();
            replies[seat].push(answer);
        }
    }
    Played { inputs, replies, scores: play.scores().iter().map(|score| score.total()).collect() }
}

#[test]
fn exactly_the_listed_players_exist() {
    assert_eq!(names(GAME), ["idle", "random", "greedy", "hunter"]);
    assert!(names(GAME).iter().all(|name| exists(GAME, name)));
    assert!(!exists(GAME, "champion") && !exists("go", "idle") && names("go").is_empty());
}

#[test]
fn each_player_beats_the_one_before_it_on_either_side() {
    for pair in names(GAME).windows(2) {
        let won = |game: &u32| {
            let side = *game as usize % 2;
            let armies = [pair[1 - side], pair[side]];
            play(armies, &json!({}), 6 * game).scores[3 * side] > 300
        };
        let wins = (0..24).filter(won).count();
        assert!(wins >= 21, "{pair:?}: the stronger won {wins} of 24");
    }
}

#[test]
fn the_seed_decides_the_game() {
    for name in &names(GAME)[1..] {
        let replies = |seed| play([name, name], &json!({}), seed).replies;
        assert_eq!(replies(1), replies(1), "{name}");
        assert_ne!(replies(1), replies(2), "{name}");
    }
}

/// A failure here means that published tournaments with house players no longer rerun alike.
#[test]
fn a_seed_gives_the_same_game_in_every_release() {
    assert_eq!(play(["hunter", "greedy"], &json!({}), 2015).scores, [352, 390, 329, 21, 16, 3]);
    assert_eq!(play(["idle", "random"], &json!({}), 2015).scores, [1, 1, 1, 346, 335, 324]);
}

#[test]
fn games_run_their_course_on_every_board() {
    let sizes = (10..=20).flat_map(|width| (10..=20).map(move |height| (width, height)));
    let sized = sizes.map(|(width, height)| json!({"width": width, "height": height, "turns": 96}));
    let walled_in = json!({"homes": [[0, 0], [1, 0], [0, 1], [2, 0], [0, 2], [3, 0]], "turns": 96});
    for (setup, seed) in sized.chain([walled_in]).zip(0..) {
        for armies in [["hunter", "random"], ["idle", "greedy"]] {
            let played = play(armies, &setup, seed);
            assert!(played.replies.iter().all(|replies| replies.len() == 17), "{setup}");
        }
    }
}

/// Keeps each write apart, and insists on a flush between two.
#[derive(Default)]
struct Writes {
    flushed: Vec<String>,
    pending: Option<String>,
}

impl Write for Writes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        assert_eq!(self.pending.replace(String::from_utf8_lossy(bytes).into()), None);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flushed.push(self.pending.take().unwrap());
        Ok(())
    }
}

fn served(input: &[u8]) -> io::Result<Vec<String>> {
    let mut output = Writes::default();
    serve(player(GAME, "hunter", 0).unwrap().as_mut(), input, &mut output)?;
    Ok(output.flushed)
}

#[test]
fn serve_answers_each_whole_message_until_the_closing_or_the_end() {
    let Played { inputs: [input, ..], replies: [replies, ..], .. } =
        play(["hunter", "idle"], &json!({}), 0);
    assert_eq!(served(&[&input[..], b"not read\n"].concat()).unwrap(), replies);
    assert_eq!(served(&input[..input.len() - 10]).unwrap(), replies[..replies.len() - 1]);
    assert!(served(b"").unwrap().is_empty());
}

#[test]
fn text_of_another_protocol_is_an_error() {
    for input in ["hello\n", "192 0 3 15 15 20\n", "192 0 0 21 15 20\n", "192 0 0 15 15 20\n15 0\n"]
    {
        assert_eq!(served(input.as_bytes()).unwrap_err().kind(), ErrorKind::InvalidData, "{input}");
    }
}
