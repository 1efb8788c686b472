//! The names of the warnings, by which `#[allow(…)]` silences them.

use std::ops::BitOr;

macro_rules! lints {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A kind of warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Lint {
            $($(#[$doc])* $variant,)*
        }

        impl Lint {
            /// Every kind, in the order of their declaration.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that reports show, and that `#[allow(…)]` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

lints! {
    /// No check leads to a rule, or it can never apply.
    UnusedRule = "unused_rule",
    /// No interaction has a port.
    UnusedPort = "unused_port",
    /// No formula has an atom of an interaction.
    UnusedInteraction = "unused_interaction",
    /// No rule of a predicate uses a borrowed parameter.
    UnusedParameter = "unused_parameter",
    /// Nothing can match what a check calls bad.
    Vacuous = "vacuous",
    /// A pattern's variable has the name of one of the sentence's.
    ShadowedVariable = "shadowed_variable",
    /// A sentence leaves a port loose that other formulas wire.
    UnwiredPort = "unwired_port",
    /// An interaction atom always names one component twice.
    NeverFires = "never_fires",
    /// No atom of the link can join the first participant and a part that is `via` it.
    ImpossibleVia = "impossible_via",
    /// What looks like an index variable in a head is a constant.
    ConstantIndex = "constant_index",
    /// A `may` move that stays put stands beside a due way out.
    OptionalFailure = "optional_failure",
    /// `may` or `fair` stands on a move that is never taken singly.
    IgnoredFairness = "ignored_fairness",
    /// A start that was left open is bad already.
    ViolatedAtStart = "violated_at_start",
    /// A deadlock has only components that have run to their end.
    MissingFinal = "missing_final",
    /// Nobody is frozen, but somebody can wait for ever.
    Starvation = "starvation",
    /// Nobody is frozen only because every wait can be given up.
    TrivialDeadlock = "trivial_deadlock",
}

/// A set of kinds of warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lints(pub(super) u32);

impl Lints {
    /// What a name in `#[allow(…)]` stands for. As in Rust, `unused` and `warnings` are groups.
    pub fn named(name: &str) -> Option<Self> {
        let is_named = |lint: &&Lint| match name {
            "warnings" => true,
            "unused" => lint.name().starts_with("unused_"),
            _ => lint.name() == name,
        };
        Lint::ALL.iter().filter(is_named).map(|&lint| Self::from(lint)).reduce(BitOr::bitor)
    }

    /// Whether it has this kind.
    pub fn contains(self, lint: Lint) -> bool {
        self.0 & Self::from(lint).0 != 0
    }
}

impl From<Lint> for Lints {
    fn from(lint: Lint) -> Self {
        Self(1 << lint as u32)
    }
}

impl BitOr for Lints {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
