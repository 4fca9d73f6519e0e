//! Unsound variants of the analysis, as `mutants.toml` lists them.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;
use serde::Deserialize;

use crate::analysis::Analyzer;
use crate::core::Role;
use crate::domain::Effect;
use crate::schema::Schema;
use crate::syntax::Expression;
use crate::workbench::Rules;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Catalogue {
    files: Vec<String>,
    rules: Vec<String>,
    rewritings: BTreeMap<String, [String; 3]>,
    misreadings: BTreeMap<String, [String; 2]>,
    /// The mutants that are still sound, each with the reason.
    pub redundant: BTreeMap<String, String>,
    pub cases: Vec<Case>,
}

/// A conflict that random pairs seldom have. Its texts have « and » where a misreading has `_`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Case {
    pub schema: Option<String>,
    /// With none, the case is about two updates.
    pub query: Option<String>,
    pub updates: Vec<String>,
    pub document: String,
    /// Whether only the specification has the conflict: it leaves engines a choice, or BaseX departs.
    #[serde(default)]
    pub by_specification: bool,
    /// Such a case is not run either.
    pub dialect: Option<String>,
}

pub(super) struct Mutant {
    pub name: String,
    pub fault: Fault,
}

pub(super) enum Fault {
    /// Some rules of this file are gone, or conclude too much.
    Rules { rules: Rules, file: String },
    /// The analysis is given another text than BaseX, as if the lowering had misread it.
    Misreading { from: String, to: String },
    /// The lowering takes this shortcut without asking for its premise.
    Shortcut(String),
}

/// The rules under one `// (NAME)`.
struct Block<'a> {
    name: &'a str,
    file: &'a str,
    text: &'a str,
    rules: Vec<Range<usize>>,
}

impl Catalogue {
    pub fn read() -> Self {
        // It is read at run time, so that a change to it needs no build.
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/differential/tests/mutants.toml");
        toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
    }

    /// Panics if the catalogue names a file, a rule or a mutant that is not there.
    pub fn mutants(&self) -> Vec<Mutant> {
        let builtin = Rules::builtin();
        let blocks = builtin.files().flat_map(|(file, text)| blocks(file, text)).collect_vec();
        let mut mutants = Vec::new();
        for file in &self.files {
            let own = blocks.iter().filter(|block| block.file == file).collect_vec();
            assert!(!own.is_empty(), "rules/{file} is gone");
            for block in own.into_iter().filter(|block| !block.name.starts_with("MEETS")) {
                mutants.extend(block.rules.iter().zip(1..).map(|(rule, number)| {
                    let number =
                        if block.rules.len() > 1 { format!(" {number}") } else { "".into() };
                    block.without(rule.clone(), format!("({}){number}", block.name))
                }));
            }
        }
        mutants.extend(without_each_row_of_meets(&blocks));
        for name in &self.rules {
            let block = blocks.iter().find(|block| block.name == name);
            let block = block.unwrap_or_else(|| panic!("the rule ({name}) is gone"));
            mutants.push(block.without(block.all(), format!("({name})")));
        }
        for (name, [rule, from, to]) in &self.rewritings {
            let block = blocks.iter().find(|block| block.name == rule);
            let block = block.unwrap_or_else(|| panic!("the rule ({rule}) is gone"));
            let text = &block.text[block.all()];
            assert!(text.contains(from), "the rule ({rule}) no longer has {from}");
            mutants.push(block.with(
                block.all(),
                &text.replace(from, to),
                format!("({rule}) {name}"),
            ));
        }
        mutants.extend(self.misreadings.iter().map(|(name, [from, to])| Mutant {
            name: name.clone(),
            fault: Fault::Misreading { from: from.clone(), to: to.clone() },
        }));
        let shortcut =
            |name: String| Mutant { name: format!("[{name}]"), fault: Fault::Shortcut(name) };
        mutants.extend(shortcuts().into_iter().map(shortcut));
        for name in self.redundant.keys() {
            assert!(mutants.iter().any(|mutant| mutant.name == *name), "the mutant {name} is gone");
        }
        mutants
    }
}

/// The name in each call of `shortcut` in the lowering.
pub(super) fn shortcuts() -> Vec<String> {
    let files = walkdir::WalkDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src/lower"));
    let texts = files.into_iter().flatten().flat_map(|file| std::fs::read_to_string(file.path()));
    let code =
        texts.flat_map(|text| text.split_whitespace().map(str::to_owned).collect_vec()).join("");
    let names = code.split("shortcut(\"").skip(1).filter_map(|rest| rest.split('"').next());
    names.map(str::to_owned).sorted().dedup().collect()
}

impl Block<'_> {
    fn all(&self) -> Range<usize> {
        self.rules[0].start..self.rules[self.rules.len() - 1].end
    }

    fn without(&self, part: Range<usize>, name: String) -> Mutant {
        self.with(part, "", name)
    }

    fn with(&self, part: Range<usize>, other: &str, name: String) -> Mutant {
        let text = [&self.text[..part.start], other, &self.text[part.end..]].concat();
        let rules = Rules::builtin().with_file(self.file, text);
        let rules = rules.unwrap_or_else(|error| panic!("{name}: {error}"));
        Mutant { name, fault: Fault::Rules { rules, file: self.file.to_owned() } }
    }
}

/// A block runs from its comment to the next empty line, and each of its rules ends a line with `;`.
fn blocks<'a>(file: &'a str, text: &'a str) -> Vec<Block<'a>> {
    let (mut blocks, mut is_open) = (Vec::<Block<'_>>::new(), false);
    let (mut start, mut end) = (0, 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        let line = line.trim();
        if let Some((name, _)) = line.strip_prefix("// (").and_then(|rest| rest.split_once(')')) {
            blocks.push(Block { name, file, text, rules: Vec::new() });
            is_open = true;
        }
        is_open &= !line.is_empty();
        if line.starts_with("//") {
            start = end;
        } else if let Some(block) = blocks.last_mut().filter(|_| is_open && line.ends_with(';')) {
            block.rules.push(std::mem::replace(&mut start, end)..end);
        }
    }
    blocks
}

/// In each, the rules for `meets` give way to a list of all its rows but one.
fn without_each_row_of_meets(blocks: &[Block<'_>]) -> Vec<Mutant> {
    let [query, update] = [".", "delete node *"].map(|text| Expression::parse(text).unwrap());
    let derivation = Analyzer::new(Schema::any()).derive(&query, &update).unwrap();
    let spelt =
        |(role, effect): &(Role, Effect)| format!("meets(Role::{role:?}, Effect::{effect:?});\n");
    let rows = derivation.relations().meets.iter().copied().sorted_by_key(spelt).collect_vec();
    let blocks = blocks.iter().filter(|block| block.name.starts_with("MEETS")).collect_vec();
    let file =
        blocks.iter().map(|block| block.file).all_equal_value().expect("one file with (MEETS-…)");
    let mutant = |&row: &(Role, Effect)| {
        let mut text = blocks[0].text.to_owned();
        let mut others = rows.iter().filter(|&&other| other != row).map(spelt).join("");
        for block in blocks.iter().rev() {
            text.replace_range(block.all(), &std::mem::take(&mut others));
        }
        let rules = Rules::builtin().with_file(file, text).unwrap();
        Mutant {
            name: format!("meets({:?}, {:?})", row.0, row.1),
            fault: Fault::Rules { rules, file: file.to_owned() },
        }
    };
    rows.iter().map(mutant).collect()
}
