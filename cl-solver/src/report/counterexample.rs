//! The evidence for a property that fails.

use cl_core::instance::{Instance, LocalMarking, Marking, Step, Transition, Witness};
use cl_core::system::starvation::Flagged;
use cl_core::system::{Filter, LocalId, LocalSet, StateId, System};

/// An instance, a start, and a shortest trace from there to a bad marking. For a liveness property
/// the trace is followed by a loop, and the two are short but need not be shortest.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) instance: Instance,
    pub(crate) start: Marking,
    pub(crate) steps: Vec<Transition>,
    pub(crate) local_start: LocalMarking,
    pub(crate) local_steps: Vec<Step>,
    pub(crate) witness: Option<Witness>,
    pub(crate) smallest: bool,
    pub(crate) loop_from: Option<usize>,
    pub(crate) constants: Vec<(String, i64)>,
}

#[doc(hidden)]
impl Counterexample {
    /// It makes no claim to be on a smallest instance.
    pub(crate) fn new(
        instance: Instance,
        local_start: LocalMarking,
        local_steps: Vec<Step>,
        witness: Option<Witness>,
    ) -> Self {
        let start = instance.states(&local_start);
        let steps = local_steps.iter().map(|step| instance.transition(step)).collect();
        Self {
            instance,
            start,
            steps,
            local_start,
            local_steps,
            witness,
            smallest: false,
            loop_from: None,
            constants: Vec::new(),
        }
    }

    /// The local state in which each component starts.
    pub fn local_start(&self) -> &[LocalId] {
        &self.local_start
    }

    /// The trace, over local states.
    pub fn local_steps(&self) -> &[Step] {
        &self.local_steps
    }

    /// The local state in which each component ends.
    pub fn local_end(&self) -> LocalMarking {
        let mut marking = self.local_start.clone();
        self.local_steps.iter().for_each(|step| step.apply(&mut marking));
        marking
    }

    /// Where the pattern lies at the end, and all round the loop if there is one. For a starvation,
    /// it has the one component that starves.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// Those who stay in the pattern for ever, or the one who starves, in increasing order. There
    /// are none unless the property is one of liveness.
    pub fn stayers(&self) -> Vec<usize> {
        let mut all = self
            .witness
            .clone()
            .filter(|_| self.loop_from.is_some())
            .map_or(Vec::new(), |at| at.components);
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The first number of steps after which the starving component passes `of`, and is in `until`
    /// neither then nor later.
    pub(crate) fn starving_since(&self, of: &Filter, until: &LocalSet) -> Option<usize> {
        let component = *self.witness()?.components.first()?;
        let entered = (1..).zip(&self.local_steps).filter_map(|(number, step)| {
            Some((number, step.shifts.iter().find(|shift| shift.component == component)?.to))
        });
        let all = std::iter::once((0, self.local_start[component])).chain(entered);
        all.fold(None, |since, (number, local)| {
            since.or(of.locals.contains(local).then_some(number)).filter(|_| !until.contains(local))
        })
    }

    /// A counterexample of a flagged system, as one of the `written` system that has no flag. It is
    /// yet to be replayed there.
    pub(crate) fn without_flag(self, flagged: &Flagged, written: &System) -> Self {
        let instance = self.instance.carried_to(written, |ty, local| flagged.written(ty, local));
        let local = |c: usize, local| flagged.written(instance.components()[c].ty, local);
        let Self { mut local_start, mut local_steps, .. } = self;
        local_start.iter_mut().enumerate().for_each(|(c, start)| *start = local(c, *start));
        for shift in local_steps.iter_mut().flat_map(|step| &mut step.shifts) {
            (shift.from, shift.to) =
                (local(shift.component, shift.from), local(shift.component, shift.to));
        }
        Self { instance, local_start, local_steps, ..self }
    }
}

impl Counterexample {
    /// The instance that goes wrong.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The state in which each component starts.
    pub fn start(&self) -> &[StateId] {
        &self.start
    }

    /// The trace, and then the loop if there is one. It is empty if the start is bad already.
    pub fn steps(&self) -> &[Transition] {
        &self.steps
    }

    /// The start, and then the marking after each step.
    pub fn markings(&self) -> impl Iterator<Item = Marking> + '_ {
        let later = self.steps.iter().scan(self.start.clone(), |marking, step| {
            fire(step, marking);
            Some(marking.clone())
        });
        std::iter::once(self.start.clone()).chain(later)
    }

    /// The bad marking in which the trace ends.
    pub fn end(&self) -> Marking {
        let mut marking = self.start.clone();
        self.steps.iter().for_each(|step| fire(step, &mut marking));
        marking
    }

    /// For a liveness property, the position in [`steps`](Self::steps) of the loop's first step, or
    /// the number of steps if the run rests for ever.
    pub fn loop_from(&self) -> Option<usize> {
        self.loop_from
    }

    /// The value of each constant that the check gives a range, in the order of its `with`.
    pub fn constants(&self) -> &[(String, i64)] {
        &self.constants
    }

    /// Whether every instance with fewer components is known to be right.
    pub fn is_smallest(&self) -> bool {
        self.smallest
    }
}

fn fire(step: &Transition, marking: &mut Marking) {
    for place in step.post() {
        marking[place.component] = place.state;
    }
}
