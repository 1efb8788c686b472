//! The `--html` page, in Chromium and in Firefox. Screenshots are left in `target/tmp/screenshots`.

use std::path::Path;

use base64::Engine;
use serde_json::json;

use crate::browser::Browser;
use crate::chromium::Chromium;
use crate::firefox::Firefox;
use crate::support::*;

fn screenshot(browser: &mut dyn Browser, name: &str) {
    browser.eval("document.getAnimations().forEach(animation => animation.finish())");
    let png = base64::engine::general_purpose::STANDARD.decode(browser.screenshot());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}-{}.png", browser.name())), png.unwrap()).unwrap();
}

/// The step, the components' states in alphabetical order, and the lit interactions.
fn shown(browser: &mut dyn Browser) -> String {
    let mut states = browser.texts(".stepper .node .text");
    states.sort();
    let (step, lit) = (browser.texts("output").concat(), browser.texts(".lit .label").concat());
    format!("{step}: {}; {lit}", states.join(" "))
}

/// The centre of each node of the first visible drawing.
fn centres(browser: &mut dyn Browser) -> Vec<(f64, f64)> {
    let nodes = "[...document.querySelector('.viewer svg').querySelectorAll('.node')]";
    let centres = browser
        .eval(&format!("{nodes}.map(n => n.transform.baseVal[0].matrix).map(m => [m.e, m.f])"));
    serde_json::from_value(centres).unwrap()
}

