//! `serve`, spoken to a line at a time.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, run, xindep};

struct Server {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Server {
    fn start() -> Self {
        let mut command = xindep("serve");
        command.args(["--queries", "queries"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().unwrap();
        Self { answers: BufReader::new(process.stdout.take().unwrap()), process }
    }

    /// The input stays open, so an answer that is not flushed never comes.
    fn send(&mut self, line: &[u8]) -> Value {
        self.process.stdin.as_ref().unwrap().write_all(&[line, b"\n"].concat()).unwrap();
        let mut answer = String::new();
        self.answers.read_line(&mut answer).unwrap();
        serde_json::from_str(&answer).unwrap()
    }

    fn ask(&mut self, request: &Value) -> Value {
        self.send(request.to_string().as_bytes())
    }

    fn stop(mut self) {
        assert_eq!(self.process.wait().unwrap().code(), Some(0));
        assert_eq!(self.answers.lines().count(), 0);
    }
}

#[test]
fn each_update_gets_its_stale_views_at_once() {
    let mut server = Server::start();
    for (update, stale) in [
        ("delete nodes //price", json!(["bargains"])),
        ("delete nodes //book", json!(["authors", "bargains", "reviews"])),
        ("delete nodes //author/email", json!([])),
    ] {
        assert_eq!(server.ask(&json!({"update": update})), json!({"stale": stale}));
    }
    server.stop();
}

#[test]
fn an_id_comes_back() {
    let mut server = Server::start();
    let id = json!({"n": [1, "x"]});
    assert_eq!(server.ask(&json!({"id": id, "update": "()"})), json!({"id": id, "stale": []}));
    assert_eq!(server.ask(&json!({"id": 7, "update": "("}))["id"], 7);
    assert_eq!(server.ask(&json!({"id": 8}))["id"], 8);
    server.stop();
}

#[test]
fn each_bad_line_gets_one_error() {
    let mut server = Server::start();
    let (deep, huge) = (vec![b'['; 100_000], vec![b'x'; (32 << 20) + 1]);
    for (line, cause) in [
        (&b""[..], "blank"),
        (b" \r", "blank"),
        (b"{", "not JSON"),
        (b"{\"update\": \"\xFF\"}", "not JSON"),
        (&deep, "not JSON"),
        (&huge, "longer than"),
        (b"[\"()\"]", "not a JSON object"),
        (b"{}", "no \"update\""),
        (b"{\"update\": 1}", "not a string"),
        (b"{\"update\": \"delete nodes\"}", "update:1:"),
        (b"{\"update\": \"//price\"}", "query"),
    ] {
        let answer = server.send(line);
        assert!(answer["error"].as_str().unwrap().contains(cause), "{cause}: {answer}");
        assert!(answer.get("stale").is_none());
    }
    assert_eq!(server.send(b"\xEF\xBB\xBF{\"update\": \"()\"}\r"), json!({"stale": []}));
    server.stop();
}

#[test]
fn warnings_and_notes_come_with_the_answer() {
    let mut server = Server::start();
    let answer = server.ask(&json!({"update": "delete nodes //prise"}));
    assert_eq!(answer["warnings"][0]["place"]["file"], "update");
    let answer = server.ask(&json!({"update": "insert node <x/> into /lib"}));
    assert_eq!(answer["notes"][0]["place"]["file"], "update");
    server.stop();
}

#[test]
fn a_broken_view_stops_the_start() {
    for broken in ["(", "delete nodes //price"] {
        let folder = Folder::with(&[("q/a.xq", "1"), ("q/b.xq", broken)]);
        run(folder.xindep("serve").args(["--queries", "q"])).with_status(2).remarks("b.xq:1:");
    }
}
