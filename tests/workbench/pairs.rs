//! Queries and updates over `tests/data/library.dtd`.

use fastrand::Rng;
use xindep::{Analyzer, Expression, Schema};

pub type Pair = (String, String);

pub fn analyzer() -> Analyzer {
    let schema = Schema::options().root("lib").parse(include_str!("../data/library.dtd"));
    Analyzer::new(schema.unwrap())
}

pub fn parsed((query, update): &Pair) -> [Expression; 2] {
    [query, update].map(|text| Expression::parse(text.as_str()).unwrap())
}

fn read(text: &str, keys: [&str; 2]) -> Vec<Pair> {
    let file: toml::Table = text.parse().unwrap();
    let pair = |case: &toml::Value| {
        let [first, second] = keys.map(|key| Some(case.get(key)?.as_str()?.to_owned()));
        first.zip(second)
    };
    file["case"].as_array().unwrap().iter().filter_map(pair).collect()
}

pub fn cases() -> Vec<Pair> {
    let more = RARER.map(|(query, update)| (query.to_owned(), update.to_owned()));
    [read(include_str!("../data/pairs.toml"), ["query", "update"]), more.into()].concat()
}

/// Constructs that the file of cases has little of.
const RARER: [(&str, &str); 5] = [
    ("Q{urn:x}f(/lib/note), /lib/nothing", "Q{urn:x}g(/lib/note)"),
    ("doc('a')/*/self::c", "rename node doc('a')/*/* as 'c'"),
    ("(function($x) { $x/title }, root#1) ! .(/lib/shelf/*)", "put(/lib/note, 'a')"),
    ("copy $c := /lib/note modify delete node $c/p return $c", "delete nodes /lib/*[../note]"),
    ("root(<a><b/></a>/*), /lib/shelf/*/title[../../label]", "replace node /lib/note with <a/>"),
];

pub fn key_cases() -> Vec<Pair> {
    read(include_str!("../data/keys.toml"), ["query", "update"])
}

pub fn commute_cases() -> Vec<Pair> {
    read(include_str!("../data/commute.toml"), ["first", "second"])
}

/// Each line is a sort and its forms, in which `%s` stands for a text of the sort `s`. The first
/// form of each sort ends the recursion soonest.
const GRAMMAR: &str = "\
n: book | title | author | last | sec | p | em | price | shelf | journal | *
s: %n | %n | %n[%c] | %n[1] | @year | text() | .. | ancestor::%n | following-sibling::%n | preceding-sibling::%n
p: /lib/shelf/book | /lib/shelf/* | /lib/note | //author | %p/%s | %p/%s | /lib/shelf/journal//%n | (%p union %p) | (%p except %p)
c: %n | not(%n) | %n = 1 | parent::%n | ancestor::%n | %c and %c | %c or %c
t: <title>t</title> | <new a=\"1\"/> | <author><last/></author> | \"text\" | <sec>{%p}</sec> | %p
q: %p | count(%p) | %p/name() | <r>{%q}</r> | (%q, %q) | if (%p) then (%q) else (%q) | (for $x in %p where $x/%s return $x/%s) | (let $x := %t return $x/%s) | map { 1: %p }?1
w: into | as first into | before | after
e: delete node $u | insert node %t %w $u | replace node $u with %t | rename node $u as \"price\" | replace value of node $u with \"v\"
u: for $u in %p return %e | for $u in %p where $u/%s return %e";

fn expand(sort: &str, depth: u32, rng: &mut Rng) -> String {
    let line = GRAMMAR.lines().find_map(|line| line.strip_prefix(sort)?.strip_prefix(": "));
    let forms: Vec<&str> = line.unwrap().split(" | ").collect();
    let mut pieces = forms[if depth > 3 { 0 } else { rng.usize(..forms.len()) }].split('%');
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |text, piece| text + &expand(&piece[..1], depth + 1, rng) + &piece[1..])
}

pub fn random(seed: u64, count: usize) -> Vec<Pair> {
    let rng = &mut Rng::with_seed(seed);
    (0..count).map(|_| (expand("q", 0, rng), expand("u", 0, rng))).collect()
}
