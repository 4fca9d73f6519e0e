//! §2 and §5: the set C of k-chains, which is generated as far as other rules ask for it.
//!
//! `dot(c, α)` is c.α, `last(c)` is its α, and `front(c)` its c. `Chain::EMPTY` is ε. It is the
//! chain of the document node, which the paper's paths start from and its chains leave out.

/// The chains that are one longer than `c` are asked for.
relation open(Chain); // c
/// `c1` is c.α, and is in C.
relation longer(Chain, Chain); // c, c1
/// All chains that start with `c` are asked for.
relation descend(Chain); // c
/// `c1` is c.c′, and is in C. c′ may be empty.
relation below(Chain, Chain); // c, c1

// (K-CHAIN) A chain follows the DTD from its root, and has no tag more than k times.
longer(Chain::EMPTY, single(a)) <-- start(a), k(k), if k > 0;
longer(c, dot(c, β)) <-- open(c), reaches(last(c), β), k(k), if occurrences(c, β) < k;

// (BELOW) The descendant chains of c are c itself, and all that are longer than one of them.
below(c, c), open(c) <-- descend(c);
below(c, c2), open(c2) <-- below(c, c1), longer(c1, c2);
