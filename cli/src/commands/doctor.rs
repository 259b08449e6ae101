use clap::Args;
use serde_json::json;
use shiai_worker::{Checkup, SiteError};

use crate::failure::{Failure, Outcome};
use crate::flags::SandboxFlags;
use crate::output::{self, Table, print};
use crate::scratch::Scratch;

#[derive(Args)]
pub struct Doctor {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sandbox: SandboxFlags,
}

impl Doctor {
    pub fn run(self) -> Outcome {
        let scratch = Scratch::new()?;
        let site =
            self.sandbox.site(false, scratch.path(), Vec::new()).map_err(|error| match error {
                SiteError::NoIsolation(_) => Failure::job(error),
                error => error.into(),
            })?;
        let checkup = Checkup::of(&site).map_err(Failure::job)?;
        if self.json { print_json(&checkup) } else { print_text(&checkup) }?;
        let broken: Vec<&str> =
            checkup.protections.iter().filter(|one| !one.holds).map(|one| one.topic).collect();
        match broken.is_empty() {
            true => Ok(()),
            false => {
                Err(Failure::job(format!("these protections do not hold: {}", broken.join(", "))))
            }
        }
    }
}

fn print_json(Checkup { host, protections, noise }: &Checkup) -> Outcome {
    let protections = protections
        .iter()
        .map(|one| json!({"topic": one.topic, "claim": one.claim, "holds": one.holds}));
    let noise =
        noise.iter().map(|one| json!({"topic": one.topic, "state": one.state, "fix": one.fix}));
    let [protections, noise]: [Vec<_>; 2] = [protections.collect(), noise.collect()];
    output::json(&json!({"host": host, "protections": protections, "noise": noise}))
}

fn print_text(Checkup { host, protections, noise }: &Checkup) -> Outcome {
    print(format!("{host}\n\n"))?;
    let mut table = Table::new(&["", "protection", ""]);
    for one in protections {
        table.row(&[&if one.holds { "ok  " } else { "FAIL" }, &one.topic, &one.claim]);
    }
    table.row(&[&"", &"", &""]);
    table.row(&[&"", &"timing noise", &""]);
    for one in noise {
        table.row(&[&if one.fix.is_none() { "ok" } else { "warn" }, &one.topic, &one.state]);
        if let Some(fix) = one.fix {
            table.row(&[&"", &"", &format!("fix: {fix}")]);
        }
    }
    table.print()
}
