//! The monitor accepts exactly what the naive interpreter can take, and tours cover all of it.

use std::collections::{BTreeMap, BTreeSet};

use cl_core::instance::Instance;
use cl_core::system::{InteractionTypeId, Kind, Role};
use cl_solver::monitor::{Action, Tours, Tracker, observe};
use cl_testkit::naive::{Behaviour, Marking, Model};
use cl_testkit::spec::Who;
use cl_testkit::{Rng, seeds};

use crate::case::{Case, Translation, query};

/// A step as the interpreter takes it, with what an observer sees of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    action: Option<Action>,
    /// Each component, with its local states before and after.
    shifts: Vec<[usize; 3]>,
}

type Markings = BTreeSet<Marking>;

/// The whole behaviour of one instance, by the interpreter.
struct Graph {
    starts: Markings,
    edges: BTreeMap<Marking, Vec<(Move, Marking)>>,
}

impl Graph {
    fn new(behaviour: &Behaviour<'_>, instance: &Instance, most: usize) -> Option<Self> {
        let layers = behaviour.reachable(most)?;
        let edges = layers.iter().flatten().map(|marking| {
            let steps = behaviour.steps(marking).into_iter().map(|step| {
                let action = step.interaction.map(|at| {
                    let ty = behaviour.instance.interactions[at].0;
                    let parts = behaviour.model.spec.interactions[ty].iter().enumerate();
                    let seen =
                        parts.filter(|(_, part)| part.is_single() || part.who == Who::AnyReady);
                    let taker = |at| step.shifts.iter().find(|s| s.part == at).map(|s| s.component);
                    let ty = InteractionTypeId::new(ty);
                    let names = instance.system()[ty].values.iter().map(|value| &value.0[1..]);
                    let values = names.map(|n| step.values[n.parse::<usize>().unwrap()] as u16);
                    let components = seen.map(|(at, _)| taker(at)).collect();
                    Action { ty, components, values: values.collect() }
                });
                let shifts = step.shifts.iter().map(|s| [s.component, s.from, s.to]).collect();
                (Move { action, shifts }, step.after(marking))
            });
            (marking.clone(), steps.collect())
        });
        Some(Self { starts: behaviour.starts().into_iter().collect(), edges: edges.collect() })
    }

    fn moves(&self) -> impl Iterator<Item = &Move> {
        self.edges.values().flatten().map(|edge| &edge.0)
    }

    fn after(&self, markings: &Markings, action: Option<&Action>) -> Markings {
        let edges = markings.iter().flat_map(|marking| &self.edges[marking]);
        edges.filter(|edge| edge.0.action.as_ref() == action).map(|edge| edge.1.clone()).collect()
    }

    /// With all that internal steps lead to.
    fn closed(&self, mut markings: Markings) -> Markings {
        let mut new = markings.clone();
        while !new.is_empty() {
            new = &self.after(&new, None) - &markings;
            markings.extend(new.iter().cloned());
        }
        markings
    }

    /// The moves on the runs whose actions are exactly these.
    fn moves_along(&self, tour: &[Action]) -> BTreeSet<&Move> {
        let mut layers = vec![self.closed(self.starts.clone())];
        for (at, action) in tour.iter().enumerate() {
            layers.push(self.closed(self.after(&layers[at], Some(action))));
        }
        let (mut moves, mut later) = (BTreeSet::new(), Markings::new());
        for (at, layer) in layers.iter().enumerate().rev() {
            // The markings from which the rest of the tour can be taken.
            let mut live = if at == tour.len() { layer.clone() } else { Markings::new() };
            loop {
                let known = live.len();
                for (from, (step, to)) in
                    layer.iter().flat_map(|m| self.edges[m].iter().map(move |e| (m, e)))
                {
                    let goes_on = match &step.action {
                        None => live.contains(to),
                        Some(action) => tour.get(at) == Some(action) && later.contains(to),
                    };
                    if goes_on {
                        moves.insert(step);
                        live.insert(from.clone());
                    }
                }
                if live.len() == known {
                    break;
                }
            }
            assert!(!live.is_empty(), "no run has the actions {tour:?}");
            later = live;
        }
        moves
    }
}

