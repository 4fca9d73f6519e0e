use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::{parse, type_of};
use crate::schema::content::Particles;
use crate::schema::{ParticleId, TypeId, order};

/// The words of a content model, cut down to every choice of at most two of their letters.
type Words = BTreeSet<Vec<usize>>;

fn concatenated(left: &Words, right: &Words) -> Words {
    iproduct!(left, right).map(|(a, b)| [&a[..], b].concat()).filter(|it| it.len() <= 2).collect()
}

fn random(rng: &mut fastrand::Rng, particles: &mut Particles, depth: u8) -> (ParticleId, Words) {
    if depth == 0 || rng.u8(..5) == 0 {
        let letter = rng.usize(..5);
        return (particles.element(TypeId::new(letter)), [vec![], vec![letter]].into());
    }
    let (a, left) = random(rng, particles, depth - 1);
    let (b, right) =
        if rng.u8(..6) == 0 { (a, left.clone()) } else { random(rng, particles, depth - 1) };
    let forwards = concatenated(&left, &right);
    match rng.u8(..8) {
        0..3 => (particles.sequence(vec![a, b]), forwards),
        3..5 => (particles.choice(vec![a, b]), &left | &right),
        5 => (particles.interleave(vec![a, b]), &forwards | &concatenated(&right, &left)),
        6 => (particles.repeat(a, 0, Some(1)), left),
        _ => (particles.repeat(a, 0, rng.bool().then_some(2)), concatenated(&left, &left)),
    }
}

#[test]
fn the_order_is_that_of_the_words_and_ranks_cover_it() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let mut particles = Particles::default();
        let (content, words) = random(rng, &mut particles, 4);
        let children = order::children(&particles, content);
        let letters = words.iter().flatten().copied().sorted().dedup();
        assert!(letters.eq(children.iter().map(|child| child.id.index())));
        for (a, b) in iproduct!(&children, &children) {
            let expected = words.contains(&vec![a.id.index(), b.id.index()]);
            assert_eq!(order::may_precede(&particles, content, a.id, b.id), expected);
            assert!(a.may_precede(*b) || !expected);
        }
    }
}

#[test]
fn ranks_are_exact_for_sequences_repetitions_and_choices() {
    for content in [
        "(a,b?,c*,(d|e)+,f)",
        "(a,(b|c),d*,e*,f)",
        "(a,b,a,c,(d,e)*,f?)",
        "(a|b|c)",
        "((a,b)|c|d*|e?|(f,(g+|h*)))",
        "(a,((b+,c*)|c+),e)",
    ] {
        let schema = parse(&format!("<!ELEMENT r {content}>"));
        let parent = type_of(&schema, "r");
        for (a, b) in iproduct!(schema.children(parent), schema.children(parent)) {
            assert_eq!(a.may_precede(*b), schema.may_precede(parent, a.id, b.id), "{content}");
        }
    }
}
