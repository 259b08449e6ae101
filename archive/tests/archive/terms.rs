//! What a forger can change in the plan while the digest stays the same.

use serde_json::{Value, json};
use shiai_archive::derive::Reruns;
use shiai_archive::terms;
use shiai_tournament::{Amendment, Change, Plan, Seeding};

use crate::derived::read;
use crate::files::{complaint, open, public, verify, written};
use crate::play::{JOURNALS, plan_of, play_on, sum};

/// Each value that differs from this one in a single number, truth value or list.
fn neighbours(value: &Value) -> Vec<Value> {
    let with = |pointer: String, child: &Value| {
        neighbours(child).into_iter().map(move |other| {
            let mut changed = value.clone();
            *changed.pointer_mut(&pointer).unwrap() = other;
            changed
        })
    };
    match value {
        Value::Bool(truth) => vec![json!(!truth)],
        Value::Number(number) => {
            let number = number.as_i64().unwrap();
            vec![json!(number - 1), json!(number + 1)]
        }
        Value::Array(items) => {
            let changed = items.iter().enumerate().flat_map(|(at, it)| with(format!("/{at}"), it));
            changed.chain([json!([]), json!(["difference"]), json!(["lot"])]).collect()
        }
        Value::Object(map) => {
            map.iter().flat_map(|(key, it)| with(format!("/{key}"), it)).collect()
        }
        _ => Vec::new(),
    }
}

fn forged_plans(plan: &Plan, sections: u32) -> Vec<Plan> {
    let edited = neighbours(&json!(plan)).into_iter();
    let mut plans: Vec<Plan> = edited.filter_map(|it| serde_json::from_value(it).ok()).collect();
    for entrant in &plan.entrants {
        let names = vec![entrant.name.clone()];
        plans.push(Plan { seeding: vec![Seeding { from: None, names }], ..plan.clone() });
        let withdrawal = Amendment {
            parent: sum(&JOURNALS[0]).origin(),
            section: sections,
            reason: "none".into(),
            changes: vec![Change::Withdraw {
                entrant: entrant.name.clone(),
                stand_in: plan.stand_in(),
            }],
        };
        plans.push(Plan { amendments: vec![withdrawal], ..plan.clone() });
    }
    plans.retain(|forged| forged.validate().is_ok());
    plans
}

#[test]
fn whatever_changes_the_standings_under_one_digest_shows_in_the_terms() {
    let mut told = Vec::new();
    for journal in JOURNALS.iter() {
        let truth = sum(journal);
        let standings = open(&public(journal)).unwrap().manifest().standings.clone();
        for plan in forged_plans(truth.plan(), truth.sections().len() as u32) {
            let mut forged = journal.clone();
            *plan_of(&mut forged) = plan.clone();
            let bytes = public(&forged);
            if open(&bytes).unwrap().manifest().standings != standings
                && verify(&bytes, Some(truth.digest())).is_ok()
            {
                let true_terms = terms(truth.plan());
                let news = terms(&plan).into_iter().find(|term| !true_terms.contains(term));
                told.push(news.unwrap_or_else(|| panic!("{:?}", truth.plan().changes(&plan))).0);
            }
        }
    }
    told.sort_unstable();
    told.dedup();
    assert_eq!(told, ["fillers", "format", "rewinds", "seeding"]);
}

#[test]
fn games_dressed_as_given_ones_do_not_pass_for_the_published_tournament() {
    let knockout = &JOURNALS[3];
    let reruns = Reruns::of(&mut open(&public(knockout)).unwrap(), false, |_| true).unwrap();
    let beginning = written(|file| reruns.same_tables("cup", file).unwrap());
    let dressed = public(&play_on(read(&beginning), &|_, _| None));
    let digest = sum(knockout).digest();
    assert_eq!(verify(&dressed, None).unwrap().digest(), digest);
    assert!(complaint(&dressed, Some(digest)).contains("their tables are given"));
}
