//! Long and deep texts, on a test thread's small stack.

use itertools::Itertools;

use crate::{conflicts, library};

const LONG: usize = 2_000;
/// A level of these texts is at most three of the 5,000 that the parser allows.
const DEEP: usize = 1_600;

/// Checks that `query` reads the prices, and leaves the authors alone.
#[track_caller]
fn reads_prices(query: &str) {
    let start: String = query.chars().take(80).collect();
    assert!(conflicts(&library(), query, "delete nodes //price"), "{start}");
    assert!(!conflicts(&library(), query, "delete nodes //author"), "{start}");
}

/// `count` functions that each call the next as `calls` says, and the last of which finds prices.
fn chain_of_functions(count: usize, calls: impl Fn(&str) -> String) -> String {
    let declare = |n| {
        let body = calls(&format!("local:f{}", n + 1));
        format!("declare function local:f{n}($x) {{ {body} }};")
    };
    let functions = (0..count).map(declare).join("");
    format!("{functions} declare function local:f{count}($x) {{ $x//price }}; local:f0(/lib)")
}

#[test]
fn functions_that_each_call_the_next_twice_do_not_blow_up() {
    reads_prices(&chain_of_functions(30, |next| format!("{next}($x), {next}($x/shelf)")));
    reads_prices(&chain_of_functions(30, |next| format!("{next}($x | {next}($x))")));
    reads_prices(&chain_of_functions(30, |next| format!("for-each($x, {next}#1), $x ! {next}(.)")));
}

#[test]
fn long_texts_are_analysed() {
    let many = |part: &dyn Fn(usize) -> String| (0..LONG).map(part).join(" ");
    reads_prices(&format!("{} sum(//price)", many(&|n| format!("{n} +"))));
    reads_prices(&format!("{} //price", many(&|n| format!("<a>{n}</a>,"))));
    reads_prices(&format!("<a>{} {{//price}}</a>", many(&|n| format!("<b n='{n}'/>"))));
    let lets = many(&|n| format!("let $v{} := $v{n}", n + 1));
    reads_prices(&format!("let $v0 := //price {lets} return $v{LONG}"));
    let loops = many(&|n| format!("for $v{} in $v{n}", n + 1));
    reads_prices(&format!("for $v0 in //price {loops} return $v{LONG}"));
    reads_prices(&format!("/lib{}//price", "/shelf/..".repeat(LONG / 2)));
    reads_prices(&format!("//price{}", "[text()]".repeat(LONG)));
    let globals = many(&|n| format!("declare variable $v{n} := $v{};", n + 1));
    reads_prices(&format!("{globals} declare variable $v{LONG} := //price; $v0"));
    reads_prices(&chain_of_functions(LONG, |next| format!("{next}($x)")));
}

#[test]
fn deep_texts_are_analysed() {
    for (opening, closing) in [
        ("(", ")"),
        ("reverse(", ")"),
        ("<a>{", "}</a>"),
        ("let $a := 1 return ", ""),
        ("//price[", "]"),
    ] {
        reads_prices(&format!("{}//price{}", opening.repeat(DEEP), closing.repeat(DEEP)));
    }
}
