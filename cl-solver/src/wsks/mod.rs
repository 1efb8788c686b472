//! A decision procedure for WSκS, and the engine that applies it to the paper's formulas.

// This module's documentation is the user's, so the guide to its code is here.
//
// The method is MONA's. Each subformula becomes a minimal deterministic tree automaton whose
// transitions are multi-terminal BDDs: a conjunction is a product, and a quantifier is a projection
// followed by the subset construction. Every step is exact, so an empty automaton is a proof.
//
// Read `automaton` and `diagram` for the data, then `compile` and `meaning` for the pass over a
// formula. `atoms`, `product` and `project` are the constructions, which `construction` runs and
// `minimise` finishes. `model` finds a smallest accepted tree.

mod allocation;
mod atoms;
mod automaton;
mod compile;
mod construction;
mod diagram;
mod letters;
mod meaning;
mod minimise;
mod model;
mod numbering;
mod product;
mod project;
mod sets;
mod simulation;
#[cfg(test)]
mod tests;

use std::sync::mpsc;

use cl_core::family::Family;
use cl_core::grammar::Grammar;
use cl_core::system::Property;
pub use cl_core::wsks::{
    ComponentVariable, Encoding, Formula, FormulaTooLarge, Inexpressible, Logic, NameError,
    NodeVariable, SetVariable, Store, Term, Tuple, Variable, mona_export,
};

use crate::budget::{Budget, Exhausted, Phase, Progress, Resource};
use crate::candidate::Candidate;

/// With at most this many variables, the recursion on diagrams fits in any thread's stack.
const FEW_VARIABLES: usize = 400;
/// Enough for the deepest recursion on diagrams, in an unoptimised build.
const STACK_PER_VARIABLE: usize = 3 << 10;

/// A smallest model of the formula, or `None` if it is unsatisfiable.
///
/// The size of a model is the number of nodes that its values and their ancestors cover; for
/// κ > 2, with their earlier siblings. To show that a formula is valid, solve its negation.
///
/// # Errors
///
/// If the budget runs out. In the worst case, each alternation of quantifiers costs an exponential.
pub fn solve(formula: Formula<'_>, budget: &Budget) -> Result<Option<Store>, Exhausted> {
    formula.inspect(|dag, root| {
        let run = || {
            let setting = automaton::Setting { arity: dag.arity(), budget };
            let tracks = compile::Tracks::new(dag);
            let language = compile::compile(dag, &root, &tracks, setting)?;
            model::smallest_model(&language.automaton, &tracks.variables, setting)
        };
        match dag.variables().len() {
            ..=FEW_VARIABLES => run(),
            variables => with_stack(variables.saturating_mul(STACK_PER_VARIABLE), budget, run),
        }
    })
}

fn with_stack<T: Send>(
    bytes: usize,
    budget: &Budget,
    run: impl FnOnce() -> Result<T, Exhausted> + Send,
) -> Result<T, Exhausted> {
    let mut allocation = allocation::Allocation::new(budget);
    allocation.allocate(bytes)?;
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(bytes + (1 << 20));
        let thread = builder.spawn_scoped(scope, run).map_err(|_| {
            let (phase, elapsed) = (Phase::Automata, budget.elapsed());
            let at = Progress { phase, what: "states", count: 0, elapsed };
            Exhausted { resource: Resource::Memory, at }
        })?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Decides the verification condition. `None` means that it is unsatisfiable, which is a proof.
pub(crate) fn decide(
    grammar: &Grammar,
    property: &Property,
    families: &[Family],
    budget: &Budget,
) -> Result<Option<Candidate>, Exhausted> {
    let (mut meter, (stop, stopped)) =
        (budget.meter(Phase::Automata, "parts of its formula"), mpsc::channel());
    let watcher = Box::new(move |steps: usize, bytes: usize| {
        let work = (10 * steps).saturating_sub(meter.work() as usize);
        let spent = meter.tick(work).and_then(|()| meter.hold(steps, bytes));
        spent.map_err(|exhausted| stop.send(exhausted)).is_ok()
    });
    let decided = Encoding::with_condition(grammar, property, families, watcher, |encoding, vc| {
        Ok(solve(vc, budget)?.map(|store| {
            candidate(grammar, encoding, &store).expect("a model of RewrTree is a rewriting tree")
        }))
    });
    decided.unwrap_or_else(|| Err(stopped.recv().expect("the watcher says why it stopped")))
}

fn candidate(grammar: &Grammar, encoding: &Encoding<'_>, store: &Store) -> Option<Candidate> {
    let marking =
        |tuple| Some(encoding.local_places(store, tuple)?.iter().map(|p| p.local).collect());
    let instance = encoding.tree(store)?.instance(grammar);
    Some(Candidate { instance, start: marking(Tuple::Start)?, bad: marking(Tuple::Marking)? })
}
