//! Proofs by numbers, as a user meets them.

use cl::{Report, Verdict};

use crate::{corpus_file, query};

/// About a second in a release build.
const WORK: u64 = 100_000_000;

fn verify(spec: &str, check: &str, work: u64) -> Report {
    query(spec, check).work(work).verify()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_proof_gives_its_facts_in_words_and_as_patterns() {
    let report = verify(&corpus_file("any/upgrade.cl"), "conserved", WORK);
    let Verdict::Proved(proof) = report.verdict() else { panic!("{report}") };
    assert_eq!(proof.prover(), "numbers");
    assert_eq!(proof.argument().len(), 1 + proof.lemmas().len());
    for lemma in proof.lemmas() {
        let check = format!("prove lemma with PERMITS = 1..: Program() never {lemma};");
        verify(&(corpus_file("any/upgrade.cl") + &check), "lemma", WORK).assert_passed();
    }
}

#[test]
fn plain_specs_that_need_an_equation_are_proved() {
    for (file, check) in [
        ("worker_pool", "no_deadlock"),
        ("client_types_6", "bounded"),
        ("client_types_30", "bounded"),
        ("pool_40", "no_leak"),
    ] {
        verify(&corpus_file(&format!("faults/{file}.cl")), check, WORK).assert_passed();
    }
}

#[test]
fn an_unknown_verdict_names_the_move_or_the_expression() {
    let late = "const N = 2; component Counter { var n: 0..=60000 = 0; on _ if n < N { n += 1 } }
        prove c with N = 1..: Counter(_) never Counter[n > N](_);";
    let square = "const N = 2; component Counter { var n: 0..=N = 0; on _ if n * n < N { n += 1 } }
        prove c with N = 1..: Counter(_) never Counter[n > N](_);";
    for (spec, wanted) in [(late, "N = 60001"), (late, "`on _`"), (square, "`n * n` is not linear")]
    {
        let report = verify(spec, "c", WORK / 50);
        assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
        assert!(words(&report.to_string()).contains(wanted), "{report}");
    }
}

#[test]
fn a_check_without_tables_is_not_proved_for_lack_of_instances() {
    let report = |with: &str, sentence: &str, bad: &str| {
        let spec = format!(
            "const N = 9; const WIDE = false; const TOP = if WIDE {{ 70000 }} else {{ N }};
            component C {{ states a, b; var n: 0..=TOP; on _ if n < TOP {{ n += 1 }} }}
            prove it with {with}: {sentence} never {bad};"
        );
        verify(&spec, "it", 1_000_000)
    };
    for with in ["N = 70000", "N = 70000..", "WIDE = true"] {
        for bad in ["C@b(_)", "forever C@b(_)"] {
            for sentence in ["C@a[n > TOP](_)", "repeat 1.. { C@a[n > 8 && TOP < 10](_) }"] {
                let report = report(with, sentence, bad);
                assert!(matches!(report.verdict(), Verdict::Unknown(_)), "{report}");
            }
            report(with, "C@a[n == TOP](_) * repeat 0.. { C[TOP < 10](_) }", bad).assert_proved();
        }
    }
    report("N = 70000..", "C@a[n > 80000 || N < 10](_)", "C@b(_)").assert_proved();
}

#[test]
fn a_bug_that_needs_a_large_constant_does_not_wait_for_the_smaller_ones() {
    // The reset keeps this from being a threshold protocol.
    let spec = "const SIZE = 2;
        component Pool { var used: 0..=SIZE = 0; on get if used < SIZE { used += 1 } on reset { used = 0 } }
        component Client { states idle, busy; idle -get-> busy; busy -reset-> idle; }
        interaction Get(any Client.get, any Pool.get);
        interaction Reset(any Pool.reset, all ready Client.reset);
        refute c with SIZE = 1..: Pool(_) * repeat 1.. { Client@idle(_) } never if count(Client@busy) >= 500;";
    let report = verify(spec, "c", WORK / 4);
    report.assert_passed();
    assert!(report.to_string().contains("501 components"), "{report}");
}

#[test]
fn the_manual_shows_what_its_spec_gives() {
    let blocks: Vec<&str> = include_str!("../../docs/numbers.md").split("```").collect();
    let items = blocks[1].split_once("mod pool;").unwrap().1;
    let spec = items.split_once("\n}\n").unwrap().0;
    let reports = ["bounded", "no_leak", "nested", "roomy"].map(|check| verify(spec, check, WORK));
    assert!(reports.iter().all(Report::passed));
    let printed = words(&reports.map(|report| report.to_string()).join("\n"));
    for shown in blocks.iter().filter_map(|block| block.strip_prefix("text\n")) {
        assert!(printed.contains(&words(shown)), "{shown}\n{printed}");
    }
}
