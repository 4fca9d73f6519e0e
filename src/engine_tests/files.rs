//! The files beside this module. They are read at run time, so that a change needs no build.

use std::path::PathBuf;

pub(super) fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "src/engine_tests", name].iter().collect()
}

pub(super) fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}
