//! Whether some instance has a cube: a fixpoint over the productions of the normal form.

use std::collections::BTreeSet;

use cl_core::grammar::{Grammar, Join, Operand, Production};
use cl_core::interner::Interner;
use cl_core::system::{ComponentTypeId, InteractionTypeId, LocalSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cube::Cube;
use crate::budget::{Exhausted, Meter};

/// A cube in which each set has given way to the kinds of component atom that can be in it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    /// By component and kind.
    components: Vec<Vec<bool>>,
    /// As in [`Cube::copies`], with a `false` at the end.
    copies: Vec<bool>,
    atoms: Vec<(InteractionTypeId, Vec<usize>)>,
    before: Vec<(usize, usize)>,
    /// By kind, whether the other components may be of it.
    rest: Vec<bool>,
}

/// What a subtree has of a shape.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Found {
    /// A bit for each component that it places.
    components: u128,
    /// A bit for each atom that it has.
    atoms: u128,
    /// Each component that it has begun and not finished, with the variable that stands for it. A
    /// component is finished once it is placed and has all its atoms.
    open: Vec<(usize, usize)>,
}

/// Which local states a component of an instance may be taken to have.
#[derive(Clone, Copy)]
pub(super) enum When {
    AtStart,
    /// Any that its own moves reach.
    Ever,
}

