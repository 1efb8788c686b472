//! Takes random steps in one instance, until the run violates the property or nothing is enabled.
//!
//! A run violates a liveness property when it comes to rest, or closes a fair loop, while the same
//! components stay in the pattern or the same one starves.

use std::hash::BuildHasher;

use cl_core::instance::{Instance, LocalMarking, LocalShift, Semantics, Step, Witness};
use cl_core::system::{LabelId, LocalId, Property};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Finder, Judge};
use crate::report::{Counterexample, Ending, Simulation};

/// The work of one step of the plain semantics for each component and interaction.
const STEP_WORK: usize = 10;
/// Checking a loop for fairness replays it. For each step of the run, only so many steps may be
/// replayed, which keeps the time linear.
const LOOP_STEPS_PER_STEP: usize = 4;

/// A run of at most `most` steps. Each choice is `below(n)`, a random number less than n.
pub fn simulate(
    instance: Instance,
    property: &Property,
    most: usize,
    budget: &Budget,
    below: &mut impl FnMut(usize) -> usize,
) -> Simulation {
    let starts = (0..instance.size()).map(|c| instance.local_starts(c));
    let start: Vec<LocalId> = starts.filter_map(|all| all.iter().nth(below(all.len()))).collect();
    let mut run = Run::new(&instance, property, start.clone(), budget);
    let end = run.take_steps(most, below);
    let Run { steps, witness, marking, judge, .. } = run;
    let has_finished = (0..marking.len()).all(|c| judge.semantics.is_final(&marking, c));
    let mut run = Counterexample::new(instance, start, steps, None);
    let ending = match end {
        Ok(End::Violation { loop_from }) => {
            (run.witness, run.loop_from) = (witness, loop_from);
            Ending::Violation(run.diagnosis(property))
        }
        Ok(End::Stuck) if has_finished => Ending::Finished,
        Ok(End::Stuck) => Ending::Deadlock(run.diagnosis(&Property::Deadlock)),
        Ok(End::Stopped) if is_liveness(property) => Ending::StoppedWithoutLoop,
        Ok(End::Stopped) => Ending::Stopped,
        Err(exhausted) => Ending::CutShort(exhausted.resource),
    };
    Simulation { run, ending }
}

fn is_liveness(property: &Property) -> bool {
    matches!(property, Property::Forever(_) | Property::Starvation { .. })
}

enum End {
    Violation {
        loop_from: Option<usize>,
    },
    /// No step is enabled.
    Stuck,
    /// The run has as many steps as were asked for.
    Stopped,
}

struct Run<'a> {
    property: &'a Property,
    judge: Judge<'a>,
    finder: Option<Finder<'a>>,
    marking: LocalMarking,
    steps: Vec<Step>,
    /// Where the pattern lies, or who starves. It is kept for as long as it holds.
    witness: Option<Witness>,
    /// The step at which each marking was first seen with that witness, by the marking's hash.
    seen: FxHashMap<u64, usize>,
    /// For each component that has asked and is not yet served, the step at which it asked.
    asked_at: Vec<Option<usize>>,
    /// How many steps of loops have been replayed.
    replayed: usize,
    meter: Meter,
}

impl<'a> Run<'a> {
    fn new(
        instance: &'a Instance,
        property: &'a Property,
        start: LocalMarking,
        budget: &Budget,
    ) -> Self {
        let pattern = match property {
            Property::Pattern(pattern) | Property::Forever(pattern) => Some(pattern),
            _ => None,
        };
        Self {
            property,
            judge: Judge::new(instance, property),
            finder: pattern.map(|pattern| Finder::new(instance, pattern)),
            asked_at: vec![None; start.len()],
            marking: start,
            steps: Vec::new(),
            witness: None,
            seen: FxHashMap::default(),
            replayed: 0,
            meter: budget.meter(Phase::Search, "steps"),
        }
    }

    fn take_steps(
        &mut self,
        most: usize,
        below: &mut impl FnMut(usize) -> usize,
    ) -> Result<End, Exhausted> {
        let instance = self.judge.semantics.instance();
        let mut actors: Vec<usize> = (0..instance.interactions().len() + instance.size()).collect();
        let cases = instance.system().interaction_types().iter().map(|ty| ty.cases.len());
        let (work, mut bytes) = (STEP_WORK * (actors.len() + cases.sum::<usize>()), 0);
        loop {
            self.meter.tick(work)?;
            if let Some(violation) = self.violation(work)? {
                return Ok(violation);
            }
            match random_step(&self.judge.semantics, &self.marking, &mut actors, below) {
                None => return Ok(End::Stuck),
                Some(_) if self.steps.len() == most => return Ok(End::Stopped),
                Some(step) => {
                    bytes += 4 * (size_of::<Step>() + size_of_val(&step.shifts[..]));
                    self.meter.hold(self.steps.len(), bytes)?;
                    step.apply(&mut self.marking);
                    self.steps.push(step);
                }
            }
        }
    }

