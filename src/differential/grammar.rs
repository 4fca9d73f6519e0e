//! Reads `grammar.txt`, whose head explains its format.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(super) struct Production {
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
    let mut grammar = FxHashMap::<_, Vec<_>>::default();
    let (mut sorts, mut plain) = ("", false);
    for line in text().lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some(header) = line.strip_prefix('[').and_then(|line| line.strip_suffix(']')) {
            plain = header.starts_with("plain ");
            sorts = header.trim_start_matches("plain ");
            continue;
        }
        let Some((weight, template)) = line.split_once(' ') else { continue };
        for sort in sorts.split(' ') {
            let (weight, pieces) = (weight.parse().unwrap_or(0), pieces(template, sort));
            grammar.entry(sort).or_default().push(Production { weight, plain, pieces });
        }
    }
    grammar
});

#[cfg(not(test))]
fn text() -> &'static str {
    include_str!("grammar.txt")
}

/// A test reads the file when it runs, so that a change to it needs no build.
#[cfg(test)]
fn text() -> &'static str {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/differential/grammar.txt");
    std::fs::read_to_string(path).unwrap().leak()
}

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
