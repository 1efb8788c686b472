//! Plants wrong answers, and expects the cross-check to catch each.

use std::time::Duration;

use cl_core::grammar::Grammar;
use cl_core::system::{LocalId, Property};

use super::{Checker, Claim, Finding, SHARE, beside_cross_check, cross_check};
use crate::budget::{Budget, Phase};
use crate::explicit::Search;
use crate::explicit::tests::{first_bug, first_check};
use crate::report::{Counterexample, CrossCheck, Proof, Reason, Unknown, Verdict};

/// Rings from two stations up, in which a token goes round once.
fn rings(bad: &str) -> (Grammar, Property) {
    first_check(&format!(
        "component S {{ states idle, holding, done; idle -recv-> holding; holding -send-> done; }}
         interaction Pass(S.send, S.recv);
         rule Rest(x, &t) <- S@idle(x) * Pass(x, t);
         rule Rest(x, &t) <- exists y. S@idle(x) * Pass(x, y) * Rest(y, t);
         prove it: exists t, x. S@holding(t) * Pass(t, x) * Rest(x, t) never {bad};"
    ))
}

/// Wrong from three stations up, after two steps.
const TWO_DONE: &str = "S@done(a) * Pass(a, b) * S@done(b)";
const TWO_HOLDING: &str = "S@holding(a) * S@holding(b)";

fn proof() -> Verdict {
    Verdict::Proved(Proof { prover: "lazy", ..Proof::empty() })
}

fn unknown(complete_up_to: usize) -> Verdict {
    let spent =
        Budget::new(Duration::ZERO, 1).meter(Phase::Search, "markings").tick(1).unwrap_err();
    let complete_up_to = Some(complete_up_to);
    Verdict::Unknown(Unknown { complete_up_to, ..Unknown::new(Reason::Budget(spent)) })
}

fn check(
    (grammar, property): &(Grammar, Property),
    verdict: &Verdict,
    sizes: usize,
) -> Result<CrossCheck, String> {
    let checked = cross_check(grammar, property, true, verdict, sizes, &Budget::default());
    checked.map(|(tally, _)| tally).map_err(|disagreement| disagreement.to_string())
}

