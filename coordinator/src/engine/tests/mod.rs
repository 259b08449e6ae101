//! Short scenarios on the in-memory store, and a simulation that mixes their faults at random.

mod bench;
mod control;
mod dispatch;
mod failover;
mod games;
mod joining;
mod leases;
mod recovery;
mod reports;
mod rig;
mod simulation;
