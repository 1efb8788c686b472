//! The search for a marking at rest, among those that a tracker may be in.
//!
//! Those markings are a product of sets, so this is a constraint problem. Each due step demands that
//! one of its participants be in a local state that fails its test. The search propagates the steps
//! that only one participant can still disable, guesses where several can, and undoes a guess by
//! conflict-directed backjumping. Where each set has one local state, it is a single pass.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use cl_core::lower::{Guard, Origin, Slot};
use cl_core::system::LocalSet;
use smallvec::SmallVec;

use crate::monitor::action::{Action, Components};
use crate::monitor::tracker::Tracker;
use crate::tuning::monitor::LISTED;

/// Looks for a marking that enables no due interaction, with each component's local state in `sets`.
pub(super) fn search(tracker: &Tracker, sets: Vec<LocalSet>, work_left: &mut usize) -> Outcome {
    Search { tracker, sets, trail: Vec::new(), work_left }.run()
}

/// A due step, without the choice for its `any ready` parts, which never block it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Due {
    singles: Components,
    origin: Origin,
}

impl Due {
    /// An action for it. Each `any ready` part goes to the first component that may be ready.
    pub fn action(&self, tracker: &Tracker) -> Action {
        let ty = self.origin.interaction().expect("internal steps have no guards here");
        let case = &tracker.instance().system()[ty].cases[self.origin.case()];
        let (mut singles, owner) = (self.singles.iter().copied(), self.singles[0].unwrap_or(0));
        let fill = |slot: &Slot| {
            if !slot.may_be_empty {
                return singles.next().flatten();
            }
            let range = tracker.participants.ranges.range(slot.ty, slot.among, &[], owner);
            let mut others = range.iter().copied().filter(|&c| !self.singles.contains(&Some(c)));
            others.find(|&c| tracker.may_move(c, case.labels[slot.part]))
        };
        let components = tracker.participants.slots(ty).iter().map(fill).collect();
        Action { ty, components, values: SmallVec::from_slice(&case.values) }
    }
}

pub(super) enum Outcome {
    Rests,
    /// Every marking enables each of these.
    Each(Vec<Due>),
    /// Every marking enables one of these.
    OneOf(Vec<Due>),
    GaveUp,
}

/// The reason for a conflict or a narrowing: without it, one of `steps` would be enabled. That
/// depends on the sets of `components` only.
struct Blame {
    steps: BTreeSet<Due>,
    components: BTreeSet<usize>,
}

/// An entry of the trail: some local states were taken out of a component's set.
struct Narrowing {
    component: usize,
    before: LocalSet,
    cause: Cause,
}

/// Why a set was narrowed.
enum Cause {
    /// The local states that were taken out are still to be tried.
    Guess,
    Forced(Blame),
}

/// Why a pass over the steps ended early.
enum Stop {
    Conflict(Blame),
    /// It has found as many steps as an error lists.
    Enough,
    OutOfWork,
}

/// The participants of a step, each with the local states in which it enables the step.
type Tests<'a> = [(usize, &'a LocalSet)];

