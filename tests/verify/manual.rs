//! The reports that the README and the tutorial show are the ones that their specs give.

use std::time::Duration;

use cl::{Query, System};
use cl_testkit::fits;

/// Each spec of a page that is followed by a block of text, with that text.
fn listings(page: &str) -> Vec<(&str, &str)> {
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    let pairs = blocks.windows(2).filter_map(|pair| {
        let items = pair[0].strip_prefix("rust\ncl::cl! {")?.split_once(';')?.1;
        Some((items.strip_suffix("}\n")?, pair[1].strip_prefix("text\n")?))
    });
    pairs.collect()
}

/// Lines wrap where their numbers put them, and the last one depends on the feature `z3`.
fn words(report: &str) -> String {
    let lines =
        report.lines().filter(|line| !line.contains("cross-check:") && !line.contains("z3"));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_spec_gives_the_reports_shown() {
    let pages = [include_str!("../../README.md"), include_str!("../../docs/tutorial.md")];
    let listings: Vec<(&str, &str)> = pages.into_iter().flat_map(listings).collect();
    assert_eq!(listings.len(), 6);
    for (spec, shown) in listings {
        let system = System::parse(spec).unwrap();
        let seconds = if shown.contains(": unknown") { 3 } else { 60 };
        let reports = system.checks().iter().map(|check| {
            let query = Query::of_check(&system, &check.name).unwrap();
            format!("{}\n", query.timeout(Duration::from_secs(seconds)).verify())
        });
        let reports: String = reports.collect();
        assert!(fits(&words(shown), &words(&reports)), "{reports}");
    }
}
