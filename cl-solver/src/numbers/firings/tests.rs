//! The unrolling against a plain search, on random counter systems with a small constant.

use std::collections::{BTreeSet, VecDeque};

use cl_testkit::Rng;

use super::reachability::{Outcome, Reachability};
use super::schedule::Run;
use super::shrinking::Shrinking;
use super::system::{CounterSystem, Move, Shift};
use crate::arithmetic::tests::meter;
use crate::arithmetic::{Formula, Formulas, Linear, Var};
use crate::cross_check::certificate;

const MOST_PROCESSES: i64 = 3;
const MOST_MESSAGES: i64 = 4;

/// `N` processes start in the first class. A *tame* system has no cycle, its counters only grow, and
/// no move brings down a condition that it needs itself, except for the counters' ranges.
fn random_system(rng: &mut Rng, is_tame: bool) -> (CounterSystem, Formula) {
    let mut f = Formulas::default();
    let (n, classes) = (f.natural(), rng.within(3..=6));
    let counters: Vec<Var> = (0..classes + rng.within(1..=3)).map(|_| f.natural()).collect();
    let mut start = vec![f.le(n, MOST_PROCESSES), f.eq(counters[0], n)];
    start.extend(counters[1..].iter().map(|&counter| f.eq(counter, 0)));
    let mut always: Vec<Formula> = counters.iter().map(|&counter| f.ge(counter, 0)).collect();
    always.extend(counters[classes..].iter().map(|&counter| f.le(counter, MOST_MESSAGES)));
    let mut moves = Vec::new();
    for _ in 0..rng.within(4..=12) {
        let from = rng.below(classes - 1);
        let to = if is_tame { rng.within(from + 1..=classes - 1) } else { rng.below(classes) };
        let mut effect = if from == to { vec![] } else { vec![(from, -1), (to, 1)] };
        let mut guard = vec![f.ge(counters[from], 1)];
        let sent = rng.within(classes..=counters.len());
        if let Some(&counter) = counters.get(sent) {
            let amount = if is_tame { 1 } else { rng.pick(&[1, 1, 2, -1]) };
            guard.extend([f.ge(counter + amount, 0), f.le(counter + amount, MOST_MESSAGES)]);
            effect.push((sent, amount));
        }
        let is_read = |&at: &usize| !is_tame || at >= classes && at != sent;
        let read: Vec<Var> = (0..counters.len()).filter(is_read).map(|at| counters[at]).collect();
        for _ in 0..if read.is_empty() { 0 } else { rng.below(3) } {
            guard.push(threshold(rng, &mut f, &read, n));
        }
        let (guard, shifts) = (f.and(guard), vec![Shift { from, to }]);
        moves.push(Move {
            name: String::new(),
            guard,
            is_exact: true,
            effect,
            is_due: true,
            shifts,
        });
    }
    let mut goal = vec![f.ge(counters[classes - 1], 1), f.ge(rng.pick(&counters), 1)];
    goal.push(threshold(rng, &mut f, &counters, n));
    let (goal, start, always) = (f.and(goal), f.and(start), f.and(always));
    let (constants, size) = (vec![n], n.into());
    (CounterSystem { formulas: f, constants, counters, start, always, moves, size }, goal)
}

fn threshold(rng: &mut Rng, f: &mut Formulas, read: &[Var], n: Var) -> Formula {
    let (a, b) = (rng.pick(read), rng.pick(read));
    let heard = match rng.below(6) {
        0 => a + b,
        1 => f.min(a, 1) + b,
        _ => a.into(),
    };
    let needed = match rng.below(4) {
        0 => n - 1,
        1 => f.quotient(n, 2),
        _ => Linear::from(rng.within(1..=2) as i64),
    };
    f.ge(heard, needed).negated_if(rng.chance(40))
}

fn fire(system: &CounterSystem, n: i64, counters: &[i64], at: usize) -> Option<Vec<i64>> {
    let (each, mut next) = (&system.moves[at], counters.to_vec());
    each.effect.iter().for_each(|&(counter, amount)| next[counter] += amount);
    system.marking(&[n], counters).holds(&system.formulas, each.guard).unwrap().then_some(next)
}

/// The least `N` that reaches the goal, and the fewest steps with it.
fn search(system: &CounterSystem, goal: Formula) -> Option<(i64, i64)> {
    (0..=MOST_PROCESSES).find_map(|n| {
        let mut start = vec![0; system.counters.len()];
        start[0] = n;
        let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from([(start, 0)]));
        while let Some((counters, steps)) = queue.pop_front() {
            if system.marking(&[n], &counters).holds(&system.formulas, goal).unwrap() {
                return Some((n, steps));
            }
            let next = (0..system.moves.len()).filter_map(|at| fire(system, n, &counters, at));
            queue.extend(
                next.filter(|next| seen.insert(next.clone())).map(|next| (next, steps + 1)),
            );
        }
        None
    })
}

/// The `N` and the steps of a run, which must reach the goal.
fn replay(system: &CounterSystem, goal: Formula, run: &Run) -> (i64, i64) {
    let (n, mut counters, mut steps) = (run.constants[0], run.start.clone(), 0);
    for &(at, times) in &run.bursts {
        (0..times).for_each(|_| counters = fire(system, n, &counters, at).expect("it is enabled"));
        steps += times;
    }
    assert!(system.marking(&[n], &counters).holds(&system.formulas, goal).unwrap());
    (n, steps)
}

/// Whether the unrolling settles the seed's system. Whatever it says must be true.
fn settles(seed: u64, is_tame: bool) -> bool {
    let (system, goal) = random_system(&mut Rng::new(seed), is_tame);
    let (truth, meter) = (search(&system, goal), &mut meter());
    let mut reachability = Reachability::new(system);
    loop {
        match reachability.advance(goal, &[], meter).unwrap() {
            Outcome::Paused if meter.work() < 20_000_000 => {}
            Outcome::Paused | Outcome::Unscheduled(_) | Outcome::Overflow => return false,
            Outcome::Unreachable(why) => {
                let formulas = &reachability.unrolling.system.formulas;
                assert!(
                    certificate::check(formulas, &why.refuted, &why.certificate, meter).unwrap()
                );
                assert_eq!(truth, None, "seed {seed}");
                return true;
            }
            Outcome::Reached(run) => {
                let mut shrinking = Shrinking::new(run, meter);
                while !shrinking.advance(&mut reachability, goal, meter).unwrap() {}
                let found = replay(&reachability.unrolling.system, goal, &shrinking.best);
                let least = truth.unwrap_or_else(|| panic!("seed {seed}"));
                assert!(shrinking.least_size <= least.0, "seed {seed}");
                return found == least && shrinking.least_size == least.0;
            }
        }
    }
}

#[test]
fn a_threshold_system_is_decided_exactly_and_its_bug_is_the_least() {
    let open: Vec<u64> = cl_testkit::seeds(300).filter(|&seed| !settles(seed, true)).collect();
    assert_eq!(open, []);
}

#[test]
fn cycles_and_counters_that_shrink_never_give_a_wrong_answer() {
    let seeds = cl_testkit::seeds(300);
    let open: Vec<u64> = seeds.clone().filter(|&seed| !settles(seed, false)).collect();
    println!("open: {} {open:?}", open.len());
    assert!(10 * open.len() <= seeds.count());
}
