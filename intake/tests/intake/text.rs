//! Text files in the encodings that editors write.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;

use shiai_intake::{MAX_TEXT_BYTES, read_text};

use crate::fixture::*;

#[test]
fn utf16_needs_no_mark_where_it_is_unmistakable() {
    let desk = Desk::new();
    let text = "# 春の予選\u{3000}一回戦\nname = \"ぴよ\"\n";
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(read_text(&desk.write("t", utf16(text, order))).unwrap(), text);
    }
}

#[test]
fn a_pipe_is_read() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"\xef\xbb\xbfa\r\nb\r\x1a").unwrap();
    drop(writer);
    assert_eq!(read_text(format!("/dev/fd/{}", reader.as_raw_fd()).as_ref()).unwrap(), "a\nb\n");
}

#[test]
fn what_cannot_be_decoded_is_blamed_on_its_line() {
    let save = "help: save the file as UTF-8";
    let cases: [(&[u8], String); 4] = [
        (
            b"a\r\nname = \x8e\x98\r\n",
            format!(
                "t:2: this line is not UTF-8\n  found: name = \u{fffd}\u{fffd}\n  {save}\n  \
                 help: if it is Shift-JIS, `iconv -f CP932 -t UTF-8` converts it"
            ),
        ),
        (b"\r\rcaf\xe9\r", format!("t:3: this line is not UTF-8\n  found: caf\u{fffd}\n  {save}")),
        (
            b"\xff\xfe\n\0a\0b",
            format!("t:2: the file is damaged: this is not UTF-16\n  found: a\u{fffd}\n  {save}"),
        ),
        (
            b"PK\x03\x04\0\0",
            "t:1: this is not text: it has a NUL byte\n  found: PK\\u{3}\\u{4}\\u{0}\\u{0}\n  \
             help: save the file as plain text in UTF-8"
                .into(),
        ),
    ];
    let desk = Desk::new();
    for (bytes, message) in cases {
        assert_eq!(desk.show(read_text(&desk.write("t", bytes)).unwrap_err()), message);
    }
}

#[test]
fn the_wrong_file_is_named() {
    let desk = Desk::new();
    desk.folder("folder", &[]);
    File::create(desk.path("cup.toml")).unwrap().set_len(MAX_TEXT_BYTES + 1).unwrap();
    for (name, message) in [
        (
            "cup.toml",
            "cup.toml is larger than 16 MiB\n  help: check that this is the file you meant",
        ),
        ("cup.tmol", "cup.tmol does not exist\n  help: did you mean `cup.toml`?"),
        ("folder", "folder is a folder, not a file"),
    ] {
        assert_eq!(desk.show(read_text(&desk.path(name)).unwrap_err()), message);
    }
}
