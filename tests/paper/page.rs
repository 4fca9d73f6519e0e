//! `docs/rules.md` is true of `rules/`.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{parse, schema};

const PAGE: &str = include_str!("../../docs/rules.md");

/// The text of each file in `rules/`, by its name.
fn files() -> BTreeMap<String, String> {
    xindep::Rules::builtin().files().map(|(name, text)| (name.into(), text.into())).collect()
}

fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The page writes our rules as `(NAME)`, in code, and the paper's in plain text.
fn is_rule(span: &str) -> bool {
    let name = span.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or_default();
    name.starts_with(|c: char| c.is_ascii_uppercase()) && name == name.to_uppercase()
}

/// A rule must be in the next file that its line names, or in any file if there is none.
#[test]
fn each_rule_that_the_page_names_is_in_the_file_that_it_names() {
    let (files, mut rules, mut missing) = (files(), BTreeSet::new(), Vec::new());
    for line in PAGE.lines() {
        let spans: Vec<&str> = code_spans(line).collect();
        for (at, rule) in spans.iter().enumerate().filter(|(_, span)| is_rule(span)) {
            let named = spans[at..].iter().find(|span| span.ends_with(".rs"));
            let mut places = files.iter().filter(|(file, _)| named.is_none_or(|name| name == file));
            if !places.any(|(_, text)| text.contains(&format!("// {rule} "))) {
                missing.push(format!("{rule} in {}", named.unwrap_or(&"rules/")));
            }
            rules.insert(*rule);
        }
    }
    assert!(missing.is_empty(), "docs/rules.md names rules that are not there: {missing:#?}");
    assert!(rules.len() > 50, "only {} rules were recognised", rules.len());
}

#[test]
fn each_file_that_the_page_names_is_in_rules() {
    let is_file = |span: &&str| span.ends_with(".rs") && !span.contains('/');
    let named: BTreeSet<&str> = PAGE.lines().flat_map(code_spans).filter(is_file).collect();
    let files = files();
    assert!(named.iter().all(|&file| files.contains_key(file)), "{named:?}");
    assert!(named.len() > 10, "only {named:?} were recognised");
}

/// The page's table of roles and effects, for an `n`. `name()` also uses its node, and `*` keeps
/// other names from being read.
#[test]
fn roles_meet_the_effects_that_the_page_says() {
    let roles = [
        ("used", "count(/*/*/*)"),
        ("name", "/*/*/*/name()"),
        ("value", "/*/*/*/string()"),
        ("subtree", "/*/*/*"),
    ];
    let (all, none) = ("used name value subtree", "");
    let effects = [
        ("insert node <n/> into /r/p", all),
        ("delete node /r/p/n", all),
        ("rename node /r/p/n as 'm'", "name subtree"),
        ("replace value of node /r/p/n with 'x'", "value subtree"),
        ("delete node /r/p", all),
        ("insert node /r/p into /r", all),
        ("insert node <p/> into /r", none),
        ("rename node /r/p as 'q'", none),
        ("insert node <k/> into /r/p/n", "subtree"),
        ("insert node <k>x</k> into /r/p/n", "value subtree"),
        ("delete node /r/p/n/k", "value subtree"),
        ("rename node /r/p/n/k as 'j'", "subtree"),
    ];
    let queries = roles.map(|(role, query)| parse(query).with_name(role));
    let views = schema("r <- p*; p <- n*; n <- k*; k <- S").views(&queries).unwrap();
    for (update, met) in effects {
        assert_eq!(views.stale(&parse(update)).unwrap().join(" "), met, "{update}");
    }
}