fn with_search(
    (grammar, property): &(Grammar, Property),
    verdict: &Verdict,
    find: fn(&mut Search<'_>, u64) -> Option<Finding>,
) -> String {
    let budget = Budget::default();
    Checker::new(property, verdict.into(), &budget, find).run(grammar, 3).unwrap_err().to_string()
}

fn bug((grammar, property): &(Grammar, Property)) -> Counterexample {
    first_bug(grammar, property)
}

#[test]
fn right_verdicts_pass_on_as_many_sizes_as_asked() {
    let z3 = usize::from(super::Z3_BUILT_IN);
    for sizes in [0, 1, 3, 8] {
        let expected =
            CrossCheck { instances: sizes, z3_instances: z3 * sizes, ..CrossCheck::default() };
        assert_eq!(check(&rings(TWO_HOLDING), &proof(), sizes), Ok(expected));
    }
    for wrong in [rings("deadlock"), rings(TWO_DONE)] {
        let expected = CrossCheck { instances: 3, z3_instances: z3 * 3, ..CrossCheck::default() };
        assert_eq!(check(&wrong, &Verdict::Violated(bug(&wrong)), 3), Ok(expected));
    }
}

#[test]
fn the_share_of_the_cross_check_is_set_aside_first() {
    let budget = Budget::new(Duration::from_secs(1_000), 64);
    let left = |sizes| beside_cross_check(&budget, sizes).time_left();
    assert!(budget.time_left() >= left(3) + SHARE);
    assert!(left(0) >= budget.time_left());
}

#[test]
fn a_wrong_proof_is_caught() {
    assert_eq!(
        check(&rings(TWO_DONE), &proof(), 3).unwrap_err(),
        "internal error: the prover `lazy` proved the check, \
         but the explicit search found a 2-step violation on an instance of size 3"
    );
    assert!(check(&rings("deadlock"), &proof(), 1).is_err());
}

#[test]
fn a_wrong_claim_of_completeness_is_caught() {
    assert!(check(&rings(TWO_DONE), &unknown(2), 3).is_ok());
    assert!(check(&rings(TWO_DONE), &unknown(3), 3).unwrap_err().contains("up to size 3"));
}

#[test]
fn a_wrong_claim_to_be_smallest_is_caught() {
    let larger = bug(&rings(TWO_DONE));
    let honest = Counterexample { smallest: false, ..larger.clone() };
    assert!(check(&rings("deadlock"), &Verdict::Violated(honest), 3).is_ok());
    let error = check(&rings("deadlock"), &Verdict::Violated(larger), 3).unwrap_err();
    assert!(error.contains("gave 3 as the least size"), "{error}");
}

/// Ways to spoil a trace of two steps, each with what the replay says of it.
fn spoiled(right: &Counterexample) -> [(Counterexample, &'static str); 5] {
    let with = |spoil: fn(&mut Counterexample)| {
        let mut wrong = right.clone();
        spoil(&mut wrong);
        let Counterexample { instance, local_start, local_steps, witness, .. } = wrong;
        Counterexample::new(instance, local_start, local_steps, witness)
    };
    [
        (with(|c| c.local_start[2] = LocalId::new(2)), "start is not allowed"),
        (with(|c| c.local_steps.swap(0, 1)), "step 1 is not enabled"),
        (with(|c| c.local_steps[1].interaction = Some(0)), "step 2 is not enabled"),
        (with(|c| c.local_steps[1].shifts[1].to = LocalId::new(2)), "step 2 is not enabled"),
        (with(|c| c.local_steps.truncate(1)), "does not end in"),
    ]
}

#[test]
fn a_wrong_trace_is_caught() {
    let right = Counterexample { smallest: false, ..bug(&rings(TWO_DONE)) };
    for case in [rings(TWO_DONE), rings("deadlock")] {
        for (wrong, fault) in spoiled(&right) {
            let error = check(&case, &Verdict::Violated(wrong), 3).unwrap_err();
            assert!(error.contains(fault), "{error}");
        }
    }
}

#[test]
fn a_search_that_misses_a_known_bug_is_caught() {
    let case = rings("deadlock");
    let error =
        with_search(&case, &Verdict::Violated(bug(&case)), |_, _| Some(Finding::Safe { depth: 9 }));
    assert!(error.ends_with("the explicit search found no violation on an instance of size 2"));
}

#[test]
fn an_instance_past_the_cap_is_not_checked() {
    let case = first_check(include_str!("../../../corpus/scale/table_of_18.cl"));
    assert_eq!(
        check(&case, &proof(), 3),
        Ok(CrossCheck { cut_short: true, ..CrossCheck::default() })
    );
}

#[test]
fn only_a_cap_or_the_budget_cuts_it_short() {
    let is_cut_short = |sentence: &str, budget: Budget| {
        let (grammar, property) = first_check(&format!(
            "component C {{ states a, b, c; a -> b; }}
             rule Either() <- C@a(_);
             rule Either() <- C@b(_);
             rule Either() <- C@{{a, b}}(_);
             prove it: {sentence} never C@c(_);"
        ));
        cross_check(&grammar, &property, true, &unknown(0), 3, &budget).unwrap().0.is_cut_short()
    };
    assert!(!is_cut_short("Either()", Budget::default()));
    assert!(!is_cut_short("Either()", Budget::default().within_work(0)));
    assert!(is_cut_short("Either()", Budget::new(Duration::ZERO, 64)));
    assert!(is_cut_short("repeat 9 { Either() }", Budget::default()));
}

#[test]
fn a_claim_for_another_choice_has_its_own_bound() {
    let ((grammar, property), verdict) =
        (rings(TWO_DONE), Verdict::Violated(bug(&rings("deadlock"))));
    let check = |right_below| {
        let claim = Claim { verdict: &verdict, right_below, bug: None };
        cross_check(&grammar, &property, true, claim, 3, &Budget::default())
    };
    assert!(check(3).is_ok());
    assert!(check(4).is_err());
}

#[cfg(feature = "z3")]
mod with_z3 {
    use super::super::z3::confirm;
    use super::*;

    #[test]
    fn a_wrong_proof_is_caught_even_if_the_search_misses_the_bug() {
        for (bad, steps, size) in [("deadlock", 1, 2), (TWO_DONE, 2, 3)] {
            assert_eq!(
                with_search(&rings(bad), &proof(), |_, _| Some(Finding::Safe { depth: 4 })),
                format!(
                    "internal error: the explicit search found no violation on an instance of size \
                     {size}, but z3 found a {steps}-step violation on an instance of size {size}"
                )
            );
        }
    }

    #[test]
    fn a_search_that_invents_a_bug_is_caught() {
        let invent = |_: &mut Search<'_>, _| Some(Finding::Bad(bug(&rings("deadlock"))));
        let error = with_search(&rings(TWO_HOLDING), &unknown(0), invent);
        assert!(error.ends_with("but z3 found no violation on an instance of size 2"), "{error}");
    }

    #[test]
    fn a_wrong_trace_is_caught_without_the_replay() {
        for (_, property) in [rings(TWO_DONE), rings("deadlock")] {
            for (wrong, _) in spoiled(&bug(&rings(TWO_DONE))) {
                let confirmed =
                    confirm(&wrong, &property, &Budget::default(), &mut CrossCheck::default());
                assert!(confirmed.unwrap_err().to_string().ends_with("this trace is no violation"));
            }
        }
    }

    #[test]
    fn no_answer_is_not_agreement() {
        let case = rings(TWO_DONE);
        let (mut tally, spent) = (CrossCheck::default(), Budget::new(Duration::ZERO, 64));
        confirm(&bug(&case), &case.1, &spent, &mut tally).unwrap();
        assert_eq!((tally.z3_instances, tally.z3_not_checked), (0, 1));
    }
}
