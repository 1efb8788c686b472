//! The search over choices of ranged constants, and proofs of one choice at a time.

use cl::{Invariants, Reason, Report, Resource, Verdict};

use crate::{corpus_file, query};

const POOL: &str = "const SIZE = 2;
    component Pool {
        var free: 0..=SIZE = SIZE;
        on get if free > 0 { free -= 1 }
        on put if free < SIZE { free += 1 }
    }
    component Client { states idle, busy; idle -get-> busy; busy -put-> idle; }
    interaction Get(any Client.get, any Pool.get);
    interaction Put(any Client.put, any Pool.put);
    rule Service() <- Pool(_) * repeat 1.. { Client@idle(_) };";

fn verify(check: &str) -> Report {
    query(&format!("{POOL} {check}"), "it").work(100_000_000).verify()
}

#[test]
fn the_smallest_bug_counts_components_and_constants_together() {
    // SIZE = 1 goes wrong with 9 clients, and SIZE = 3 with 3.
    let report = verify(
        "refute it with SIZE = 1..: Service() never if count(Client) >= 9 || count(Client@busy) >= 3;",
    );
    let bug = report.assert_violated();
    assert_eq!((bug.constants(), bug.instance().size()), (&[("SIZE".to_owned(), 3)][..], 4));
    assert!(bug.is_smallest(), "{report}");
}

#[test]
fn a_large_bug_does_not_wait_for_the_smaller_choices() {
    let report = verify("refute it with SIZE = 1..: Service() never if count(Client@busy) >= 500;");
    let bug = report.assert_violated();
    assert_eq!((bug.constants()[0].1, bug.steps().len()), (500, 500), "{report}");
}

#[test]
fn a_choice_without_an_instance_is_passed_over() {
    let report = verify(
        "refute it with SIZE = 0..: Pool(_) * repeat SIZE - 3 { Client@idle(_) } never Client@busy(_);",
    );
    assert_eq!(report.assert_violated().constants()[0].1, 4);
}

#[test]
fn a_choice_whose_tables_do_not_fit_the_memory_is_tried_once_and_proves_nothing() {
    for range in ["60000..=60000", "60000..=60002", "60000.."] {
        let spec =
            format!("{POOL} prove it with SIZE = {range}: Pool(_) never Pool[free == 0](_);");
        let query = query(&spec, "it").invariants(Invariants::None).cross_check(0);
        let report = query.memory(1).work(100_000_000).verify();
        let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
        let Reason::Budget(end) = unknown.reason() else { panic!("{report}") };
        assert_eq!(end.resource, Resource::Memory, "{report}");
        assert!(report.work() < 50_000_000, "{range} took {}", report.work());
    }
}

#[test]
fn choices_with_one_sum_are_searched_within_the_budget() {
    let lamp = "component Lamp { states off, on; off -> on; }";
    let spec = |ranges: &[String], bad: &str| {
        let constants = String::from_iter((0..ranges.len()).map(|at| format!("const C{at} = 0;")));
        let with = ranges.iter().enumerate().map(|(at, range)| format!("C{at} = {range}"));
        let with = Vec::from_iter(with).join(", ");
        format!("{lamp} {constants} refute it with {with}: repeat 3 {{ Lamp@off(_) }} never {bad};")
    };
    let run = |spec: String| query(&spec, "it").invariants(Invariants::None).work(500_000).verify();
    let most = format!("{0}..={0}", i64::MAX);

    // The sum of these and the components is too large for a `usize`.
    run(spec(&[most.clone(), most.clone()], "Lamp@on(_)")).assert_violated();
    for ranges in [vec![most.clone(), most, "5..".to_owned()], vec!["0..".to_owned(); 64]] {
        let report = run(spec(&ranges, "if C2 > 1000"));
        assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
    }
}

#[test]
fn bounded_ranges_are_proved_one_choice_at_a_time() {
    let ring = corpus_file("any/tokens.cl")
        + "prove it with TOKENS = 1..=2: Ring() never repeat 3 { Station@holding(_) };
           refute not with TOKENS = 1..=3: Ring() never repeat 3 { Station@holding(_) };
           prove live with TOKENS = 1..=2: Ring() never forever all Station@idle;";
    for check in ["it", "not", "live"] {
        query(&ring, check).work(100_000_000).verify().assert_passed();
    }
    let paper = query(&ring, "it").invariants(Invariants::Paper).work(5_000_000).verify();
    assert!(matches!(paper.verdict(), Verdict::Unknown(_)), "{paper}");
}

#[test]
fn a_proof_of_the_least_choice_is_no_proof_of_the_check() {
    let spec =
        format!("{POOL} refute it with SIZE = 1..: Service() never repeat 6 {{ Client@busy(_) }};");
    for invariants in [Invariants::None, Invariants::Paper, Invariants::Lemmas, Invariants::All] {
        let report = query(&spec, "it").invariants(invariants).verify();
        assert_eq!(report.assert_violated().constants()[0].1, 6);
    }
}

