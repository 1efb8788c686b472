//! What the normal form costs is counted, can be stopped, and is spent only on rules in use.

use std::time::Instant;

use cl_core::check::Loading;
use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::{Grammar, GrammarError, Spent};
use cl_core::source::Source;
use cl_core::system::System;

use crate::NODE;

/// `P<1>` has one rule of so many calls, and `P<0>` does without it.
fn long_rule(calls: usize, checks: &str) -> String {
    let body = vec!["Q()"; calls].join(" * ");
    format!(
        "{NODE} rule Q() <- emp; rule Q() <- N(_); rule P<n>() <- N(_); rule P<1>() <- {body}; {checks}"
    )
}

/// What the watcher hears last of a check's normal form, if it stops the work after `most` steps.
fn spent(system: &System, check: &str, most: usize) -> (Spent, Option<GrammarError>) {
    let (sentence, mut last) = (&system.check(check).unwrap().sentence, Spent::default());
    let grammar = Grammar::watched(system, sentence, false, &mut |spent| {
        last = spent;
        spent.steps < most
    });
    (last, grammar.err())
}

#[test]
fn a_rule_that_does_not_apply_costs_nothing() {
    let checks = "prove spare: P<0>() never deadlock; prove full: P<1>() never deadlock;";
    let system = System::parse(&long_rule(1_000, checks)).unwrap();
    assert_eq!(spent(&system, "spare", usize::MAX), (Spent::default(), None));
    assert!(spent(&system, "full", usize::MAX).0.steps > 1_000_000);
    let (last, error) = spent(&system, "full", 500_000);
    assert!(error == Some(GrammarError::Stopped) && last.steps < 600_000, "{last:?}");
}

fn load(text: &str, loading: Loading) -> Result<System, ErrorKind> {
    System::load(&Source::decode(text.as_bytes()).unwrap(), loading)
        .map_err(|errors| errors[0].kind())
}

const EMPTY: &str = "rule Z<n>() <- Z<n>(); prove empty: Z<0>() never deadlock;";

/// Past its deadline, loading gets to the last check only if the ones before it cost little.
#[test]
fn a_rule_is_cut_once_for_all_sentences() {
    let checks = String::from_iter(
        (0..12).map(|n| format!("prove p{n}: P<1>() * P<{}>() never deadlock;", n + 2)),
    );
    let late = Loading { deadline: Some(Instant::now()), ..Loading::default() };
    let text = long_rule(600, &format!("{checks} {EMPTY}"));
    assert_eq!(load(&text, late).err(), Some(ErrorKind::NoInstance));
    let once = spent(&load(&long_rule(600, &checks), late).unwrap(), "p0", usize::MAX).0;
    assert!(12 * once.steps > 1 << 22, "{once:?}");
}

#[test]
fn loading_leaves_what_it_cannot_afford_to_the_run() {
    let text = format!(
        "{NODE} rule C<0>() <- C<0>(); rule C<n + 1>() <- C<n>();
         prove large: C<60000>() never deadlock; prove small: N(_) never deadlock;"
    );
    let only = |name: &str| [name.to_owned()];
    let (all, refused) = (Loading::default(), Some(ErrorKind::NoInstance));
    assert_eq!(load(&text, all).err(), refused);
    assert_eq!(load(&text, Loading { only: &only("large"), ..all }).err(), refused);
    assert_eq!(load(&text, Loading { memory_mib: Some(8), ..all }).err(), None);
    let text = long_rule(2_000, &format!("prove large: P<1>() never deadlock; {EMPTY}"));
    assert_eq!(load(&text, Loading { only: &only("empty"), ..all }).err(), refused);
    assert_eq!(load(&text, Loading { only: &only("large"), ..all }).err(), None);
    assert_eq!(load(&text, Loading { deadline: Some(Instant::now()), ..all }).err(), None);
    // In a spec of ordinary size, every mistake still shows.
    let text = long_rule(3, &format!("prove small: P<1>() never deadlock; {EMPTY}"));
    let none = Loading {
        only: &only("small"),
        deadline: Some(Instant::now()),
        memory_mib: Some(0),
        ..Loading::default()
    };
    assert_eq!(load(&text, none).err(), refused);
}
