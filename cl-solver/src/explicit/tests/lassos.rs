//! The search for fair cycles against a plain one, and the replay against planted faults.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use cl_core::grammar::Grammar;
use cl_core::graph::strongly_connected;
use cl_core::instance::{Duty, Instance, LocalMarking, Semantics, Witness};
use cl_core::lower::Goal;
use cl_core::system::{Pattern, Property, System};
use cl_testkit::{Rng, seeds};

use super::against_plain::{Shown, crowd, reachable};
use super::{first_bug, first_check};
use crate::budget::Budget;
use crate::explicit::{Search, Searched, replay_counterexample};
use crate::report::Counterexample;

/// Every marking and step of an instance, with no symmetry.
struct Graph {
    markings: Vec<LocalMarking>,
    duties: Vec<BTreeSet<Duty>>,
    steps: Vec<Vec<(usize, Vec<Duty>)>>,
}

impl Graph {
    fn new(semantics: &Semantics<'_>) -> Option<Self> {
        let markings: Vec<LocalMarking> = reachable(semantics)?.into_keys().collect();
        let steps = markings.iter().map(|marking| {
            let mut steps = Vec::new();
            _ = semantics.for_each_step(marking, |step| {
                let mut next = marking.clone();
                step.apply(&mut next);
                steps.push((markings.binary_search(&next).unwrap(), semantics.duties_met(step)));
                ControlFlow::<()>::Continue(())
            });
            steps
        });
        let duties = markings.iter().map(|marking| semantics.duties(marking)).collect();
        Some(Self { duties, steps: steps.collect(), markings })
    }

    /// Whether a fair run can stay within these markings.
    fn can_stay(&self, within: &BTreeSet<usize>) -> bool {
        let mut sccs: Vec<BTreeSet<usize>> = Vec::new();
        let next = |at: usize| self.steps[at].iter().map(|s| s.0).filter(|to| within.contains(to));
        strongly_connected(self.markings.len(), within.iter().copied(), next, |scc| {
            sccs.push(scc.iter().copied().collect());
        });
        sccs.iter().any(|scc| {
            let steps = scc.iter().flat_map(|&at| &self.steps[at]).filter(|s| scc.contains(&s.0));
            let met: BTreeSet<&Duty> = steps.flat_map(|step| &step.1).collect();
            let is_broken = |duty: &Duty| {
                !met.contains(duty)
                    && (duty.fair.is_some() || scc.iter().all(|&at| self.duties[at].contains(duty)))
            };
            let kept = scc.iter().copied().filter(|&at| !self.duties[at].iter().any(is_broken));
            let kept: BTreeSet<usize> = kept.collect();
            kept == *scc || self.can_stay(&kept)
        })
    }

    /// Tries every component for each variable past those that are `pinned`.
    fn violates(&self, instance: &Instance, goal: &Goal, pinned: &[usize]) -> bool {
        if let Some(variable) = goal.pattern.variables.get(pinned.len()) {
            let typed =
                (0..instance.size()).filter(|&c| Some(instance.components()[c].ty) == variable.ty);
            return typed
                .into_iter()
                .any(|c| self.violates(instance, goal, &[pinned, &[c]].concat()));
        }
        let interactions = goal.pattern.interactions.iter().map(|atom| {
            let args: Vec<usize> = atom.args.iter().map(|var| pinned[var.index()]).collect();
            instance.interactions().iter().position(|i| i.ty == atom.ty && i.components == args)
        });
        let Some(interactions) = interactions.collect() else { return false };
        let at = Witness { components: pinned.to_vec(), interactions };
        let all = 0..self.markings.len();
        self.can_stay(&all.filter(|&m| goal.holds_at(instance, &self.markings[m], &at)).collect())
    }
}

fn search(instance: &Instance, pattern: &Pattern, symmetry: bool) -> Option<Counterexample> {
    let property = Property::Forever(pattern.clone());
    let mut search =
        Search::new(instance.clone(), None, &property, symmetry, &Budget::default()).unwrap();
    loop {
        match search.advance(0).unwrap() {
            Searched::Paused => {}
            Searched::Safe => return None,
            Searched::Violation(found) => return Some(found),
        }
    }
}

