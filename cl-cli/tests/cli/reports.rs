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

/// The report on one check of a file, with its spacing evened out.
fn report_on(file: &str, check: &str) -> String {
    let ran = cl_verify(&["check", file, "--only", check, "--cross-check", "0"]).exits(0);
    ran.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_trace_shows_values_and_only_the_variables_that_changed() {
    let text = report_on(DATA, "follows");
    assert_holds(&text, "Cell@fresh[a == 3 && b == 0 && colour == Green] #1");
    assert_holds(
        &text,
        "1. Hand(#0, #1; v = 3) Cell#0 fresh -> used [a 3 -> 5, b 0 -> 5], \
         Cell#1 fresh -> used [b 0 -> 3] the pattern",
    );
    assert_holds(&text, "matches Cell[b == 5](_)");
}

#[test]
fn components_that_a_broadcast_moves_alike_take_one_line() {
    let scratch = Scratch::new();
    let text = cl_verify(&["check", &scratch.file("a.cl", BUS)]).exits(0).stdout;
    let moved: Vec<&str> = text.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    let expected = [
        "1. Own(#0)  Cache#0 invalid -> modified [writes 0 -> 1]",
        "Cache#2 to #6 shared -> invalid",
    ];
    assert_eq!(moved, expected);
}

#[test]
fn a_local_deadlock_shows_the_knot_and_nobody_else() {
    let knot =
        |file, check| report_on(file, check).split_once("local deadlock:").unwrap().1.to_owned();
    let pool = knot(POOL, "nested");
    assert_holds(
        &pool,
        "Client#2 to #5 (outer) each waits for Get, but Pool#1 (free = 0) cannot get",
    );
    assert!(!pool.contains("Timer"), "{pool}");

    let crossed = knot("corpus/corners/frozen.cl", "beside_others");
    assert_eq!(crossed.matches("(one) waits for Second").count(), 2, "{crossed}");
    assert!(
        ["Ticker", "idle", "free", "Spin"].iter().all(|word| !crossed.contains(word)),
        "{crossed}"
    );

    let writer = "Task#2 (queued) waits for Write, but Task#1 (reading) cannot no_guard";
    assert_holds(&knot("corpus/designs/read_twice.cl", "twice"), writer);
}

#[test]
fn a_deadlock_leads_with_the_cycle_and_gives_the_idle_one_line() {
    let text = report(
        "component Lock { states free, held; free -lock-> held; held -unlock-> free; }
         component Job { states new, one, two; new -first-> one; one -second-> two; two -end-> new; }
         interaction First(Job.first, Lock.lock);
         interaction Second(Job.second, Lock.lock);
         interaction End(Job.end, Lock.unlock);
         refute p: exists l, j. repeat 20 { exists k. Job@new(k) * Late(k, l, j) }
             * Lock@free(l) * Job@new(j) * First(j, l) * Second(j, l) * End(j, l) never deadlock;
         interaction Late(Job.first, Lock.lock, Job.end);",
    );
    let (cycle, idle) = text.split_once("deadlock:").unwrap().1.split_once("merely idle:").unwrap();
    assert_holds(cycle, "these wait for each other");
    assert_eq!(cycle.matches("waits for").count(), 2, "{text}");
    assert!(idle.contains(" to #") && idle.contains("(new)") && !idle.contains("waits"), "{text}");
}

#[test]
fn a_wide_interaction_names_who_could_not_move() {
    let file = "corpus/corners/participants.cl";
    assert_holds(&report_on(file, "any_needs_somebody"), "there is no Sleeper left to wake");
    assert_holds(&report_on(file, "one_blocks_all"), "but Sleeper#1 (deaf) cannot wake");
    assert_holds(&report_on("corpus/designs/barrier.cl", "by_count"), "cannot pass(false)");
    assert_holds(&report_on(file, "two_after"), "its condition holds: c < a && c < b");
    assert_holds(&report_on(file, "all_of_nobody"), "all Sleeper@deaf holds: nobody is left");
}

#[test]
fn a_deadlock_of_thousands_in_wide_atoms_is_explained_in_a_few_lines() {
    let list = |each: &dyn Fn(usize) -> String, gap| Vec::from_iter((0..40).map(each)).join(gap);
    let (lent, args) = (list(&|i| format!("&x{i}"), ", "), list(&|i| format!("x{i}"), ", "));
    let (ports, busy) =
        (list(&|_| "W.sync".into(), ", "), list(&|i| format!("W@busy(x{i})"), " * "));
    let text = report(&format!(
        "component W {{ states ready, busy; ready -sync-> busy; }}
         interaction Barrier(W.sync, {ports});
         rule T<0>({lent}) <- exists c. W@ready(c) * Barrier(c, {args});
         rule T<k + 1>({lent}) <- T<k>({args}) * T<k>({args});
         refute p: exists {args}. {busy} * T<11>({args}) never deadlock;"
    ));
    assert_holds(&text, "... and 2046 more of W@ready");
    assert!(text.split_once("deadlock:").unwrap().1.len() < 1_000, "{text}");
}

#[test]
fn a_filter_that_is_dear_to_spell_is_left_out_and_a_condition_is_shown_as_written() {
    let text = report(
        "component C { var x: 0..=99; var y: 0..=99; }
         refute p: repeat 3 { C[x == 0 && y == 0](_) }
             never C[x * y % 7 == 0](a) * C[x < 9](b) * C[y < 9](_) if a.x == b.y;",
    );
    assert_holds(&text, "matches C[...](a)");
    assert_holds(&text, "and its condition holds: a.x == b.y");
}