struct Search<'a> {
    tracker: &'a Tracker,
    /// The local states that are left for each component. None is empty.
    sets: Vec<LocalSet>,
    trail: Vec<Narrowing>,
    work_left: &'a mut usize,
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Outcome {
        // Steps that every marking enables need no search, and make the clearest message.
        let mut certain = Vec::new();
        let pass = self.for_each_step(LocalSet::is_subset, |_, due, _| {
            certain.push(due);
            if certain.len() < LISTED {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(Stop::Enough)
            }
        });
        if !certain.is_empty() {
            return Outcome::Each(certain);
        } else if pass.is_break() {
            return Outcome::GaveUp;
        }
        loop {
            match self.narrow() {
                ControlFlow::Continue(true) => {}
                ControlFlow::Continue(false) => return Outcome::Rests,
                ControlFlow::Break(Stop::OutOfWork | Stop::Enough) => return Outcome::GaveUp,
                ControlFlow::Break(Stop::Conflict(blame)) => {
                    if let Some(steps) = self.backjump(blame) {
                        return Outcome::OneOf(Vec::from_iter(steps));
                    }
                }
            }
        }
    }

    /// Disables each step that only one participant can disable, or else guesses who disables some
    /// other step. Says whether it narrowed a set: if not, no step can be enabled any more.
    fn narrow(&mut self) -> ControlFlow<Stop, bool> {
        let (length, mut guess) = (self.trail.len(), None);
        self.for_each_step(LocalSet::meets, |search, due, tests| {
            let mut open = tests.iter().filter(|(c, test)| !search.sets[*c].is_subset(test));
            let blame = || Blame {
                steps: BTreeSet::from([due]),
                components: tests.iter().map(|&(component, _)| component).collect(),
            };
            match (open.next(), open.next()) {
                (None, _) => return ControlFlow::Break(Stop::Conflict(blame())),
                (Some(&(c, test)), None) => search.exclude(c, test, Cause::Forced(blame())),
                (Some(&first), Some(_)) => guess = guess.or(Some(first)),
            }
            ControlFlow::Continue(())
        })?;
        if let Some((component, test)) = guess.filter(|_| self.trail.len() == length) {
            self.exclude(component, test, Cause::Guess);
        }
        ControlFlow::Continue(self.trail.len() > length)
    }

    fn exclude(&mut self, component: usize, locals: &LocalSet, cause: Cause) {
        let narrowed = &self.sets[component] - locals;
        let before = std::mem::replace(&mut self.sets[component], narrowed);
        self.trail.push(Narrowing { component, before, cause });
    }

    /// Reverses the last guess that a conflict rests on. If there is none, it gives the steps that
    /// together leave no marking at rest.
    fn backjump(&mut self, mut blame: Blame) -> Option<BTreeSet<Due>> {
        while let Some(Narrowing { component, before, cause }) = self.trail.pop() {
            let tried = std::mem::replace(&mut self.sets[component], before);
            match cause {
                _ if !blame.components.contains(&component) => {}
                Cause::Forced(reason) => {
                    let size = reason.steps.len() + reason.components.len();
                    *self.work_left = self.work_left.saturating_sub(size);
                    blame.steps.extend(reason.steps);
                    blame.components.extend(reason.components);
                }
                Cause::Guess => {
                    self.exclude(component, &tried, Cause::Forced(blame));
                    return None;
                }
            }
        }
        Some(blame.steps)
    }

    /// Visits each due step in which the set of every participant `passes` its test. The visitor may
    /// narrow the sets.
    fn for_each_step(
        &mut self,
        passes: fn(&LocalSet, &LocalSet) -> bool,
        mut visit: impl FnMut(&mut Self, Due, &Tests<'a>) -> ControlFlow<Stop>,
    ) -> ControlFlow<Stop> {
        let participants = &*self.tracker.participants;
        let mut tests = Vec::new();
        for atom in participants.instance.interactions() {
            let slots = participants.slots(atom.ty).iter().filter(|slot| !slot.may_be_empty);
            let slots: SmallVec<[Slot; 4]> = slots.copied().collect();
            for guard in &participants.due_guards()[atom.ty.index()] {
                let mut try_prefix = |chosen: &Components| {
                    let is_whole = chosen.len() == slots.len();
                    let all_pass = self.run_tests(guard, chosen, is_whole, passes, &mut tests);
                    match self.work_left.checked_sub(tests.len()) {
                        Some(left) => *self.work_left = left,
                        None => return ControlFlow::Break(Stop::OutOfWork),
                    }
                    if is_whole && all_pass {
                        visit(self, Due { singles: chosen.clone(), origin: guard.origin }, &tests)?;
                    }
                    ControlFlow::Continue(all_pass)
                };
                participants.fill(
                    &slots,
                    &atom.components,
                    &mut Components::new(),
                    &mut try_prefix,
                )?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Whether the set of each `chosen` component passes its test in the guard. Once the choice
    /// `is_whole`, the members of the guard's crowds must pass too. `tests` gets those that were
    /// made.
    fn run_tests(
        &self,
        guard: &'a Guard,
        chosen: &Components,
        is_whole: bool,
        passes: fn(&LocalSet, &LocalSet) -> bool,
        tests: &mut Vec<(usize, &'a LocalSet)>,
    ) -> bool {
        tests.clear();
        let singles = chosen.iter().flatten().zip(&guard.singles);
        tests.extend(singles.map(|(&component, test)| (component, &test.locals)));
        let singles_pass = tests.iter().all(|&(c, test)| passes(&self.sets[c], test));
        if !singles_pass || !is_whole {
            return singles_pass;
        }
        let (ranges, owner) = (&self.tracker.participants.ranges, tests[0].0);
        guard.crowds.iter().all(|crowd| {
            let range = ranges.range(crowd.ty, crowd.among, &[], owner);
            range.iter().filter(|&&c| !chosen.contains(&Some(c))).all(|&c| {
                tests.push((c, &crowd.locals));
                passes(&self.sets[c], &crowd.locals)
            })
        })
    }
}
