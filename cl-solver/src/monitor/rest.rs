//! Whether a design can rest: whether some marking that it may be in has no due step enabled.
//!
//! Those markings are a product of sets, so this is a constraint problem. Each due step demands that
//! one of its participants be in a local state that fails its test. The search propagates the steps
//! that only one participant can still disable, guesses where several can, and undoes a guess by
//! conflict-directed backjumping. Where each set has one local state, it is a single pass.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use cl_core::lower::{Guard, Origin, Slot};
use cl_core::system::{LabelId, LocalId, LocalSet};
use cl_core::wording::count;
use smallvec::SmallVec;

use super::action::{Action, Components};
use super::text;
use super::tracker::Tracker;
use crate::tuning::monitor::{LISTED, REST_WORK, SHOWN};

/// Why a design is not known to be at rest.
#[derive(Clone, Debug)]
pub struct Restless {
    /// Due actions, of which each marking that the design may be in has one enabled. There are none
    /// if an internal step is owed, or if the search gave up.
    pub owed: Vec<Action>,
    /// Whether the search gave up.
    pub is_undecided: bool,
    /// The whole, for people.
    pub text: String,
}

/// Whether the design may be in a marking in which no due step is enabled.
pub fn at_rest(tracker: &Tracker) -> Result<(), Restless> {
    let guards: usize = tracker.participants.due_guards().iter().map(Vec::len).sum();
    let passes = 8 * guards.min(LISTED) * tracker.instance().size();
    at_rest_within(tracker, &mut (REST_WORK + passes))
}

/// The same, taking its work from `allowed`.
pub(super) fn at_rest_within(tracker: &Tracker, allowed: &mut usize) -> Result<(), Restless> {
    let instance = tracker.instance();
    let after = count(tracker.accepted(), "event");
    let head = format!("the design cannot rest after {after}");
    let sets = Vec::from_iter((0..instance.size()).map(|c| quiet_locals(tracker, c)));
    if let Some(busy) = sets.iter().position(LocalSet::is_empty) {
        let who = text::situated(instance, busy, tracker.locals(busy));
        let text = format!("{head}\n  {who} owes an internal step, and another after each");
        return Err(Restless { owed: Vec::new(), is_undecided: false, text });
    }

    let guards = tracker.participants.due_guards();
    let mut search = Search { tracker, guards, sets: sets.clone(), trail: Vec::new(), allowed };
    let (due, lead) = match search.run() {
        Outcome::Rests => return Ok(()),
        Outcome::Each(due) => (due, ""),
        Outcome::OneOf(due) => (due, ": whichever local states it is in, one of these is due"),
        Outcome::GaveUp => {
            let text = format!(
                "it is not known whether the design can rest after {after}: the search reached its \
                 bound on work, since the events leave too many local states open"
            );
            return Err(Restless { owed: Vec::new(), is_undecided: true, text });
        }
    };
    let owed = Vec::from_iter(due.iter().take(LISTED).map(|due| due.action(tracker)));
    let mut lines = vec![format!("{head}{lead}")];
    lines.extend(owed.iter().take(SHOWN).map(|action| {
        let who = text::situated(instance, action.owner(), &sets[action.owner()]);
        format!("{who} owes {}", text::action(instance.system(), action))
    }));
    lines.extend((owed.len() > SHOWN).then(|| "and more".to_owned()));
    Err(Restless { owed, is_undecided: false, text: lines.join("\n  ") })
}

/// The local states that a component may be in, and in which it owes no internal step.
pub(super) fn quiet_locals(tracker: &Tracker, component: usize) -> LocalSet {
    let behaviour = &tracker.instance().type_of(component).behaviour;
    let is_quiet = |&from: &LocalId| {
        let moves = behaviour.moves_from(LabelId::INTERNAL, from);
        moves.iter().all(|&m| behaviour.is_optional(LabelId::INTERNAL, m))
    };
    tracker.locals(component).iter().filter(is_quiet).collect()
}

/// A due step, without the choice for its `any ready` parts, which never block it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    singles: Components,
    origin: Origin,
}

