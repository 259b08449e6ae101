//! What other people's tools see: metrics, probes, gRPC health and reflection, logs, completions.

use std::time::Duration;

use serde_json::Value;
use tonic::transport::Channel;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;
use tonic_reflection::pb::v1::server_reflection_response::MessageResponse;

use super::props::{Cup, GAMES, PATIENT, QUICK};
use crate::rig::{Redis, Running, get, request, tournament, until};

#[track_caller]
fn assert_series((status, page): (u16, String), series: &[&str]) {
    assert_eq!(status, 200);
    for one in series {
        assert!(page.lines().any(|line| line == *one), "no {one} in:\n{page}");
    }
}

#[test]
fn metrics_follow_the_tournament_and_its_workers() {
    let mut cup = Cup::new(1);
    let (leader, worker) = (cup.coordinator(0, PATIENT), cup.worker("a", ""));
    cup.play_to_the_middle();
    let played = cup.count("games_played");
    assert_series(
        get(leader.metrics, "/metrics"),
        &[
            r#"shiai_role{role="leader"} 1"#,
            r#"shiai_tournaments{state="running"} 1"#,
            r#"shiai_workers{state="ready"} 1"#,
            r#"shiai_workers{state="benched"} 0"#,
            r#"shiai_slots{state="busy"} 1"#,
            r#"shiai_slots{state="idle"} 0"#,
            r#"shiai_jobs_running{tournament="cup"} 1"#,
            &format!(r#"shiai_games{{tournament="cup"}} {GAMES}"#),
            &format!(r#"shiai_games_played{{tournament="cup"}} {played}"#),
        ],
    );
    drop(worker);
    let _worker = cup.worker("a", "");
    cup.finish();
    assert_series(
        get(leader.metrics, "/metrics"),
        &[
            r#"shiai_tournaments{state="finished"} 1"#,
            r#"shiai_slots{state="idle"} 1"#,
            r#"shiai_voided_attempts{tournament="cup"} 1"#,
        ],
    );
}

#[test]
fn with_tokens_only_the_names_in_the_metrics_need_one() {
    let mut cup = Cup::new(1);
    cup.variables
        .extend([("SHIAI_ADMIN_TOKEN", "admin".into()), ("SHIAI_WORKER_TOKEN", "w".into())]);
    let leader = cup.coordinator(0, PATIENT);
    cup.submit();
    cup.place.write("odd.toml", tournament(r#"\"odd\\"#, 6, 4));
    cup.run("submit odd.toml").succeeded();
    let scrape = |token| request(leader.metrics, "GET /metrics", token, "");
    assert_series(scrape(Some("admin")), &[r#"shiai_games{tournament="\"odd\\"} 4"#]);
    assert_series(scrape(None), &[&format!("shiai_games {}", GAMES + 4)]);
    assert!(!scrape(None).1.contains("cup"));
    assert_eq!(["w", "wrong"].map(|token| scrape(Some(token)).0), [401, 401]);
    assert_eq!(
        ["/healthz", "/readyz", "/"].map(|path| get(leader.metrics, path).0),
        [200, 200, 404]
    );
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn only_a_leader_is_ready_and_serving_and_all_are_alive() {
    let (cup, mut redis) = (Cup::new(2), Redis::start());
    let leader = cup.coordinator(0, &format!("{PATIENT} --redis {}", redis.url));
    let standby = cup.coordinator(1, &format!("{QUICK} --redis {}", redis.url));
    let probes = |at| ["/healthz", "/readyz"].map(|path| get(at, path).0);
    standby.await_role("standby");
    assert_eq!((probes(leader.metrics), probes(standby.metrics)), ([200, 200], [200, 503]));
    let series = r#"shiai_role{role="standby"} 1"#;
    until(series, || get(standby.metrics, "/metrics").1.contains(series).then_some(()));

    let channel = Channel::from_shared(standby.url.clone()).unwrap().connect().await.unwrap();
    let watch = HealthClient::new(channel).watch(HealthCheckRequest::default()).await;
    let mut changes = watch.unwrap().into_inner();
    let mut next = async || {
        let change = tokio::time::timeout(Duration::from_secs(600), changes.message()).await;
        change.unwrap().unwrap().unwrap().status()
    };
    assert_eq!(next().await, ServingStatus::NotServing);
    leader.process.signal(nix::sys::signal::Signal::SIGTERM);
    while next().await != ServingStatus::Serving {}
    redis.kill();
    while next().await != ServingStatus::NotServing {}
    standby.await_role("waiting");
    assert_eq!(probes(standby.metrics), [200, 503]);
    assert_series(get(standby.metrics, "/metrics"), &[r#"shiai_role{role="waiting"} 1"#]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn reflection_lists_the_services() {
    let cup = Cup::new(1);
    let leader = cup.coordinator(0, "");
    let channel = Channel::from_shared(leader.url.clone()).unwrap().connect().await.unwrap();
    let message_request = Some(MessageRequest::ListServices(String::new()));
    let request =
        tokio_stream::once(ServerReflectionRequest { message_request, host: String::new() });
    let replies = ServerReflectionClient::new(channel).server_reflection_info(request).await;
    let reply = replies.unwrap().into_inner().message().await.unwrap().unwrap().message_response;
    let Some(MessageResponse::ListServicesResponse(list)) = reply else { panic!("{reply:?}") };
    for name in ["shiai.v1.Admin", "shiai.v1.Blobs", "shiai.v1.Workers", "grpc.health.v1.Health"] {
        assert!(list.service.iter().any(|service| service.name == name), "{name}: {list:?}");
    }
}

#[test]
fn json_logs_are_one_object_a_line_even_for_a_failure() {
    let mut cup = Cup::new(1);
    cup.variables.insert("SHIAI_LOG_FORMAT", "json".into());
    let (leader, worker) = (cup.coordinator(0, PATIENT), cup.worker("a", ""));
    cup.submit();
    cup.finish();
    let second = cup.run("coordinator --listen 127.0.0.1:0 --state state-0").exited(1);
    let log = leader.process.stderr() + &worker.stderr() + &second.stderr;
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().all(|line| line["timestamp"].is_string() && line["message"].is_string()));
    assert!(lines.iter().any(|line| line["message"] == "finished" && line["tournament"] == "cup"));
    assert!(lines.iter().any(|line| line["message"] == "working" && line["name"] == "a"));
    assert_eq!(lines.last().unwrap()["level"], "ERROR");
}

#[test]
fn bash_completes_a_coordinators_flags() {
    let cup = Cup::new(0);
    cup.place.write("shiai.bash", cup.run("completions bash").succeeded().stdout);
    let script = "source ./shiai.bash; COMP_WORDS=(shiai coordinator --me); COMP_CWORD=2; \
                  _shiai shiai --me coordinator; echo \"${COMPREPLY[@]}\"";
    let ended = Running::start(cup.place.program("bash").args(["-c", script])).wait();
    assert_eq!(ended.succeeded().stdout, "--metrics\n");
}
