//! `serve`: which views an update makes stale, as JSON lines.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::{Map, Value};

use super::options::AnalysisOptions;
use super::{Status, console};
use crate::analysis::Views;
use crate::keys::{KeyValue, Variables};
use crate::report::json;
use crate::report::terminal::Severity;
use crate::source::{Error, Result, Source};
use crate::syntax::Expression;
use crate::workload::Workload;

/// An update may be as large in a request as in a file.
const LONGEST_LINE: u64 = Source::MAX_BYTES;
const EXPECTED: &str = r#"a request is one line such as {"update": "delete nodes //price"}"#;

/// Say which views each update makes stale, in JSON lines on standard input and output
#[derive(Debug, Args)]
#[command(after_help = r#"Example:
  xindep serve --schema library.dtd --queries queries
  reads   {"update": "delete nodes //price", "id": 1}
  writes  {"id":1,"stale":["prices"]}

With the values of the update's external variables, "only" says which entries of a view are stale:
  reads   {"update": "…", "variables": {"person": "p7"}}
  writes  {"stale":["profile"],"only":{"profile":[{"id":"p7"}]}}"#)]
pub(super) struct Serve {
    /// The views: files, folders, or FILE#name for a function of a library module
    #[arg(long, value_name = "PATH", required_unless_present = "app", num_args = 1..)]
    queries: Vec<PathBuf>,
    /// Or an application: its entry points are the views, and {"writer": NAME} asks about one
    #[arg(long, value_name = "DIR", conflicts_with_all = ["queries", "widen"])]
    app: Option<PathBuf>,
    /// After an update that leaves the schema, go on with a schema that allows what it adds
    #[arg(long, conflicts_with = "app")]
    widen: bool,
    /// Accepted so that scripts can give every command the same options
    #[arg(short, long, hide = true, value_parser = ["json"])]
    format: Option<String>,
    #[command(flatten)]
    analysis: AnalysisOptions,
}

impl Serve {
    pub fn run(self) -> Result<Status> {
        if let Some(folder) = &self.app {
            return super::app::serve(folder, &self.analysis, &|input| {
                let with_variables = |fields| {
                    let variables = variables(&fields);
                    (fields, variables)
                };
                Ok(next_line(input, LONGEST_LINE)?.map(|it| request(&it?).map(with_variables)))
            });
        }
        let workload = Workload::read_with(self.analysis.loader()?, &self.queries, &[])?;
        console::tell(Severity::Warning, workload.warnings());
        // A view that is left out would never be called stale, so a broken one stops the start.
        let read = workload.queries().iter().map(|entry| entry.expression.as_ref());
        let broken: Vec<_> = read.clone().filter_map(Result::err).map(|error| &**error).collect();
        if !broken.is_empty() {
            console::tell(Severity::Error, broken);
            return Ok(Status::Error);
        }
        let session = self.analysis.open()?;
        let mut views = session.analyzer.views(&read.flatten().cloned().collect::<Vec<_>>())?;
        console::tell(Severity::Warning, views.warnings());
        session.tell_of_custom_rules();

        let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
        let unreadable = |cause| Error::new(format!("cannot read standard input: {cause}"));
        while let Some(line) = next_line(&mut input, LONGEST_LINE).map_err(unreadable)? {
            let mut reply = Vec::new();
            let written =
                answer(&mut reply, &mut views, self.widen, line.and_then(|line| request(&line)))
                    .and_then(|()| output.write_all(&reply))
                    .and_then(|()| output.flush());
            if !console::delivered(written)? {
                break;
            }
        }
        Ok(Status::Success)
    }
}

/// The next line, unless the input has ended. Of a line longer than `limit` nothing is kept.
fn next_line(input: &mut impl BufRead, limit: u64) -> io::Result<Option<Result<Vec<u8>>>> {
    let mut line = Vec::new();
    let length = input.by_ref().take(limit + 1).read_until(b'\n', &mut line)? as u64;
    if length > limit && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
        return Ok(Some(Err(Error::new(format!("the line is longer than {limit} bytes")))));
    }
    Ok((length > 0).then_some(Ok(line)))
}

fn request(line: &[u8]) -> Result<Map<String, Value>> {
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii_end();
    let cause = match serde_json::from_slice(line) {
        Ok(Value::Object(request)) => return Ok(request),
        Ok(_) => "the line is not a JSON object".to_owned(),
        Err(_) if line.is_empty() => "the line is blank".to_owned(),
        Err(cause) => format!("the line is not JSON: {cause}"),
    };
    Err(Error::new(cause).with_help(EXPECTED))
}

fn answer(
    out: &mut Vec<u8>,
    views: &mut Views,
    widens: bool,
    request: Result<Map<String, Value>>,
) -> io::Result<()> {
    let request = match request {
        Ok(request) => request,
        Err(error) => return json::answer(out, None, Err(&error)),
    };
    let update = match request.get("update") {
        Some(Value::String(text)) => Expression::named_in(views.dialect(), "update", text),
        Some(_) => Err(Error::new("\"update\" is not a string").with_help(EXPECTED)),
        None => Err(Error::new("the request has no \"update\"").with_help(EXPECTED)),
    };
    let staleness = update.and_then(|update| {
        let variables = variables(&request)?;
        if widens {
            views.check_and_widen(&update, &variables)
        } else {
            views.check_with(&update, &variables)
        }
    });
    json::answer(out, request.get("id"), staleness.as_ref())
}

/// The strings and numbers among the variables of `request`. Any other value narrows nothing.
fn variables(request: &Map<String, Value>) -> Result<Variables> {
    let given = match request.get("variables") {
        None | Some(Value::Null) => return Ok(Variables::new()),
        Some(Value::Object(given)) => given,
        Some(_) => {
            let help = r#"write them as in "variables": {"person": "p7"}"#;
            return Err(Error::new("\"variables\" is not an object").with_help(help));
        }
    };
    let known = given.iter().filter_map(|(name, value)| {
        let text = value.as_str().map(KeyValue::from);
        Some((name.clone(), text.or_else(|| value.as_f64().map(KeyValue::from))?))
    });
    Ok(known.collect())
}

#[cfg(test)]
mod tests {
    use super::next_line;

    #[test]
    fn a_line_over_the_limit_is_one_error() {
        let mut input = &b"1234\n12345\n123456789012\n\nend"[..];
        let lines = std::iter::from_fn(|| next_line(&mut input, 4).unwrap());
        let lines: Vec<_> =
            lines.map(|line| line.ok().and_then(|line| String::from_utf8(line).ok())).collect();
        let lines: Vec<_> = lines.iter().map(Option::as_deref).collect();
        assert_eq!(lines, [Some("1234\n"), None, None, Some("\n"), Some("end")]);
    }
}
