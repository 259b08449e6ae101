//! Decides whose fault it is when time runs out.
//!
//! A seat's *own time* is the elapsed time less what the host provably kept from it. A seat that
//! uses up the limit in its own time is late. One that replies within its own time, but after the
//! limit, was wronged, and the attempt is void. So a program that sleeps, spins or stays silent can
//! only be late: the referee simply waits until its own time is up.

use std::fmt;
use std::time::Duration;

/// What is known of a turn at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Account {
    pub(super) elapsed: Duration,
    pub(super) cpu: Duration,
    /// Time in which the program wanted its core and the host had it.
    pub(super) kept_waiting: Duration,
    /// The CPU time that the referee has used in watching the turn.
    pub(super) watching: Duration,
    /// The part of that which went to reading the program's output.
    pub(super) reading: Duration,
    /// The referee has just been away for longer than any program could keep it.
    pub(super) blind: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ruling {
    /// The reply counts, and this much time is charged.
    InTime(Duration),
    Late,
    Wronged,
}

impl Account {
    pub(super) fn own(&self) -> Duration {
        self.elapsed.saturating_sub(self.kept_waiting)
    }

    /// The most that waking from naps can have kept it waiting. An idle core takes a moment to
    /// wake, but each nap also takes some CPU time and some sleep.
    fn waking(&self) -> Duration {
        let asleep = self.own().saturating_sub(self.cpu);
        self.cpu.min(4 * asleep)
    }

    pub(super) fn rule_on_reply(&self, limit: Duration) -> Ruling {
        // Voiding for delays that any host causes, or that a program can bring about, would let it
        // earn a replay by answering at the last moment. They are made good instead.
        let slack = limit / 20 + self.watching + self.waking();
        if self.elapsed <= limit {
            Ruling::InTime(self.elapsed)
        } else if self.own() <= limit && self.elapsed <= limit + slack {
            Ruling::InTime(self.own())
        } else if self.own() <= limit || self.blind {
            Ruling::Wronged
        } else {
            Ruling::Late
        }
    }

    /// `None` means to go on waiting.
    pub(super) fn rule_on_silence(&self, limit: Duration) -> Option<Ruling> {
        if self.own() >= limit {
            Some(Ruling::Late)
        } else {
            (self.elapsed >= 4 * limit + Duration::from_secs(2)).then_some(Ruling::Wronged)
        }
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [elapsed, cpu, waiting, reading] =
            [self.elapsed, self.cpu, self.kept_waiting, self.reading]
                .map(|time| time.as_secs_f64() * 1e3);
        let elapsed = (elapsed * 10.0).floor() / 10.0;
        write!(f, "after {elapsed} ms (CPU {cpu:.1} ms, kept waiting {waiting:.1} ms")?;
        if reading >= 1.0 {
            write!(f, ", reading its output {reading:.1} ms)")
        } else {
            write!(f, ")")
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const LIMIT: Duration = Duration::from_millis(100);

    fn account(elapsed_us: u64, kept_waiting_us: u64) -> Account {
        let [elapsed, kept_waiting] = [elapsed_us, kept_waiting_us].map(Duration::from_micros);
        Account { elapsed, kept_waiting, ..Account::default() }
    }

    #[test]
    fn a_reply_is_judged_by_the_seats_own_time() {
        let on_reply = |elapsed, waiting| account(elapsed, waiting).rule_on_reply(LIMIT);
        assert_eq!(on_reply(100_000, 0), Ruling::InTime(LIMIT));
        assert_eq!(on_reply(100_001, 0), Ruling::Late);
        assert_eq!(on_reply(101_000, 1_500), Ruling::InTime(Duration::from_micros(99_500)));
        assert_eq!(on_reply(130_000, 50_000), Ruling::Wronged);
        assert_eq!(on_reply(160_000, 50_000), Ruling::Late);
        let unseen = Account { blind: true, ..account(900_000, 0) };
        assert_eq!(unseen.rule_on_reply(LIMIT), Ruling::Wronged);
    }

    #[test]
    fn napping_earns_no_replay_and_costs_no_verdict() {
        let on_reply = |elapsed, cpu_us, waiting| {
            Account { cpu: Duration::from_micros(cpu_us), ..account(elapsed, waiting) }
                .rule_on_reply(LIMIT)
        };
        // Thousands of naps on an idle host.
        assert_eq!(on_reply(120_000, 60_000, 20_000), Ruling::InTime(LIMIT));
        assert_eq!(on_reply(121_000, 60_000, 20_000), Ruling::Late);
        // The same wait for one that never slept, and for one that slept just once.
        assert_eq!(on_reply(120_000, 100_000, 20_000), Ruling::Wronged);
        assert_eq!(on_reply(120_000, 100, 20_000), Ruling::Wronged);
    }

    #[test]
    fn silence_is_waited_out_unless_the_seat_is_starved() {
        let on_silence = |elapsed, waiting| account(elapsed, waiting).rule_on_silence(LIMIT);
        assert_eq!(on_silence(99_999, 0), None);
        assert_eq!(on_silence(150_000, 60_000), None);
        assert_eq!(on_silence(160_000, 60_000), Some(Ruling::Late));
        assert_eq!(on_silence(2_400_000, 2_350_000), Some(Ruling::Wronged));
    }

    #[test]
    fn the_evidence_reads_as_a_sentence() {
        let account = Account { cpu: Duration::from_micros(99_600), ..account(100_040, 100) };
        assert_eq!(account.to_string(), "after 100 ms (CPU 99.6 ms, kept waiting 0.1 ms)");
        let chatty = Account { reading: Duration::from_millis(7), ..account };
        assert!(chatty.to_string().ends_with("0.1 ms, reading its output 7.0 ms)"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn nobody_is_late_for_the_hosts_time_or_replayed_for_their_own(
            own in 0..200_000u64,
            waiting in prop_oneof![0..5_000u64, 0..200_000u64],
        ) {
            let ruling = account(own + waiting, waiting).rule_on_reply(LIMIT);
            prop_assert_eq!(ruling == Ruling::Late, own > 100_000);
            prop_assert!(ruling != Ruling::Wronged || waiting > 5_000);
            prop_assert!(!matches!(ruling, Ruling::InTime(charged) if charged > LIMIT));
        }
    }
}
