//! The embedded store's file.

use tempfile::TempDir;

use super::{Sqlite, Store, journal, step};

#[test]
fn a_reader_sees_what_is_stored_and_cannot_write() {
    let folder = TempDir::with_prefix("file:予選 ?#%").unwrap();
    let mut writer = Sqlite::open(folder.path()).unwrap();
    writer.commit("t", &step(0, "a")).unwrap();
    let mut reader = Sqlite::open_to_read(folder.path()).unwrap();
    reader.commit("t", &step(1, "from the reader")).unwrap_err();
    writer.commit("t", &step(1, "b")).unwrap();
    assert_eq!(journal(&mut reader, "t"), ["a", "b"]);
}

#[test]
fn a_newer_format_is_refused_and_left_as_it_is() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("journal.sqlite");
    rusqlite::Connection::open(&file).unwrap().execute_batch("PRAGMA user_version = 2").unwrap();
    let before = std::fs::read(&file).unwrap();
    for open in [Sqlite::open, Sqlite::open_to_read] {
        let refusal = open(folder.path()).err().unwrap().to_string();
        let expected = "journal.sqlite has format version 2, and this shiai reads version 1\n  \
                        help: use a newer shiai";
        assert!(refusal.ends_with(expected), "{refusal}");
    }
    assert_eq!(std::fs::read(&file).unwrap(), before);
}

#[test]
fn a_file_that_is_no_database_is_named() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("journal.sqlite"), "notes\n".repeat(100)).unwrap();
    let refusal = Sqlite::open(folder.path()).err().unwrap().to_string();
    assert!(refusal.ends_with("journal.sqlite: file is not a database"), "{refusal}");
}
