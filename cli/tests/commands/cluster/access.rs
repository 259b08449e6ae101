//! Tokens and TLS.

use prost::Message;
use prost_types::FileDescriptorSet;
use tonic::transport::Channel;
use tonic::{Code, Request};
use tonic_prost::ProstCodec;

use super::props::{Cup, PATIENT, issue_certificates};
use crate::rig::{Running, SHIAI};

const ADMIN: &str = "admin-s3cret";
const WORKER: &str = "worker-s3cret";
const TOKEN_FILES: &str = "--admin-token-file admin.token --worker-token-file worker.token";

fn cup_with_token_files() -> Cup {
    let cup = Cup::new(1);
    cup.place.write("admin.token", format!("{ADMIN}\n"));
    cup.place.write("worker.token", format!("{WORKER}\n"));
    cup.place.write("wrong.token", "wrong-s3cret");
    cup
}

/// The path of every method that a coordinator serves.
fn methods() -> Vec<String> {
    let sets = [
        shiai_proto::DESCRIPTORS,
        tonic_health::pb::FILE_DESCRIPTOR_SET,
        tonic_reflection::pb::v1::FILE_DESCRIPTOR_SET,
        tonic_reflection::pb::v1alpha::FILE_DESCRIPTOR_SET,
    ];
    let mut paths = Vec::new();
    for file in sets.into_iter().flat_map(|set| FileDescriptorSet::decode(set).unwrap().file) {
        for service in &file.service {
            let service_path = format!("/{}.{}", file.package(), service.name());
            paths.extend(service.method.iter().map(|one| format!("{service_path}/{}", one.name())));
        }
    }
    paths
}