pub(super) struct Instances<'a> {
    grammar: &'a Grammar,
    /// The type and the starts of each kind of component atom, and what its own moves reach.
    kinds: Interner<(ComponentTypeId, &'a LocalSet)>,
    reached: Vec<LocalSet>,
    /// By body.
    joins: Vec<Vec<Join>>,
    /// By nonterminal, the productions that call it and where.
    callers: Vec<Vec<(&'a Production, usize)>>,
    known: FxHashMap<Shape, bool>,
}

impl<'a> Instances<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut kinds = Interner::default();
        for atom in grammar.bodies().iter().flat_map(|body| &body.components) {
            kinds.intern((atom.ty, &atom.locals));
        }
        let reached = kinds
            .values()
            .iter()
            .map(|&(ty, starts)| grammar.system()[ty].behaviour.reachable_from(starts));
        let mut callers = vec![Vec::new(); grammar.nonterminals().len()];
        for production in grammar.productions() {
            for (at, callee) in production.callees.iter().enumerate() {
                callers[callee.index()].push((production, at));
            }
        }
        let joins = grammar.bodies().iter().map(|body| body.joins(grammar)).collect();
        Self {
            grammar,
            reached: reached.collect(),
            kinds,
            joins,
            callers,
            known: FxHashMap::default(),
        }
    }

    /// Whether some instance has a marking of the cube. In doubt it has.
    pub fn have(&mut self, cube: &Cube, when: When, meter: &mut Meter) -> Result<bool, Exhausted> {
        let (count, copies) = (cube.components.len(), cube.copies());
        let kinds = || {
            self.kinds.values().iter().zip(&self.reached).map(|(&(ty, starts), ever)| match when {
                When::AtStart => (ty, starts),
                When::Ever => (ty, ever),
            })
        };
        let supply = |(ty, set): &(ComponentTypeId, LocalSet)| {
            kinds().map(|(of, own)| of == *ty && own.meets(set)).collect()
        };
        let components: Vec<Vec<bool>> = cube.components.iter().map(supply).collect();
        let rest: Vec<bool> = kinds().map(|(ty, own)| own.meets(&cube.rest[ty.index()])).collect();
        if components.iter().any(|kinds| !kinds.contains(&true)) {
            return Ok(false);
        }
        // If no instance has a part of the cube, none has the whole. Small parts recur and their
        // answers are kept, so they go first: two components of one type, and two atoms that share
        // a component.
        let alone = (1..count).flat_map(|b| (0..b).map(move |a| [a, b]));
        let alike = alone.filter(|&[a, b]| {
            !copies[a] && !copies[b] && cube.components[a].0 == cube.components[b].0
        });
        let pairs = cube.atoms.iter().flat_map(|a| cube.atoms.range(a..).map(move |b| (a, b)));
        let touching = pairs
            .filter(|(a, b)| a.1.iter().any(|at| b.1.contains(at)))
            .map(|(a, b)| [&a.1[..], &b.1].concat());
        for part in alike.map(Vec::from).chain(touching).map(Some).chain([None]) {
            let mut seen = BTreeSet::new();
            let kept: Vec<usize> = part
                .clone()
                .unwrap_or((0..count).collect())
                .into_iter()
                .filter(|&at| seen.insert(at))
                .collect();
            let new = |old: &usize| kept.iter().position(|at| at == old);
            let atoms = cube
                .atoms
                .iter()
                .filter_map(|(ty, args)| Some((*ty, args.iter().map(new).collect::<Option<_>>()?)));
            let shape = Shape {
                components: kept.iter().map(|&at| components[at].clone()).collect(),
                copies: kept
                    .iter()
                    .map(|&at| part.is_none() && copies[at])
                    .chain([false])
                    .collect(),
                atoms: atoms.collect(),
                before: cube.before.iter().filter_map(|(a, b)| new(a).zip(new(b))).collect(),
                rest: rest.iter().map(|&may| may || part.is_some()).collect(),
            };
            meter.tick(30 + 10 * kept.len())?;
            if !self.known.contains_key(&shape) {
                let fits = kept.len().max(shape.atoms.len()) >= u128::BITS as usize
                    || self.derives(&shape, meter)?;
                self.known.insert(shape.clone(), fits);
            }
            if !self.known[&shape] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn derives(&self, shape: &Shape, meter: &mut Meter) -> Result<bool, Exhausted> {
        let whole = Found {
            components: (1 << shape.components.len()) - 1,
            atoms: (1 << shape.atoms.len()) - 1,
            open: Vec::new(),
        };
        let mut found: Vec<Interner<Found>> =
            self.callers.iter().map(|_| Interner::default()).collect();
        let leaves =
            self.grammar.productions().iter().filter(|production| production.callees.is_empty());
        // The productions to apply, each with the call that has a new state, and that state.
        let mut due: Vec<(&Production, Option<(usize, Found)>)> =
            leaves.map(|production| (production, None)).collect();
        while let Some((production, new)) = due.pop() {
            let of_call = |at: usize| match &new {
                Some((call, state)) if *call == at => std::slice::from_ref(state),
                _ => found[production.callees[at].index()].values(),
            };
            let (states, head) =
                (self.apply(shape, production, of_call, meter)?, production.head.index());
            for state in states {
                if production.head == Grammar::START && state == whole {
                    return Ok(true);
                } else if found[head].len() == found[head].intern(state.clone()) {
                    due.extend(
                        self.callers[head]
                            .iter()
                            .map(|&(caller, at)| (caller, Some((at, state.clone())))),
                    );
                    meter.fits(256 * (found[head].len() + due.len()))?;
                }
            }
        }
        Ok(false)
    }

    /// What the production finds, given what its calls find. The head's parameters are the body's
    /// first variables, and in an ordered grammar each operand stands after those before it.
    fn apply<'f>(
        &self,
        shape: &Shape,
        production: &Production,
        of_call: impl Fn(usize) -> &'f [Found],
        meter: &mut Meter,
    ) -> Result<Vec<Found>, Exhausted> {
        let (body, mut states) = (&self.grammar[production.body], vec![Found::default()]);
        for join in &self.joins[production.body.index()] {
            let operand: Vec<Found> = match join.operand {
                Operand::Borrowed(_) => vec![Found::default()],
                Operand::Call(at) => {
                    let outer = |open: &[(usize, usize)]| {
                        open.iter().map(|&(c, p)| (c, body.calls[at].args[p].index())).collect()
                    };
                    of_call(at)
                        .iter()
                        .map(|found| Found { open: outer(&found.open), ..*found })
                        .collect()
                }
                Operand::Component(at) => {
                    let atom = &body.components[at];
                    let kind =
                        self.kinds.get(&(atom.ty, &atom.locals)).expect("every atom has a kind");
                    let may = (0..shape.components.len())
                        .filter(|&c| shape.components[c][kind] && !shape.copies[c]);
                    may.map(|c| Found {
                        components: 1 << c,
                        atoms: 0,
                        open: vec![(c, atom.var.index())],
                    })
                    .chain(shape.rest[kind].then(Found::default))
                    .collect()
                }
            };
            meter.tick(4 * states.len() * operand.len())?;
            states = states
                .iter()
                .flat_map(|left| operand.iter().filter_map(|right| shape.unite(left, right)))
                .collect();
            for atom in join.interactions.iter().map(|&at| &body.interactions[at]) {
                meter.tick(4 * states.len() * shape.atoms.len())?;
                meter.fits(256 * states.len())?;
                let wanted = shape.atoms.iter().zip(0..).filter(|((ty, _), _)| *ty == atom.ty);
                let here = |args: &[usize]| {
                    args.iter().zip(&atom.args).map(|(&c, var)| (c, var.index())).collect()
                };
                let matches: Vec<Found> = wanted
                    .map(|((_, args), at)| Found {
                        components: 0,
                        atoms: 1 << at,
                        open: here(args),
                    })
                    .collect();
                states.extend(Vec::from_iter(
                    states.iter().flat_map(|left| {
                        matches.iter().filter_map(|right| shape.unite(left, right))
                    }),
                ));
            }
            // An unfinished component needs its variable, so a state dies if that is not kept.
            let mut seen: FxHashSet<Found> = FxHashSet::default();
            states.retain_mut(|state| {
                let lacks_atom = |c: &usize| {
                    shape
                        .atoms
                        .iter()
                        .zip(0..)
                        .any(|(atom, at)| atom.1.contains(c) && state.atoms >> at & 1 == 0)
                };
                state.open.retain(|(c, _)| state.components >> c & 1 == 0 || lacks_atom(c));
                state.open.sort_unstable();
                state.open.iter().all(|&(_, var)| join.kept.iter().any(|kept| kept.index() == var))
                    && seen.insert(state.clone())
            });
        }
        Ok(states)
    }
}

impl Shape {
    /// Both, if they can be distinct parts of one instance with `left` before `right`.
    fn unite(&self, left: &Found, right: &Found) -> Option<Found> {
        let in_order =
            self.before.iter().all(|&(a, b)| right.components >> a & left.components >> b & 1 == 0);
        if left.atoms & right.atoms != 0 || !in_order {
            return None;
        }
        let mut both = Found { atoms: left.atoms | right.atoms, ..left.clone() };
        for c in (0..self.components.len()).filter(|c| right.components >> c & 1 == 1) {
            // Only the number of copies matters, so each takes the first place that is free.
            let free = (c..)
                .take_while(|&next| next == c || self.copies[next])
                .find(|next| both.components >> next & 1 == 0)?;
            both.components |= 1 << free;
        }
        for &(c, var) in
            right.open.iter().filter(|(c, _)| self.atoms.iter().any(|atom| atom.1.contains(c)))
        {
            match both.open.iter().find(|known| known.0 == c || known.1 == var) {
                Some(&known) if known != (c, var) => return None,
                Some(_) => {}
                None => both.open.push((c, var)),
            }
        }
        Some(both)
    }
}
