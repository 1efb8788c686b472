//! A run of the counter system as local states, and its replay on an instance.

use std::ops::ControlFlow;

use cl_core::instance::{Instance, LocalMarking, Semantics, Step, Witness};
use cl_core::system::{ComponentTypeId, LocalId, Property, StateId};

use super::schedule::Run;
use super::system::CounterSystem;
use super::translation::Layout;
use crate::budget::{Budget, Exhausted, Meter, Phase};
use crate::explicit::{Finder, replay_counterexample};
use crate::numbers::abstraction::Abstraction;
use crate::report::Counterexample;
use crate::tuning::firings::LONGEST_TRACE;

/// A run that does not say which component is which.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trace {
    /// By type, how many variables it is written with.
    fields: Vec<usize>,
    start: Vec<Local>,
    /// For each step, the local states before and after of those that it changes, sorted.
    steps: Vec<Vec<(Local, Local)>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Local {
    ty: ComponentTypeId,
    state: StateId,
    values: Vec<i64>,
}

impl Trace {
    /// `None` if the run is too long to show.
    pub(super) fn new(
        abstraction: &Abstraction,
        system: &CounterSystem,
        run: &Run,
    ) -> Option<Self> {
        let layout = Layout::new(abstraction);
        let classes = || abstraction.type_ids().flat_map(|ty| layout.classes(ty));
        if classes().map(|c| run.start[c]).fold(run.length(), i64::saturating_add) > LONGEST_TRACE {
            return None;
        }
        let local = |counter: usize, counters: &[i64]| {
            let (ty, class) = layout.class_of(counter);
            let key = &abstraction[ty].classes[class].key;
            let mut values: Vec<i64> = key.values.iter().map(|value| value.unwrap_or(0)).collect();
            for (at, number) in abstraction[ty].numbers.iter().enumerate() {
                values[number.field] = counters[layout.number(ty, at)];
            }
            Local { ty, state: key.state, values }
        };
        let start = classes().flat_map(|c| vec![local(c, &run.start); run.start[c] as usize]);
        let (mut counters, mut steps) = (run.start.clone(), Vec::new());
        for &(at, times) in &run.bursts {
            for _ in 0..times {
                let (each, before) = (&system.moves[at], counters.clone());
                each.effect.iter().for_each(|&(counter, amount)| counters[counter] += amount);
                let shifts = each.shifts.iter();
                steps.push(changes(
                    shifts.map(|s| (local(s.from, &before), local(s.to, &counters))),
                ));
            }
        }
        let fields = abstraction.spec.components.iter().map(|ty| ty.fields.len()).collect();
        Some(Self { fields, start: start.collect(), steps })
    }

    /// The counterexample that it is on this instance, if the plain semantics agrees that it is one.
    /// For a liveness property it ends at rest, or in a loop of steps that change nothing.
    pub fn follow(
        &self,
        instance: &Instance,
        property: &Property,
        budget: &Budget,
    ) -> Result<Option<Counterexample>, Exhausted> {
        let (semantics, mut meter) =
            (Semantics::new(instance), budget.meter(Phase::Search, "steps"));
        let Some(start) = self.placed(instance) else { return Ok(None) };
        let (mut marking, mut steps) = (start.clone(), Vec::new());
        for wanted in &self.steps {
            let is_wanted = |step: &Step| {
                let local = |component, local| self.local(instance, component, local);
                let shifts = step.shifts.iter();
                changes(shifts.map(|s| (local(s.component, s.from), local(s.component, s.to))))
                    == *wanted
            };
            let Some(step) = find(&semantics, &marking, is_wanted, &mut meter)? else {
                return Ok(None);
            };
            step.apply(&mut marking);
            steps.push(step);
        }
        let is_liveness = matches!(property, Property::Forever(_) | Property::Starvation { .. });
        let loop_from = is_liveness.then_some(steps.len());
        for duty in if is_liveness { semantics.duties(&marking) } else { Default::default() } {
            let is_idle = |step: &Step| {
                step.shifts.iter().all(|s| s.from == s.to)
                    && semantics.duties_met(step).contains(&duty)
            };
            let Some(step) = find(&semantics, &marking, is_idle, &mut meter)? else {
                return Ok(None);
            };
            steps.push(step);
        }
        let witnesses = match property {
            Property::Pattern(pattern) | Property::Forever(pattern) => {
                vec![Finder::new(instance, pattern).find(&marking, &mut meter)?]
            }
            Property::Starvation { .. } => (0..instance.size())
                .map(|c| Some(Witness { components: vec![c], interactions: Vec::new() }))
                .collect(),
            _ => vec![None],
        };
        let mut bug = Counterexample::new(instance.clone(), start, steps, None);
        bug.loop_from = loop_from;
        for witness in witnesses {
            meter.tick(20 * (1 + bug.steps.len()))?;
            bug.witness = witness;
            if replay_counterexample(&bug, property).is_ok() {
                return Ok(Some(bug));
            }
        }
        Ok(None)
    }

    /// Gives each component one of the starts, and first those that have the least choice.
    fn placed(&self, instance: &Instance) -> Option<LocalMarking> {
        let mut components: Vec<usize> = (0..instance.size()).collect();
        components.sort_by_key(|&component| instance.local_starts(component).len());
        let mut left: Vec<&[Local]> = self.start.chunk_by(|a, b| a == b).collect();
        let mut marking = vec![LocalId::new(0); instance.size()];
        for component in components {
            marking[component] = instance.local_starts(component).iter().find(|&start| {
                let local = self.local(instance, component, start);
                let alike = left.iter_mut().find(|alike| alike.first() == Some(&local));
                alike.map(|alike| *alike = &alike[1..]).is_some()
            })?;
        }
        Some(marking)
    }

    /// A local state without the hidden flag that a check of starvation adds after the variables.
    fn local(&self, instance: &Instance, component: usize, local: LocalId) -> Local {
        let (ty, tables) = (instance.components()[component].ty, instance.type_of(component));
        let written = self.fields[ty.index()];
        let values = tables.values_of(local).take(written).map(i64::from).collect();
        Local { ty, state: tables.state_of(local), values }
    }
}

fn changes(shifts: impl Iterator<Item = (Local, Local)>) -> Vec<(Local, Local)> {
    let mut changes: Vec<_> = shifts.filter(|(from, to)| from != to).collect();
    changes.sort_unstable();
    changes
}

/// The first enabled step that passes a test.
fn find(
    semantics: &Semantics,
    marking: &[LocalId],
    test: impl Fn(&Step) -> bool,
    meter: &mut Meter,
) -> Result<Option<Step>, Exhausted> {
    meter.tick(semantics.instance().interactions().len() * (10 + marking.len()))?;
    let found = semantics.for_each_step(marking, |step| match meter.tick(20 * step.shifts.len()) {
        Ok(()) if !test(step) => ControlFlow::Continue(()),
        ticked => ControlFlow::Break(ticked.map(|()| step.clone())),
    });
    found.break_value().transpose()
}