    /// Whether the run so far violates the property. `work` is that of one step.
    fn violation(&mut self, work: usize) -> Result<Option<End>, Exhausted> {
        let (now, starving) = (self.steps.len(), self.longest_starving());
        if self.witness.is_none() || !self.judge.is_bad(&self.marking, self.witness.as_ref()) {
            self.seen = FxHashMap::default();
            self.witness = match &mut self.finder {
                Some(finder) => finder.find(&self.marking, &mut self.meter)?,
                None => starving.map(|c| Witness { components: vec![c], interactions: Vec::new() }),
            };
            if !self.judge.is_bad(&self.marking, self.witness.as_ref()) {
                return Ok(None);
            }
        }
        if !is_liveness(self.property) {
            return Ok(Some(End::Violation { loop_from: None }));
        }
        // A marking that is new closes an empty loop, which is a violation if the run may rest there.
        let first = *self.seen.entry(FxBuildHasher.hash_one(&self.marking)).or_insert(now);
        if self.replayed + (now - first) > LOOP_STEPS_PER_STEP * now {
            return Ok(None);
        }
        self.replayed += now - first;
        self.meter.tick(work * (now - first))?;
        let closed =
            self.judge.check_loop(&self.marking, &self.steps[first..], 0, self.witness.as_ref());
        Ok(closed.is_ok().then_some(End::Violation { loop_from: Some(first) }))
    }

    /// For a starvation, notes who has asked, and gives the component that has waited longest.
    fn longest_starving(&mut self) -> Option<usize> {
        let Property::Starvation { of, until } = self.property else { return None };
        let components = self.judge.semantics.instance().components();
        for (c, (asked_at, &local)) in self.asked_at.iter_mut().zip(&self.marking).enumerate() {
            let asks = components[c].ty == of.ty && of.locals.contains(local);
            *asked_at =
                asked_at.or(asks.then_some(self.steps.len())).filter(|_| !until.contains(local));
        }
        (0..components.len()).filter_map(|c| Some((self.asked_at[c]?, c))).min().map(|(_, c)| c)
    }
}

/// A step of a random actor that has one. An *actor* is an interaction or, numbered after those,
/// a component with its internal moves. Each enabled actor is as likely, however many steps it has.
fn random_step(
    semantics: &Semantics<'_>,
    marking: &[LocalId],
    actors: &mut [usize],
    below: &mut impl FnMut(usize) -> usize,
) -> Option<Step> {
    let instance = semantics.instance();
    (0..actors.len()).find_map(|tried| {
        actors.swap(tried, tried + below(actors.len() - tried));
        let Some(component) = actors[tried].checked_sub(instance.interactions().len()) else {
            return semantics.random_step_of(actors[tried], marking, below);
        };
        let behaviour = &instance.type_of(component).behaviour;
        let moves = behaviour.moves_from(LabelId::INTERNAL, marking[component]);
        if moves.is_empty() {
            return None;
        }
        let taken = moves[below(moves.len())];
        let shift = LocalShift { component, part: 0, from: taken.from, to: taken.to };
        Some(Step { interaction: None, case: 0, shifts: vec![shift] })
    })
}

#[test]
fn the_work_of_a_run_is_linear_in_its_steps() {
    // The run keeps closing long loops within the pattern, and none is fair to the sleeper.
    let (grammar, property) = crate::explicit::tests::first_check(
        "component Clock { var n: 0..=9 = 0; on _ { n = (n + 1) % 10 } }
         component Sleeper { states asleep, awake; asleep -> awake; }
         prove it: Clock(_) * Sleeper@asleep(_) never forever Sleeper@asleep(_);",
    );
    let work = |steps: usize| {
        let (instance, budget) = (grammar.smallest_instance().unwrap(), Budget::default());
        let run = simulate(instance, &property, steps, &budget, &mut |_| 0);
        assert_eq!(run.run.steps().len(), steps);
        budget.work()
    };
    assert!(work(4_000) < 11 * work(400));
}
