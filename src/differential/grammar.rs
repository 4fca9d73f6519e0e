//! Reads `grammar.txt`, whose head explains its format.

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub(super) struct Production {
    pub line: usize,
    pub weight: usize,
    /// Whether it uses up none of an expression's size.
    pub plain: bool,
    pub pieces: Vec<Piece>,
}

pub(super) enum Piece {
    /// One of these texts.
    Text(Vec<&'static str>),
    Hole {
        sort: &'static str,
        words: Vec<&'static str>,
    },
    /// What follows belongs to the prolog.
    Prolog,
}

/// The productions of each sort.
pub(super) static GRAMMAR: LazyLock<FxHashMap<&str, Vec<Production>>> = LazyLock::new(|| {
    let text: &'static str = super::data("grammar.txt").leak();
    let mut grammar = FxHashMap::<_, Vec<_>>::default();
    let (mut sorts, mut plain) = ("", false);
    let lines = text.lines().zip(1..);
    for (line, number) in lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
        if let Some(header) = line.strip_prefix('[').and_then(|line| line.strip_suffix(']')) {
            plain = header.starts_with("plain ");
            sorts = header.trim_start_matches("plain ");
            continue;
        }
        let (weight, template) = line.split_once(' ').unwrap();
        for sort in sorts.split(' ') {
            let (weight, pieces) = (weight.parse().unwrap(), pieces(template, sort));
            grammar.entry(sort).or_default().push(Production {
                line: number,
                weight,
                plain,
                pieces,
            });
        }
    }
    grammar
});

fn pieces(template: &'static str, own_sort: &'static str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (number, half) in template.split(" ;; ").enumerate() {
        pieces.extend((number > 0).then_some(Piece::Prolog));
        for (place, part) in half.split(['«', '»']).enumerate() {
            pieces.push(if place % 2 == 0 {
                Piece::Text(vec![part])
            } else if part.contains('|') {
                Piece::Text(part.split('|').collect())
            } else {
                let mut words = part.split(' ');
                let sort = words.next().filter(|&sort| sort != "same").unwrap_or(own_sort);
                Piece::Hole { sort, words: words.collect() }
            });
        }
    }
    pieces
}

#[test]
fn the_grammar_calls_every_built_in_function() {
    /// BaseX lacks the first, and refuses the others when confined. `put` is in `mutants.toml`.
    const LEFT_OUT: &str = "collation-key put doc-available uri-collection json-doc unparsed-text \
        unparsed-text-lines unparsed-text-available environment-variable \
        available-environment-variables";
    let spellings = |production: &Production| {
        let choices = production.pieces.iter().map(|piece| match piece {
            Piece::Text(texts) => texts.clone(),
            _ => vec![" "],
        });
        choices.multi_cartesian_product().map(|texts| texts.concat()).collect_vec()
    };
    let texts = GRAMMAR.values().flatten().flat_map(spellings).collect_vec();
    let is_in_name = |c: char| c.is_alphanumeric() || "-:".contains(c);
    let callers =
        texts.iter().flat_map(|text| text.match_indices(['(', '#']).map(|it| &text[..it.0]));
    let called =
        callers.filter_map(|before| before.rsplit(|c| !is_in_name(c)).next()).collect_vec();

    let table = include_str!("../models/builtins.txt").lines().filter(|it| !it.starts_with('#'));
    let entries = table.filter_map(|line| line.split_once('(')?.0.split_once(':'));
    let names = entries.flat_map(|(prefix, locals)| {
        locals.split('|').map(move |local| format!("{prefix}:{local}").replace("fn:", ""))
    });
    let missing = names.filter(|name| !called.contains(&name.as_str())).sorted().dedup();
    assert_eq!(missing.collect_vec(), LEFT_OUT.split(' ').sorted().collect_vec());
}
