//! The R-benchmark as SVG: a panel for each query, with time over the size of the schema.

use itertools::Itertools;

use crate::recursion::{Cell, End, SERIES, STEPS, TYPES, bound};

const LEFT: f64 = 64.0;
const TOP: f64 = 40.0;
const PANEL_WIDTH: f64 = 250.0;
const PANEL_HEIGHT: f64 = 260.0;
const GAP: f64 = 24.0;
const INSET: f64 = 20.0;
const WIDTH: f64 = LEFT + 3.0 * (PANEL_WIDTH + GAP);
const HEIGHT: f64 = TOP + PANEL_HEIGHT + 112.0;
const INK: &str = "#333";

/// A logarithmic axis of seconds, between two powers of ten.
struct Axis {
    lowest: i32,
    highest: i32,
}

impl Axis {
    fn y(&self, seconds: f64) -> f64 {
        let (lowest, highest) = (f64::from(self.lowest), f64::from(self.highest));
        TOP + PANEL_HEIGHT * (highest - seconds.log10()) / (highest - lowest)
    }
}

pub fn svg(cells: &[Cell], timeout: u32) -> String {
    let powers = || cells.iter().map(|cell| cell.seconds.log10());
    let axis = Axis {
        lowest: powers().fold(-3.0, f64::min).floor() as i32,
        highest: powers().fold(0.0, f64::max).ceil() as i32,
    };
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="13" fill="{INK}" role="img">"#
        ),
        "<title>The R-benchmark: time by the number of types, for each policy</title>".to_owned(),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for power in axis.lowest..=axis.highest {
        let label = match power < 0 {
            true => format!("{} ms", 10_f64.powi(power + 3)),
            false => format!("{} s", 10_f64.powi(power)),
        };
        parts.push(text((LEFT - 8.0, axis.y(10_f64.powi(power)) + 4.0), "end", &label));
    }
    for (number, steps) in (0..).zip(STEPS) {
        let left = LEFT + f64::from(number) * (PANEL_WIDTH + GAP);
        parts.extend(panel(cells, steps, left, &axis));
    }
    parts.extend(legend(timeout));
    parts.join("\n") + "\n</svg>\n"
}

fn panel(cells: &[Cell], steps: usize, left: f64, axis: &Axis) -> Vec<String> {
    let most = (TYPES[TYPES.len() - 1] as f64).ln();
    let x = |types: usize| left + INSET + (PANEL_WIDTH - 2.0 * INSET) * (types as f64).ln() / most;
    let (middle, bottom) = (left + PANEL_WIDTH / 2.0, TOP + PANEL_HEIGHT);
    let mut parts = vec![
        text((middle, TOP - 16.0), "middle", &format!("e{steps}: m = {steps}")),
        text((middle, bottom + 38.0), "middle", "n, the number of types"),
    ];
    for power in axis.lowest..=axis.highest {
        let y = axis.y(10_f64.powi(power));
        parts.push(line(&[(left, y), (left + PANEL_WIDTH, y)], "#ddd", None));
    }
    parts.extend(TYPES.map(|types| text((x(types), bottom + 20.0), "middle", &types.to_string())));
    for series in SERIES.into_iter().rev() {
        let cells = cells.iter().filter(|cell| (cell.steps, cell.series) == (steps, series));
        let point = |cell: &Cell| (x(cell.types), axis.y(cell.seconds));
        let (colour, shape) = style(series.0);
        parts.push(line(&cells.clone().map(point).collect_vec(), colour, series.1));
        parts.extend(cells.map(|cell| mark(point(cell), colour, shape, cell.end)));
    }
    parts
}

fn legend(timeout: u32) -> Vec<String> {
    let at = |column: usize, row: u8| {
        (LEFT + 136.0 * column as f64, TOP + PANEL_HEIGHT + 70.0 + 24.0 * f64::from(row))
    };
    let label = |(x, y): (f64, f64), words: &str| text((x + 38.0, y + 4.0), "start", words);
    let stroke =
        |(x, y): (f64, f64), colour, excess| line(&[(x, y), (x + 30.0, y)], colour, excess);
    let centre = |(x, y): (f64, f64)| (x + 15.0, y);
    let mut parts = Vec::new();
    for (column, policy) in SERIES.iter().map(|series| series.0).dedup().enumerate() {
        let ((colour, shape), at) = (style(policy), at(column, 0));
        let mark = mark(centre(at), colour, shape, End::Answered);
        parts.extend([stroke(at, colour, None), mark, label(at, policy)]);
    }
    for (column, excess) in SERIES.iter().filter_map(|series| series.1).unique().enumerate() {
        let at = at(column, 1);
        parts.extend([stroke(at, INK, Some(excess)), label(at, &bound(excess))]);
    }
    for (row, end, words) in [
        (0, End::OverBudget, "hollow: stopped by the budget".to_owned()),
        (1, End::TimedOut, format!("no answer in {timeout} s")),
    ] {
        parts.extend([mark(centre(at(3, row)), INK, SQUARE, end), label(at(3, row), &words)]);
    }
    parts
}

const CIRCLE: &str = "m-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0";
const SQUARE: &str = "m-3.5,-3.5h7v7h-7z";
const TRIANGLE: &str = "m0,-5l4.5,8h-9z";
const CROSS: &str = "m-4,-4l8,8m0,-8l-8,8";

/// Colours of Okabe and Ito's palette, and a shape for those who cannot tell them apart.
fn style(policy: &str) -> (&'static str, &'static str) {
    match policy {
        "graph" => ("#0072b2", CIRCLE),
        "dag" => ("#009e73", SQUARE),
        _ => ("#d55e00", TRIANGLE),
    }
}

fn mark((x, y): (f64, f64), colour: &str, shape: &str, end: End) -> String {
    let (shape, fill) = match end {
        End::Answered => (shape, colour),
        End::OverBudget => (shape, "white"),
        End::TimedOut => (CROSS, "none"),
    };
    format!(
        r#"<path d="M{x:.1},{y:.1}{shape}" fill="{fill}" stroke="{colour}" stroke-width="1.5"/>"#
    )
}

fn line(points: &[(f64, f64)], colour: &str, excess: Option<usize>) -> String {
    let points = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
    let dashes = match excess {
        None | Some(0) => "none",
        Some(5) => "7 3",
        Some(_) => "2 3",
    };
    format!(
        r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="1.5" stroke-dasharray="{dashes}"/>"#
    )
}

fn text((x, y): (f64, f64), anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}
