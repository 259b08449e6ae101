//! What the public must not see, and what its browser must not run.

use std::fs;
use std::path::Path;

use fantoccini::key::Key;
use serde_json::Value;

use super::{address, api, diggers, id, official, shown, view, write_cup};
use crate::rig::{Browser, Place, Running, get, own_address, request, until};

const SCRIPT: &str = r#"<script>window.ran = 1</script><img src=x onerror="window.ran = 2">"#;

#[test]
fn a_name_with_a_script_is_text_on_every_page_and_fits_a_phone() {
    let (place, browser) = (Place::new(), Browser::phone());
    write_cup(&place, 3, SCRIPT, "", "exit");
    let file = fs::read_to_string(place.path("cup.toml")).unwrap();
    place.write("cup.toml", file.replace("\"cup\"", &Value::from(SCRIPT).to_string()));
    place.run("run cup.toml --state state").succeeded();
    let table = &place.games(&format!("--state state --entrant '{SCRIPT}'"))[0]["table"];
    let ((_server, url), game) = (view(&place, "state"), format!("game/0/{table}"));
    // Entrants are numbered by name.
    for (page, selector, text) in [
        ("", ".leaderboard .name", SCRIPT),
        ("games/0", ".table .name", SCRIPT),
        ("entrant/0", ".title", SCRIPT),
        (&game, ".scores .name", SCRIPT),
        (&game, ".faults", SCRIPT),
        (&game, ".board title", SCRIPT),
    ] {
        browser.open(&format!("{url}#/{}/{page}", id(&url)));
        browser.see(selector, text);
        assert_eq!(browser.texts("h1"), [SCRIPT]);
        assert_eq!(browser.texts("body script, main img"), [""; 0], "{page}");
        assert_eq!(browser.run("return window.ran"), Value::Null);
        assert_eq!(browser.run("return document.documentElement.scrollWidth"), 360, "{page}");
    }
    let markup = "try { document.body.innerHTML = '<i>' } catch (error) { return error.name }";
    assert_eq!(browser.run(markup), "TypeError", "the policy is not in force");
    for page in ["nothing", "entrant/99", "game/9/9", "games/x", "cross"] {
        browser.open(&format!("{url}#/{}/{page}", id(&url)));
        browser.see(".notice", "There is no such page");
    }
}

fn all_text(folder: &Path) -> String {
    let text = |path: &Path| match path.is_dir() {
        true => all_text(path),
        false => fs::read_to_string(path).unwrap(),
    };
    fs::read_dir(folder).unwrap().map(|entry| text(&entry.unwrap().path())).collect()
}

#[test]
fn a_static_site_works_from_any_folder_and_holds_nothing_private() {
    let (place, browser) = (Place::new(), Browser::start());
    write_cup(&place, 2, "piyo", "echo secret-stderr >&2 # secret-source", "");
    place.write("broken/run.sh", "");
    place.write("broken/compile.sh", "echo secret-log >&2; exit 1");
    let file = fs::read_to_string(place.path("cup.toml")).unwrap();
    let file = file.replace("seed = 2015", "seed = 987654321987");
    place.write("cup.toml", file + "[[entrant]]\nname = \"broken\"\nprogram = \"broken\"\n");
    place.run("run cup.toml --state state").succeeded();
    let private = place.run("games --state state --json --records").succeeded();
    let private = private.printed("secret-stderr").printed("secret-log").json_lines();

    place.write("www/mine/notes.txt", "mine");
    place.run("view state --out www/mine").exited(2).said("neither empty nor an earlier site");
    for _ in 0..2 {
        place.run("view state --out www/2016").succeeded();
    }
    let site = all_text(&place.path("www/2016"));
    let seed = private[0]["record"]["seats"][0]["seed"].to_string();
    for secret in ["secret-", "987654321987", &seed, place.path("").to_str().unwrap()] {
        assert!(!site.contains(secret), "{secret}");
    }

    let (at, mut command) = (own_address(), place.program("python3"));
    command.args(["-m", "http.server", "-d", "www", "-b", &at.ip().to_string()]);
    let _server = Running::start(command.arg(at.port().to_string()));
    until("the web server", || std::net::TcpStream::connect(at).ok());
    browser.open(&format!("http://{at}/2016/"));
    browser.see(".progress", "finished");
    browser.see(".leaderboard .name", "piyo");
    assert_eq!(shown(&browser), official(&place, "--state state"));
    browser.click(".leaderboard .name", "broken");
    browser.click(".faults a", "see the turn");
    browser.see(".orders .now", "build-failed");
}

