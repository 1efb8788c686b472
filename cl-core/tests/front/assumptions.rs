//! What the engines take for granted of a system that the front end accepts.

use cl_core::system::{ComponentTypeId, Condition, Formula, LocalSet, Property, Scope, System};

pub fn assert_well_formed(system: &System) {
    assert_items(system);
    for check in system.checks() {
        let variant = &system.for_check(check);
        assert_items(variant);
        assert_tight(variant, &check.sentence, Vec::new());
        assert_property(variant, &check.property);
    }
}

fn assert_items(system: &System) {
    for ty in system.component_types() {
        let locals = ty.behaviour.locals();
        assert_eq!(locals, ty.states.len() * ty.locals_per_state());
        assert!(ty.behaviour.all_moves().iter().all(|m| m.from.max(m.to).index() < locals));
    }
    for ty in system.interaction_types() {
        assert!(ty.parts[0].role.is_single() && ty.parts[0].scope == Scope::Everywhere);
        for (at, part) in ty.parts.iter().enumerate() {
            assert!(!matches!(part.scope, Scope::Via(link) if system[link].ports.is_empty()));
            for case in &ty.cases {
                let values: Vec<u16> = part.values.iter().map(|&name| case.values[name]).collect();
                assert_eq!(case.labels[at], system[part.ty].behaviour.label(part.port, &values));
            }
        }
    }
    for rule in system.predicates().iter().flat_map(|each| &each.rules).map(|&rule| &system[rule]) {
        let parameters = rule.parameters.iter().zip(&system[rule.predicate].borrowed);
        let borrowed = parameters.filter(|(_, lent)| **lent).map(|(var, _)| var.index());
        assert_tight(system, &rule.body, borrowed.collect());
    }
}

fn assert_locals(system: &System, ty: ComponentTypeId, locals: &LocalSet) {
    assert!(locals.is_subset(&system[ty].behaviour.all()));
}

fn assert_tight(system: &System, formula: &Formula, borrowed: Vec<usize>) {
    let mut placed = borrowed;
    for atom in &formula.components {
        assert_eq!(formula.variables[atom.var.index()].ty, Some(atom.ty));
        assert!(!atom.locals.is_empty());
        assert_locals(system, atom.ty, &atom.locals);
        placed.push(atom.var.index());
    }
    for atom in &formula.interactions {
        let types = atom.args.iter().map(|var| formula.variables[var.index()].ty);
        assert!(types.eq(system[atom.ty].ports.iter().map(|&(ty, _)| Some(ty))));
    }
    for call in &formula.calls {
        let callee = &system[call.predicate];
        for rule in callee.rules.iter().map(|&rule| &system[rule]) {
            let types = rule.parameters.iter().map(|var| rule.body.variables[var.index()].ty);
            assert!(types.eq(call.args.iter().map(|var| formula.variables[var.index()].ty)));
        }
        let owned = call.args.iter().zip(&callee.borrowed).filter(|(_, lent)| !**lent);
        placed.extend(owned.map(|(var, _)| var.index()));
    }
    placed.sort_unstable();
    assert!(placed.into_iter().eq(0..formula.variables.len()));
}

fn assert_property(system: &System, property: &Property) {
    let pattern = match property {
        Property::Goal(_) => panic!("no spec can write a goal"),
        Property::Starvation { of, until } => {
            return assert_locals(system, of.ty, &(&of.locals | until));
        }
        Property::Deadlock => return,
        Property::DeadlockOf(filter) => return assert_locals(system, filter.ty, &filter.locals),
        Property::Pattern(pattern) | Property::Forever(pattern) => pattern,
    };
    for var in 0..pattern.variables.len() {
        let placed = pattern.components.iter().filter(|atom| atom.var.index() == var).count();
        let mut args = pattern.interactions.iter().flat_map(|atom| &atom.args);
        assert!(placed == 1 || (placed == 0 && args.any(|arg| arg.index() == var)));
    }
    for atom in &pattern.components {
        assert_eq!(pattern.type_of(atom.var), atom.ty);
        assert_locals(system, atom.ty, &atom.locals);
    }
    for (at, rest) in pattern.rest.iter().enumerate() {
        assert!(pattern.rest[..at].iter().all(|other| other.ty != rest.ty));
        assert_locals(system, rest.ty, &rest.locals);
    }
    assert!(pattern.condition.variables().iter().all(|var| var.index() < pattern.variables.len()));
    pattern.condition.for_each_literal(&mut |literal| {
        if let Condition::In(var, locals) = literal {
            assert_locals(system, pattern.type_of(*var), locals);
        }
    });
}