impl Due {
    /// An action for it, in which the first who may be ready fills each further slot.
    fn action(&self, tracker: &Tracker) -> Action {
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

enum Outcome {
    Rests,
    /// Every marking enables each of these.
    Each(Vec<Due>),
    /// Every marking enables one of these.
    OneOf(Vec<Due>),
    GaveUp,
}

/// Steps of which one is enabled unless a set is narrowed, and the components that this rests on.
struct Blame {
    steps: BTreeSet<Due>,
    components: BTreeSet<usize>,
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
    OutOfWork,
}

/// The participants of a step, each with the local states in which it enables the step.
type Tests<'a> = [(usize, &'a LocalSet)];

struct Search<'a> {
    tracker: &'a Tracker,
    guards: &'a [Vec<Guard>],
    /// The local states that are left for each component. None is empty.
    sets: Vec<LocalSet>,
    /// Each component that was narrowed, with its set before that.
    trail: Vec<(usize, LocalSet, Cause)>,
    allowed: &'a mut usize,
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Outcome {
        let mut certain = Vec::new();
        let pass = self.for_each_step(LocalSet::is_subset, |_, due, _| {
            certain.push(due);
            if certain.len() < LISTED {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(Stop::OutOfWork)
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
                ControlFlow::Break(Stop::OutOfWork) => return Outcome::GaveUp,
                ControlFlow::Break(Stop::Conflict(blame)) => {
                    if let Some(steps) = self.backjump(blame) {
                        return Outcome::OneOf(Vec::from_iter(steps));
                    }
                }
            }
        }
    }

    /// Disables each step that only one participant can disable, or else guesses who disables some
    /// other step. Says whether any step could still be enabled.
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
        self.trail.push((component, before, cause));
    }

    /// Reverses the last guess that a conflict rests on. If there is none, it gives the steps that
    /// together leave no marking at rest.
    fn backjump(&mut self, mut blame: Blame) -> Option<BTreeSet<Due>> {
        while let Some((component, before, cause)) = self.trail.pop() {
            let tried = std::mem::replace(&mut self.sets[component], before);
            match cause {
                _ if !blame.components.contains(&component) => {}
                Cause::Forced(reason) => {
                    let size = reason.steps.len() + reason.components.len();
                    *self.allowed = self.allowed.saturating_sub(size);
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
        let (participants, guards) = (&*self.tracker.participants, self.guards);
        let mut tests: Vec<(usize, &'a LocalSet)> = Vec::new();
        for atom in participants.instance.interactions() {
            let slots = participants.slots(atom.ty).iter().filter(|slot| !slot.may_be_empty);
            let slots: SmallVec<[Slot; 4]> = slots.copied().collect();
            for guard in &guards[atom.ty.index()] {
                participants.fill(
                    &slots,
                    &atom.components,
                    &mut Components::new(),
                    &mut |chosen| {
                        tests.clear();
                        let singles = chosen.iter().flatten().zip(&guard.singles);
                        tests.extend(singles.map(|(&component, test)| (component, &test.locals)));
                        let mut is_open =
                            tests.iter().all(|&(c, test)| passes(&self.sets[c], test));
                        let is_whole = is_open && chosen.len() == slots.len();
                        for crowd in guard.crowds.iter().filter(|_| is_whole) {
                            let range =
                                participants.ranges.range(crowd.ty, crowd.among, &[], tests[0].0);
                            let mut members = range.iter().filter(|&&c| !chosen.contains(&Some(c)));
                            is_open = is_open
                                && members.all(|&c| {
                                    tests.push((c, &crowd.locals));
                                    passes(&self.sets[c], &crowd.locals)
                                });
                        }
                        match self.allowed.checked_sub(tests.len()) {
                            Some(left) => *self.allowed = left,
                            None => return ControlFlow::Break(Stop::OutOfWork),
                        }
                        if is_whole && is_open {
                            visit(
                                self,
                                Due { singles: chosen.clone(), origin: guard.origin },
                                &tests,
                            )?;
                        }
                        ControlFlow::Continue(is_open)
                    },
                )?;
            }
        }
        ControlFlow::Continue(())
    }
}
