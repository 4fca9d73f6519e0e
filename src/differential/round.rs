//! One schema with its documents and expressions, and what BaseX makes of each pair.

use std::fmt;
use std::ops::RangeInclusive;

use fastrand::Rng;
use itertools::Itertools;

use super::expressions::generate;
use super::samples::Forest;
use super::schemas::Plan;
use super::term::Term;
use crate::analysis::Analyzer;
use crate::basex::{BaseX, Batch, Question, Report, Row, Script};
use crate::generator::{Document, Generator, Steering, Style};
use crate::schema::Schema;
use crate::source::Result;
use crate::syntax::Expression;
use crate::{test_tools as tools, witness};

const DOCUMENTS: usize = 10;
/// How many tags a document has. Nested loops over larger ones would take most of the time.
const TAGS: RangeInclusive<usize> = 4..=28;
const MOST_TAGS_UPDATED: usize = 90;
/// Documents take their values, and the names for wildcards, from this.
const VOCABULARY: &str = "declare namespace p = 'urn:p'; declare namespace q = 'urn:q';
    if (1) then ('1', '2', 'a', 'en') else //a/b/c/d/n/p:a/q:n/(@x, @p:x, @q:x)";

/// BaseX is given the second of these texts for the first, which by the specification means the same.
const STAND_INS: [(&str, &str); 5] = [
    // It refuses `apply` when confined.
    ("apply(", "function($f, $a) { $f($a?1) }("),
    // It lets an attribute have following siblings, and be followed by other attributes.
    ("following-sibling::", "self::node()[not(self::attribute())]/following-sibling::"),
    ("following::node()", "following::node()[not(self::attribute())]"),
    // It decides from an operand's static type that an empty sequence is no `element(a)*`.
    ("typeswitch (", "typeswitch ((1, <n/>)[Q{http://basex.org/modules/random}double() > 1], "),
    (
        " instance of ",
        " => insert-before(1, (1, <n/>)[Q{http://basex.org/modules/random}double() > 1]) instance of ",
    ),
];

/// How many expressions a round has.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub queries: usize,
    pub updates: usize,
    /// How many of the updates are also tried against each other.
    pub commuting: usize,
    /// How many of the conflicts are put to the bounded policies, which are slow.
    pub bounded: usize,
}

/// A schema, and documents that fit it.
pub(super) struct Setting {
    /// `None` where the analysis is told nothing.
    pub schema_text: Option<String>,
    pub root: Option<&'static str>,
    pub analyzer: Analyzer,
    pub generator: Generator,
    pub documents: Vec<Document>,
    pub texts: Vec<String>,
}

/// An expression in the forms that the two sides take.
pub(super) struct Subject {
    pub term: Term,
    pub text: String,
    pub parsed: Result<Expression>,
    pub script: Script,
}

/// Two expressions that BaseX has compared on at least one document, by their places.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub question: Question,
    /// A query, or for [`Question::Commutes`] an update.
    pub first: usize,
    pub update: usize,
    pub differs: bool,
}

pub(super) struct Round {
    pub seed: u64,
    pub size: Size,
    pub setting: Setting,
    /// Those that have a result on some document.
    pub queries: Vec<Subject>,
    /// Those that change some document.
    pub updates: Vec<Subject>,
    pub pairs: Vec<Pair>,
    /// How many queries have not the same result on all documents.
    pub varying: usize,
    /// The expressions that BaseX could evaluate on no document, each with an error.
    pub failed: Vec<(String, String)>,
}

impl Setting {
    fn random(rng: &mut Rng) -> Self {
        let plan = Plan::random(rng);
        let read = |text: &str, root: Option<&str>| {
            let options = root.into_iter().fold(Schema::options(), |all, root| all.root(root));
            options.parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
        };
        let generator = Generator::new(&read(&plan.text(rng.bool()), Some("r"))).unwrap();
        let vocabulary = tools::program(VOCABULARY);
        let vocabulary = witness::Expression::new(&vocabulary);
        let steering = Steering::new(vec![&vocabulary], &[]);
        let document = |_| {
            let asides = [0.0, 0.1, 0.25][rng.usize(..3)];
            let style = Style { richness: 0.5 + 0.3 * rng.f32(), extras: rng.usize(5..14), asides };
            generator.document(&steering, style, rng)
        };
        let documents = (0..10 * DOCUMENTS).filter_map(document).unique_by(|it| it.xml.clone());
        let documents = documents.filter(|it| TAGS.contains(&it.xml.matches('<').count()));
        let documents = documents.take(DOCUMENTS).collect_vec();

        let schema_text = (rng.usize(..8) > 0).then(|| plan.text(false));
        let root = (schema_text.is_some() && rng.usize(..4) > 0).then_some("r");
        let schema = schema_text.as_ref().map_or_else(Schema::any, |text| read(text, root));
        let texts = documents.iter().map(|document| document.xml.clone()).collect();
        Self { schema_text, root, analyzer: Analyzer::new(schema), generator, documents, texts }
    }
}

impl Subject {
    pub fn new(term: Term) -> Self {
        let text = term.to_string();
        let parsed = Expression::parse(&*text);
        let for_basex =
            STAND_INS.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
        let script = Expression::parse(for_basex).map_or_else(
            |_| Script::from_text(&*text),
            |parsed| {
                let documents = &["d".to_owned()];
                let expression = witness::Expression::new(parsed.program());
                let expression = witness::Expression { documents, ..expression };
                match term.sort {
                    "update" => Script::update(&expression),
                    _ => Script::query(&expression),
                }
            },
        );
        Self { term, text, parsed, script }
    }
}

