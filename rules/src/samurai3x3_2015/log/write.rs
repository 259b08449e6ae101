//! From a record to the JSON form of the log.

use super::remark::remark;
use super::{BANNER, DISQUALIFIED, SIGHT_AND_BUDGET, Wrapper, shape, spaced};
use crate::samurai3x3::log_file::pass_on;
use crate::samurai3x3::{Cell, SamuraiId, Size};
use crate::samurai3x3_2015::play::{Battle, seat_of};
use crate::samurai3x3_2015::settings::{Settings, Setup};
use crate::{Log, Play, Turn};

const OUT: &str = "-1";

/// `None` if the record is too damaged to play.
pub fn write(log: &Log) -> Option<String> {
    let setup = Setup::parse(&log.record.setup).ok()?;
    let Settings { turns, turn_ms, winning_points, .. } = setup.settings;
    let mut text = header(&setup, &log.names);
    let mut battle = Battle::new(setup);
    let mut exchanges = log.record.turns.iter();
    for _greeting in SamuraiId::ALL {
        pass_on(&mut battle, exchanges.next()?);
    }
    for turn in 0..turns {
        let seat = seat_of(turn);
        let (actions, remark) = if battle.disqualified[seat] {
            (OUT.into(), DISQUALIFIED.into())
        } else {
            play_turn(&mut battle, SamuraiId::ALL[seat], exchanges.next()?)
        };
        text += &format!("# Turn {turn}/{turns}\n# <samurai id>\n{seat}\n");
        text += &format!("# <think time> <used time>\n{turn_ms} 0\n");
        text += &format!("{actions}\n# Comments\n\"{remark}\"\n");
    }
    let scores = battle.scores();
    let wrapper = Wrapper {
        scores: std::array::from_fn(|seat| scores[seat].total()),
        log: [],
        winner: String::new(),
        winning_points: Some(winning_points).filter(|&n| n != Settings::default().winning_points),
        replay: text.lines().map(String::from).collect(),
    };
    Some(serde_json::to_string_pretty(&wrapper).ok()? + "\n")
}

fn header(setup: &Setup, names: &[String]) -> String {
    let Settings { size: Size { width, height }, turns, cure_period, homes, .. } = setup.settings;
    let mut text = format!("{BANNER}\n# <game name> <#turns> <width> <height>\n");
    text += &format!("\"SamurAI 3x3\" {turns} {width} {height} {cure_period}\n");
    text += "# Army sizes\n 3 3\n# Samurai Info\n";
    for (seat, id) in SamuraiId::ALL.into_iter().enumerate() {
        let name = cleaned(names.get(seat).map_or("", String::as_str));
        let Cell { x, y } = homes[seat];
        text += &format!("# Army {} Samurai {}\n", id.side(), id.weapon() as u8);
        text += &format!("\"{name}\" {} {}\n", setup.ranks[seat], setup.totals[seat]);
        text +=
            &format!("{}\n{} {x} {y}\n", spaced(&shape(id.weapon())), spaced(&SIGHT_AND_BUDGET));
    }
    text
}

/// The log has no escapes.
fn cleaned(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || "\"\u{2028}\u{2029}".contains(c), "");
    if name.is_empty() { "noname".into() } else { name }
}

/// Returns the lines for the actions that succeeded, and the remark.
fn play_turn(battle: &mut Battle, id: SamuraiId, exchange: &Turn) -> (String, String) {
    let injured = battle.field[id].cure > 0;
    let Some(reply) = pass_on(battle, exchange) else { return (OUT.into(), "Timed out".into()) };
    let mut codes = reply.split(' ');
    let done: String = codes.by_ref().take(battle.last.performed).flat_map(|c| [c, " "]).collect();
    let remark = match codes.next() {
        None | Some("0") => String::new(),
        Some(_) if injured => "Trying to act under recovery".into(),
        Some(code) => remark(&battle.field, &battle.last, id, code),
    };
    (format!("# Actions\n{done}0"), remark)
}
