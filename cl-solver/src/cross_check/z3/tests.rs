//! z3's encoding of counts and of fair loops, on designs whose verdicts follow from the language.

use cl_core::instance::Instance;
use cl_core::system::Property;

use super::{Answer, EFFORT, LOOP, Length, Question, confirm};
use crate::budget::Budget;
use crate::explicit::tests::{first_bug, first_check};
use crate::report::{Counterexample, CrossCheck};

/// Two threads that ask for a lock, take it and give it back, each move with its word.
fn lock([ask, take, give]: [&str; 3], bad: &str) -> String {
    format!(
        "component T {{
             states idle, waiting, inside;
             var n: 0..=2 = 1;
             {ask} idle -> waiting {{ n = 2 }}
             {take} waiting -take-> inside {{ n = 0 }}
             {give} inside -give-> idle {{ n = 1 }}
         }}
         component L {{ states free, held; free -take-> held; held -give-> free; }}
         interaction Take(any T.take, any L.take);
         interaction Give(any T.give, any L.give);
         prove it: L@free(_) * repeat 2 {{ T@idle(_) }} never {bad};"
    )
}

fn instance(text: &str) -> (Instance, Property) {
    let (grammar, property) = first_check(text);
    (grammar.smallest_instance().unwrap(), property)
}

fn is_violated(text: &str) -> bool {
    let ((instance, property), budget) = (&instance(text), &Budget::default());
    let cycle = if matches!(property, Property::Forever(_)) { LOOP } else { 0 };
    let question = Question { instance, property, budget };
    match question.ask(Length { trace: 5, cycle }, None, 10 * EFFORT).unwrap() {
        Answer::Reaches { .. } => true,
        Answer::Never => false,
        Answer::Unknown => panic!("z3 gave no answer on\n{text}"),
    }
}

#[test]
fn counts_and_sums_have_their_values() {
    for (bad, expected) in [
        ("if count(T@waiting) == 2", true),
        ("if count(T@inside) > 1", false),
        ("L@held(_) if count(T@inside) != 1", false),
        ("if sum(T, n) == 4", true),
        ("if sum(T, n) == 0", false),
        ("if sum(T@{idle, waiting}, 2 * n) % 2 == 1", false),
        ("T(t) if count(T[n > t.n]) == 1", true),
        ("T(t) if count(T[n >= t.n]) == 0", false),
        ("if min(count(T@idle), count(T@inside)) == 1", true),
        ("if max(count(T@idle), 1) < 1 || !(count(T) == 2)", false),
        ("T(a) * T(b) if (if a < b { count(T@inside) } else { 2 }) == 2 && a < b", false),
        ("T(a) * T(b) if a < b && (a > b || count(T@waiting) == 2)", true),
    ] {
        assert_eq!(is_violated(&lock([""; 3], bad)), expected, "{bad}");
    }
}

#[test]
fn it_finds_the_fair_loops_and_rests_and_no_others() {
    for (words, bad, expected) in [
        (["may", "", ""], "T@waiting(_)", true),
        (["may", "fair", ""], "T@waiting(_)", false),
        (["may", "fair", "may"], "T@waiting(_)", true),
        (["may", "fair", ""], "T@idle(_)", true),
        (["", "", ""], "T@idle(_)", false),
        (["may", "", ""], "T@waiting(_) * all T@{idle, waiting}", false),
        (["", "fair", ""], "if count(T@waiting) > 0", true),
        (["", "fair", ""], "if count(T@waiting) > 1", false),
    ] {
        let text = lock(words, &format!("forever {bad}"));
        assert_eq!(is_violated(&text), expected, "{text}");
    }
}

#[test]
fn a_wrong_lasso_is_caught_without_the_replay() {
    let words = ["may", "", ""];
    let (grammar, waits) = first_check(&lock(words, "forever T@waiting(_)"));
    let right = first_bug(&grammar, &waits);
    let is_confirmed = |lasso: &Counterexample, property| {
        let mut tally = CrossCheck::default();
        confirm(lasso, property, &Budget::default(), &mut tally).is_ok() && tally.z3_instances == 1
    };
    assert!(is_confirmed(&right, &waits));
    let open = Counterexample { loop_from: right.loop_from.map(|at| at + 1), ..right.clone() };
    let rest = Counterexample { loop_from: Some(right.steps.len()), ..right.clone() };
    let with_fair = instance(&lock(["may", "fair", ""], "deadlock")).0;
    for wrong in [open, rest, Counterexample { instance: with_fair, ..right.clone() }] {
        assert!(!is_confirmed(&wrong, &waits));
    }
    let (_, holds_the_lock) = instance(&lock(words, "forever T@inside(_)"));
    assert!(!is_confirmed(&right, &holds_the_lock));
}
