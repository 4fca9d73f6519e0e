//! The grammar has no slips, and leaves nothing out.

use itertools::Itertools;

use crate::differential::grammar::{GRAMMAR, Piece, Production};

#[test]
fn every_line_has_a_weight_and_known_sorts() {
    const BUILT_IN: &str = "Below Start Item Root atom untyped name /name attribute-name \
        self:: child:: attribute:: parent:: descendant:: descendant-or-self:: ancestor:: \
        ancestor-or-self:: following-sibling:: preceding-sibling:: following:: preceding::";
    for (own, productions) in GRAMMAR.iter() {
        assert!(productions.iter().all(|production| production.weight > 0), "{own}");
        for piece in productions.iter().flat_map(|production| &production.pieces) {
            if let Piece::Hole { sort, .. } = piece {
                assert!(GRAMMAR.contains_key(sort) || BUILT_IN.split(' ').contains(sort), "{sort}");
            }
        }
    }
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

    let table = include_str!("../../models/builtins.txt").lines().filter(|it| !it.starts_with('#'));
    let entries = table.filter_map(|line| line.split_once('(')?.0.split_once(':'));
    let names = entries.flat_map(|(prefix, locals)| {
        locals.split('|').map(move |local| format!("{prefix}:{local}").replace("fn:", ""))
    });
    let missing = names.filter(|name| !called.contains(&name.as_str())).sorted().dedup();
    assert_eq!(missing.collect_vec(), LEFT_OUT.split(' ').sorted().collect_vec());
}
