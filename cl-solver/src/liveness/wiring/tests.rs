//! Holds the wiring rule against real loops of small instances: it must allow every fair one.

use std::ops::ControlFlow;

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, LocalMarking, LocalShift, Semantics, Step};
use cl_core::lower::Goal;
use cl_core::system::{ComponentTypeId, LabelId, LocalId, LocalMove, LocalSet, System};
use cl_testkit::{Rng, liveness_design, seeds};

use super::local_limits::Granularity;
use super::{Limit, Role, target};
use crate::budget::{Budget, Exhausted};
use crate::lazy::testing::{Acceptor, has_candidate_within};

/// Small components with random moves, and interactions with every kind of participant and scope.
fn dense_spec(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut spec = String::new();
    for name in ["A", "B"] {
        spec += &format!("component {name} {{ states s0, s1, s2; ");
        let extra = Vec::from_iter((0..2 + rng.below(3)).map(|_| rng.pick(&["p", "q", "r", ""])));
        for port in ["p", "q", "r"].into_iter().chain(extra) {
            let arrow = match port {
                "" => "->".to_owned(),
                "r" => format!("-r({})->", rng.pick(&["0", "1", "v: 0..=1"])),
                port => format!("-{port}->"),
            };
            let mark = rng.pick(&["", "", "", "may", "fair", "fair"]);
            spec += &format!("{mark} s{} {arrow} s{}; ", rng.below(3), rng.below(3));
        }
        spec += "}\n";
    }
    spec +=
        &format!("interaction Next(A.{0}, A.{1});\n", rng.pick(&["p", "q"]), rng.pick(&["p", "q"]));
    spec += "interaction Spoke(A.r(v), B.r(v));\n";
    for number in 0..1 + rng.below(2) {
        let owner = rng.pick(&["any A", "any B"]);
        let mut parts = vec![format!("{owner}.{}", rng.pick(&["p", "q"]))];
        for ty in ["A", "B"].into_iter().skip(rng.below(2)).take(1 + rng.below(2)) {
            let role = rng.pick(&["any", "any", "all", "any ready", "all ready"]);
            let scope = match (owner, ty, rng.below(5)) {
                (.., 0) => "before",
                (.., 1) => "after",
                ("any A", "A", 2) => "via Next",
                ("any A", "B", 2) | ("any B", "A", 2) => "via Spoke",
                _ => "",
            };
            parts.push(format!("{role} {ty}.{} {scope}", rng.pick(&["p", "q"])));
        }
        spec += &format!("interaction Wide{number}({});\n", parts.join(", "));
    }
    spec + "rule Row(&b, x, x) <- A(x) * Spoke(x, b);
        rule Row(&b, x, z) <- exists y. A(x) * Next(x, y) * Row(b, y, z);
        rule Row(&b, x, z) <- exists y, c. Row(c, y, z) * B(c) * Next(y, x) * A(x) * Spoke(x, b);
        rule Net() <- exists b, x, z. B(b) * Row(b, x, z);
        rule Net() <- exists b, t, x, z. Row(b, x, z) * A(t) * Next(t, x) * Next(z, t) * B(b);
        prove p: Net() never deadlock;"
}

/// Markings that follow each other in a circle, with the steps between them. A rest has no steps.
struct Loop<'a> {
    instance: &'a Instance,
    markings: Vec<LocalMarking>,
    steps: Vec<Step>,
}

