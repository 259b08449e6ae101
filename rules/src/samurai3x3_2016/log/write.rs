//! From a record to a log.

use std::cmp::Ordering;

use super::{Document, Entry, GREETING, NO_WEAPON};
use crate::Log;
use crate::samurai3x3::log_file::pass_on;
use crate::samurai3x3_2016::play::{Battle, seat_of};
use crate::samurai3x3_2016::reply::Order;
use crate::samurai3x3_2016::settings::Settings;

/// `None` if the record is too damaged to play.
pub fn write(log: &Log) -> Option<String> {
    let settings = Settings::parse(&log.record.setup).ok()?;
    let mut battle = Battle::new(settings);
    let mut exchanges = log.record.turns.iter();
    let (mut disqualified_at, mut initial_response_times) = ([None; 2], [0; 2]);
    for seat in 0..2 {
        let exchange = exchanges.next()?;
        match pass_on(&mut battle, exchange) {
            Some(_) => initial_response_times[seat] = millis(exchange.wall_us),
            None => disqualified_at[seat] = Some(GREETING),
        }
    }
    let mut plays = Vec::new();
    for turn in 0..settings.turns {
        let (mut order, mut response_time) = (Order { weapon: NO_WEAPON, codes: Vec::new() }, 0);
        let out = &mut disqualified_at[seat_of(turn)];
        if out.is_none() {
            let exchange = exchanges.next()?;
            match pass_on(&mut battle, exchange) {
                Some(reply) => {
                    (order, response_time) = (Order::parse(reply).ok()?, millis(exchange.wall_us));
                }
                None => *out = Some(turn.into()),
            }
        }
        let territories = battle.territories();
        plays.push(Entry {
            samurai: order.weapon,
            response_time,
            actions: order.codes,
            territories,
        });
    }
    let acquired = battle.armies();
    let document = Document {
        title: String::new(),
        player_names: Some([0, 1].map(|seat| log.names.get(seat).cloned().unwrap_or_default())),
        initial_response_times,
        plays,
        winner: match acquired[0].cmp(&acquired[1]) {
            Ordering::Greater => "0".into(),
            Ordering::Equal => String::new(),
            Ordering::Less => "1".into(),
        },
        acquired: Some(acquired),
        disqualified_at,
    };
    Some(serde_json::to_string(&document).ok()? + "\n")
}

fn millis(micros: u64) -> i64 {
    (micros / 1000).cast_signed()
}
