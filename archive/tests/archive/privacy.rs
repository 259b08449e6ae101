//! What an archive holds only on request.

use shiai_archive::{Contents, Entry};
use shiai_tournament::{Build, Event, GameId, Hash, Job, Program, Toolchains, Void};

use crate::files::{assert_refused, edit, pack, unzip, verify};
use crate::play::{Journal, attempt, play_on, sections, sum};

const SOURCE: &[u8] = b"secret source";
const PRIVATE: [&str; 6] =
    ["secret stderr", "secret log", "secret line", "secret cause", "secret pause", "\"w1\""];

/// One entrant fails to build, one attempt is voided, and every seat writes to standard error.
fn eventful() -> Journal {
    let (mut plan, bundle) = (sections(), Hash::of(SOURCE));
    plan.entrants[1].program = Program::Bundle(bundle);
    let build = Build::Failed("compile.sh exited with status 1: secret line".into());
    let built = Event::Built { bundle, attempt: attempt(1), build };
    let mut journal = vec![
        Event::created(plan).into(),
        Event::Joined { worker: "w1".into(), toolchains: Toolchains::default() }.into(),
        Entry { log: "secret log".into(), ..built.into() },
    ];
    journal.push(sum(&journal).pairing_due().unwrap().into());
    let (job, cause) = (Job::Game(GameId::default()), "secret cause".into());
    let void = Event::Voided(Void { job, attempt: attempt(1), cause, referee: false });
    journal.extend(
        [void, Event::Paused { reason: "secret pause".into() }, Event::Resumed].map(Entry::from),
    );
    let mut journal = play_on(journal, &|_, _| None);
    for record in journal.iter_mut().flat_map(|entry| &mut entry.record) {
        record.seats.iter_mut().for_each(|seat| seat.stderr = "secret stderr".into());
    }
    journal
}

#[test]
fn each_secret_is_there_only_on_request_and_the_digest_is_the_same() {
    let journal = eventful();
    for (programs, private) in [(false, false), (true, false), (false, true), (true, true)] {
        let bytes = pack(&journal, Contents { programs, private }, &[SOURCE]);
        let text: String = unzip(&bytes).into_iter().map(|(_, text)| text).collect();
        assert_eq!(text.contains("secret"), programs || private);
        assert_eq!(text.contains("secret source"), programs);
        for secret in PRIVATE {
            assert_eq!(text.contains(secret), private, "{secret}");
        }
        assert!(text.contains(&Hash::of(SOURCE).to_string()));
        assert_eq!(verify(&bytes, Some(sum(&journal).digest())).unwrap().voided_attempts(), 1);
    }
}

#[test]
fn a_program_must_be_there_and_match_its_hash() {
    let bytes = pack(&eventful(), Contents { programs: true, private: false }, &[SOURCE]);
    assert_refused(&edit(&bytes, "programs/", |_| Some("other".into())), "does not match its hash");
    assert_refused(&edit(&bytes, "programs/", |_| None), "is damaged: programs/");
}
