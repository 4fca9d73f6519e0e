//! The `console` blocks of the manual show what their commands print. `XINDEP_BLESS=1` rewrites them.

use std::path::Path;

use walkdir::WalkDir;

use crate::support::{Folder, LIBRARY, XINDEP, plain, run};

const PAGES: [&str; 8] = [
    "README.md",
    "docs/applications.md",
    "docs/command-line.md",
    "docs/keys.md",
    "docs/paper.md",
    "docs/tutorial.md",
    "docs/uses.md",
    "docs/workbench.md",
];

/// `xindep` is the built command, and so is `cargo run -q --`, which runs in the checkout.
const COMMANDS: &str = r#"exec 2>&1; root=$1; xindep() { "$0" "$@"; }; cargo() { shift 3; cd "$root"; xindep "$@"; };"#;

/// A copy of `examples/`, in which commands may write.
fn examples() -> Folder {
    let (copy, examples) = (Folder::with(&[]), Path::new(LIBRARY).parent().unwrap());
    let entries =
        WalkDir::new(examples).into_iter().filter_entry(|entry| entry.file_name() != "target");
    for entry in entries.map(Result::unwrap).filter(|entry| entry.file_type().is_file()) {
        copy.write(
            entry.path().strip_prefix(examples).unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    copy
}

/// The block with the output that its commands give now, in `folder`.
fn replayed(block: &str, folder: &Path) -> String {
    let mut lines = block.lines();
    let mut replayed = String::new();
    while let Some(first) = lines.find_map(|line| line.strip_prefix("$ ")) {
        let mut command = first.to_owned();
        while command.ends_with(['\\', '|']) {
            command = format!("{command}\n{}", lines.next().unwrap());
        }
        let script = format!("{COMMANDS} {command}");
        let arguments = ["-c", &script, XINDEP, env!("CARGO_MANIFEST_DIR")];
        let ended = run(plain("sh").args(arguments).current_dir(folder));
        replayed += format!("$ {command}\n{}", ended.stdout).trim_end();
        replayed += "\n";
    }
    replayed
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    for page in PAGES {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
        let written = std::fs::read_to_string(&path).unwrap();
        let examples = examples();
        let mut pieces = written.split("```console\n");
        let mut current = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (block, prose) = piece.split_once("```").unwrap();
            current +=
                &format!("```console\n{}```{prose}", replayed(block, &examples.path("library")));
        }
        assert!(current.contains("$ xindep"), "{page} has no command");
        if std::env::var_os("XINDEP_BLESS").is_some() {
            std::fs::write(path, current).unwrap();
        } else {
            let difference = written.lines().zip(current.lines()).find(|(old, new)| old != new);
            assert!(
                written == current,
                "{page}: {difference:#?}\nXINDEP_BLESS=1 rewrites the page"
            );
        }
    }
}
