//! That the last marking of an unrolling is bad, as a Boolean formula.

use cl_core::instance::{Instance, Witness};
use cl_core::system::{Pattern, Property};
use z3::Solver;
use z3::ast::Bool;

use super::unrolling::Unrolling;
use super::{all, any, assert_at_most_one, variables};

/// The variables that say where a pattern lies. A deadlock has none.
#[derive(Default)]
pub(super) struct Bad {
    /// By variable and component: whether the one stands for the other.
    stands_for: Vec<Vec<Bool>>,
    /// By interaction atom and interaction: whether the one matches the other.
    matches: Vec<Vec<Bool>>,
}

impl Bad {
    /// About how large the formula is.
    pub fn terms(instance: &Instance, property: &Property) -> usize {
        let Property::Pattern(pattern) = property else { return 0 };
        2 * pattern.variables.len() * instance.size()
            + 3 * pattern.interactions.len() * instance.interactions().len()
    }

    /// Asserts that the run ends in a bad marking.
    pub fn new(solver: &Solver, run: &Unrolling<'_>, property: &Property) -> Self {
        match property {
            Property::Deadlock => {
                assert_deadlock(solver, run);
                Self::default()
            }
            Property::DeadlockOf(_) => unimplemented!(),
            Property::Pattern(pattern) => Self::pattern(solver, run, pattern),
        }
    }

    fn pattern(solver: &Solver, run: &Unrolling<'_>, pattern: &Pattern) -> Self {
        let (components, interactions) = (run.instance.components(), run.instance.interactions());
        let one_of = |count| {
            let choices = variables(count);
            solver.assert(any(choices.iter().cloned()));
            assert_at_most_one(solver, &choices);
            choices
        };
        let stands_for: Vec<_> =
            pattern.variables.iter().map(|_| one_of(components.len())).collect();
        let matches: Vec<_> =
            pattern.interactions.iter().map(|_| one_of(interactions.len())).collect();
        for (c, component) in components.iter().enumerate() {
            let chosen = pattern.components.iter().map(|atom| &stands_for[atom.var.index()][c]);
            for (atom, chosen) in pattern.components.iter().zip(chosen.clone()) {
                let fits =
                    (atom.ty == component.ty).then(|| run.is_in(run.depth(), c, atom.states));
                solver.assert(chosen.implies(any(fits)));
            }
            assert_at_most_one(solver, chosen);
        }
        for (i, interaction) in interactions.iter().enumerate() {
            for (atom, chosen) in pattern.interactions.iter().zip(&matches) {
                let pairs = atom.args.iter().zip(&interaction.components);
                let args = pairs.map(|(var, &c)| stands_for[var.index()][c].clone());
                solver
                    .assert(chosen[i].implies(any((atom.ty == interaction.ty).then(|| all(args)))));
            }
            assert_at_most_one(solver, matches.iter().map(|chosen| &chosen[i]));
        }
        Self { stands_for, matches }
    }

    /// Where the pattern lies in a model.
    pub fn witness(&self, holds: &impl Fn(&Bool) -> bool) -> Option<Witness> {
        let read = |rows: &[Vec<Bool>]| -> Option<Vec<usize>> {
            rows.iter().map(|row| row.iter().position(holds)).collect()
        };
        Some(Witness { components: read(&self.stands_for)?, interactions: read(&self.matches)? })
    }
}

fn assert_deadlock(solver: &Solver, run: &Unrolling<'_>) {
    let (instance, end) = (run.instance, run.depth());
    for action in &run.actions {
        let offered = action.ports.iter().map(|&(c, port)| {
            run.is_in(end, c, instance.type_of(c).moves_on(port).map(|m| m.from).collect())
        });
        solver.assert(all(offered).not());
    }
    let finished = (0..instance.size()).map(|c| run.is_in(end, c, instance.type_of(c).finals));
    solver.assert(all(finished).not());
}
