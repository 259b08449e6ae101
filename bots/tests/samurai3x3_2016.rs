//! The house players of SamurAI 3x3 2016, played in-process through the rules.

use std::io::{self, ErrorKind};
use std::time::Duration;

use serde_json::json;
use shiai_bots::{exists, names, player, serve};
use shiai_rules::{Reading, Step};

const GAME: &str = "samurai3x3-2016";

#[derive(Default)]
struct Played {
    /// By seat: each message and the reply to it.
    exchanges: [Vec<(String, String)>; 2],
    scores: Vec<i64>,
}

/// Plays a game with `seed + seat` for each seat. Panics at any fault.
fn play(armies: [&str; 2], seed: u32) -> Played {
    let mut players = [0, 1].map(|seat| player(GAME, armies[seat], seed + seat as u32).unwrap());
    let mut play = shiai_rules::game(GAME).unwrap().start(&json!({})).unwrap();
    let mut played = Played::default();
    while let Some(Step::Ask(mut ask)) = play.step() {
        let mut unread = &ask.message[..];
        let answer = players[ask.seat].answer(&mut unread).unwrap().unwrap();
        assert!(unread.is_empty());
        let Ok(Reading::Done { reply, .. }) = ask.reader.feed(answer.as_bytes()) else {
            panic!("{answer:?} is no reply");
        };
        assert_eq!(answer, format!("{reply}\n"));
        play.reply(&reply, Duration::ZERO).unwrap();
        played.exchanges[ask.seat].push((String::from_utf8(ask.message).unwrap(), answer));
    }
    Played { scores: play.scores().iter().map(|score| score.total()).collect(), ..played }
}

#[test]
fn exactly_the_listed_players_exist() {
    assert_eq!(names(GAME), ["idle", "random", "greedy", "hunter"]);
    assert!(names(GAME).iter().all(|name| exists(GAME, name)) && !exists(GAME, "champion"));
}

#[test]
fn each_player_beats_the_one_before_it_on_either_side() {
    for pair in names(GAME).windows(2) {
        let won = |game: &u32| {
            let side = *game as usize % 2;
            let scores = play([pair[1 - side], pair[side]], 2 * game).scores;
            scores[side] > scores[1 - side]
        };
        let wins = (0..24).filter(won).count();
        assert!(wins >= 20, "{pair:?}: the stronger won {wins} of 24");
    }
}

#[test]
fn no_turn_is_wasted_while_a_samurai_can_act() {
    let mut waits = 0;
    for (armies, seed) in [["hunter", "greedy"], ["random", "hunter"]].into_iter().zip(0..) {
        for (message, reply) in play(armies, seed).exchanges.iter().flat_map(|seat| &seat[1..]) {
            let lines = message.lines().skip(1).take(3).map(|line| line.split(' ').collect());
            let ready: Vec<_> = lines.map(|own: Vec<_>| own[2] == "0" && own[4] == "0").collect();
            if ready.contains(&true) {
                assert!(ready[reply[..1].parse::<usize>().unwrap()], "{reply} to {message}");
            } else {
                assert_eq!(&reply[1..], " 0\n");
                waits += 1;
            }
        }
    }
    assert!(waits > 0, "nobody was injured");
}

#[test]
fn the_seed_decides_the_game() {
    for name in &names(GAME)[1..] {
        let exchanges = |seed| play([name, name], seed).exchanges;
        assert!(exchanges(1) == exchanges(1) && exchanges(1) != exchanges(2), "{name}");
    }
}

/// A failure here means that published tournaments with house players no longer rerun alike.
#[test]
fn a_seed_gives_the_same_game_in_every_release() {
    let scores = [["hunter", "greedy"], ["idle", "random"]].map(|armies| play(armies, 2016).scores);
    assert_eq!(scores, [[127, 52], [3, 45]]);
}

fn served(input: &str) -> io::Result<String> {
    let mut output = Vec::new();
    serve(player(GAME, "hunter", 0).unwrap().as_mut(), input.as_bytes(), &mut output)?;
    Ok(String::from_utf8(output).unwrap())
}

#[test]
fn serve_answers_each_whole_message_until_the_end() {
    let [exchanges, _] = play(["hunter", "idle"], 0).exchanges;
    let (messages, replies): (Vec<_>, Vec<_>) = exchanges.into_iter().unzip();
    let input = messages.concat();
    assert_eq!(served(&input).unwrap(), replies.concat());
    assert_eq!(served(&input[..input.len() - 10]).unwrap(), replies[..48].concat());
    assert_eq!(served("").unwrap(), "");
}

#[test]
fn text_of_another_protocol_is_an_error() {
    for input in ["hello\n", "2\n", "192 0 0 15 15 20\n", "0\n0\n1 2 3\n"] {
        assert_eq!(served(input).unwrap_err().kind(), ErrorKind::InvalidData, "{input}");
    }
}
