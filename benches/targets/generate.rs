//! Seeded workloads over a DTD: paths, every second with `//`, and updates of all kinds.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use xindep::Schema;

use crate::job::Workload;
use crate::outline::{self, Element};
use crate::{Options, Problem, Result};

const QUERY_SEED: u64 = 2012;
const UPDATE_SEED: u64 = 2013;
/// How often to draw for one expression, before it is clear that the schema has no further one.
const ATTEMPTS: usize = 100_000;

pub struct Shape {
    pub queries: usize,
    pub updates: usize,
}

pub struct Generator {
    name: &'static str,
    schema: PathBuf,
    root: &'static str,
    most_steps: usize,
    elements: BTreeMap<String, Element>,
    descendants: BTreeMap<String, Vec<String>>,
}

/// A path that some document matches.
struct Target<'a> {
    path: String,
    element: &'a Element,
    /// Known if the last step is to a child.
    parent: Option<&'a Element>,
    name: &'a str,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Delete,
    InsertInto,
    InsertBeside,
    InsertCopy,
    InsertAttribute,
    Rename,
    Replace,
    ReplaceValue,
    ReplaceAttribute,
    /// An insert or a rename with any name, which mostly leaves the schema. No other kind does.
    Stray,
}

impl Generator {
    pub fn new(
        name: &'static str,
        dtd: &Path,
        root: &'static str,
        most_steps: usize,
    ) -> Result<Self> {
        let schema = Schema::options().root(root).read(dtd);
        let elements = outline::of(&schema.map_err(|error| Problem::Failed(error.to_string()))?);
        let descendants = elements.keys().map(|name| (name.clone(), descendants(&elements, name)));
        let descendants = descendants.collect();
        Ok(Self { name, schema: dtd.to_owned(), root, most_steps, elements, descendants })
    }

    /// A smaller workload is the start of a larger one.
    pub fn write(&self, options: &Options, Shape { queries, updates }: Shape) -> Result<Workload> {
        let folder = format!("{}-{queries}x{updates}", self.name);
        let query = |rng: &mut Rng, number: usize| Some(self.target(rng, number % 2 == 1)?.path);
        let kinds = Kind::value_variants();
        let update = |rng: &mut Rng, number: usize| {
            let (round, kind) = (number / kinds.len(), number % kinds.len());
            let target = self.target(rng, (round + kind) % 2 == 1)?;
            self.update(rng, kinds[kind], &target)
        };
        let sides = [
            ("queries/q", distinct(QUERY_SEED, queries, query)?),
            ("updates/u", distinct(UPDATE_SEED, updates, update)?),
        ];
        for (side, texts) in sides {
            for (number, text) in texts.iter().enumerate() {
                options.write(&format!("{folder}/{side}{number:03}.xq"), &format!("{text}\n"))?;
            }
        }
        let (schema, folder) = (self.schema.clone(), options.out.join(folder));
        Ok(Workload { schema, root: self.root, folder, pairs: queries * updates })
    }

    fn target(&self, rng: &mut Rng, descends: bool) -> Option<Target<'_>> {
        let mut target: Option<Target<'_>> = None;
        for _ in 0..rng.usize(1..=self.most_steps) {
            let from = target.as_ref();
            let below = &self.descendants[from.map_or(self.root, |it| it.name)];
            let (axis, name, parent) = match (from, descends && rng.bool()) {
                (_, true) => ("//", rng.choice(below)?.as_str(), None),
                (None, false) => ("/", self.root, None),
                (Some(from), false) => {
                    ("/", rng.choice(&from.element.children)?.as_str(), Some(from.element))
                }
            };
            let path = format!("{}{axis}{name}", from.map_or("", |it| &it.path));
            target = Some(Target { path, element: self.elements.get(name)?, parent, name });
        }
        target.filter(|target| target.path.contains("//") == descends)
    }

    /// Nothing, if this kind of update would not stay within the schema at this target.
    fn update(&self, rng: &mut Rng, kind: Kind, target: &Target<'_>) -> Option<String> {
        let Target { path, element, parent, name } = target;
        let action = match kind {
            Kind::Delete if *name == self.root => return None,
            Kind::Delete => return Some(format!("delete nodes {path}")),
            Kind::InsertInto => {
                let place = rng.choice(["into", "as first into", "as last into"])?;
                format!("insert node {} {place} $x", self.new_element(inline(rng, element)?))
            }
            Kind::InsertBeside => {
                let new = self.new_element(inline(rng, (*parent)?)?);
                format!("insert node {new} {} $x", rng.choice(["before", "after"])?)
            }
            Kind::InsertCopy => format!("insert nodes $x/{} into $x", inline(rng, element)?),
            Kind::InsertAttribute => {
                let name = rng.choice(&element.attributes)?;
                format!("insert node attribute {name} {{'new'}} into $x")
            }
            Kind::Rename => {
                let new = inline(rng, (*parent)?)?;
                let fits = new != *name && holds_all_of(&self.elements[new], element);
                fits.then(|| format!("rename node $x as '{new}'"))?
            }
            Kind::Replace => {
                let new = inline(rng, (*parent)?).unwrap_or(name);
                format!("replace node $x with {}", self.new_element(new))
            }
            Kind::ReplaceValue => {
                element.has_text.then(|| "replace value of node $x with 'new'".to_owned())?
            }
            Kind::ReplaceAttribute => {
                let name = rng.choice(&element.attributes)?;
                format!("replace value of node $x/@{name} with 'new'")
            }
            Kind::Stray => match (rng.choice(self.elements.keys())?, rng.bool()) {
                (new, true) => format!("insert node {} into $x", self.new_element(new)),
                (new, false) => format!("rename node $x as '{new}'"),
            },
        };
        Some(format!("for $x in {path} return {action}"))
    }

    fn new_element(&self, name: &str) -> String {
        match self.elements[name].has_text {
            true => format!("<{name}>new</{name}>"),
            false => format!("<{name}/>"),
        }
    }
}

fn descendants(elements: &BTreeMap<String, Element>, name: &str) -> Vec<String> {
    let (mut found, mut open) = (FxHashSet::default(), vec![name]);
    while let Some(name) = open.pop() {
        let children = elements[name].children.iter().map(String::as_str);
        open.extend(children.filter(|&child| found.insert(child)));
    }
    found.into_iter().sorted().map(str::to_owned).collect()
}

/// A child in mixed content, where a DTD allows any order and any number.
fn inline<'a>(rng: &mut Rng, parent: &'a Element) -> Option<&'a str> {
    rng.choice(&parent.children).filter(|_| parent.has_text).map(String::as_str)
}

fn holds_all_of(new: &Element, old: &Element) -> bool {
    new.has_text
        && old.children.iter().all(|child| new.children.contains(child))
        && old.attributes.iter().all(|attribute| new.attributes.contains(attribute))
}

fn distinct(
    seed: u64,
    count: usize,
    draw: impl Fn(&mut Rng, usize) -> Option<String>,
) -> Result<Vec<String>> {
    let (mut rng, mut texts) = (Rng::with_seed(seed), Vec::new());
    for number in 0..count {
        let mut drawn = (0..ATTEMPTS).filter_map(|_| draw(&mut rng, number));
        let new = drawn.find(|text| !texts.contains(text));
        texts.push(new.ok_or(Problem::Failed("the schema has too few paths".into()))?);
    }
    Ok(texts)
}