/// A few busy workers that are all symmetric, and a hub, with patterns that hinge on fairness.
fn workers(rng: &mut Rng) -> String {
    let mut text = String::new();
    for (ty, states) in [("H", &["a", "b"][..]), ("C", &["a", "b", "c", "d"])] {
        text += &format!("component {ty} {{ states {};", states.join(", "));
        for at in 0..states.len() + 2 + rng.below(2) {
            let onward = states[(at + 1) % states.len()];
            let to = if at < states.len() { onward } else { rng.pick(states) };
            let port = if at < 2 { ["-p", "-q"][at] } else { rng.pick(&["-p", "-q", ""]) };
            let word = rng.pick(&["", "", "", "fair", "fair", "may"]);
            text += &format!(" {word} {} {port}-> {to};", states[at % states.len()]);
        }
        text += " }\n";
    }
    for port in ["p", "q"] {
        let parts = rng.pick(&[
            "any C.#, any H.#",
            "any H.#, any C.#",
            "any C.#, any C.#",
            "any C.#, any C.p",
            "any C.#, any ready C.q",
            "any H.#, all ready C.#",
            "any C.#",
        ]);
        text += &format!("interaction I{port}({});\n", parts.replace('#', port));
    }
    text += &format!("rule R() <- H@a(_) * repeat {} {{ C@a(_) }};\n", 2 + rng.below(2));
    for number in 0..4 {
        let [some, others] = [(); 2].map(|()| {
            rng.pick(&["a", "b", "c", "{a, b}", "{b, c}", "{b, c, d}", "{a, b, c}", "{a, c, d}"])
        });
        let bad = match rng.below(6) {
            0 => format!("C@{some}(_) * all C@{others}"),
            1 => format!("C@{some}(_) * C@{}(_)", rng.pick(&[some, others])),
            2 => format!("if count(C@{some}) {} 1", rng.pick(&["==", ">=", "!=", "<="])),
            3 => format!("H@{}(_)", rng.pick(&["a", "b"])),
            _ => format!("C@{some}(_)"),
        };
        text += &format!("prove it{number}: R() never forever {bad};\n");
    }
    text
}

#[test]
fn the_search_finds_a_lasso_exactly_if_a_plain_one_does() {
    let (mut safe, mut rests, mut loops) = (0, 0, 0);
    for seed in seeds(120) {
        let mut rng = Rng::new(seed);
        let text = match seed % 3 {
            0 => crowd(&mut rng).replace("never", "never forever"),
            _ => workers(&mut rng),
        };
        let (_shown, system) = (Shown(seed, &text), System::parse(&text).unwrap());
        let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
        let instance = grammar.smallest_instance().unwrap();
        let Some(graph) = Graph::new(&Semantics::new(&instance)) else { continue };
        for check in system.checks() {
            let Property::Forever(pattern) = &check.property else { unreachable!() };
            if pattern.variables.len() > 4 {
                continue;
            }
            let expected = graph.violates(&instance, &pattern.clone().into(), &[]);
            for symmetry in [false, true] {
                let found = search(&instance, pattern, symmetry);
                assert_eq!(found.is_some(), expected, "{} with symmetry {symmetry}", check.name);
                match &found {
                    None => safe += 1,
                    Some(bug) if bug.loop_from() == Some(bug.steps().len()) => rests += 1,
                    Some(_) => loops += 1,
                }
                found
                    .iter()
                    .for_each(|bug| assert!(bug.diagnosis(&check.property).findings.len() > 1));
            }
        }
    }
    assert!(safe.min(rests).min(loops) >= seeds(120).count() / 4, "{safe}, {rests}, {loops}");
}

#[test]
fn fairness_is_owed_to_each_component_and_not_to_its_orbit() {
    let spec = |bad| {
        format!(
            "component R {{ states here, there, gone; may here -> there; there -> there; fair there -> gone; }}
             component S {{ states a, b, c; a -> b; b -> c; c -> a; }}
             prove it: repeat 3 {{ R@here(_) }} * repeat 3 {{ S@a(_) }} never forever {bad};"
        )
    };
    for (bad, is_violated) in [
        ("if count(R@there) > 0", false),
        ("if count(S@a) == 1", false),
        ("if count(S@a) > 1", true),
        ("if count(S@c) == 0", false),
        ("S@{a, b}(_)", false),
    ] {
        let (grammar, Property::Forever(pattern)) = first_check(&spec(bad)) else { unreachable!() };
        let found = search(&grammar.smallest_instance().unwrap(), &pattern, true);
        assert_eq!(found.is_some(), is_violated, "{bad}");
    }
}

