//! Generates a parser for each grammar in `grammar/`, and the lists of what is in `rules/`.
//!
//! It reads rule files with the lexer of the run-time engine, whose parser does not exist yet.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

#[expect(dead_code, reason = "the names of rules matter only at run time")]
#[path = "src/datalog/syntax/comments.rs"]
mod comments;
#[expect(dead_code, reason = "only the run-time engine shows where a fault is")]
#[path = "src/datalog/syntax/lexer.rs"]
mod lexer;
#[expect(dead_code, reason = "only the run-time engine joins spans")]
#[path = "src/source/span.rs"]
mod source;

use comments::Comments;
use lexer::{Spanned, Token};
use source::Span;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A numbered folder of `rules/`. Each but the first is one ascent program.
struct Folder {
    /// Without its number.
    name: String,
    files: Vec<RuleFile>,
}

#[derive(Default)]
struct RuleFile {
    module: String,
    path: PathBuf,
    declarations: Vec<Declaration>,
    /// The names that stand before a `(` in the heads of its rules.
    derives: BTreeSet<String>,
    /// The same in their bodies.
    reads: BTreeSet<String>,
}

struct Declaration {
    name: String,
    /// `name(Type, …);`
    signature: String,
    documentation: String,
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=rules");
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    let rules = Path::new(&std::env::var("CARGO_MANIFEST_DIR")?).join("rules");
    let (mut folders, mut uncompiled) = (Vec::new(), String::new());
    for folder in sorted_entries(&rules, Path::is_dir)? {
        let paths = sorted_entries(&folder, |path| path.extension().is_some_and(|it| it == "rs"))?;
        if let Some((_, name)) = stem(&folder).split_once('-') {
            let files = paths.into_iter().map(read).collect::<Result<_>>()?;
            folders.push(Folder { name: name.to_owned(), files });
            continue;
        }
        for path in paths {
            let name = format!("{}/{}.rs", stem(&folder), stem(&path));
            writeln!(uncompiled, "({name:?}, include_str!({path:?})),")?;
        }
    }
    let files = || folders.iter().flat_map(|folder| &folder.files);
    let declarations: Vec<_> = files().flat_map(|file| &file.declarations).collect();
    let modules: String =
        files().map(|file| format!("{} {:?}\n", file.module, file.path)).collect();
    fs::write(out_dir.join("uncompiled.rs"), format!("&[\n{uncompiled}]\n"))?;
    fs::write(out_dir.join("sources.rs"), format!("modules! {{\n{modules}}}\n"))?;
    fs::write(out_dir.join("relations.rs"), relations(&declarations)?)?;
    fs::write(out_dir.join("stages.rs"), stages(&folders[1..], &declarations)?)?;
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out_dir).process()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn sorted_entries(folder: &Path, wanted: fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<PathBuf> = paths.collect::<Result<_>>()?;
    paths.retain(|path| wanted(path) && !stem(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

fn read(path: PathBuf) -> Result<RuleFile> {
    let text = fs::read_to_string(&path)?;
    let (tokens, spans) =
        lexer::lex(&text).map_err(|fault| format!("{}: {}", path.display(), fault.message))?;
    let comments = Comments { text: &text, spans };
    let mut file = RuleFile { module: stem(&path), path, ..RuleFile::default() };
    for item in tokens.split_inclusive(|(_, token, _)| matches!(token, Token::Mark(';' | ':'))) {
        if let [(start, Token::Relation, _), (at, Token::Name(name), _), .., (_, _, end)] = *item {
            let span = Span::new(start, end);
            let columns = comments.column_names(span).unwrap_or_default().join(", ");
            file.declarations.push(Declaration {
                name: name.to_owned(),
                signature: text[at..end].to_owned(),
                documentation: format!("{}\n\nColumns: `{columns}`.", comments.meaning(span)),
            });
        } else {
            let mut sides = item.split(|(_, token, _)| *token == Token::Arrow);
            file.derives.extend(called(sides.next().unwrap_or_default()));
            file.reads.extend(sides.flat_map(called));
        }
    }
    Ok(file)
}

fn called(tokens: &[Spanned]) -> impl Iterator<Item = String> {
    tokens.windows(2).filter_map(|pair| match pair {
        [(_, Token::Name(name), _), (_, Token::Mark('('), _)] => Some((*name).to_owned()),
        _ => None,
    })
}

/// A call of `relations!` with each declaration and its documentation.
fn relations(declarations: &[&Declaration]) -> Result<String> {
    let mut list = String::from("relations! { $\n");
    for Declaration { signature, documentation, .. } in declarations {
        writeln!(list, "#[doc = {documentation:?}]\n{signature}")?;
    }
    Ok(list + "}\n")
}

/// A call of `stage!` for each stage, with the relations that it mentions.
fn stages(folders: &[Folder], declarations: &[&Declaration]) -> Result<String> {
    let (mut calls, mut read_before) = (String::new(), BTreeSet::new());
    for Folder { name: stage, files } in folders {
        let modules = files.iter().map(|file| file.module.as_str()).collect::<Vec<_>>().join(" ");
        let derived: BTreeSet<_> = files.iter().flat_map(|file| &file.derives).collect();
        let read: BTreeSet<_> = files.iter().flat_map(|file| &file.reads).collect();
        writeln!(calls, "stage! {{ {stage}: {modules};")?;
        for Declaration { name, signature, .. } in declarations {
            if derived.contains(name) && read_before.contains(name) {
                Err(format!("the stage `{stage}` derives `{name}`, which an earlier one reads"))?;
            }
            if derived.contains(name) || read.contains(name) {
                writeln!(calls, "    {signature}")?;
            }
        }
        writeln!(calls, "}}")?;
        read_before.extend(read);
    }
    Ok(calls)
}
