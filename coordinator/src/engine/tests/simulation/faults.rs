//! What can go wrong.

use super::coordinator::Coordinator;
use super::worker::Worker;
use super::world::{Scene, World};
use crate::store::memory::State;

/// Returns `None` if there was nothing to strike.
type Inject = fn(&mut World) -> Option<()>;

pub(super) const FAULTS: [(&str, Inject); 13] = [
    ("a busy worker crashed", |world| strike_worker(world, Worker::crash)),
    ("a busy worker's call broke", |world| strike_worker(world, Worker::hang_up)),
    ("a busy worker froze", |world| {
        strike_worker(world, |worker, scene| worker.away_until = scene.within(60))
    }),
    ("a busy worker was cut off", |world| {
        strike_worker(world, |worker, scene| worker.cut_off_until = scene.within(60))
    }),
    ("a host began to fail", |world| {
        strike_worker(world, |worker, scene| worker.host_faults = 1 + scene.chance.below(4))
    }),
    ("a worker was to garble a record", |world| {
        strike_worker(world, |worker, _| worker.garbles_next_record = true)
    }),
    ("the leader crashed", |world| {
        let until = world.scene.within(50);
        coordinator(world, true).map(|leader| leader.crash(until))
    }),
    ("the standby crashed", |world| {
        coordinator(world, true)?;
        let until = world.scene.within(50);
        coordinator(world, false).map(|standby| standby.crash(until))
    }),
    ("the leader froze", |world| {
        let (tick, until) = (world.scene.tick, world.scene.within(60));
        let stale_clock = world.scene.chance.one_in(2).then_some(tick);
        let leader = coordinator(world, true)?;
        (leader.away_until, leader.stale_clock) = (until, stale_clock);
        Some(())
    }),
    ("the organiser paused", |world| {
        coordinator(world, true)?.engine.as_mut()?.pause("spring").ok().map(drop)
    }),
    ("the store was down", |world| {
        world.outage_until = world.scene.within(40);
        Some(())
    }),
    ("the store was to lose a reply", |world| {
        world.server.state().lose_reply = true;
        Some(())
    }),
    ("the store came back shorter", come_back_shorter),
];

fn strike_worker(world: &mut World, strike: fn(&mut Worker, &mut Scene)) -> Option<()> {
    let worker = &mut world.workers[world.scene.chance.below(world.workers.len())];
    (worker.is_busy() && worker.away_until <= world.scene.tick)
        .then(|| strike(worker, &mut world.scene))
}

fn coordinator<'a>(world: &'a mut World, leading: bool) -> Option<&'a mut Coordinator> {
    let tick = world.scene.tick;
    world.coordinators.iter_mut().find(|it| it.away_until <= tick && it.engine.is_some() == leading)
}

fn come_back_shorter(world: &mut World) -> Option<()> {
    let (mut state, chance) = (world.server.state(), &mut world.scene.chance);
    let events = |state: &State| -> usize {
        state.tournaments.values().map(|stored| stored.journal.len()).sum()
    };
    let kept = if chance.one_in(6) { 0 } else { state.writes().saturating_sub(chance.below(20)) };
    let before = events(&state);
    state.restart_with(kept);
    (events(&state) < before).then_some(())
}
