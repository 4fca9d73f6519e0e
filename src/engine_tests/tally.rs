//! What the rounds have shown.

use std::fmt;

use itertools::Itertools;

/// How many faults of a kind are printed.
const SHOWN: usize = 40;

#[derive(Default)]
pub(super) struct Tally {
    /// Pairs that ran without an error, on data that the update changed.
    pub evaluated: usize,
    pub changed: usize,
    pub independent: usize,
    /// Pairs of updates that are said to commute, and ran in both orders.
    pub commuting: usize,
    /// Pairs that the engine's locks keep apart, and those of them that changed all the same.
    pub locked_apart: usize,
    pub wrong_locks: Vec<Fault>,
    /// Other pairs that the locks keep apart, only because their update wrote without a lock.
    pub unlocked: usize,
    /// Called independent, and changed.
    pub wrong: Vec<Fault>,
    /// Kept apart by the locks and unchanged, but not called independent.
    pub missed: Vec<Fault>,
    /// Run by the engine, and an error to xindep.
    pub refused: Vec<Fault>,
}

pub(super) struct Fault {
    pub seed: u64,
    pub texts: [String; 2],
    pub remark: String,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [
            ("changed though the locks keep them apart", &self.wrong_locks),
            ("kept apart by the locks, but not proved", &self.missed),
            ("refused by xindep", &self.refused),
            ("WRONG", &self.wrong),
        ];
        for (kind, faults) in kinds {
            write_causes(f, kind, faults.iter().collect())?;
        }
        let share = |count: usize| 100.0 * count as f64 / self.evaluated.max(1) as f64;
        writeln!(f, "evaluated: {}, of which changed: {}", self.evaluated, self.changed)?;
        writeln!(f, "independent: {} ({:.1}%)", self.independent, share(self.independent))?;
        writeln!(f, "commuting: {}", self.commuting)?;
        if self.locked_apart > 0 {
            writeln!(
                f,
                "apart by locks: {} ({:.1}%)",
                self.locked_apart,
                share(self.locked_apart)
            )?;
        }
        if self.unlocked > 0 {
            writeln!(f, "of those, unproved beside a write without a lock: {}", self.unlocked)?;
        }
        let counts = kinds.iter().map(|(kind, faults)| format!("{kind}: {}", faults.len()));
        write!(f, "{}", counts.format("\n"))
    }
}

/// Takes the text with the most faults for their cause, prints the shortest of those, and goes on.
fn write_causes(f: &mut fmt::Formatter<'_>, kind: &str, mut faults: Vec<&Fault>) -> fmt::Result {
    for _ in 0..SHOWN {
        let texts = faults.iter().flat_map(|fault| &fault.texts).sorted().dedup_with_count();
        let Some((count, cause)) = texts.max() else { break };
        let (explained, rest): (Vec<&Fault>, _) =
            faults.iter().partition(|fault| fault.texts.contains(cause));
        let shortest = explained.iter().min_by_key(|fault| fault.texts.concat().len());
        let Fault { seed, texts: [first, second], remark } = shortest.unwrap();
        let side = if cause == first { "first" } else { "second" };
        writeln!(f, "{kind}, {count} with the {side} (seed {seed}) {remark}")?;
        writeln!(f, "    {first}\n    {second}")?;
        faults = rest;
    }
    Ok(())
}
