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
    components: Vec<Vec<bool>>,
    twins: Vec<bool>,
    atoms: Vec<(InteractionTypeId, Vec<usize>)>,
    before: Vec<(usize, usize)>,
    rest: Vec<bool>,
}

/// What a subtree has of a shape: some components, some atoms, and the variable of each component
/// that it has begun and not finished.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Found(u128, u128, Vec<(usize, usize)>);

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
        grammar
            .bodies()
            .iter()
            .flat_map(|body| &body.components)
            .for_each(|a| _ = kinds.intern((a.ty, &a.locals)));
        let reached = kinds
            .values()
            .iter()
            .map(|&(ty, starts)| grammar.system()[ty].behaviour.reachable_from(starts));
        let mut callers = vec![Vec::new(); grammar.nonterminals().len()];
        for production in grammar.productions() {
            production
                .callees
                .iter()
                .zip(0..)
                .for_each(|(callee, at)| callers[callee.index()].push((production, at)));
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

    /// Whether some instance starts in the cube, or without `at_start`, has its facts on components
    /// whose own moves can reach its sets. In doubt it has.
    pub fn have(
        &mut self,
        cube: &Cube,
        at_start: bool,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let (count, twins) = (cube.components.len(), cube.twins());
        let kinds = || {
            self.kinds
                .values()
                .iter()
                .zip(&self.reached)
                .map(|(&(ty, starts), ever)| (ty, if at_start { starts } else { ever }))
        };
        let supply = |(ty, set): &(ComponentTypeId, LocalSet)| {
            kinds().map(|(of, own)| of == *ty && own.meets(set)).collect()
        };
        let components: Vec<Vec<bool>> = cube.components.iter().map(supply).collect();
        let rest: Vec<bool> = kinds().map(|(ty, own)| own.meets(&cube.rest[ty.index()])).collect();
        if components.iter().any(|kinds| !kinds.contains(&true)) {
            return Ok(false);
        }
        // What a part of the cube cannot do, the whole cannot, and small parts recur.
        let alone = (1..count).flat_map(|b| (0..b).map(move |a| [a, b]));
        let alike = alone.filter(|&[a, b]| {
            !twins[a] && !twins[b] && cube.components[a].0 == cube.components[b].0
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
                twins: kept.iter().map(|&at| part.is_none() && twins[at]).chain([false]).collect(),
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
        let whole =
            Found((1 << shape.components.len()) - 1, (1 << shape.atoms.len()) - 1, Vec::new());
        let mut found: Vec<Interner<Found>> =
            self.callers.iter().map(|_| Interner::default()).collect();
        let leaves =
            self.grammar.productions().iter().filter(|production| production.callees.is_empty());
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
                        .map(|found| Found(found.0, found.1, outer(&found.2)))
                        .collect()
                }
                Operand::Component(at) => {
                    let atom = &body.components[at];
                    let kind =
                        self.kinds.get(&(atom.ty, &atom.locals)).expect("every atom has a kind");
                    let may = (0..shape.components.len())
                        .filter(|&c| shape.components[c][kind] && !shape.twins[c]);
                    may.map(|c| Found(1 << c, 0, vec![(c, atom.var.index())]))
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
                let matches: Vec<Found> =
                    wanted.map(|((_, args), at)| Found(0, 1 << at, here(args))).collect();
                states.extend(Vec::from_iter(
                    states.iter().flat_map(|left| {
                        matches.iter().filter_map(|right| shape.unite(left, right))
                    }),
                ));
            }
            let mut seen: FxHashSet<Found> = FxHashSet::default();
            states.retain_mut(|state| {
                let lacks_atom = |c: &usize| {
                    shape
                        .atoms
                        .iter()
                        .zip(0..)
                        .any(|(atom, at)| atom.1.contains(c) && state.1 >> at & 1 == 0)
                };
                state.2.retain(|(c, _)| state.0 >> c & 1 == 0 || lacks_atom(c));
                state.2.sort_unstable();
                state.2.iter().all(|&(_, var)| join.kept.iter().any(|kept| kept.index() == var))
                    && seen.insert(state.clone())
            });
        }
        Ok(states)
    }
}

impl Shape {
    /// Both, if they can be distinct parts of one instance with `left` before `right`.
    fn unite(&self, left: &Found, right: &Found) -> Option<Found> {
        let in_order = self.before.iter().all(|&(a, b)| right.0 >> a & left.0 >> b & 1 == 0);
        let mut both = (left.1 & right.1 == 0 && in_order)
            .then(|| Found(left.0, left.1 | right.1, left.2.clone()))?;
        for c in (0..self.components.len()).filter(|c| right.0 >> c & 1 == 1) {
            // Only the number of twins matters, so each takes the first place that is free.
            let free = (c..)
                .take_while(|&next| next == c || self.twins[next])
                .find(|next| both.0 >> next & 1 == 0)?;
            both.0 |= 1 << free;
        }
        for &(c, var) in
            right.2.iter().filter(|(c, _)| self.atoms.iter().any(|atom| atom.1.contains(c)))
        {
            match both.2.iter().find(|known| known.0 == c || known.1 == var) {
                Some(&known) => (known == (c, var)).then_some(())?,
                None => both.2.push((c, var)),
            }
        }
        Some(both)
    }
}
