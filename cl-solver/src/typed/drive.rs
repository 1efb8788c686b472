//! Driving real code, in the generated types.

use std::marker::PhantomData;

use super::design::Design;
use super::errors::Failure;
use super::event::{Events, action_of, event_of};
use crate::monitor::{Action, Code, Coverage, Tracker, drive};

/// Real code that a design can [drive](Design::drive). A closure from an input to its
/// [`answer`](Self::answer) is one.
pub trait Subject<E> {
    /// Does what the input says, waits until the code is quiet, and gives all events that happened.
    /// The first is the input itself, in which the code chooses who takes an `any ready` part.
    fn answer(&mut self, input: E) -> Vec<E>;

    /// Waits until fresh code is quiet, and gives the events that it made with no input. By default
    /// there are none.
    fn start(&mut self) -> Vec<E> {
        Vec::new()
    }
}

impl<E, F: FnMut(E) -> Vec<E>> Subject<E> for F {
    fn answer(&mut self, input: E) -> Vec<E> {
        self(input)
    }
}

impl<E: Events> Design<E> {
    /// Gives real code every input in every marking that it reaches. An *input* is an event in which
    /// some participant takes a `may` move. The design must allow each event of the code's answer,
    /// and be able to [rest](crate::run::Monitor::at_rest) after the last.
    ///
    /// `fresh` makes the code anew for each run, after that of the run before has been dropped.
    ///
    /// # Errors
    ///
    /// With a short run in which the code did what the design refuses, left a step owed, or panicked.
    /// Also if there is no input, or more than 100,000 pairs of a marking and an input.
    pub fn drive<S: Subject<E>>(&self, fresh: impl FnMut() -> S) -> Result<Coverage, Failure<E>> {
        let mut code = Adapter { fresh, subject: None, event: PhantomData };
        drive(&Tracker::new(self.instance().clone()), &mut code).map_err(|run| Failure::new(&run))
    }
}

/// A user's [`Subject`], as the driver sees it: in actions instead of events.
struct Adapter<F, S, E> {
    fresh: F,
    subject: Option<S>,
    event: PhantomData<E>,
}

impl<F: FnMut() -> S, S: Subject<E>, E: Events> Code for Adapter<F, S, E> {
    fn restart(&mut self) -> Vec<Action> {
        self.subject = None;
        self.subject.insert((self.fresh)()).start().into_iter().map(action_of).collect()
    }

    fn answer(&mut self, input: &Action) -> Vec<Action> {
        let subject = self.subject.as_mut().expect("a run begins with a restart");
        subject.answer(event_of(input)).into_iter().map(action_of).collect()
    }
}
