//! What the page says and draws of checks, proofs, components and errors.

use serde_json::json;

use super::screenshot;
use crate::browser::Browser;
use crate::support::*;

/// The centre of each node of the first visible drawing.
fn centres(browser: &mut dyn Browser) -> Vec<(f64, f64)> {
    let nodes = "[...document.querySelector('.viewer svg').querySelectorAll('.node')]";
    let centres = browser
        .eval(&format!("{nodes}.map(n => n.transform.baseVal[0].matrix).map(m => [m.e, m.f])"));
    serde_json::from_value(centres).unwrap()
}

pub fn rings_are_round_trees_have_levels_and_invariants_are_marked(browser: &mut dyn Browser) {
    for (name, file, size) in [
        ("ring", "corpus/classic/late_bug.cl", 41),
        ("large-ring", "corpus/scale/later_bug.cl", 401),
    ] {
        browser.check(&[file, "--only", "exclusion"]);
        let points = centres(browser);
        assert_eq!(points.len(), size);
        let mean = |of: fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / size as f64;
        let radius = |p: &(f64, f64)| (p.0 - mean(|p| p.0)).hypot(p.1 - mean(|p| p.1));
        assert!(points.iter().all(|p| (radius(p) - radius(&points[0])).abs() < 1.0));
        browser.press("ArrowRight");
        assert_eq!(browser.texts(".culprit .text"), ["holding", "holding"]);
        screenshot(browser, name);
    }
    browser.click(".zoom");
    assert_eq!(browser.eval("document.querySelector('.viewer svg').getScreenCTM().a > 0.99"), true);

    browser.check(&["corpus/paper/linked_leaves.cl", "--only", "without_token"]);
    let mut levels: Vec<i64> = centres(browser).iter().map(|point| point.1 as i64).collect();
    levels.sort_unstable();
    assert_eq!(levels.chunk_by(i64::eq).map(<[_]>::len).collect::<Vec<_>>(), [1, 2, 4]);
    browser.press("ArrowRight");
    screenshot(browser, "tree");

    browser.check(&[RING, "--only", "exclusion"]);
    assert_holds(&browser.texts(".gallery [aria-current]").concat(), "Station@");
    assert_eq!(browser.texts(".gallery .canvas").len(), 1);
    assert!(browser.texts(".counted .text").len() >= 2);
    screenshot(browser, "proof");
}

pub fn file_names_and_doc_comments_stay_text(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    let file = scratch.spec_with_markup();
    browser.check(&[&file]);
    assert_eq!(browser.texts("h1"), [&*file]);
    assert_eq!(browser.texts(".doc"), [MARKUP, MARKUP]);
    assert_eq!(
        browser.eval("[document.title, document.scripts.length]"),
        json!([format!("{file} · cl-verify"), 1])
    );
}

#[test]
fn a_drawn_invariant_shows_every_weight() {
    let scratch = Scratch::new();
    let spec = scratch.file(
        "pool.cl",
        "component Pool { states s0, s1, s2, s3; s3 -lend-> s2; s2 -lend-> s1; s1 -lend-> s0; }
        component Client { states out, inside; out -enter-> inside; }
        interaction Enter(Client.enter, Pool.lend);
        rule Users(&p) <- emp;
        rule Users(&p) <- exists c. Client@out(c) * Enter(c, p) * Users(p);
        prove bounded: exists p. Pool@s3(p) * Users(p)
            never Client@inside(a) * Client@inside(b) * Client@inside(c) * Client@inside(d);",
    );
    cl_verify(&["check", &spec, "--html", &scratch.path("pool.html")]).exits(0);
    let page = std::fs::read_to_string(scratch.path("pool.html")).unwrap();
    assert_holds(&page, "1 if s1; 2 if s2; 3 if s3");
}

pub fn a_proof_lists_its_lemmas(browser: &mut dyn Browser) {
    let args = ["corpus/protocols/burns.cl", "--only", "exclusion", "--invariants", "lemmas"];
    browser.check(&args);
    let report = cl_verify(&[&["check", "--json"], &args[..]].concat()).exits(0).json();
    assert_eq!(json!(browser.texts(".lemmas li")), report["checks"][0]["lemmas"]);
    assert_holds(&browser.texts(".verdicts td").concat(), " lemma");
    screenshot(browser, "lemmas");
}

