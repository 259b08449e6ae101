//! What a coordinator turns down: oversized messages and uploads, and workers that do not fit.

use std::collections::HashMap;

use shiai_proto::v1::from_worker::Message;
use shiai_proto::v1::{FromWorker, Hello, SubmitRequest};
use shiai_proto::{MAX_BLOB_BYTES, MAX_MESSAGE_BYTES, PROTOCOL};
use shiai_tournament::Hash;
use tonic::Code;

use super::props::{Cup, connect, download, upload};

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_message_has_a_limit_and_a_streamed_blob_a_higher_one() {
    let cup = Cup::new(1);
    let leader = cup.coordinator(0, "");
    let to = connect(&leader.url).await;
    let submit = async |bytes| {
        to.admin().submit(SubmitRequest { plan_json: vec![b' '; bytes] }).await.unwrap_err()
    };
    assert_eq!(submit(MAX_MESSAGE_BYTES - 16).await.code(), Code::InvalidArgument);
    let refusal = submit(MAX_MESSAGE_BYTES).await;
    assert_eq!(refusal.code(), Code::OutOfRange);
    assert!(refusal.message().contains(&MAX_MESSAGE_BYTES.to_string()), "{refusal}");

    let hash = Hash::of(b"blob");
    for (size, data, cause) in [
        (MAX_BLOB_BYTES + 1, "blob", "is over the limit"),
        (3, "blob", "longer than announced"),
        (4, "blo", "does not match its hash"),
        (4, "blub", "does not match its hash"),
    ] {
        let refusal = upload(&to, hash, size, data.as_bytes()).await.unwrap_err();
        assert!(refusal.message().contains(cause), "{refusal}");
    }
    assert_eq!(std::fs::read_dir(cup.place.path("state-0/blobs")).unwrap().count(), 0);

    let large = vec![7; MAX_MESSAGE_BYTES + 1];
    upload(&to, Hash::of(&large), large.len() as u64, &large).await.unwrap();
    assert!(download(&to, Hash::of(&large)).await.unwrap() == large);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn an_incompatible_worker_is_turned_away_with_the_reason() {
    let mut cup = Cup::new(1);
    let leader = cup.coordinator(0, "");
    let to = connect(&leader.url).await;
    let versions = |ahead: u32| -> HashMap<String, u32> {
        let games = shiai_rules::GAMES.iter();
        games.map(|game| (game.id().into(), game.rules_version() + ahead)).collect()
    };
    let fitting = || Hello {
        protocol: PROTOCOL,
        name: "visitor".into(),
        slots: 1,
        architecture: std::env::consts::ARCH.into(),
        rules_versions: versions(0),
        ..Hello::default()
    };
    let greet = async |hello| {
        let hello = FromWorker { message: Some(Message::Hello(hello)) };
        to.workers().work(tokio_stream::once(hello)).await
    };
    for (hello, reason) in [
        (Hello { protocol: PROTOCOL + 1, ..fitting() }, "it speaks protocol"),
        (Hello { architecture: "vax".into(), ..fitting() }, "its architecture is \"vax\""),
        (Hello { rules_versions: versions(1), ..fitting() }, "of the rules of"),
        (Hello { rules_versions: HashMap::new(), ..fitting() }, "it has no rules"),
    ] {
        let refusal = greet(hello).await.unwrap_err();
        assert_eq!(refusal.code(), Code::FailedPrecondition);
        assert!(refusal.message().contains(reason), "{refusal}");
    }
    assert_eq!(cup.status()["workers"], serde_json::json!([]));
    greet(fitting()).await.unwrap();

    let nameless = cup.worker("\u{7f}", "").wait();
    nameless.exited(1).said("turned this worker away: its name holds a control character");
}
