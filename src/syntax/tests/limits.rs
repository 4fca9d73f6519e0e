//! Long texts are read and deep ones refused, all on a test thread's small stack.

use super::load;
use crate::syntax::ast::MAX_DEPTH;

/// A text is a head, an opening many times, a core, and a closing as many times.
type Shape = [&'static str; 4];

const NESTED: [Shape; 14] = [
    ["", "(", "1", ")"],
    ["", "[", "1", "]"],
    ["", "a[", "1", "]"],
    ["", "<a>", "", "</a>"],
    ["", "<a b='{", "1", "}'/>"],
    ["1", "(:", "", ":)"],
    ["", "if (1) then 1 else ", "1", ""],
    ["", "let $a := 1 return ", "1", ""],
    ["", "-", "1", ""],
    [".", "", "", "?a"],
    [".", "", "", "()"],
    [".", "", "", "=>f()"],
    ["1 instance of ", "array(", "*", ")"],
    ["1 instance of ", "function() as ", "item()", ""],
];

fn text([head, opening, core, closing]: Shape, times: usize) -> String {
    [head, &opening.repeat(times), core, &closing.repeat(times)].concat()
}

#[test]
fn nesting_within_the_limit_is_read() {
    for shape in NESTED {
        assert_eq!(
            load(&text(shape, MAX_DEPTH - 5)).err().map(|e| e.to_string()),
            None,
            "{shape:?}"
        );
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for shape in NESTED {
        for times in [MAX_DEPTH + 1, 1_000_000] {
            let code = load(&text(shape, times)).err().and_then(|error| error.code);
            assert_eq!(code, Some("XPDY0130"), "{shape:?}");
        }
    }
}

#[test]
fn the_limit_is_on_the_tree_and_not_on_brackets() {
    let error = load(&text(["", "1 + 1 * -(", "1", ")"], MAX_DEPTH / 2)).err();
    assert_eq!(error.and_then(|error| error.code), Some("XPDY0130"));
}

#[test]
fn long_runs_nest_nothing() {
    for link in ["+1", ",1", "/a", "!1", "|a", "||1", " or 1", "[1]"] {
        let program = load(&text([".", "", "", link], 2 * MAX_DEPTH)).unwrap();
        let mut children = 0;
        program.root.body.as_ref().unwrap().for_each_child(|_| children += 1);
        assert_eq!(children, 2 * MAX_DEPTH + 1, "{link}");
    }
}
