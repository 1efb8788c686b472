//! A proof: its invariants as sums over the spec's own states, with like ones given once.

use std::collections::BTreeSet;
use std::fmt;

use cl_core::family::Family;
use cl_core::instance::Place;
use cl_core::system::{ComponentTypeId, StateSet};

use super::page::{Page, count, grouped};
use crate::report::{Invariant, Proof};

/// Sums shown for one family, when a proof has more than `ALL_UP_TO` in all.
const OF_A_FAMILY: usize = 4;
const ALL_UP_TO: usize = 8;
const LONG_TERM: usize = 60;

pub(super) fn write(page: &mut Page, proof: &Proof) {
    if let Some(instances) = proof.exhausted {
        let instances = count(instances, "instance");
        page.paragraph(1, &format!("the family has only {instances}, searched to the end"));
    }
    if !proof.invariants.is_empty() {
        page.paragraph(
            1,
            "invariants, learned on small instances (a term may count only some components):",
        );
        page.table(2, &rows(&proof.invariants));
    } else if !proof.families.is_empty() {
        let names: Vec<String> = proof.families.iter().map(Family::to_string).collect();
        page.paragraph(1, &format!("invariants: every {}", names.join(" and every ")));
    } else if proof.exhausted.is_none() {
        page.paragraph(
            1,
            "invariants: none needed, the rules and each component's own moves exclude it",
        );
    }
}

fn rows(invariants: &[Invariant]) -> Vec<(String, Vec<String>)> {
    let sums = grouped(invariants.iter().map(|each| ((each.family, each.sum()), ())));
    let most = if sums.len() > ALL_UP_TO { OF_A_FAMILY } else { ALL_UP_TO };
    let mut rows = Vec::new();
    let by_family = sums.into_iter().map(|((family, sum), alike)| (family, (sum, alike.len())));
    for (family, mut sums) in grouped(by_family) {
        sums.sort_by_key(|(sum, _)| sum.len());
        let rest: usize = sums.iter().skip(most).map(|(_, sets)| sets).sum();
        for (mut sum, sets) in sums.into_iter().take(most) {
            sum.extend((sets > 1).then(|| format!(" ({sets} sets)")));
            rows.push((family.to_string(), sum.iter().flat_map(|term| breakable(term)).collect()));
        }
        if rest > 0 {
            rows.push((family.to_string(), vec![format!("... and {}", count(rest, "more set"))]));
        }
    }
    rows
}

/// A line breaks inside a term only if that is long.
fn breakable(term: &str) -> impl Iterator<Item = String> {
    term.split(|c| c == ' ' && term.len() > LONG_TERM).map(str::to_owned)
}

impl Invariant {
    /// `Fork@free`, `+ Philosopher@{hungry, eating}`, `= 1`.
    fn sum(&self) -> Vec<String> {
        let terms = self.terms().into_iter().enumerate().map(|(i, (ty, weight, states))| {
            let ty = &self.instance.system()[ty];
            let plus = if i == 0 { "" } else { "+ " };
            let times = if weight == 1 { String::new() } else { format!("{weight} * ") };
            format!("{plus}{times}{}@{}", ty.name, ty.state_names(states))
        });
        terms.chain([bound(self.family)]).collect()
    }

    /// Each type, weight and set of states that some component contributes.
    fn terms(&self) -> BTreeSet<(ComponentTypeId, usize, StateSet)> {
        let keyed = self
            .places
            .iter()
            .map(|&(Place { component, state }, weight)| ((component, weight), state));
        let terms = grouped(keyed).into_iter().map(|((component, weight), states)| {
            (self.instance.components()[component].ty, weight, states.into_iter().collect())
        });
        terms.collect()
    }
}

impl fmt::Display for Invariant {
    /// The set as a sum, in which like components stand once: `Fork@free + Philosopher@eating = 1`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sum().join(" "))
    }
}

fn bound(family: Family) -> String {
    match family {
        Family::Trap => ">= 1".into(),
        Family::Mutex => "= 1".into(),
        Family::Siphon => "= 0".into(),
        Family::AtMost(k) => format!("<= {k}"),
        Family::Exactly(k) => format!("= {k}"),
        Family::AtLeastTwo => ">= 2".into(),
        Family::Odd => "is odd".into(),
        Family::Even => "is even".into(),
        other => format!("is {other}"),
    }
}