impl<'a> Loop<'a> {
    /// Walks from a random marking, under a scheduler that may shun some moves.
    fn random(instance: &'a Instance, rng: &mut Rng) -> Option<Self> {
        let own = |c| instance.type_of(c).behaviour.reachable_from(instance.local_starts(c));
        let start = (0..instance.size()).map(|c| rng.pick(&Vec::from_iter(own(c).iter())));
        let mut walk = Self { instance, markings: vec![start.collect()], steps: Vec::new() };
        let shunned = Vec::from_iter((0..rng.below(3)).map(|_| rng.below(instance.size())));
        let only_due = rng.below(2) == 0;
        for _ in 0..4 + rng.below(40) {
            let mut marking = walk.markings.last()?.clone();
            let mut steps = walk.enabled(&marking);
            steps.retain(|step| step.shifts.iter().all(|s| !shunned.contains(&s.component)));
            steps.retain(|step| !only_due || walk.is_due(step));
            if steps.is_empty() {
                return Some(Self { instance, markings: vec![marking], steps });
            }
            let step = steps.swap_remove(rng.below(steps.len()));
            step.apply(&mut marking);
            walk.steps.push(step);
            walk.markings.push(marking);
        }
        let last = walk.markings.pop()?;
        let first = walk.markings.iter().position(|marking| *marking == last)?;
        let (markings, steps) = (walk.markings.split_off(first), walk.steps.split_off(first));
        Some(Self { instance, markings, steps })
    }

    fn enabled(&self, marking: &[LocalId]) -> Vec<Step> {
        let mut steps: Vec<Step> = Vec::new();
        let _ = Semantics::new(self.instance).for_each_step(marking, |step| {
            steps.push(step.clone());
            ControlFlow::<()>::Continue(())
        });
        steps
    }

    /// The move of a participant, and whether it takes part singly.
    fn taken(&self, step: &Step, shift: &LocalShift) -> ((LabelId, LocalMove), bool) {
        let local = LocalMove { from: shift.from, to: shift.to };
        let Some(at) = step.interaction else { return ((LabelId::INTERNAL, local), true) };
        let ty = &self.instance.system()[self.instance.interactions()[at].ty];
        ((ty.cases[step.case].labels[shift.part], local), ty.parts[shift.part].role.is_single())
    }

    fn is_due(&self, step: &Step) -> bool {
        !step.shifts.iter().any(|shift| {
            let ((label, local), is_single) = self.taken(step, shift);
            is_single && self.instance.type_of(shift.component).behaviour.is_optional(label, local)
        })
    }

    fn owns_due(&self, steps: &[Step], component: usize) -> bool {
        steps.iter().any(|step| step.shifts[0].component == component && self.is_due(step))
    }

    fn is_fair(&self) -> bool {
        let enabled = Vec::from_iter(self.markings.iter().map(|marking| self.enabled(marking)));
        (0..self.instance.size()).all(|c| {
            let weak = self.owns_due(&self.steps, c) || !enabled.iter().all(|e| self.owns_due(e, c));
            weak && self.instance.type_of(c).behaviour.fair_moves().iter().all(|fair| {
                let takes = |step: &Step| {
                    let mut own = step.shifts.iter().filter(|shift| shift.component == c);
                    own.any(|shift| matches!(self.taken(step, shift), (m, true) if fair.moves.contains(&m)))
                };
                self.steps.iter().any(takes)
                    || !enabled.iter().flatten().any(|step| self.is_due(step) && takes(step))
            })
        })
    }

    /// Exactly what these components do in the loop.
    fn role(&self, components: &[usize]) -> Role {
        let mut role =
            Role { locals: LocalSet::default(), moves: Vec::new(), waits: LocalSet::default() };
        for marking in &self.markings {
            let enabled = self.enabled(marking);
            role.locals.extend(components.iter().map(|&c| marking[c]));
            let waiting = components.iter().filter(|&&c| !self.owns_due(&enabled, c));
            role.waits.extend(waiting.map(|&c| marking[c]));
        }
        for step in &self.steps {
            let own = step.shifts.iter().filter(|shift| components.contains(&shift.component));
            role.moves.extend(own.map(|shift| self.taken(step, shift).0));
        }
        role.moves.sort_unstable();
        role.moves.dedup();
        role
    }

