//! What a user reads about a broken text.

use itertools::Itertools;

use super::load;

#[test]
fn errors_name_the_place_and_the_cause() {
    let texts = [
        "",
        "/ * 5",
        "for $a in //b retrun $a",
        "count(//a[b]",
        "if (a) then b",
        "a instance of 1",
        "decendant::a",
        "10div 3",
        "'a & b'",
        "'&#0;'",
        "1 (: a (: b :)",
        "“a”",
        "<a><b></a>",
        "<a>}</a>",
        "<a xmlns='{1}'/>",
        "item(1)",
        "declare varaible $a := 1; $a",
        "declare boundary-space keep; 1",
        "let $title := 1 return $titel",
        "$input",
        "db:open('a')",
        "util:eval('1')",
        "declare namespace tei = 'u'; //tie:p",
    ];
    let mut errors = texts.iter().map(|text| format!("{text}\n  {}", load(text).unwrap_err()));
    insta::assert_snapshot!(errors.join("\n"));
}
