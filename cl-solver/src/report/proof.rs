//! The evidence for a property that holds.

use cl_core::family::Family;
use cl_core::system::Pattern;

use super::invariant::Invariant;

/// Why a property holds.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) families: Vec<Family>,
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) exhausted: Option<u64>,
    pub(crate) lemmas: Vec<String>,
    /// The patterns that the proof takes the lemmas to exclude.
    pub(crate) excluded: Vec<Pattern>,
    pub(crate) prover: &'static str,
    pub(crate) argument: Vec<String>,
    pub(crate) methods: Vec<&'static str>,
}

impl Proof {
    pub(crate) fn empty() -> Self {
        let (families, invariants, lemmas, excluded, argument, methods) = Default::default();
        Self {
            families,
            invariants,
            exhausted: None,
            lemmas,
            excluded,
            prover: "",
            argument,
            methods,
        }
    }

    /// Which prover gave it: `lazy`, `wsks`, `lemmas`, `explicit`, `limit`, `numbers`, `firings` or
    /// `cases`.
    pub fn prover(&self) -> &str {
        self.prover
    }

    /// The reasoning of a proof of liveness or by numbers, one step or fact a line, for people.
    pub fn argument(&self) -> &[String] {
        &self.argument
    }

    /// The kinds of reasoning that it uses besides families and lemmas, such as `firings`.
    #[doc(hidden)]
    pub fn methods(&self) -> &[&'static str] {
        &self.methods
    }

    /// Patterns that no instance reaches, each as it could follow `never` in the spec.
    ///
    /// They are inductive together, given that each component keeps to the local states that its own
    /// moves reach. Separate code has checked that, from this text.
    pub fn lemmas(&self) -> &[String] {
        &self.lemmas
    }

    /// The invariant families that it uses, without repeats.
    ///
    /// With none, no [`lemmas`](Self::lemmas) and nothing [`exhausted`](Self::exhausted), no instance
    /// has a bad marking at all.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// The sets that the lazy engine learned. The WSκS engine names none.
    pub fn invariants(&self) -> &[Invariant] {
        &self.invariants
    }

    /// For a finite family that was searched to the end, how many instances that took.
    pub fn exhausted(&self) -> Option<u64> {
        self.exhausted
    }
}
