//! The chart of the cost of a class, as SVG.

use std::fmt::Write;

/// A job, with the nanoseconds a class.
pub struct Bar {
    pub job: &'static str,
    pub ours: f64,
    pub peer: Option<(&'static str, f64)>,
}

const OURS: &str = "#0b62a4";
const PEER: &str = "#c2570c";

/// The scale is logarithmic, from 0.1 ns.
fn left(nanoseconds: f64) -> f64 {
    (220.0 + 90.0 * (nanoseconds.log10() + 1.0)).round()
}

pub fn draw(bars: &[Bar]) -> String {
    let (mut body, bottom) = (String::new(), 60 + 24 * bars.len());
    let mut add = |element: String| writeln!(body, "{element}").unwrap();
    let text = |x: f64, y: usize, anchor: &str, color: &str, words: &str| {
        format!("<text x='{x}' y='{y}' text-anchor='{anchor}' fill='{color}'>{words}</text>")
    };
    add(text(
        10.0,
        22,
        "start",
        "#222",
        "Nanoseconds a class, on one thread. Further left is faster.",
    ));
    add(text(750.0, 22, "end", OURS, "● multisieve"));
    for tick in [0.1, 1.0, 10.0, 100.0, 1e3, 1e4] {
        add(format!("<path d='M{} 40V{}' stroke='#ddd'/>", left(tick), bottom - 10));
        add(text(left(tick), bottom + 6, "middle", "#555", &tick.to_string()));
    }
    for (bar, y) in bars.iter().zip((56..).step_by(24)) {
        add(text(205.0, y + 4, "end", "#222", bar.job));
        let other = bar.peer.map_or(f64::INFINITY, |(_, theirs)| theirs);
        if other.is_finite() {
            add(format!("<path d='M{} {y}H{}' stroke='#999'/>", left(bar.ours), left(other)));
        }
        let peer = bar.peer.map(|(name, theirs)| (format!("{name} "), theirs, bar.ours, PEER));
        for (name, own, other, color) in
            peer.into_iter().chain([(String::new(), bar.ours, other, OURS)])
        {
            // Each label stands on the side away from the other dot.
            let (x, anchor) =
                if own < other { (left(own) - 9.0, "end") } else { (left(own) + 9.0, "start") };
            add(format!("<circle cx='{}' cy='{y}' r='5' fill='{color}'/>", left(own)));
            add(text(x, y + 4, anchor, color, &format!("{name}{own:.*}", usize::from(own < 10.0))));
        }
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 800 {}' font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        bottom + 20
    )
}
