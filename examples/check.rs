//! Asks whether two updates can change a query's result, and prints why one can.

use xindep::{Analyzer, Expression, Reason, Schema};

const DTD: &str = include_str!("library/library.dtd");

fn main() -> xindep::Result<()> {
    let analyzer = Analyzer::new(Schema::options().root("lib").parse(DTD)?);
    let query = Expression::named("query", "//book[price < 15]//name")?;

    for text in ["delete nodes //member/name", "delete nodes //price"] {
        let outcome = analyzer.check(&query, &Expression::named("update", text)?)?;
        println!("{text}: {}", outcome.verdict);
        if let Some(Reason::Conflict(conflict)) = outcome.reason {
            let (role, effect) = (conflict.role.describe(), conflict.effect.describe());
            println!("  query:  {} ({role})", conflict.query_chain);
            println!("  update: {} ({effect})", conflict.update_chain);
        }
    }
    Ok(())
}