fn the_philosophers_deadlock_is_stepped_through_by_buttons_and_keys(browser: &mut dyn Browser) {
    const STEPS: [&str; 3] = [
        "Step 0 of 2: free free thinking thinking; ",
        "Step 1 of 2: free hungry taken thinking; First",
        "Step 2 of 2: hungry hungry taken taken; First",
    ];
    browser.check(&[PHILOSOPHERS]);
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

fn rings_are_round_trees_have_levels_and_invariants_are_marked(browser: &mut dyn Browser) {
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

fn file_names_and_doc_comments_stay_text(browser: &mut dyn Browser) {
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

fn a_broadcast_is_lit_on_whoever_moved(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    browser.check(&[&scratch.file("bus.cl", BUS)]);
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

fn a_local_deadlock_ends_with_its_knot_ringed(browser: &mut dyn Browser) {
    browser.check(&[POOL, "--only", "nested"]);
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

fn a_proof_lists_its_lemmas(browser: &mut dyn Browser) {
    let args = ["corpus/protocols/burns.cl", "--only", "exclusion", "--invariants", "lemmas"];
    browser.check(&args);
    let report = cl_verify(&[&["check", "--json"], &args[..]].concat()).exits(0).json();
    assert_eq!(json!(browser.texts(".lemmas li")), report["checks"][0]["lemmas"]);
    assert_holds(&browser.texts(".verdicts td").concat(), " lemma");
    screenshot(browser, "lemmas");
}

fn every_move_is_shown_with_its_guard_and_updates(browser: &mut dyn Browser) {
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

fn a_check_shows_its_property_its_constants_and_its_own_components(browser: &mut dyn Browser) {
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

fn the_keys_move_the_trace_that_was_clicked(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    let checks: String =
        (0..3).map(|i| format!("refute c{i}: Chain() * Chain() never deadlock;")).collect();
    browser.resize(2560, 1300);
    browser.check(&[&scratch.file("three.cl", format!("{CHAINS}{checks}"))]);
    let steps = |browser: &mut dyn Browser| -> String {
        browser.texts("output").iter().map(|text| &text["Step ".len()..][..1]).collect()
    };
    browser.click("#check-1 .canvas");
    for (key, wanted) in
        [("ArrowRight", "010"), ("End", "020"), ("ArrowLeft", "010"), ("Home", "000")]
    {
        browser.press(key);
        assert_eq!(steps(browser), wanted, "{key}");
    }
    browser.click("#check-0 .choices li:nth-child(2) button");
    browser.press("End");
    assert_eq!(steps(browser), "200");
    assert_eq!(browser.eval("document.activeElement.matches('#check-0 [aria-current]')"), true);
}

fn each_variable_that_a_move_changes_is_lit(browser: &mut dyn Browser) {
    let name = |i: usize| format!("a_name_that_is_far_too_long_for_a_card_{i}");
    let fields: String = (0..14).map(|i| format!("var {}: bool = false;", name(i))).collect();
    let updates = [1, 12, 13].map(|i| format!("{} = true", name(i)));
    let scratch = Scratch::new();
    for copies in [1, 20] {
        let spec = format!(
            "component C {{ {fields} on _ {{ {} }} }} refute it: repeat {copies} {{ C(_) }} never C[{}](_);",
            updates.join(";"),
            name(13)
        );
        browser.check(&[&scratch.file("wide.cl", spec)]);
        browser.press("ArrowRight");
        let listed = browser.texts(".changes li");
        assert!(
            listed.iter().map(|line| line.split_once(": ").unwrap().1).eq(&updates),
            "{listed:?}"
        );
        assert_eq!(browser.texts(".changed").len(), if copies == 1 { 3 } else { 0 });
    }
}

fn a_broadcast_that_reaches_nobody_says_so(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    browser.check(&[&scratch.file("bus.cl", BUS.replace("repeat 5", "repeat 0"))]);
    assert_eq!(browser.texts(".nobody"), ["Cache.saw_write reaches nobody"]);
    browser.check(&[&scratch.file("bus.cl", BUS)]);
    assert_eq!(browser.texts(".nobody").len(), 0);
}

fn an_unknown_verdict_begins_with_advice_and_agrees_with_the_summary(browser: &mut dyn Browser) {
    browser.check(&TOO_WEAK[1..]);
    assert_eq!(browser.texts(".check h3")[0], "What to try next");
    assert_holds(&browser.texts(".advice li")[0], "allow every kind of invariant");
    assert_eq!(browser.texts("header p, .result"), ["0 passed, 0 failed, 1 unknown", "? unknown"]);
    screenshot(browser, "unknown");
}

fn a_narrow_window_keeps_the_drawing_in_view(browser: &mut dyn Browser) {
    browser.resize(390, 800);
    for (file, check) in
        [("corpus/protocols/german.cl", "shares"), ("corpus/live/pool.cl", "barged")]
    {
        browser.check(&[file, "--only", check]);
        let fits = "document.documentElement.scrollWidth <= document.documentElement.clientWidth";
        assert_eq!(browser.eval(fits), true, "{file}");
        let in_view =
            "{ const r = document.querySelector('.stepper .canvas').getBoundingClientRect();
            r.top >= -1 && r.bottom <= innerHeight }";
        for control in [".stepper [data-go=next]", ".stepper ol:last-child li:last-child button"] {
            browser.click(control);
            assert_eq!(browser.eval(in_view), true, "{file}");
        }
        assert!(!browser.texts(".stepper output")[0].starts_with("Step 1 "), "{file}");
    }
    screenshot(browser, "narrow");
}

fn a_file_with_an_error_shows_that_alone(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    let file = scratch.file("bad.cl", "component C { states a; a -> b; }");
    browser.check(&[&file]);
    assert_eq!(browser.texts("header > *"), [&*file, "1 error, so nothing was checked"]);
    assert_holds(&browser.texts(".error").concat(), "has no state `b`");
    assert_eq!(browser.texts("table, section").len(), 0);
}

fn a_lasso_goes_round_and_rings_those_who_stay(browser: &mut dyn Browser) {
    browser.check(&["corpus/live/spin_lock.cl", "--only", "starves"]);
    let (trace, cycle) = (browser.texts(".trace li").len() - 1, browser.texts(".loop li").len());
    assert!(cycle > 1);
    for _ in 0..trace {
        assert_eq!(browser.texts(".culprit").len(), 0);
        browser.press("ArrowRight");
    }
    let (before, stayers) = (browser.texts(".stepper .node"), browser.texts(".culprit .caption"));
    assert_eq!(stayers.len(), 1);
    for step in 0..2 * cycle {
        browser.press("ArrowRight");
        assert_eq!(browser.texts("output"), [format!("Loop {} of {cycle}", step % cycle + 1)]);
        assert_eq!(browser.texts(".culprit .caption"), stayers);
    }
    assert_eq!(browser.texts(".stepper .node"), before);
    screenshot(browser, "lasso");

    browser.check(&["corpus/live/token_ring.cl", "--only", "cut", "--only", "served"]);
    assert_holds(&browser.texts(".loop").concat(), "rests for ever");
    assert!(!browser.texts(".argument p").is_empty());
}

fn a_check_for_any_number_shows_its_constants_and_equations(browser: &mut dyn Browser) {
    browser.check(&["corpus/any/pool.cl", "--only", "bounded", "--only", "nested"]);
    assert_holds(&browser.texts(".statement")[0], "SIZE = 1..");
    assert_holds(&browser.texts(".chosen").concat(), "It goes wrong with SIZE = ");
    let argument = browser.texts(".argument p").concat();
    assert!(argument.contains("count(Client") && argument.contains("SIZE"), "{argument}");
    screenshot(browser, "numbers");
}

fn run(browser: &mut dyn Browser, scenario: fn(&mut dyn Browser)) {
    browser.resize(1180, 860);
    scenario(browser);
    browser.assert_no_errors();
}

/// Each scenario is a test in Chromium. Firefox is slow to start, so one test runs them all there.
macro_rules! scenarios {
    ($($name:ident,)*) => {
        mod chromium {$(
            #[test]
            fn $name() {
                if let Some(browser) = &mut super::Chromium::start() {
                    super::run(browser, super::$name);
                }
            }
        )*}

        #[test]
        fn every_scenario_holds_in_firefox() {
            let Some(browser) = &mut Firefox::start() else { return };
            $(
                println!(stringify!($name));
                run(browser, $name);
            )*
        }
    };
}

scenarios! {
    the_philosophers_deadlock_is_stepped_through_by_buttons_and_keys,
    rings_are_round_trees_have_levels_and_invariants_are_marked,
    file_names_and_doc_comments_stay_text,
    a_broadcast_is_lit_on_whoever_moved,
    a_local_deadlock_ends_with_its_knot_ringed,
    a_proof_lists_its_lemmas,
    every_move_is_shown_with_its_guard_and_updates,
    a_check_shows_its_property_its_constants_and_its_own_components,
    the_keys_move_the_trace_that_was_clicked,
    each_variable_that_a_move_changes_is_lit,
    a_broadcast_that_reaches_nobody_says_so,
    an_unknown_verdict_begins_with_advice_and_agrees_with_the_summary,
    a_narrow_window_keeps_the_drawing_in_view,
    a_file_with_an_error_shows_that_alone,
    a_lasso_goes_round_and_rings_those_who_stay,
    a_check_for_any_number_shows_its_constants_and_equations,
}
