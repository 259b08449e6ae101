//! Ratings, worked out away from the engine.

use shiai_proto::v1::{Rating, Ratings};
use shiai_ratings::{Meeting, rate};
use shiai_tournament::Bout;
use tonic::Status;

use super::Service;

impl Service {
    pub(super) async fn ratings(&self, name: String) -> Result<Ratings, Status> {
        let asked = self.engine.ask(move |engine| {
            let tournament = engine.tournament(&name)?;
            Ok((tournament.plan().entrants.clone(), tournament.bouts().unwrap_or_default()))
        });
        let (entrants, bouts) = asked.await?;
        let meeting = |Bout { sides, outcome }| Meeting {
            sides: sides.map(|side| side.into_iter().map(|id| id.0).collect()),
            outcome,
        };
        let rated = tokio::task::block_in_place(|| {
            rate(entrants.len(), &bouts.into_iter().map(meeting).collect::<Vec<_>>())
        });
        let ratings = entrants.into_iter().zip(rated).filter_map(|(entrant, rating)| {
            let [elo, low, high] = rating?.rounded();
            Some((entrant.name, Rating { elo, low, high }))
        });
        Ok(Ratings { ratings: ratings.collect() })
    }
}
