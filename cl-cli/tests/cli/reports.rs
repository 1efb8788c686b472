//! The text of reports says what a person needs, and stays short.

use crate::support::*;

/// The report on one check of `CHAINS` and `more`, with its spacing evened out.
fn report(more: &str) -> String {
    let scratch = Scratch::new();
    let stdout = cl_verify(&["check", &scratch.file("a.cl", [CHAINS, more].concat())]).stdout;
    stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_deadlock_says_why_each_unfinished_component_is_stuck() {
    let text = report(
        "component Job { states new, lost, done; final done; new -go-> done; }
         interaction Both(Job.go, Job.go);
         prove p: exists a, b, c, d. Job@new(a) * Both(a, a) * Job@new(b) * Both(b, c) * Job@lost(c)
             * Job@done(d) * Chain() never deadlock;",
    );
    assert_holds(&text, "p: violated, but expected to be proved");
    assert_holds(&text, "which names a component twice and never fires");
    assert_holds(&text, "(lost) cannot go");
    assert_holds(&text, "(lost) has no transition from this state");
    assert_holds(&text, "(holding) waits on port send, which is in no interaction");
    assert!(!text.contains("(done)"), "{text}");
}

#[test]
fn a_step_shows_only_what_moved_and_a_pattern_shows_who_matches() {
    let text = report(
        "component Clock { states on; on -tick-> on; }
         interaction Feed(Clock.tick, Station.recv);
         refute p: exists c, s. Clock@on(c) * Station@idle(s) * Feed(c, s)
             never Station@holding(a) * Feed(source, a);",
    );
    assert_holds(&text, "1. Feed(#0, #1) Station#1 idle -> holding the pattern matches:");
    assert_holds(&text, "Station#1 (holding) matches Station@holding(a)");
    assert_holds(&text, "Clock#0 (on) matches source in Feed(source, a)");
}

#[test]
fn large_instances_long_traces_and_many_stuck_components_are_abridged() {
    let scratch = Scratch::new();
    let long = "rule Line<0>(x) <- Station@idle(x);
        rule Line<k + 1>(x) <- exists y. Station@idle(x) * Pass(x, y) * Line<k>(y);
        refute p: exists t, x. Station@holding(t) * Pass(t, x) * Line<399>(x) never deadlock;";
    let line = scratch.file("line.cl", [CHAINS, long].concat());
    for (file, most, part) in
        [("corpus/scale/later_bug.cl", 30, "#1 to #39"), (&line, 130, "300 more steps")]
    {
        let text = cl_verify(&["check", file]).exits(0).stdout;
        assert_holds(&text, "401 components");
        assert_holds(&text, part);
        assert!(
            text.lines().count() <= most && text.lines().all(|line| line.len() <= 100),
            "{text}"
        );
    }
}

#[test]
fn a_proof_names_its_invariants_or_says_why_it_has_none() {
    let text = |args: &str| shell(&format!("cl-verify check {args}")).exits(0).stdout;
    assert_holds(&text("corpus/classic/semaphore.cl --only at_most_two"), "Client@using");
    assert_holds(&text("corpus/classic/peterson.cl --only exclusion"), "only 1 instance");
    assert_holds(&text(&format!("{RING} --engine wsks")), "every trap");
    let z3 = if cfg!(feature = "z3") { "z3 agrees on 3" } else { "z3 did not run" };
    assert_holds(&text(RING), &format!("the explicit search agrees on 3 instances; {z3}"));
}

#[test]
fn unknown_gives_the_reason_the_extent_the_suspect_and_advice() {
    let text = cl_verify(&TOO_WEAK).exits(3).stdout;
    for part in
        ["too weak", "no instance of up to", "possibly unreachable", "Client@using", "what to try"]
    {
        assert_holds(&text, part);
    }
}

#[test]
fn a_warning_is_shown_once_by_the_command_and_by_each_report() {
    let checks = "rule Unused() <- Chain();
        refute p: Chain() never deadlock; refute q: Chain() never deadlock;";
    let (scratch, spec) = (Scratch::new(), [CHAINS, checks].concat());
    let ran = cl_verify(&["check", &scratch.file("a.cl", &spec)]).exits(0);
    assert_eq!([&ran.stdout, &ran.stderr].map(|text| text.matches("warning").count()), [0, 1]);

    let system = cl_core::system::System::parse(&spec).unwrap();
    let report = cl_solver::Query::of_check(&system, "p").unwrap().verify();
    report.assert_passed();
    let panic =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| _ = report.assert_proved()));
    let message = *panic.unwrap_err().downcast::<String>().unwrap();
    for part in ["p: violated, but expected to be proved", "trace of 1 step", "warning: ", "Unused"]
    {
        assert_holds(&message, part);
    }
}

#[test]
fn the_same_input_gives_the_same_text_and_the_same_page() {
    let scratch = Scratch::new();
    let run = || {
        let (file, page) = ("corpus/classic/milner_scheduler.cl", scratch.path("a.html"));
        let text = cl_verify(&["check", file, PHILOSOPHERS, "--html", &page]).exits(0).stdout;
        text + &std::fs::read_to_string(page).unwrap()
    };
    assert_eq!(run(), run());
}
