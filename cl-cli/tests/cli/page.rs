//! The `--html` page, in a browser. Screenshots are left in `target/tmp/screenshots`.

use std::path::Path;

use base64::Engine;
use serde_json::json;

use crate::chromium::Browser;
use crate::support::*;

fn open(browser: &mut Browser, args: &[&str]) {
    let scratch = Scratch::new();
    cl_verify(&[&["check", "--html", &scratch.path("page.html")], args].concat());
    browser.open(&scratch.path("page.html"));
}

fn screenshot(browser: &mut Browser, name: &str) {
    browser.eval("document.getAnimations().forEach(animation => animation.finish())");
    let shot = browser.call("Page.captureScreenshot", json!({}));
    let png = base64::engine::general_purpose::STANDARD.decode(shot["data"].as_str().unwrap());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}.png")), png.unwrap()).unwrap();
}

/// The step, the components' states in alphabetical order, and the lit interactions.
fn shown(browser: &mut Browser) -> String {
    let mut states = browser.texts(".stepper .node .text");
    states.sort();
    let (step, lit) = (browser.texts("output").concat(), browser.texts(".lit .label").concat());
    format!("{step}: {}; {lit}", states.join(" "))
}

/// The centre of each node of the first visible drawing.
fn centres(browser: &mut Browser) -> Vec<(f64, f64)> {
    let nodes = "[...document.querySelector('.viewer svg').querySelectorAll('.node')]";
    let centres = browser
        .eval(&format!("{nodes}.map(n => n.transform.baseVal[0].matrix).map(m => [m.e, m.f])"));
    serde_json::from_value(centres).unwrap()
}

#[test]
fn the_philosophers_deadlock_is_stepped_through_by_buttons_and_keys() {
    const STEPS: [&str; 3] = [
        "Step 0 of 2: free free thinking thinking; ",
        "Step 1 of 2: free hungry taken thinking; First",
        "Step 2 of 2: hungry hungry taken taken; First",
    ];
    let Some(browser) = &mut Browser::start() else { return };
    open(browser, &[PHILOSOPHERS]);
    assert_eq!(
        browser.texts(".verdicts a, .verdicts .badge"),
        ["no_deadlock", "violated", "exclusion", "proved"]
    );
    assert_eq!(browser.texts(".automata h3"), ["Fork", "Philosopher"]);
    assert_eq!(browser.texts(".automata .text"), ["free", "taken", "thinking", "hungry", "eating"]);
    assert_eq!(shown(browser), STEPS[0]);

    for (key, step) in [
        ("ArrowLeft", 0),
        ("ArrowRight", 1),
        ("ArrowRight", 2),
        ("ArrowRight", 2),
        ("ArrowLeft", 1),
    ] {
        browser.press(key);
        assert_eq!(shown(browser), STEPS[step], "{key}");
    }
    assert_eq!((browser.texts(".moved").len(), browser.texts(".ending, .culprit").len()), (2, 0));
    for (button, step) in [("first", 0), ("next", 1), ("last", 2), ("back", 1), ("next", 2)] {
        browser.click(&format!("[data-go={button}]"));
        assert_eq!(shown(browser), STEPS[step], "{button}");
    }
    assert_eq!(browser.texts(".culprit").len(), 4);
    assert_holds(&browser.texts(".ending").concat(), "waits for Second(");
    screenshot(browser, "philosophers");
    browser.click(".stepper li:nth-child(2) button");
    assert_eq!(shown(browser), STEPS[1]);
    browser.assert_no_errors();
}