/// Sends one empty message, which suits every kind of method.
async fn call(channel: &Channel, path: &str, token: Option<&str>) -> Code {
    let mut request = Request::new(tokio_stream::once(()));
    if let Some(token) = token {
        request.metadata_mut().insert("authorization", format!("Bearer {token}").parse().unwrap());
    }
    let mut client = tonic::client::Grpc::new(channel.clone());
    client.ready().await.unwrap();
    let reply = client.streaming(request, path.parse().unwrap(), ProstCodec::<(), ()>::default());
    reply.await.map_or_else(|status| status.code(), |_| Code::Ok)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn every_rpc_needs_its_own_token() {
    let cup = cup_with_token_files();
    let leader = cup.coordinator(0, TOKEN_FILES);
    let channel = Channel::from_shared(leader.url.clone()).unwrap().connect().await.unwrap();
    let methods = methods();
    assert!(methods.iter().any(|path| path == "/shiai.v1.Admin/Delete"), "{methods:?}");
    for path in &methods {
        for wrong in [None, Some(""), Some("wrong"), Some(&ADMIN[..5]), Some("admin-s3cret2")] {
            assert_eq!(
                call(&channel, path, wrong).await,
                Code::Unauthenticated,
                "{path} {wrong:?}"
            );
        }
        for (token, closed) in [(WORKER, "/shiai.v1.Admin/"), (ADMIN, "/shiai.v1.Workers/")] {
            let code = call(&channel, path, Some(token)).await;
            assert_eq!(code == Code::PermissionDenied, path.starts_with(closed), "{path} {token}");
            assert!(!matches!(code, Code::Unauthenticated | Code::Unimplemented), "{path} {token}");
        }
    }
}

#[test]
fn a_cluster_with_tokens_and_tls_plays_and_logs_no_token() {
    let mut cup = cup_with_token_files();
    issue_certificates(&cup.place, "ours");
    issue_certificates(&cup.place, "theirs");
    cup.variables.extend([("SHIAI_LOG", "trace".into()), ("SHIAI_TLS_CA", "ours/ca.pem".into())]);
    let tls = "--tls-cert ours/cert.pem --tls-key ours/key.pem";
    let leader = cup.coordinator(0, &format!("{PATIENT} {TOKEN_FILES} {tls}"));
    assert!(leader.url.starts_with("https://"));

    let ended = [
        cup.run("status").exited(1).said("the token is missing or wrong"),
        cup.run("status --token-file wrong.token").exited(1).said("missing or wrong"),
        cup.run("status --token-file worker.token").exited(1).said("needs the admin token"),
        cup.run("status --token-file admin.token").succeeded(),
        cup.worker("x", "--token-file wrong.token")
            .wait()
            .exited(1)
            .said("turned this worker away"),
        cup.worker("x", "--token-file admin.token").wait().exited(1).said("needs the worker token"),
    ];
    cup.variables.insert("SHIAI_WORKER_TOKEN", WORKER.into());
    let worker = cup.worker("a", "");
    cup.variables.remove("SHIAI_LOG");
    cup.variables.insert("SHIAI_ADMIN_TOKEN", ADMIN.into());

    let distrustful = cup.start("status --tls-ca theirs/ca.pem");
    let plain = format!("status --coordinator http://{}", cup.addresses[0]);
    let unencrypted = cup.place.start(&format!("{plain} --token-file admin.token"));
    cup.run(&plain).exited(2).said("would not be encrypted");
    cup.submit();
    cup.finish();
    distrustful.wait().exited(1).said("UnknownIssuer");
    unencrypted.wait().exited(1).said("is it http or https?");

    let help = cup.run("coordinator --help").succeeded().stdout;
    let logs = [leader.process.stderr(), worker.stderr()];
    assert!(logs.iter().all(|log| log.contains("TRACE")));
    for log in ended.into_iter().map(|ended| ended.stderr).chain(logs).chain([help]) {
        assert_eq!(log.lines().find(|line| line.contains("s3cret")), None);
    }
}

#[test]
fn other_hosts_are_let_in_only_with_two_different_tokens() {
    let cup = cup_with_token_files();
    // In a network of its own, where no other host can in fact connect.
    let start = |arguments: &str| {
        let mut command = cup.place.program("unshare");
        command.args(["-Urn", SHIAI, "coordinator", "--state", "state"]);
        Running::start(command.args(shlex::split(arguments).unwrap()))
    };
    for open in ["--listen 0.0.0.0:7117", "--listen [::]:7117", "--metrics 0.0.0.0:7118"] {
        start(open)
            .wait()
            .exited(2)
            .said("can be reached from other hosts, and there are no tokens");
    }
    let open = "--listen 0.0.0.0:7117 --metrics 0.0.0.0:7118 --admin-token-file admin.token";
    start(open).wait().exited(2).said("only one of the two tokens");
    start(&format!("{open} --worker-token-file admin.token")).wait().exited(2).said("must differ");
    start(&format!("{open} --worker-token-file cup.toml")).wait().exited(2).said("holds no token");
    let leader = start(&format!("{open} --worker-token-file worker.token"));
    assert_eq!(leader.url(), "http://0.0.0.0:7117");
    assert!(leader.stderr().contains("cross the network unencrypted"));
}

#[test]
fn a_key_that_is_not_the_certificates_stops_the_start() {
    let cup = Cup::new(0);
    issue_certificates(&cup.place, "ours");
    issue_certificates(&cup.place, "theirs");
    let start = "coordinator --listen 127.0.0.1:0 --state state --tls-cert ours/cert.pem";
    let ended = cup.run(&format!("{start} --tls-key theirs/key.pem"));
    ended.exited(2).said("the TLS certificate and key cannot be used");
}

#[test]
fn a_coordinator_with_other_tokens_keeps_nobody_from_the_leader() {
    let mut cup = Cup::new(2);
    let [other_admin, other_worker] = [ADMIN, WORKER].map(|token| format!("other-{token}"));
    let tokens = |cup: &mut Cup, admin: &str, worker: &str| {
        cup.variables.insert("SHIAI_ADMIN_TOKEN", admin.into());
        cup.variables.insert("SHIAI_WORKER_TOKEN", worker.into());
    };
    tokens(&mut cup, &other_admin, &other_worker);
    let _stranger = cup.coordinator(0, PATIENT);
    tokens(&mut cup, ADMIN, WORKER);
    let worker = cup.worker("a", "");
    worker.await_log("the token is missing or wrong");
    let _leader = cup.coordinator(1, PATIENT);
    cup.run("submit cup.toml").succeeded();
    cup.finish();

    let refused = cup.run("status --coordinator http://me:s3cret@127.0.0.1:0").exited(2);
    assert!(!refused.said("takes no user").stderr.contains("s3cret"));
}