#[test]
fn a_short_loop_is_found_in_an_instance_that_is_too_large_to_finish() {
    let (grammar, property) = first_check(
        "component Bit { states a, b, c; may a -> b; may b -> c; }
         component Spinner { states spinning; on _; }
         prove it: Spinner(_) * repeat 60 { Bit@a(_) } never forever Spinner(_);",
    );
    let instance = grammar.smallest_instance().unwrap();
    let mut search = Search::new(instance, None, &property, false, &Budget::default()).unwrap();
    assert!(matches!(search.advance(3_000_000), Ok(Searched::Violation(_))));
}

#[test]
fn a_marking_with_countless_steps_does_not_make_a_slice_overrun() {
    let (grammar, property) = first_check(
        "component Coin { states a, b, c; a -toss-> b; a -toss-> c; b -> b; c -> c; }
         interaction Toss(any Coin.toss, all Coin.toss);
         prove it: repeat 60 { Coin@{a, b}(_) } never forever all Coin@a;",
    );
    let instance = grammar.smallest_instance().unwrap();
    let budget = Budget::default().within_work(2_000_000);
    let mut search = Search::new(instance, None, &property, false, &budget).unwrap();
    assert!(matches!(search.advance(500_000), Ok(Searched::Paused)));
}

const GATE: &str = "
    component Gate { states shut, open; shut -> open; open -> shut; open -pass-> open; }
    component Walker { states out, past; out -pass-> past; }
    interaction Pass(any Walker.pass, any Gate.pass);
    prove it: Gate@shut(_) * Walker@out(_) never forever Walker@out(_);";

/// What the replay says of a lasso of [`GATE`] with these steps, in a spec with the same local states.
fn fault(spec: &str, steps: std::ops::Range<usize>, loop_from: Option<usize>) -> String {
    let (grammar, property) = first_check(GATE);
    let bug = first_bug(&grammar, &property);
    assert_eq!((bug.steps().len(), bug.loop_from()), (2, Some(0)));
    let (grammar, property) = first_check(spec);
    let (instance, steps) = (grammar.smallest_instance().unwrap(), bug.local_steps[steps].to_vec());
    let planted = Counterexample::new(instance, bug.local_start, steps, bug.witness);
    replay_counterexample(&Counterexample { loop_from, ..planted }, &property)
        .err()
        .unwrap_or_default()
}

#[test]
fn the_replay_refuses_each_kind_of_wrong_loop() {
    assert_eq!(fault(GATE, 0..2, Some(0)), "");
    let changed = |from: &str, to: &str| GATE.replace(from, to);
    let starvation = |of: &str| changed("forever Walker@out(_)", &format!("starvation of {of}"));
    assert_eq!(fault(&starvation("Walker@out until @past"), 0..2, Some(0)), "");
    for (spec, steps, loop_from, expected) in [
        (GATE.to_owned(), 0..2, None, "missing or out of place"),
        (GATE.to_owned(), 0..2, Some(3), "missing or out of place"),
        (GATE.to_owned(), 0..1, Some(0), "does not return"),
        (GATE.to_owned(), 1..2, Some(0), "step 1 is not enabled"),
        (GATE.to_owned(), 0..2, Some(2), "Gate#0, which always has a due step"),
        (changed("out -pass->", "fair out -pass->"), 0..2, Some(0), "Walker#1, which never takes"),
        (
            changed("open -pass-> open;", "fair open -pass-> open;"),
            0..2,
            Some(0),
            "Gate#0, which never",
        ),
        (changed("open -pass-> open;", "on pass;"), 0..2, Some(0), "Walker#1, which always has"),
        (
            changed("forever Walker@out(_)", "forever Walker@out(_) * all Gate@shut"),
            0..2,
            Some(0),
            "leaves",
        ),
        (starvation("Walker@out until @out"), 0..2, Some(0), "serves the component"),
        (starvation("Walker@past until @past"), 0..2, Some(0), "has not asked"),
    ] {
        let fault = fault(&spec, steps, loop_from);
        assert!(fault.contains(expected), "`{fault}` is not `{expected}`");
    }
}