#[test]
fn rings_are_round_trees_have_levels_and_invariants_are_marked() {
    let Some(browser) = &mut Browser::start() else { return };
    for (name, file, size) in [
        ("ring", "corpus/classic/late_bug.cl", 41),
        ("large-ring", "corpus/scale/later_bug.cl", 401),
    ] {
        open(browser, &[file, "--only", "exclusion"]);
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

    open(browser, &["corpus/paper/linked_leaves.cl", "--only", "without_token"]);
    let mut levels: Vec<i64> = centres(browser).iter().map(|point| point.1 as i64).collect();
    levels.sort_unstable();
    assert_eq!(levels.chunk_by(i64::eq).map(<[_]>::len).collect::<Vec<_>>(), [1, 2, 4]);
    browser.press("ArrowRight");
    screenshot(browser, "tree");

    open(browser, &[RING, "--only", "exclusion"]);
    assert_holds(&browser.texts(".gallery [aria-current]").concat(), "Station@");
    assert_eq!(browser.texts(".gallery .canvas").len(), 1);
    assert!(browser.texts(".counted .text").len() >= 2);
    screenshot(browser, "proof");
}

#[test]
fn file_names_and_doc_comments_stay_text() {
    let Some(browser) = &mut Browser::start() else { return };
    let scratch = Scratch::new();
    let file = scratch.spec_with_markup();
    open(browser, &[&file]);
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

#[test]
fn a_broadcast_is_lit_on_whoever_moved() {
    let Some(browser) = &mut Browser::start() else { return };
    let scratch = Scratch::new();
    open(browser, &[&scratch.file("bus.cl", BUS)]);
    assert_eq!(
        shown(browser),
        "Step 0 of 1: invalid modified shared shared shared shared shared; "
    );
    assert_eq!(browser.texts(".stepper .link").len(), 0);
    browser.press("ArrowRight");
    let after = "Step 1 of 1: invalid invalid invalid invalid invalid modified modified; ";
    assert_eq!(shown(browser), after.to_owned() + &"Own".repeat(5));
    assert_eq!(browser.texts(".moved .caption"), [0, 2, 3, 4, 5, 6].map(|c| format!("Cache#{c}")));
    assert_eq!(browser.texts(".changed"), ["writes = 1"]);
    assert_holds(&browser.texts("[aria-current]").concat(), "Cache#2 to #6 shared → invalid");
    assert_eq!(browser.texts(".variables li"), ["var writes: 0..=5000 = 0"]);
    // Of its 15,003 local states, the page has only those of the trace.
    assert!(
        browser.eval("document.querySelector('.stepper').dataset.trace.length").as_u64()
            < Some(999)
    );
    screenshot(browser, "broadcast");
    browser.press("ArrowLeft");
    assert_eq!(browser.texts(".changed, .moved, .stepper .link").len(), 0);
    browser.assert_no_errors();
}

#[test]
fn a_local_deadlock_ends_with_its_knot_ringed() {
    let Some(browser) = &mut Browser::start() else { return };
    open(browser, &[POOL, "--only", "nested"]);
    for free in (0..4).rev() {
        assert_eq!(browser.texts(".culprit, .ending").len(), 0);
        browser.click("[data-go=next]");
        assert_eq!(browser.texts(".stepper .value"), [format!("free = {free}")]);
        assert_eq!(browser.texts(".lit .label"), ["Get"]);
    }
    let knot = ["Pool#1", "Client#2", "Client#3", "Client#4", "Client#5"];
    assert_eq!(browser.texts(".culprit .caption"), knot);
    let ending = browser.texts(".ending").concat();
    assert!(
        ending.contains("Pool#1 (free = 0) cannot get") && !ending.contains("Timer"),
        "{ending}"
    );
    screenshot(browser, "local-deadlock");
    browser.assert_no_errors();
}

#[test]
fn a_proof_lists_its_lemmas() {
    let Some(browser) = &mut Browser::start() else { return };
    let args = ["corpus/protocols/burns.cl", "--only", "exclusion", "--invariants", "lemmas"];
    open(browser, &args);
    let report = cl_verify(&[&["check", "--json"], &args[..]].concat()).exits(0).json();
    assert_eq!(json!(browser.texts(".lemmas li")), report["checks"][0]["lemmas"]);
    assert_holds(&browser.texts(".verdicts td").concat(), " lemma");
    screenshot(browser, "lemmas");
}
