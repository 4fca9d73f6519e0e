//! One BaseX process on pipes, in a private folder, that cannot outlive us.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{fs, thread};

use itertools::Itertools;
use tempfile::TempDir;

/// How much of BaseX's standard error is kept. `fn:trace` can write without end.
const KEPT_COMPLAINTS: u64 = 8 * 1024;

pub(super) struct Process {
    child: Child,
    guard: Option<Child>,
    requests: Sender<String>,
    replies: Receiver<String>,
    complaints: Receiver<String>,
    home: TempDir,
}

/// Why no line came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Silence {
    TimedOut,
    Ended,
}

impl Process {
    pub fn start(command: &Path, megabytes: u32, security_manager: bool) -> io::Result<Self> {
        let home = tempfile::Builder::new().prefix("xindep-").tempdir()?;
        fs::write(home.path().join("driver.xq"), include_str!("driver.xq"))?;
        fs::write(home.path().join("sandbox.policy"), include_str!("sandbox.policy"))?;

        let mut command = Command::new(command);
        command.arg("driver.xq").current_dir(&home).env_clear();
        for name in ["PATH", "JAVA_HOME", "JAVA_CMD", "LANG", "LC_ALL", "SystemRoot"] {
            command.envs(std::env::var_os(name).map(|value| (name, value)));
        }
        // The launch scripts differ in how they take options, but Java itself reads these last.
        let mut options = java_options(&home.path().canonicalize()?, megabytes);
        if security_manager {
            options += " -Djava.security.manager -Djava.security.policy==sandbox.policy";
        }
        command.env("_JAVA_OPTIONS", options);
        command.env("HOME", home.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;

        let (requests, to_write) = mpsc::channel::<String>();
        let (read, replies) = mpsc::channel();
        let (complain, complaints) = mpsc::channel();
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let mut process = Self { child, guard: None, requests, replies, complaints, home };
        process.guard = guard(&process.child, process.home.path())?;
        let (Some(mut stdin), Some(stdout), Some(mut stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        // A thread for each pipe, so that a stuck BaseX blocks none of our calls.
        thread::spawn(move || to_write.iter().try_for_each(|line| writeln!(stdin, "{line}")));
        thread::spawn(move || {
            let mut lines = BufReader::new(stdout).lines().map_while(Result::ok);
            lines.try_for_each(|line| read.send(line))
        });
        thread::spawn(move || {
            let mut kept = Vec::new();
            (&mut stderr).take(KEPT_COMPLAINTS).read_to_end(&mut kept)?;
            let _ = complain.send(String::from_utf8_lossy(&kept).into_owned());
            io::copy(&mut stderr, &mut io::sink())
        });
        Ok(process)
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    #[cfg(test)]
    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// If BaseX has ended, the next [`Self::receive`] says so.
    pub fn send(&self, line: String) {
        let _ = self.requests.send(line);
    }

    pub fn receive(&self, limit: Duration) -> Result<String, Silence> {
        self.replies.recv_timeout(limit).map_err(|error| match error {
            RecvTimeoutError::Timeout => Silence::TimedOut,
            RecvTimeoutError::Disconnected => Silence::Ended,
        })
    }

    /// What an ended BaseX wrote to standard error, less what it writes at every start.
    pub fn last_words(&self) -> String {
        const ROUTINE: [&str; 5] =
            ["[warning]", "Picked up ", "WARNING:", "new configuration", "CHOP"];
        let text = self.complaints.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        let is_news = |line: &&str| !ROUTINE.iter().any(|routine| line.contains(routine));
        text.lines().filter(is_news).take(4).join(" ")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the guard's input. BaseX is reaped after that, so its id is still its own.
        if let Some(guard) = &mut self.guard {
            let _ = guard.wait();
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn java_options(home: &Path, megabytes: u32) -> String {
    let home = home.display();
    format!(
        "-Xmx{megabytes}m -Xss8m -XX:+ExitOnOutOfMemoryError -XX:+UseSerialGC -XX:-UsePerfData \
         -XX:TieredStopAtLevel=1 -Djavax.xml.accessExternalDTD= -Djavax.xml.accessExternalSchema= \
         \"-Duser.home={home}\" \"-Djava.io.tmpdir={home}\" \"-Dorg.basex.path={home}/\" \
         -Dorg.basex.CHOP=false"
    )
}

/// A shell that ends BaseX and removes its folder when our end of a pipe closes, as it does however
/// we end. BaseX's own pipes are not enough: it does not read them while an expression loops.
#[cfg(unix)]
fn guard(basex: &Child, home: &Path) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    const SCRIPT: &str =
        r#"trap '' HUP INT TERM; read -r _; kill -s KILL -- "-$1"; rm -rf -- "$2""#;
    let mut command = Command::new("/bin/sh");
    command.args(["-c", SCRIPT, "xindep-guard", &basex.id().to_string()]).arg(home);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    command.process_group(0).spawn().map(Some)
}

#[cfg(not(unix))]
fn guard(_: &Child, _: &Path) -> io::Result<Option<Child>> {
    Ok(None)
}

/// The command as an absolute path, since BaseX runs in another folder. A bare name is looked up
/// on `PATH`.
pub(super) fn locate(command: &Path) -> Option<PathBuf> {
    let mut candidates = Vec::new();
    if command.components().count() == 1 {
        for folder in std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()) {
            candidates.extend(cfg!(windows).then(|| folder.join(command).with_extension("bat")));
            candidates.push(folder.join(command));
        }
    } else {
        candidates.push(command.to_owned());
    }
    std::path::absolute(candidates.into_iter().find(|path| path.is_file())?).ok()
}