    /// A limit that the loop keeps to, with up to two components pinned. Some of its roles are exact,
    /// and the others allow everything.
    fn limit(&self, rng: &mut Rng) -> Limit {
        let (system, size) = (self.instance.system(), self.instance.size());
        let mut pins = Vec::from_iter((0..rng.below(3)).map(|_| rng.below(size)));
        pins.dedup();
        let type_of = |component: usize| self.instance.components()[component].ty;
        let mut role = |ty: ComponentTypeId, components: &[usize]| {
            let behaviour = &system[ty].behaviour;
            let labels = (0..behaviour.labels().len()).map(LabelId::new);
            let moves = labels.flat_map(|l| behaviour.moves(l).iter().map(move |&m| (l, m)));
            let all =
                Role { locals: behaviour.all(), moves: moves.collect(), waits: behaviour.all() };
            if rng.below(3) == 0 { all } else { self.role(components) }
        };
        let (mut goal, mut pinned, mut rest) = (Goal::default(), Vec::new(), Vec::new());
        for &pin in &pins {
            goal.pattern.add_component(type_of(pin), self.role(&[pin]).locals);
            pinned.push(role(type_of(pin), &[pin]));
        }
        for ty in (0..system.component_types().len()).map(ComponentTypeId::new) {
            let others = (0..size).filter(|c| type_of(*c) == ty && !pins.contains(c));
            rest.push(role(ty, &Vec::from_iter(others)));
        }
        Limit { goal, pinned, rest }
    }
}

#[derive(Debug, Default)]
struct Tally {
    fair_rests: usize,
    fair_cycles: usize,
    unfair_refused: usize,
    cut_short: usize,
}

fn try_loops(spec: &str, seed: u64, tally: &mut Tally) {
    let system = System::parse(spec).unwrap_or_else(|errors| panic!("{errors}\n{spec}"));
    let grammar = Grammar::of_check(&system, &system.checks()[0]).unwrap();
    let mut rng = Rng::new(seed);
    for tree in grammar.trees().map_while(Result::ok).take(5) {
        let unfolding = tree.unfold(&grammar);
        let instance = &unfolding.instance;
        for _ in (0..4).filter(|_| (1..=6).contains(&instance.size())) {
            let Some(found) = Loop::random(instance, &mut rng) else { continue };
            let (limit, granularity) = (
                found.limit(&mut rng),
                rng.pick(&[Granularity::Values, Granularity::Ports, Granularity::Whole]),
            );
            let budget = Budget::default().within_work(300_000);
            let mut judge = || {
                let target = target(&grammar, &limit, granularity, &budget)?;
                let (mut acceptor, mut is_allowed) =
                    (Acceptor::new(&grammar, &target, &budget)?, false);
                for marking in &found.markings {
                    is_allowed = is_allowed || acceptor.accepts(&tree, &unfolding, marking)?;
                }
                if !found.is_fair() {
                    tally.unfair_refused += usize::from(!is_allowed);
                    return Ok(());
                }
                let context = || {
                    format!(
                        "seed {seed}\n{spec}\n{limit:?}\n{:?}\n{:?}",
                        found.markings, found.steps
                    )
                };
                assert!(is_allowed, "{}", context());
                *(if found.steps.is_empty() {
                    &mut tally.fair_rests
                } else {
                    &mut tally.fair_cycles
                }) += 1;
                // A round keeps only the keys that no other covers, and must still find such a marking.
                assert!(
                    has_candidate_within(&grammar, target, instance.size(), &budget)?,
                    "{}",
                    context()
                );
                Ok::<(), Exhausted>(())
            };
            let is_cut_short = judge().is_err();
            tally.cut_short += usize::from(is_cut_short);
        }
    }
}

fn assert_allows_fair_loops(spec: impl Fn(u64) -> String) {
    let mut tally = Tally::default();
    seeds(30).for_each(|seed| try_loops(&spec(seed), seed, &mut tally));
    println!("{tally:?}");
    assert!(
        tally.fair_rests > 0 && tally.fair_cycles > 20 && tally.unfair_refused > 20,
        "{tally:?}"
    );
}

#[test]
fn every_fair_loop_is_allowed_whoever_takes_part() {
    assert_allows_fair_loops(dense_spec);
}

#[test]
fn every_fair_loop_of_a_random_design_is_allowed() {
    assert_allows_fair_loops(|seed| liveness_design(seed).to_string());
}
