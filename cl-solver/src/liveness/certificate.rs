//! An argument as plain data. This is all that the prover and its checker share.
//!
//! Rules 2 to 4 leave no choice, so a certificate does not list them: whoever replays it applies
//! them after each rule that it does list.

use cl_core::lower::{Origin, Steps};
use cl_core::system::{ComponentTypeId, LocalSet};

/// The position of a role. The rest of each type comes first, by type. The pinned components
/// follow, in the order in which they were pinned.
pub(crate) type Role = usize;

/// For each variable of the pattern, which of the pinned components it stands for.
///
/// The component atoms pin the first ones, in order. Each other variable is either one of the
/// components so far or the next new one. So `A(x) * Knows(x, y)`, with `y` an `A` too, has the
/// bindings `[0, 0]` and `[0, 1]`.
pub(crate) type Binding = Vec<usize>;

/// An argument for each way in which the variables of the pattern can coincide.
pub(crate) type Certificate = Vec<(Binding, Argument)>;

/// Shows that no fair run settles within what is left of a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Argument {
    pub rules: Vec<Rule>,
    pub end: End,
}

/// Shrinks what is left of the limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// No reachable marking within the limit has such a component in these local states.
    Unreached(Subject, LocalSet),
    /// No step raises the sum of these weights, so whatever lowers it must stop.
    Ranking(Vec<(Role, Quantity, i64)>),
    /// The argument refutes the limit with one more component of the type pinned, so the type has no
    /// rest.
    Pin(ComponentTypeId, Argument),
}

/// Shows that nothing is left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// No reachable marking is within the limit. That needs no proof if a pinned component has no
    /// local state left.
    Unreached,
    /// A pinned component stays within one of these sets of local states.
    Split(Role, Vec<(LocalSet, Argument)>),
    /// The wiring allows no such limit, given that a component of each role owns an enabled due
    /// step unless it is in these local states.
    Wiring(Vec<LocalSet>),
}

/// The component that a claim is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// Any of a role.
    Member(Role),
    /// One that owns no enabled due step.
    Waiting(Role),
    /// One that takes part in a step.
    In(StepName, SlotName, Side),
}

/// A transition, with a role for each single participant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StepName {
    pub origin: Origin,
    /// The position of each written part that one component takes, with its role, in order.
    pub singles: Vec<(usize, Role)>,
}

/// Names one participant of a step, or one crowd.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SlotName {
    /// As the single participant of the written part at this position.
    Single(usize),
    /// As one of a crowd.
    Crowd(Role),
}

/// One of the two markings of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Before,
    After,
}

/// What a ranking function gives a weight to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// How many components of the role are in the local state at this position.
    Count(usize),
    /// The sum over the role of the variable at this position. It is a number, which classes leave out.
    Sum(usize),
}

/// What a move adds to a number. A missing bound means that none is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    /// The position of the number among the variables of its type.
    pub field: usize,
    pub least: Option<i64>,
    pub most: Option<i64>,
}

/// Says that no reachable marking has the check's pattern on the pinned components, and also meets
/// all of these fields.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Claim {
    pub binding: Binding,
    /// Distinct components: the pinned ones, and then some that the claim picks from the rest.
    pub members: Vec<Bounds>,
    /// By type, all the other components.
    pub rest: Vec<Bounds>,
    pub link: Option<Link>,
}

/// Says that some members are wired and ordered as the single participants of a transition must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub origin: Origin,
    /// The position of each written part that one component takes, with its member. The owner is first.
    pub singles: Vec<(usize, usize)>,
    /// Before a step, its guards on numbers hold too.
    pub side: Side,
}

/// What holds of a component in each marking that is spoken of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bounds {
    pub ty: ComponentTypeId,
    pub locals: LocalSet,
    /// In these local states it has none of these steps enabled.
    pub disabled: Vec<(Steps, LocalSet)>,
}
