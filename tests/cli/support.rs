//! Runs the command, and makes files for it.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const XINDEP: &str = env!("CARGO_BIN_EXE_xindep");
pub const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/library");

/// What a command left behind.
#[derive(Debug)]
pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    #[track_caller]
    pub fn with_status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn remarks(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| panic!("{cause}: {self:?}"))
    }

    /// A matrix's pairs, each as `query update verdict`.
    pub fn pairs(&self) -> Vec<String> {
        let describe = |pair: &Value| {
            ["query", "update", "verdict"].map(|key| pair[key].as_str().unwrap()).join(" ")
        };
        self.json()["pairs"].as_array().unwrap().iter().map(describe).collect()
    }
}

pub fn run(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    Ended {
        status: output.status.code().expect("a signal ended the command"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Clears what would change the look of the output.
pub fn plain(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env_remove("COLUMNS").env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::null());
    command
}

/// A subcommand over the example's schema, in the example's folder.
pub fn xindep(subcommand: &str) -> Command {
    let mut command = plain(XINDEP);
    command.arg(subcommand).arg("--schema").arg(Path::new(LIBRARY).join("library.dtd"));
    command.args(["--root", "lib"]).current_dir(LIBRARY);
    command
}

pub fn check(query: &str, update: &str) -> Command {
    let mut command = xindep("check");
    command.args(["-q", query, "-u", update]);
    command
}

/// A temporary folder with files in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    /// A subcommand over the example's schema, in this folder.
    pub fn xindep(&self, subcommand: &str) -> Command {
        let mut command = xindep(subcommand);
        command.current_dir(self.0.path());
        command
    }

    /// The matrix of the folders `q` and `u`.
    pub fn matrix(&self, format: &str) -> Command {
        let mut command = self.xindep("matrix");
        command.args(["--queries", "q", "--updates", "u", "--format", format]);
        command
    }
}

/// Finds one of a tool's commands on `PATH`. Without, the test is named as skipped, past cargo's
/// capture, or fails under `XINDEP_REQUIRE_TOOLS`.
pub fn tool(names: &[&str]) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let in_folder = |folder: PathBuf| names.iter().map(move |name| folder.join(name));
    let found = std::env::split_paths(&path).flat_map(in_folder).find(|file| file.is_file());
    if found.is_none() {
        let need = format!("{} needs {}", std::thread::current().name().unwrap(), names[0]);
        assert!(std::env::var_os("XINDEP_REQUIRE_TOOLS").is_none(), "{need}");
        std::io::stderr().write_all(format!("\nskipped: {need}\n").as_bytes()).unwrap();
    }
    found
}
