//! Stepping through a counterexample.

use super::screenshot;
use crate::browser::Browser;
use crate::support::*;

/// The step, the components' states in alphabetical order, and the lit interactions.
fn shown(browser: &mut dyn Browser) -> String {
    let mut states = browser.texts(".stepper .node .text");
    states.sort();
    let (step, lit) = (browser.texts("output").concat(), browser.texts(".lit .label").concat());
    format!("{step}: {}; {lit}", states.join(" "))
}

pub fn the_philosophers_deadlock_is_stepped_through_by_buttons_and_keys(browser: &mut dyn Browser) {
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

pub fn a_broadcast_is_lit_on_whoever_moved(browser: &mut dyn Browser) {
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

pub fn a_local_deadlock_ends_with_its_knot_ringed(browser: &mut dyn Browser) {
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

pub fn the_keys_move_the_trace_that_was_clicked(browser: &mut dyn Browser) {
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

pub fn each_variable_that_a_move_changes_is_lit(browser: &mut dyn Browser) {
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

pub fn a_broadcast_that_reaches_nobody_says_so(browser: &mut dyn Browser) {
    let scratch = Scratch::new();
    browser.check(&[&scratch.file("bus.cl", BUS.replace("repeat 5", "repeat 0"))]);
    assert_eq!(browser.texts(".nobody"), ["Cache.saw_write reaches nobody"]);
    browser.check(&[&scratch.file("bus.cl", BUS)]);
    assert_eq!(browser.texts(".nobody").len(), 0);
}

pub fn a_narrow_window_keeps_the_drawing_in_view(browser: &mut dyn Browser) {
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

pub fn a_lasso_goes_round_and_rings_those_who_stay(browser: &mut dyn Browser) {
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
