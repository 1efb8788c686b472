//! A proof: each invariant marked on the instance where it was learned, and the lemmas.

use std::collections::HashSet;

use cl_core::instance::Instance;
use cl_solver::{Invariant, Proof, Query, Report};
use maud::{Markup, html};

use super::figures;
use crate::drawing::MOST_NODES;

/// Invariants drawn for one proof.
const MOST: usize = 16;

pub fn section(report: &Report, proof: &Proof) -> Markup {
    html! {
        @if !proof.argument().is_empty() {
            .argument {
                h3 { "Why it holds" }
                @for line in proof.argument() { p.detail[line.starts_with(' ')] { (super::with_code(line.trim_start())) } }
            }
        }
        (sets(report, proof))
        @if !proof.lemmas().is_empty() {
            .lemmas {
                h3 { "Lemmas" }
                p.note { "No instance reaches any of these patterns." }
                ol { @for lemma in proof.lemmas() { li { code { (lemma) } } } }
            }
        }
    }
}

fn sets(report: &Report, proof: &Proof) -> Markup {
    let (shown, others) = representatives(proof.invariants());
    if shown.is_empty() {
        return smallest_instance(report).map_or(html! {}, |instance| html! {
            .viewer {
                (figures::canvas(&figures::starts(&instance)))
                aside { p.note { "The smallest instance, with the states that it starts in. " (grounds(proof)) } }
            }
        });
    }
    html! {
        .viewer.gallery tabindex="0" {
            .slides {
                @for invariant in &shown {
                    (figures::canvas(&figures::counted(invariant)))
                }
            }
            aside {
                p.note {
                    "Add up what each component counts. The sum keeps its bound from the start on. \
                     A sum that names no component holds in every instance. The proof extends \
                     the others from this small instance to the larger ones."
                }
                ol.choices {
                    @for invariant in &shown {
                        li { button { b { (invariant.family()) } span { (invariant) } } }
                    }
                }
                @if others > 0 { p.note { "Sets not shown: " (others) "." } }
            }
        }
    }
}

/// The invariants to draw, and how many that leaves out. Of those that read the same, only the one
/// on the smallest instance is drawn.
fn representatives(invariants: &[Invariant]) -> (Vec<&Invariant>, usize) {
    let mut shown: Vec<&Invariant> = invariants.iter().collect();
    shown.sort_by_key(|invariant| invariant.instance().size());
    let mut seen = HashSet::new();
    shown.retain(|invariant| seen.insert(invariant.to_string()));
    shown.truncate(MOST);
    let others = invariants.len() - shown.len();
    (shown, others)
}

fn smallest_instance(report: &Report) -> Option<Instance> {
    let grammar = Query::of_check(report.system(), report.name())?.grammar().ok()?;
    if grammar.least_size() > MOST_NODES {
        return None;
    }
    grammar.smallest_instance().ok()
}

fn grounds(proof: &Proof) -> &'static str {
    match (proof.exhausted(), proof.families()) {
        _ if !proof.argument().is_empty() => "",
        (Some(_), _) => "The family is finite, and was searched to the end.",
        (None, []) if !proof.lemmas().is_empty() => "The proof is by the lemmas below.",
        (None, []) => "The proof needs no invariant.",
        (None, _) => {
            "The proof uses whole families of invariants at once, and names no single set."
        }
    }
}
