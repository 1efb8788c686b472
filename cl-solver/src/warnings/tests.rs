//! Each likely mistake gets its warning, and the designs of the corpus get none.

use std::time::Duration;

use cl_core::system::{Property, System};
use cl_testkit::corpus;

use super::starvation::left_behind;
use crate::{Budget, Invariants, Query};

const LOCK: &str = "component M { states free, held; free -lock-> held; held -unlock-> free; }
    component T { states a, b, done; final done; a -lock-> b; b -unlock-> done; }
    interaction L(any T.lock, any M.lock); interaction U(any T.unlock, any M.unlock);";

const BELL: &str =
    "component Bell { states armed, muted, humming; armed -ring-> armed; armed -> muted;
        muted -> humming; humming -> muted; }
    component Sleeper { states asleep, awake; asleep -wake-> awake; awake -> asleep; }
    interaction Ring(any Bell.ring, any Sleeper.wake);";

/// The only warning of a check on the last line, or nothing.
#[track_caller]
fn warning(items: &str, check: &str) -> String {
    let system = System::parse(&format!("{items}\nprove it: {check};")).unwrap();
    let report = Query::of_check(&system, "it").unwrap().invariants(Invariants::None).verify();
    let found: Vec<_> = report.warnings().collect();
    assert!(found.len() <= 1, "{found:?}");
    found.first().map_or(String::new(), |warning| {
        assert_eq!((warning.line(), warning.column()), (items.lines().count() + 1, 7));
        assert!(report.to_string().contains("warning: `it`"));
        assert!(report.to_string().ends_with(&format!("[{}]", warning.name())));
        warning.to_string()
    })
}

#[test]
fn a_start_that_was_left_open() {
    assert!(warning(LOCK, "M(_) * T@a(_) never deadlock").contains("`M` may start in any state"));
    assert!(warning(LOCK, "M(_) * T(_) never T@b(_)").contains("`T` may start in any state"));
    assert_eq!(warning(LOCK, "M(_) * T@{a, b}(_) never T@b(_)"), "");
    assert_eq!(warning(LOCK, "M(_) * T@a(_) never T@b(_)"), "");
    let counter = "component C { var n: 0..=3; }";
    assert!(warning(counter, "C(_) never C[n == 2](_)").contains("the `n` of `C`"));
    assert_eq!(warning(counter, "C[n > 1](_) never C[n == 2](_)"), "");
}

#[test]
fn a_final_line_that_is_missing() {
    assert!(warning(LOCK, "M@free(_) * T@a(_) never deadlock").contains("`M` may just lack"));
    assert_eq!(warning(LOCK, "M@held(_) * T@a(_) * T@done(_) never deadlock"), "");
    let always_final =
        LOCK.replace("final done;", "").replace("held; free", "held; final free, held; free");
    assert_eq!(warning(&always_final, "M@free(_) * T@b(_) * T@a(_) never deadlock"), "");
}

#[test]
fn starvation_is_no_knot() {
    let check = "Bell@armed(_) * Sleeper@asleep(_) never deadlock of Sleeper";
    assert!(warning(BELL, check).contains("Sleeper#1 (asleep) can reach a point"));
    assert_eq!(warning(&BELL.replace("humming -> muted", "humming -> armed"), check), "");
    assert_eq!(warning(&BELL.replace("asleep, awake;", "asleep, awake; final asleep;"), check), "");
    assert_eq!(warning(BELL, &format!("{check}@awake")), "");
    // What lies past the markings that were explored is not taken for starvation.
    let slow = "component Clock { var n: 0..=9999 = 0; on _ if n < 9999 { n += 1 } on ring if n == 9999 { n = 0 } }
        component Sleeper { var up: bool = false; on wake { up = !up } }
        interaction Ring(any Clock.ring, any Sleeper.wake);";
    assert_eq!(warning(slow, "Clock(_) * Sleeper(_) never deadlock of Sleeper"), "");
}

#[test]
fn a_starvation_warning_names_a_check_that_finds_it() {
    let check = "Bell@armed(_) * Sleeper@asleep(_) never";
    let text = warning(BELL, &format!("{check} deadlock of Sleeper"));
    let advice = text.rsplit('`').nth(1).unwrap();
    assert_eq!(advice, "never starvation of Sleeper@asleep until @awake");
    let system = System::parse(&format!("{BELL} refute it: {};", check.replace("never", advice)));
    Query::of_check(&system.unwrap(), "it").unwrap().verify().assert_passed();
}

#[test]
fn a_deadlock_that_timeouts_rule_out_alone() {
    let timed = LOCK.replace("final done;", "final done; a -> done; b -> done;");
    let sentence = "M@free(_) * T@a(_) * T@a(_) never";
    let text = warning(&timed, &format!("{sentence} deadlock of T"));
    assert!(text.contains("such as a timeout") && text.contains("`never forever`"), "{text}");
    assert!(warning(&timed, &format!("{sentence} deadlock of T@a")).contains("such as a timeout"));
    let resting = timed.replace("states free, held;", "states free, held; final free, held;");
    assert!(warning(&resting, &format!("{sentence} deadlock")).contains("such as a timeout"));
    let one_wait_left = resting.replace("b -> done;", "");
    assert_eq!(warning(&one_wait_left, &format!("{sentence} deadlock of T")), "");
    assert_eq!(
        warning("component C { states a, b; a -> b; b -> a; }", "C@a(_) never deadlock"),
        ""
    );

    let text = corpus::read("faults/slip_trivial_deadlock.cl");
    let system = System::parse(&text).unwrap();
    for (check, warnings) in [("no_deadlock", 1), ("without_timeouts", 0)] {
        let report = Query::of_check(&system, check).unwrap().verify();
        let pointers = report.warnings().filter(|each| each.message().contains("never forever"));
        assert_eq!((report.passed(), pointers.count()), (true, warnings), "{report}");
    }
}

#[test]
fn the_designs_of_the_corpus_get_no_warning() {
    let rows = corpus::expected().into_iter();
    let rows =
        rows.filter(|row| ["designs/", "protocols/"].iter().any(|f| row.file.starts_with(f)));
    for row in rows.filter(|row| row.least.is_none_or(|(size, _)| size < 10)) {
        let system = System::parse(&row.spec()).unwrap();
        assert_eq!(system.warnings(), [], "{}", row.name());
        let query = Query::of_check(&system, &row.check).unwrap().invariants(Invariants::None);
        if row.least.is_some() {
            let report = query.cross_check(0).timeout(Duration::MAX).verify();
            assert_eq!(report.warnings().next(), None, "{}", row.name());
        } else if let Property::DeadlockOf(filter) = &query.task.property {
            let found = left_behind(&query.grammar().unwrap(), filter, 3, &Budget::default());
            assert_eq!(found, None, "{}", row.name());
        }
    }
}