/// Calls `test` for small instances of random specs, and says for how many.
fn for_each_instance(
    cases: u64,
    mut test: impl FnMut(&Case, Translation<'_>, &Instance, &Graph),
) -> usize {
    let mut tested = 0;
    for (case, system) in seeds(cases).filter_map(|seed| Case::design(seed).accepted()) {
        let (model, grammar) =
            (Model::of_check(&case.spec, 0), query(&system, 0).grammar().unwrap());
        let translation = Translation { model: &model, system: grammar.system() };
        for instance in (2..=5).filter_map(|size| grammar.instance_of_size(size).unwrap()) {
            let behaviour = Behaviour::new(&model, translation.instance(&instance));
            if let Some(graph) = Graph::new(&behaviour, &instance, 200) {
                test(&case, translation, &instance, &graph);
                tested += 1;
            }
        }
    }
    tested
}

/// Any action of the right shape, which may name anybody and have any values.
fn arbitrary(rng: &mut Rng, instance: &Instance) -> Action {
    let types = instance.system().interaction_types();
    let ty = rng.below(types.len());
    let parts = types[ty].parts.iter().filter(|p| p.role.is_single() || p.role == Role::AnyReady);
    let components = parts.map(|part| {
        let is_nobody = part.role == Role::AnyReady && rng.below(2) == 0;
        let mut draws = (0..4).map(|_| rng.below(instance.size()));
        let of_type = draws.find(|&c| instance.components()[c].ty == part.ty);
        (!is_nobody).then(|| of_type.unwrap_or_else(|| rng.below(instance.size() + 1)))
    });
    let components = components.collect();
    let bound = |kind| match kind {
        Kind::Enum(id) => instance.system().enums()[id.index()].values.len(),
        Kind::Bool => 2,
        Kind::Number => 5,
    };
    let values = types[ty].values.iter().map(|value| rng.below(bound(value.1)) as u16).collect();
    Action { ty: InteractionTypeId::new(ty), components, values }
}

#[test]
fn the_monitor_accepts_exactly_what_the_interpreter_can_take() {
    let (mut accepted, mut refused, mut by_nobody) = (0, 0, 0);
    for_each_instance(60, |case, translation, instance, graph| {
        let mut rng = Rng::new(instance.size() as u64);
        let ever: BTreeSet<&Action> = graph.moves().filter_map(|m| m.action.as_ref()).collect();
        let ever = Vec::from_iter(ever);
        let (mut tracker, mut markings) =
            (Tracker::new(instance.clone()), graph.closed(graph.starts.clone()));
        for _ in 0..if ever.is_empty() { 0 } else { 30 } {
            let edges = markings.iter().flat_map(|marking| &graph.edges[marking]);
            let now: BTreeSet<&Action> = edges.filter_map(|edge| edge.0.action.as_ref()).collect();
            let action = match rng.below(3) {
                0 if !now.is_empty() => rng.pick(&Vec::from_iter(now.iter().copied())).clone(),
                1 => arbitrary(&mut rng, instance),
                _ => rng.pick(&ever).clone(),
            };
            let answer = observe(&mut tracker, &action);
            assert_eq!(answer.is_ok(), now.contains(&action), "{action:?}: {answer:?}\n{case}");
            if let Err(refusal) = answer {
                let allowed = BTreeSet::from_iter(&refusal.allowed);
                let is_cut = allowed.len() == 256 && allowed.is_subset(&now);
                assert!(allowed == now || is_cut, "{}\n{case}", refusal.text);
                refused += 1;
            } else {
                markings = graph.closed(graph.after(&markings, Some(&action)));
                accepted += 1;
                by_nobody += usize::from(action.components.contains(&None));
            }

            // The markings are the whole product of the monitor's sets.
            let mut product = 1;
            for (c, component) in instance.components().iter().enumerate() {
                let ours = tracker.locals(c).iter().map(|l| translation.local(component.ty, l));
                let theirs = BTreeSet::from_iter(markings.iter().map(|marking| marking[c]));
                assert_eq!(BTreeSet::from_iter(ours), theirs, "{action:?}\n{case}");
                product *= theirs.len();
            }
            assert_eq!(product, markings.len(), "{action:?}\n{case}");
        }
    });
    println!("{accepted} accepted, of which {by_nobody} with nobody ready; {refused} refused");
    assert!(seeds(60).count() < 60 || accepted.min(refused) > 1_000 && by_nobody > 20);
}

#[test]
fn tours_take_every_move_that_the_interpreter_finds() {
    let tested = for_each_instance(40, |case, _, instance, graph| {
        let tours = Tours::new(instance.clone()).unwrap();
        let taken: BTreeSet<&Move> = tours.flat_map(|tour| graph.moves_along(&tour)).collect();
        assert_eq!(taken, graph.moves().collect(), "{case}");
    });
    assert!(seeds(40).count() < 40 || tested > 40, "{tested}");
}