impl Round {
    pub fn play(seed: u64, size: Size, basex: &mut BaseX) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let settings = std::iter::repeat_with(|| Setting::random(rng));
        let setting = { settings }.find(|setting| setting.documents.len() == DOCUMENTS).unwrap();
        let mut forests = vec![Forest::parse(&setting.texts)];
        let (queries, updates, pairs, varying, failed) = Default::default();
        let mut round = Self { seed, size, setting, queries, updates, pairs, varying, failed };
        while round.updates.len() < size.updates {
            let wanted = (size.updates - round.updates.len()).min(size.updates.div_ceil(3));
            let updates = subjects("update", wanted, &forests, rng);
            round.add_updates(updates, &mut forests, rng, basex);
        }
        round.add_queries(subjects("query", size.queries, &forests, rng), basex);
        round.commute(&rng.choose_multiple(0..size.updates, size.commuting), basex);
        round
    }

    pub fn conflicts(&self) -> impl Iterator<Item = Pair> {
        self.pairs.iter().copied().filter(|pair| pair.differs)
    }

    pub fn first(&self, pair: Pair) -> &Subject {
        match pair.question {
            Question::Changes => &self.queries[pair.first],
            Question::Commutes => &self.updates[pair.first],
        }
    }

    pub fn subjects(&self, pair: Pair) -> [&Subject; 2] {
        [self.first(pair), &self.updates[pair.update]]
    }

    /// Keeps those that change something, and what they make of the documents. An update that
    /// changes nodes of many names hides every subtle conflict behind a plain one, so few are kept.
    fn add_updates(
        &mut self,
        updates: Vec<Subject>,
        forests: &mut Vec<Forest>,
        rng: &mut Rng,
        basex: &mut BaseX,
    ) {
        let probe = |test| Subject::new(Term::text("query", format!("count(//{test})"))).script;
        let probes = ["*:r", "*:a", "*:b", "*:c", "*:d", "*:e", "@*", "text()"].map(probe);
        let scripts = updates.iter().map(|update| &update.script);
        let batch = Batch::product(Question::Changes, &self.setting.texts, &probes, scripts);
        let answer = basex.run(&Batch { copies: true, ..batch }).unwrap();
        for (number, (update, report)) in updates.into_iter().zip(answer.updates).enumerate() {
            let shows = |row: &&Report| row.differences.iter().any(|it| it.update == number);
            let is_narrow = answer.rows.iter().filter(shows).count() <= 3 || rng.usize(..4) == 0;
            let is_small = |text: &String| text.matches('<').count() <= MOST_TAGS_UPDATED;
            let will_do = report.changed > 0 && is_narrow && report.results.iter().all(is_small);
            if self.has_run(&update, &report) && will_do {
                let updated = Forest::parse_updated(&report.results, &forests[0]);
                forests.extend((!updated.documents.is_empty()).then_some(updated));
                self.updates.push(update);
            }
        }
    }

    fn add_queries(&mut self, queries: Vec<Subject>, basex: &mut BaseX) {
        let [rows, updates] = [&queries, &self.updates].map(|all| all.iter().map(|it| &it.script));
        let batch = Batch::product(Question::Changes, &self.setting.texts, rows, updates);
        let reports = basex.run(&batch).unwrap().rows;
        for (query, report) in queries.into_iter().zip(reports) {
            if self.has_run(&query, &report) {
                self.add_pairs(Question::Changes, self.queries.len(), &report);
                self.queries.push(query);
                self.varying += usize::from(report.varies);
            }
        }
    }

    fn commute(&mut self, chosen: &[usize], basex: &mut BaseX) {
        let scripts = self.updates.iter().map(|update| &update.script);
        let row = |(place, &first): (usize, &usize)| Row {
            script: &self.updates[first].script,
            updates: chosen[place..].to_vec(),
        };
        let batch = Batch::product(Question::Commutes, &self.setting.texts, [], scripts);
        let batch = Batch { rows: chosen.iter().enumerate().map(row).collect(), ..batch };
        let reports = basex.run(&batch).unwrap().rows;
        for (&first, report) in chosen.iter().zip(reports) {
            self.add_pairs(Question::Commutes, first, &report);
        }
    }

    fn add_pairs(&mut self, question: Question, first: usize, report: &Report) {
        for &update in &report.compared {
            let differs = report.differences.iter().any(|found| found.update == update);
            self.pairs.push(Pair { question, first, update, differs });
        }
    }

    fn has_run(&mut self, subject: &Subject, report: &Report) -> bool {
        let has_run = report.errors < DOCUMENTS;
        if !has_run {
            self.failed.push((subject.text.clone(), report.error.clone().unwrap_or_default()));
        }
        has_run
    }
}

/// All that was generated.
impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.setting.schema_text.as_deref().unwrap_or("no schema"))?;
        self.setting.texts.iter().try_for_each(|text| writeln!(f, "document: {text}"))?;
        let mut subjects = self.updates.iter().chain(&self.queries);
        subjects.try_for_each(|subject| writeln!(f, "{}: {}", subject.term.sort, subject.text))?;
        self.failed.iter().try_for_each(|(text, error)| writeln!(f, "fails: {error}: {text}"))
    }
}

/// Half are steered by the documents, the first of `forests`, and half by what an update left.
fn subjects(sort: &'static str, count: usize, forests: &[Forest], rng: &mut Rng) -> Vec<Subject> {
    let term = || {
        let forest = &forests[if rng.bool() { 0 } else { rng.usize(..forests.len()) }];
        let sizes =
            if sort == "update" { [0, 0, 0, 1, 1, 1, 2, 3] } else { [0, 1, 1, 2, 2, 2, 3, 4] };
        generate(sort, sizes[rng.usize(..sizes.len())], forest, rng)
    };
    std::iter::repeat_with(term).unique_by(Term::to_string).take(count).map(Subject::new).collect()
}
