//! What goes wrong in finding a design, or in holding real code against it.

use std::fmt;
use std::sync::Arc;

use super::event::{Events, event_of};
use crate::monitor::{CannotRest, Failed, NoOrder, Refused};

/// Implements `Error` for types that carry their message. `Debug` shows the message too, since that
/// is what `unwrap` prints.
macro_rules! errors {
    ($($name:ident $(<$event:ident>)? => |$error:ident| $text:expr;)*) => {$(
        impl$(<$event>)? fmt::Display for $name$(<$event>)? {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $error = self;
                f.write_str(&$text)
            }
        }

        impl$(<$event>)? fmt::Debug for $name$(<$event>)? {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        impl$(<$event>)? std::error::Error for $name$(<$event>)? {}
    )*};
}

errors! {
    NoDesign => |error| error.0;
    NoEvent => |error| error.0;
    Refusal<E> => |error| error.0.text;
    Owed<E> => |error| error.text;
    Failure<E> => |error| error.text;
}

/// Why there is no design such as was asked for.
#[derive(Clone, PartialEq, Eq)]
pub struct NoDesign(pub(super) String);

/// Why a text is not an event of a design.
#[derive(Clone, PartialEq, Eq)]
pub struct NoEvent(pub(super) String);

/// An event that a design does not allow. Its `Display` says who could not move, in which local
/// state, and what was allowed instead.
#[derive(Clone)]
pub struct Refusal<E>(Arc<Details<E>>);

struct Details<E> {
    event: E,
    component: Option<usize>,
    allowed: Vec<E>,
    is_undecided: bool,
    text: String,
}

impl<E: Events> Refusal<E> {
    pub(super) fn new(event: E, refused: Refused, is_undecided: bool) -> Self {
        let Refused { component, allowed, text } = refused;
        let allowed = allowed.iter().map(event_of).collect();
        Self(Arc::new(Details { event, component, allowed, is_undecided, text }))
    }

    pub(super) fn of_history(NoOrder { action, refused, is_undecided }: NoOrder) -> Self {
        Self::new(event_of(&action), refused, is_undecided)
    }

    /// The event.
    pub fn event(&self) -> E {
        self.0.event
    }

    /// The [index](crate::run::Id::index) of the component whose local state stood in the way, or
    /// `None` if the instance is not wired for the event.
    pub fn component(&self) -> Option<usize> {
        self.0.component
    }

    /// Events that the design allowed instead, up to 256 of them.
    pub fn allowed(&self) -> &[E] {
        &self.0.allowed
    }

    /// Whether the search for an order of overlapping operations reached its bound on work. The code
    /// may then be right, and the rest describes the order that came furthest.
    pub fn is_undecided(&self) -> bool {
        self.0.is_undecided
    }
}

/// Why a design cannot rest. Its `Display` says who owes which step.
#[derive(Clone)]
pub struct Owed<E> {
    events: Vec<E>,
    is_undecided: bool,
    text: String,
}

impl<E: Events> Owed<E> {
    pub(super) fn new(CannotRest { owed, is_undecided, text }: CannotRest) -> Self {
        Self { events: owed.iter().map(event_of).collect(), is_undecided, text }
    }

    pub(super) fn after(refusal: &Refusal<E>) -> Self {
        Self { events: Vec::new(), is_undecided: refusal.is_undecided(), text: refusal.to_string() }
    }

    /// Events that are due, up to 256 of them. If the events so far leave open which are, then at
    /// least one of these is. There are none if an internal step is owed, or an event was refused.
    pub fn events(&self) -> &[E] {
        &self.events
    }

    /// Whether the search reached its bound on work, so that the design may be able to rest after all.
    pub fn is_undecided(&self) -> bool {
        self.is_undecided
    }
}

/// Why [driving](crate::run::Design::drive) failed. Its `Display` gives the reason and then the
/// events, one a line, which [`parse_event`](crate::run::Design::parse_event) reads back.
#[derive(Clone)]
pub struct Failure<E> {
    inputs: Vec<E>,
    events: Vec<E>,
    text: String,
}

impl<E: Events> Failure<E> {
    pub(super) fn new(failed: &Failed) -> Self {
        let events =
            Vec::from_iter(failed.trace.iter().map(|traced| event_of::<E>(&traced.action)));
        let mut text = failed.reason.clone();
        if !events.is_empty() {
            text += "\nthe events, with the code's answers indented:";
        }
        for (event, traced) in events.iter().zip(&failed.trace) {
            text += &format!("\n{}{event}", if traced.is_input { "  " } else { "    " });
        }
        Self { inputs: failed.inputs().map(event_of).collect(), events, text }
    }

    /// The inputs that fresh code was given. There are none if the design cannot be driven.
    pub fn inputs(&self) -> &[E] {
        &self.inputs
    }

    /// Those inputs and the code's answers, up to the event that was refused if one was.
    pub fn events(&self) -> &[E] {
        &self.events
    }
}
