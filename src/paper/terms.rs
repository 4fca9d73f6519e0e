//! What the words in the rows of the paper's rules stand for.

use itertools::Itertools;

use super::dtd::{self, Dtd};
use crate::core::{Axis, Interner, Kind, Position};
use crate::datalog::Word;
use crate::domain::Column;
use crate::explain::{Chain, ChainStep};
use crate::source::{Error, Location, Result, nearest};

/// The chain ε, the first environment, and the free variable.
pub(super) const FIRST: u32 = 0;
/// The chain `S`.
pub(super) const TEXT: u32 = 1;

/// The most characters of source text in a label.
const LONGEST_QUOTE: usize = 44;

pub(crate) struct Terms {
    pub(super) dtd: Dtd,
    /// Each as a shorter one and a label.
    chains: Interner<(u32, u32)>,
    /// Each as a smaller one, a variable, and the chain of a `for`.
    pub(super) envs: Interner<(u32, u32, Option<u32>)>,
    /// Each with its label and its place.
    exps: Vec<(String, Location)>,
    variables: Vec<String>,
    /// How often each label has been given out.
    labels: rustc_hash::FxHashMap<String, usize>,
}

impl Terms {
    pub(super) fn new(dtd: Dtd) -> Self {
        let (chains, envs, exps, labels) = Default::default();
        let mut terms = Self { dtd, chains, envs, exps, variables: vec!["/".into()], labels };
        terms.chains.intern((FIRST, dtd::DOCUMENT));
        terms.dot(FIRST, dtd::S);
        terms.envs.intern((FIRST, FIRST, None));
        terms
    }

    /// A new expression of the `side` `q` or `u`, of some `form`.
    pub(super) fn exp(&mut self, side: char, form: &str, place: Location) -> u32 {
        let line = place.text().split_whitespace().join(" ");
        let mut quote: String = line.chars().take(LONGEST_QUOTE).collect();
        quote.extend((quote.len() < line.len()).then_some('…'));
        let label = self.unique(format!("{side}`{quote}`{form}"));
        self.exps.push((label, place));
        self.exps.len() as u32 - 1
    }

    pub(super) fn variable(&mut self, name: &str) -> u32 {
        let label = self.unique(name.to_owned());
        self.variables.push(label);
        self.variables.len() as u32 - 1
    }

    fn unique(&mut self, label: String) -> String {
        let count = self.labels.entry(label.clone()).or_default();
        *count += 1;
        if *count == 1 { label } else { format!("{label}#{count}") }
    }

    pub fn place(&self, exp: Word) -> &Location {
        &self.exps[exp as usize].1
    }

    pub(super) fn dot(&mut self, chain: u32, label: u32) -> u32 {
        if label == dtd::DOCUMENT { chain } else { self.chains.intern((chain, label)) }
    }

    pub(super) fn last(&self, chain: u32) -> u32 {
        self.chains.get(chain).1
    }

    /// `chain` and its prefixes, the longest first, down to ε.
    pub(super) fn prefixes(&self, chain: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(chain), |&chain| {
            (chain != FIRST).then(|| self.chains.get(chain).0)
        })
    }

    pub(super) fn labels_of(&self, chain: u32) -> Vec<u32> {
        let prefixes = self.prefixes(chain).filter(|&chain| chain != FIRST);
        let mut labels = prefixes.map(|chain| self.last(chain)).collect_vec();
        labels.reverse();
        labels
    }

    /// `chain`, followed by the labels of `other` but for the first so many.
    pub(super) fn concat(&mut self, chain: u32, other: u32, skipped: usize) -> u32 {
        let labels = self.labels_of(other).into_iter().skip(skipped);
        labels.fold(chain, |chain, label| self.dot(chain, label))
    }

    /// A chain as reports have it. With `changed`, it is that of an update.
    pub(super) fn chain(&self, chain: u32, changed: Option<u32>) -> Chain {
        let step = |label| ChainStep {
            label: self.dtd.show(label).into(),
            kind: if label == dtd::S { Kind::Text } else { Kind::Element },
            element: self.dtd.some_type(label),
            is_inserted: false,
        };
        let mut labels = self.labels_of(chain);
        let unchanged = changed.map(|_| labels.len());
        labels.extend(changed.into_iter().flat_map(|changed| self.labels_of(changed)));
        Chain { steps: labels.into_iter().map(step).collect(), unchanged }
    }

    /// A value of any column type.
    pub fn show(&self, of: &str, word: Word) -> String {
        match of {
            "Label" => self.dtd.show(word as u32).to_owned(),
            "Chain" if word == FIRST.word() => "ε".to_owned(),
            "Chain" => self.chain(word as u32, None).to_string(),
            "Exp" => self.exps[word as usize].0.clone(),
            "Var" => self.variables[word as usize].clone(),
            "Env" => self.show_env(word as u32),
            "Axis" => format!("{:?}", Axis::from_word(word)),
            "Position" => format!("{:?}", Position::from_word(word)),
            "bool" => (word != 0).to_string(),
            _ => word.to_string(),
        }
    }

    /// `Γ`, and then each variable that has been added, with its chain if a `for` binds it.
    fn show_env(&self, mut env: u32) -> String {
        let mut text = String::new();
        while env != FIRST {
            let &(outer, variable, chain) = self.envs.get(env);
            let chain = chain.map(|chain| format!("={}", self.show("Chain", chain.word())));
            let name = &self.variables[variable as usize];
            (env, text) = (outer, format!("[{name}{}]{text}", chain.unwrap_or_default()));
        }
        format!("Γ{text}")
    }

    /// The value that is shown as `text`, or else the one expression that has this text.
    pub(super) fn find(&mut self, of: &str, text: &str) -> Result<Word> {
        let count = match of {
            "Label" => return Ok(self.dtd.label(text).word()),
            "Chain" if text == "ε" => return Ok(FIRST.word()),
            "Chain" => {
                let labels = text.split('.').map(|label| self.dtd.label(label)).collect_vec();
                return Ok(labels.into_iter().fold(FIRST, |c, label| self.dot(c, label)).word());
            }
            "Exp" => self.exps.len(),
            "Var" => self.variables.len(),
            _ => self.envs.values().len(),
        };
        let labels = (0..count as Word).map(|word| self.show(of, word)).collect_vec();
        let quoted = format!("`{text}`");
        let by_text =
            || labels.iter().positions(|label| label.ends_with(&quoted)).exactly_one().ok();
        let found = labels.iter().position(|label| label == text).or_else(by_text);
        found.map(|place| place as Word).ok_or_else(|| {
            let help = match nearest(text, labels.iter().map(String::as_str)) {
                Some(other) => format!("did you mean \"{other}\"?"),
                None => "write `_` to see the labels that there are".to_owned(),
            };
            Error::new(format!("no `{of}` of this pair has this label")).with_help(help)
        })
    }
}
