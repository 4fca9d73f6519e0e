//! `// REPLACE (NAME)` and `// DROP (NAME)`, which take out a rule of another file.

use itertools::Itertools;

use crate::datalog::errors::{error_at, unknown};
use crate::datalog::syntax::{File, ast};
use crate::source::{Location, Result};

/// Takes out of `rules` those that one of `files` replaces or drops.
pub(super) fn drop_replaced(files: &[File], rules: &mut Vec<(&File, &ast::Rule)>) -> Result<()> {
    let of = |word| {
        let in_file = move |file| File::directives(file, word);
        files.iter().flat_map(in_file).collect_vec()
    };
    let (replaced, dropped) = (of("REPLACE "), of("DROP "));
    if replaced.is_empty() && dropped.is_empty() {
        return Ok(());
    }
    let labels = rules.iter().map(|(file, rule)| file.label(rule.span)).collect_vec();
    let names = |replaces| {
        let chosen = labels.iter().flatten().filter(move |label| label.replaces == replaces);
        chosen.map(|label| label.name)
    };
    let gone = || replaced.iter().chain(&dropped);
    if let Some(&(name, source, span)) = gone().find(|(name, ..)| !names(false).contains(name)) {
        return Err(unknown("rule", name, names(false)).at(Location::new(source, span)));
    }
    if let Some(&(name, source, span)) = replaced.iter().find(|it| !names(true).contains(&it.0)) {
        return Err(error_at(source, span, "no rule follows this comment")
            .with_help(format!("put one on the next line, or write `// DROP ({name})`")));
    }
    let mut labels = labels.iter();
    rules.retain(|_| {
        let label = labels.next().and_then(Option::as_ref);
        label.is_none_or(|label| label.replaces || gone().all(|it| it.0 != label.name))
    });
    Ok(())
}
