//! A cluster of real processes: its failures, its access control and its operation.

mod access;
mod full_disk;
mod leaders;
mod limits;
mod monitoring;
mod operations;
mod props;
mod redis_access;
mod redis_outages;
mod s3;
mod sentinel;
mod workers;
