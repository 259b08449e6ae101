//! The manual keeps up with the binary.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::rig::{Place, repository};

/// The words of `text` that begin with `start` and a letter, such as flags.
fn words<'a>(text: &'a str, start: &str) -> BTreeSet<&'a str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
    let goes_on = |rest: &str| rest.starts_with(|c: char| c.is_ascii_alphabetic());
    words.filter(|word| word.strip_prefix(start).is_some_and(goes_on)).collect()
}

#[test]
fn the_reference_has_exactly_the_commands_and_flags_of_the_help() {
    let (place, page) = (Place::new(), repository("docs/reference.md"));
    let page = fs::read_to_string(page).unwrap();
    let overview = place.run("--help").succeeded().stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"demo"), "{overview}");
    let section = |heading: &str| {
        let mut sections = page.split("\n#").filter(|section| {
            section.lines().next().unwrap().split([' ', '`', ',']).any(|word| word == heading)
        });
        sections.next().unwrap_or_else(|| panic!("no heading has {heading}"))
    };
    for command in commands {
        let help = place.run(&format!("{command} --help")).succeeded().stdout;
        // A section takes in the shared flags by linking to them, and so do those.
        let mut text = [command, "Common"].map(section).concat();
        for group in ["Game", "Page", "Sandbox", "Source", "Destination", "Connection", "Access"] {
            if text.contains(&format!("(#{}-flags)", group.to_lowercase())) {
                text += section(group);
            }
        }
        assert_eq!(words(&text, "--"), words(&help, "--"), "{command}");
        assert!(words(&help, "SHIAI_").is_subset(&words(&page, "SHIAI_")), "{command}");
    }
}

#[test]
fn links_in_the_manual_lead_somewhere() {
    let pages = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|ending| ending == "md"));
    for page in pages.chain([repository("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = if anchor.is_empty() { target.exists() } else { has(&target, anchor) };
            assert!(found, "{}: {link}", page.display());
        }
    }
}

fn has(page: &Path, anchor: &str) -> bool {
    let text = fs::read_to_string(page).unwrap_or_default();
    text.lines().filter(|line| line.starts_with('#')).any(|heading| {
        let heading = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        heading.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "") == anchor
    })
}
