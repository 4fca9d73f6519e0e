//! A BaseX server of our own: on loopback, in a private folder, with a password that only we know.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{fs, thread};

use itertools::Itertools;
use tempfile::TempDir;

use crate::Result;
use crate::session::{Session, USER, digest};

/// Runs the server until our end of its standard input closes, as it does however we end.
/// `kill 0` reaches the shell's own process group, which holds just it and the server.
const SUPERVISOR: &str = r#"
    "$@" 2>&1 &
    trap '' HUP INT TERM
    exec >/dev/null
    read -r _
    kill 0
    wait
    rm -rf -- "$HOME"
"#;

pub struct Server {
    supervisor: Child,
    address: SocketAddr,
    password: String,
    home: TempDir,
}

impl Server {
    pub fn start(command: &Path) -> Result<Self> {
        let home = private_folder()?;
        // BaseX 9 would start with the password `admin` if it found no users.
        let password = random_text()?;
        fs::create_dir(home.path().join("data"))?;
        fs::write(home.path().join("data/users.xml"), users(&password, &random_text()?))?;

        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?;
        let mut shell = shell_in_own_group()?;
        shell.args(["-c", SUPERVISOR, "supervisor"]);
        match command.components().count() {
            1 => shell.arg(command),
            _ => shell.arg(std::path::absolute(command)?),
        };
        shell.args([format!("-n{}", address.ip()), format!("-p{}", address.port()), "-z".into()]);
        shell.current_dir(&home).env("HOME", home.path());
        shell.env("_JAVA_OPTIONS", java_options(home.path()));
        let supervisor = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;

        let mut server = Self { supervisor, address, password, home };
        server.wait_until_started()?;
        Ok(server)
    }

    /// Only the server's own word shows that the port is still its own.
    fn wait_until_started(&mut self) -> Result<()> {
        let output = self.supervisor.stdout.take().ok_or("the server has no output")?;
        let (mut lines, mut said) = (BufReader::new(output).lines(), Vec::new());
        while let Some(line) = lines.next().transpose()? {
            if line.contains("Server was started") {
                // A full pipe would stop the server.
                thread::spawn(move || lines.for_each(drop));
                return Ok(());
            }
            said.push(line);
        }
        let help =
            "install BaseX 9.7 or later (`apt install basex`), or give its command with --server";
        Err(format!("the BaseX server did not start: {help}\n{}", said.join("\n")).into())
    }

    pub fn connect(&self) -> Result<Session> {
        Session::open(self.address, &self.password)
    }

    /// The server's working folder.
    pub fn home(&self) -> &Path {
        self.home.path()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes the supervisor's input.
        let _ = self.supervisor.wait();
    }
}

/// Launch scripts differ in how they take options, but Java itself reads these. `CHOP` keeps
/// BaseX 9 from dropping whitespace. Later versions keep it anyway, and pass over the option.
fn java_options(home: &Path) -> String {
    let home = home.display();
    format!(
        "\"-Duser.home={home}\" \"-Dorg.basex.path={home}/\" \"-Dorg.basex.DBPATH={home}/data\" \
         -Dorg.basex.LANG=English -Dorg.basex.CHOP=false -XX:-UsePerfData"
    )
}

fn users(password: &str, salt: &str) -> String {
    let salted = hex(&hmac_sha256::Hash::hash(format!("{salt}{password}").as_bytes()));
    format!(
        "<users><user name='{USER}' permission='admin'>
           <password algorithm='digest'><hash>{}</hash></password>
           <password algorithm='salted-sha256'><salt>{salt}</salt><hash>{salted}</hash></password>
         </user></users>",
        digest("BaseX", password)
    )
}

fn random_text() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|cause| format!("no random numbers: {cause}"))?;
    Ok(hex(&bytes))
}

fn hex(bytes: &[u8]) -> String {
    format!("{:02x}", bytes.iter().format(""))
}

fn private_folder() -> Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    Ok(builder.prefix("xindep-views-").tempdir()?)
}

#[cfg(unix)]
fn shell_in_own_group() -> Result<Command> {
    let mut shell = Command::new("/bin/sh");
    std::os::unix::process::CommandExt::process_group(&mut shell, 0);
    Ok(shell)
}

#[cfg(not(unix))]
fn shell_in_own_group() -> Result<Command> {
    Err("this example needs a Unix shell".into())
}
