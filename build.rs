//! Generates a parser for each grammar in `grammar/`, and the lists of the relations in `rules/`.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A numbered folder of `rules/`. Each but the first is one ascent program.
struct Folder {
    /// Without its number.
    name: String,
    files: Vec<RuleFile>,
}

struct RuleFile {
    module: String,
    path: PathBuf,
    text: String,
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=rules");
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    let folders = folders(&Path::new(&std::env::var("CARGO_MANIFEST_DIR")?).join("rules"))?;
    let files = || folders.iter().flat_map(|folder| &folder.files);
    let declarations: Vec<_> = files().flat_map(|file| declarations_in(&file.text)).collect();
    let modules: String =
        files().map(|file| format!("{} {:?}\n", file.module, file.path)).collect();
    fs::write(out_dir.join("sources.rs"), format!("modules! {{\n{modules}}}\n"))?;
    fs::write(out_dir.join("relations.rs"), relations(&declarations)?)?;
    fs::write(out_dir.join("stages.rs"), stages(&folders[1..], &declarations)?)?;
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out_dir).process()
}

fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<PathBuf> = paths.collect::<Result<_>>()?;
    paths.sort();
    Ok(paths)
}

fn folders(rules: &Path) -> Result<Vec<Folder>> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut folders = Vec::new();
    for folder in sorted_entries(rules)? {
        let numbered = stem(&folder);
        let Some((_, name)) = numbered.split_once('-') else { continue };
        let mut files = Vec::new();
        for path in sorted_entries(&folder)? {
            if path.extension().is_some_and(|extension| extension == "rs") {
                files.push(RuleFile {
                    module: stem(&path),
                    text: fs::read_to_string(&path)?,
                    path,
                });
            }
        }
        folders.push(Folder { name: name.to_owned(), files });
    }
    Ok(folders)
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
fn stages(folders: &[Folder], declarations: &[Declaration]) -> Result<String> {
    let (mut calls, mut read_before) = (String::new(), BTreeSet::new());
    for Folder { name: stage, files } in folders {
        let text: String = files.iter().map(|file| file.text.as_str()).collect();
        let modules = files.iter().map(|file| file.module.as_str()).collect::<Vec<_>>().join(" ");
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
