//! Odd bytes in, and odd places for the output to go.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, check, run, xindep};

#[test]
fn a_text_that_is_not_utf_8_is_an_error_with_a_place() {
    let mut command = xindep("check");
    command.args(["-u", "()", "-q"]).arg(OsStr::from_bytes(b"'caf\xE9'"));
    run(&mut command).with_status(2).remarks("not UTF-8").remarks("query:1:5");
}

#[test]
fn a_reader_that_has_left_changes_no_status() {
    let closed = || std::io::pipe().unwrap().1;
    let conflict = || check("//price", "delete nodes //price");
    assert_eq!(run(conflict().stdout(closed())).with_status(1).stderr, "");
    run(check("(", "()").stderr(closed())).with_status(2);
    run(xindep("chains").arg("--help").stdout(closed())).with_status(0);

    let folder = Folder::with(&[("requests", "{}\n{}\n")]);
    let requests = std::fs::File::open(folder.path("requests")).unwrap();
    run(xindep("serve").args(["--queries", "queries"]).stdin(requests).stdout(closed()))
        .with_status(0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    run(check("1", "()").stdout(full)).with_status(2).remarks("cannot write");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let name = "a\x1B[2J\u{9B}\u{202E}\x07";
    let folder = Folder::with(&[
        (&format!("q/{name}.xq"), "//price[. != '\u{9B}\u{202E}\x7F']"),
        (&format!("q/{name}-broken.xq"), "1 '\x1B[2J\u{9B}'"),
        (&format!("u/{name}.xq"), "delete nodes //price"),
    ]);
    let mut commands =
        Vec::from(["text", "json", "csv", "html"].map(|format| folder.matrix(format)));
    commands.push(folder.xindep(name));
    for mut command in commands {
        let ended = run(command.arg("--deny")).with_status(2);
        let text = ended.stdout + &ended.stderr;
        assert!(!text.contains(['\x1B', '\u{9B}', '\u{202E}', '\x07', '\x7F']), "{text:?}");
    }
}

#[test]
fn colours_come_only_when_asked_for() {
    let conflict = || check("//price", "delete nodes //price");
    assert!(!run(&mut conflict()).stdout.contains('\x1B'));
    assert!(run(conflict().env("CLICOLOR_FORCE", "1")).stdout.contains('\x1B'));
    assert!(
        !run(conflict().env("CLICOLOR_FORCE", "1").args(["-f", "json"])).stdout.contains('\x1B')
    );
}
