//! A state folder and an archive of format version 1. Later versions must read them as they are.

use std::fs;

use crate::rig::{Place, repository};

const DIGEST: &str = "25271818ba083bf4772ccf6f934bc3a2f90964d83fe3995a778031685d13101e";

/// Even a reader leaves files beside a database.
fn copy(place: &Place, path: &str) {
    let from = repository("cli/tests/fixtures/version-1").join(path);
    if from.is_dir() {
        for entry in fs::read_dir(from).unwrap() {
            copy(place, &format!("{path}/{}", entry.unwrap().file_name().display()));
        }
    } else {
        place.write(path, fs::read(from).unwrap());
    }
}

#[test]
fn both_open_verify_and_rerun_to_their_digest() {
    let place = Place::new();
    for from in ["state", "archive.zip"] {
        copy(&place, from);
        place.run(&format!("verify {from} --digest {DIGEST}")).succeeded();
        let rerun = place.run(&format!("rerun {from} --state {from}-again")).succeeded();
        rerun.printed("identical: 2 games").printed(DIGEST);
    }
    place.run("import archive.zip --state imported").succeeded();
    assert_eq!(place.standings("--state imported"), place.standings("--state state"));
}
