//! Threshold protocols: proofs by counting firings, and the bugs that the arithmetic finds.

use cl::{Invariants, Report, Verdict};
use cl_testkit::threshold::{CHECKS, threshold_spec};

use crate::{corpus_file, query};

/// About a fifth of a second.
const WORK: u64 = 20_000_000;

fn verify(spec: &str, check: &str) -> Report {
    query(spec, check).work(WORK).verify()
}

fn is_by_firings(report: &Report) -> bool {
    matches!(report.verdict(), Verdict::Proved(proof) if proof.methods().contains(&"firings"))
}

/// Each process votes once. `{more}` stands for further moves, and `{checks}` for the checks.
fn ballot(more: &str, checks: &str) -> String {
    format!(
        "const N = 1;
         component Urn {{
             var votes: 0..=N = 0;
             on cast if votes < N {{ votes += 1 }}
             on full if votes >= N;
             final if votes == N;
         }}
         component Voter {{
             states fresh, voted, done, away;
             final done;
             fresh -cast-> voted;
             voted -full-> done;
             {more}
         }}
         interaction Cast(any Voter.cast, any Urn.cast);
         interaction Close(any Voter.full, any Urn.full);
         rule Poll() <- Urn(_) * repeat N {{ Voter@fresh(_) }};
         {checks}"
    )
}

#[test]
fn a_proof_says_what_it_counted() {
    let report = verify(&corpus_file("any/one_step.cl"), "agreement");
    assert!(is_by_firings(&report), "{report}");
    let text = report.to_string();
    assert!(text.contains("how often") && text.contains("`Decide`"), "{text}");
}

#[test]
fn liveness_is_a_question_about_the_marking_at_rest() {
    let checks = "prove ends with N = 1..: Poll() never forever Voter@{fresh, voted}(_);
                  prove served with N = 1..: Poll() never starvation of Voter@fresh until @done;
                  prove no_deadlock with N = 1..: Poll() never deadlock;";
    for check in ["ends", "served", "no_deadlock"] {
        verify(&ballot("", checks), check).assert_proved();
    }
    verify(&ballot("may on _;", checks), "ends").assert_proved();
    verify(&ballot("done -> away; away -> done;", checks), "ends").assert_proved();
    verify(&ballot("may fresh -> away;", checks), "no_deadlock").assert_violated();
    // A voter may leave for good, idle for ever, or go to and fro.
    for more in ["may fresh -> away;", "voted -> voted;", "fresh -> away; away -> fresh;"] {
        for check in ["ends", "served"] {
            let spec = ballot(more, &checks.replace("{fresh, voted}", "{fresh, voted, away}"));
            verify(&spec, check).assert_violated();
        }
    }
}

#[test]
fn a_guard_does_not_make_itself_true() {
    let spec = "
        const N = 1;
        component Net {
            var a: 0..=N = 0;
            var b: 0..=N = 0;
            on answer_a if a >= 1 && b < N { b += 1 }
            on answer_b if b >= 1 && a < N { a += 1 }
        }
        component Node { states quiet, left, right; quiet -x-> left; quiet -y-> right; }
        interaction X(any Node.x, any Net.answer_a);
        interaction Y(any Node.y, any Net.answer_b);
        prove silent with N = 1..: Net(_) * repeat N { Node@quiet(_) } never Node@left(_);";
    verify(spec, "silent").assert_proved();
}

#[test]
fn a_bug_far_beyond_any_search_is_found_in_its_least_size() {
    let checks = "refute large with N = 1..: Poll() never if count(Voter@done) >= 3 && N >= 150;";
    let report = verify(&ballot("", checks), "large");
    let bug = report.assert_violated();
    assert_eq!(bug.constants(), [("N".to_owned(), 150)]);
    assert_eq!(bug.steps().len(), 153);
    assert!(bug.is_smallest());
}

#[test]
fn a_counter_that_can_leave_its_range_is_never_proved() {
    let checks = "prove ends with N = 1..: Poll() never Voter@away(_);";
    let spec = ballot("", checks).replace("if votes < N {", "if votes < N || N > 5000 {");
    assert!(matches!(verify(&spec, "ends").verdict(), Verdict::Unknown(_)));
}

/// The search alone finds no bug in what is proved, and none smaller than one that is reported.
#[test]
fn generated_protocols_are_decided_as_the_search_decides_them() {
    let size = |report: &Report| match report.verdict() {
        Verdict::Violated(bug) if bug.is_smallest() => {
            Some(bug.instance().size() as i64 + bug.constants().iter().map(|c| c.1).sum::<i64>())
        }
        _ => None,
    };
    let (seeds, mut unknown) = (cl_testkit::seeds(4), 0);
    for seed in seeds.clone() {
        let spec = threshold_spec(seed, 1 + seed as usize % 3);
        for check in CHECKS {
            let report = verify(&spec, check);
            let searched =
                query(&spec, check).invariants(Invariants::None).work(WORK / 10).verify();
            match (report.verdict(), searched.verdict()) {
                (Verdict::Proved(_), Verdict::Violated(_)) => panic!("{seed}:{check}\n{searched}"),
                (Verdict::Unknown(_), _) => unknown += 1,
                _ => {}
            }
            if let (Some(ours), Some(theirs)) = (size(&report), size(&searched)) {
                assert_eq!(ours, theirs, "{seed}:{check}");
            }
        }
    }
    assert!(20 * unknown <= seeds.count() * CHECKS.len(), "{unknown} are unknown");
}

#[test]
fn terms_of_any_depth_leave_the_stack_alone() {
    let moves: [fn(usize) -> String; 5] = [
        |depth| format!("on add if n{} == 0;", " / 2".repeat(depth)),
        |depth| format!("on add {{ {} }}", "n = n / 2;".repeat(depth)),
        |depth| format!("on add {{ {} }}", "n = min(n + 1, N);".repeat(depth)),
        |depth| format!("on add if n < N{} {{ n += 1 }}", " && n != 7 && n != 8".repeat(depth / 2)),
        |depth| {
            let arms = (0..depth).map(|at| format!("if n == {at} {{ {} }} else ", at % 2));
            format!("on add {{ n = {}{{ n }} }}", String::from_iter(arms))
        },
    ];
    // The lesser depth is just within what the arithmetic writes down.
    for (written, depth) in moves.iter().flat_map(|written| [(written, 480), (written, 5_000)]) {
        let spec = format!(
            "const N = 1;
             component Sum {{ var n: 0..=N = 0; {} }}
             component Adder {{ states fresh, done; fresh -add-> done; }}
             interaction Add(any Adder.add, any Sum.add);
             rule All() <- Sum(_) * repeat 1.. {{ Adder@fresh(_) }};
             prove safe with N = 1..: All() never Sum[n > 0](_) * all Adder@fresh;
             prove live with N = 1..: All() never forever Sum[n > 0](_) * all Adder@fresh;",
            written(depth)
        );
        for check in ["safe", "live"] {
            let report = query(&spec, check).work(WORK / 20).cross_check(0).verify();
            assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}");
        }
    }
}