#[test]
fn hosts_standard_error_and_hidden_treasure_need_the_admin_token() {
    let (place, browser) = (Place::new(), Browser::start());
    place.write("token", "open-sesame\n");
    place.write("workers", "another");
    let (coordinator, grpc) = place.coordinator(
        "--state state --web 127.0.0.1:0 --admin-token-file token --worker-token-file workers",
    );
    let url = coordinator.await_log("pages at ");
    let source = format!("--coordinator {grpc} --token-file token");
    // The second match never ends, and may share its lots with the first.
    place.write("stuck/run.sh", "sleep 600");
    place.write("loud/run.sh", "echo secret-stderr >&2");
    let file = diggers("knockout", 4).replace("house:greedy", "loud");
    place.write("dig.toml", file.replacen("house:random", "stuck", 1));
    place.run(&format!("submit dig.toml {source}")).succeeded();
    let _worker = place.start(&format!(
        "worker --coordinator {grpc} --token-file workers --slots 1 --name secret-host"
    ));
    let index = || api(&url, "index.json");
    until("two games", || (index()["tournaments"][0]["games_played"] == 2).then_some(()));

    let path = format!("{}/games/0/0.json", id(&url));
    let public = api(&url, &path);
    assert_eq!((&public["withheld"], &public["board"]), (&true.into(), &Value::Null));
    assert!(!format!("{}{public}", index()).contains("secret-"));
    let ask = |line: &str, token| request(address(&url), line, token, "").0;
    assert_eq!(ask(&format!("GET /api/{path}"), Some("guess")), 401);
    assert_eq!(ask("POST /api/index.json", Some("open-sesame")), 405);
    assert_eq!(get(address(&url), "/assets/../../state/shiai.json").0, 404);

    let replay = format!("location.hash = '#/{}/game/0/0'", id(&url));
    browser.open(&url);
    browser.run(&replay);
    browser.see(".notice", "The replay comes later");
    browser.click(".top a", "Organiser");
    browser.type_into("input", &format!("open-sesamee{}", Key::Enter));
    browser.see(".refusal", "not the admin token");
    browser.type_into("input", &format!("{}{}", Key::Backspace, Key::Enter));
    browser.see(".top", "Signed in");
    browser.click(".top a", "Cluster");
    browser.see("table", "secret-host");
    browser.run(&replay);
    browser.see("details", "secret-stderr");
    assert!(!browser.texts(".stage .hidden-treasure").is_empty());
    // What the organiser was sent is kept for nobody else.
    assert_eq!(api(&url, &path), public);

    browser.click(".top a", "Signed in");
    browser.click("button", "Sign out");
    browser.run(&replay);
    browser.see(".notice", "The replay comes later");
    place.run(&format!("cancel dig {source}")).succeeded();
    browser.see(".moment", "Start");
    assert_eq!(browser.texts("details"), [""; 0]);
}

#[test]
fn a_replay_waits_for_every_game_that_may_hide_the_same_treasure() {
    let place = Place::new();
    let (coordinator, grpc) = place.coordinator("--state state --web 127.0.0.1:0");
    let (url, source) = (coordinator.await_log("pages at "), format!("--coordinator {grpc}"));
    let submit = |name: &str, old: &str, new: &str, flags: &str| {
        let file = diggers("round-robin", 2).replace("\"dig\"", &format!("\"{name}\""));
        place.write("dig.toml", file.replace(old, new));
        place.run(&format!("submit dig.toml {source} {flags}")).succeeded();
    };
    // Asks once the site knows that so many tournaments are running.
    let is_withheld = |number: usize, running: usize| {
        let all = until("the index", || {
            let all = api(&url, "index.json")["tournaments"].as_array().unwrap().clone();
            let count = |state| all.iter().filter(|one| one["state"] == state).count();
            ((count("running"), count("finished")) == (running, 2)).then_some(all)
        });
        let path = format!("{}/games/0/0.json", all[number]["id"].as_str().unwrap());
        api(&url, &path)["withheld"] == true
    };
    let worker = place.start(&format!("worker {source} --slots 1"));
    place.write("one.dighere", place.run("board dighere-2019").succeeded().stdout);
    submit("a-drawn", "", "", "--wait");
    submit("b-fixed", "[rules]", "[rules]\nredraw = false\nfields = 'one.dighere'", "--wait");
    drop(worker);
    assert_eq!([is_withheld(0, 0), is_withheld(1, 0)], [false, false]);
    submit("c-other-seed", "seed = 2019", "seed = 2020", "");
    assert_eq!([is_withheld(0, 1), is_withheld(1, 1)], [false, true]);
    submit("d-same-seed", "", "", "");
    assert!(is_withheld(0, 2));
    place.run(&format!("cancel d-same-seed {source}")).succeeded();
    assert!(!is_withheld(0, 1));
}
