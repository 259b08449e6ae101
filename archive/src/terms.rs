//! What an outsider has to compare with the announced rules.

use serde_json::{Value, json};
use shiai_tournament::Plan;

/// A list that is longer than this, such as one of boards, is only counted.
const LONG_BYTES: usize = 200;

/// The digest covers games, and the same games can be ranked in more than one way. These lines have
/// every part of the plan that can change the standings while the digest stays the same.
pub fn terms(plan: &Plan) -> Vec<(&'static str, String)> {
    let fillers = plan.entrants.iter().filter(|entrant| entrant.filler);
    // Lists of names are quoted, so that one name cannot pass for two.
    let fillers: Vec<&str> = fillers.map(|entrant| &*entrant.name).collect();
    let mut terms = vec![
        ("seed", plan.seed.to_string()),
        ("format", settings(&json!(plan.format))),
        ("rules", settings(&plan.rules)),
        ("limits", settings(&json!(plan.limits))),
        ("fillers", if fillers.is_empty() { "none".into() } else { json!(fillers).to_string() }),
    ];
    for seeding in &plan.seeding {
        let from = seeding.from.as_ref().map(|it| format!(" from {:?} ({})", it.name, it.digest));
        terms.push(("seeding", format!("{}{}", json!(seeding.names), from.unwrap_or_default())));
    }
    if plan.seeding.is_empty() && plan.format.is_seeded() {
        terms.push(("seeding", "by lot".into()));
    }
    terms.extend(plan.amendments.iter().map(|amendment| ("rewinds", amendment.to_string())));
    if plan.amendments.is_empty() {
        terms.push(("rewinds", "none".into()));
    }
    terms.extend(
        plan.rerun_of.iter().map(|of| ("rerun of", format!("{:?} ({})", of.name, of.digest))),
    );
    terms
}

/// As in a tournament file, with `kind` first.
fn settings(table: &Value) -> String {
    let mut settings: Vec<_> = table.as_object().into_iter().flatten().collect();
    settings.sort_by_key(|&(key, _)| (key != "kind", key));
    let setting = |(key, value): (&String, &Value)| match (value.to_string(), value.as_array()) {
        (text, Some(list)) if text.len() > LONG_BYTES => {
            format!("{key} = a list of {}", list.len())
        }
        (text, _) => format!("{key} = {text}"),
    };
    settings.into_iter().map(setting).collect::<Vec<_>>().join(", ")
}
