//! `--paper`, on the paper's worked examples.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Ended, Folder, XINDEP, plain, run};

/// The recursive d1 of §5.
const D1: &str = "r <- a; b <- f; c <- f; e <- f; a <- (b, c, e)*; f <- a, g; g <- S";
const FIGURE_1: &str = "doc <- (a | b)*; a <- c; b <- c; c <- S";
const BIB: &str = "bib <- book*; book <- title, author*; author <- first, second, email?;
    title <- S; first <- S; second <- S; email <- S";
const SMALL: &str = "a <- (b | c)*; b <- c*; c <- S";

/// A folder with the DTD that the paper would write so.
struct Paper(Folder, String);

impl Paper {
    fn over(rules: &str) -> Self {
        let rules: Vec<_> = rules.split(';').map(|rule| rule.split_once("<-").unwrap()).collect();
        let declaration = |(tag, content): &(&str, &str)| {
            format!("<!ELEMENT {tag} ({})>", content.replace('S', "#PCDATA"))
        };
        let dtd: String = rules.iter().map(declaration).collect();
        Self(Folder::with(&[("d.dtd", &dtd)]), rules[0].0.trim().to_owned())
    }

    fn command(&self, name: &str) -> Command {
        let mut command = plain(XINDEP);
        command.args([name, "--paper", "-s", "d.dtd", "-r", &self.1]).current_dir(self.0.path(""));
        command
    }

    fn pair(&self, name: &str, query: &str, update: &str, more: &[&str]) -> Ended {
        run(self.command(name).args(["-q", query, "-u", update]).args(more))
    }

    fn is_independent(&self, query: &str, update: &str) -> bool {
        let ended = self.pair("check", query, update, &[]).remarks("unsound for full XQuery");
        assert!(ended.status < 2, "{ended:?}");
        ended.status == 0
    }

    fn report(&self, text: &str) -> Value {
        run(self.command("chains").args(["-f", "json", "-e", text])).with_status(0).json()
    }

