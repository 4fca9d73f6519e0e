//! The paper's worked examples, by section, in real XQuery.

mod corrections;
mod finite;
mod implementation;
mod inference;
mod introduction;
mod transcription;

/// The bibliography of the XQuery Use Cases, with the children that §3 gives an author.
const BIB: &str = "bib <- book*; book <- title, (author+ | editor+), publisher, price;
    author, editor <- first, second, email?; title, publisher, price, first, second, email <- S";

/// The recursive d1 of §5.
const D1: &str = "r <- a; b, c, e <- f; a <- (b, c, e)*; f <- a, g";
