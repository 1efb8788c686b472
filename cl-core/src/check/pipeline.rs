//! The phases of the checker, in order.

use super::condition::speaks_of_order;
use super::constants::{Variants, under};
use super::cost::Cost;
use super::expression::Constants;
use super::filter::Filters;
use super::interaction::Interactions;
use super::loading::Loading;
use super::names::{DataNames, Names};
use super::resolve::Scope;
use super::spec::Spec;
use super::unused::Uses;
use super::{component, constants, derivable, pattern, profile, repeats, signature, tight, unused};
use crate::diagnostic::Location;
use crate::fault::{Fault, Faults};
use crate::syntax::ast;
use crate::system::{Check, ComponentTypeId, Parts, Property, System, Warning};

/// What resolving one atom of a rule costs, in the steps of a [`Cost`].
const ATOM_COST: usize = 200;

/// Checks the items of a spec.
pub fn check(items: &[ast::Item], uses: Uses) -> Result<System, Vec<Fault>> {
    check_within(items, uses, Loading::default())
}

pub(super) fn check_within(
    items: &[ast::Item],
    uses: Uses,
    loading: Loading,
) -> Result<System, Vec<Fault>> {
    let (mut faults, mut cost) = (Faults::default(), Cost::within(loading));
    let mut spec = Spec::new(items, &mut faults);
    repeats::lower(&mut spec, &mut faults);
    let data = DataNames::declare(&spec.constants, &spec.enums, &mut faults);
    faults.end_phase()?;

    let variants = constants::evaluate(&spec, &data, &mut cost, &mut faults);
    faults.end_phase()?;
    let Variants { parts: mut variants, of_check } = variants.unwrap_or_default();
    for (check, &variant) in spec.checks.iter_mut().zip(&of_check) {
        pattern::unroll(&mut check.bad, constants_of(&data, &variants[variant]), &mut faults);
    }
    faults.end_phase()?;

    let (names, predicates) = signature::declare(&spec, data, &mut faults);
    let mut checks: Vec<Option<Check>> = vec![None; spec.checks.len()];
    for (variant, parts) in variants.iter_mut().enumerate() {
        parts.predicates.clone_from(&predicates);
        let own = || (0..spec.checks.len()).filter(|&check| of_check[check] == variant);
        if resolve(&spec, &names, parts, &mut cost, &mut faults).is_some() {
            let filters = Filters { names: &names, constants: constants_of(&names.data, parts) };
            for at in own() {
                checks[at] = Some(Scope::check(
                    &spec.checks[at],
                    variant,
                    parts,
                    filters,
                    &mut cost,
                    &mut faults,
                ));
            }
        }
        let setter = own().next().filter(|_| variant > 0).map(|at| &spec.checks[at]);
        let blame = |fault| setter.into_iter().fold(fault, |fault, check| under(check, fault));
        faults.end_phase().map_err(|all| Vec::from_iter(all.into_iter().map(blame)))?;
    }
    let mut checks: Vec<Check> = checks.into_iter().flatten().collect();

    let blamed = tight::check_placement(&spec, &names, &variants[0], &mut faults);
    profile::infer(&spec, &names, &blamed, &mut variants, &mut checks, &mut faults);
    faults.end_phase()?;

    let mut uses_order = variants[0].interaction_types.iter().any(|ty| ty.uses_order());
    for (written, check) in spec.checks.iter().zip(&mut checks) {
        if let (ast::Bad::Pattern(written), Property::Pattern(pattern)) =
            (&written.bad, &mut check.property)
        {
            let parts = &variants[check.variant];
            let filters = Filters { names: &names, constants: constants_of(&names.data, parts) };
            pattern::finish(written, pattern, parts, filters, &mut cost, &mut faults);
            uses_order |= pattern.condition.uses_order()
                || written.condition.iter().any(|written| speaks_of_order(written, pattern));
        }
    }
    faults.end_phase()?;
    variants.iter_mut().for_each(|parts| parts.uses_order = uses_order);

    let locations = spec.checks.iter().map(|check| Location::of_span(check.name.span)).collect();
    let system = System::new(variants, checks, locations);
    let slips = derivable::judge(&spec, &names, &system, loading, &mut faults);
    faults.end_phase()?;

    let mut warnings = unused::warn(&spec, &names, &system, uses);
    warnings.extend(slips);
    warnings.sort_by_key(Warning::location);
    Ok(system.with_warnings(warnings))
}

fn constants_of<'a>(names: &'a DataNames, parts: &'a Parts) -> Constants<'a> {
    Constants { names, enums: &parts.enums, values: &parts.constants }
}

/// Adds the component types, interaction types and rules, for the constants that `parts` has. It
/// stops short after an error that would only cause more.
fn resolve(
    spec: &Spec,
    names: &Names,
    parts: &mut Parts,
    cost: &mut Cost,
    faults: &mut Faults,
) -> Option<()> {
    let constants = Constants { names: &names.data, enums: &parts.enums, values: &parts.constants };
    let filters = Filters { names, constants };
    let components = || spec.components.iter().zip((0..).map(ComponentTypeId::new));
    let types =
        components().map(|(written, id)| component::declare(written, id, names, constants, faults));
    parts.component_types = types.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;

    let before = faults.len();
    for ((written, id), ty) in components().zip(&mut parts.component_types) {
        component::define(written, id, ty, filters, cost, faults);
    }
    let (types, typed) = (&parts.component_types, faults.len() == before);
    let interactions = Interactions { names, constants, types, typed };
    parts.interaction_types =
        spec.interactions.iter().map(|each| interactions.resolve(each, cost, faults)).collect();

    for rule in &spec.rules {
        (!cost.is_spent()).then_some(())?;
        faults.keep(cost.spend(rule.name.span, 1 + rule.body.atoms.len(), ATOM_COST))?;
        let rule = Scope::new(parts, filters, cost, faults).rule(rule);
        parts.rules.extend(rule);
    }
    Some(())
}
