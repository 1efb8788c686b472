//! A proof: what it rests on.

use cl_core::family::Family;

use super::invariants;
use super::page::{Page, abridge, count};
use crate::report::Proof;

/// Lemmas past which the middle of their list is left out.
const LEMMAS: usize = 60;

pub(super) fn write(page: &mut Page, proof: &Proof) {
    if !proof.argument.is_empty() {
        // The argument says in the user's words what the sets and lemmas behind its claims come to.
        for line in &proof.argument {
            let text = line.trim_start();
            page.paragraph(1 + (line.len() - text.len()) / 2, text);
        }
        return;
    }
    if let Some(instances) = proof.exhausted {
        let instances = count(instances, "instance");
        page.paragraph(1, &format!("the family has only {instances}, searched to the end"));
    }
    if !proof.invariants.is_empty() {
        invariants::write(page, &proof.invariants);
    } else if !proof.families.is_empty() {
        let names: Vec<String> = proof.families.iter().map(Family::to_string).collect();
        page.paragraph(1, &format!("invariants: every {}", names.join(" and every ")));
    } else if proof.exhausted.is_none() && proof.lemmas.is_empty() {
        page.paragraph(
            1,
            "invariants: none needed, the rules and each component's own moves exclude it",
        );
    }
    if !proof.lemmas.is_empty() {
        page.paragraph(
            1,
            &format!(
                "{}, never reached and inductive together:",
                count(proof.lemmas.len(), "lemma")
            ),
        );
        let lemmas = abridge(&proof.lemmas, LEMMAS, String::clone, |n| format!("... {n} more ..."));
        lemmas.iter().for_each(|lemma| page.pattern(2, lemma));
    }
}