    fn chains(&self, text: &str, class: &str) -> String {
        let report = self.report(text);
        let group = report["groups"].as_array().unwrap().iter().find(|it| it["class"] == class);
        let chains = group.unwrap()["chains"].as_array().unwrap().iter();
        chains.flat_map(Value::as_str).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn section_1_chains_tell_apart_what_types_cannot() {
    assert!(Paper::over(FIGURE_1).is_independent("//a//c", "delete nodes //b//c"));
    assert!(!Paper::over(FIGURE_1).is_independent("//a//c", "delete nodes //c"));
    let update = "for $x in //book return insert node <author/> into $x";
    assert!(Paper::over(BIB).is_independent("//title", update));
}

#[test]
fn section_3_element_chains_compose_into_update_chains() {
    let update = "for $x in //book
        return insert node <author><first>Umberto</first><second>Eco</second></author> into $x";
    let inside = ["", ".first", ".second", ".first.S", ".second.S"];
    let chains = inside.map(|rest| format!("bib.book:author{rest}")).join(" ");
    assert_eq!(Paper::over(BIB).chains(update, "update"), chains);
}

#[test]
fn section_3_1_the_chains_of_each_axis() {
    let d = Paper::over("r <- a; a <- p, b, n; b <- c; c <- d; d <- S; p <- S; n <- S");
    for (axis, chains) in [
        ("self", "r.a.b"),
        ("child", "r.a.b.c"),
        ("descendant", "r.a.b.c r.a.b.c.d"),
        ("descendant-or-self", "r.a.b r.a.b.c r.a.b.c.d"),
        ("parent", "r.a"),
        ("ancestor", "r r.a"),
        ("ancestor-or-self", "r r.a r.a.b"),
        ("following-sibling", "r.a.n"),
        ("preceding-sibling", "r.a.p"),
        ("following", "r.a.n"),
    ] {
        assert_eq!(d.chains(&format!("/r/a/b/{axis}::*"), "return"), chains, "{axis}");
    }
}

#[test]
fn section_3_2_for_stepuh_and_elt() {
    let d = Paper::over("r <- x, y; x <- a, b; y <- b; a <- S; b <- S");
    let query = "for $x in //node() return if ($x/b) then $x/a else ()";
    assert_eq!(
        [d.chains(query, "return"), d.chains(query, "used")],
        ["r.x.a", "r r.x r.y r.x.a r.x.b r.y.b"]
    );

    let (d, query) = (Paper::over("a <- b+, c*; b <- S; c <- S"), "/a/b//following-sibling::c");
    assert_eq!([d.chains(query, "return"), d.chains(query, "used")], ["a.c", "a a.b"]);

    let d = Paper::over("c <- a, b; a <- S; b <- S");
    let query = "for $x in /c return <r1>{$x/a, <r2>{$x/b}</r2>}</r1>";
    assert_eq!(d.chains(query, "element"), "r1 r1.a r1.r2 r1.a.S r1.r2.b r1.r2.b.S");
    assert_eq!([d.chains(query, "return"), d.chains(query, "used")], ["", "c c.a c.b c.a.S c.b.S"]);
}

#[test]
fn table_2() {
    for (update, chains) in [
        ("delete node /a/b", "a:b"),
        ("rename node /a/b as 'c'", "a:b a:c"),
        ("insert node /a/c into /a/b", "a.b:c a.b:c.S"),
        ("insert node <c/> after /a/b", "a:c"),
        ("replace node /a/b with <c/>", "a:b a:c"),
    ] {
        assert_eq!(Paper::over(SMALL).chains(update, "update"), chains, "{update}");
    }
}

#[test]
fn table_3() {
    let d = Paper::over(D1);
    for (text, k) in [
        ("/r/a/b/f/a", 2),
        ("/r/a/b/f/*", 2),
        ("/descendant::b/descendant::c/descendant::e", 3),
        ("/descendant::b/a/b", 2),
        ("/descendant::b/ancestor::c", 2),
        ("for $x in /a/a return for $y in /a/b return ($x, $y)", 3),
        ("for $x in /a/b return insert node <b><b><c/></b></b> into $x", 3),
        ("if (/r/a) then /r/a/b/f/a else ()", 2),
    ] {
        assert_eq!(d.report(text)["k"], k, "{text}");
    }
    assert_eq!(
        d.chains("/descendant::b/descendant::c/descendant::e", "return"),
        "r.a.b.f.a.c.f.a.e"
    );
}

#[test]
fn section_5_a_pair_needs_the_sum_of_its_two_k() {
    let (d, query, update) = (Paper::over(D1), "/descendant::b", "delete nodes /descendant::c");
    let report = d.pair("check", query, update, &["-f", "json"]).with_status(1).json();
    assert_eq!((&report["k"], &report["reason"]["kind"]), (&json!(2), &json!("conflict")));
    d.pair("check", query, update, &["--k", "1"]).with_status(1).prints("a proof needs k = 2");
    let greater = "// REPLACE (K-PAIR) The greater of the two.
        needed_k(greater(kq, ku)) <-- query(q), update(u), multiplicity(q, kq), multiplicity(u, ku);";
    d.0.write("mine/k.rs", greater);
    d.pair("check", query, update, &["--rules", "mine"]).with_status(0).prints("custom rules");
}

#[test]
fn each_correction_is_a_rule_without_which_a_conflict_is_lost() {
    let d = Paper::over(SMALL);
    let each_b = "for $x in /a/b return 's'";
    for (rule, query, update) in [
        ("CONFL-U-V", each_b, "delete nodes /a/b"),
        ("REPLACE", "/a/c", "replace node /a/b with <c/>"),
        ("ELT-NODE", each_b, "insert node <b>{ /a/c }</b> into /a"),
        ("FOR-STRING", "for $x in 's' return /a/b", "delete nodes /a/b"),
    ] {
        assert!(!d.is_independent(query, update), "{rule}");
        d.0.write("mine/paper/less.rs", format!("// DROP ({rule})"));
        d.pair("check", query, update, &["--rules", "mine"]).with_status(0);
    }
}

#[test]
fn what_the_grammars_lack_is_refused_by_name() {
    let d = Paper::over(SMALL);
    for (query, name) in [
        ("count(//b)", "the function count()"),
        ("//b[1]", "a number or a position"),
        ("//b[c = 'x']", "a comparison"),
        ("//b/@id", "an attribute"),
        ("for $x in //b order by $x return $x", "`order by`"),
        ("let $x := <b/> return $x", "a constructor in the source"),
        ("declare variable $x external; $x", "the global variable $x"),
    ] {
        d.pair("check", query, "()", &[]).with_status(2).remarks(name).remarks("query:1:");
    }
    let any = ["check", "--paper", "-q", "/a", "-u", "()"];
    run(plain(XINDEP).args(any)).with_status(2).remarks("names every element");
}

#[test]
fn ask_and_why_speak_in_the_papers_letters() {
    let (d, query, update) = (Paper::over(SMALL), "/a/b[c]", "delete nodes /a/b/c");
    let rows = |question| d.pair("ask", query, update, &["-f", "json", question]).json();
    assert_eq!(rows("changed")["relations"][0]["rows"], json!([["a.b", "c"]]));
    assert_eq!(rows(r#"a("a.b", Axis::Child, c)"#)["relations"][0]["rows"], json!([["a.b.c"]]));
    d.pair("why", query, update, &["--depth", "9"]).prints("(DELETE) u(Γ").prints("(AXIS-CHILD)");
    d.pair("why", "/a/c", update, &[]).prints("the query goes on to c, the update to b");
}

#[test]
fn a_pair_past_the_budget_may_conflict() {
    let small = ["--budget", "2000", "--k", "9"];
    let ended = Paper::over(D1).pair("check", "//g", "delete nodes /r/x", &small);
    ended.with_status(1).remarks("at k = 9, there are more chains than the budget allows");
    Paper::over(D1).pair("check", "/r//g", "delete nodes /r/a", &small).prints("update: r:a");
}
