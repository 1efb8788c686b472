//! Checks a counterexample against the definitions, with none of the code that found it.

use cl_core::instance::{Instance, Semantics, Step, Witness, all_distinct};
use cl_core::system::{LocalId, Pattern, Property, Var};

/// Whether the steps lead from an allowed start to a bad marking, and if not, what is wrong.
///
/// A pattern comes with a witness, which is checked rather than searched for.
pub(crate) fn replay(
    instance: &Instance,
    start: &[LocalId],
    steps: &[Step],
    property: &Property,
    witness: Option<&Witness>,
) -> Result<(), String> {
    let allowed = |(c, &local)| instance.local_starts(c).contains(local);
    if start.len() != instance.size() || !start.iter().enumerate().all(allowed) {
        return Err("its start is not allowed".into());
    }
    let semantics = Semantics::new(instance);
    let mut marking = start.to_vec();
    for (number, step) in (1..).zip(steps) {
        if !semantics.allows(&marking, step) {
            return Err(format!("its step {number} is not enabled"));
        }
        step.apply(&mut marking);
    }
    ends_badly(&semantics, &marking, property, witness)
}

pub(super) fn ends_badly(
    semantics: &Semantics<'_>,
    marking: &[LocalId],
    property: &Property,
    witness: Option<&Witness>,
) -> Result<(), String> {
    let instance = semantics.instance();
    let (is_bad, what) = match property {
        Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => todo!(),
        Property::Deadlock => (semantics.is_deadlock(marking), "a deadlock"),
        Property::DeadlockOf(filter) => {
            let frozen = semantics.frozen(marking);
            let stuck = |c: usize| {
                frozen[c]
                    && instance.components()[c].ty == filter.ty
                    && filter.locals.contains(marking[c])
                    && !semantics.is_final(marking, c)
            };
            ((0..instance.size()).any(stuck), "a local deadlock")
        }
        Property::Pattern(pattern) => {
            (witness.is_some_and(|at| contains(instance, marking, pattern, at)), "the pattern")
        }
    };
    if is_bad { Ok(()) } else { Err(format!("it does not end in {what}")) }
}

pub(super) fn contains(
    instance: &Instance,
    marking: &[LocalId],
    pattern: &Pattern,
    at: &Witness,
) -> bool {
    let of = |var: Var| at.components[var.index()];
    let components: Vec<usize> = pattern.components.iter().map(|atom| of(atom.var)).collect();
    let placed = pattern.components.iter().zip(&components).all(|(atom, &component)| {
        instance.components()[component].ty == atom.ty && atom.locals.contains(marking[component])
    });
    let joined = pattern.interactions.iter().enumerate().all(|(index, atom)| {
        let interaction = &instance.interactions()[at.interactions[index]];
        let args = atom.args.iter().map(|var| &at.components[var.index()]);
        interaction.ty == atom.ty && args.eq(&interaction.components)
    });
    let rest = (0..instance.size()).filter(|c| !components.contains(c)).all(|c| {
        let mut filters = pattern.rest.iter().filter(|all| all.ty == instance.components()[c].ty);
        filters.all(|all| all.locals.contains(marking[c]))
    });
    placed
        && joined
        && rest
        && all_distinct(&components)
        && all_distinct(&at.interactions)
        && pattern.condition.holds(&|var| (of(var), marking[of(var)]))
}
