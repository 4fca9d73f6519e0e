//! Tests the dialects of BaseX and eXist-db against those engines, on stored documents.
//!
//! In: a seed. Out: the random pairs that xindep calls independent and the engine shows to change,
//! of which there must be none. `docs/engine-testing.md` has the method and the figures.

mod engine;
mod files;
mod locks;
mod round;
mod tally;
mod templates;
mod verdicts;

use self::engine::Engine;
use self::round::{Round, Size};
use self::tally::Tally;
use self::templates::Templates;
use crate::test_tools::{complaints, has_xmllint};

const SHORT: Size = Size { queries: 16, updates: 8 };
const LONG: Size = Size { queries: 80, updates: 30 };

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect(name))
}

/// Plays rounds until so many pairs have been called independent, and have run.
fn play(engine: Option<Engine>, size: Size, pairs: u64) {
    let Some(mut engine) = engine else { return };
    let mut tally = Tally::default();
    let first = setting("XINDEP_SEED", 1);
    for seed in first.. {
        let so_far = tally.independent;
        Round::new(&mut engine, seed).play(size, &mut tally);
        assert!(tally.independent > so_far, "seed {seed} proves nothing\n{tally}");
        if tally.independent as u64 >= pairs {
            println!("{tally}\nseeds: {first} to {seed}");
            break;
        }
    }
    assert!(tally.changed > 0, "no update changed a result, so the test cannot fail");
    assert!(tally.wrong.is_empty(), "a pair that changes is called independent");
    assert!(tally.refused.is_empty(), "a pair that the engine runs has no verdict");
    let is_level = tally.missed.is_empty();
    assert!(is_level || !engine.locks_by_text_alone, "BaseX's locks prove what xindep does not");
}

#[test]
fn basex_agrees() {
    play(Engine::basex(), SHORT, 1);
}

#[test]
fn exist_agrees() {
    play(Engine::exist(), SHORT, 1);
}

#[test]
#[ignore = "takes minutes"]
fn basex_agrees_at_length() {
    play(Engine::basex(), LONG, setting("XINDEP_PAIRS", 50_000));
}

#[test]
#[ignore = "takes minutes"]
fn exist_agrees_at_length() {
    play(Engine::exist(), LONG, setting("XINDEP_PAIRS", 10_000));
}

#[test]
fn the_library_documents_fit_their_schema() {
    if !has_xmllint() {
        return;
    }
    let (templates, mut rng) = (Templates::new(&["common.txt"], '+'), fastrand::Rng::with_seed(1));
    let documents: Vec<_> = (0..50).map(|_| templates.text("Lib", &mut rng)).collect();
    assert_eq!(complaints(&files::path("templates/library.dtd"), &documents), "");
}
