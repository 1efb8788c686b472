//! `simulate` takes real steps, the same for the same seed, and says how the run ends.

use std::ops::ControlFlow;

use cl_core::grammar::Grammar;
use cl_core::instance::{LocalMarking, Semantics};
use cl_core::system::System;
use cl_testkit::{Rng, random_design, seeds};

use crate::support::*;

fn simulate(file: &str, flags: &[&str]) -> String {
    cl_verify(&[&["simulate", file], flags].concat()).exits(0).stdout
}

#[test]
fn a_seed_gives_one_run_and_another_seed_another() {
    let run = |seed| {
        let text =
            simulate(POOL, &["--only", "reused", "--size", "8", "--steps", "200", "--seed", seed]);
        text.split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
    for part in
        ["instance of 8 components", "trace of 200 steps", "100. ", "Put(", "the run could go on"]
    {
        assert_holds(&run("1"), part);
    }
}

#[test]
fn a_run_ends_at_a_violation_at_a_deadlock_or_when_all_have_finished() {
    let frozen = simulate(POOL, &["--size", "12", "--steps", "10000"]);
    assert_holds(&frozen, "local deadlock:");
    assert!(frozen.ends_with("the run violates the check\n"), "{frozen}");
    assert_holds(&simulate(DATA, &["--only", "follows"]), "matches Cell[b == 5](_)");
    assert_holds(&simulate(DATA, &["--only", "in_order"]), "a deadlock, which this check allows");
    let flags = ["--only", "all_ready_never_blocks", "--size", "5"];
    assert_holds(
        &simulate("corpus/corners/participants.cl", &flags),
        "every component in a final state",
    );
}

#[test]
fn a_run_reports_a_rest_or_a_fair_loop_that_it_closed() {
    let run = |file: &str, check, size| {
        let flags = ["--only", check, "--size", size, "--steps", "3000"];
        simulate(&format!("corpus/live/{file}.cl"), &flags)
    };
    for (text, part) in [
        (run("token_ring", "cut", "3"), "may rest here for ever"),
        (run("fairness", "by_turns", "3"), "repeated for ever"),
        (run("spin_lock", "starves", "4"), "these stay in the pattern for ever"),
        (run("compare_and_swap", "starves", "3"), "from then on is never Thread@done"),
    ] {
        assert_holds(&text, part);
        assert!(text.ends_with("the run violates the check\n"), "{text}");
    }
    for text in [run("peterson", "enters", "3"), run("pool", "served", "7")] {
        assert_holds(&text, "has neither come to rest nor closed a fair loop");
    }
}

#[test]
fn a_ranged_constant_takes_its_least_value_or_the_one_given() {
    let scratch = Scratch::new();
    let spec = "const N = 9; component C { var n: 0..=N = 0; on _ if n < N { n += 1 } }
        prove p with N = 2..: C(_) never if sum(C, n) == N;";
    let file = scratch.file("a.cl", spec);
    for (flags, value) in [(&[][..], 2), (&["--with", "N=7"], 7)] {
        let text = simulate(&file, flags);
        assert_holds(&text, &format!("a random run for N = {value},"));
        assert_holds(&text, &format!("trace of {value} steps"));
        assert_holds(&text, "the run violates the check");
    }
}

#[test]
fn a_run_stops_when_its_time_is_up() {
    let flags = ["--only", "reused", "--steps", "100000", "--timeout", "0"];
    assert_holds(&simulate(POOL, &flags), "the run stops, since its time is up");
}

#[test]
fn exponentially_many_steps_are_not_listed() {
    let scratch = Scratch::new();
    let spec = "component Coin { states a, b; {a, b} -toss-> a; {a, b} -toss-> b; }
        interaction Toss(any Coin.toss, any Coin.toss, any Coin.toss, all Coin.toss);
        prove p: repeat 200 { Coin@a(_) } never deadlock;";
    let text = simulate(&scratch.file("a.cl", spec), &["--steps", "3"]);
    assert!(
        ["trace of 3 steps", "a -> b", "b -> a"].iter().all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn bad_arguments_are_refused() {
    for (flags, part) in [
        (["--only", "nope"], "no check is named"),
        (["--size", "1"], "the smallest has size 3"),
        (["--steps", "100001"], "--steps"),
        (["--seed", "-1"], "--seed"),
    ] {
        assert_holds(&cl_verify(&[&["simulate", POOL], &flags[..]].concat()).exits(2).stderr, part);
    }
}

#[test]
fn a_random_step_is_enabled_and_there_is_one_whenever_any_is() {
    let mut taken = 0;
    for seed in seeds(150) {
        let (text, mut rng) = (random_design(seed).to_string(), Rng::new(seed));
        let system = System::parse(&text).unwrap();
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        let instance = grammar.trees().take(4).last().unwrap().unwrap().instance(&grammar);
        let semantics = Semantics::new(&instance);
        for interaction in (0..instance.interactions().len()).cycle().take(40) {
            let locals = (0..instance.size())
                .map(|c| Vec::from_iter(instance.type_of(c).behaviour.all().iter()));
            let marking: LocalMarking = locals.map(|all| rng.pick(&all)).collect();
            let step = semantics.random_step_of(interaction, &marking, &mut |n| rng.below(n));
            let any = semantics.for_each_step_of(interaction, &marking, |_| ControlFlow::Break(()));
            assert_eq!(step.is_some(), any.is_break(), "{text}");
            assert!(step.iter().all(|step| semantics.allows(&marking, step)), "{text}");
            taken += step.iter().count();
        }
    }
    assert!(taken > 300, "{taken}");
}
