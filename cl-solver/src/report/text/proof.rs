//! A proof: what it rests on.

use cl_core::family::Family;

use super::invariants;
use super::page::{Page, count};
use crate::report::Proof;

pub(super) fn write(page: &mut Page, proof: &Proof) {
    if let Some(instances) = proof.exhausted {
        let instances = count(instances, "instance");
        page.paragraph(1, &format!("the family has only {instances}, searched to the end"));
    }
    if !proof.invariants.is_empty() {
        invariants::write(page, &proof.invariants);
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
