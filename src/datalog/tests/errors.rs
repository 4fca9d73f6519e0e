//! Bad rules get a clear error, and never a panic.

use itertools::Itertools;

use super::*;

const TIGHT: Limits = Limits { rows: 1000, rounds: 200, work: 20_000 };

fn errors(texts: &[&str]) -> String {
    let options = Options { limits: TIGHT, ..Options::default() };
    texts
        .iter()
        .map(|text| format!("{text}\n  {}\n", ad_hoc(text, &options).expect_err(text)))
        .join("")
}

#[test]
fn syntax() {
    insta::assert_snapshot!(errors(&[
        "lattice best(u32, u32);",
        "macro both($x: expr) { node($x) }",
        "a(x) <-- both!(x)",
        "a(x) <-- (even(x) | odd(x))",
        "a(x + 1) <-- node(x)",
        "a(x.min(1)) <-- node(x)",
        "a(x as usize) <-- node(x)",
        "a(x) <-- node(?Some(x))",
        "a(x) <-- node(y), let (x, z) = y",
        "a(x) <-- for x in 0..3",
        "#[ds(eqrel)] relation a(u32, u32);",
        "use std::cmp;",
        "a(x) :- node(x).",
        "a(x) <-- node(x) node(x)",
        "a(x) <-- node(x),",
        "a(1u32)",
        "a(\"open)",
        r#"a("\q")"#,
        "/* open",
    ]));
}

#[test]
fn meaning() {
    insta::assert_snapshot!(errors(&[
        "a(x) <-- egde(x, _)",
        "relation a(Color);",
        "a(x) <-- paint(x, Colour::Gren)",
        "a(x) <-- paint(x, Red)",
        "a(nxt(x)) <-- node(x)",
        "a(x) <-- edge(x)",
        "a(add(x)) <-- node(x)",
        "a(x) <-- paint(x, x)",
        "a(x) <-- paint(x, 1)",
        "a(x) <-- edge(x, \"b\")",
        "node(4294967296)",
        "a(x) <-- node(x), if x",
        "a(x) <-- label(_, x), if x < x",
        "a(sorce) <-- node(source)",
        "a(x) <-- !node(x), node(x)",
        "node(_) <-- cyclic()",
        "a(x) <-- node(x), let x = 1",
        "a(half(x)) <-- node(x)",
        "a(y) <-- node(x), if let Some(y) = next(x)",
        "a(m) <-- agg m = mean(x) in node(x)",
        "a(m) <-- agg m = max(x) in edge(x, x)",
        "a(m) <-- agg m = sum(x) in paint(_, x)",
        "relation edge(u32);",
        "relation a(u32); // one, two",
        "a(x) <-- a(x)",
        "edge(x, x) <-- node(x), !on_cycle(x)",
        "even(m) <-- agg m = max(x) in even(x)",
    ]));
}

#[test]
fn runs() {
    let digits = "d(x) <-- for x in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];";
    insta::assert_snapshot!(errors(&[
        "n(x) <-- node(x); n(next(x)) <-- n(x)",
        &format!("{digits} a(w, x, y, z) <-- d(w), d(x), d(y), d(z)"),
        &format!("{digits} a(v) <-- d(v), d(w), d(x), d(y), d(z)"),
        "relation n(u32); n(4294967295); n(1); a(s) <-- agg s = sum(x) in n(x)",
        "a(give_up())",
        "a(\"z\")",
    ]));
}

#[test]
fn a_file_needs_its_declarations_and_last_semicolon() {
    assert_eq!(program("a(1);").unwrap_err().message, "unknown relation `a`");
    assert_eq!(program("relation a(u32)").unwrap_err().message, "expected `;`, but the text ends");
}

#[test]
fn huge_rules_do_not_overflow_the_stack() {
    let outcome = |text: String| {
        ad_hoc(&text, &Options::default()).map(drop).map_err(|error| error.message.clone())
    };
    for opening in ["(", "!", "!*", "! && ", "next(", "!next(", "(true && "] {
        let text = format!("a() <-- if {}true", opening.repeat(20_000));
        assert_eq!(outcome(text).unwrap_err(), "this is nested more than 32 deep");
    }
    assert_eq!(outcome(format!("a() <-- if {}true", "*true && ".repeat(5000))), Ok(()));
    assert_eq!(outcome(format!("a() <-- {}node(0)", "node(x), ".repeat(127))), Ok(()));
    assert!(
        outcome(format!("a() <-- {}node(0)", "node(x), ".repeat(128)))
            .unwrap_err()
            .contains("more than 128")
    );
}

#[test]
fn mutated_rules_are_accepted_or_refused_with_a_place() {
    let pieces = EVERY_CONSTRUCT.split_inclusive([' ', '(', ')', ',', ';']).collect_vec();
    let noise =
        ["é", "\"", "/*", "//", "\\", "!", "_", "\r\n", "\u{feff}", "99999999999999999999", "::"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..600 {
        let mut mutated = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..mutated.len());
            mutated[place] = match random.u8(..3) {
                0 => "",
                1 => random.choice(noise).unwrap(),
                _ => random.choice(&pieces).unwrap(),
            };
        }
        let text = mutated.concat().replace("previous", "next");
        let options = Options { limits: TIGHT, proofs: true, profile: false };
        match program(&text)
            .and_then(|program| Facts::new(&program).evaluate(&mut TestHost, &options))
        {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.location.is_some(), "{error}"),
        }
    }
    assert!((10..590).contains(&accepted), "{accepted} were accepted");
}
