//! Faulty players for an organiser's own game, whose protocol and clocks only its referee knows.

use shiai_rules::Verdict;

/// A program that is at fault whatever it is asked.
#[derive(Debug)]
pub struct Stray {
    pub name: &'static str,
    pub(crate) about: &'static str,
    /// Its `run.sh`.
    pub script: &'static str,
    /// `None` if that is for the referee to say.
    pub(crate) verdict: Option<Verdict>,
}

#[rustfmt::skip]
pub const STRAYS: &[Stray] = &[
    stray("exit", "exits at once", "exit 0", Some(Verdict::Exited)),
    stray("sleep", "never replies", "exec sleep 86400", Some(Verdict::Timeout)),
    stray("garbage", "writes no text", r"printf '\377\033\n'; cat", Some(Verdict::BadReply)),
    stray("over-long", "writes one endless line", r"yes | tr -d '\n'", Some(Verdict::BadReply)),
    stray("empty", "replies with empty lines", "exec yes ''", None),
    stray("nonsense", "replies with words", r#"exec yes '"%s" 侍 {[\'"#, None),
    stray("huge", "replies with a huge number", "exec yes -- -99999999999999999999999", None),
];

const fn stray(
    name: &'static str,
    about: &'static str,
    script: &'static str,
    verdict: Option<Verdict>,
) -> Stray {
    Stray { name, about, script, verdict }
}
