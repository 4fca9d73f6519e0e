//! The matrix as one page that needs nothing else.
//!
//! Users' text reaches the page only as JSON, and the script shows it only as text nodes. The
//! content security policy admits this script and this style sheet, by their hashes, and no more.

mod data;

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::escape::json_in_html;
use super::model::{Run, Table};

const BODY: &str = include_str!("body.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str =
    concat!(include_str!("details.js"), include_str!("grid.js"), include_str!("page.js"));

pub(crate) fn matrix(out: &mut impl Write, run: &Run, table: &Table<'_>) -> io::Result<()> {
    // A browser hashes lines that end in a line feed, however these files were checked out.
    let [style, script] = [STYLE, SCRIPT].map(|text| text.replace('\r', ""));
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
<title>xindep: queries against updates</title>
<style>{style}</style>
</head>
<body>
{BODY}<script type="application/json" id="data">"#
    )?;
    json_in_html(out, &data::Page::new(run, table))?;
    writeln!(out, "</script>\n<script type=\"module\">{script}</script>\n</body>\n</html>")
}
