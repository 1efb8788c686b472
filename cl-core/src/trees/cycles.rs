//! Cycles of productions that add no component.
//!
//! Such a cycle adds no interaction either, or going round it often enough would add one twice.
//! All that it can do is permute the parameters. So of the many ways from a nonterminal through
//! these cycles, one [`Route`] to each nonterminal and order of arguments gives every instance.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{Bounds, own_size};
use super::components::Classes;
use crate::grammar::{Grammar, NonterminalId, Production, ProductionId};

/// A way down through productions that hand all their components to one callee.
#[derive(Clone, Debug)]
struct Route {
    end: NonterminalId,
    /// The parameter of the first nonterminal that each parameter of the last stands for.
    args: Box<[u32]>,
    /// The number of the route that this one extends, and the step that it adds.
    last: Option<(usize, Hop)>,
}

/// One step of a route: a production, and the position of the call that gets all its components.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub production: ProductionId,
    pub call: usize,
}

impl Hop {
    /// The other callee, which gets no component.
    pub fn sibling(self, grammar: &Grammar) -> Option<NonterminalId> {
        grammar[self.production].callees.get(1 - self.call).copied()
    }
}

/// The routes from one nonterminal, found breadth first and only as they are asked for.
#[derive(Debug, Default)]
struct Routes {
    found: Vec<Route>,
    ends: FxHashSet<(NonterminalId, Box<[u32]>)>,
    /// So many of `found` have had their extensions added.
    extended: usize,
}

#[derive(Debug)]
pub(super) struct Cycles {
    /// Nonterminals on a common cycle. They have the same sizes.
    pub classes: Classes,
    /// The answers of [`is_cyclic`](Self::is_cyclic), two for each production.
    cyclic: Vec<bool>,
    routes: FxHashMap<NonterminalId, Routes>,
    pub bytes: usize,
}

/// Whether this call can get all of the production's components.
fn takes_all(grammar: &Grammar, bounds: &Bounds, production: &Production, call: usize) -> bool {
    own_size(grammar, production) == 0
        && production.callees.get(1 - call).is_none_or(|&sibling| bounds[sibling].least == 0)
}

impl Cycles {
    pub fn new(grammar: &Grammar, bounds: &Bounds) -> Self {
        let classes = Classes::new(grammar, |p, call| takes_all(grammar, bounds, p, call));
        let mut cycles = Self { classes, cyclic: Vec::new(), routes: Default::default(), bytes: 0 };
        let on_cycle = |production: &Production, call: usize| {
            let callee = production.callees.get(call);
            callee.is_some_and(|&c| cycles.classes.of(c) == cycles.classes.of(production.head))
                && takes_all(grammar, bounds, production, call)
        };
        let calls = grammar.productions().iter().flat_map(|p| [on_cycle(p, 0), on_cycle(p, 1)]);
        cycles.cyclic = calls.collect();
        cycles
    }

    /// Whether giving every component to this call is a step on a cycle.
    pub fn is_cyclic(&self, production: ProductionId, call: usize) -> bool {
        self.cyclic[2 * production.index() + call]
    }

    /// Where the route with this number ends, if there are that many. Route 0 is the empty one.
    /// Routes must be asked for in order.
    pub fn route(
        &mut self,
        grammar: &Grammar,
        from: NonterminalId,
        number: usize,
    ) -> Option<NonterminalId> {
        let cyclic = &self.cyclic;
        let steps = |at: NonterminalId| {
            let calls = grammar[at].productions.iter().flat_map(|&p| [(p, 0), (p, 1)]);
            calls.filter(|&(p, call)| cyclic[2 * p.index() + call])
        };
        steps(from).next()?;
        let arity = grammar[grammar[from].interface].parameters.len();
        let routes = self.routes.entry(from).or_default();
        let before = routes.found.len();
        if before == 0 {
            routes.add(Route { end: from, args: (0..arity as u32).collect(), last: None });
        }
        while routes.found.len() <= number && routes.extended < routes.found.len() {
            let Route { end, args, .. } = routes.found[routes.extended].clone();
            for (production, call) in steps(end) {
                let passed = &grammar[grammar[production].body].calls[call].args;
                routes.add(Route {
                    end: grammar[production].callees[call],
                    args: passed.iter().map(|var| args[var.index()]).collect(),
                    last: Some((routes.extended, Hop { production, call })),
                });
            }
            routes.extended += 1;
        }
        self.bytes += (routes.found.len() - before) * (4 * size_of::<Route>() + 8 * arity);
        routes.found.get(number).map(|route| route.end)
    }

    /// The steps of a route that was found, last first.
    pub fn steps_back(&self, from: NonterminalId, mut number: usize) -> impl Iterator<Item = Hop> {
        let routes = if number == 0 { None } else { self.routes.get(&from) };
        std::iter::from_fn(move || {
            let (shorter, hop) = routes?.found[number].last?;
            number = shorter;
            Some(hop)
        })
    }
}

impl Routes {
    fn add(&mut self, route: Route) {
        if self.ends.insert((route.end, route.args.clone())) {
            self.found.push(route);
        }
    }
}
