//! The small parts of a large pattern. A marking that has the pattern has each of them, so it is enough
//! to exclude one.
//!
//! A chain of n interaction atoms has about n² partial matches, and its smallest candidate has n
//! components. Yet what is wrong with it is mostly plain from a few atoms.

use cl_core::grammar::Grammar;
use cl_core::interner::Interner;
use cl_core::system::{ComponentAtom, InteractionAtom, Pattern, Var};

use super::{Piece, Pieces};
use crate::budget::{Budget, Exhausted, Phase};
use crate::lazy::goal::Target;
use crate::tuning::lazy::{LARGE_PATTERN, PART_SIZES};

pub(super) struct Parts<'a> {
    grammar: &'a Grammar,
    /// The last is tried first.
    left: Vec<Pattern>,
}

impl<'a> Parts<'a> {
    /// `None` if the pattern is small.
    pub fn new(grammar: &'a Grammar, whole: &Pattern) -> Option<Self> {
        if whole.interactions.len() < LARGE_PATTERN {
            return None;
        }
        let mut parts: Interner<Pattern> = Interner::default();
        for size in PART_SIZES {
            parts.intern(part(whole, &few_of_each(whole, size), &[]));
            for first in (0..whole.interactions.len()).filter(|_| size < whole.interactions.len()) {
                let links = links_around(whole, first, size);
                let is_linked =
                    |atom: &&ComponentAtom| links.iter().any(|l| l.args.contains(&atom.var));
                let atoms = Vec::from_iter(whole.components.iter().filter(is_linked));
                parts.intern(part(whole, &atoms, &links));
            }
        }
        let left = parts.values().iter().rev().filter(|part| !part.components.is_empty());
        Some(Self { grammar, left: left.cloned().collect() })
    }
}

impl Pieces for Parts<'_> {
    fn next(&mut self, budget: &Budget) -> Result<Option<Piece>, Exhausted> {
        let Some(part) = self.left.pop() else { return Ok(None) };
        let target =
            Target::new(self.grammar, &[part.into()], budget.meter(Phase::Summaries, "steps"))?;
        Ok(Some(Piece { target, focus: Vec::new() }))
    }

    fn is_proved_by_latest(&mut self) -> bool {
        true
    }
}

/// The component atoms, with at most so many that have the same filter.
fn few_of_each(whole: &Pattern, most: usize) -> Vec<&ComponentAtom> {
    let mut kept: Vec<&ComponentAtom> = Vec::new();
    for atom in &whole.components {
        let equal =
            kept.iter().filter(|other| (other.ty, &other.locals) == (atom.ty, &atom.locals));
        if equal.count() < most {
            kept.push(atom);
        }
    }
    kept
}

/// So many interaction atoms that hang together with the one at this position, the nearest first.
fn links_around(whole: &Pattern, first: usize, most: usize) -> Vec<&InteractionAtom> {
    let (mut links, mut next) = (vec![&whole.interactions[first]], 0);
    while let Some(&near) = links.get(next).filter(|_| links.len() < most) {
        next += 1;
        for link in &whole.interactions {
            if link.args.iter().any(|var| near.args.contains(var)) && !links.contains(&link) {
                links.push(link);
            }
        }
    }
    links.truncate(most);
    links
}

/// The pattern of just these atoms, with no condition. Its variables are numbered as they come, so
/// that isomorphic parts of a chain are equal.
fn part(whole: &Pattern, atoms: &[&ComponentAtom], links: &[&InteractionAtom]) -> Pattern {
    let (mut part, mut variables) = (Pattern::default(), Interner::<Var>::default());
    let mut renamed = |var: Var| Var::new(variables.intern(var));
    for &link in links {
        let args = link.args.iter().map(|&var| renamed(var)).collect();
        part.interactions.push(InteractionAtom { ty: link.ty, args });
    }
    for &atom in atoms {
        let mut atom = atom.clone();
        atom.var = renamed(atom.var);
        part.components.push(atom);
    }
    part.components.sort_by_key(|atom| atom.var);
    for var in variables.values() {
        part.variables.push(whole.variables[var.index()].clone());
    }
    part.variables.iter_mut().for_each(|variable| variable.name.clear());
    // The components of the atoms that are left out now belong to the rest.
    part.rest.clone_from(&whole.rest);
    for atom in whole.components.iter().filter(|atom| !atoms.contains(atom)) {
        for rest in part.rest.iter_mut().filter(|rest| rest.ty == atom.ty) {
            rest.locals = &rest.locals | &atom.locals;
        }
    }
    part
}
