//! `export`, `import` and `verify`.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{SEEDED, digest, play_cup, write_cup};
use crate::rig::{Place, Redis, until};

fn member(place: &Place, archive: &str, name: &str) -> String {
    let mut zip = ZipArchive::new(File::open(place.path(archive)).unwrap()).unwrap();
    let mut text = String::new();
    zip.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn an_archive_goes_through_both_stores_and_a_coordinator_unchanged() {
    let (place, redis) = (Place::new(), Redis::start());
    let standings = play_cup(&place, 6, 2, &[("piyo", SEEDED)]);
    let (digest, games) = (digest(&standings), place.games("--state state"));
    let export = |source: &str, out: &str| {
        place.run(&format!("export {source} --out {out} --programs --private")).printed(digest);
        fs::read(place.path(out)).unwrap()
    };
    let all = export("--state state", "all.zip");
    assert_eq!(place.path("all.zip").metadata().unwrap().permissions().mode() & 0o77, 0);

    let (_coordinator, url) = place.coordinator("--state served");
    let (served, on_redis) =
        (format!("--coordinator {url}"), format!("--state r --redis {}", redis.url));
    for store in ["--state copy", &on_redis, &served] {
        place.run(&format!("import all.zip {store}")).succeeded().printed("cup is imported");
        assert_eq!(place.games(store), games);
        assert_eq!(export(store, "again.zip"), all, "{store}");
    }
    for from in ["all.zip", "copy", "r", &url] {
        place.run(&format!("verify {from} --digest {digest}")).succeeded().printed("as published");
    }

    place.run(&format!("import all.zip {served}")).succeeded().printed("there already");
    place.run(&format!("import all.zip {served} --as 二")).succeeded();
    let renamed = place.standings(&format!("{served} 二"));
    assert_eq!(
        (&renamed["standings"], &renamed["digest"]),
        (&standings["standings"], &standings["digest"])
    );
    place.run(&format!("export {served} 二 --out two.zip")).succeeded();
    place.run("verify two.zip").succeeded().printed("二 is verified");
    place.run(&format!("import two.zip {served} --as cup")).succeeded().printed("there already");
}

#[test]
fn the_default_archive_is_safe_to_publish_and_tells_an_outsider_what_to_compare() {
    let place = Place::new();
    place.write("entry-1/compile.sh", "echo 'error: aside'; exit 1");
    let standings = play_cup(&place, 5, 1, &[("piyo", SEEDED), ("broken", "# aside")]);
    place.run("export --state state --out cup.zip").succeeded();
    place.run("export --state state --out private.zip --private").succeeded();
    assert_eq!(ZipArchive::new(File::open(place.path("cup.zip")).unwrap()).unwrap().len(), 2);
    for secret in ["aside\\n", "error: aside", "\"local\""] {
        assert!(member(&place, "private.zip", "journal.jsonl").contains(secret), "{secret}");
        assert!(!member(&place, "cup.zip", "journal.jsonl").contains(secret), "{secret}");
    }

    let verified = place.run("verify cup.zip").succeeded().printed(digest(&standings));
    let verified = verified.printed("kind = \"sections\", qualifiers = 6").printed("seed     2015");
    assert_eq!(verified.printed("[\"filler-1\"]").stdout.matches("qualifies").count(), 5);
    let report = place.run("verify cup.zip --json").json();
    assert_eq!(report["standings"][0]["name"], standings["standings"][0]["name"]);
    assert_eq!(report["plan"]["format"]["qualifiers"], 6);
    place.run("rerun cup.zip --state again").exited(2).said("`shiai export --programs`");
}

#[test]
fn what_is_wrong_is_named_and_nothing_is_built_on_it() {
    let place = Place::new();
    play_cup(&place, 6, 1, &[]);
    place.run("export --state state --out cup.zip").succeeded();
    let other = "0".repeat(64);
    place
        .run(&format!("verify cup.zip --digest {other}"))
        .exited(1)
        .said("not the games that were");
    place.run("verify cup.zip --digest abc").exited(2).said("64 hex digits");
    place.run("verify cup.zip other").exited(2).said("holds \"cup\", not \"other\"");
    place.run("verify cup.toml").exited(2).said("cup.toml is not a shiai archive");
    place.write("cut.zip", &fs::read(place.path("cup.zip")).unwrap()[..900]);
    place.run("verify cut.zip").exited(1).said("cut.zip is damaged");

    let mut forged = ZipWriter::new(File::create(place.path("forged.zip")).unwrap());
    for name in ["journal.jsonl", "manifest.json"] {
        let text =
            member(&place, "cup.zip", name).replacen("\"occupation\":", "\"occupation\":1", 1);
        forged.start_file(name, SimpleFileOptions::default()).unwrap();
        forged.write_all(text.as_bytes()).unwrap();
    }
    forged.finish().unwrap();
    for command in [
        "verify forged.zip",
        "import forged.zip --state new",
        "rerun forged.zip --state new",
        "rewind forged.zip --state new --section 0 --replay 0 --reason why",
    ] {
        place.run(command).exited(1).said("section 0 table 0: the scores that were counted");
    }
    assert!(!place.path("new").exists());

    let file = fs::read(place.path("cup.toml")).unwrap();
    place.run("export --state state --out cup.toml").exited(2).said("is not an archive");
    assert_eq!(fs::read(place.path("cup.toml")).unwrap(), file);
    place.run("export --state state --out no/cup.zip").exited(2).said("folder does not exist");
    place.run("export --state state other --out cup.zip").exited(2).said("no tournament");
    place.run("verify cup.zip").succeeded();
}

#[test]
fn an_unfinished_tournament_is_imported_paused_and_can_go_on() {
    let place = Place::new();
    write_cup(&place, 6, 2, &[("piyo", SEEDED)]);
    let (_coordinator, url) = place.coordinator("--state served");
    let served = format!("--coordinator {url}");
    place.run(&format!("submit cup.toml {served}")).succeeded();
    let export = place.run(&format!("export {served} --out cup.zip --programs"));
    export.succeeded().said("gives away its seed");
    place.run("verify cup.zip").succeeded().printed("it is unfinished");
    place.run("rerun cup.zip --state again").exited(2).said("not finished");

    place.run(&format!("import cup.zip {served} --as moved")).succeeded().printed("paused");
    place.run(&format!("resume moved {served}")).succeeded();
    let _worker = place.start(&format!("worker {served} --slots 1"));
    let [cup, moved] = ["cup", "moved"].map(|name| {
        let standings = || place.standings(&format!("{served} {name}"));
        until("the end", || Some(standings()).filter(|it| it["finished"] == true))
    });
    assert_eq!(digest(&cup), digest(&moved));
}
