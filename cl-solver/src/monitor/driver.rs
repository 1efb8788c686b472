//! Giving real code every input in every marking that it reaches, and judging its answers.
//!
//! An *input* is an event in which some participant takes a `may` move. A *run* begins with fresh
//! code. It goes to the nearest marking with an input that has not been tried, tries that, and
//! repeats this until it has [`RUN_LENGTH`] inputs.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cl_core::lower::Slot;

use super::action::{Action, Components};
use super::alternatives::alternatives;
use super::code_graph::{CodeGraph, Edge, Route};
use super::refusal::observe;
use super::rest::{at_rest, quiet_locals};
use super::text;
use super::tracker::Tracker;
use crate::tuning::monitor::{DRIVEN_INPUTS, RUN_LENGTH, SHRINKING_CALLS};

/// The code under test.
pub trait Code {
    /// Replaces the code by fresh code, and gives what that does by itself.
    fn restart(&mut self) -> Vec<Action>;

    /// Gives it an input, and gives all that happens until it is quiet, beginning with the input.
    fn answer(&mut self, input: &Action) -> Vec<Action>;
}

/// How much of a design's behaviour real code was driven through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The markings in which the code came to rest.
    pub markings: usize,
    /// The pairs of such a marking and an input that were tried.
    pub tried: usize,
    /// The pairs that were not, since the code went to their marking once and could not be brought
    /// back. It is 0 for code that always answers the same inputs in the same way.
    pub untried: usize,
    /// How often fresh code was made.
    pub runs: usize,
}

/// A run that went wrong, or a design that cannot be driven.
#[derive(Clone, Debug)]
pub struct Failed {
    /// The actions, up to the one that was refused.
    pub trace: Vec<Traced>,
    pub reason: String,
}

/// An action of a run.
#[derive(Clone, Debug)]
pub struct Traced {
    pub action: Action,
    /// Whether the driver gave it to the code. Otherwise it is part of the code's answer.
    pub is_input: bool,
}

impl Failed {
    pub fn inputs(&self) -> impl Iterator<Item = &Action> {
        self.trace.iter().filter(|traced| traced.is_input).map(|traced| &traced.action)
    }
}

/// Drives the code against the design that the tracker is at the start of.
pub fn drive(start: &Tracker, code: &mut dyn Code) -> Result<Coverage, Failed> {
    let (tracker, graph, trace) = (start.clone(), CodeGraph::default(), Vec::new());
    let mut driver = Driver { start, code, tracker, graph, trace, runs: 0 };
    let undrivable = |reason: &str| Err(Failed { trace: Vec::new(), reason: reason.to_owned() });
    match driver.explore() {
        Err(Stop::Wrong(reason)) => Err(driver.shrink(reason)),
        Err(Stop::TooLarge) => undrivable(&format!(
            "this instance is too large to drive: it has more than {DRIVEN_INPUTS} inputs in its \
             markings, or too many choices of participants. Drive a smaller one"
        )),
        Ok(()) if driver.graph.tried == 0 => undrivable(
            "there is nothing to drive the code with: an input is an interaction in which some \
             participant takes a `may` move, and none is enabled at the start",
        ),
        Ok(()) => {
            let Driver { graph, runs, .. } = driver;
            let untried = graph.pairs - graph.tried;
            Ok(Coverage { markings: graph.markings(), tried: graph.tried, untried, runs })
        }
    }
}

enum Stop {
    Wrong(String),
    TooLarge,
}

struct Driver<'a> {
    start: &'a Tracker,
    code: &'a mut dyn Code,
    graph: CodeGraph,
    runs: usize,
    /// Where the present run stands.
    tracker: Tracker,
    /// The actions of the present run.
    trace: Vec<Traced>,
}

