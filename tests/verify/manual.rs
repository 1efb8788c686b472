//! The manual's specs pass their checks, or give the reports that it shows.

use cl::{Query, Report, System};
use cl_testkit::fits;

/// Each spec of a page, with the block of text that follows it, if one does.
fn listings(page: &str) -> Vec<(&str, Option<&str>)> {
    let blocks: Vec<&str> = page.split("```").skip(1).step_by(2).collect();
    let listings = blocks.iter().enumerate().filter_map(|(at, block)| {
        let items = block.split_once("\ncl::cl! {\n")?.1.split_once(';')?.1;
        // A listing without a check shows only generated Rust, and is run as a doctest.
        let items =
            Some(items).filter(|items| items.contains("prove ") || items.contains("refute "))?;
        let (spec, code) = items.split_once("\n}\n")?;
        let next = blocks.get(at + 1).filter(|_| code.is_empty());
        Some((spec, next.and_then(|next| next.strip_prefix("text\n"))))
    });
    listings.collect()
}

/// Lines wrap where their numbers put them, and the last one depends on the feature `z3`.
fn words(report: &str) -> String {
    let lines =
        report.lines().filter(|line| !line.contains("cross-check:") && !line.contains("z3"));
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn verify_page(page: &str, specs: usize) {
    let listings = listings(page);
    assert_eq!(listings.len(), specs);
    for (spec, shown) in listings {
        let system = System::parse(spec).unwrap();
        assert!(!system.checks().is_empty(), "{spec}");
        let queries = system.checks().iter().map(|check| Query::of_check(&system, &check.name));
        let reports: Vec<Report> = queries.map(|query| query.unwrap().verify()).collect();
        let text: String = reports.iter().map(|report| format!("{report}\n")).collect();
        assert!(!text.contains("warning:"), "{text}");
        match shown {
            Some(shown) => assert!(fits(&words(shown), &words(&text)), "{text}"),
            None => assert!(reports.iter().all(Report::passed), "{text}"),
        }
    }
}

#[test]
fn the_readme_shows_what_its_spec_gives_and_the_quickstart_runs_that() {
    let readme = include_str!("../../README.md");
    verify_page(readme, 1);
    assert!(include_str!("../../examples/quickstart.rs").contains(listings(readme)[0].0));
}

#[test]
fn the_tutorial_shows_what_its_specs_give() {
    verify_page(include_str!("../../docs/tutorial.md"), 6);
}

#[test]
fn the_recipes_pass() {
    verify_page(include_str!("../../docs/recipes.md"), 14);
}

#[test]
fn the_specs_of_the_reference_pass() {
    verify_page(include_str!("../../docs/language.md"), 3);
    verify_page(include_str!("../../docs/rust.md"), 1);
}
