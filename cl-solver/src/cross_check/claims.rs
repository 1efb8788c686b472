//! What each verdict claims of a single instance.

use cl_core::instance::Instance;
use cl_core::system::Property;

use crate::explicit::replay_counterexample;
use crate::report::{Counterexample, Disagreement, Verdict};

/// What the search of a whole instance found.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(super) enum Finding {
    /// No violation, and every reachable marking lies within this many steps.
    Safe {
        #[cfg_attr(not(feature = "z3"), allow(dead_code))]
        depth: usize,
    },
    Bad(Counterexample),
}

pub(super) fn disagreement(first: impl Into<String>, second: impl Into<String>) -> Disagreement {
    Disagreement { sides: [first.into(), second.into()] }
}

/// What an engine found on an instance, as a clause: a trace of so many steps, or none.
pub(super) fn clause(engine: &str, instance: &Instance, steps: Option<usize>) -> String {
    let size = instance.size();
    match steps {
        Some(steps) => {
            format!("{engine} found a {steps}-step violation on an instance of size {size}")
        }
        None => format!("{engine} found no violation on an instance of size {size}"),
    }
}

impl Finding {
    pub(super) fn clause(&self, instance: &Instance) -> String {
        let steps = match self {
            Self::Safe { .. } => None,
            Self::Bad(found) => Some(found.steps.len()),
        };
        clause("the explicit search", instance, steps)
    }
}

/// What a verdict says of the instances of one grammar. A check with ranged constants has a grammar
/// for each choice, and its sizes include the constants, so its caller sets the last two fields.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub verdict: &'a Verdict,
    /// Every instance with fewer components is right.
    pub right_below: usize,
    /// The counterexample, if it is on an instance of this grammar.
    pub bug: Option<&'a Counterexample>,
}

impl<'a> From<&'a Verdict> for Claim<'a> {
    fn from(verdict: &'a Verdict) -> Self {
        let (right_below, bug) = match verdict {
            Verdict::Proved(_) => (usize::MAX, None),
            Verdict::Violated(bug) if bug.smallest => (bug.instance.size(), Some(bug)),
            Verdict::Violated(bug) => (0, Some(bug)),
            Verdict::Unknown(unknown) => {
                (unknown.complete_up_to.map_or(0, |most| most.saturating_add(1)), None)
            }
        };
        Self { verdict, right_below, bug }
    }
}

impl Claim<'_> {
    /// Whether it leaves room for what the search found.
    pub(super) fn admits(
        &self,
        instance: &Instance,
        finding: &Finding,
    ) -> Result<(), Disagreement> {
        let claim = match (finding, self.bug) {
            (Finding::Bad(_), _) if instance.size() < self.right_below => self.that_all_is_right(),
            (Finding::Safe { .. }, Some(claimed)) if claimed.instance == *instance => {
                clause("the verifier", instance, Some(claimed.steps.len()))
            }
            _ => return Ok(()),
        };
        Err(disagreement(claim, finding.clause(instance)))
    }

    fn that_all_is_right(&self) -> String {
        let size = self.right_below;
        match self.verdict {
            Verdict::Proved(proof) => format!("the prover `{}` proved the check", proof.prover),
            Verdict::Violated(_) => {
                format!("the verifier gave {size} as the least size of a violation")
            }
            Verdict::Unknown(_) => {
                format!("the verifier found no violation up to size {}", size - 1)
            }
        }
    }
}

/// Replays the counterexample that an engine found, with the plain semantics.
pub(super) fn replays(
    engine: &str,
    claimed: &Counterexample,
    property: &Property,
) -> Result<(), Disagreement> {
    replay_counterexample(claimed, property).map_err(|fault| {
        let claim = clause(engine, &claimed.instance, Some(claimed.steps.len()));
        disagreement(claim, format!("on replay {fault}"))
    })
}
