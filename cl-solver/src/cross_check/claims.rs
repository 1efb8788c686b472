//! What each verdict claims of a single instance.

use cl_core::instance::Instance;
use cl_core::system::Property;

use crate::explicit::replay;
use crate::report::{Counterexample, Disagreement, Verdict};

/// What the search of a whole instance found.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "it is returned, and never stored")]
pub(super) enum Finding {
    /// No bad marking, and every reachable one lies within this many steps.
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

/// Whether the verdict leaves room for what the search found.
pub(super) fn admits(
    verdict: &Verdict,
    instance: &Instance,
    finding: &Finding,
) -> Result<(), Disagreement> {
    let size = instance.size();
    let claim = match (verdict, finding) {
        (Verdict::Proved(proof), Finding::Bad(_)) => match proof.exhausted {
            Some(_) => "the search of the whole family proved the check".into(),
            None => "the tree-automaton engine proved the check".into(),
        },
        (Verdict::Violated(claimed), Finding::Bad(_))
            if claimed.smallest && size < claimed.instance.size() =>
        {
            format!(
                "the verifier gave {} as the least size of a violation",
                claimed.instance.size()
            )
        }
        (Verdict::Violated(claimed), Finding::Safe { .. }) if claimed.instance == *instance => {
            clause("the verifier", instance, Some(claimed.steps.len()))
        }
        (Verdict::Unknown(unknown), Finding::Bad(_)) => match unknown.complete_up_to {
            Some(most) if size <= most => {
                format!("the verifier found no violation up to size {most}")
            }
            _ => return Ok(()),
        },
        _ => return Ok(()),
    };
    Err(disagreement(claim, finding.clause(instance)))
}

/// Replays the counterexample as it will be shown.
pub(super) fn replays(claimed: &Counterexample, property: &Property) -> Result<(), Disagreement> {
    let (instance, steps) = (claimed.instance(), claimed.local_steps());
    replay(instance, claimed.local_start(), steps, property, claimed.witness()).map_err(|fault| {
        disagreement(
            clause("the verifier", instance, Some(steps.len())),
            format!("on replay {fault}"),
        )
    })
}
