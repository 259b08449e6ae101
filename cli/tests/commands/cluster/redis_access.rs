//! Redis behind a password and TLS.

use super::props::{Cup, PATIENT, issue_certificates, redis_tls};
use crate::rig::{Redis, Running, own_address};

const PASSWORD: &str = "open-sesame";

#[test]
fn a_password_comes_from_the_url_or_the_environment_and_is_never_shown() {
    let (mut cup, redis) = (Cup::new(1), Redis::with(&format!("requirepass {PASSWORD}")));
    let address = redis.address;
    cup.variables.insert("SHIAI_LOG", "trace".into());
    for login in ["", ":not-sesame@"] {
        let refused = cup.run(&format!(
            "coordinator --listen 127.0.0.1:0 --state state --redis redis://{login}{address}"
        ));
        assert!(
            !refused.exited(1).said("the password is missing or wrong").stderr.contains("sesame")
        );
    }

    let leader = cup.coordinator(0, &format!("{PATIENT} --redis redis://:{PASSWORD}@{address}"));
    cup.variables.remove("SHIAI_LOG");
    let _workers = cup.workers();
    cup.submit();
    cup.finish_in(&redis);
    assert!(!leader.process.stderr().contains(PASSWORD));
    let mut search = cup.place.program("grep");
    Running::start(search.args(["-r", PASSWORD, "state-0"])).wait().exited(1);

    cup.run("standings --state state-0").exited(1).said("set SHIAI_REDIS_PASSWORD");
    cup.variables.insert("SHIAI_REDIS_PASSWORD", PASSWORD.into());
    cup.run("standings --state state-0").succeeded().printed("cup: finished");
}

#[test]
fn tls_needs_the_private_authority_and_can_show_a_certificate() {
    let mut cup = Cup::new(1);
    issue_certificates(&cup.place, "ours");
    issue_certificates(&cup.place, "theirs");
    let redis = Redis::with(&redis_tls(&cup.place, "ours"));
    let flags = format!("{PATIENT} --redis rediss://{}", redis.address);
    let start = format!("coordinator --listen 127.0.0.1:0 --state state {flags}");

    cup.variables.insert("SHIAI_REDIS_CA", "theirs/ca.pem".into());
    cup.run(&start).exited(1).said("its certificate is not trusted");
    cup.variables.insert("SHIAI_REDIS_CA", "cup.toml".into());
    cup.run(&start).exited(2).said("holds no PEM certificate");
    cup.variables.insert("SHIAI_REDIS_CA", "ours/ca.pem".into());
    cup.run(&start.replace("rediss", "redis")).exited(2).said("it would not be encrypted");
    cup.run(&start).exited(1).said("cannot use Redis at rediss://");
    cup.variables.insert("SHIAI_REDIS_CERT", "ours/cert.pem".into());
    cup.run(&start).exited(2).said("SHIAI_REDIS_KEY");
    cup.variables.insert("SHIAI_REDIS_KEY", "ours/key.pem".into());

    let (_leader, _workers) = (cup.coordinator(0, &flags), cup.workers());
    cup.submit();
    cup.finish_in(&redis);
}

#[test]
fn a_redis_that_has_never_answered_is_not_waited_for() {
    let (cup, nowhere) = (Cup::new(0), own_address());
    let ended =
        cup.run(&format!("coordinator --listen 127.0.0.1:0 --state state --redis {nowhere}"));
    ended.exited(1).said(&format!("cannot use Redis at redis://{nowhere}: Connection refused"));
}
