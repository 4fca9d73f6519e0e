use std::time::Duration;

use itertools::Itertools;

use super::case::Pair;
use super::evidence::{Culprit, Evidence, Unconfirmed};
use super::search::{Effort, Search};
use crate::basex::{BaseX, Question};
use crate::generator::Runnable;
use crate::schema::Schema;
use crate::test_tools::{basex, program};

const SHOP: &str = "
    <!ELEMENT shop (person*, order*)>
    <!ELEMENT person (name, note?)> <!ATTLIST person id ID #REQUIRED>
    <!ELEMENT order (price, note?)> <!ATTLIST order by IDREF #REQUIRED>
    <!ELEMENT note (#PCDATA | b | i)*> <!ELEMENT b (#PCDATA | b | i)*> <!ELEMENT i (#PCDATA)>
    <!ELEMENT name (#PCDATA)> <!ELEMENT price (#PCDATA)>";

fn search(
    basex: &mut BaseX,
    question: Question,
    effort: Effort,
    pairs: &[[&str; 2]],
) -> Vec<Evidence> {
    let schema = &Schema::options().root("shop").parse(SHOP).unwrap();
    let programs = pairs.as_flattened().iter().map(|text| program(text)).collect_vec();
    let expressions = &programs.iter().map(Runnable::new).collect_vec();
    let pair = |number| Pair { first: 2 * number, second: 2 * number + 1, chains: Vec::new() };
    let pairs = &(0..pairs.len()).map(pair).collect_vec();
    let mut reports = Vec::new();
    let search = Search { schema, question, expressions, pairs, effort };
    let outcomes = search.run(basex, |progress| reports.push(progress)).unwrap();
    assert!(reports.is_sorted_by_key(|progress| progress.done));
    let is_cut_short = outcomes.iter().any(|it| matches!(it, Err(Unconfirmed::OutOfTime { .. })));
    assert!(is_cut_short || reports.last().is_none_or(|last| last.done == last.total));
    outcomes
}

#[test]
fn conflicts_that_need_luck_are_confirmed() {
    let Some(mut basex) = basex() else { return };
    let pairs = [
        ["//person[@id = 'p20']/name", "delete nodes //person[note]/name"],
        [
            "for $p in //person, $o in //order[@by = $p/@id] return $o/price",
            "delete node //person[3]",
        ],
        ["count(//order[price >= 4000])", "//price ! (replace value of node . with . + 1)"],
        ["//order[contains(note, 'gold')]/price", "delete nodes //b//i"],
        ["exists(/shop/order/note/b/b/i)", "//order//b[not(*)] ! (rename node . as 'i')"],
        ["try { exactly-one(/shop/*)/price } catch * { 'failed' }", "delete nodes //person"],
        ["//order//b/i", "delete nodes //i/parent::b/parent::b[ancestor::order]"],
        ["count(/shop/text())", "delete nodes //order"],
        ["//note/processing-instruction(x)", "delete nodes //person"],
    ];
    let outcomes = search(&mut basex, Question::Changes, Effort::default(), &pairs);
    for (pair, outcome) in pairs.iter().zip(outcomes) {
        let witness = outcome.unwrap_or_else(|why| panic!("{pair:?}: {why}"));
        assert_ne!(witness.before, witness.after);
    }
}

#[test]
fn a_witness_is_minimal() {
    let Some(mut basex) = basex() else { return };
    let pairs = [["count(//person[@id = 'p']//i)", "delete nodes //b"]];
    let witness =
        search(&mut basex, Question::Changes, Effort::default(), &pairs).remove(0).unwrap();
    let document = r#"<shop><person id="p"><name/><note><b><i/></b></note></person></shop>"#;
    assert_eq!([witness.document, witness.before, witness.after], [document, "1", "0"]);
}

#[test]
fn what_is_not_confirmed_has_a_reason() {
    let Some(mut basex) = basex() else { return };
    let pairs = [
        ["count(//name)", "delete nodes //price"],
        ["doc('other.xml')", "delete nodes //price"],
        ["//price", "rename node /shop as '1'"],
        ["//name, Q{http://basex.org/modules/random}integer(2)", "delete nodes //price"],
    ];
    let effort = Effort { documents: 18, ..Effort::default() };
    let outcomes = search(&mut basex, Question::Changes, effort, &pairs);
    assert!(
        matches!(
            outcomes[..],
            [
                Err(Unconfirmed::NoDifference { documents: 10..=18 }),
                Err(Unconfirmed::Failed { culprit: Culprit::Query, .. }),
                Err(Unconfirmed::Failed { culprit: Culprit::Update, .. }),
                Err(Unconfirmed::Unsteady),
            ]
        ),
        "{outcomes:?}"
    );
    let hasty = Effort { time: Duration::ZERO, ..effort };
    let outcomes = search(&mut basex, Question::Changes, hasty, &pairs[..1]);
    assert_eq!(outcomes, [Err(Unconfirmed::OutOfTime { documents: 0 })]);
}

#[test]
fn an_error_or_a_refusal_is_not_the_absence_of_a_difference() {
    let Some(mut basex) = basex() else { return };
    let pairs = [
        // Each succeeds on the documents on which it has nothing to do.
        ["//price", "//price ! (rename node . as string-join(('1', .)))"],
        ["//order ! exactly-one(price)", "delete nodes //price"],
        ["//price[Q{http://expath.org/ns/file}exists(.)]", "delete nodes //price"],
        ["try { unparsed-text('a') || //price } catch * { 0 }", "delete nodes //price"],
    ];
    let effort = Effort { documents: 18, ..Effort::default() };
    let outcomes = search(&mut basex, Question::Changes, effort, &pairs);
    for (pair, outcome) in pairs.iter().zip(outcomes) {
        let why = outcome.unwrap_err();
        assert!(matches!(why.kind(), "failed" | "unsupported"), "{pair:?}: {why}");
    }
}

#[test]
fn the_time_limit_ends_an_endless_query_without_blaming_it() {
    let Some(mut basex) = basex() else { return };
    let endless = "declare function local:f($n) { if ($n < 0) then 0 else local:f($n + 1) }; \
        local:f(count(//price))";
    let effort = Effort { time: Duration::from_millis(500), ..Effort::default() };
    let outcomes = search(&mut basex, Question::Changes, effort, &[[endless, "delete node //b"]]);
    assert_eq!(outcomes[0].as_ref().unwrap_err().kind(), "not-tried");
    let pairs = [["//price", "delete nodes //price"]];
    assert!(search(&mut basex, Question::Changes, Effort::default(), &pairs)[0].is_ok());
}

#[test]
fn two_updates_are_tried_in_both_orders() {
    let Some(mut basex) = basex() else { return };
    let pairs = [
        ["//note ! (insert node <b/> into .)", "delete nodes //order/note/b"],
        ["delete nodes //i", "delete nodes //b"],
    ];
    let effort = Effort { documents: 40, ..Effort::default() };
    let outcomes = search(&mut basex, Question::Commutes, effort, &pairs);
    let witness = outcomes[0].as_ref().unwrap();
    assert!(witness.before.contains("<note/></order>"), "{witness:?}");
    assert!(witness.after.contains("<note><b/></note></order>"), "{witness:?}");
    assert!(matches!(outcomes[1], Err(Unconfirmed::NoDifference { .. })));
}
