use clap::Args;
use shiai_proto::v1::BuildsRequest;

use crate::failure::Outcome;
use crate::flags::Source;
use crate::output::{self, Table};

#[derive(Args)]
pub struct Builds {
    /// Only this entrant's, with its log
    #[arg(long, value_name = "NAME")]
    entrant: Option<String>,
    #[command(flatten)]
    source: Source,
}

impl Builds {
    pub async fn run(self) -> Outcome {
        let Self { entrant, source } = self;
        let logs = entrant.is_some() || source.json;
        let request =
            BuildsRequest { name: source.name.clone(), entrant: entrant.unwrap_or_default(), logs };
        let builds = source.open().await?.builds(request).await?;
        if source.json {
            return builds.iter().try_for_each(output::json);
        }
        let mut table = Table::new(&["entrant", "program", "build", ""]);
        for build in &builds {
            table.row(&[
                &build.entrant,
                &format!("{:.19}", build.program),
                &build.state,
                &build.reason,
            ]);
        }
        table.print()?;
        let mut logs = builds.iter().filter(|build| !build.log.is_empty());
        logs.try_for_each(|build| {
            output::print(format!("\ncompile.sh wrote:\n{}", output::quoted(&build.log)))
        })
    }
}
