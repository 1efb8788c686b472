//! That a run of an unrolling violates a property, as a Boolean formula.

use cl_core::instance::{Instance, Witness};
use cl_core::system::{ComponentTypeId, Condition, Filter, Pattern, Property, Var};
use z3::Solver;
use z3::ast::Bool;

use super::actions::{Action, Taker};
use super::counting::Counting;
use super::fairness;
use super::terms::{all, any, assert_at_most_one, variables};
use super::unrolling::Unrolling;

/// The variables that say where a pattern lies. A deadlock has none.
#[derive(Default)]
pub struct Bad {
    /// By variable and component: whether the one stands for the other.
    stands_for: Vec<Vec<Bool>>,
    /// By interaction atom and interaction: whether the one matches the other.
    matches: Vec<Vec<Bool>>,
}

impl Bad {
    /// About how large the formula is for one marking, apart from what counts.
    pub fn terms(instance: &Instance, actions: &[Action], property: &Property) -> usize {
        let takers = actions.iter().flat_map(|action| &action.takers);
        let moves = |t: &Taker| instance.type_of(t.component).behaviour.moves(t.label).len();
        let steps: usize = takers.map(|taker| 2 + moves(taker)).sum();
        match property {
            Property::Pattern(pattern) => Self::pattern_terms(instance, pattern),
            Property::Forever(pattern) => {
                let types = instance.system().component_types().iter();
                let fair = types.map(|ty| ty.behaviour.fair_moves().len()).max().unwrap_or(0);
                Self::pattern_terms(instance, pattern) + steps.saturating_mul(2 + fair)
            }
            _ => steps,
        }
    }

    fn pattern_terms(instance: &Instance, pattern: &Pattern) -> usize {
        let mut each = 2 * pattern.variables.len();
        each += pattern.components.iter().map(|atom| atom.locals.len()).sum::<usize>();
        each += pattern.rest.iter().map(|filter| filter.locals.len()).sum::<usize>();
        pattern.condition.for_each_literal(&mut |literal| {
            each += if let Condition::In(_, locals) = literal { 1 + locals.len() } else { 2 };
        });
        each * instance.size() + 3 * pattern.interactions.len() * instance.interactions().len()
    }

    /// Asserts that the run is a violation, unless counting takes more than `room` terms.
    pub fn new(
        solver: &Solver,
        run: &Unrolling<'_>,
        property: &Property,
        room: usize,
    ) -> Option<Self> {
        match property {
            Property::Deadlock => assert_deadlock(solver, run),
            Property::DeadlockOf(filter) => assert_frozen(solver, run, filter),
            Property::Pattern(pattern) => return Self::pattern(solver, run, pattern, room),
            Property::Forever(pattern) => {
                fairness::assert_fair(solver, run);
                return Self::pattern(solver, run, pattern, room);
            }
            // Starvation comes here as `Forever` of its hidden flag, and a goal is no check.
            Property::Starvation { .. } | Property::Goal(_) => return None,
        }
        Some(Self::default())
    }

    /// Asserts that the same components match the pattern in each marking of the run's limit.
    fn pattern(
        solver: &Solver,
        run: &Unrolling<'_>,
        pattern: &Pattern,
        room: usize,
    ) -> Option<Self> {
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
            let stays_in = |locals| all(run.limit().map(|time| run.is_in(time, c, locals)));
            let chosen = pattern.components.iter().map(|atom| &stands_for[atom.var.index()][c]);
            for (atom, chosen) in pattern.components.iter().zip(chosen.clone()) {
                let fits = (atom.ty == component.ty).then(|| stays_in(&atom.locals));
                solver.assert(chosen.implies(any(fits)));
            }
            for rest in pattern.rest.iter().filter(|rest| rest.ty == component.ty) {
                let fits = stays_in(&rest.locals);
                solver.assert(any(chosen.clone().cloned().chain([fits])));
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
        let bad = Self { stands_for, matches };
        let mut counting = Counting { run, pattern, stands_for: &bad.stands_for, time: 0, room };
        for time in run.limit() {
            solver.assert(bad.condition(run, time, pattern, &pattern.condition));
            if let Some(condition) = &pattern.counting {
                counting.time = time;
                solver.assert(counting.holds(condition)?);
            }
        }
        Some(bad)
    }

    fn condition(
        &self,
        run: &Unrolling<'_>,
        time: usize,
        pattern: &Pattern,
        condition: &Condition,
    ) -> Bool {
        let on = |var: &Var, c: usize| self.stands_for[var.index()][c].clone();
        let components = 0..run.instance.size();
        let same = |a, b| any(components.clone().map(|c| all([on(a, c), on(b, c)])));
        match condition {
            Condition::In(var, locals) => {
                let fits = |c| all([on(var, c), run.is_in(time, c, locals)]);
                any(of_type(run.instance, pattern.type_of(*var)).map(fits))
            }
            Condition::Before(a, b) => {
                let mut passed = Bool::from_bool(false);
                any(components.clone().map(|c| {
                    let here = all([passed.clone(), on(b, c)]);
                    passed = any([passed.clone(), on(a, c)]);
                    here
                }))
            }
            Condition::Same(a, b) => same(a, b),
            Condition::Distinct(a, b) => same(a, b).not(),
            Condition::All(parts) => {
                all(parts.iter().map(|p| self.condition(run, time, pattern, p)))
            }
            Condition::Any(parts) => {
                any(parts.iter().map(|p| self.condition(run, time, pattern, p)))
            }
        }
    }

    /// Where the pattern lies in a model.
    pub fn witness(&self, holds: &impl Fn(&Bool) -> bool) -> Option<Witness> {
        let read = |rows: &[Vec<Bool>]| -> Option<Vec<usize>> {
            rows.iter().map(|row| row.iter().position(holds)).collect()
        };
        Some(Witness { components: read(&self.stands_for)?, interactions: read(&self.matches)? })
    }
}

fn is_final(run: &Unrolling<'_>, component: usize) -> Bool {
    run.is_in(run.depth(), component, run.instance.type_of(component).behaviour.finals())
}

fn assert_deadlock(solver: &Solver, run: &Unrolling<'_>) {
    for action in run.actions {
        let needed = action.takers.iter().filter(|taker| taker.can_block());
        solver.assert(all(needed.map(|taker| run.has_move(run.depth(), taker))).not());
    }
    solver.assert(all((0..run.instance.size()).map(|c| is_final(run, c))).not());
}

/// z3 picks the set: a member blocks each action that would change a member.
fn assert_frozen(solver: &Solver, run: &Unrolling<'_>, filter: &Filter) {
    let (members, end) = (variables(run.instance.size()), run.depth());
    let member = |component: usize, fact: Bool| all([members[component].clone(), fact]);
    for action in run.actions {
        let changed = action.takers.iter().map(|t| member(t.component, run.can_change(end, t)));
        let needed = action.takers.iter().filter(|taker| taker.can_block());
        let blocking = needed.map(|t| member(t.component, run.has_move(end, t).not()));
        solver.assert(any(changed).implies(any(blocking)));
    }
    let stuck = |c| member(c, all([run.is_in(end, c, &filter.locals), is_final(run, c).not()]));
    solver.assert(any(of_type(run.instance, filter.ty).map(stuck)));
}

pub fn of_type(instance: &Instance, ty: ComponentTypeId) -> impl Iterator<Item = usize> {
    (0..instance.size()).filter(move |&c| instance.components()[c].ty == ty)
}
