//! A report as one page that needs nothing else.
//!
//! Users' text reaches the page only as JSON, and the script shows it only as text nodes. The
//! content security policy admits this script and this style sheet, by their hashes, and no more.

mod data;

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::Serialize;

use super::escape::json_in_html;
use super::model::{Run, Table};

pub(super) use data::{Heading, Message, Page, Shared};

const STYLE: &str = include_str!("page.css");
const SHARED_SCRIPT: &str =
    concat!(include_str!("details.js"), include_str!("grid.js"), include_str!("frame.js"));

/// What one kind of report adds to what all have.
pub(super) struct Layout {
    title: &'static str,
    body: &'static str,
    script: &'static str,
}

const MATRIX: Layout = Layout {
    title: "queries against updates",
    body: include_str!("body.html"),
    script: include_str!("page.js"),
};

pub(super) const APPLICATION: Layout = Layout {
    title: "what each entry point reads, writes and makes stale",
    body: include_str!("app.html"),
    script: concat!(include_str!("app-details.js"), include_str!("app.js")),
};

pub(crate) fn matrix(out: &mut impl Write, run: &Run, table: &Table<'_>) -> io::Result<()> {
    page(out, &MATRIX, &Page::new(run, table))
}

pub(super) fn page(out: &mut impl Write, layout: &Layout, data: &impl Serialize) -> io::Result<()> {
    let Layout { title, body, script } = layout;
    let script = format!("{SHARED_SCRIPT}{script}");
    // A browser hashes lines that end in a line feed, however these files were checked out.
    let [style, script] = [STYLE, &script].map(|text| text.replace('\r', ""));
    let [style_hash, script_hash] = [&style, &script]
        .map(|text| BASE64_STANDARD.encode(hmac_sha256::Hash::hash(text.as_bytes())));
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>xindep: {title}</title>
<style>{style}</style>
</head>
<body>
{body}<script type="application/json" id="data">"#
    )?;
    json_in_html(out, data)?;
    writeln!(out, "</script>\n<script type=\"module\">{script}</script>\n</body>\n</html>")
}
