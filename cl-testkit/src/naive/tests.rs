//! The interpreter on small designs whose verdicts follow from the language's definitions.

use super::{Choices, Limits, Model, Outcome, Run, Survey};
use crate::spec::Fairness::{self, Fair, May, Plain};
use crate::spec::{
    Atom, Check, ComponentType, Expr, Filter, Move, Part, Property, Ranged, Repeat, Spec, Who,
};
use crate::{liveness_design, numbers_design, random_design, read_pattern};

const LIMITS: Limits = Limits { size: 4, markings: 500, all_markings: 5_000 };

/// Threads that ask for a lock (`s0` to `s1`), take it (to `s2`) and give it back.
fn lock(ask: Fairness, take: Fairness, give: Fairness) -> Spec {
    let thread = [(ask, None), (take, Some(0)), (give, Some(1))].into_iter().enumerate();
    let thread =
        thread.map(|(s, (fairness, port))| Move { fairness, ..Move::plain(s, port, (s + 1) % 3) });
    let lock = vec![Move::plain(0, Some(0), 1), Move::plain(1, Some(1), 0)];
    let components = [(3, thread.collect()), (2, lock)];
    let components =
        components.map(|(states, moves)| ComponentType { states, moves, ..Default::default() });
    let parts = |port| [0, 1].map(|ty| Part { who: Who::Any, ..Part::named(ty, port) }).into();
    let mut spec = Spec {
        components: components.into(),
        interactions: vec![parts(0), parts(1)],
        ..Spec::default()
    };
    let [thread, lock] =
        [0, 1].map(|ty| Atom::Component(spec.sentence.variable(ty), Filter::plain(ty, vec![0])));
    let threads = Repeat { least: Expr::Number(1), most: None, own: vec![0], atoms: vec![thread] };
    spec.sentence.atoms = vec![Atom::Repeat(threads), lock];
    spec
}

fn forever(text: &str) -> Property {
    let Some(Property::Pattern(pattern, condition)) = read_pattern(text) else { panic!("{text}") };
    Property::Forever(pattern, condition)
}

fn starvation(of: usize, until: usize) -> Property {
    Property::Starvation { of: Filter::plain(0, vec![of]), until: Filter::plain(0, vec![until]) }
}

/// The outcome, and the size of the last instance that it took.
fn outcome(spec: &Spec, check: &Check) -> (Outcome, usize) {
    let (choices, property) = (Choices::new(spec, check, LIMITS.size), &check.property);
    let survey = Survey::until(&choices.models, false, LIMITS, |one| {
        one.outcome(property) == Outcome::Violated
    });
    (survey.outcome(property), survey.explored.last().unwrap().size())
}

#[test]
fn a_lock_is_as_fair_as_its_words_say() {
    use Outcome::*;
    for (spec, property, expected) in [
        (lock(May, Plain, Plain), starvation(1, 2), (Violated, 3)),
        (lock(May, Fair, Plain), starvation(1, 2), (HoldsByFairness, 4)),
        (lock(May, Fair, May), starvation(1, 2), (Violated, 3)),
        (lock(May, Fair, Plain), starvation(0, 2), (Violated, 2)),
        (lock(Plain, Fair, Plain), starvation(0, 2), (HoldsByFairness, 4)),
        (lock(May, Plain, Plain), starvation(1, 1), (Vacuous, 4)),
        (lock(May, Plain, Plain), forever("C0@s1(_) * all C0@{s0, s1}"), (Holds, 4)),
        (lock(May, Plain, Plain), forever("repeat 2 { C0@s2(_) }"), (Vacuous, 4)),
        // Some thread always waits, and it is never the same one for ever.
        (lock(Plain, Fair, Plain), forever("C0@s1(_)"), (HoldsByFairness, 4)),
        (lock(Plain, Fair, Plain), forever("if count(C0@s1) > 0"), (Violated, 3)),
    ] {
        assert_eq!(outcome(&spec, &property.clone().into()), expected, "{property:?}\n{spec}");
    }
}

#[test]
fn ranged_constants_add_to_the_size_of_a_bug() {
    let spec = Spec { constants: vec![Expr::Number(9)], ..lock(Plain, Plain, Plain) };
    let ranged = vec![Ranged { constant: 0, least: Expr::Number(1), most: None }];
    let check = Check { ranged, ..read_pattern("if count(C0@s1) > K0").unwrap().into() };
    assert_eq!(outcome(&spec, &check), (Outcome::Violated, 4));
}

#[test]
fn a_lasso_must_close_be_fair_and_keep_somebody_waiting() {
    let judge = |take, property: &Property, movers: &[usize], loop_from| {
        let spec = lock(May, take, Plain);
        let models = [Model::new(&spec, &[]).unwrap()];
        let survey = Survey::new(&models, true, LIMITS);
        let behaviour = &survey.explored[1].behaviour;
        let mut run = Run { start: vec![0; 3], steps: Vec::new(), loop_from: Some(loop_from) };
        let mut marking = run.start.clone();
        for &mover in movers {
            let step =
                behaviour.steps(&marking).into_iter().find(|s| s.shifts[0].component == mover);
            run.steps.push(step.unwrap());
            marking = run.steps.last().unwrap().after(&marking);
        }
        behaviour.judge(property, &run).err().unwrap_or_default()
    };
    for waits in [starvation(1, 2), forever("C0@s1(_)")] {
        assert_eq!(judge(Plain, &waits, &[0, 1, 1, 1], 1), "");
        assert!(judge(Fair, &waits, &[0, 1, 1, 1], 1).contains("neglects Move(0, 1)"));
        assert!(judge(Plain, &waits, &[0], 1).contains("neglects Turn(0)"));
        assert!(judge(Plain, &waits, &[0, 1, 1], 1).contains("does not close"));
        assert!(judge(Plain, &waits, &[0, 0, 0], 0).contains("nobody stays"));
    }
    assert_eq!(judge(Plain, &starvation(0, 2), &[], 0), "");
}

#[test]
fn a_printed_pattern_reads_back_with_its_meaning() {
    let mut patterns = 0;
    for spec in (0..10).flat_map(|seed| [random_design(seed), numbers_design(seed)]) {
        let text = spec.to_string();
        let printed =
            text.lines().filter_map(|line| line.split_once(" never ")?.1.strip_suffix(';'));
        for (check, printed) in spec.checks.iter().zip(printed) {
            if !matches!(check.property, Property::Pattern(..)) {
                continue;
            }
            let read = read_pattern(printed).unwrap_or_else(|| panic!("{printed}"));
            let choices = Choices::new(&spec, check, LIMITS.size);
            for one in Survey::new(&choices.models, true, LIMITS).explored {
                for marking in one.layers.iter().flatten().take(50) {
                    let is_bad = |property| one.behaviour.is_bad(property, marking);
                    assert_eq!(is_bad(&read), is_bad(&check.property), "{printed}");
                }
            }
            patterns += 1;
        }
    }
    assert!(patterns >= 60);
}

#[test]
fn a_seed_always_gives_the_same_spec() {
    for design in [liveness_design, numbers_design] {
        assert_eq!(design(1).to_string(), design(1).to_string());
    }
}
