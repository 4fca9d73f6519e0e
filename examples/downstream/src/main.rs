//! A store that locks whole books: reading any part of one conflicts with changing any other.
//!
//! Only the last stage of the rules is compiled again, with one more rule in it.

use std::sync::Arc;

use xindep::rules::{Relations, Stage};
use xindep::{Analyzer, Engine, Expression, Result, Schema};

#[allow(clippy::all, reason = "ascent generates this code")]
mod locks {
    use xindep::rules::prelude::*;

    xindep::program! {
        pub struct Conflicts;

        include_source!(xindep::rules::conflict::conflict);
        include_source!(xindep::rules::bound::bound);
        include_source!(xindep::rules::chains::chains);

        // (LOCK) Whatever depends on a book at all depends on the whole of it.
        depends(subject, state, Role::Subtree) <--
            depends(subject, state, _),
            if accepts(elements(named("book")), type_of(state));
    }
}

struct BookLocks;

impl Engine for BookLocks {
    fn run(&self, relations: &mut Relations) -> Result<()> {
        for &stage in Stage::ALL {
            match stage {
                Stage::Conflicts => {
                    xindep::run_program!(Box::<locks::Conflicts>::default(), &mut *relations);
                }
                _ => stage.run(relations),
            }
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let schema = Schema::options().root("lib").parse(include_str!("../../library/library.dtd"))?;
    let builtin = Analyzer::new(schema);
    let locking = builtin.clone().with_engine(Arc::new(BookLocks));
    let query = Expression::parse("//book/title")?;

    for text in ["delete nodes //price", "delete nodes //loan"] {
        let update = Expression::parse(text)?;
        let before = builtin.check(&query, &update)?.verdict;
        let after = locking.check(&query, &update)?.verdict;
        println!("{text}: {before} -> {after}");

        let derivation = locking.derive(&query, &update)?;
        let labels = derivation.labels();
        for &(_, _, observed, role, _, effect) in &derivation.relations().conflict {
            println!("  at {}, {}, and {}", &labels[observed], role.describe(), effect.describe());
        }
    }
    Ok(())
}