#[test]
fn a_move_that_leaves_its_range_for_a_late_choice_is_named_with_that_choice() {
    let report = query(&corpus_file("faults/late_range.cl"), "within").work(500_000_000).verify();
    let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
    assert!(matches!(unknown.reason(), Reason::OutOfReach(_)), "{report}");
    assert!(report.to_string().contains("N = 301"), "{report}");
}

#[test]
fn a_denied_warning_fails_a_check_whose_verdict_is_right() {
    let check = "prove it: Service() never repeat 3 { Client@busy(_) };";
    let unused = "rule Unused() <- Pool(_);";
    assert!(verify(&format!("{unused} {check}")).passed());
    assert!(verify(&format!("#[deny(warnings)] {check}")).passed());
    let denied = verify(&format!("{unused} #[deny(warnings)] {check}"));
    assert!(!denied.passed() && denied.to_string().contains("denies warnings"), "{denied}");
    denied.assert_proved();
}

#[test]
fn every_kind_of_check_is_proved_when_its_least_choice_has_no_tables() {
    let properties = [
        "if count(Client@busy) > SIZE",
        "deadlock",
        "deadlock of Client",
        "forever Client@busy(_)",
        "starvation of Client@busy until @idle",
    ];
    for property in properties {
        verify(&format!("prove it with SIZE = 100000..: Service() never {property};"))
            .assert_passed();
    }
}

#[test]
fn a_later_choice_that_repeats_an_interaction_is_no_internal_error() {
    let spec = "const N = 1;
        component A { states a, b; a -p-> a; }
        component B { on q; }
        interaction I(A.p, B.q);
        prove it with N = 1..: exists x, y. A@a(x) * B(y) * repeat N { I(x, y) } never A@b(_);";
    let report = query(spec, "it").work(1_000_000).try_verify().unwrap();
    assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}");
}

#[test]
fn the_late_provers_take_a_starvation_that_needs_its_hidden_flag() {
    let spec = "component C {
            states idle, waiting, served;
            may idle -> waiting; waiting -go-> idle; waiting -go-> served; served -> idle;
        }
        component Gate { var k: 0..=60 = 0; on go if k == 60; on _ if k < 60 { k += 1 } }
        component Z { states a, b, c; may a -> b; may b -> c; may c -> a; }
        interaction Go(any C.go, any Gate.go);
        refute it: Gate(_) * repeat 1.. { C@idle(_) } * repeat 40 { Z@a(_) }
            never starvation of C@waiting until @served;";
    let report = query(spec, "it").work(30_000_000).cross_check(0).verify();
    assert!(!matches!(report.verdict(), Verdict::Proved(_)), "{report}");
}

#[test]
fn an_overflow_in_the_arithmetic_proves_nothing() {
    let huge = "N >= 40 && k * 4611686018427387904 > 0";
    let moved = format!("states a, b; a -> b if {huge};");
    let cases = [
        (&*moved, "forever A@b(_)".to_owned()),
        (&moved, "starvation of A@b until @a".to_owned()),
        (&moved, "A@b(_)".to_owned()),
        (&moved, "if count(A@b) > 0".to_owned()),
        ("states a;", format!("forever A[{huge}](_)")),
        ("states a;", format!("A[{huge}](_)")),
        ("states a;", format!("deadlock of A[{huge}]")),
    ];
    for (body, property) in cases {
        let spec = format!(
            "const N = 1; component A {{ {body} var k: 0..=3 = 2; }}
            refute it with N = 1..: repeat 1.. {{ A@a(_) }} never {property};"
        );
        let report = query(&spec, "it").work(2_000_000).cross_check(0).verify();
        assert!(!matches!(report.verdict(), Verdict::Proved(_)), "{spec}\n{report}");
    }
}

#[test]
fn a_choice_that_only_the_front_end_refuses_gives_unknown() {
    let spec = "const N = 0;
        component K { var a: 0..=N = 0; var b: 0..=N = 0; }
        component A { states idle; }
        prove it with N = 0..: K(_) * repeat 1..=3 { A(_) }
            never K(k) if k.a >= k.b && (count(A) + k.a - k.b) / 2 > 5;";
    let report = query(spec, "it").work(2_000_000).verify();
    assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
    assert!(report.to_string().contains("N = 1"), "{report}");
}

#[test]
fn a_run_of_firings_is_tried_on_a_system_with_a_hidden_flag() {
    let spec = "const N = 1;
        component K { var n: 0..=40 = 0; on up if n < 40 { n += 1 } }
        component T { states idle, w, x, d; idle -> x; idle -> w; w -> x; x -go-> d; }
        interaction Go(any T.go, any K.up);
        refute plain: K(_) * repeat 1.. { T@idle(_) } never starvation of T@w until @d;
        refute ranged with N = 1..: K(_) * repeat N { T@idle(_) } never starvation of T@w until @d;";
    for check in ["plain", "ranged"] {
        let report = query(spec, check).work(20_000_000).cross_check(0).verify();
        let was_tried = report.passed() || report.to_string().contains("counting firings finds");
        assert!(was_tried, "{report}");
    }
}
