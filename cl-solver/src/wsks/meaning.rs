//! What a subformula comes to, and the conjunction and quantification of such meanings.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::{Set, reaches, singleton};
use super::automaton::{Automaton, Setting};
use super::diagram::{Node, Track};
use super::letters::{ALL, Letters, NONE};
use super::product::{Factor, intersect};
use super::project::project;
use crate::budget::Exhausted;

/// The models of a subformula.
#[derive(Clone)]
pub(super) enum Meaning<'d> {
    Local(Local<'d>),
    Language(Language),
}

/// A term: the track of its variable, if it has one, and its steps.
pub(super) type Position<'d> = (Option<Track>, &'d [u8]);

/// The letter at one node is in a set.
#[derive(Clone)]
pub(super) struct Local<'d> {
    pub position: Position<'d>,
    pub letters: Node,
    /// The first-order variables that it may depend on.
    pub nodes: Vec<Track>,
}

/// The models of a subformula, as an automaton.
///
/// The track of a first-order variable can mark any set of nodes. The automaton rejects unless each
/// track of `nodes` marks exactly one, and does not read the other first-order tracks. So all
/// ill-formed trees share its rejecting sink.
#[derive(Clone)]
pub(super) struct Language {
    pub automaton: Rc<Automaton>,
    pub nodes: Vec<Track>,
}

/// A conjunction under way.
#[derive(Default)]
pub(super) struct Conjunction<'d> {
    /// The operands that speak of one node, merged node by node.
    locals: Vec<Local<'d>>,
    rest: Option<Language>,
}

impl Conjunction<'_> {
    /// Whether no further operand can matter.
    pub fn is_false(&self) -> bool {
        self.rest.as_ref().is_some_and(|rest| rest.automaton.is_empty())
    }
}

/// The operations on meanings, and the small automata that they keep needing.
pub(super) struct Algebra<'d> {
    setting: Setting<'d>,
    pub letters: Letters,
    singletons: FxHashMap<Track, Rc<Automaton>>,
    locals: FxHashMap<(Position<'d>, Node), Rc<Automaton>>,
}

impl<'d> Algebra<'d> {
    pub fn new(setting: Setting<'d>) -> Self {
        let (singletons, locals) = Default::default();
        Self { setting, letters: Letters::new(setting.budget), singletons, locals }
    }

    pub fn conjoin(
        &mut self,
        conjunction: &mut Conjunction<'d>,
        operand: &Meaning<'d>,
        negated: bool,
    ) -> Result<(), Exhausted> {
        match operand {
            Meaning::Local(new) => {
                let locals = &mut conjunction.locals;
                let index = locals
                    .iter()
                    .position(|old| old.position == new.position)
                    .unwrap_or_else(|| {
                        locals.push(Local {
                            position: new.position,
                            letters: ALL,
                            nodes: Vec::new(),
                        });
                        locals.len() - 1
                    });
                let old = &mut locals[index];
                old.letters = self.letters.and(old.letters, new.letters, negated)?;
                old.nodes = united(&old.nodes, &new.nodes);
            }
            Meaning::Language(language) => {
                self.flush(conjunction)?;
                conjunction.rest = Some(self.and(conjunction.rest.take(), language, negated)?);
            }
        }
        Ok(())
    }

    /// The meaning of a finished conjunction. It stays local if it speaks of one node only.
    pub fn close(&mut self, mut conjunction: Conjunction<'d>) -> Result<Meaning<'d>, Exhausted> {
        if conjunction.rest.is_none() && conjunction.locals.len() == 1 {
            return Ok(Meaning::Local(conjunction.locals.remove(0)));
        }
        self.language(conjunction).map(Meaning::Language)
    }

    pub fn language(&mut self, mut conjunction: Conjunction<'d>) -> Result<Language, Exhausted> {
        self.flush(&mut conjunction)?;
        conjunction.rest.map_or_else(|| self.constant(true), Ok)
    }

    /// The tracks are in order.
    pub fn exists(&mut self, tracks: &[Track], operand: Language) -> Result<Language, Exhausted> {
        let Language { automaton, mut nodes } = operand;
        nodes.retain(|node| tracks.binary_search(node).is_err());
        Ok(Language { automaton: Rc::new(project(&automaton, tracks, self.setting)?), nodes })
    }

    /// Makes automata of the local operands, and conjoins them with the rest.
    fn flush(&mut self, conjunction: &mut Conjunction<'d>) -> Result<(), Exhausted> {
        for local in std::mem::take(&mut conjunction.locals) {
            let language = self.local(&local)?;
            conjunction.rest = Some(self.and(conjunction.rest.take(), &language, false)?);
        }
        Ok(())
    }

    fn and(
        &mut self,
        left: Option<Language>,
        right: &Language,
        negated: bool,
    ) -> Result<Language, Exhausted> {
        // The complement would accept the ill-formed trees that the automaton rejects.
        let left = if negated { self.constrain(left, &right.nodes)? } else { left };
        let left = match left {
            Some(left) => left,
            None if negated => self.constant(true)?,
            None => return Ok(right.clone()),
        };
        let factors = [
            Factor { automaton: &left.automaton, complemented: false },
            Factor { automaton: &right.automaton, complemented: negated },
        ];
        let automaton = Rc::new(intersect(factors, self.setting)?);
        Ok(Language { automaton, nodes: united(&left.nodes, &right.nodes) })
    }

    /// Makes each of these tracks one node.
    fn constrain(
        &mut self,
        mut language: Option<Language>,
        nodes: &[Track],
    ) -> Result<Option<Language>, Exhausted> {
        for &node in nodes {
            if language.as_ref().is_none_or(|language| !language.nodes.contains(&node)) {
                let automaton =
                    cached(&mut self.singletons, node, || singleton(node, self.setting))?;
                language =
                    Some(self.and(language, &Language { automaton, nodes: vec![node] }, false)?);
            }
        }
        Ok(language)
    }

    fn local(&mut self, local: &Local<'d>) -> Result<Language, Exhausted> {
        let (base, steps) = local.position;
        let set = Set { root: local.letters, branches: self.letters.branches() };
        let build = || reaches(base, steps, set, self.setting);
        let automaton = cached(&mut self.locals, (local.position, local.letters), build)?;
        // With more than two successors, not every node of the binary tree will do.
        let nodes = base.filter(|_| self.setting.arity <= 2).into_iter().collect();
        let language = self.constrain(Some(Language { automaton, nodes }), &local.nodes)?;
        Ok(language.expect("constraints only add"))
    }

    fn constant(&mut self, value: bool) -> Result<Language, Exhausted> {
        let letters = if value { ALL } else { NONE };
        self.local(&Local { position: (None, &[]), letters, nodes: Vec::new() })
    }
}

fn cached<K: Eq + std::hash::Hash>(
    cache: &mut FxHashMap<K, Rc<Automaton>>,
    key: K,
    build: impl FnOnce() -> Result<Automaton, Exhausted>,
) -> Result<Rc<Automaton>, Exhausted> {
    Ok(Rc::clone(match cache.entry(key) {
        std::collections::hash_map::Entry::Occupied(entry) => entry.into_mut(),
        std::collections::hash_map::Entry::Vacant(entry) => entry.insert(Rc::new(build()?)),
    }))
}

fn united(left: &[Track], right: &[Track]) -> Vec<Track> {
    left.iter().chain(right.iter().filter(|track| !left.contains(track))).copied().collect()
}
