//! Whether skipping was right, and what it saved.

use std::time::Duration;

use itertools::Itertools;

use crate::{Maintained, Refresh, Result};

/// Every skipped view must be as it was.
pub fn check(logs: &[Maintained]) -> Result<()> {
    let pairs = |wanted: fn(&Refresh) -> bool| {
        let of_update = |log: &Maintained| {
            let found = log.refreshes.iter().filter(|refresh| wanted(refresh));
            found.map(|refresh| format!("`{}` after `{}`", refresh.view, log.update)).collect_vec()
        };
        logs.iter().flat_map(of_update).collect_vec()
    };
    for pair in pairs(|refresh| refresh.has_failed) {
        eprintln!("warning: {pair} raises an error, so there is no result to compare");
    }
    let wrong = pairs(|refresh| refresh.is_witnessed && !refresh.is_stale);
    if !wrong.is_empty() {
        return Err(format!("skipped, but known to change: {}", wrong.join(", ")).into());
    }
    Ok(())
}

pub fn print(logs: &[Maintained], preparation: Duration) {
    let width = logs.iter().map(|log| log.update.len()).fold("update".len(), usize::max);
    println!("{:width$}  stale  changed  analysis  stale views  all views", "update");
    for log in logs {
        let one = std::slice::from_ref(log);
        let (stale, stale_time) = tally(one, |refresh| refresh.is_stale);
        let (changed, _) = tally(one, |refresh| refresh.has_changed);
        let (_, all_time) = tally(one, |_| true);
        let [analysis, stale_time, all_time] =
            [log.analysis.median(), stale_time, all_time].map(ms);
        println!(
            "{:width$}  {stale:5}  {changed:7}  {analysis:>8}  {stale_time:>11}  {all_time:>9}",
            log.update
        );
    }

    let (unchanged, _) = tally(logs, |refresh| !refresh.is_stale && !refresh.has_failed);
    println!("\nThe {unchanged} skipped views were evaluated too, and none had changed.\n");

    let all = tally(logs, |_| true);
    let stale = tally(logs, |refresh| refresh.is_stale);
    let analysis = preparation + logs.iter().map(|log| log.analysis.median()).sum::<Duration>();
    println!("{:30}  views  {:>10}  {:>7}", "refreshing", "time", "saved");
    for (strategy, (count, time)) in [
        ("all views", all),
        ("stale views, analysis included", (stale.0, stale.1 + analysis)),
        ("stale views, analysis left out", stale),
        ("only the witnessed conflicts", tally(logs, |refresh| refresh.is_witnessed)),
    ] {
        let saved = 100.0 * (1.0 - time.as_secs_f64() / all.1.as_secs_f64());
        println!("{strategy:30}  {count:5}  {:>10}  {saved:6.1}%", ms(time));
    }
}

/// How many refreshes are wanted, and how long they take together.
fn tally(logs: &[Maintained], wanted: fn(&Refresh) -> bool) -> (usize, Duration) {
    let found = logs.iter().flat_map(|log| &log.refreshes).filter(|refresh| wanted(refresh));
    (found.clone().count(), found.map(|refresh| refresh.time.median()).sum())
}

fn ms(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}
