//! BaseX or eXist-db in a Java process of ours, with its data in a temporary folder.

use std::ffi::OsString;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use tempfile::TempDir;

use super::files::{path, read};
use super::locks::Locks;
use super::templates::Templates;
use crate::dialect::Dialect;
use crate::test_tools::{has_basex, skip};

/// Tab-separated items, or an error.
pub(super) type Reply = Result<String, String>;

pub(super) struct Engine {
    pub dialect: Dialect,
    /// The address of what fits the schema.
    pub library: &'static str,
    pub templates: Templates,
    /// Since version 10, BaseX binds variables and evaluates what it can before it plans its locks.
    pub locks_by_text_alone: bool,
    java: Java,
}

impl Engine {
    /// The BaseX behind the `basex` on `PATH`, on the same Java.
    pub fn basex() -> Option<Self> {
        has_basex().then_some(())?;
        let home = tempfile::tempdir().unwrap();
        let options = format!("-Dorg.basex.path={}/", home.path().display());
        let query = "string-join((('java.home', 'java.class.path') ! \
            Q{java:java.lang.System}getProperty(.), string(db:system()//version)), '&#10;')";
        let mut basex = Command::new("basex");
        let said = basex.args(["-q", query]).env("_JAVA_OPTIONS", &options).output().unwrap();
        let said = String::from_utf8(said.stdout).unwrap();
        let [jdk, classes, version] = said.lines().collect::<Vec<_>>()[..] else {
            panic!("BaseX does not say where it is: {said}");
        };
        let java = Java::start(home, Path::new(jdk), classes.into(), "BasexDriver", &[&options])?;
        let locks_by_text_alone = version.starts_with("9.");
        let edition = if locks_by_text_alone { '-' } else { '+' };
        let templates = Templates::new(&["common.txt", "basex.txt"], edition);
        Some(Self { dialect: Dialect::Basex, library: "lib", templates, locks_by_text_alone, java })
    }

    /// The eXist-db in the conda environment that `XINDEP_EXIST` names.
    pub fn exist() -> Option<Self> {
        let Some(prefix) = std::env::var_os("XINDEP_EXIST").map(PathBuf::from) else {
            // `.ci/engines` installs it, so its absence is no failure elsewhere in CI.
            let word = b"\nskipped: a test needs eXist-db, and XINDEP_EXIST is not set\n";
            std::io::stderr().write_all(word).unwrap();
            return None;
        };
        let home = tempfile::tempdir().unwrap();
        fs::copy(path("java/conf.xml"), home.path().join("conf.xml")).unwrap();
        fs::create_dir(home.path().join("data")).unwrap();
        let exist = prefix.join("share/existdb");
        assert!(exist.is_dir(), "XINDEP_EXIST has no {}", exist.display());
        let classes = read("java/exist-classes.txt");
        let classes = std::env::join_paths(classes.lines().map(|jars| exist.join(jars))).unwrap();
        let options = format!("-Dexist.home={}", home.path().display());
        let java = Java::start(home, &prefix, classes, "ExistDriver", &[&options])?;
        let templates = Templates::new(&["common.txt", "exist.txt"], '+');
        Some(Self {
            dialect: Dialect::Exist,
            library: "/db/lib",
            templates,
            locks_by_text_alone: false,
            java,
        })
    }

    pub fn run(&mut self, text: &str) -> Reply {
        self.java.ask('Q', text)
    }

    /// Runs the text, and gives the locks that the engine took for it, if it plans them.
    pub fn run_for_locks(&mut self, text: &str) -> Result<Option<Locks>, String> {
        match self.dialect {
            Dialect::Basex => self.java.ask('L', text).map(|said| Some(Locks::parse(&said))),
            _ => self.run(text).map(|_| None),
        }
    }
}

struct Java {
    child: Child,
    replies: BufReader<ChildStdout>,
    home: TempDir,
}

impl Java {
    fn start(
        home: TempDir,
        jdk: &Path,
        mut classes: OsString,
        driver: &str,
        options: &[&str],
    ) -> Option<Self> {
        let sources = ["Driver", driver].map(|class| path(&format!("java/{class}.java")));
        classes.push(if cfg!(windows) { ";." } else { ":." });
        let tool = |name: &str| {
            let mut command = Command::new(jdk.join("bin").join(name));
            command.current_dir(&home).arg("-cp").arg(&classes);
            command
        };
        // The engines' own archives name files that are not there, which is the lint `path`.
        let lints = ["-Xlint:all,-path", "-Werror", "-proc:none", "-J-XX:TieredStopAtLevel=1"];
        let Ok(compiled) = tool("javac").args(lints).args(["-d", "."]).args(sources).output()
        else {
            skip("javac");
            return None;
        };
        assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));

        let mut java = tool("java");
        java.args(["-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]).args(options);
        java.arg(format!("-Djava.io.tmpdir={}", home.path().display())).arg(driver);
        java.stderr(fs::File::create(home.path().join("log")).unwrap());
        let mut child = java.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(child.stdout.take().unwrap());
        Some(Self { child, replies, home })
    }

    fn ask(&mut self, kind: char, text: &str) -> Reply {
        let request = format!("{kind}{text}\n");
        let sent = self.child.stdin.as_mut().unwrap().write_all(request.as_bytes());
        let mut line = String::new();
        sent.and_then(|()| self.replies.read_line(&mut line)).ok();
        match line.trim_end_matches(['\r', '\n']).split_at_checked(1) {
            Some(("+", result)) => Ok(result.to_owned()),
            Some(("-", error)) => Err(error.to_owned()),
            _ => {
                let log = fs::read_to_string(self.home.path().join("log")).unwrap_or_default();
                panic!("the engine ended at {text}\n{line}{log}")
            }
        }
    }
}

impl Drop for Java {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
