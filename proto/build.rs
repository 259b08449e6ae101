//! Generates the gRPC code with `protox`, so that no `protoc` is needed.

use std::error::Error;
use std::path::PathBuf;

use prost::Message;

/// The messages that the command line prints as JSON.
const PRINTED: [&str; 10] = [
    "ClusterStatus",
    "Progress",
    "Worker",
    "Standings",
    "Standing",
    "Rating",
    "Game",
    "Seat",
    "VoidedAttempt",
    "Build",
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=shiai");
    let files = ["admin", "blobs", "workers"].map(|name| format!("shiai/v1/{name}.proto"));
    let descriptors = protox::compile(files, ["."])?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), descriptors.encode_to_vec())?;

    let mut builder = tonic_prost_build::configure()
        .build_transport(false)
        .type_attribute(".shiai.v1.Ticket", "#[derive(PartialOrd, Ord)]")
        .field_attribute(".shiai.v1.Game.record_json", "#[serde(skip)]");
    for message in PRINTED {
        builder =
            builder.type_attribute(format!(".shiai.v1.{message}"), "#[derive(serde::Serialize)]");
    }
    Ok(builder.compile_fds(descriptors)?)
}
