//! Generates a parser for each grammar in `grammar/`, and the list of the relations in `rules/`.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=rules");
    let out_dir = std::env::var("OUT_DIR")?;
    fs::write(Path::new(&out_dir).join("relations.rs"), relations()?)?;
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out_dir).process()
}

/// A call of `relations!` with each declaration and its documentation.
fn relations() -> Result<String, Box<dyn Error>> {
    let mut files = fs::read_dir("rules")?
        .map(|file| Ok(file?.path()))
        .collect::<Result<Vec<_>, Box<dyn Error>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rs"));
    files.sort();
    let mut list = String::from("relations! { $\n");
    for file in files {
        for line in fs::read_to_string(file)?.lines().map(str::trim) {
            if line.starts_with("///") {
                writeln!(list, "{line}")?;
            } else if let Some(declaration) = line.strip_prefix("relation ") {
                let (declaration, columns) =
                    declaration.split_once("//").unwrap_or((declaration, ""));
                writeln!(list, "///\n/// Columns: `{}`.\n{declaration}", columns.trim())?;
            }
        }
    }
    Ok(list + "}\n")
}
