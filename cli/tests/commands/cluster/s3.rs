//! Blobs in S3, as moto serves it.

use std::net::{SocketAddr, TcpListener};

use nix::sys::signal::Signal;
use shiai_proto::v1::Hashes;
use shiai_tournament::Hash;
use tonic::Code;

use super::props::{Cup, QUICK, connect, download, issue_certificates, upload};
use crate::rig::{Redis, Running, own_address, request, tool, until};

const BLOBS: &str = "--blobs s3://contest/spring/blobs";

fn point_at(cup: &mut Cup, address: SocketAddr) {
    cup.variables.extend([
        ("AWS_ENDPOINT_URL", format!("http://{address}")),
        ("AWS_ACCESS_KEY_ID", "dummy".into()),
        ("AWS_SECRET_ACCESS_KEY", "dummy-secret".into()),
    ]);
}

fn serve(cup: &Cup, address: SocketAddr, flags: &[&str]) -> Running {
    let mut command = cup.place.program(tool("moto_server"));
    command.args(["-H", &address.ip().to_string(), "-p", &address.port().to_string()]);
    let server = Running::start(command.args(flags));
    server.await_log("Running on");
    server
}

struct Moto {
    address: SocketAddr,
    _server: Running,
}

impl Moto {
    /// With the bucket `contest`, and with the cup's processes pointed at it.
    fn start(cup: &mut Cup) -> Self {
        let address = own_address();
        let server = serve(cup, address, &[]);
        point_at(cup, address);
        let moto = Self { address, _server: server };
        moto.call("PUT /contest", "");
        moto
    }

    fn call(&self, line: &str, body: &str) -> String {
        let (status, reply) = request(self.address, line, Some("dummy"), body);
        assert_eq!(status, 200, "{line}: {reply}");
        reply
    }
}

#[test]
fn a_standby_and_a_new_worker_find_the_programs_in_the_bucket() {
    let (mut cup, redis) = (Cup::new(2), Redis::start());
    let _moto = Moto::start(&mut cup);
    let flags = format!("{QUICK} --redis {} {BLOBS}", redis.url);
    let first = (cup.coordinator(0, &flags), cup.worker("a", ""));
    cup.play_to_the_middle();
    drop(first);
    let _second = (cup.coordinator(1, &flags), cup.worker("b", ""));
    cup.finish_in(&redis);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn large_blobs_go_in_parts_and_every_blob_is_checked_against_its_hash() {
    let mut cup = Cup::new(2);
    let moto = Moto::start(&mut cup);
    let nodes = [0, 1].map(|number| cup.coordinator(number, BLOBS));
    let (one, other) = (connect(&nodes[0].url).await, connect(&nodes[1].url).await);
    let large: Vec<u8> = (0..17 << 20).map(|at: u32| (at % 251) as u8).collect();
    let [hash, small, forged] = [&large[..], b"small", b"forged"].map(Hash::of);

    upload(&one, hash, large.len() as u64, &large).await.unwrap();
    upload(&one, small, 5, b"small").await.unwrap();
    assert_eq!(upload(&one, forged, 5, b"other").await.unwrap_err().code(), Code::DataLoss);
    let listing = moto.call(&format!("GET /contest?prefix=spring/blobs/{hash}"), "");
    assert!(
        listing.replace("&quot;", "\"").contains("-3\"</ETag>"),
        "not in three parts: {listing}"
    );
    let all = Hashes { hashes: [hash, small, forged].map(String::from).into() };
    let missing = other.blobs().find_missing(all.clone()).await.unwrap().into_inner().hashes;
    assert_eq!(missing, [forged.to_string()]);
    assert!(download(&other, hash).await.unwrap() == large);
    assert_eq!(download(&other, forged).await.unwrap_err().code(), Code::NotFound);

    moto.call(&format!("PUT /contest/spring/blobs/{small}"), "smell");
    assert_eq!(download(&other, small).await.unwrap_err().code(), Code::DataLoss);

    drop(moto);
    let away = other.blobs().find_missing(all).await.unwrap_err();
    assert_eq!(away.code(), Code::Unavailable);
    assert!(away.message().contains("cannot use s3://contest/spring/blobs"), "{away}");
    assert!(download(&other, hash).await.unwrap() == large, "it is in the cache");
}

#[test]
fn a_bucket_that_cannot_be_used_stops_the_start() {
    let mut cup = Cup::new(0);
    let moto = Moto::start(&mut cup);
    let start = |cup: &Cup, blobs: &str| {
        let ended = cup.run(&format!("coordinator --listen 127.0.0.1:0 --state s --blobs {blobs}"));
        assert!(!ended.stderr.contains("dummy-secret"));
        ended
    };
    start(&cup, "s3://contset/x").exited(2).said("there is no bucket \"contset\"");
    start(&cup, "s3:///x").exited(2).said("does not begin with a bucket's name");
    start(&cup, "gs://contest").exited(2).said("give a folder, or s3://BUCKET/PREFIX");

    // From here on moto checks credentials, and it knows none.
    moto.call("POST /moto-api/reset-auth", "0");
    start(&cup, "s3://contest").exited(1).said("InvalidAccessKeyId").said("check the credentials");
    let address = moto.address;
    drop(moto);
    start(&cup, "s3://contest").exited(1).said("Connection refused").said("AWS_ENDPOINT_URL");
    cup.variables.insert("AWS_ENDPOINT_URL", address.to_string());
    start(&cup, "s3://contest").exited(2).said("AWS_ENDPOINT_URL is not an http");
}

#[test]
fn a_start_that_waits_for_s3_ends_at_sigterm() {
    let (mut cup, silent) = (Cup::new(0), TcpListener::bind(own_address()).unwrap());
    point_at(&mut cup, silent.local_addr().unwrap());
    let starting = cup.start(&format!("coordinator --listen 127.0.0.1:0 --state state {BLOBS}"));
    silent.set_nonblocking(true).unwrap();
    let _request = until("a request to S3", || silent.accept().ok());
    starting.signal(Signal::SIGTERM);
    starting.wait().succeeded();
}

#[test]
fn https_needs_a_certificate_that_is_trusted() {
    let (mut cup, address) = (Cup::new(0), own_address());
    issue_certificates(&cup.place, "tls");
    let _server = serve(&cup, address, &["-c", "tls/cert.pem", "-k", "tls/key.pem"]);
    point_at(&mut cup, address);
    cup.variables.insert("AWS_ENDPOINT_URL", format!("https://{address}"));
    let start = format!("coordinator --listen 127.0.0.1:0 --state state {BLOBS}");
    cup.run(&start).exited(1).said("UnknownIssuer");
    cup.variables.insert("AWS_CA_BUNDLE", "tls/ca.pem".into());
    // Only an answer from the server can tell this.
    cup.run(&start).exited(2).said("there is no bucket \"contest\"");
}