pub fn every_move_is_shown_with_its_guard_and_updates(browser: &mut dyn Browser) {
    const GERMAN: &str = "corpus/protocols/german.cl";
    browser.check(&[GERMAN, "--only", "coherent"]);
    let text = std::fs::read_to_string(checkout().join(GERMAN)).unwrap();
    let written = text.lines().filter(|line| line.trim_start().starts_with("on ")).count();
    assert_eq!(browser.texts(".moves tbody tr").len(), written);
    let cells = browser.texts(".moves td");
    let row = ["on _", "order == Drop && !ack", "order = Silent; ack = true; line = Invalid"];
    assert!(cells.chunks(3).any(|each| each == row), "{cells:?}");
    browser.click(".constants a");
    screenshot(browser, "moves");

    let states = Vec::from_iter((0..30).map(|i| format!("s{i}"))).join(", ");
    let moves: String = (0..29).map(|i| format!("may s{i} -> s{};", i + 1)).collect();
    let scratch = Scratch::new();
    let spec = format!(
        "component C {{ states {states}; final s29; {moves} }} prove it: C@s0(_) never deadlock;"
    );
    browser.check(&[&scratch.file("long.cl", spec)]);
    assert_eq!((browser.texts(".automata svg").len(), browser.texts(".moves b").len()), (0, 29));
    assert_eq!(browser.texts(".variables li")[1], "final s29");
}

pub fn a_check_shows_its_property_its_constants_and_its_own_components(browser: &mut dyn Browser) {
    browser.check(&[POOL, "--only", "nested", "--only", "reused"]);
    assert_holds(&browser.texts(".statement")[0], "REUSE = false: never deadlock of Client");
    let constants = browser.texts(".constants");
    assert!(constants[0].contains("REUSE = false") && constants[1].contains("REUSE = true"));
    for (check, name, off) in [(0, "nested", "REUSE"), (1, "reused", "!REUSE")] {
        browser.click(&format!("#check-{check} .constants a"));
        assert_eq!(browser.texts(":target .note a"), [name]);
        assert_eq!(browser.texts(":target .off td:nth-child(2)"), [off]);
    }
    let arrows = [0, 1].map(|view| browser.texts(&format!("#components-{view} .label")));
    assert_ne!(arrows[0], arrows[1]);
}

pub fn an_unknown_verdict_begins_with_advice_and_agrees_with_the_summary(
    browser: &mut dyn Browser,
) {
    browser.check(&TOO_WEAK[1..]);
    assert_eq!(browser.texts(".check h3")[0], "What to try next");
    assert_holds(&browser.texts(".advice li")[0], "allow every kind of invariant");
    assert_eq!(browser.texts("header p, .result"), ["0 passed, 0 failed, 1 unknown", "? unknown"]);
    screenshot(browser, "unknown");
}

pub fn a_file_with_an_error_shows_that_alone(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    let file = scratch.file("bad.cl", "component C { states a; a -> b; }");
    browser.check(&[&file]);
    assert_eq!(browser.texts("header > *"), [&*file, "1 error, so nothing was checked"]);
    assert_holds(&browser.texts(".error").concat(), "has no state `b`");
    assert_eq!(browser.texts("table, section").len(), 0);
}

pub fn a_check_for_any_number_shows_its_constants_and_equations(browser: &mut dyn Browser) {
    browser.check(&["corpus/any/pool.cl", "--only", "bounded", "--only", "nested"]);
    assert_holds(&browser.texts(".statement")[0], "SIZE = 1..");
    assert_holds(&browser.texts(".chosen").concat(), "It goes wrong with SIZE = ");
    let argument = browser.texts(".argument p").concat();
    assert!(argument.contains("count(Client") && argument.contains("SIZE"), "{argument}");
    screenshot(browser, "numbers");
}
