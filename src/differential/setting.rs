//! A random schema, with documents that fit it.

use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use super::random_schemas::Plan;
use crate::analysis::Analyzer;
use crate::generator::{Document, Generator, Runnable, Steering, Style};
use crate::schema::Schema;
use crate::source::{Error, Result};
use crate::syntax::Expression;

pub(super) const DOCUMENTS: usize = 10;
/// How many tags a document has. Nested loops over larger ones would take most of the time.
const TAGS: RangeInclusive<usize> = 4..=28;
/// How many schemas are tried for one that has enough documents of that size.
const MOST_SCHEMAS: usize = 1000;
/// Documents take their values, and the names for wildcards, from this.
const VOCABULARY: &str = "declare namespace p = 'urn:p'; declare namespace q = 'urn:q';
    if (1) then ('1', '2', 'a', 'en') else //a/b/c/d/n/p:a/q:n/(@x, @p:x, @q:x)";

pub(super) struct Setting {
    /// `None` where the analysis is told nothing.
    pub schema_text: Option<String>,
    pub root: Option<&'static str>,
    /// Whether the analysis is told that an external variable without a type holds no node.
    pub atomic_externals: bool,
    /// With the built-in rules.
    pub analyzer: Analyzer,
    pub generator: Generator,
    pub documents: Vec<Document>,
    pub texts: Vec<String>,
}

impl Setting {
    pub fn random(rng: &mut Rng) -> Result<Self> {
        for _ in 0..MOST_SCHEMAS {
            let plan = Plan::random(rng);
            let generator = Generator::new(&read(&plan.text(rng.bool()), Some("r"))?);
            let generator = generator.map_err(Error::new)?;
            let documents = documents(&generator, rng)?;
            if documents.len() < DOCUMENTS {
                continue;
            }
            let schema_text = (rng.usize(..8) > 0).then(|| plan.text(false));
            let root = (schema_text.is_some() && rng.usize(..4) > 0).then_some("r");
            let schema = schema_text.as_ref().map_or(Ok(Schema::any()), |text| read(text, root))?;
            let (mut analyzer, atomic_externals) = (Analyzer::new(schema), rng.bool());
            if atomic_externals {
                analyzer = analyzer.with_atomic_externals();
            }
            let texts = documents.iter().map(|document| document.xml.clone()).collect();
            return Ok(Self {
                schema_text,
                root,
                atomic_externals,
                analyzer,
                generator,
                documents,
                texts,
            });
        }
        Err(Error::new("no random schema has enough small documents"))
    }
}

fn read(text: &str, root: Option<&str>) -> Result<Schema> {
    root.into_iter().fold(Schema::options(), |options, root| options.root(root)).parse(text)
}

fn documents(generator: &Generator, rng: &mut Rng) -> Result<Vec<Document>> {
    let vocabulary = Expression::parse(VOCABULARY)?;
    let vocabulary = Runnable::new(vocabulary.program());
    let steering = Steering::new(vec![&vocabulary], &[]);
    let document = |_| {
        let asides = [0.0, 0.1, 0.25][rng.usize(..3)];
        let style = Style { richness: 0.5 + 0.3 * rng.f32(), extras: rng.usize(5..14), asides };
        generator.document(&steering, style, rng)
    };
    let documents = (0..10 * DOCUMENTS).filter_map(document).unique_by(|it| it.xml.clone());
    let documents = documents.filter(|it| TAGS.contains(&it.xml.matches('<').count()));
    Ok(documents.take(DOCUMENTS).collect())
}
