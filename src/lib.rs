//! Prove a concurrent design right for every size, from an ordinary `#[test]`.
//!
//! Describe the components as state machines, and say with a few rules how any number of them are
//! wired together. [`cl!`] turns each check into a test, which passes on a proof for all sizes or
//! fails with the smallest instance that goes wrong and a trace. It checks for deadlocks, bad states,
//! starvation and livelock, for every capacity too.
//!
//! ```
//! cl::cl! {
//!     mod ring;
//!
//!     component Station {
//!         states idle, holding;
//!         idle -recv-> holding;
//!         holding -send-> idle;
//!     }
//!     interaction Pass(Station.send, Station.recv);
//!
//!     rule Chain(x, x) <- Station@idle(x);
//!     rule Chain(x, z) <- exists y. Station@idle(x) * Pass(x, y) * Chain(y, z);
//!     rule Ring() <- exists t, x, y. Station@holding(t) * Pass(t, x) * Chain(x, y) * Pass(y, t);
//!
//!     prove no_deadlock: Ring() never deadlock;
//! }
//!
//! use ring::Station::Holding;
//! ring::Ring::never(Holding).and(Holding).verify().assert_proved();
//! ```
//!
//! | To | See |
//! |---|---|
//! | write a spec | [`cl!`] |
//! | read one at run time | [`System::parse`], [`Source`], [`Query::of_check`] |
//! | set a budget or an engine | [`Query`] |
//! | look into an answer | [`Report`], [`Verdict`], [`typed`] |
//! | test real code against a design | [`run`] |
//! | list instances and their Petri nets | [`Query::grammar`], [`Grammar`], [`instance`] |
//! | state a property of your own | [`wsks`] |

pub use cl_core::diagnostic::{Diagnostic, Diagnostics, ErrorKind, Location};
pub use cl_core::family::Family;
pub use cl_core::grammar::{Grammar, GrammarError};
pub use cl_core::limits;
pub use cl_core::source::Source;
pub use cl_core::system::System;
pub use cl_solver::{
    Budget, Counterexample, CrossCheck, Disagreement, Engine, Exhausted, Invariant, Invariants,
    Phase, Progress, Proof, Query, Reason, Report, Resource, Suspect, Unknown, Verdict, run, typed,
};

/// What a [`System`] declares: its component types, interaction types and checks.
pub mod system {
    pub use cl_core::system::{
        Check, ComponentType, ComponentTypeId, Expected, InteractionType, InteractionTypeId, Move,
        PortId, Property, StateId, StateSet, Warning,
    };
}

/// One architecture of a family, with its derivation and its Petri net. A [`Grammar`] lists them.
pub mod instance {
    pub use cl_core::instance::{
        Component, Instance, Interaction, Marking, Net, Place, Shift, Transition,
    };
    pub use cl_core::trees::{RewritingTree, TooLarge};
}

#[doc = include_str!("../docs/wsks.md")]
#[doc(inline)]
pub use cl_solver::wsks;

/// Declares a system, and generates a module with its types and a `#[test]` for each check.
///
#[doc = include_str!("../docs/language.md")]
///
#[doc = include_str!("../docs/rust.md")]
#[macro_export]
macro_rules! cl {
    ($($spec:tt)*) => {
        $crate::__private::expand! { ($crate) $($spec)* }
    };
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/recipes.md")]
#[doc = include_str!("../docs/real-code.md")]
#[doc = include_str!("../docs/std.md")]
#[doc = include_str!("../docs/liveness.md")]
#[doc = include_str!("../docs/numbers.md")]
struct Manual;

/// For generated code only.
#[doc(hidden)]
pub mod __private {
    pub use cl_macros::expand;
    pub use cl_solver::typed::generated::*;
    pub use once_cell::sync::Lazy;

    /// Prints a passing report, for `cargo test -- --show-output`.
    pub fn show(report: &crate::Report) {
        println!("{report}");
    }
}

/// An empty array of states does not compile, since any check would pass with it.
///
/// ```compile_fail,E0080
/// cl::cl! { mod lamp; component Lamp { states on; } rule One() <- exists x. Lamp(x); }
/// let _ = lamp::One::never([lamp::Lamp::On; 0]);
/// ```
#[cfg(doctest)]
struct NoStates;
