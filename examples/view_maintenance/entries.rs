//! A cache of views with parameters, of which each write drops only the entries that it can change.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::Value;
use xindep::{Analyzer, Expression, KeyValue, Staleness, Variables, Workload};

use crate::{Database, Result, expressions, failed, unreadable};

type Given = BTreeMap<String, Value>;

#[derive(Deserialize)]
struct Trace {
    /// For each view, the values of its variables in each entry of the cache.
    entries: BTreeMap<String, Vec<Given>>,
    writes: Vec<Write>,
}

#[derive(Deserialize)]
struct Write {
    update: String,
    #[serde(default)]
    variables: Given,
}

/// How many entries each way of keeping a cache has dropped, over all writes.
#[derive(Default)]
struct Dropped {
    by_lock: usize,
    by_view: usize,
    by_key: usize,
    by_oracle: usize,
}

/// Replays the trace in `file`, which has the folders `queries` and `updates` beside it.
pub fn replay(file: &Path, analyzer: &Analyzer, database: &mut Database) -> Result<()> {
    let trace: Trace = serde_json::from_str(&fs::read_to_string(file).map_err(unreadable(file))?)
        .map_err(|cause| format!("{} is no trace: {cause}", file.display()))?;
    let workload =
        Workload::read(&[file.with_file_name("queries")], &[file.with_file_name("updates")])?;
    let (queries, updates) = (expressions(workload.queries())?, expressions(workload.updates())?);
    let views = analyzer.views(&queries)?;

    database.reset()?;
    let mut cache = Vec::new();
    for (view, entries) in &trace.entries {
        let query = named(&queries, view)?;
        for entry in entries {
            let call = call("eval", query, entry)?;
            let result = database.session.query(&call)?.map_err(failed(query))?;
            cache.push((query, entry, call, result));
        }
    }

    let mut dropped = Dropped::default();
    for Write { update, variables } in &trace.writes {
        let update = named(&updates, update)?;
        let staleness = views.check_with(update, &key_values(variables))?;
        database.reset()?;
        database
            .session
            .query(&call("eval-update", update, variables)?)?
            .map_err(failed(update))?;

        // An application stops after the entries that it drops. We go on, to check the others.
        for (query, entry, call, before) in &cache {
            let has_changed = database.session.query(call)?.is_ok_and(|after| after != *before);
            let is_dropped = drops(&staleness, query.name(), &key_values(entry));
            if has_changed && !is_dropped {
                let (view, write) = (query.name(), update.name());
                return Err(
                    format!("`{write}` changes the kept entry {entry:?} of `{view}`").into()
                );
            }
            dropped.by_lock += 1;
            dropped.by_view += usize::from(staleness.stale.contains(&query.name()));
            dropped.by_key += usize::from(is_dropped);
            dropped.by_oracle += usize::from(has_changed);
        }
    }
    print(&dropped, cache.len(), trace.writes.len());
    Ok(())
}

/// What a cache does with an answer.
fn drops(staleness: &Staleness<'_>, view: &str, entry: &Variables) -> bool {
    let agrees = |key: &Variables| key.iter().all(|(name, value)| entry.get(name) == Some(value));
    staleness.stale.contains(&view)
        && staleness.only.get(view).is_none_or(|keys| keys.iter().any(agrees))
}

fn key_values(given: &Given) -> Variables {
    let each = given.iter().filter_map(|(name, value)| {
        let text = value.as_str().map(KeyValue::from);
        Some((name.clone(), text.or(value.as_f64().map(KeyValue::from))?))
    });
    each.collect()
}

fn named<'a>(all: &'a [Expression], name: &str) -> Result<&'a Expression> {
    let found = all.iter().find(|expression| expression.name() == name);
    Ok(found.ok_or_else(|| format!("the trace names `{name}`, but there is no such file"))?)
}

/// A query that has BaseX run `expression` on the open database, with these variables.
fn call(function: &str, expression: &Expression, variables: &Given) -> Result<String> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('&', "&amp;").replace('"', "\"\""));
    let bindings = variables.iter().map(|(name, value)| match value {
        Value::String(text) => Ok(format!(", {}: {}", quoted(name), quoted(text))),
        Value::Number(number) => Ok(format!(", {}: {number}", quoted(name))),
        _ => Err(format!("${name} is neither a string nor a number")),
    });
    let bindings: String = bindings.try_collect()?;
    let text = quoted(expression.source().text());
    Ok(format!("xquery:{function}({text}, map {{ '': .{bindings} }})"))
}

fn print(dropped: &Dropped, entries: usize, writes: usize) {
    println!("{entries} cached entries, {writes} writes. No entry that was kept had changed.\n");
    println!("{:30}  dropped  {:>6}", "dropping", "kept");
    for (strategy, count) in [
        ("all: a database-wide lock", dropped.by_lock),
        ("the stale views", dropped.by_view),
        ("their stale entries", dropped.by_key),
        ("what changed: a perfect oracle", dropped.by_oracle),
    ] {
        let kept = 100.0 * (1.0 - count as f64 / dropped.by_lock.max(1) as f64);
        println!("{strategy:30}  {count:7}  {kept:5.1}%");
    }
}
