//! Generates a parser for each grammar in `grammar/`, and the lists of the relations in `rules/`.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The ascent programs that `src/analysis/stages.rs` runs in this order, and their rule files.
const STAGES: [(&str, &str); 4] = [
    ("returns", "axes siblings queries narrowing splitting constructors functions pending"),
    ("changes", "updates insertions widening"),
    ("observes", "relevance observations commute"),
    ("conflicts", "conflict bound chains"),
];

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=rules");
    let out_dir = std::env::var("OUT_DIR")?;
    let modules = STAGES.iter().flat_map(|(_, modules)| modules.split(' '));
    let mut declarations = Vec::new();
    for module in ["facts"].into_iter().chain(modules) {
        declarations.extend(declarations_in(&read(module)?));
    }
    fs::write(Path::new(&out_dir).join("relations.rs"), relations(&declarations)?)?;
    fs::write(Path::new(&out_dir).join("stages.rs"), stages(&declarations)?)?;
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out_dir).process()
}

fn read(module: &str) -> Result<String> {
    let path = format!("rules/{module}.rs");
    Ok(fs::read_to_string(&path).map_err(|cause| format!("{path}: {cause}"))?)
}

struct Declaration {
    name: String,
    /// `name(Type, …)`
    signature: String,
    documentation: String,
}

fn declarations_in(text: &str) -> Vec<Declaration> {
    let (mut declarations, mut documentation) = (Vec::new(), String::new());
    for line in text.lines().map(str::trim) {
        if line.starts_with("///") {
            documentation += &format!("{line}\n");
        } else if let Some((signature, rest)) =
            line.strip_prefix("relation ").and_then(|line| line.split_once(';'))
        {
            let columns = rest.trim_start_matches([' ', '/']);
            declarations.push(Declaration {
                name: signature.chars().take_while(|&c| c != '(').collect(),
                signature: signature.to_owned(),
                documentation: format!("{documentation}///\n/// Columns: `{columns}`."),
            });
            documentation.clear();
        }
    }
    declarations
}

/// A call of `relations!` with each declaration and its documentation.
fn relations(declarations: &[Declaration]) -> Result<String> {
    let mut list = String::from("relations! { $\n");
    for Declaration { signature, documentation, .. } in declarations {
        writeln!(list, "{documentation}\n{signature};")?;
    }
    Ok(list + "}\n")
}

/// A call of `stage!` for each stage, with the relations that it mentions.
fn stages(declarations: &[Declaration]) -> Result<String> {
    let (mut calls, mut read_before) = (String::new(), BTreeSet::new());
    for (stage, modules) in STAGES {
        let text: String = modules.split(' ').map(read).collect::<Result<_>>()?;
        let (heads, bodies) = mentions(&text);
        let own =
            declarations.iter().filter(|it| heads.contains(&it.name) || bodies.contains(&it.name));
        writeln!(calls, "stage! {{ {stage}: {modules};")?;
        for Declaration { name, signature, .. } in own {
            if heads.contains(name) && read_before.contains(name) {
                Err(format!("the stage `{stage}` derives `{name}`, which an earlier one reads"))?;
            }
            writeln!(calls, "    {signature}")?;
        }
        writeln!(calls, "}}")?;
        read_before.extend(bodies);
    }
    Ok(calls)
}

/// The names that stand before a `(` in the heads of rules, and in their bodies.
fn mentions(text: &str) -> (BTreeSet<String>, BTreeSet<String>) {
    let code =
        text.lines().filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join(" ");
    let called = |part: &str| {
        let before = part.split_inclusive('(').filter_map(|piece| piece.strip_suffix('('));
        let names = before
            .filter_map(|piece| piece.rsplit(|c: char| c != '_' && !c.is_alphanumeric()).next());
        names.map(str::to_owned).collect::<Vec<_>>()
    };
    let (mut heads, mut bodies) = (BTreeSet::new(), BTreeSet::new());
    for rule in code.split(';').filter(|item| !item.contains("relation ")) {
        let (head, body) = rule.split_once("<--").unwrap_or((rule, ""));
        heads.extend(called(head));
        bodies.extend(called(body));
    }
    (heads, bodies)
}