impl Driver<'_> {
    /// Makes runs for as long as some start has a route to an input that has not been tried.
    fn explore(&mut self) -> Result<(), Stop> {
        // The route for whose sake the next run is made. Fresh code may start somewhere else.
        let mut planned: Option<Route> = None;
        loop {
            let start = self.restart()?;
            let tried = self.graph.tried;
            self.run(start)?;
            if self.graph.tried > tried {
                *self.graph.misses_of_start(start) = 0;
            } else if let Some(planned) = planned.filter(|planned| planned.from != start) {
                *self.graph.misses_of_start(planned.from) += 1;
            }
            planned = self.graph.route_from_a_start();
            if planned.is_none() {
                return Ok(());
            }
        }
    }

    /// Follows routes until the run is long enough, or no route is left.
    ///
    /// Driving ends because each route ends in a new input or in a miss. There are finitely many
    /// inputs, and only a new one resets the counts of misses.
    fn run(&mut self, mut at: usize) -> Result<(), Stop> {
        let mut length = 0;
        while length < RUN_LENGTH
            && let Some(Route { edges, .. }) = self.graph.route_from([at])
        {
            for &edge in &edges {
                (at, length) = (self.step(at, edge.input)?, length + 1);
                if at != edge.to {
                    *self.graph.misses(edge) += 1;
                    break;
                }
            }
            if let Some(input) = self.graph.new_input(at) {
                edges.iter().for_each(|&edge| *self.graph.misses(edge) = 0);
                (at, length) = (self.step(at, input)?, length + 1);
            }
        }
        Ok(())
    }

    /// Begins a run, and gives the marking in which the fresh code comes to rest.
    fn restart(&mut self) -> Result<usize, Stop> {
        (self.tracker, self.trace) = (self.start.clone(), Vec::new());
        self.runs += 1;
        let answer = catch_unwind(AssertUnwindSafe(|| self.code.restart())).map_err(panicked)?;
        let start = self.judge(answer)?;
        self.graph.add_start(start);
        Ok(start)
    }

    /// Gives the code an input of the present marking, and gives the next marking.
    fn step(&mut self, from: usize, input: usize) -> Result<usize, Stop> {
        let action = self.graph.inputs(from)[input].clone();
        // The input is in the trace in case the code panics. The code's own version of it replaces
        // it.
        self.trace.push(Traced { action: action.clone(), is_input: true });
        let answer = catch_unwind(AssertUnwindSafe(|| self.code.answer(&action)));
        let mut answer = answer.map_err(panicked)?.into_iter();
        let first = answer.next();
        let Some(taken) = first.as_ref().filter(|first| self.is_same_input(first, &action)) else {
            let show = |action| text::action(self.tracker.instance().system(), action);
            let found = first.as_ref().map_or("nothing".to_owned(), show);
            let wanted = show(&action);
            let reason = format!("an answer begins with its input, {wanted}, but this has {found}");
            return Err(Stop::Wrong(reason));
        };
        self.trace.pop();
        self.observe(taken.clone(), true)?;
        let to = self.judge(answer)?;
        self.graph.add_edge(Edge { from, input, to });
        Ok(to)
    }

    fn observe(&mut self, action: Action, is_input: bool) -> Result<(), Stop> {
        let observed = observe(&mut self.tracker, &action);
        self.trace.push(Traced { action, is_input });
        observed.map_err(|refused| Stop::Wrong(refused.text))
    }

    /// Checks that the design allows the answer and can rest after it, and gives that marking.
    fn judge(&mut self, answer: impl IntoIterator<Item = Action>) -> Result<usize, Stop> {
        answer.into_iter().try_for_each(|action| self.observe(action, false))?;
        let marking = self.tracker.all_locals();
        if let Some(known) = self.graph.find(&marking) {
            return Ok(known);
        }
        at_rest(&self.tracker).map_err(|cannot_rest| Stop::Wrong(cannot_rest.text))?;
        let room = DRIVEN_INPUTS.saturating_sub(self.graph.pairs);
        let (mut inputs, true) = alternatives(&mut self.tracker, room) else {
            return Err(Stop::TooLarge);
        };
        let mut seen = rustc_hash::FxHashSet::default();
        inputs.retain(|action| {
            self.is_input(action) && seen.insert(self.without_ready_choices(action))
        });
        Ok(self.graph.add(marking, inputs))
    }

    /// Whether the action can be given to code that is at rest. Each component that takes part
    /// singly must have a move for it from a local state in which it owes no internal step, and one
    /// of those moves must be a `may` move.
    fn is_input(&self, action: &Action) -> bool {
        let (instance, mut is_optional) = (self.tracker.instance(), false);
        let slots = self.tracker.participants.slots(action.ty).iter().zip(&action.components);
        for (slot, &component) in slots {
            let (Some(component), false) = (component, slot.may_be_empty) else { continue };
            let behaviour = &instance.type_of(component).behaviour;
            let label = action.label(instance.system(), slot.part);
            let locals = quiet_locals(&self.tracker, component);
            let mut moves = locals.iter().flat_map(|from| behaviour.moves_from(label, from));
            if moves.clone().next().is_none() {
                return false;
            }
            is_optional |= moves.any(|&m| behaviour.is_optional(label, m));
        }
        is_optional
    }

    /// The action without its choices for `any ready` parts, which are the code's to make.
    fn without_ready_choices(&self, action: &Action) -> Action {
        let slots = self.tracker.participants.slots(action.ty).iter().zip(&action.components);
        let keep = |(slot, chosen): (&Slot, &Option<usize>)| chosen.filter(|_| !slot.may_be_empty);
        Action { components: slots.map(keep).collect::<Components>(), ..action.clone() }
    }

    fn is_same_input(&self, one: &Action, other: &Action) -> bool {
        self.without_ready_choices(one) == self.without_ready_choices(other)
    }

    /// Shortens the present run, which has failed, by delta debugging: it leaves out ever shorter
    /// stretches of inputs for as long as fresh code still fails.
    fn shrink(&mut self, reason: String) -> Failed {
        let mut failed = Failed { trace: std::mem::take(&mut self.trace), reason };
        let (mut stretch, mut calls) = (failed.inputs().count().next_power_of_two() / 2, 0);
        while stretch > 0 && calls < SHRINKING_CALLS {
            let inputs = Vec::from_iter(failed.inputs().cloned());
            // Neighbouring inputs often undo each other, so stretches of up to four start at every
            // position. The last input is never left out, since it is the one that failed.
            let starts = (0..inputs.len().saturating_sub(stretch)).step_by(stretch.div_ceil(4));
            let shorter = starts.into_iter().find_map(|at| {
                calls += inputs.len();
                let kept = inputs[..at].iter().chain(&inputs[at + stretch..]);
                match (calls < SHRINKING_CALLS).then(|| self.replay(kept)) {
                    Some(Err(Stop::Wrong(reason))) => Some(reason),
                    _ => None,
                }
            });
            match shorter {
                Some(reason) => failed = Failed { trace: std::mem::take(&mut self.trace), reason },
                None => stretch /= 2,
            }
        }
        failed
    }

    /// Gives fresh code those of the inputs that the design allows when their turn comes.
    fn replay<'i>(&mut self, inputs: impl Iterator<Item = &'i Action>) -> Result<(), Stop> {
        let mut at = self.restart()?;
        for wanted in inputs {
            let found = self.graph.inputs(at).iter().position(|i| self.is_same_input(i, wanted));
            if let Some(input) = found {
                at = self.step(at, input)?;
            }
        }
        Ok(())
    }
}

fn panicked(payload: Box<dyn Any + Send>) -> Stop {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    let message = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("it has no message");
    Stop::Wrong(format!("the code panicked: {message}"))
}
